"""Units as things to multiply, divide and compare: each is a size in SI and the powers of its dimensions."""

import math
from collections import defaultdict
from dataclasses import dataclass

from tracker.domain.errors import InputError
from tracker.domain.unit_names import COUNTS
from tracker.domain.units import in_si, to_kelvin

_SYMBOLS = {"gram": "kg", "meter": "m", "second": "s", "kelvin": "K", "ampere": "A"}


@dataclass(frozen=True, slots=True)
class Measure:
    size: float = 1.0
    powers: tuple[tuple[str, float], ...] = ()
    zero: float | None = None  # of a scale of temperature, in kelvins. A difference has none

    def __mul__(self, other: "Measure") -> "Measure":
        powers: dict[str, float] = defaultdict(float)
        for name, power in (*self.powers, *other.powers):
            powers[name] += power
        return Measure(
            self.size * other.size, tuple(sorted((n, round(p, 9)) for n, p in powers.items() if abs(p) > 1e-8))
        )

    def __pow__(self, exponent: float) -> "Measure":
        return Measure() * Measure(self.size**exponent, tuple((name, power * exponent) for name, power in self.powers))

    def __truediv__(self, other: "Measure") -> "Measure":
        return self * other**-1

    def is_same(self, other: "Measure") -> bool:
        return self.powers == other.powers and math.isclose(self.size, other.size, rel_tol=1e-12)

    def __str__(self) -> str:
        """What it measures, in words where it has any."""
        names = {"a force": "N", "a stress": "Pa", "a moment": "N*m", "a length": "m", "an area": "m^2", "a time": "s"}
        names |= {"a mass": "kg", "a force per length": "N/m", "a temperature": "K", "a plain number": "1"}
        spelt = "·".join(_SYMBOLS.get(n, n) + ("" if power == 1 else f"^{power:g}") for n, power in self.powers)
        return next((name for name, unit in names.items() if measures(unit)[0].powers == self.powers), spelt)


ONE = Measure()
SECOND = Measure(1.0, (("second", 1),))


def measures(unit: str) -> list[Measure]:
    """Several where it may mean several things, as g does. A label such as HRC is a dimension of its own."""
    if unit.casefold() in COUNTS:
        return [ONE]
    top, slash, bottom = unit.rpartition("/")
    if not (known := in_si(unit)):
        counted = slash and top and bottom and not unit.count("(")
        return [a / b for a in measures(top) for b in measures(bottom)] if counted else [Measure(1.0, ((unit, 1),))]
    kelvin = to_kelvin(unit)
    zeros = [float(kelvin.offset) if kelvin and powers == {"kelvin": 1} else None for _, powers in known]
    return [
        Measure(size, tuple(sorted(powers.items())), zero) for (size, powers), zero in zip(known, zeros, strict=True)
    ]


def rate_factor(source: str, unit: str, per: str) -> float:
    """What takes a rate in `source` to one in `unit` for each `per`."""
    for own in measures(source):
        for wanted in (top / bottom for top in measures(unit) for bottom in measures(per)):
            if own.powers == wanted.powers:
                return own.size / wanted.size
    raise InputError(f'"{source}" cannot be converted to {unit} per {per}.')
