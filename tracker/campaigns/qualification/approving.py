"""A named person waives a requirement, closes one out, or accepts bad news."""

from tracker.campaigns import digests
from tracker.campaigns.draft import Draft
from tracker.campaigns.qualification.matrix import news_by_concern
from tracker.campaigns.qualification.reading import kind_of
from tracker.campaigns.qualification.signatures import basis_of
from tracker.domain.controls import Option
from tracker.domain.errors import InputError, NotFoundError, suggestion
from tracker.domain.notes import Advice
from tracker.domain.signoff import Approval, Decision, Evidence
from tracker.domain.text import fold


def waive(draft: Draft, reference: str, approver: str, reason: str) -> None:
    requirement = draft.plan.requirement(reference)
    _sign(draft, "waiver", requirement.id, digests.of_waiver(requirement), approver, reason)


def close_out(draft: Draft, reference: str, approver: str, reason: str, document: str | None) -> None:
    requirement = draft.plan.requirement(reference)
    if kind_of(requirement) != "manual":
        raise InputError(
            f"{requirement.id} is judged from the record, so it cannot be closed by hand. It can be waived."
        )
    if not (document or draft.snapshot.all(Evidence, subject="requirement", key=requirement.id)):
        raise InputError(
            Advice(
                "A close-out needs evidence: a file with {evidence}, or a document's name with {reference}.",
                evidence=Option("evidence"),
                reference=Option("reference"),
            )
        )
    basis = digests.of_close_out(requirement, draft.ledger.configuration)
    _sign(draft, "close-out", requirement.id, basis, approver, reason, document)


def accept(draft: Draft, reference: str, approver: str, reason: str) -> None:
    """A concern is named by its id, or by the part after the colon where that is enough."""
    news = news_by_concern(draft)
    matches = [name for name in news if name == reference] or [
        name for name in news if fold(reference) in (fold(name), fold(name.partition(":")[2]))
    ]
    if len(matches) != 1:
        hint = suggestion(reference, news) or " The campaign has none."
        raise NotFoundError(f'"{reference}" does not name one concern.{hint}')
    _sign(draft, "acceptance", matches[0], basis_of(news[matches[0]]), approver, reason)


def withdraw(draft: Draft, reference: str) -> None:
    subjects = {approval.subject for approval in draft.snapshot.all(Approval)}
    matches = [subject for subject in subjects if fold(subject) == fold(reference)]
    if not matches:
        raise NotFoundError(f'Nothing about "{reference}" is approved.{suggestion(reference, sorted(subjects))}')
    for subject in matches:
        draft.writer.retire(Approval, subject=subject)


def _sign(
    draft: Draft, decision: Decision, subject: str, basis: str, approver: str, reason: str, document: str | None = None
) -> None:
    draft.writer.retire(Approval, decision=decision, subject=subject)
    time, configuration = draft.writer.stamp.time, draft.ledger.configuration
    draft.writer.add(Approval(decision, subject, approver, reason, basis, time, configuration, document))
