"""A ceiling on the present reliability, for a record whose many failed tests seldom have more than one event.

A mean of m events leaves a test clean with the chance e^(−m) if they are Poisson, but only 1 − m if no test has two.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, betaln, softmax

from tracker.growth.inputs import Floats

_FEW = 0.1  # a share of the tests
_RARE, _FREQUENT = 0.05, 0.5  # events to expect in the next test
_BY_CHANCE = 3  # clean tests that may be missing for no reason
_CLEARLY = 2.33  # standard deviations of a rank sum, which chance exceeds once in a hundred
_NEXT_TO_NONE = 1e-12


def needs_ceiling(events: Floats, mean: Floats) -> NDArray[np.bool_]:
    """After each test: whether failures are many, and more evenly spread than Poisson counts would be.

    `mean` is the events to expect in the next test. Where they are rare, e^(−m) is as good as 1 − m.
    """
    failed = events > 0
    failures, tests = np.cumsum(failed), np.arange(1, len(events) + 1)
    many = (failures > 1) & (mean > _RARE) & ((failures / tests > _FEW) | (mean > _FREQUENT))
    never_several = np.cumsum(events - failed) == 0
    lateness = np.cumsum(failed * tests) - failures * (tests + 1) / 2
    rarer = lateness < -_CLEARLY * np.sqrt(failures * (tests - failures) * (tests + 1) / 12)
    seldom_clean = tests - failures + _BY_CHANCE < np.cumsum(np.exp(-mean)) / 2
    return np.asarray(many & ((never_several & ~rarer) | seldom_clean))


@dataclass(frozen=True, slots=True)
class Outcomes:
    """The next test's chance of failure follows Σ weight · Beta(bad, good). Rows are tests, and columns forecasters."""

    weight: Floats
    bad: Floats
    good: Floats

    @classmethod
    def of(cls, failed: Floats, failures: Floats, exposure: Floats, log_prior: Floats) -> "Outcomes":
        """Each forecaster adds half a test to each side, and is weighted by the chance that it gave each outcome."""
        bad, good = failures + 0.5, np.maximum(exposure - failures, 0) + 0.5
        chances = np.where(failed[1:, None], bad[:-1], good[:-1]) / (bad + good)[:-1]
        return cls(softmax(np.cumsum(np.vstack([log_prior, np.log(chances)]), axis=0), axis=1), bad, good)

    def for_a_bound(self) -> "Outcomes":
        """With both halves counted as failed, which is the exact binomial bound where nothing changes."""
        return Outcomes(self.weight, self.bad + 0.5, np.maximum(self.good - 0.5, _NEXT_TO_NONE))

    def after(self, rows: NDArray[np.intp]) -> "Outcomes":
        return Outcomes(self.weight[rows], self.bad[rows], self.good[rows])

    def chance_under(self, risk: Floats) -> Floats:
        """For each row, the chance that the chance of failure is under its `risk`."""
        return np.asarray((self.weight * betainc(self.bad, self.good, risk[:, None])).sum(axis=1))

    def slope(self, risk: Floats) -> Floats:
        """Of `chance_under`, by ln risk."""
        log_slopes = self.bad * np.log(risk[:, None]) + (self.good - 1) * np.log1p(-risk[:, None])
        return np.asarray((self.weight * np.exp(log_slopes - betaln(self.bad, self.good))).sum(axis=1))

    def bracket(self, chance: float) -> tuple[Floats, Floats, Floats]:
        """The least, the most and a first guess of a quantile's logarithm. Only the guess depends on the record."""
        ends = np.full(len(self.weight), _NEXT_TO_NONE)
        mean = (self.weight * self.bad / (self.bad + self.good + 1)).sum(axis=1)
        return np.log(ends), -ends, np.log(mean)
