"""Logging, amending and voiding a test."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from fastapi import APIRouter, Response

from tracker.campaigns.views import TestDetail
from tracker.domain.ledger import TestResult
from tracker.domain.plan import Characteristic
from tracker.reporting.wording import in_full
from tracker.web.access import Writer
from tracker.web.pages.forms import REASON, SHOW_AND_TAKE, Field, Form, Posted, Typed, handle, opened_at
from tracker.web.pages.lists import LABELS, labels_used
from tracker.web.pages.view import Viewed

router = APIRouter()

_TEXTS = (*LABELS, "outcome", "date", "operator", "note")
_NUMBERS = ("duration", "fixed", "defects")
_VALUE = "value:"  # before a characteristic's name
_RESULT = (
    Field(
        "outcome",
        "Outcome",
        "Left blank, it follows from the defects and limits.",
        "select",
        ("pass", "fail", "aborted"),
    ),
    Field("defects", "Defects seen", "How many in all, named or not."),
    Field("fixed", "Defects fixed", "Closes this many of the oldest open ones."),
)
_NOTE = Field("note", "Note", kind="lines")
_HOW = "A value may have its own unit. Separate several with semicolons, and write a curve as 0 = 10; 0.5 = 820."


@router.api_route("/tests/log", methods=SHOW_AND_TAKE)
def log(visitor: Writer, view: Viewed, typed: Posted) -> Response:
    def store() -> tuple[str, str]:
        test = view.campaign.log(
            **typed.texts("id", *_TEXTS),
            **{name: typed.number(name) for name in _NUMBERS},
            defect=typed.lines("defect"),
            measurements=_measured(typed, typed.data),
            idempotency_key=typed["key"] or None,
        )
        return view.link("/test", id=test.id), f"Logged test {test.id}: {test.outcome}."

    tests = view.campaign.tests(as_of=view.revision)
    last = next((test for test in reversed(tests) if test.operator == visitor.user), None)
    again = {name: getattr(last, name) or "" for name in ("stage", "article", "configuration")} if last else {}
    titles = Field("defect", "Defect titles", "One a line. A known title or id is a repeat sighting.", "lines")
    groups = {
        "Test": [Field("id", "Id", "Left blank, the next free one."), *_conditions(tests, "Left blank, now.")],
        "Measurements": [_value_field(c) for c in view.plan.characteristics],
        "Result": [*_RESULT, titles, _NOTE],
    }
    form = Form("Log a test", "Log the test", view.link("/tests"), groups, again | {"operator": visitor.user}, _HOW)
    return handle(view, typed, form, store)


@router.api_route("/tests/amend", methods=SHOW_AND_TAKE)
def amend(_: Writer, view: Viewed, typed: Posted, id: str) -> Response:
    test = view.campaign.test(id, as_of=opened_at(view, typed))
    before = {_VALUE + c.name: "" for c in view.plan.characteristics} | _as_typed(test)
    back = view.link("/test", id=test.id)

    def store() -> tuple[str, str]:
        changed = typed.changed(before)
        fields: dict[str, Any] = {name: typed[name] for name in changed if name in _TEXTS}
        for name in set(changed) & set(_NUMBERS):
            fields[name] = typed.number(name) if typed[name] else 0 if name == "defects" else ""
        drop = [name.removeprefix(_VALUE) for name in changed if name.startswith(_VALUE) and not typed[name]]
        view.campaign.amend(
            test.id, reason=typed["reason"], measurements=_measured(typed, changed), drop=drop, **fields
        )
        return back, f"Amended test {test.id}."

    groups = {
        "Test": _conditions(view.campaign.tests(as_of=view.revision), ""),
        "Measurements": [_value_field(c) for c in view.plan.characteristics],
        "Result": [*_RESULT, _NOTE],
        "Why": [REASON],
    }
    lead = f"Only what you change is stored, and the old values stay in the audit trail. {_HOW}"
    return handle(view, typed, Form(f"Amend test {test.id}", "Amend the test", back, groups, before, lead), store)


@router.api_route("/tests/void", methods=SHOW_AND_TAKE)
def void(_: Writer, view: Viewed, typed: Posted, id: str) -> Response:
    back = view.link("/test", id=id)

    def store() -> tuple[str, str]:
        return back, f"Voided test {view.campaign.void(id, reason=typed['reason']).id}."

    lead = "The test stays on record, and no longer counts. This cannot be undone."
    return handle(view, typed, Form(f"Void test {id}", "Void the test", back, {"": [REASON]}, lead=lead), store)


def _conditions(tests: Sequence[TestResult], undated: str) -> list[Field]:
    return [
        Field("date", "Date", f"As 2026-03-04 14:30. {undated}"),
        *(Field(label, label.capitalize(), options=labels_used(tests[-500:], label)) for label in LABELS),
        Field("duration", "Duration, hours"),
        Field("operator", "Operator"),
    ]


def _value_field(planned: Characteristic) -> Field:
    band = "vary with position" if planned.profile else planned.tolerance().worded(in_full)
    hint = f"Limits: {band}" if band else "Applied" if planned.factor else "No limits"
    hint += f". Positions in {planned.position_unit}" if planned.position_unit else ""
    return Field(_VALUE + planned.name, f"{planned.name}, {planned.unit}" if planned.unit else planned.name, hint)


def _measured(typed: Typed, names: Iterable[str]) -> dict[str, Any]:
    measured = {}
    for name in names:
        if name.startswith(_VALUE) and typed[name]:
            points = (part.rpartition("=") for part in typed[name].split(";") if part.strip())
            label = name.removeprefix(_VALUE) + ("@" if "@" in name else "")  # the last @ would start a position
            measured[label] = [(position.strip() or None, value.strip()) for position, _, value in points]
    return measured


def _as_typed(test: TestDetail) -> dict[str, str]:
    values = defaultdict(list)
    for m in test.measurements:
        if not m.superseded:
            value = m.text or "" if m.value is None else repr(m.value)
            values[_VALUE + m.name].append(value if m.position is None else f"{m.position!r} = {value}")
    stated = {name: getattr(test, name) for name in (*LABELS, "date", "operator", "duration", "fixed")}
    stated |= {"outcome": test.stated_outcome, "note": test.notes}
    stated |= {"defects": sum(not defect.unexplained for defect in test.sighted)}
    stated |= {name: "; ".join(parts) for name, parts in values.items()}
    return {name: "" if value is None else str(value) for name, value in stated.items()}
