"""What comes next if the campaign goes on as the adaptive mixture sees it, whether or not the curve holds.

Each future takes a forecaster by its weight, and the next test's rate from that forecaster's law. The rate then keeps
falling by the share that the forecaster now gives it in one test. Were that share to shrink as the forecaster's own
power law has it, half the campaigns that do follow the curve would get no upper number.
"""

import numpy as np
from numpy.typing import NDArray

from tracker.growth.adaptive import DISPERSION, GROWTH, mixture_of
from tracker.growth.inputs import Floats
from tracker.growth.outlook.futures import FUTURES, Arrivals, arrivals, tests_until

_SPACING = 1 / 10  # coarse, which can only make an arrival later
_NEXT_TO_NONE = 1e-12


class Forecasters:
    def __init__(self, found: Floats, confidence: float) -> None:
        self.found, self.confidence, self.random = found, confidence, np.random.default_rng(1)
        now = mixture_of(found)
        # Evenly spaced, so that luck in the draw does not decide whether too many futures stand still.
        chosen = np.searchsorted(np.cumsum(now.weight[-1]), (np.arange(FUTURES) + 0.5) / FUTURES)
        self.rate = self.random.gamma(now.shape[-1, chosen]) / now.rate[-1, chosen]
        self.pace = np.maximum(GROWTH[chosen] * np.log1p(1 / (len(found) + 1)), _NEXT_TO_NONE)
        self.excess = np.maximum(DISPERSION[chosen] - 1, _NEXT_TO_NONE)

    def until_reliable(self, target: float) -> Floats:
        """The tests until the true reliability gets there, in each future."""
        return tests_until(target, self.rate, self.pace)

    def until_shown(self, target: float) -> Arrivals:
        return arrivals(self.found, self.draw, target, self.confidence, _SPACING)

    def draw(self, done: int, step: int) -> NDArray[np.int64]:
        """Negative binomial, with a variance of φ times its mean."""
        mean = self.rate * np.exp(-self.pace * done) * np.expm1(-self.pace * step) / np.expm1(-self.pace)
        return np.asarray(self.random.poisson(self.random.gamma(mean / self.excess) * self.excess))
