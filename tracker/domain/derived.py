"""The unit of a characteristic that is derived from a curve, and its definition in words."""

import re

from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.plan import CROSSINGS, Characteristic
from tracker.domain.text import spelt_out
from tracker.domain.units import SAME, Conversion, conversion, to_kelvin


def unit_taken(derived: Characteristic, source: Characteristic) -> str | None:
    """That in which the number comes from the curve. None where the curve lacks a unit that goes into it."""
    value, position = source.unit, source.position_unit
    if derived.take in CROSSINGS:
        return position
    if derived.take != "integral":
        return value
    if not (value and position):
        return None
    (top, _, bottom), (along, _, per) = value.partition("/"), position.partition("/")
    if rate := re.fullmatch(r"\s*\((.+)/(.+)\)", bottom):  # MPa²/(rad/s)
        top, bottom = f"{top}*{rate[2]}", rate[1]
    below = "*".join(part.strip("()") for part in (bottom, per) if part)
    return f"{top}*{along}" + (f"/{below}" if below else "")


def to_own_unit(derived: Characteristic, source: Characteristic) -> Conversion:
    """A time with no unit may be in seconds or in milliseconds, so none is assumed."""
    if derived.unit is None:
        return SAME
    if (taken := unit_taken(derived, source)) is None:
        lacking = (
            "position_unit" if derived.take in CROSSINGS or (derived.take == "integral" and source.unit) else "unit"
        )
        raise InputError(f'"{source.name}" needs a {lacking} for a value in {derived.unit} to be taken from it.')
    convert = conversion(taken, derived.unit)
    if derived.take == "integral" and not _is_in_its_scale(derived.unit, source.unit or ""):
        raise InputError(f"the integral of a temperature depends on its scale, so give it in {taken}.")
    return convert


def _is_in_its_scale(unit: str, source: str) -> bool:
    """K·s and °C·s count from different zeros."""
    if (own := to_kelvin(source)) is None:
        return True
    scales = filter(None, map(to_kelvin, re.split(r"[*·⋅ ]", unit)))
    return any(scale.offset == own.offset for scale in scales)


def definition(derived: Characteristic, source: Characteristic) -> Note:
    """Such as "mean of thrust, from 0.5 to 2 s"."""

    def amount(number: float | None, unit: str | None) -> str:
        return f"{spelt_out(number)} {unit or ''}".strip()

    name, level = source.name, amount(derived.level, source.unit)
    what = {
        "max": Note("greatest {name}", name=name),
        "min": Note("least {name}", name=name),
        "mean": Note("mean of {name}", name=name),
        "rms": Note("root mean square of {name}", name=name),
        "integral": Note("integral of {name}", name=name),
        "at": Note("{name} at {position}", name=name, position=amount(derived.at, source.position_unit)),
        "reaches": Note("where {name} first reaches {level}", name=name, level=level),
        "rises": Note("where {name} first rises to {level}", name=name, level=level),
        "falls": Note("where {name} first falls to {level}", name=name, level=level),
    }[derived.take or ""]
    if derived.over is None:
        return what
    start, end = spelt_out(derived.over[0]), amount(derived.over[1], source.position_unit)
    return Note("{what}, from {start} to {end}", what=what, start=start, end=end)
