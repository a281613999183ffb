"""A ceiling on the present reliability, for a record whose failed tests seldom have more than one event.

Taken as Poisson counts, one event in every test is a rate of 1, and so a reliability of 0.37 though nothing passed.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, logsumexp, softmax

from tracker.growth.inputs import Floats

_MUCH_BETTER = math.log(5)
_HALVINGS = 40


@dataclass(frozen=True, slots=True)
class Outcomes:
    """The next test's chance of success follows Σ weight · Beta(good, bad). Rows are tests, and columns forecasters."""

    weight: Floats
    good: Floats
    bad: Floats
    heeded: NDArray[np.bool_]  # they have foretold the record much better than the forecasters of counts

    @classmethod
    def of(cls, events: Floats, failures: Floats, exposure: Floats, log_prior: Floats, rival: Floats) -> "Outcomes":
        """A failed test's events beyond the first are geometric, at the share seen so far."""
        good, bad = np.maximum(exposure - failures, 0) + 0.5, failures + 0.5
        failed, more = np.minimum(events, 1), np.maximum(events - 1, 0)
        chances = np.where(failed[1:, None], bad[:-1], good[:-1]) / (good + bad)[:-1]
        another = ((np.cumsum(more) + 0.5) / (np.cumsum(events) + 1))[:-1]
        counts = more[1:] * np.log(another) + failed[1:] * np.log1p(-another)
        scores = np.cumsum(np.vstack([log_prior - logsumexp(log_prior), np.log(chances) + counts[:, None]]), axis=0)
        return cls(softmax(scores, axis=1), good, bad, logsumexp(scores, axis=1) - rival > _MUCH_BETTER)

    def at_most(self, rows: NDArray[np.intp], confidence: float) -> Floats:
        """After each of these tests, the reliability that is exceeded with that chance. 1 where they are not heeded."""
        ceiling, heeded = np.ones(len(rows)), rows[self.heeded[rows]]
        low = np.zeros(len(heeded))
        for step in 0.5 ** np.arange(1, _HALVINGS + 1) if len(heeded) else ():
            low += step * (self._chance_above(heeded, low + step) >= confidence)
        ceiling[self.heeded[rows]] = low
        return ceiling

    def allows(self, target: float, confidence: float) -> NDArray[np.bool_]:
        allowed, rows = ~self.heeded, np.flatnonzero(self.heeded)
        allowed[rows] = self._chance_above(rows, np.full(len(rows), target)) >= confidence
        return allowed

    def _chance_above(self, rows: NDArray[np.intp], reliability: Floats) -> Floats:
        above = betainc(self.bad[rows], self.good[rows], 1 - reliability[:, None])
        return np.asarray((self.weight[rows] * above).sum(axis=1))
