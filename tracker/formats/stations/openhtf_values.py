"""One OpenHTF measurement: its limits, which are sentences, and its value, which may be a series."""

import json
import math
import re
from decimal import Decimal
from typing import Any, TypeGuard

from tracker.domain.errors import InputError
from tracker.domain.records import Measurement
from tracker.domain.tolerance import Tolerance, Verdict, tightest
from tracker.domain.units import conversion
from tracker.formats.stations.runs import NO_LIMITS, Reading, as_bound, clean, measured

Object = dict[str, Any]

_KINDS = {dict: "an object", list: "a list", str: "text", int: "a number", float: "a number", bool: "true or false"}
_VERDICTS: dict[str, Verdict | None] = {
    "PASS": "pass", "FAIL": "fail", "UNSET": None, "PARTIALLY_SET": None, "SKIPPED": None, "": None,
}  # fmt: skip
_NUMBER = r"[-+]?(?:(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?|inf)"
_MARGINAL = rf"Marginal: ?{_NUMBER}"
_RANGE = re.compile(rf"(?:({_NUMBER}) <= )?(?:{_MARGINAL} <= )?x(?: <= {_MARGINAL})?(?: <= ({_NUMBER}))?")
_EQUAL = re.compile(rf"x == ({_NUMBER})")
_PERCENT = re.compile(rf"'x' is within ({_NUMBER})% of ({_NUMBER})(?:\.(?: Marginal: \S+% of \S+)?)?")
_EVERY, _SETTLING = "All values pass: ", "Once pass, rest must also pass: "
_NOT_FINITE = ("nan", "inf", "-inf", "infinity", "-infinity")
_MOST_CURVES = 64  # that one measurement of several dimensions is split into


def member(holder: Object, key: str, *kinds: type) -> Any:
    value = holder.get(key)
    if value is not None and type(value) not in kinds:
        raise InputError(f"{key[:60]!a} should be {_KINDS[kinds[0]]}, but is {_KINDS[type(value)]}.")
    return value


def members(holder: Object, key: str, kind: type = dict) -> list[Any]:
    items: list[Any] = member(holder, key, list) or []
    if any(type(item) is not kind for item in items):
        raise InputError(f"each item of {key!a} should be {_KINDS[kind]}.")
    return items


def word(holder: Object, key: str) -> str:
    return str(member(holder, key, str) or "").strip().upper()


def as_number(value: Any) -> float | None:
    if type(value) in (int, float) or (isinstance(value, str) and value.lower() in _NOT_FINITE):
        return float(str(value))  # by way of text, so that a huge whole number is infinite and no error
    return None


def is_numeral(value: Any) -> TypeGuard[str]:
    return isinstance(value, str) and bool(re.fullmatch(_NUMBER, value.strip()))


def read_measurement(name: str, measurement: Object, reading: Reading) -> list[Measurement]:
    """Nothing for one that was never set."""
    said, value = word(measurement, "outcome"), measurement.get("measured_value")
    if said not in _VERDICTS:
        raise InputError(f"the outcome {said[:40]!a} is none of PASS, FAIL and UNSET.")
    if not clean(name):
        raise InputError("it has no name.")
    recorded, unit = _VERDICTS[said], _unit(measurement.get("units"))
    if value in (None, []) and recorded != "fail":
        return []
    validators = [clean(text) for text in members(measurement, "validators", str)]
    dimensions = members(measurement, "dimensions")
    if dimensions and value:
        points = _series(name, members(measurement, "measured_value", list), dimensions, unit, reading)
        return _judged(name, points, validators, recorded, reading)
    limits = _limits(validators)
    numeric = bool(limits or unit or reading.judges(name))
    if isinstance(value, list) and value and (limits or not validators):
        points = [_point(name, item, unit, numeric) for item in value]
        if all(point.text is None or (numeric and point.stated_bound) for point in points):
            return _judged(name, points, validators, recorded, reading)
    if numeric and (bound := as_bound(value, unit)):
        _tell_of_unread(name, validators, reading)
        return [measured(name, *bound, limits or NO_LIMITS, recorded)]
    if numeric and is_numeral(value):
        value = float(value)  # an instrument's reply, stored as it came
    if as_number(value) is not None:
        _tell_of_unread(name, validators, reading)
    return [measured(name, _value(value), unit, limits or NO_LIMITS, recorded)]


def _point(name: str, value: Any, unit: str | None, numeric: bool = True) -> Measurement:
    bound = as_bound(value, unit) if numeric else None
    return measured(name, *bound) if bound else measured(name, _value(value), unit)


def _value(value: Any) -> float | str:
    number = as_number(value)
    if number is not None:
        return number
    return json.dumps(value, ensure_ascii=False, sort_keys=True) if isinstance(value, dict | list) else str(value)


