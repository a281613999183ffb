"""How often a Gaussian load rises through a capacity, and the chance that it ever does."""

import math
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr

from tracker.assess.loads.load import Load
from tracker.assess.strength.standard_laws import Floats

TINY = 1e-300
_FAR = 38.0  # deviations, past which a normal tail is under the smallest float
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def crossings(load: Load, level: float, level_sd: float = 0.0) -> Floats:
    """The expected number of upward crossings of a normal level, up to each time.

    Rice's rate is the growth of P(load > level), which is summed exactly, plus a bounded term for the load's jitter.
    So zero scatter and |ρ| = 1, where the rate itself is a spike or 0/0, need no case of their own.
    """
    growth = np.maximum(np.diff(ndtr(-_sigmas(level - load.mean, np.hypot(load.sd, level_sd)))), 0)
    step, mean, sd = np.diff(load.time), (load.mean[1:] + load.mean[:-1]) / 2, (load.sd[1:] + load.sd[:-1]) / 2
    both = np.maximum(np.hypot(sd, level_sd), TINY)
    z = _sigmas(level - mean, both)
    widening = np.diff(load.sd) * (sd / both)
    jitter = np.sqrt(np.maximum((load.sd_derivative * step) ** 2 - widening**2, 0))
    w = _sigmas(np.abs(np.diff(load.mean) + widening * z), jitter)
    extra = np.where((sd > 0) & (np.abs(z) < _FAR), _density(z) * jitter * (_density(w) - w * ndtr(-w)), 0) / both
    return np.concatenate(([0.0], np.cumsum(growth + extra)))


def failure_at_level(load: Load, level: float) -> Floats:
    """An upper bound on Q up to each time, for a fixed capacity."""
    start = ndtr(-_sigmas(level - load.mean[:1], load.sd[:1]))
    return np.asarray(np.minimum(1, start + crossings(load, level)))


class Exposure:
    """Q against the capacity under one load. The levels are tabulated once, since a search asks for many."""

    def __init__(self, load: Load) -> None:
        self.load = load
        self._shown = np.unique(np.linspace(0, len(load.time) - 1, 101).round().astype(int))
        self.times = load.time[self._shown]

    @cached_property
    def _levels(self) -> Floats:
        """Even steps of the load's envelope are dense wherever Q falls fast. Under the first, Q is 1."""
        return np.unique([self.load.envelope(sigmas) for sigmas in np.arange(-8, _FAR, 0.1)])

    @cached_property
    def _final(self) -> PchipInterpolator | None:
        logs = np.log([max(failure_at_level(self.load, level)[-1], TINY) for level in self._levels])
        return PchipInterpolator(self._levels, logs) if len(self._levels) > 1 else None

    def failure(self, mean: float, cv: float) -> float:
        if cv == 0:
            return float(failure_at_level(self.load, mean)[-1])
        under = float(ndtr((self._levels[0] - mean) / (cv * mean)))
        if self._final is None:
            return under
        edges = np.concatenate(((self._levels - mean) / (cv * mean), np.arange(-_FAR, _FAR, 0.25)))
        edges = np.unique(np.clip(edges, *np.clip(edges[[0, len(self._levels) - 1]], -_FAR, _FAR)))
        half = np.diff(edges)[:, None] / 2
        u = edges[:-1, None] + half * (1 + _NODES)
        chance = self.at_levels(mean + cv * mean * u)
        return min(1.0, under + float(np.sum(chance * _density(u) * half * _WEIGHTS)))

    def at_levels(self, levels: Floats) -> Floats:
        """Q for each fixed capacity."""
        if self._final is None:
            return np.where(levels < self._levels[0], 1.0, 0.0)
        return np.asarray(np.exp(self._final(np.clip(levels, self._levels[0], self._levels[-1]))))

    def history(self, mean: float, cv: float) -> Floats:
        """Q up to each of `times`."""
        if cv == 0:
            return np.take(failure_at_level(self.load, mean), self._shown)
        # Early on, levels far under the load's peak matter, so the table will not do.
        edges = np.linspace(-min(_FAR, 8 + abs(self.load.envelope(0) - mean) / (cv * mean)), 8, 301)
        levels = mean + cv * mean * (edges[1:] + edges[:-1]) / 2
        found = np.diff(ndtr(edges)) @ np.array([failure_at_level(self.load, x)[self._shown] for x in levels])
        return np.asarray(found / max(found[-1], TINY) * self.failure(mean, cv))

    def classical(self, mean: float, cv: float) -> float:
        """The expected number of crossings, which counts one weak part many times."""
        return float(crossings(self.load, mean, cv * mean)[-1])


def _sigmas(margin: Floats, sd: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.clip(np.where(sd > 0, margin / sd, np.where(margin < 0, -np.inf, np.inf)), -40.0, 40.0)


def _density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
