"""Between the text of a cell, or of a form's field, and the value of a plan's key."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date
from decimal import Decimal
from typing import Any

from tracker.domain.errors import InputError
from tracker.domain.fields import Field
from tracker.domain.plan import Characteristic, Plan
from tracker.domain.plan_tables import PlanTable
from tracker.domain.text import fold
from tracker.domain.units import conversion
from tracker.formats.toml.writing import keys_of
from tracker.formats.values.dates import read_date
from tracker.formats.values.numbers import finite, read_quantity, read_typed
from tracker.formats.values.words import YES_OR_NO, word

_BETWEEN_NUMBERS = re.compile(r"\s*(?:;|…|\.\.\.?|\s+to\s+)\s*")
_SHARES = ("reliability", "coverage", "confidence")
_HOURS = ("mtbf", "hours", "min_duration")
_IN_ITS_UNIT = ("lower", "upper")


@dataclass(frozen=True, slots=True)
class Notation:
    """How a file writes its numbers and dates. A form's are as on a command line."""

    decimal: str | None = None
    date_order: str | None = None
    typed: bool = True

    def quantity(self, text: str) -> tuple[float, str | None]:
        number, unit = read_typed(text) if self.typed and not self.decimal else read_quantity(text, self.decimal)
        return finite(number, "It"), unit


def values_of(table: PlanTable, item: Any) -> dict[str, Any]:
    """With a list as one text, and None where it has nothing."""
    keys = keys_of(item) | ({"factor": "yes"} if isinstance(item, Characteristic) and item.factor else {})
    listed = {key: "; ".join(map(str, value)) for key, value in keys.items() if isinstance(value, list)}
    return {field.name: listed.get(field.name, keys.get(field.name)) for field in table.fields}


def read_key(field: Field, text: str, notation: Notation, unit: str | None, plan: Plan) -> Any:
    """`unit` is the item's own."""
    if field.name == "factor":
        return word(text, YES_OR_NO, "It") == "yes"
    if field.kind == "day":
        return date.fromisoformat(read_date(text, UTC, notation.date_order or plan.settings.date_order)[:10])
    if field.kind == "names":
        return _names(
            text, {fold(item.id) for item in plan.requirements} | {fold(c.name) for c in plan.characteristics}
        )
    if field.kind != "numbers":
        return text
    numbers = [_number(field.name, part, notation, unit) for part in _BETWEEN_NUMBERS.split(text) if part]
    return numbers[0] if len(numbers) == 1 else numbers


def unit_of_limits(texts: Mapping[str, str], notation: Notation) -> str | None:
    """That which is written with a limit, as in `5 mL/min`."""
    for text in (texts.get(key) for key in _IN_ITS_UNIT):
        try:
            if text and (unit := notation.quantity(_BETWEEN_NUMBERS.split(text)[-1])[1]):
                return unit
        except InputError:  # it is refused under its own name
            continue
    return None


def _number(key: str, text: str, notation: Notation, own_unit: str | None) -> float:
    number, unit = notation.quantity(text)
    if unit is None or (unit == own_unit and key in ("norm", "required")):
        return number
    if key in _SHARES and unit == "%":
        return float(Decimal(repr(number)) / 100)
    if key in _HOURS or key in _IN_ITS_UNIT:
        return conversion(unit, "h" if key in _HOURS else own_unit)(number)
    raise InputError(f'"{text}" should be a plain number.')


def _names(text: str, known: set[str]) -> list[str]:
    """A name may itself hold a comma or a space, so those part names only where the parts are known."""
    ways = [
        [name.strip() for name in re.split(marks, text) if name.strip()]
        for marks in (r"\n", r"[\n;]", r"[\n;,]", r"[\s;,]")
    ]
    return next((names for names in ways if known.issuperset(map(fold, names))), ways[2])
