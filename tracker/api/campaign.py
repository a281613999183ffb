"""One campaign: all that the commands do to it, under the same names."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TYPE_CHECKING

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
from tracker.api.reports import Reports
from tracker.campaigns.draft import Draft
from tracker.campaigns.history.audit import AuditEntry, audit
from tracker.campaigns.record import AsOf, Record
from tracker.campaigns.views import Status, status
from tracker.domain.errors import OutdatedError
from tracker.domain.plan import Plan

if TYPE_CHECKING:
    from tracker.campaigns.qualification.subjects import Kind


class Campaign(
    Logbook,
    Defects,
    Articles,
    Approvals,
    Files,
    Exports,
    Analysis,
    Planning,
    Reports,
    Charts,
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

    def plan(self, *, as_of: AsOf = None) -> Plan:
        with self._reading(as_of) as record:
            return record.plan

    def audit(self, *, as_of: AsOf = None) -> list[AuditEntry]:
        with self._reading(as_of) as record:
            return audit(record)


class _Pinned(Campaign):
    def __init__(self, campaign: Campaign, record: Record) -> None:
        super().__init__(campaign._session, campaign.name)
        self._record = record

    def _reading(self, as_of: AsOf = None) -> AbstractContextManager[Record]:
        return nullcontext(self._record.at(as_of))


@contextmanager
def pinned(campaign: Campaign, as_of: AsOf) -> Iterator[Campaign]:
    """For several reads of one revision, which then load its tests once."""
    with campaign._reading(as_of) as record:
        yield _Pinned(campaign, record)


class _AsShown(Campaign):
    def __init__(self, campaign: Campaign, revision: int, kind: "Kind", subject: str) -> None:
        super().__init__(campaign._session, campaign.name)
        self._shown = revision, kind, subject

    @contextmanager
    def _writing(self, action: str, reason: str | None = None) -> Iterator[Draft]:
        from tracker.campaigns.qualification.subjects import changed_since

        revision, kind, subject = self._shown
        with super()._writing(action, reason) as draft:
            latest = draft.revision - 1
            if revision != latest and (changes := changed_since(draft.at(revision), draft.at(latest), kind, subject)):
                raise OutdatedError(
                    f"{subject} has changed since you were shown it: {'; '.join(changes)}. "
                    "Nothing was stored. Look at it again, and repeat this if it still holds."
                )
            yield draft


def as_shown(campaign: Campaign, revision: int, kind: "Kind", subject: str) -> Campaign:
    """For a form: its write is refused where its subject is no longer as it was at `revision`."""
    return _AsShown(campaign, revision, kind, subject)
