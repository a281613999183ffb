"""Adding a defect, describing it, and moving it on."""

from typing import Literal

from fastapi import APIRouter, Response

from tracker.domain.fields import DEFECT_FIELDS
from tracker.domain.ledger import DefectResult
from tracker.web.access import Writer
from tracker.web.pages.field_controls import as_typed, control, entered
from tracker.web.pages.forms import REASON, SHOW_AND_TAKE, Field, Form, Posted, as_opened, handle, opened_at
from tracker.web.pages.lists import defect_named
from tracker.web.pages.view import View, Viewed

router = APIRouter()

_TIME = Field("time", "Hours into the test")
_WHEN = (Field("date", "Date", "As 2026-03-04."), Field("note", "Note", kind="lines"))
_MOVES = {
    "fix": ("Mark as fixed", [Field("test", "Fixed after test", "With no test or date, after all so far."), *_WHEN]),
    "verify": ("Mark as verified", [Field("test", "Verified by test", "The one that showed the fix to work."), *_WHEN]),
    "reopen": ("Reopen", [REASON]),
    "link": ("Record a sighting", [Field("test", "Seen in test", required=True), _TIME]),
}


@router.api_route("/defects/add", methods=SHOW_AND_TAKE)
def add(_: Writer, view: Viewed, typed: Posted, test: str = "") -> Response:
    def store() -> tuple[str, str]:
        fields = entered(typed, DEFECT_FIELDS)
        defect = view.campaign.add_defect(test=typed["test"] or None, time=typed.number("time"), **fields)
        return view.link("/defect", id=defect.id), f"Added defect {defect.id}."

    seen = [Field("test", "Test", "With none, the growth curve does not count it."), _TIME]
    groups = {"Defect": _described(view, titled=True), "First seen": seen}
    return handle(
        view, typed, Form("Add a defect", "Add the defect", view.link("/defects"), groups, {"test": test}), store
    )


@router.api_route("/defects/edit", methods=SHOW_AND_TAKE)
def edit(_: Writer, view: Viewed, typed: Posted, id: str) -> Response:
    defect, back = defect_named(view, id, opened_at(view, typed)), view.link("/defect", id=id)
    before, latest = _as_typed(defect), _as_typed(defect_named(view, id, view.revision))

    def store() -> tuple[str, str]:
        changed = typed.changed(before)
        fields = entered(typed, (field for field in DEFECT_FIELDS if field.keyword in changed), blank="")
        as_opened(view, typed, "defect", defect.id).edit_defect(defect.id, reason=typed["reason"], **fields)
        return back, f"Saved defect {defect.id}."

    groups = {"": [*_described(view, titled=False), Field("reason", "Reason", kind="lines")]}
    return handle(view, typed, Form(f"Edit defect {defect.id}", "Save", back, groups, before, latest=latest), store)


@router.api_route("/defects/move", methods=SHOW_AND_TAKE)
def move(_: Writer, view: Viewed, typed: Posted, id: str, step: Literal["fix", "verify", "reopen", "link"]) -> Response:
    back, (button, fields) = view.link("/defect", id=id), _MOVES[step]

    def store() -> tuple[str, str]:
        campaign = view.campaign if step == "link" else as_opened(view, typed, "defect", id)
        if step == "reopen":
            defect = campaign.reopen_defect(id, reason=typed["reason"])
        elif step == "link":
            defect = campaign.link_defect(id, typed["test"], time=typed.number("time"))
        else:
            moved = campaign.fix_defect if step == "fix" else campaign.verify_defect
            defect = moved(id, **typed.texts("test", "date", "note"))
        return back, f"Defect {defect.id} is {defect.status}."

    lead = defect_named(view, id, view.revision).title or ""
    return handle(view, typed, Form(f"{button}: {id}", button, back, {"": fields}, lead=lead), store)


def _as_typed(defect: DefectResult) -> dict[str, str]:
    return {field.keyword: as_typed(field, getattr(defect, field.name)) for field in DEFECT_FIELDS}


def _described(view: View, *, titled: bool) -> list[Field]:
    suggestions = {"component": [component.name for component in view.plan.components]}
    return [
        control(field, suggestions.get(field.name, ()), required=titled and field.name == "title")
        for field in DEFECT_FIELDS
    ]
