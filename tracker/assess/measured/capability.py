"""Process capability: Cp and Cpk from the scatter within subgroups, Pp and Ppk from the overall scatter."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

# The mean range of 2 to 10 standard normal values, to the three decimals of the control chart tables (ISO 7870-2).
_D2 = np.array([math.nan, math.nan, 1.128, 1.693, 2.059, 2.326, 2.534, 2.704, 2.847, 2.970, 3.078])


@dataclass(frozen=True, slots=True)
class Capability:
    n: int
    mean: float | None = None
    sd: float | None = None
    cpk: float | None = None
    ppk: float | None = None
    cp: float | None = None
    pp: float | None = None


def capability(
    values: ArrayLike, lower: float | None, upper: float | None, groups: Sequence[Hashable] | None = None
) -> Capability:
    """`values` in the order of their making, and the subgroup of each. What is undefined is None."""
    x = np.asarray(values, dtype=np.float64).ravel()
    if not x.size or not np.isfinite(x).all():
        return Capability(x.size)
    if x.min() == x.max():  # the mean of equal values may round, and would leave a scatter of 1e-17
        return Capability(x.size, float(x[0]), 0.0 if x.size > 1 else None)
    with np.errstate(all="ignore"):
        mean, sd, within = float(x.mean()), float(x.std(ddof=1)), _within(x, groups)
    room = [gap for gap in (None if lower is None else mean - lower, None if upper is None else upper - mean)
            if gap is not None]  # fmt: skip
    nearest, half_width = min(room, default=math.nan), sum(room) / 2 if len(room) == 2 else math.nan
    indices = (_index(gap, scatter) for gap in (nearest, half_width) for scatter in (within, sd))
    return Capability(x.size, _finite(mean), _finite(sd), *indices)


def _within(x: NDArray[np.float64], groups: Sequence[Hashable] | None) -> float:
    if groups is not None and len(groups) != x.size:
        return math.nan
    numbers = {} if groups is None else {label: number for number, label in enumerate(dict.fromkeys(groups))}
    # A few repeats among individuals are too little to judge the scatter by.
    if groups is None or len(numbers) > 0.75 * x.size:
        return float(np.abs(np.diff(x)).mean() / _D2[2])
    codes = np.fromiter(map(numbers.__getitem__, groups), np.intp, x.size)
    sizes = np.bincount(codes)
    x, starts = x[np.argsort(codes, kind="stable")], np.cumsum(sizes) - sizes
    if sizes.max() < _D2.size:
        ranges = np.maximum.reduceat(x, starts) - np.minimum.reduceat(x, starts)
        return float((ranges / _D2[sizes])[sizes > 1].mean())
    x = x - np.repeat(x[starts], sizes)
    residuals, freedom = x - np.repeat(np.add.reduceat(x, starts) / sizes, sizes), x.size - sizes.size
    c4 = math.sqrt(2 / freedom) * math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2))
    return math.sqrt(float(residuals @ residuals) / freedom) / c4


def _index(gap: float, scatter: float) -> float | None:
    return _finite(gap / (3 * scatter)) if 0 < scatter < math.inf else None


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
