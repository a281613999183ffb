"""What comes next if the exponential curve holds."""

from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from tracker.growth.exponential import geometric
from tracker.growth.exponential.likelihood import ratio_at_fall, unseen
from tracker.growth.inputs import Floats
from tracker.growth.outlook.futures import FUTURES, Arrivals, arrivals, tests_until
from tracker.growth.results import GrowthFit

_GRID = 1500
_SPACING = 1 / 30


class Curves:
    """The curves that the data leave possible: α on a grid, with the fall of the log-likelihood at each."""

    def __init__(self, found: Floats, now: GrowthFit) -> None:
        self.found, self.confidence, self.tests, self.defects = found, now.confidence, len(found), float(found.sum())
        delay = float(found @ np.arange(len(found)))
        self.peak, fastest = now.alpha.value or 0.0, now.alpha.upper or 0.0
        z = NormalDist().inv_cdf(now.confidence)
        reach = (fastest - self.peak) * 8 / z
        self.alpha = np.linspace(max(self.peak - reach, self.peak * 1e-9), self.peak + reach, _GRID)
        norm = geometric.log_norm(np.append(self.alpha, self.peak), np.full(_GRID + 1, float(self.tests)))
        self.fall = self.defects * (norm[:-1] - norm[-1]) + delay * (self.alpha - self.peak)
        self.depth = z * z / 2

    def until_reliable(self, target: float) -> tuple[float, float, float]:
        """The tests until the true reliability gets there: the best curve's, and the profile likelihood's bounds."""
        alpha = np.append(self.alpha[self.fall < self.depth], self.peak)
        room = (self.depth - np.append(self.fall[self.fall < self.depth], 0)) / self.defects
        least, most = (self.defects * ratio_at_fall(room, side) for side in (-1, 1))
        best = self._tests_to(target, np.array([self.peak]), np.array([self.defects]))[0]
        soonest, latest = self._tests_to(target, alpha, least).min(), self._tests_to(target, alpha, most).max()
        return best, min(soonest, best), max(latest, best)

    def until_shown(self, target: float) -> Arrivals:
        """Each future follows a curve drawn by its likelihood."""
        random = np.random.default_rng(0)
        weights = np.exp(-self.fall)
        alpha = random.choice(self.alpha, FUTURES, p=weights / weights.sum())
        remaining = random.gamma(self.defects + 0.5, size=FUTURES) * unseen(alpha * self.tests)

        def draw(done: int, step: int) -> NDArray[np.int64]:
            return np.asarray(random.poisson(remaining * np.exp(-alpha * done) * -np.expm1(-alpha * step)))

        return arrivals(self.found, draw, target, self.confidence, _SPACING)

    def _tests_to(self, target: float, alpha: Floats, expected: Floats) -> Floats:
        return tests_until(target, expected * unseen(alpha * self.tests) * -np.expm1(-alpha), alpha)
