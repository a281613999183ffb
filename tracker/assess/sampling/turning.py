"""A speed in rpm or Hz counts turns, and mechanics counts radians. Their dimensions do not tell the two apart."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from tracker.domain.dimensions import SECOND, Measure, measures
from tracker.domain.errors import InputError
from tracker.domain.notes import Caution
from tracker.domain.text import listed
from tracker.domain.units import convertible, turns_in

_OF_PI = (math.pi, math.tau, math.pi**2, math.tau**2)
_FROM_RPM = (math.pi / 30, 30 / math.pi, (math.pi / 30) ** 2, 9549.3, 5252.1, 63025)  # the last three give a torque


@dataclass(frozen=True, slots=True)
class Turning:
    units: Mapping[str, str]  # of the names that count turns
    by_hand: bool  # the expression has π, so its author has seen to it
    in_radians: bool  # they stand beside an angle's rate, and are converted to that

    @classmethod
    def of(cls, units: Mapping[str, str], numbers: Iterable[float]) -> "Turning":
        turning, sizes = {name: unit for name, unit in units.items() if turns_in(unit)}, list(map(abs, numbers))

        def has(*values: float) -> bool:
            return any(math.isclose(size, value, rel_tol=3e-3) for size in sizes for value in values)

        per_minute = any(math.isclose(measures(unit)[0].size, 1 / 60) for unit in turning.values())
        if per_minute and (has(*_FROM_RPM) or (has(*_OF_PI) and has(30, 60))):
            raise InputError(
                "The expression seems to convert rpm itself. Units are converted for you, so leave that out: "
                "2 * pi * n is the rate of the angle."
            )
        angular = any(_is_an_angle_s_rate(unit) for unit in units.values())
        return cls(turning, has(*_OF_PI), angular and not has(*_OF_PI))

    def measure(self, name: str, measure: Measure) -> Measure:
        turns = turns_in(self.units[name]) if self.in_radians and name in self.units else 0
        return replace(measure, size=measure.size * math.tau**turns)

    def count(self, name: str) -> int:
        """The power of turns in it that nobody has seen to."""
        return 0 if self.by_hand or self.in_radians or name not in self.units else turns_in(self.units[name])

    @property
    def caution(self) -> Caution:
        return Caution(
            "{names} counts turns, and the expression may need radians. Write 2 * pi times it if so; "
            'if not, give it the unit "1/s".',
            names=listed(sorted(self.units)),
        )


def _is_an_angle_s_rate(unit: str) -> bool:
    """As rad/s and deg/s are, and 1/s is not."""
    angle = unit.partition("/")[0]
    return (
        measures(unit)[0].powers == (SECOND**-1).powers
        and not turns_in(unit)
        and angle != "1"
        and bool(convertible(angle, "rad"))
    )