def _unit(units: Any) -> str | None:
    if not isinstance(units, dict):
        unit: str | None = member({"units": units}, "units", str)
        return unit
    return member(units, "suffix", str) or member(units, "uom_suffix", str) or None


def _band(validator: str) -> tuple[float | None, float | None] | None:
    text = validator.removeprefix(_EVERY)
    if match := _EQUAL.fullmatch(text):
        lower = upper = float(match[1])
    elif (match := _RANGE.fullmatch(text)) and any(match.groups()):
        lower, upper = float(match[1] or "-inf"), float(match[2] or "inf")
    elif (match := _PERCENT.fullmatch(text)) and "inf" not in text:
        nominal = Decimal(match[2])  # in decimal, so that 3.63 is within 10% of 3.3
        margin = abs(nominal * Decimal(match[1]) / 100)
        lower, upper = float(nominal - margin), float(nominal + margin)
    else:
        return None
    if lower == math.inf or upper == -math.inf:
        return None
    return None if math.isinf(lower) else lower, None if math.isinf(upper) else upper


def _limits(validators: list[str]) -> Tolerance | None:
    bands = [band for band in map(_band, validators) if band]
    return Tolerance(*tightest(bands)) if bands else None


def _tell_of_unread(name: str, validators: list[str], reading: Reading) -> None:
    if None in map(_band, validators):
        reading.tell("A limit could not be read, so the station's verdict stands", name)


def _judged(
    name: str, points: list[Measurement], validators: list[str], recorded: Verdict | None, reading: Reading
) -> list[Measurement]:
    """The station gives one verdict for all the points, and a failure is not that of each."""
    every = [text.removeprefix(_SETTLING) for text in validators]
    _tell_of_unread(name, every, reading)
    settling = _limits([text.removeprefix(_SETTLING) for text in validators if text.startswith(_SETTLING)]) or NO_LIMITS
    readings = [point.stated_bound or point.value for point in points]
    settled = next((n for n, value in enumerate(readings) if settling.verdict(value) == "pass"), 0)
    early, late = _limits(validators) or NO_LIMITS, _limits(every) or NO_LIMITS
    judged = []
    for number, point in enumerate(points):
        limits = NO_LIMITS if point.text and not point.stated_bound else early if number < settled else late
        verdict = None if recorded == "fail" and limits.verdict(readings[number]) != "fail" else recorded
        judged.append(point._replace(lower=limits.lower, upper=limits.upper, recorded=verdict))
    if recorded == "fail" and not any(point.recorded for point in judged):
        judged.append(measured(f"{name} (as a whole)", "FAIL", None, recorded="fail"))
    return judged


def _series(
    name: str, rows: list[list[Any]], dimensions: list[Object], unit: str | None, reading: Reading
) -> list[Measurement]:
    """The first numeric coordinate is the position. Each combination of the others names a curve."""
    if any(len(row) != len(dimensions) + 1 for row in rows):
        raise InputError(f"each of its points should be a list of {len(dimensions) + 1}: the coordinates and a value.")
    axes = range(len(dimensions))
    axis = next((n for n in axes if all(_is_position(row[n]) for row in rows)), None)
    curves = [", ".join(_coordinate(row[n], dimensions[n]) for n in axes if n != axis) for row in rows]
    names = {curve: f"{name} ({curve})" if curve else name for curve in curves}
    if any(curves) and (len(names) > _MOST_CURVES or reading.judges(name)):
        reading.tell("Every value is kept under one name, with at most its first numeric coordinate", name)
        names = dict.fromkeys(names, name)
    along = None if axis is None else _unit(dimensions[axis])
    planned = {curve: reading.planned(full) for curve, full in names.items()} if len(names) <= _MOST_CURVES else {}
    whole = reading.planned(name)
    points = []
    for row, curve in zip(rows, curves, strict=True):
        target = planned.get(curve, whole)
        if along:  # the first series of a name sets the unit of its positions, unless the plan has
            reading.position_units.setdefault(names[curve], (target and target.position_unit) or along)
        move = conversion(along, reading.position_units.get(names[curve], along))
        position = None if axis is None else move(float(row[axis]))
        points.append(_point(names[curve], row[-1], unit)._replace(position=position))
    return points


def _is_position(value: Any) -> bool:
    number = as_number(value)
    return number is not None and math.isfinite(number)


def _coordinate(value: Any, dimension: Object) -> str:
    shown = _value(value)
    text = shown if isinstance(shown, str) else f"{shown:.15g}"
    unit = _unit(dimension)
    return f"{text} {unit}" if unit else f"{member(dimension, 'name', str) or ''} {text}".strip()
