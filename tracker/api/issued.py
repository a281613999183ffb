"""A campaign's issued reports, and what changed between two revisions."""

from typing import TYPE_CHECKING

from tracker.api.evidence import delivered
from tracker.api.session import Handle
from tracker.campaigns.attachments import issued_reports
from tracker.campaigns.record import AsOf
from tracker.domain.signoff import IssuedReport
from tracker.formats.output import PathLike

if TYPE_CHECKING:
    from tracker.campaigns.history.diff import Difference


class IssuedReports(Handle):
    def reports(self, *, as_of: AsOf = None) -> list[IssuedReport]:
        with self._reading(as_of) as record:
            return issued_reports.issued_reports(record)

    def fetch_report(self, number: int, output: PathLike | None = None, *, as_of: AsOf = None) -> bytes:
        """The bytes that were issued, checked against their hash, and written to `output` where that is given."""
        with self._reading(as_of) as record:
            return delivered(issued_reports.fetch(record, number), output, self._session.store.backend.file)

    def diff(self, start: AsOf, end: AsOf = None) -> "Difference":
        """What changed from one revision or date to another, which is by default the latest."""
        from tracker.campaigns.history.diff import difference

        with self._reading() as record:
            return difference(record.at(start), record.at(end))
