"""A campaign's planned tests and its configurations."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tracker.api.session import Handle
from tracker.campaigns.programme import progress
from tracker.campaigns.record import AsOf
from tracker.domain.plan import Requirement

if TYPE_CHECKING:
    from tracker.campaigns.corrective.comparison import Comparison
    from tracker.campaigns.corrective.configurations import Build


class Programme(Handle):
    def programme(self, *, as_of: AsOf = None) -> list[progress.Progress]:
        """Each planned test: what is done, what remains, and whether it is late."""
        with self._reading(as_of) as record:
            return progress.programme(record)

    def unserved(self, *, as_of: AsOf = None) -> list[Requirement]:
        """The requirements that no planned test serves."""
        with self._reading(as_of) as record:
            return progress.unserved(record.plan)

    def configurations(self, *, as_of: AsOf = None) -> list[Build]:
        """In the order of their first tests, each with what changed and the defects that it fixed."""
        from tracker.campaigns.corrective.configurations import configurations

        with self._reading(as_of) as record:
            return configurations(record)

    def compare(self, a: str, b: str, *, confidence: float | None = None, as_of: AsOf = None) -> Comparison:
        """Two configurations side by side. Each difference is B less A."""
        from tracker.campaigns.corrective.comparison import compare

        with self._reading(as_of) as record:
            return compare(record, str(a), str(b), confidence)
