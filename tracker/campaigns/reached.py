"""What some tests' readings of one characteristic prove to have been reached."""

import math
from dataclasses import dataclass, field

from tracker.domain.bounds import Bound
from tracker.domain.levels import level_reached
from tracker.domain.plan import Characteristic
from tracker.domain.units import to_kelvin
from tracker.store.stored_values import TOTAL_UNIT, Extent, mean_of


@dataclass(slots=True)
class Readings:
    extents: list[Extent] = field(default_factory=list)
    bounds: list[Bound] = field(default_factory=list)

    def span(self) -> tuple[float, float] | None:
        """The interval that they surely cover."""
        least, most = self._least(), self._most()
        return (least, most) if least <= most else None

    def level(self, characteristic: Characteristic) -> float | None:
        """Each bound stands at the mildest value that it allows, which may leave no level at all."""
        if not (self.extents or self.bounds):
            return None
        if characteristic.basis == "range" or characteristic.required_range:
            span = self.span()
            return level_reached(characteristic, *span, math.nan) if span else None
        mildest = [bound.ends[_lower_is_harsher(characteristic)] for bound in self.bounds]
        extents = [*self.extents, *(Extent("", "", x, x, x / TOTAL_UNIT, 1) for x in mildest)]
        mean = float(f"{mean_of(extents):.13g}")  # or ten values of 0.1 would fall short of 0.1
        levels = {"min": min(e.least for e in extents), "max": max(e.most for e in extents), "mean": mean}
        level = levels[characteristic.basis]
        return level if math.isfinite(level) else None

    def _least(self) -> float:
        return min([*(e.least for e in self.extents), *(b.ends[1] for b in self.bounds)], default=math.inf)

    def _most(self) -> float:
        return max([*(e.most for e in self.extents), *(b.ends[0] for b in self.bounds)], default=-math.inf)


def _lower_is_harsher(characteristic: Characteristic) -> bool:
    """A level under zero is scored by its size, unless it is a temperature."""
    under_zero = (characteristic.required or 0) < 0 and not to_kelvin(characteristic.unit)
    return characteristic.basis == "min" or under_zero
