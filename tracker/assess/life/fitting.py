"""The likeliest location and scale of values of which some are only bounds."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tracker.assess.life.likelihood import Block, Floats, Law, Peak, Samples, maximised

_FLATTEST = 1e-9  # the least curvature of a peak, as a share of its greatest


@dataclass(frozen=True, slots=True)
class Censored:
    """Each value lies from `least` to `most`. These are equal for a failure, and `most` is infinite for a survivor."""

    least: Floats
    most: Floats
    counts: Floats
    x: Floats | None = None  # the stress, which is 0 in use

    @property
    def survived(self) -> NDArray[np.bool_]:
        return np.asarray(np.isinf(self.most))

    @property
    def exact(self) -> NDArray[np.bool_]:
        return np.asarray(self.least == self.most)

    @property
    def failures(self) -> int:
        return int(self.counts[~self.survived].sum())

    @property
    def last(self) -> Floats:
        """The last value at which each was seen."""
        return np.where(self.survived, self.least, self.most)

    def only(self, chosen: NDArray[np.bool_] | NDArray[np.intp]) -> "Censored":
        x = None if self.x is None else self.x[chosen]
        return Censored(self.least[chosen], self.most[chosen], self.counts[chosen], x)

    def merged(self) -> "Censored":
        """In order and without repeats, so that nothing depends on how the rows were given."""
        columns = [self.least, self.most, *([] if self.x is None else [self.x])]
        rows, places = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
        counts = np.bincount(places.ravel(), self.counts).astype(np.float64)
        return Censored(rows[:, 0], rows[:, 1], counts, None if self.x is None else rows[:, 2])


@dataclass(frozen=True, slots=True)
class Fit:
    """Its `data` and parameters are counted from `centre` in units of `spread`, and the stress in those of `reach`."""

    data: Censored
    samples: Samples
    peak: Peak
    free: Floats  # a column for each parameter that was fitted
    centre: float
    spread: float
    reach: float

    @property
    def law(self) -> Law:
        return self.samples.law

    @property
    def w(self) -> Floats:
        return np.asarray(self.peak.w[0])

    @property
    def scale(self) -> float:
        return self.spread / float(self.w[-1])

    @property
    def location(self) -> float:
        return self.centre + self.scale * float(self.w[0])

    @property
    def slope(self) -> float:
        return 0.0 if self.data.x is None else self.scale * float(self.w[1]) / self.reach

    @property
    def log_likelihood(self) -> float:
        return float(self.peak.value[0] - self.data.counts[self.data.exact].sum() * np.log(self.spread))

    @property
    def parameters(self) -> int:
        return int(self.free.shape[1])

    @property
    def covariance(self) -> Floats:
        return np.asarray(self.free @ np.linalg.inv(-self.free.T @ self.peak.curvature[0] @ self.free) @ self.free.T)


def fitted(data: Censored, law: Law, scale: float | None = None) -> Fit | None:
    """None where the likelihood has no peak, as when all failed at one moment. `scale` is given where it is known."""
    data = data.only(np.isfinite(data.last)).merged()
    seen = np.concatenate([data.least, data.most])
    centre, spread = float(data.last.max()), scale or float(np.ptp(seen[np.isfinite(seen)]))
    if not data.failures or spread <= 1e-12 * abs(centre):
        return None
    reach = 1.0 if data.x is None else float(np.abs(data.x).max())
    data = replace(
        data,
        least=(data.least - centre) / spread,
        most=(data.most - centre) / spread,
        x=None if data.x is None else data.x / reach,
    )
    samples, size = _samples(data, law), 2 if data.x is None else 3
    start, free = np.eye(size)[-1:], np.eye(size)[:, : size - bool(scale)]
    start[0, 0] = -law.quantile(np.array(data.failures / (data.counts.sum() + 1)))
    peak = maximised(samples, start, free)
    bends = np.linalg.eigvalsh(np.nan_to_num(-free.T @ peak.curvature[0] @ free))
    settled = bends[0] > _FLATTEST * max(bends[-1], 1) and 1e-3 < peak.w[0, -1] < 1e6
    return Fit(data, samples, peak, free, centre, spread, reach) if settled else None


def _samples(data: Censored, law: Law) -> Samples:
    failed, survived, found = map(data.only, (data.exact, data.survived, ~(data.exact | data.survived)))
    from_new = np.isinf(found.least)
    early, late = (Block.of(y, found.x, found.counts) for y in (np.where(from_new, 0, found.least), found.most))
    blocks = (Block.of(part.least, part.x, part.counts) for part in (failed, survived))
    return Samples(law, next(blocks), next(blocks), (early, late, from_new) if len(from_new) else None)
