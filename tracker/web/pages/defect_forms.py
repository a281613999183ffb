"""Adding a defect, describing it, and moving it on."""

from collections.abc import Sequence
from typing import Literal

from fastapi import APIRouter, Response

from tracker.domain.errors import InputError
from tracker.domain.fields import ACTION_FIELDS, DEFECT_FIELDS
from tracker.domain.ledger import DefectResult, TestResult
from tracker.domain.text import fold
from tracker.web.access import Writer
from tracker.web.pages.field_controls import as_typed, control, entered
from tracker.web.pages.forms import REASON, SHOW_AND_TAKE, WHY, Field, Form, Posted, Typed, as_opened, handle, opened_at
from tracker.web.pages.lists import defect_named, labels_used
from tracker.web.pages.view import View, Viewed

router = APIRouter()

_TIME = Field("time", "Hours into the test")
_DATE = Field("date", "Date", "As 2026-03-04.")
_RATING = "For growth projections"
_MOST_OFFERED = 200  # tests
Step = Literal["fix", "verify", "reopen", "link"]


@router.api_route("/defects/add", methods=SHOW_AND_TAKE)
def add(_: Writer, view: Viewed, typed: Posted, test: str = "") -> Response:
    def store() -> tuple[str, str]:
        fields = entered(typed, DEFECT_FIELDS)
        for known in (
            d for d in view.campaign.defects() if fold(typed["title"]) in (fold(d.id), fold(d.title or d.id))
        ):
            if not typed["test"] or any(value for name, value in fields.items() if name != "title"):
                raise InputError(f"That is {known.id}. If it was seen again, give only its title and the test.")
            view.campaign.link_defect(known.id, typed["test"], time=typed.number("time"))
            return view.link("/defect", id=known.id), f"Recorded another sighting of {known.id}."
        defect = view.campaign.add_defect(test=typed["test"] or None, time=typed.number("time"), **fields)
        return view.link("/defect", id=defect.id), f"Added defect {defect.id}."

    seen = [Field("test", "Test", "With none, the growth curve does not count it.", options=_tests(view)), _TIME]
    groups = _described(view, titled=True)
    groups["Defect"] += seen
    form = Form("Add a defect", "Add the defect", view.link("/defects"), groups, {"test": test}, folded=[_RATING])
    return handle(view, typed, form, store)


@router.api_route("/defects/edit", methods=SHOW_AND_TAKE)
def edit(_: Writer, view: Viewed, typed: Posted, id: str) -> Response:
    defect, back = defect_named(view, id, opened_at(view, typed)), view.link("/defect", id=id)
    before, latest = _as_typed(defect), _as_typed(defect_named(view, id, view.revision))

    def store() -> tuple[str, str]:
        changed = typed.changed(before)
        fields = entered(typed, (field for field in DEFECT_FIELDS if field.keyword in changed), blank="")
        as_opened(view, typed).edit_defect(defect.id, reason=typed["reason"], **fields)
        return back, f"Saved defect {defect.id}."

    groups = _described(view, titled=False) | {"": [WHY]}
    form = Form(f"Edit defect {defect.id}", "Save", back, groups, before, latest=latest, folded=[_RATING])
    return handle(view, typed, form, store)


@router.api_route("/defects/move", methods=SHOW_AND_TAKE)
def move(_: Writer, view: Viewed, typed: Posted, id: str, step: Step) -> Response:
    back, shown = view.link("/defect", id=id), defect_named(view, id, view.revision)

    def store() -> tuple[str, str]:
        campaign = as_opened(view, typed)
        if step == "reopen":
            defect = campaign.reopen_defect(id, reason=typed["reason"])
        elif step == "link":
            defect = campaign.link_defect(id, typed["test"], time=typed.number("time"))
        elif step == "fix":
            defect = campaign.fix_defect(id, **typed.texts("test", "date", "note"))
        else:
            _require_a_basis(view, typed, id)
            note = typed["reason"] or typed["note"] or None
            defect = campaign.verify_defect(id, **typed.texts("test", "date"), note=note)
        return back, f"Defect {defect.id} is {defect.status}."

    button, fields = _asked(view, shown, step)
    return handle(view, typed, Form(f"{button}: {id}", button, back, {"": fields}, lead=shown.title or ""), store)


def _asked(view: View, defect: DefectResult, step: Step) -> tuple[str, list[Field]]:
    if step == "reopen":
        return "Reopen", [REASON]
    if step == "link":
        return "Record a sighting", [Field("test", "Seen in test", options=_tests(view), required=True), _TIME]
    if step == "fix":
        after = Field("test", "Fixed after test", "With no test or date, after all so far.", options=_tests(view))
        return "Mark as fixed", [after, _DATE, Field("note", "Note", kind="lines")]
    able = _labelled([] if defect.unexplained else view.campaign.retests(defect.id, as_of=view.revision))
    hint = "Of those that came after the fix and can show it." if able else "No test can show the fix yet. Log one."
    reason = Field("reason", "Reason", "Needed if there is no retest: how the fix was shown to work.", "lines")
    return "Mark as verified", [Field("test", "Retest", hint, "select", able), reason]


def _require_a_basis(view: View, typed: Typed, id: str) -> None:
    if not (typed["test"] or typed["reason"] or typed["note"]):
        raise InputError("Choose the retest that showed the fix to work, or give a reason why there is none.")
    if typed["test"] and fold(typed["test"]) not in {fold(test.id) for test in view.campaign.retests(id)}:
        raise InputError(f"Test {typed['test']} cannot show the fix of {id}. Choose another, or give a reason.")


def _tests(view: View) -> dict[str, str]:
    return _labelled([test for test in view.campaign.tests(as_of=view.revision) if not test.voided])


def _labelled(tests: Sequence[TestResult]) -> dict[str, str]:
    """The latest first."""

    def label(test: TestResult) -> str:
        configuration = test.configuration and f"on {test.configuration}"
        return ", ".join(filter(None, (test.id, test.outcome, (test.date or "")[:10], test.kind, configuration)))

    return {test.id: label(test) for test in tests[: -_MOST_OFFERED - 1 : -1]}


def _as_typed(defect: DefectResult) -> dict[str, str]:
    return {field.keyword: as_typed(field, getattr(defect, field.name)) for field in DEFECT_FIELDS}


def _described(view: View, *, titled: bool) -> dict[str, list[Field]]:
    defects = view.campaign.defects(as_of=view.revision)
    suggested = {name: labels_used(defects, name) for name in ("cause", "owner")}
    suggested["component"] = [component.name for component in view.plan.components]
    groups: dict[str, list[Field]] = {"Defect": [], "Corrective action": [], _RATING: []}
    for field in DEFECT_FIELDS:
        group = "Corrective action" if field in ACTION_FIELDS and field.name != "description" else "Defect"
        made = control(field, suggested.get(field.name, ()), required=titled and field.name == "title")
        groups[_RATING if field.name in ("fix_class", "effectiveness") else group].append(made)
    return groups
