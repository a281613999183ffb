"""The chance that a modelled load's peak is above a capacity."""

import math

import numpy as np
from scipy.special import ndtr

from tracker.assess.loads.crossings import Exposure
from tracker.assess.loads.load import Load
from tracker.assess.loads.peaks import Peaks
from tracker.assess.strength.standard_laws import Floats


class PeakExposure(Exposure):
    def __init__(self, load: Load, peaks: Peaks) -> None:
        super().__init__(load)
        self.peaks, self.times = peaks, peaks.times
        self._highest = np.ascontiguousarray(peaks.highest)
        self._above = np.cumsum(peaks.weights[::-1])[::-1] - peaks.weights / 2

    def failure(self, mean: float, cv: float) -> float:
        if cv == 0:  # straight between the samples, so that a search has a slope to follow
            return float(np.interp(mean, self._highest, self._above, left=1)) if mean < self._highest[-1] else 0.0
        return min(1.0, float(self.peaks.weights @ _exceeds(self._highest, mean, cv)))

    def history(self, mean: float, cv: float) -> Floats:
        found = self.peaks.weights @ _exceeds(self.peaks.so_far, mean, cv)
        return np.asarray(found * (self.failure(mean, cv) / found[-1] if found[-1] else 0))

    def variation(self, mean: float, cv: float) -> float:
        """The sampling error of Q over Q, at the most: the samples are spread more evenly than random ones."""
        weights, chances = self.peaks.weights, _exceeds(self._highest, mean, cv)
        q = float(weights @ chances)
        return math.sqrt(np.sum((weights * (chances / q - 1)) ** 2)) if q > 1e-200 else 0.0


def _exceeds(loads: Floats, mean: float, cv: float) -> Floats:
    return np.asarray(ndtr((loads - mean) / (cv * mean)) if cv else loads > mean, dtype=np.float64)


def exposure_to(load: Load) -> Exposure:
    return PeakExposure(load, load.peaks) if load.peaks else Exposure(load)
