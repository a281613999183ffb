"""Conversion between units. pint is loaded only when two known units differ."""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import product
from typing import Any

from tracker.domain.errors import InputError
from tracker.domain.unit_names import COUNTS, LABELS, is_exact, less_prefix, meanings

_EXACT = Context(prec=40)
_NOISE = Decimal("1e-30")
_TERM = re.compile(
    r"\s*(?P<sign>[/*·⋅×.-]?)\s*(?P<symbol>(?:Δ?°)?[^\W\d]+|[°%])(?:(?:\^|\*\*)?(?P<power>-?\d(?:\.5)?)(?!\d))?"
)
_ROOT = re.compile(r"(?:√|sqrt(?=\())(\()?(?P<symbol>[^\W\d]+)(?(1)\))")
_HALVES = re.compile(r"(\()?(?P<halves>-?[1357])[/⁄]2(?(1)\))")
_PER_RATE = re.compile(r"(.+)/\s*\(([^()/]+/[^()/]+)\)")  # MPa²/(rad/s)
_MOST_TERMS = 6
_KELVIN = {  # the size of a degree, and where the scale's zero lies
    "kelvin": (Fraction(1), Fraction(0)),
    "degC": (Fraction(1), Fraction("273.15")),
    "degF": (Fraction(5, 9), Fraction("459.67") * Fraction(5, 9)),
    "degR": (Fraction(5, 9), Fraction(0)),
}
_DIFFERENCES = {"delta_degC": Fraction(1), "delta_degF": Fraction(5, 9)}  # the size of a degree, in kelvins

Terms = tuple[tuple[str, float], ...]  # symbols with their powers, which are whole or halves


@dataclass(frozen=True)
class Conversion:
    """Works in decimal, so that 320 bar is exactly the 32 MPa of a limit."""

    scale: Decimal = Decimal(1)
    offset: Decimal = Decimal(0)

    @cached_property
    def changes(self) -> bool:
        return self != SAME

    def __call__(self, value: float) -> float:
        if not self.changes or not math.isfinite(value):
            return value
        exact = _EXACT.fma(Decimal(repr(value)), self.scale, self.offset)
        # 5/9 has no end, and would leave 32 °F a hair off zero.
        return 0.0 if self.offset and abs(exact) < abs(self.offset) * _NOISE else float(exact)

    def difference(self, value: float) -> float:
        return Conversion(self.scale)(value)


SAME = Conversion()


@lru_cache(maxsize=1024)
def conversion(source: str | None, target: str | None) -> Conversion:
    """From the unit of a value to that of its characteristic. A value with no unit is taken to be in the latter."""
    if source is None or _same(source, target):
        return SAME
    if target is None:
        raise InputError(f'it has no unit, but the value is in "{source}". Give it that unit in the plan.')
    for unit in (source, target):
        if not is_known(unit):
            raise InputError(
                f'"{source}" cannot be converted to "{target}", because "{unit}" is only a label here. '
                f'Give the value in "{target}".'
            )
    for one, other in product(_readings(source), _readings(target)):
        if found := _between(one, other):
            return found
    raise InputError(f'"{source}" cannot be converted to "{target}": they measure different things.')


def convertible(source: str | None, target: str | None) -> Conversion | None:
    try:
        return conversion(source, target)
    except InputError:
        return None


def is_known(unit: str) -> bool:
    return bool(_readings(unit))


def is_unit(text: str) -> bool:
    """Whether a text is evidently a unit, convertible or not."""
    return text in LABELS or (text.casefold() in COUNTS and text.isalpha()) or is_known(text)


def to_kelvin(unit: str | None) -> Conversion | None:
    """The conversion of a temperature, or None for any other unit. A bare F is taken for farads."""
    readings = _readings(unit) if unit and unit != "F" else []
    return _between(readings[0], (("kelvin", 1),)) if readings and _is_temperature(readings[0]) else None


