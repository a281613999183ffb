"""Approvals, signed by whoever is signed in, and evidence files."""

from typing import Any, Literal

from fastapi import APIRouter, Response

from tracker.domain.errors import InputError, NotFoundError
from tracker.domain.signoff import Subject
from tracker.domain.text import fold, listed
from tracker.web.access import Approver, Writer
from tracker.web.pages.forms import REASON, SHOW_AND_TAKE, Field, Form, Posted, as_opened, handle, opened_at
from tracker.web.pages.lists import defect_named
from tracker.web.pages.view import View, Viewed

router = APIRouter()

Decision = Literal["waive", "close", "accept", "waive_defect", "withdraw"]
_WORDS = {
    "waive": ("Waive", "A waiver lets the product qualify without meeting this requirement."),
    "close": ("Close out", "Closing it out records it as met. Name a document, or attach evidence."),
    "accept": ("Accept", "The concern no longer blocks qualification, and stays in the report."),
    "waive_defect": ("Waive", "A waiver accepts the product with this defect in it."),
    "withdraw": ("Withdraw approval", "Its approvals no longer stand."),
}


@router.api_route("/approve", methods=SHOW_AND_TAKE)
def approve(visitor: Approver, view: Viewed, typed: Posted, decision: Decision, id: str) -> Response:
    back = view.link("/defect", id=id) if decision == "waive_defect" else view.link("/requirements")

    def store() -> tuple[str, str]:
        given: dict[str, Any] = {decision: id, "reference": typed["reference"], "evidence": typed.files("files")}
        campaign = as_opened(view, typed)
        campaign.approve(by=visitor.user, reason=typed["reason"], **given)
        return back, f"Recorded the decision on {id}, signed by {visitor.user}."

    basis = [Field("reference", "Reference to a document"), Field("files", "Evidence files", kind="file")]
    (verb, effect), fields = _WORDS[decision], [REASON, *basis] if decision == "close" else [REASON]
    lead = f"{_subject(view, decision, id)} {effect} You sign as {visitor.user}.".strip()
    form = Form(f"{verb}: {id}", verb, back, {"": fields}, lead=lead)
    return handle(view, typed, form, store)


def _subject(view: View, decision: Decision, id: str) -> str:
    """What is being signed, as it stands."""
    if decision == "waive_defect":
        defect = defect_named(view, id, view.revision)
        seen = listed([seen.test for seen in defect.sightings]) or "no test"
        return f"“{defect.title or 'Untitled'}” ({defect.severity or 'no severity'}), seen in {seen}."
    check = view.campaign.check(as_of=view.revision)
    said = [f"“{r.text}” {' '.join(r.evidence)}" for r in check.requirements if fold(r.id) == fold(id)]
    return " ".join([*said, *(" ".join(c.findings) for c in check.concerns if fold(c.id) == fold(id))])


@router.api_route("/evidence/add", methods=SHOW_AND_TAKE)
def attach(_: Writer, view: Viewed, typed: Posted, subject: Subject, id: str) -> Response:
    back = view.link(f"/{subject}", id=id)

    def store() -> tuple[str, str]:
        if not (files := typed.files("files")):
            raise InputError("Choose a file to attach.")
        named: dict[str, Any] = {subject: id}
        attached = view.campaign.add_evidence(*files, note=typed["note"] or None, **named)
        return back, f"Attached {', '.join(file.name for file in attached)}."

    fields = [Field("files", "Files", kind="file", required=True), Field("note", "Note")]
    return handle(view, typed, Form(f"Attach evidence to {subject} {id}", "Attach", back, {"": fields}), store)


@router.api_route("/evidence/remove", methods=SHOW_AND_TAKE)
def detach(_: Writer, view: Viewed, typed: Posted, number: int) -> Response:
    file = next((file for file in view.campaign.evidence(as_of=opened_at(view, typed)) if file.number == number), None)
    if file is None:
        raise NotFoundError(f"There is no evidence file {number}.")
    back = view.link("/reports")  # it lists every file, also one whose subject has gone

    def store() -> tuple[str, str]:
        view.campaign.remove_evidence(number, reason=typed["reason"])
        return back, " ".join([f"Removed {file.name} from {file.subject} {file.id}.", *new_concerns(view)])

    lead = f"It will no longer be evidence of {file.subject} {file.id}. Earlier revisions keep the file."
    return handle(view, typed, Form(f"Remove {file.name}", "Remove", back, {"": [REASON]}, lead=lead), store)


def new_concerns(view: View) -> list[str]:
    """After a write, a notice of those that it raised."""
    before, now = (view.campaign.check(as_of=as_of).concerns for as_of in (view.revision, None))
    known = {(concern.id, concern.findings) for concern in before if not concern.acceptance}
    raised = [concern.id for concern in now if not concern.acceptance and (concern.id, concern.findings) not in known]
    if not raised:
        return []
    return [f"Qualification now waits until an approver accepts: {listed(raised)}. See “Requirements”."]
