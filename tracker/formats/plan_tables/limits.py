"""A characteristic's limits from the ways in which a specification writes them."""

import re
from collections.abc import Mapping
from decimal import Decimal

from tracker.domain.errors import InputError
from tracker.domain.units import conversion
from tracker.formats.plan_tables.cells import Notation
from tracker.formats.values.limits import unreadable_band, written_band

ROLES = ("nominal", "band", "above", "below")


def as_limits(texts: Mapping[str, str], notation: Notation) -> dict[str, str]:
    """`texts`, with `lower` and `upper` in place of a nominal, its deviations, or a cell such as `16 ±0.02`."""
    rest = {key: text for key, text in texts.items() if key not in ROLES}
    nominal, band, above, below = (texts.get(role, "") for role in ROLES)
    if not (band or above or below):
        return dict.fromkeys(("lower", "upper"), "") | rest if texts.keys() & set(ROLES[1:]) else rest
    if rest.get("lower") or rest.get("upper") or (band and (above or below)):
        raise InputError("it gives its limits in two ways. Leave one of them blank.")
    if band:
        parts = written_band(band) or (written_band(f"±{band}") if nominal and band[0].isdigit() else None)
    else:
        parts = {"above": above, "below": below if re.match(r"[-+−]|$", below) else f"-{below}"}
    if not parts:
        raise unreadable_band(band)
    lower, upper, unit = _ends({"nominal": nominal, **parts}, rest.get("unit"), notation)
    strict = {"<": "upper", ">": "lower"}.get(parts.get("sign", ""))
    ends = {
        key: "" if end is None else f"{_written(end, notation)} {unit}".strip()
        for key, end in (("lower", lower), ("upper", upper))
    }
    return rest | ends | ({"exclusive": strict} if strict else {})


def _ends(
    parts: Mapping[str, str], own_unit: str | None, notation: Notation
) -> tuple[Decimal | None, Decimal | None, str]:
    def number(key: str) -> Decimal | None:
        value, unit = notation.quantity(parts[key]) if parts.get(key) else (None, None)
        if unit and key != "nominal" and unit != own_unit:
            raise InputError(f'"{parts[key]}" should be a plain number, in the unit of its row.')
        return None if value is None else Decimal(repr(value))

    unit = parts.get("unit", "")
    if "lower" in parts or "upper" in parts:
        return number("lower"), number("upper"), unit
    if (nominal := number("nominal")) is None:
        raise InputError("it has a tolerance, but no nominal value.")
    nominal_unit = notation.quantity(parts["nominal"])[1] or own_unit or ("" if unit == "%" else unit)
    if unit == "%" and nominal_unit != "%":
        scale = abs(nominal) / 100
    else:  # a deviation is a difference, whatever the scale's zero
        convert = conversion(unit or nominal_unit or None, nominal_unit or None)
        scale = Decimal(repr(convert(1.0))) - Decimal(repr(convert(0.0)))
    both = number("both")
    below, above = (number("below"), number("above")) if both is None else (-both, both)
    lower, upper = (None if step is None else nominal + scale * step for step in (below, above))
    return lower, upper, nominal_unit


def _written(number: Decimal, notation: Notation) -> str:
    """With an exponent, no mark in it can be taken for one between thousands."""
    return f"{number:e}".replace(".", notation.decimal or ".")
