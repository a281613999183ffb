"""A campaign's articles, and their failures by age."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

from tracker.api.session import Handle
from tracker.campaigns.record import AsOf
from tracker.campaigns.selection import Selection
from tracker.domain.estimate import checked_confidence
from tracker.domain.fields import Filters

if TYPE_CHECKING:
    from tracker.assess.results import Assessment
    from tracker.campaigns.endurance.articles import Article, ArticleDetail
    from tracker.growth.recurrent import FailuresByAge


class Articles(Handle):
    def articles(self, *, as_of: AsOf = None) -> list[Article]:
        """In the order of their first tests."""
        from tracker.campaigns.endurance.articles import articles

        with self._reading(as_of) as record:
            return articles(record)

    def article(self, id: str | int, *, as_of: AsOf = None) -> ArticleDetail:
        """With its tests, its defects, and how each characteristic moved as it aged."""
        from tracker.campaigns.endurance.articles import article

        with self._reading(as_of) as record:
            return article(record, str(id))

    def failures_by_age(
        self, *, age: str | None = None, confidence: float | None = None, as_of: AsOf = None, **filters: Unpack[Filters]
    ) -> FailuresByAge:
        """The mean cumulative number for an article. `age` names a characteristic to add up in place of hours."""
        from tracker.campaigns.endurance.failures_by_age import failures_by_age

        with self._reading(as_of) as record:
            return failures_by_age(record, Selection.of(**filters), age, confidence)

    def life(self, *, confidence: float | None = None, as_of: AsOf = None, **keys: object) -> Assessment:
        """The study `life` of its articles. `keys` are those of a study's file, such as `at` and `distribution`."""
        from tracker.campaigns.studies.study import Study, assess
        from tracker.formats.toml.sections import Section

        section = Section({key: value for key, value in keys.items() if value is not None} | {"kind": "life"}, "")
        with self._reading(as_of) as record:
            level = record.plan.settings.confidence if confidence is None else checked_confidence(confidence)
            return assess(Study(section, {}, lambda _: record, level, campaign=self.name))
