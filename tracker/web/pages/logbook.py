"""Logging, amending and voiding a test."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Response

from tracker.campaigns.values.details import TestDetail
from tracker.domain.fields import LABELS, TEST_FIELDS
from tracker.domain.ledger import TestResult
from tracker.domain.plan import Characteristic
from tracker.formats.values.arguments import split_point
from tracker.reporting.wording import in_full
from tracker.web.access import Writer
from tracker.web.pages.field_controls import as_typed, control, entered
from tracker.web.pages.forms import REASON, SHOW_AND_TAKE, Field, Form, Posted, Typed, as_opened, handle, opened_at
from tracker.web.pages.lists import labels_used
from tracker.web.pages.view import View, Viewed

router = APIRouter()

_VALUE = "value:"  # before a characteristic's name
_RESULTS = ("outcome", "fixed", "notes", "attributes")
_DEFECTS = Field("defects", "Defects seen", "How many in all, named or not.")
_MOST_TYPED = 500  # points
_HOW = "A value may have its own unit. Separate several with semicolons, and write a curve as 0 = 10; 0.5 = 820."


@router.api_route("/tests/log", methods=SHOW_AND_TAKE)
def log(visitor: Writer, view: Viewed, typed: Posted) -> Response:
    def store() -> tuple[str, str]:
        test = view.campaign.log(
            **entered(typed, TEST_FIELDS),
            id=typed["id"] or None,
            defects=typed.number("defects"),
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
        "Test": [Field("id", "Id", "Left blank, the next free one."), *_conditions(tests)],
        "Measurements": [_value_field(c) for c in view.plan.characteristics if not c.derived_from],
        "Result": _results(titles),
    }
    lead = f"With no date, it is dated now. {_HOW}"
    form = Form("Log a test", "Log the test", view.link("/tests"), groups, again | {"operator": visitor.user}, lead)
    return handle(view, typed, form, store)


@router.api_route("/tests/amend", methods=SHOW_AND_TAKE)
def amend(_: Writer, view: Viewed, typed: Posted, id: str) -> Response:
    test = _to_amend(view, id, opened_at(view, typed))
    blank = {_VALUE + c.name: "" for c in view.plan.characteristics}
    before, latest = blank | _as_typed(test), blank | _as_typed(_to_amend(view, id, view.revision))
    back = view.link("/test", id=test.id)

    def store() -> tuple[str, str]:
        changed = typed.changed(before)
        fields = entered(typed, (field for field in TEST_FIELDS if field.keyword in changed), blank="")
        if "defects" in changed:
            fields["defects"] = typed.number("defects") or 0
        if "attributes" in changed:
            fields["attributes"] = _attributes_changed(test, fields["attributes"] or {})
        drop = [name.removeprefix(_VALUE) for name in changed if name.startswith(_VALUE) and not typed[name]]
        as_opened(view, typed, "test", test.id).amend(
            test.id, reason=typed["reason"], measurements=_measured(typed, changed), drop=drop, points=False, **fields
        )
        return back, f"Amended test {test.id}."

    groups = {
        "Test": _conditions(view.campaign.tests(as_of=view.revision)),
        "Measurements": [_value_field(c) for c in view.plan.characteristics if not c.derived_from],
        "Result": _results(),
        "Why": [REASON],
    }
    lead = f"Only what you change is stored, and the old values stay in the audit trail. {_HOW}"
    return handle(
        view, typed, Form(f"Amend test {test.id}", "Amend the test", back, groups, before, lead, latest), store
    )


@router.api_route("/tests/void", methods=SHOW_AND_TAKE)
def void(_: Writer, view: Viewed, typed: Posted, id: str) -> Response:
    back = view.link("/test", id=id)

    def store() -> tuple[str, str]:
        return (
            back,
            f"Voided test {as_opened(view, typed, 'test', id).void(id, reason=typed['reason'], points=False).id}.",
        )

    lead = "The test stays on record, and no longer counts. This cannot be undone."
    return handle(view, typed, Form(f"Void test {id}", "Void the test", back, {"": [REASON]}, lead=lead), store)


def _to_amend(view: View, id: str, revision: int | None) -> TestDetail:
    """With the points of its curves, where there are few enough to edit. Derived values are left out."""
    test = view.campaign.test(id, points=False, as_of=revision)
    if test.curves and all(curve.points <= _MOST_TYPED for curve in test.curves):
        test = view.campaign.test(id, as_of=revision)
    derived = {c.name for c in view.plan.characteristics if c.derived_from}
    return replace(test, measurements=tuple(m for m in test.measurements if m.name not in derived))


def _conditions(tests: Sequence[TestResult]) -> list[Field]:
    return [
        control(field, labels_used(tests[-500:], field.name) if field.name in LABELS else ())
        for field in sorted(TEST_FIELDS, key=lambda field: field.kind != "date")
        if field.name not in _RESULTS
    ]


def _results(*titles: Field) -> list[Field]:
    outcome, *others = (control(field) for field in TEST_FIELDS if field.name in _RESULTS)
    return [outcome, _DEFECTS, *others[:1], *titles, *others[1:]]


def _attributes_changed(test: TestDetail, now: dict[str, str]) -> dict[str, str]:
    """One whose line was taken out is cleared. One whose line stands as it was shown keeps its line breaks."""
    shown = {name: " ".join(text.splitlines()) for name, text in test.attributes.items()}
    return {name: text for name, text in (dict.fromkeys(shown, "") | now).items() if text != shown.get(name)}


def _value_field(planned: Characteristic) -> Field:
    band = "vary with position" if planned.profile else planned.tolerance().worded(in_full)
    hint = f"Limits: {band}" if band else "Applied" if planned.factor else "No limits"
    hint += f". Positions in {planned.position_unit}" if planned.position_unit else ""
    return Field(_VALUE + planned.name, f"{planned.name}, {planned.unit}" if planned.unit else planned.name, hint)


def _measured(typed: Typed, names: Iterable[str]) -> dict[str, Any]:
    measured = {}
    for name in names:
        if name.startswith(_VALUE) and typed[name]:
            points = (split_point(part) for part in typed[name].split(";") if part.strip())
            label = name.removeprefix(_VALUE) + ("@" if "@" in name else "")  # the last @ would start a position
            measured[label] = list(points)
    return measured


def _as_typed(test: TestDetail) -> dict[str, str]:
    values = defaultdict(list)
    for m in test.measurements:
        if not m.superseded:
            value = m.text or "" if m.value is None else repr(m.value)
            values[_VALUE + m.name].append(value if m.position is None else f"{m.position!r} = {value}")
    for curve in test.curves:
        values.setdefault(_VALUE + curve.name, [f"{curve.points:,} points"])
    stated = {field.keyword: as_typed(field, getattr(test, field.name)) for field in TEST_FIELDS}
    stated["outcome"] = test.stated_outcome or ""
    stated["defects"] = str(sum(not defect.unexplained for defect in test.sighted))
    return stated | {name: "; ".join(parts) for name, parts in values.items()}
