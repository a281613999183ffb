"""Logging a test. The form is short: the outcome, the values that are due, and what went wrong."""

from dataclasses import replace

from fastapi import APIRouter, Response

from tracker.api.campaign import pinned
from tracker.domain.errors import InputError
from tracker.domain.fields import TEST_FIELDS
from tracker.domain.plan_tables import PLANNED
from tracker.domain.text import fold, listed
from tracker.web.access import Writer
from tracker.web.pages.field_controls import entered
from tracker.web.pages.forms import SHOW_AND_TAKE, Field, Form, Posted, Typed, handle
from tracker.web.pages.test_controls import DEFECTS, HOW, OTHER_VALUES, measured, test_controls, value_controls
from tracker.web.pages.view import View, Viewed

router = APIRouter()

_TITLES = Field("defect", "Defect titles", "One a line. For a known defect, give its title or id.", "lines")
_REMEMBERED = ("article", "configuration", "stage")  # from the user's last test, so they are never folded away
_MORE = "More: id, date, notes"


@router.api_route("/tests/log", methods=SHOW_AND_TAKE)
def log(visitor: Writer, view: Viewed, typed: Posted, planned: str = "") -> Response:
    run_of = view.plan.planned_test(planned) if planned else None
    with pinned(view.campaign, view.revision) as campaign:
        tests, due = campaign.tests(), [] if run_of else [p for p in campaign.programme() if p.remaining]
        last = next((test for test in reversed(tests) if test.operator == visitor.user), None)
        before = campaign.test(last.id, points=False) if last else None
    controls = test_controls(view, tests)
    for name in ("planned", *run_of.labels) if run_of else () if view.plan.planned else ("planned",):
        del controls[name]
    initial = {name: getattr(last, name, None) or "" for name in _REMEMBERED if name in controls}
    current = next((test.configuration for test in reversed(tests) if test.number), None)
    if current and fold(initial["configuration"]) != fold(current):  # neither is safe to assume
        initial["configuration"] = ""
        controls["configuration"] = replace(
            controls["configuration"], hint=f"The latest test was on {current}.", required=True
        )
    if run_of and run_of.measures:
        first, others = value_controls(view.plan, run_of.measures, filled_up=False)
    else:
        usual = {value.name for value in before.measurements} if before else set()
        first, others = value_controls(view.plan, usual if len(usual) < 50 else (), filled_up=True)
    timed = any(test.duration for test in tests[-50:]) or any(r.mtbf or r.min_duration for r in view.plan.requirements)
    shown = [*initial, *(["duration"] if timed else [])]
    groups = {
        "": [_outcome(controls.pop("outcome")), *first],
        OTHER_VALUES: others,
        "Test": [*(controls.pop(name) for name in shown), DEFECTS, _TITLES],
        _MORE: [Field("id", "Id", "Left blank, the next free one."), *controls.values()],
    }
    title = f"Log a run of {run_of.id}" if run_of else "Log a test"
    lead = f"With no outcome, a value out of limits or a defect fails the test. With no date, it is dated now. {HOW}"
    initial |= {"operator": visitor.user}
    form = Form(title, "Log the test", view.link("/tests"), groups, initial, lead, {}, [OTHER_VALUES, _MORE], True)
    return handle(view, typed, form, lambda: _log(view, typed, planned, initial), "bench", run_of=run_of, due=due)


def _outcome(control: Field) -> Field:
    return replace(control, hint="", options={"": "Judge by the results"} | {word: word for word in control.options})


def _log(view: View, typed: Typed, planned: str, initial: dict[str, str]) -> tuple[str, str]:
    fields, values = entered(typed, TEST_FIELDS), measured(view, typed, typed.data)
    if not (fields["outcome"] or typed["defects"] or typed["defect"] or any(values.values())):
        raise InputError("Nothing was logged. Give an outcome, a value, or the defects seen.")
    fields["planned"] = planned or fields["planned"]
    run_of = PLANNED.find(view.plan, fields["planned"] or "")
    if run_of and run_of.stage and fields["stage"] == initial.get("stage"):
        fields["stage"] = None  # it was only remembered
    test = view.campaign.log(
        **fields,
        id=typed["id"] or None,
        defects=typed.number("defects"),
        defect=typed.lines("defect"),
        measurements=values,
        idempotency_key=typed["key"] or None,
    )
    said = f"it cannot pass until you add {listed(test.lacks)} with “Amend”" if test.incomplete else test.outcome
    return view.link("/test", id=test.id), f"Logged test {test.id}: {said}."
