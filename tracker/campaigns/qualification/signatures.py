"""Which approvals still stand. Each holds only for what its approver saw."""

from collections.abc import Iterable
from dataclasses import dataclass

from tracker.campaigns import digests
from tracker.campaigns.record import Record
from tracker.domain.notes import Note
from tracker.domain.plan import Requirement
from tracker.domain.signoff import Approval, Decision
from tracker.domain.verdicts import Signature


@dataclass(frozen=True, slots=True)
class News:
    """One piece of bad news. `fact` is one of `digests.Fact`, and never changes with the wording of `note`."""

    fact: str
    note: Note


def basis_of(news: Iterable[News]) -> str:
    return digests.of_concern(item.fact for item in news)


class Signatures:
    def __init__(self, record: Record) -> None:
        self.record = record
        self._latest = {(approval.decision, approval.subject): approval for approval in record.snapshot.all(Approval)}

    def given(self, decision: Decision, subject: str) -> Approval | None:
        return self._latest.get((decision, subject))

    def standing(self, decision: Decision, subject: str, basis: str) -> Signature | None:
        approval = self.given(decision, subject)
        if approval is None or approval.basis != basis:
            return None
        return Signature(approval.approver, approval.reason, approval.time, approval.reference)

    def revision(self, decision: Decision, subject: str) -> int:
        """That at which it was last given, or 0."""
        return max(
            (v.added for v in self.record.snapshot.versions(Approval, decision=decision, subject=subject)), default=0
        )

    def close_out(self, requirement: Requirement, configuration: str | None) -> Signature | None:
        return self.standing("close-out", requirement.id, digests.of_close_out(requirement, configuration))
