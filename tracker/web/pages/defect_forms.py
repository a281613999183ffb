"""Adding a defect, describing it, and moving it on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from fastapi import APIRouter, Response

from tracker.domain.errors import InputError
from tracker.domain.fields import ACTION_FIELDS, DEFECT_FIELDS
from tracker.domain.ledger import DefectResult, TestResult
from tracker.domain.text import fold
from tracker.web.access import Writer
from tracker.web.pages.approvals import new_concerns
from tracker.web.pages.field_controls import as_typed, control, entered
from tracker.web.pages.forms import REASON, SHOW_AND_TAKE, WHY, Field, Form, Posted, Typed, as_opened, handle, opened_at
from tracker.web.pages.lists import defect_named, labels_used
from tracker.web.pages.view import View, Viewed

router = APIRouter()

_TIME = Field("time", "Hours into the test")
_DATE = Field("date", "Date", "Such as 2026-03-04.")
_RATING = "For growth projections"
_NO_RETEST = "No test since the fix can show that it works. Log a retest, or give a reason."
_NEW_OR_KNOWN = "What is wrong. If a known defect was seen again, choose it from the list."
_MOST_OFFERED = 200  # tests or defects
Step = Literal["fix", "verify", "reopen", "link"]


@router.api_route("/defects/add", methods=SHOW_AND_TAKE)
def add(_: Writer, view: Viewed, typed: Posted, test: str = "") -> Response:
    def store() -> tuple[str, str]:
        fields = entered(typed, DEFECT_FIELDS)
        offered = view.campaign.defects(as_of=opened_at(view, typed))  # so a double click does not find its own defect
        for known in (d for d in offered if fold(typed["title"]) in (fold(d.id), fold(d.title or d.id))):
            if not typed["test"] or any(value for name, value in fields.items() if name != "title"):
                raise InputError(
                    f"That defect is already on record, as {known.id}. To record that it was seen again, give only "
                    f"its title and the test. To change its details, use “Edit” on the page of {known.id}."
                )
            view.campaign.link_defect(known.id, typed["test"], time=typed.number("time"))
            return view.link("/defect", id=known.id), f"Recorded another sighting of {known.id}."
        defect = view.campaign.add_defect(test=typed["test"] or None, time=typed.number("time"), **fields)
        return view.link("/defect", id=defect.id), f"Added defect {defect.id}."

    seen = [
        Field(
            "test",
            "Test",
            "Where it was seen. Without a test, the growth curve does not count it.",
            options=_tests(view),
        ),
        _TIME,
    ]
    groups = _described(view, titled=True)
    groups["Defect"] += seen
    back = view.link("/test", id=test) if test else view.link("/defects")
    form = Form("Add a defect", "Add the defect", back, groups, {"test": test}, folded=[_RATING])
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


@router.api_route("/defects/unlink", methods=SHOW_AND_TAKE)
def unlink(_: Writer, view: Viewed, typed: Posted, id: str) -> Response:
    defect = defect_named(view, id, opened_at(view, typed))

    def store() -> tuple[str, str]:
        as_opened(view, typed).unlink_defect(defect.id, typed["test"], reason=typed["reason"])
        said = [f"{defect.id} is no longer linked to test {typed['test']}.", *new_concerns(view)]
        return view.link("/test", id=typed["test"]), " ".join(said)

    tests = list(dict.fromkeys(seen.test for seen in defect.sightings))
    fields = [Field("test", "Not seen in test", "", "select", tests, required=True), REASON]
    lead = "Use this where the defect was linked to the wrong test. If that test failed, it stays failed."
    back = view.link("/defect", id=defect.id)
    return handle(
        view, typed, Form(f"Remove a sighting of {defect.id}", "Remove", back, {"": fields}, lead=lead), store
    )


def _asked(view: View, defect: DefectResult, step: Step) -> tuple[str, list[Field]]:
    if step == "reopen":
        return "Reopen", [REASON]
    if step == "link":
        return "Record a sighting", [Field("test", "Seen in test", options=_tests(view), required=True), _TIME]
    if step == "fix":
        hint = "The last test without the fix. With no test or date, the fix follows every test so far."
        after = Field("test", "Fixed after test", hint, options=_tests(view))
        return "Mark as fixed", [after, _DATE, Field("note", "Note", kind="lines")]
    able = _labelled([] if defect.unexplained else view.campaign.retests(defect.id, as_of=view.revision))
    hint = "These tests came after the fix, and can show that it works." if able else _NO_RETEST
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
        if made.required:
            known = [defect.title for defect in defects[: -_MOST_OFFERED - 1 : -1] if defect.title]
            made = replace(made, hint=_NEW_OR_KNOWN, options=known)
        groups[_RATING if field.name in ("fix_class", "effectiveness") else group].append(made)
    return groups
