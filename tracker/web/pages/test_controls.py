"""The controls for a test's fields and values, which the bench's form and an amendment share."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from tracker.domain.errors import OutdatedError
from tracker.domain.fields import LABELS, TEST_FIELDS
from tracker.domain.ledger import TestResult
from tracker.domain.plan import Characteristic, Plan
from tracker.formats.values.arguments import split_point
from tracker.reporting.wording import in_full
from tracker.web.pages.field_controls import control
from tracker.web.pages.forms import Field, Typed, opened_at
from tracker.web.pages.lists import labels_used
from tracker.web.pages.view import View

VALUE = "value:"  # before a characteristic's name
OTHER_VALUES = "Other measurements"
DEFECTS = Field("defects", "Defects seen", "How many in all, named or not.")
HOW = "A value may have its own unit. Separate several with semicolons, and write a curve as 0 = 10; 0.5 = 820."
_SHORT = 8  # measurements


def test_controls(view: View, tests: Sequence[TestResult]) -> dict[str, Field]:
    suggested = {label: labels_used(tests[-500:], label) for label in LABELS}
    described = (known.name for known in view.plan.configurations)
    suggested["configuration"] = list(dict.fromkeys((*suggested["configuration"], *described)))
    suggested["planned"] = [planned.id for planned in view.plan.planned]
    fields = sorted(TEST_FIELDS, key=lambda field: field.kind != "date")
    return {field.keyword: control(field, suggested.get(field.name, ())) for field in fields}


def value_controls(plan: Plan, asked: Collection[str], *, filled_up: bool) -> tuple[list[Field], list[Field]]:
    """Those that are asked for, perhaps filled up with the plan's first few; and the others.

    A derived value is asked for as its curve.
    """
    wanted = {known.derived_from or known.name for known in plan.characteristics if known.name in asked}
    logged = [known for known in plan.characteristics if not known.derived_from]
    if filled_up and (not wanted or len(logged) <= _SHORT):
        wanted |= {known.name for known in logged[:_SHORT]}
    return [_control(c) for c in logged if c.name in wanted], [_control(c) for c in logged if c.name not in wanted]


def measured(view: View, typed: Typed, names: Iterable[str]) -> dict[str, Any]:
    """A bare number is in the unit that the form showed, so it is refused if the plan's has changed since."""
    values = {}
    shown, now = (
        {VALUE + known.name: (known.unit, known.position_unit) for known in plan.characteristics}
        for plan in (view.campaign.plan(as_of=opened_at(view, typed)), view.plan)
    )
    for name in (name for name in names if name.startswith(VALUE) and typed[name]):
        if name in shown and shown[name] != now.get(name):
            raise OutdatedError(
                f'The unit of "{name.removeprefix(VALUE)}" has changed since you were shown this form. '
                "Nothing was stored. Type the value with its unit, and send it again."
            )
        points = (split_point(part) for part in typed[name].split(";") if part.strip())
        label = name.removeprefix(VALUE) + ("@" if "@" in name else "")  # the last @ would start a position
        values[label] = list(points)
    return values


def _control(known: Characteristic) -> Field:
    band = "vary with position" if known.profile else known.tolerance().worded(in_full)
    hint = f"Limits: {band}" if band else "A test condition" if known.factor else "No limits"
    hint += f". Positions in {known.position_unit}" if known.position_unit else ""
    return Field(VALUE + known.name, f"{known.name}, {known.unit}" if known.unit else known.name, hint)
