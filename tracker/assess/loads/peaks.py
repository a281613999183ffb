"""The law of a modelled load's peak, far into its tail, by importance sampling that climbs from level to level."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tracker.assess.sampling.importance import Normals, even_normals
from tracker.assess.strength.standard_laws import Floats
from tracker.domain.errors import InputError
from tracker.domain.progress import report

Histories = Callable[[Floats, Floats], Floats]  # of standard normal points (columns) at some times: a row for each

_SHOWN = 101  # times
_AT_ONCE = 2**20  # values
_MOST_LEVELS, _RAREST = 12, 1e-16
_WORST_SHARE, _MOST_REGIONS = 0.1, 8
_SPREAD = 1.1
_ENDLESS = 1e150


@dataclass(frozen=True, slots=True, eq=False)
class Peaks:
    """Samples in rising order of their peaks."""

    times: Floats
    so_far: Floats  # by sample, the highest load up to each of `times`
    weights: Floats  # they add up to 1

    @property
    def highest(self) -> Floats:
        return self.so_far[:, -1]


def highest_so_far(histories: Histories, points: Floats, times: Floats) -> Floats:
    """A load that is not finite is endless."""
    size, shown, found = max(1, _AT_ONCE // len(times)), _shown(times), []
    for start in range(0, points.shape[1], size):
        loads = histories(points[:, start : start + size], times)
        stretches = np.maximum.reduceat(loads, np.append(0, shown[:-1] + 1), axis=1)
        stretches = np.where(np.abs(stretches) < _ENDLESS, stretches, _ENDLESS)
        found.append(np.maximum.accumulate(stretches, axis=1))
    return np.vstack(found)


def sampled_peaks(histories: Histories, size: int, times: Floats, count: int) -> Peaks:
    """In `size` variables, with `count` samples at each level, which is a power of two."""
    origin = np.zeros((size, 1))
    stages = [Normals(np.hstack([origin, origin]), np.array([1, 1 + 1.5 / math.sqrt(size)]), np.full(2, 0.5))]
    drawn, found, level = [], [], -math.inf
    for number in range(_MOST_LEVELS):
        report("Sampling the peak", number, _MOST_LEVELS)
        drawn.append(_drawn(stages[-1], count, number))
        found.append(highest_so_far(histories, drawn[-1], times))
        before, level = level, float(np.quantile(found[-1][:, -1], 1 - _WORST_SHARE))
        worst = drawn[-1][:, found[-1][:, -1] >= level]
        weights = stages[-1].weights(worst)[0]
        if level <= before or weights.sum() / count < _RAREST or number == _MOST_LEVELS - 1:
            break
        stages.append(_around(worst, weights, number))
    report("Sampling the peak", _MOST_LEVELS, _MOST_LEVELS)
    whole = Normals(*(np.hstack([getattr(s, name) for s in stages]) for name in ("centres", "spreads", "shares")))
    weights, so_far = np.concatenate([whole.weights(points)[0] for points in drawn]), np.vstack(found)
    weights, endless = weights / weights.sum(), so_far[:, -1] >= _ENDLESS
    if weights[endless].sum() > 10 * _RAREST:
        raise InputError("The load is not finite for some values of its variables. Bound them with max or min.")
    order = np.argsort(so_far[:, -1], kind="stable")
    return Peaks(times[_shown(times)], np.minimum(so_far[order], so_far[~endless].max()), weights[order])


def _shown(times: Floats) -> "np.ndarray[tuple[int], np.dtype[np.intp]]":
    return np.unique(np.linspace(0, len(times) - 1, _SHOWN).round().astype(np.intp))


def _drawn(normals: Normals, count: int, seed: int) -> Floats:
    """As many from each of its parts."""
    parts = np.arange(count) * len(normals.shares) // count
    return np.asarray(
        normals.centres[:, parts] + normals.spreads[parts] * even_normals(len(normals.centres), count, seed)
    )


def _around(worst: Floats, weights: Floats, seed: int) -> Normals:
    """A part on each cluster of the worst samples, since a high peak may come about in several ways."""
    from scipy.cluster.vq import kmeans2

    random, regions = np.random.default_rng(seed), min(2 ** len(worst), _MOST_REGIONS)
    chances = np.sqrt(weights)  # nearer to even, so that no way is lost for being rarer so far
    likely = worst[:, random.choice(len(weights), 4 * len(weights), p=chances / chances.sum())].T
    with warnings.catch_warnings(action="ignore"):  # an empty cluster keeps its centre, which does no harm
        centres = kmeans2(likely, likely[:regions], minit="matrix")[0].T
    return Normals(centres, np.full(regions, _SPREAD), np.full(regions, 1 / regions))
