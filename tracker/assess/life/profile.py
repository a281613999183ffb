"""Bounds on a figure of a fit: by the ratio of likelihoods, by that ratio calibrated, and by Wald's method."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from tracker.assess.life.fitting import Fit
from tracker.assess.life.likelihood import Floats, Peak, Samples, maximised
from tracker.assess.life.simulation import TOLERANCE, simulated

_DRAWS, _HIGHEST_SIMULATED = 2000, 0.995
_FURTHEST = 1e4  # standard errors, beyond which there is no bound


class Target(NamedTuple):
    """A figure ψ, by what fixes it: w[pivot] = (per_steepness + ψ·a) · w[-1] + offset + ψ·b, where (a, b) = `moves`."""

    pivot: int
    moves: tuple[float, float]
    per_steepness: float = 0.0
    offset: float = 0.0


STEEPNESS, SLOPE = Target(-1, (0, 1)), Target(1, (1, 0))


def quantile(z: float) -> Target:
    return Target(0, (1, 0), offset=-z)


def reduced(y: float) -> Target:
    """The z of a value."""
    return Target(0, (0, -1), per_steepness=y)


class _Targets:
    """One for each row of parameters, or one for them all."""

    def __init__(self, fit: Fit, targets: Sequence[Target]) -> None:
        size = len(fit.w)
        self.pivot = np.eye(size)[[target.pivot for target in targets]]
        self.a, self.b, self.per_steepness, self.offset = np.array([(*t.moves, *t[2:]) for t in targets], dtype=float).T
        others = ([j for j in range(fit.parameters) if j != target.pivot % size] for target in targets)
        self.others = np.stack([np.eye(size)[:, columns] for columns in others])

    def value(self, w: Floats) -> Floats:
        rest = (w * self.pivot).sum(axis=1) - self.per_steepness * w[:, -1] - self.offset
        return np.asarray(rest / self.pace(w))

    def pace(self, w: Floats) -> Floats:
        """How fast the pivot moves with ψ."""
        return np.asarray(self.a * w[:, -1] + self.b)

    def normal(self, psi: Floats) -> Floats:
        """The parameters that have ψ lie in a plane, across this."""
        return np.asarray(self.pivot - (self.per_steepness + psi * self.a)[:, None] * np.eye(self.pivot.shape[1])[-1])

    def best(self, samples: Samples, start: Floats, psi: Floats, tolerance: float) -> Peak:
        normal = self.normal(psi)
        onto = start + self.pivot * (self.offset + psi * self.b - (normal * start).sum(axis=1))[:, None]
        free = self.others - self.pivot[..., None] * (normal[:, None] @ self.others)
        return maximised(samples, onto, free, tolerance)


def estimates(fit: Fit, targets: Sequence[Target]) -> tuple[Floats, Floats]:
    """With their standard errors."""
    each, w = _Targets(fit, targets), fit.peak.w
    psi = each.value(w)
    normal = each.normal(psi)
    return psi, np.sqrt(((normal @ fit.covariance) * normal).sum(axis=1)) / abs(each.pace(w))


def calibrated(fit: Fit, targets: Sequence[Target], confidence: float) -> Floats:
    """For each, the signed roots of the likelihood ratio at which its lower and its upper bound lie.

    They are the quantiles of simulated tests, but no less than the normal law's.
    """
    level = min(confidence, _HIGHEST_SIMULATED)
    samples, peaks = simulated(fit, max(_DRAWS, round(20 / (1 - level))))
    draws, start, found = len(peaks.w), np.tile(fit.w, (len(peaks.w), 1)), []
    # Two standard errors further out, so that the luck of one seed does not cost confidence.
    rank = min(math.ceil(draws * level + 2 * math.sqrt(draws * level * (1 - level))), draws - 1)
    for target in (_Targets(fit, [target]) for target in targets):
        true = target.value(fit.peak.w)
        lost = peaks.value - target.best(samples, start, true, TOLERANCE).value
        roots = np.sort(np.sign(target.value(peaks.w) - true) * np.sqrt(2 * np.maximum(lost, 0)))
        found.append((roots[rank], -roots[-1 - rank]))
    return np.asarray(np.maximum(np.array(found) / ndtri(level), 1) * ndtri(confidence))


def bounds(fit: Fit, targets: Sequence[Target], roots: Floats) -> Floats:
    """Where each one's profile of likelihood falls to its two roots, below and above. Infinite where it never does."""
    twice = [target for target in targets for _ in "ab"]
    each, (psi, error), root = _Targets(fit, twice), estimates(fit, twice), roots.ravel()
    side, w = np.resize([-1.0, 1.0], len(twice)), np.tile(fit.w, (len(twice), 1))
    inside, outside = np.zeros(len(twice)), np.where((each.pivot[:, -1] == 1) & (side < 0), psi, np.inf)
    distance = np.minimum(root * error, outside / 2)
    with np.errstate(all="ignore"):
        for _ in range(80):
            peak = each.best(fit.samples, w, psi + side * distance, 1e-12)
            reached = np.sqrt(2 * np.maximum(fit.peak.value - peak.value, 0))
            endless = (distance > _FURTHEST * error) & (reached < root)
            if (done := endless | (abs(reached - root) < 1e-7) | (outside - inside < 1e-12 * error)).all():
                break
            within = reached < root
            inside, outside = np.where(within, distance, inside), np.where(within, outside, distance)
            w = np.where(within[:, None], peak.w, w)
            rate = -side * (peak.gradient * each.pivot).sum(axis=1) * each.pace(peak.w) / reached
            guess, furthest = distance + (root - reached) / rate, np.minimum(outside, 4 * distance)
            fallback = np.where(np.isinf(outside), furthest, (inside + outside) / 2)
            distance = np.where(done, distance, np.where((inside < guess) & (guess < furthest), guess, fallback))
    return np.asarray(psi + side * np.where(endless, np.inf, distance)).reshape(-1, 2)
