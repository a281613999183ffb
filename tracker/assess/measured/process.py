"""The stationary processes that could have given some specimens: generalised pivots of the mean and two scatters."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tracker.assess.margin import Floats

_DRAWS = 20_000


@dataclass(frozen=True, slots=True)
class Process:
    """An entry of each for every case."""

    mean: Floats
    sd: Floats
    sd_derivative: Floats

    @classmethod
    def known(cls, mean: float, sd: float, sd_derivative: float) -> "Process":
        return cls(np.array([mean]), np.array([sd]), np.array([sd_derivative]))

    def in_parts(self, size: int) -> Iterator["Process"]:
        for part in np.array_split(np.arange(len(self.mean)), -(-len(self.mean) // max(size, 1))):
            yield Process(self.mean[part], self.sd[part], self.sd_derivative[part])


def from_summary(mean: float, sd: float, sd_derivative: float, n: int) -> Process:
    """As if each specimen had given one value and one slope, which is the least that it can have."""
    random = np.random.default_rng(0)
    scatter = _scatters(random, sd, n - 1)
    means = mean + scatter * random.standard_normal(_DRAWS) / math.sqrt(n)
    return Process(means, scatter, _scatters(random, sd_derivative, n - 1))


def from_curves(rows: Floats, slopes: Floats, derivative: float, sources: Sequence[Hashable] | None) -> Process | None:
    """The articles' own levels scatter between them, and the rest of each curve within it. None for one article."""
    groups = defaultdict(list)
    for source, level in zip(sources or range(len(rows)), rows.mean(axis=1), strict=True):
        groups[source].append(level)
    if (n := len(groups)) < 2:
        return None
    random, levels = np.random.default_rng(0), np.array([np.mean(group) for group in groups.values()])
    swings = rows - np.array([np.mean(groups[source]) for source in sources or range(len(rows))])[:, None]
    between = _scatters(random, float(levels.std(ddof=1)), n - 1)
    within = _scatters(random, float(np.sqrt(np.mean(swings**2))), _freedom(swings, n))
    means = levels.mean() + between * random.standard_normal(_DRAWS) / math.sqrt(n)
    return Process(means, np.hypot(between, within), _scatters(random, derivative, _freedom(slopes, n)))


def _scatters(random: np.random.Generator, seen: float, freedom: float) -> Floats:
    return np.asarray(seen * np.sqrt(freedom / random.chisquare(freedom, _DRAWS)))


def _freedom(rows: Floats, articles: int) -> float:
    """Of their mean square, after Satterthwaite: neighbours that move together count as one value."""
    size = rows.shape[1]
    sums = np.fft.irfft(np.abs(np.fft.rfft(rows, 2 * size)) ** 2)[:, :size].sum(axis=0)
    if not sums[0] > 0:
        return float(articles)
    pairs = size - np.arange(size)
    squares = np.minimum((sums / pairs / (sums[0] / size)) ** 2, 1)
    return float(articles * size**2 / (2 * pairs @ squares - size))