def _same(source: str, target: str | None) -> bool:
    if target is None:
        return source.casefold() in COUNTS
    source, target = _tidy(source), _tidy(target)
    if source == target or (is_known(source) and _readings(source) == _readings(target)):
        return True
    # MV and mV are two units, but ML/MIN is only mL/min in capitals.
    both_exact = all(_terms(unit) and all(is_exact(s) for s, _ in _terms(unit)) for unit in (source, target))
    return source.casefold() == target.casefold() and not both_exact


def _tidy(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")).replace("−", "-")
    unit = re.sub(r"^(?:[Δ∆]|delta )\s*", "Δ", unit.strip())
    unit = re.sub(r"^(?:°|deg(?:rees?)?\.?|град\.?)\s*([CFKRС])$", r"°\1", unit.strip(), flags=re.IGNORECASE)
    return "mmHg" if re.fullmatch(r"мм\.? ?рт\.? ?ст\.?|mm Hg", unit) else unit


def _terms(unit: str) -> Terms:
    """`kgf/mm2` as ((kgf, 1), (mm, -2)); nothing where it is not written like a unit. All after a slash divides."""
    text = _HALVES.sub(lambda found: str(int(found["halves"]) / 2), _ROOT.sub(r" \g<symbol>^0.5", _tidy(unit)))
    if rate := _PER_RATE.fullmatch(text):
        top, bottom = _terms(rate[1]), _raised(_terms(rate[2]), -1)
        return top + bottom if top and bottom and len(top + bottom) <= _MOST_TERMS else ()
    text = re.sub(r"/\s*\(([^()/]*)\)$", r"/\1", text).removesuffix(".")
    if group := re.fullmatch(r"\(([^()]+)\)(?:\^|\*\*)?(\d)?(/[^()]+)?", text):  # (m/s²)²/Hz
        inner, rest = _terms(group[1]), _terms(group[3] or "")
        return _raised(inner, int(group[2] or 1)) + rest if inner and (rest or not group[3]) else ()
    text = text[1:] if text.startswith("1/") else text
    terms: list[tuple[str, float]] = []
    place, side = 0, 1
    while place < len(text):
        match = _TERM.match(text, place)
        if not match or len(terms) == _MOST_TERMS:
            return ()
        side = -1 if match["sign"] == "/" else side
        terms.append((match["symbol"], side * float(match["power"] or 1)))
        place = match.end()
    return tuple(terms)


def _raised(terms: Terms, exponent: int) -> Terms:
    return tuple((symbol, power * exponent) for symbol, power in terms)


def _has_a_root(terms: Terms) -> bool:
    return any(power % 1 for _, power in terms)


@lru_cache(maxsize=1024)
def _readings(unit: str) -> list[Terms]:
    choices = [[(name, power) for name in meanings(symbol)] for symbol, power in _terms(unit)]
    return list(product(*choices)) if choices else []


def _is_temperature(terms: Terms) -> bool:
    return len(terms) == 1 and terms[0][0] in _KELVIN and terms[0][1] == 1


def _between(source: Terms, target: Terms) -> Conversion | None:
    if _has_a_root(source + target):
        squared = _between(_raised(source, 2), _raised(target, 2))
        return squared and Conversion(_EXACT.sqrt(squared.scale))
    if _is_temperature(source) and _is_temperature(target):
        (size, zero), (other_size, other_zero) = _KELVIN[source[0][0]], _KELVIN[target[0][0]]
        return Conversion(_decimal(size / other_size), _decimal((zero - other_zero) / other_size))
    if _is_temperature(target) and source[0][0] in _DIFFERENCES:
        return None  # the other way round, degrees are simply taken as a difference
    # pint is slow to load, so it is not asked what is plain: that a temperature is nothing else, or what a prefix does.
    sides = [{name in _KELVIN or name in _DIFFERENCES for name, _ in terms} for terms in (source, target)]
    if {True} in sides and {False} in sides and (_is_temperature(source) or _is_temperature(target)):
        return None
    (base, power), (other_base, other_power) = _less_prefixes(source), _less_prefixes(target)
    if base == other_base:
        return Conversion(_decimal(Fraction(10) ** (power - other_power)))
    return _by_pint(source, target)


def _less_prefixes(terms: Terms) -> tuple[list[tuple[str, int]], int]:
    """With the power of ten that they come to."""
    parts = [(*less_prefix(name), int(power)) for name, power in terms]
    return sorted((name, power) for name, _, power in parts), sum(tens * power for _, tens, power in parts)


def _by_pint(source: Terms, target: Terms) -> Conversion | None:
    registry = _registry()
    ratio = (_quantity(source) / _quantity(target)).to_root_units()
    # pint counts an angle as a plain number, which makes 60 rpm 6.28 Hz. A frequency counts turns.
    turns = dict(ratio.unit_items()).get("radian", 0)
    if (abs(turns) == 1 and _quantity(source).check("1/[time]")) or _trades_angle_for_hertz(source, target):
        ratio = (ratio / registry.Quantity(Fraction(1), "turn") ** int(turns)).to_root_units()
    return None if dict(ratio.unit_items()) else Conversion(_decimal(Fraction(ratio.magnitude)))


def _trades_angle_for_hertz(source: Terms, target: Terms) -> bool:
    """As a spectrum does, whose density per hertz is 2π times that per rad/s."""
    (angle, hertz), other = ((_angles_in(terms), _hertz_in(terms)) for terms in (source, target))
    return (hertz, angle) == other and (angle == 0) != (hertz == 0)


def _angles_in(terms: Terms) -> int:
    return int(dict(_quantity(terms).to_root_units().unit_items()).get("radian", 0))


def _hertz_in(terms: Terms) -> float:
    return sum(power for name, power in terms if "hertz" in name)


def _quantity(terms: Terms) -> Any:
    """Of whole powers. Degrees within a compound unit, such as °C/min, are differences."""
    one = _registry().Quantity
    degrees = {name: size for name, (size, _) in _KELVIN.items()} | _DIFFERENCES
    return math.prod(
        (one(degrees[name], "kelvin") if name in degrees else one(Fraction(1), name)) ** int(power)
        for name, power in terms
    )


def _decimal(fraction: Fraction) -> Decimal:
    return _EXACT.divide(Decimal(fraction.numerator), Decimal(fraction.denominator))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)


