"""The probability that any of many correlated normal variables exceeds its margin."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tracker.assess.margin import Floats, finite
from tracker.domain.errors import InputError

_BATCH = 500
_MOST_WORK = 2e8  # in values drawn and compared
_ROUNDING = 1e-6


def correlation_factor(correlation: ArrayLike, size: int) -> Floats:
    """Unit rows whose products are the correlations. The matrix may be singular; one number stands for every pair."""
    matrix = finite("The correlation", correlation)
    if not matrix.ndim:
        matrix = np.where(np.eye(size, dtype=bool), 1.0, matrix)
    if matrix.shape != (size, size):
        raise InputError(f"The correlation matrix should have {size} rows of {size}, one for each position.")
    if max(np.abs(matrix - matrix.T).max(), np.abs(matrix.diagonal() - 1).max(), np.abs(matrix).max() - 1) > _ROUNDING:
        raise InputError("A correlation matrix is symmetric, with 1 on its diagonal and all else from -1 to 1.")
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -_ROUNDING * size:
        raise InputError(
            f"The correlation matrix is not positive semidefinite (an eigenvalue is {values[0]:.2g}): its entries "
            "contradict one another. If they were rounded, give more digits, or the curves themselves."
        )
    factor = vectors[:, values > 1e-10] * np.sqrt(values[values > 1e-10])
    return np.asarray(factor / np.linalg.norm(factor, axis=1, keepdims=True))


def any_exceeds(margins: Floats, factor: Floats, seed: int, accuracy: float = 0.002) -> tuple[float, float]:
    """P(factor·z > margins somewhere) and its relative standard error.

    Each sample is drawn given one exceedance and weighted by how many it has (Owen, Maximov and Chertkov, 2019),
    so the error does not grow as the probability shrinks.
    """
    tails = special.ndtr(-margins)
    worst = float(tails.max())
    matter = tails > 1e-6 * worst / tails.size
    if matter.sum() < 2 or worst < 1e-300:
        return worst, 0.0
    margins, factor, tails = margins[matter], factor[matter], tails[matter]
    total, rng = float(tails.sum()), np.random.default_rng(seed)

    def plain() -> Floats:
        z = rng.standard_normal((_BATCH, factor.shape[1]))
        return np.asarray((z @ factor.T > margins).any(axis=1), dtype=np.float64)

    def conditional() -> Floats:
        chosen = rng.choice(tails.size, _BATCH, p=tails / total)
        beyond = -special.ndtri_exp(np.log(tails[chosen]) - rng.standard_exponential(_BATCH))
        z, direction = rng.standard_normal((_BATCH, factor.shape[1])), factor[chosen]
        z += direction * (beyond - (z * direction).sum(axis=1))[:, None]
        return np.asarray(1 / np.maximum(np.count_nonzero(z @ factor.T > margins, axis=1), 1))

    batches = int(np.clip(_MOST_WORK / (_BATCH * tails.size * (1 + factor.shape[1] / 60)), 8, 1000))
    common = total > 0.5 and plain().mean() > 0.5
    mean, error = _averaged(plain if common else conditional, batches, accuracy)
    return min(max(mean if common else mean * total, worst), total, 1.0), error


def _averaged(draw: Callable[[], Floats], batches: int, accuracy: float) -> tuple[float, float]:
    total = squares = mean = error = 0.0
    for count in range(_BATCH, _BATCH * batches + 1, _BATCH):
        sample = draw()
        total, squares = total + float(sample.sum()), squares + float(sample @ sample)
        mean = total / count
        error = math.sqrt(max(squares / count - mean**2, 0) / count) / mean
        if count * accuracy >= 20 and error <= accuracy:  # enough samples to have met the rare heavy ones
            break
    return mean, error
