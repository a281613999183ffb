"""A number with its bounds, and how such numbers are rounded for people."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from typing import Literal

from tracker.domain.errors import InputError

DEFAULT_CONFIDENCE = 0.9
UNDEFINED = "–"
FOUR_NINES = 0.9999  # no campaign supports more nines than these

Side = Literal["value", "lower", "upper"]
_ROUNDING = {"value": ROUND_HALF_EVEN, "lower": ROUND_FLOOR, "upper": ROUND_CEILING}


@dataclass(frozen=True, slots=True)
class Estimate:
    """Each bound is one-sided. None means that the data set no such number."""

    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    sd: float | None = None


def checked_confidence(confidence: float) -> float:
    if not 0.5 < confidence < 1:
        raise InputError(f"A confidence lies between 0.5 and 1, such as 0.9; {confidence:g} does not.")
    return float(confidence)


def format_number(number: float | None, side: Side = "value", digits: int = 4) -> str:
    """`number` to `digits` significant digits. A lower bound is rounded down and an upper bound up."""
    if number is None:
        return UNDEFINED
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "∞" if number > 0 else "-∞"
    if number == 0:
        return "0"
    exact = Decimal(repr(float(number)))
    plain = -5 < exact.adjusted() < 9
    last_place = exact.adjusted() - digits + 1
    rounded = exact.quantize(Decimal(1).scaleb(min(last_place, 0) if plain else last_place), _ROUNDING[side])
    return format(rounded.normalize(), "f" if plain else "e")


def format_figure(number: float | None, side: Side = "value") -> str:
    """An estimate or a bound, to the three digits that a campaign's data support."""
    return format_number(number, side, 3)


def format_defects(count: float | None, side: Side = "value") -> str:
    """An expected number of defects."""
    if count is not None and 0 < count < 0.01:
        return "under 0.01"
    return format_number(count, side, 2 if (count or 0) < 10 else 3)


def is_past_four_nines(reliability: float | None) -> bool:
    return reliability is not None and FOUR_NINES < reliability < 1


def reliability_in_words(reliability: float | None, side: Side = "value") -> str:
    return "above 0.9999" if is_past_four_nines(reliability) else format_reliability(reliability, side)


def at_least(lower: float | None) -> str:
    """A lower bound on a reliability, as a sentence gives it."""
    return "above 0.9999" if is_past_four_nines(lower) else f"at least {format_reliability(lower, 'lower')}"


def format_reliability(reliability: float | None, side: Side = "value") -> str:
    """A probability to three decimals, or more near 1, so that one under 1 never prints as 1."""
    if reliability is None:
        return UNDEFINED
    if reliability in (0, 1):
        return f"{reliability:.0f}"
    if reliability < 0.001:
        return format_number(reliability, side, digits=2)
    exact = Decimal(repr(float(reliability)))
    places = min(max(3, 1 - (1 - exact).adjusted()), 9)
    step = Decimal(1).scaleb(-places)
    rounded = exact.quantize(step, _ROUNDING[side])
    return format(rounded if side == "upper" else min(rounded, 1 - step), "f")
