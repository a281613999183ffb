"""The numbers and limits of an ATML result."""

import math
import re
from decimal import Decimal
from xml.etree.ElementTree import Element

from tracker.domain.errors import InputError
from tracker.domain.tolerance import Tolerance, exclusive_sides
from tracker.domain.units import convertible
from tracker.formats.stations.runs import NO_LIMITS
from tracker.formats.values.numbers import read_quantity

_NOT_NUMBERS = ("string", "boolean", "datetime", "path")
_BASES = {"hexadecimal": 16, "octal": 8, "binary": 2}
_PARTS = {"PERCENTAGE": Decimal(100), "PPM": Decimal(10**6)}

_Limit = tuple[str, float]  # a comparator and its number


def datum_unit(datum: Element) -> str | None:
    return datum.get("standardUnit") or datum.get("nonStandardUnit") or None


def datum_text(datum: Element) -> str:
    return datum.get("value", datum.findtext("Value") or "").strip()


def may_be_number(holder: Element) -> bool:
    return not _kind(holder).endswith(_NOT_NUMBERS)


def _kind(holder: Element) -> str:
    return holder.get("type", "").rpartition(":")[2].lower().removesuffix("array")


def datum_value(datum: Element, array: Element | None = None) -> float | str:
    text, kind = datum_text(datum), _kind(datum if array is None else array)
    if kind.endswith(_NOT_NUMBERS) or not text:
        return text
    if text.upper() == "IND":  # TestStand's indeterminate number
        return math.nan
    try:
        if kind in _BASES or re.match("0[xX]", text):
            return float(int(text, _BASES.get(kind, 16)))
        number, rest = read_quantity(text[:400], None if "," in text else ".")
        if rest:
            raise ValueError
        return number
    except (ValueError, OverflowError):
        if kind.endswith(("double", "integer", "long", "number")):
            raise InputError(f'The {kind} "{text[:40]}" is not a clear number. Write it like 1234.5.') from None
        return text


def read_limits(result: Element, unit: str | None) -> Tolerance | None:
    """None where they cannot be told as one band, or as the outside of one."""
    groups = result.findall("TestLimits/Limits")
    rules = [rule for group in groups for rule in group if rule.tag not in ("Extension", "Description")]
    if not rules:
        return NO_LIMITS
    if len(rules) > 1 and any(e.get("operator", "").upper() == "OR" for e in (*groups, *rules)):
        return None
    threshold = (result.findtext(".//ThresholdType") or "").strip().upper()
    if threshold and result.find("TestLimits//Nominal") is not None:
        return _about_nominal(result, threshold)
    parts = [part for rule in rules for part in (rule.findall("Limit") if rule.tag == "LimitPair" else [rule])]
    limits = [limit for part in parts if (limit := _limit(part, unit))]
    if not limits or len(limits) < len(parts):
        return None
    if len(limits) == 1 and limits[0][0] == "NE":
        return Tolerance(limits[0][1], limits[0][1], "both", outside=True)
    return _outside(limits) if rules[0].get("operator", "").upper() == "OR" else _inside(limits)


def _limit(part: Element, unit: str | None) -> _Limit | None:
    datum = part.find("Datum")
    if datum is None:
        return None
    value, convert = datum_value(datum), convertible(datum_unit(datum), unit)
    if isinstance(value, str) or math.isnan(value) or not convert:
        return None
    return part.get("comparator", "").upper(), convert(value)


def _inside(limits: list[_Limit]) -> Tolerance | None:
    if any(comparator not in ("GT", "GE", "LT", "LE", "EQ") for comparator, _ in limits):
        return None
    lower, above = max(((v, c == "GT") for c, v in limits if c in ("GT", "GE", "EQ")), default=(-math.inf, False))
    upper, up_to = min(((v, c != "LT") for c, v in limits if c in ("LT", "LE", "EQ")), default=(math.inf, True))
    if lower == math.inf or upper == -math.inf:
        return None
    exclusive = exclusive_sides(above, not up_to)
    return Tolerance(None if math.isinf(lower) else lower, None if math.isinf(upper) else upper, exclusive)


def _outside(limits: list[_Limit]) -> Tolerance | None:
    if len(limits) != 2:
        return None
    (over, upper), (under, lower) = sorted(limits)
    if over not in ("GE", "GT") or under not in ("LE", "LT") or not -math.inf < lower <= upper < math.inf:
        return None
    return Tolerance(lower, upper, exclusive_sides(under == "LT", over == "GT"), outside=True)


def _about_nominal(result: Element, threshold: str) -> Tolerance | None:
    """TestStand writes "5 ± 10%" as a pair of limits, both 10, and says what they mean in an extension."""
    raw = [result.find(f".//RawLimits/{name}") for name in ("Nominal", "Low", "High")]
    values = [datum_value(element) for element in raw if element is not None]
    numbers = [Decimal(repr(value)) for value in values if isinstance(value, float) and math.isfinite(value)]
    if len(numbers) < len(raw) or threshold not in (*_PARTS, "DELTA"):
        return None
    nominal, low, high = numbers
    step = abs(nominal) / _PARTS[threshold] if threshold in _PARTS else 1
    return Tolerance(float(nominal - low * step), float(nominal + high * step))
