"""Plain Monte Carlo, and importance sampling from a mixture of normals."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtri, softmax

from tracker.assess.sampling.batches import Tally
from tracker.assess.sampling.correlation import Floats
from tracker.assess.sampling.space import UNDEFINED, Space

_EVEN_SHARE = 0.2  # spread over all parts, so that no region goes unvisited


def plain_tally(space: Space, rng: np.random.Generator, size: int) -> Tally:
    margins = space.margins(rng.standard_normal((space.size, size)))
    failures = float(np.count_nonzero(margins < 0))
    return Tally(size, size, failures, failures, float(np.count_nonzero(margins == UNDEFINED)))


@dataclass(frozen=True, slots=True)
class Normals:
    """A mixture of round normal laws, in the space of standard normals."""

    centres: Floats  # a column for each part
    spreads: Floats
    shares: Floats

    def weights(self, points: Floats) -> tuple[Floats, Floats]:
        """Of points drawn from it, to stand for standard normal ones; and each part's share of their density."""
        squares = (points**2).sum(axis=0)
        distances = squares - 2 * self.centres.T @ points + (self.centres**2).sum(axis=0)[:, None]
        heights = np.log(self.shares) - len(points) * np.log(self.spreads)
        logs = heights[:, None] - distances / (2 * self.spreads[:, None] ** 2)
        top = logs.max(axis=0)
        densities = np.exp(logs - top)
        total = densities.sum(axis=0)
        return np.exp(-squares / 2 - top) / total, densities / total


def even_normals(size: int, count: int, seed: int) -> Floats:
    """Standard normal points that are spread more evenly than random ones (Sobol's). `count` is a power of two."""
    from scipy.stats.qmc import Sobol

    return np.asarray(ndtri(np.clip(Sobol(size, seed=seed).random(count), 1e-12, 1 - 1e-12)).T)


@dataclass(frozen=True, slots=True)
class Mixture(Normals):
    space: Space

    def tally(self, rng: np.random.Generator, size: int) -> Tally:
        weights, _, margins = self._failures(rng, size)
        undefined = float(weights[margins == UNDEFINED].sum())
        return Tally(size, size, float(weights.sum()), float((weights**2).sum()), undefined)

    def tuned(self, rng: np.random.Generator, size: int) -> "Mixture":
        """With each part's share moved to the share of Q that it accounts for."""
        weights, owners, _ = self._failures(rng, size)
        earned = owners @ weights
        return replace(self, shares=_evened(earned)) if earned.sum() > 0 else self

    def _failures(self, rng: np.random.Generator, size: int) -> tuple[Floats, Floats, Floats]:
        """For the failed samples: their weights, each part's share of their density, and their margins."""
        parts = rng.choice(self.shares.size, size, p=self.shares)
        points = self.centres[:, parts] + self.spreads[parts] * rng.standard_normal((self.space.size, size))
        margins = self.space.margins(points)
        return *self.weights(points[:, margins < 0]), margins[margins < 0]


def mixture_on(space: Space, design: Floats, failed: Floats) -> Mixture:
    """A part on each design point, and three for regions that are far from flat, shaped by the `failed` points."""
    origin = np.zeros(space.size)
    centre = failed.mean(axis=1) if failed.size else origin
    around = [float(np.sqrt(np.mean((failed - at[:, None]) ** 2))) if failed.size else 2.0 for at in (centre, origin)]
    centres = np.column_stack([design, centre, centre, origin])
    spreads = np.array([*np.ones(design.shape[1]), 1.0, max(around[0], 0.05), max(around[1], 1.0)])
    first_order = softmax(log_ndtr(-np.linalg.norm(design, axis=0))) if design.size else np.empty(0)
    return Mixture(centres, spreads, _evened(np.array([*first_order, 0.1, 0.1, 0.1])), space)


def _evened(shares: Floats) -> Floats:
    return np.asarray((1 - _EVEN_SHARE) * shares / shares.sum() + _EVEN_SHARE / shares.size)
