"""What sets one finite curve apart from the others."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tracker.growth.inputs import Floats

# The search stops this far out, where a curve can no longer be told from its limit.
FAR = 25.0
LARGEST_LOG = 700.0  # e to this power is still a float

OfX = Callable[[Floats, Floats, Floats], Floats]  # (x, ln α, form)


def _rate_alone(point: Floats) -> tuple[Floats, Floats]:
    return point[..., 0], np.zeros_like(point[..., 0])


@dataclass(frozen=True, slots=True, kw_only=True)
class Family:
    """`form` is the shape c on a scale that suits the formulas. A curve with no c ignores it.

    The search runs over points whose coordinates are of order 1 when x is counted in mean times to a defect.
    β grows without end as the last coordinate falls.
    """

    name: str
    hazard: OfX  # H(x)
    log_slope: OfX  # ln H′(x)
    # For each coordinate, the rising values from which the search starts. The first and last are its limits.
    grid: tuple[Floats, ...] = (np.concatenate([[-FAR], np.linspace(-8, 8, 33), [FAR]]),)
    parameters: Callable[[Floats], tuple[Floats, Floats]] = _rate_alone  # a point's ln α and form
    shape_of: Callable[[float], float] | None = None
    form_of: Callable[[float], float] | None = None
    power: Callable[[Floats], Floats] = np.ones_like  # α is per x to this power, given the form
    top_is_a_curve: bool = False  # the upper limit of the last coordinate is the model's own, not the search's
    # With N defects, the bounds reach this many deviations over √N further: (from counts, from exact times).
    # The estimate of a shape is biased by about that much. The numbers were set by simulation.
    widening: tuple[float, float] = (0.0, 0.0)

    @property
    def limits(self) -> tuple[Floats, Floats]:
        return np.array([axis[0] for axis in self.grid]), np.array([axis[-1] for axis in self.grid])

    def at_limit(self, point: Floats) -> list[int]:
        """The coordinates in which `point` has run as far as the search goes."""
        low, high = self.limits
        if self.top_is_a_curve:
            high[-1] = np.inf
        return [int(place) for place in np.flatnonzero((point < low + 1e-3) | (point > high - 1e-3))]


def log_share(hazard: Floats) -> Floats:
    """ln(1 − e^(−H))."""
    return np.log(-np.expm1(-hazard))
