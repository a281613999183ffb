"""A stationary random load factor, from a spectrum's moments or from the Dryden gust."""

import math
from dataclasses import dataclass

from tracker.assess.loads.load import Load, load_from_table
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError


@dataclass(frozen=True, slots=True)
class RandomLoading:
    """`m0` and `m2` are moments of the load factor's one-sided spectrum per hertz. `duration` is in seconds."""

    m0: float
    m2: float
    duration: float
    mean: float = 1.0
    peak: float | None = None  # the highest that was measured, where the spectrum is a trace's

    def __post_init__(self) -> None:
        if not all(0 < value < math.inf for value in (self.m0, self.m2, self.duration)):
            raise InputError("Random loading needs a duration and a spectrum above zero.")

    def load(self) -> Load:
        sd, rate = math.sqrt(self.m0), 2 * math.pi * math.sqrt(self.m2)
        return load_from_table([0, self.duration], [self.mean] * 2, [sd] * 2, [rate] * 2)


@naming_wrong_types
def dryden_moments(sd: float, scale: float, speed: float, band: tuple[float, float]) -> tuple[float, float]:
    """m0 and m2 of G(f) = 2σ²L/V (1 + 3x²)/(1 + x²)², x = 2πfL/V, over a band in hertz."""
    if not all(0 < value < math.inf for value in (sd, scale, speed)):
        raise InputError("A gust's sd, scale and speed must be above zero.")
    if not 0 <= band[0] < band[1] < math.inf:
        raise InputError("A gust's band is two rising frequencies in hertz, from zero up, such as [0, 5].")
    per_hertz = 2 * math.pi * scale / speed
    low, high = (per_hertz * frequency for frequency in band)
    angle, rest = math.atan(high) - math.atan(low), high / (1 + high * high) - low / (1 + low * low)
    return sd**2 / math.pi * (2 * angle - rest), sd**2 / math.pi * (3 * (high - low) - 4 * angle + rest) / per_hertz**2
