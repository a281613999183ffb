"""A campaign's defects. Each is named by its id or its title."""

from typing import Unpack

from tracker.api.session import Handle
from tracker.campaigns import views
from tracker.campaigns.corrective.ranking import Rank, ranking
from tracker.campaigns.corrective.retests import retests
from tracker.campaigns.logbook import defects
from tracker.campaigns.record import AsOf
from tracker.domain.fields import DefectFields
from tracker.domain.ledger import DefectResult, TestResult
from tracker.formats.values.arguments import optional_text, required_reason
from tracker.formats.values.dates import DateLike


class Defects(Handle):
    def defects(
        self,
        *,
        status: str | None = None,
        component: str | None = None,
        owner: str | None = None,
        overdue: bool = False,
        voided: bool = False,
        search: str | None = None,
        as_of: AsOf = None,
    ) -> list[DefectResult]:
        """Oldest first. `voided` adds those seen only in voided tests. `search` gives words to look for."""
        with self._reading(as_of) as record:
            chosen = views.owned_by(record, views.select_defects(record, status, component, voided=voided), owner)
            return views.search_defects([defect for defect in chosen if defect.overdue or not overdue], search)

    def defect(self, defect: str, *, as_of: AsOf = None) -> DefectResult:
        with self._reading(as_of) as record:
            standing_in = (d for d in record.ledger.defects if d.unexplained and d.id == defect)
            return next(standing_in, None) or record.ledger.by_number[record.defect(defect).number]

    def rank_defects(self, by: str = "cause", *, as_of: AsOf = None) -> list[Rank]:
        """By "cause" or by "component", the most defects first."""
        with self._reading(as_of) as record:
            return ranking(record, by)

    def retests(self, defect: str, *, as_of: AsOf = None) -> list[TestResult]:
        """The tests that can show its fix to work."""
        with self._reading(as_of) as record:
            return retests(record, defect)

    def add_defect(
        self,
        title: str,
        *,
        id: str | None = None,
        test: str | None = None,
        time: float | None = None,
        **fields: Unpack[DefectFields],
    ) -> DefectResult:
        with self._writing("defect add") as draft:
            return defects.add_defect(draft, optional_text(id), test, time, {"title": title, **fields})

    def edit_defect(
        self, defect: str, *, title: str | None = None, reason: str | None = None, **fields: Unpack[DefectFields]
    ) -> DefectResult:
        """An empty text clears a field."""
        with self._writing("defect edit", reason, [("defect", defect)]) as draft:
            return defects.edit_defect(draft, defect, {"title": title, **fields})

    def link_defect(self, defect: str, test: str, *, time: float | None = None) -> DefectResult:
        """Records a sighting. One after the defect's fix reopens it."""
        with self._writing("defect link") as draft:
            return defects.link_defect(draft, defect, test, time)

    def unlink_defect(self, defect: str, test: str, *, reason: str) -> None:
        with self._writing("defect unlink", required_reason(reason), [("defect", defect)]) as draft:
            defects.unlink_defect(draft, defect, test)

    def fix_defect(
        self, defect: str, *, test: str | None = None, date: DateLike | None = None, note: str | None = None
    ) -> DefectResult:
        """The fix follows `test`, or the tests run by `date`, or else every test so far."""
        with self._writing("defect fix", note, [("defect", defect)]) as draft:
            return defects.move_defect(draft, defect, "fixed", test=test, date=date, note=note)

    def verify_defect(
        self, defect: str, *, test: str | None = None, date: DateLike | None = None, note: str | None = None
    ) -> DefectResult:
        """`test` is the one that showed the fix to work."""
        with self._writing("defect verify", note, [("defect", defect)]) as draft:
            return defects.move_defect(draft, defect, "verified", test=test, date=date, note=note)

    def reopen_defect(self, defect: str, *, reason: str | None = None) -> DefectResult:
        with self._writing("defect reopen", reason, [("defect", defect)]) as draft:
            return defects.move_defect(draft, defect, "open", note=reason)
