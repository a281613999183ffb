"""One campaign: all that the commands do to it, under the same names."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from tracker.api.analysis import Analysis
from tracker.api.approvals import Approvals
from tracker.api.articles import Articles
from tracker.api.charts import Charts
from tracker.api.defects import Defects
from tracker.api.evidence import EvidenceFiles
from tracker.api.exports import Exports
from tracker.api.imports import Files
from tracker.api.issued import IssuedReports
from tracker.api.logbook import Logbook
from tracker.api.planning import Planning
from tracker.api.plans import Plans
from tracker.api.plots import Plots
from tracker.api.programme import Programme
from tracker.api.public import public
from tracker.api.reports import Reports
from tracker.campaigns.history.audit import AuditEntry, audit
from tracker.campaigns.record import AsOf, Record
from tracker.campaigns.views import Status, status


@public
class Campaign(
    Logbook,
    Defects,
    Programme,
    Plans,
    Approvals,
    Files,
    Exports,
    Analysis,
    Planning,
    Plots,
    Reports,
    Charts,
    Articles,
    EvidenceFiles,
    IssuedReports,
):
    """Each write is one revision. Each read takes `as_of`: a revision's number, a day or a time."""

    def status(self, *, as_of: AsOf = None) -> Status:
        with self._reading(as_of) as record:
            return status(record)

    def revision(self, *, as_of: AsOf = None) -> int:
        """The latest, or the one that `as_of` means. Reads that pass it on agree with each other."""
        with self._reading(as_of) as record:
            return record.revision

    def seen_at(self, revision: int | None) -> "Campaign":
        """The same campaign, where a correction or an approval is refused if its subject has changed since then."""
        return self if revision is None else Campaign(self._session, self.name, self.revision(as_of=revision))

    def audit(self, *, as_of: AsOf = None) -> list[AuditEntry]:
        with self._reading(as_of) as record:
            return audit(record)

    def _repr_html_(self) -> str:
        """For a notebook: its status, and how its reliability has grown."""
        from tracker.reporting.notebook import as_html, as_image

        with pinned(self, None) as campaign:
            now = campaign.status()
            return as_html(now) + (as_image(campaign.history_chart(), "Reliability by test") if now.tests else "")


class _Pinned(Campaign):
    def __init__(self, campaign: Campaign, record: Record) -> None:
        super().__init__(campaign._session, campaign.name)
        self._record = record

    def _reading(self, as_of: AsOf = None) -> AbstractContextManager[Record]:
        return nullcontext(self._record if as_of == self._record.revision else self._record.at(as_of))


@contextmanager
def pinned(campaign: Campaign, as_of: AsOf) -> Iterator[Campaign]:
    """For several reads of one revision, which then load its tests once."""
    with campaign._reading(as_of) as record:
        yield _Pinned(campaign, record)
