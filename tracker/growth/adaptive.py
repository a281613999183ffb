"""Reliability now, without leaning on one curve: a weighted mixture of forecasters of the next test's events.

Each forecaster has a memory d, a dispersion φ and a growth c. It is weighted by how well it foretold each test so far.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, product
from typing import SupportsFloat

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc, gammaincinv, gammaln, softmax

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate
from tracker.growth.inputs import Floats, checked_counts, checked_level
from tracker.growth.pass_or_fail import Outcomes, needs_ceiling
from tracker.growth.results import short_of_certain

_MEMORIES = {1.0: 0.5, 0.95: 0.25, 0.85: 0.25}  # each with its prior weight
_DISPERSIONS = {1.0: 0.5, 2.0: 0.25, 5.0: 0.25}
_GROWTHS = (0.0, 0.3, 0.6, 0.9, 1.2)
MEMORY, DISPERSION, GROWTH = np.array(list(product(_MEMORIES, _DISPERSIONS, _GROWTHS))).T
_LOG_PRIOR = np.log([_MEMORIES[d] * _DISPERSIONS[phi] for d, phi in zip(MEMORY, DISPERSION, strict=True)])
# A few passes in a row are often luck, so in a record of passes and failures any change has to earn its weight.
_LOG_FAVOUR = np.log(np.where((MEMORY == 1) & (GROWTH == 0), 40, 1))
_TOLERANCE = 1e-11  # in a quantile's logarithm
_MOST_STEPS = 100


@dataclass(frozen=True, slots=True)
class Mixture:
    """The next test's rate λ follows Σ weight · Gamma(shape, rate). Rows are tests, and columns forecasters."""

    weight: Floats
    shape: Floats
    rate: Floats

    @property
    def mean(self) -> Floats:
        return np.asarray((self.weight * self.shape / self.rate).sum(axis=1))

    def after(self, rows: NDArray[np.intp]) -> "Mixture":
        return Mixture(self.weight[rows], self.shape[rows], self.rate[rows])

    def chance_under(self, rate: Floats) -> Floats:
        """For each row, the chance that λ is under its `rate`."""
        return np.asarray((self.weight * gammainc(self.shape, self.rate * rate[:, None])).sum(axis=1))

    def bracket(self, chance: float) -> tuple[Floats, Floats, Floats]:
        """The least, the most and a first guess of a quantile's logarithm, from the forecasters' own quantiles."""
        shapes, places = np.unique(self.shape, return_inverse=True)
        own = np.log(gammaincinv(shapes, chance)[places].reshape(self.shape.shape) / self.rate)
        return own.min(axis=1), own.max(axis=1), (self.weight * own).sum(axis=1)

    def slope(self, rate: Floats) -> Floats:
        """Of `chance_under`, by ln λ."""
        scaled = self.rate * rate[:, None]
        return np.asarray(
            (self.weight * np.exp(self.shape * np.log(scaled) - scaled - gammaln(self.shape))).sum(axis=1)
        )


@naming_wrong_types
def present(counts: Iterable[SupportsFloat], confidence: float = DEFAULT_CONFIDENCE) -> Estimate:
    """The chance that the next test has no event, from the events of each test so far: `.value` and `.lower`."""
    events = checked_counts(counts)
    return present_after(events, [len(events)], confidence)[0]


def present_after(events: Floats, sizes: Sequence[int], confidence: float) -> list[Estimate]:
    """As it stood after each of these numbers of tests. Before the first there is none."""
    confidence, tests = checked_level(confidence), [size for size in sizes if size]
    if not tests:
        return [Estimate() for _ in sizes]
    whole, rows = mixture_of(events), np.array(tests) - 1
    mixture, shown_by_a_clean_run = whole.after(rows), (1 - confidence) ** (1 / np.array(tests))
    values = np.exp(-_quantile(mixture, 0.5))
    bounds = np.minimum(np.exp(-_quantile(mixture, confidence)), shown_by_a_clean_run)
    if (capped := needs_ceiling(events, whole.mean)[rows]).any():
        outcomes = _outcomes(events, whole).after(rows[capped])
        values[capped] = np.minimum(values[capped], 1 - _quantile(outcomes, 0.5))
        bounds[capped] = np.minimum(bounds[capped], 1 - _quantile(outcomes.for_a_bound(), confidence))
    found = zip(tests, values.tolist(), bounds.tolist(), strict=True)
    estimates = {size: Estimate(short_of_certain(value), lower) for size, value, lower in found}
    return [estimates.get(size, Estimate()) for size in sizes]