@lru_cache(maxsize=1024)
def in_si(unit: str) -> list[tuple[float, dict[str, float]]]:
    """Each thing that it may mean: its size, and its powers of the base units. A frequency counts turns.

    A density per rad/s or per √Hz has none, since a formula does not show which frequency it was written for.
    """
    found = []
    for terms in _readings(unit):
        exponent = 2 if _has_a_root(terms) else 1
        base = _quantity(_raised(terms, exponent)).to_root_units()
        powers = {name: int(power) / exponent for name, power in base.unit_items()}
        if (powers.get("radian", 0) < 0 and _PER_RATE.fullmatch(_tidy(unit))) or _hertz_in(terms) % 1:
            continue
        size = float(base.magnitude) ** (1 / exponent) / 1000.0 ** powers.get("gram", 0)
        size /= math.tau ** _turns_in_a_rate(terms)
        found.append((size, {name: power for name, power in powers.items() if name != "radian"}))
    return found


def turns_in(unit: str) -> int:
    """The power of the turns or cycles that a rate in it counts: 1 for rpm and Hz, and 0 for rad/s."""
    terms = next(iter(_readings(unit)), ())
    return int(_turns_in_a_rate(terms) + _hertz_in(terms))


def _turns_in_a_rate(terms: Terms) -> float:
    """A turn with no time beside it is an angle."""
    timed = any(time in name for name, _ in terms for time in ("second", "minute", "hour"))
    return sum(power for name, power in terms if name.startswith("turn")) if timed else 0