def reaches(events: Floats, target: float, confidence: float) -> Floats:
    """After each test, whether the lower bound is at `target` or above. It needs no search."""
    tests = np.arange(1, len(events) + 1)
    mixture = mixture_of(events)
    sure_enough = mixture.chance_under(np.full(len(events), -np.log(target))) >= confidence
    if (rows := np.flatnonzero(sure_enough & needs_ceiling(events, mixture.mean))).size:
        outcomes = _outcomes(events, mixture).after(rows).for_a_bound()
        sure_enough[rows] = outcomes.chance_under(np.full(len(rows), 1 - target)) >= confidence
    return np.asarray(sure_enough & ((1 - confidence) ** (1 / tests) >= target))


def mixture_of(events: Floats) -> Mixture:
    """After each test. A ← d (A + n/φ) and B ← d (B + 1/φ) ((t + 1)/t)^c, in which φ only sets the scale."""
    tests = np.arange(1.0, len(events) + 1)
    seen = {d: _recurrence(events, np.full(len(events), d)) for d in _MEMORIES}
    exposed = {(d, c): _recurrence(tests**0, d * (1 + 1 / tests) ** c) for d, c in product(_MEMORIES, _GROWTHS)}
    shape = np.column_stack([seen[d] for d in MEMORY]) / DISPERSION + 0.5
    rate = np.column_stack([exposed[d, c] for d, c in zip(MEMORY, GROWTH, strict=True)]) / DISPERSION
    scores = np.cumsum(np.vstack([_LOG_PRIOR, _log_chance(events[1:, None], shape[:-1], rate[:-1])]), axis=0)
    return Mixture(softmax(scores, axis=1), shape, rate)


def _outcomes(events: Floats, mixture: Mixture) -> Outcomes:
    """The forecasters with no dispersion, counting failed tests in place of events."""
    plain, failed = DISPERSION == 1, np.minimum(events, 1)
    seen = {d: _recurrence(failed, np.full(len(events), d)) for d in _MEMORIES}
    failures = np.column_stack([seen[d] for d in MEMORY[plain]])
    return Outcomes.of(failed, failures, mixture.rate[:, plain], (_LOG_PRIOR + _LOG_FAVOUR)[plain])


def _quantile(law: Mixture | Outcomes, chance: float) -> Floats:
    """Newton's method in the logarithm, kept within the law's bracket."""
    low, high, guess = law.bracket(chance)
    rows = np.arange(len(guess))  # those not yet settled, so that a row comes out the same alone or among others
    for _ in range(_MOST_STEPS):
        part, at = law.after(rows), guess[rows]
        excess = part.chance_under(np.exp(at)) - chance
        low[rows], high[rows] = np.where(excess < 0, at, low[rows]), np.where(excess < 0, high[rows], at)
        newton = at - excess / np.maximum(part.slope(np.exp(at)), 1e-300)
        inside = (low[rows] <= newton) & (newton <= high[rows])
        guess[rows] = np.where(inside, newton, (low[rows] + high[rows]) / 2)
        rows = rows[np.abs(guess[rows] - at) >= _TOLERANCE]
        if not rows.size:
            break
    return np.asarray(np.exp(guess))


def _recurrence(added: Floats, kept: Floats) -> list[float]:
    steps = zip(added.tolist(), kept.tolist(), strict=True)
    return list(accumulate(steps, lambda total, step: (total + step[0]) * step[1], initial=0.0))[1:]


def _log_chance(events: Floats, shape: Floats, rate: Floats) -> Floats:
    """Negative binomial, with the mean m = shape/rate and the variance φm + m²/shape."""
    mean = shape / rate
    odds = DISPERSION - 1 + mean / shape  # the variance over the mean, less 1
    size = mean / odds
    ways = gammaln(events + size) - gammaln(size) - gammaln(events + 1)
    return np.asarray(ways + events * np.log(odds) - (events + size) * np.log1p(odds))
