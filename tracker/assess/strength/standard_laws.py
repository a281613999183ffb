"""The laws at location 0 and scale 1, each accurate in both tails, and how each is fitted."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtr

Floats = NDArray[np.float64]
Curve = Callable[[Floats], Floats]
Fit = Callable[[Floats], tuple[Floats, Floats]]  # the location and scale of each row


@dataclass(frozen=True, slots=True)
class StandardLaw:
    cdf: Curve
    sf: Curve
    pdf: Curve
    from_normal: Curve
    fit: Fit
    mean: float
    sd: float

    def fit_moments(self, rows: Floats) -> tuple[Floats, Floats]:
        scale = rows.std(axis=-1, ddof=1) / self.sd
        return rows.mean(axis=-1) - self.mean * scale, scale


def _exp(z: Floats) -> Floats:
    return np.exp(np.minimum(z, 700.0))


def _smallest_from_normal(u: Floats) -> Floats:
    return np.log(np.maximum(-log_ndtr(-u), 1e-320))


def _fit_smallest(rows: Floats) -> tuple[Floats, Floats]:
    """Maximum likelihood. The equation for the scale is monotone, so Newton's steps are safe once kept positive."""
    top, spread = rows.max(axis=-1, keepdims=True), rows.std(axis=-1, keepdims=True)
    z = (rows - top) / spread
    mean, scale = z.mean(axis=-1, keepdims=True), np.full_like(top, 0.78)
    for _ in range(100):
        weights = np.exp(z / scale)
        weights /= weights.sum(axis=-1, keepdims=True)
        centre = (weights * z).sum(axis=-1, keepdims=True)
        variance = (weights * (z - centre) ** 2).sum(axis=-1, keepdims=True)
        step = (scale + mean - centre) / (1 + variance / scale**2)
        scale = np.maximum(scale - step, scale / 2)
        if np.abs(step).max() < 1e-11:
            break
    location = scale * np.log(np.exp(z / scale).mean(axis=-1, keepdims=True))
    return (top + spread * location)[..., 0], (spread * scale)[..., 0]


def _fit_largest(rows: Floats) -> tuple[Floats, Floats]:
    location, scale = _fit_smallest(-rows)
    return -location, scale


def _fit_uniform(rows: Floats) -> tuple[Floats, Floats]:
    """The unbiased ends: a sample's own extremes always lie inside the true ones."""
    least, span = rows.min(axis=-1), np.ptp(rows, axis=-1)
    gap = span / (rows.shape[-1] - 1)
    return least - gap, span + 2 * gap


def _fit_log_exponential(rows: Floats) -> tuple[Floats, Floats]:
    location = np.log(np.exp(rows).mean(axis=-1))
    return location, np.ones_like(location)


NORMAL = StandardLaw(
    ndtr,
    lambda z: ndtr(-z),
    lambda z: np.exp(-z * z / 2) / math.sqrt(2 * math.pi),
    lambda u: u,
    lambda rows: (rows.mean(axis=-1), rows.std(axis=-1, ddof=1)),
    0.0,
    1.0,
)
SMALLEST = StandardLaw(  # the logarithm of a Weibull variable
    lambda z: -np.expm1(-_exp(z)),
    lambda z: np.exp(-_exp(z)),
    lambda z: _exp(z) * np.exp(-_exp(z)),
    _smallest_from_normal,
    _fit_smallest,
    -np.euler_gamma,
    math.pi / math.sqrt(6),
)
LARGEST = StandardLaw(
    lambda z: SMALLEST.sf(-z),
    lambda z: SMALLEST.cdf(-z),
    lambda z: SMALLEST.pdf(-z),
    lambda u: -_smallest_from_normal(-u),
    _fit_largest,
    np.euler_gamma,
    SMALLEST.sd,
)
LOG_EXPONENTIAL = StandardLaw(
    SMALLEST.cdf, SMALLEST.sf, SMALLEST.pdf, _smallest_from_normal, _fit_log_exponential, SMALLEST.mean, SMALLEST.sd
)
UNIFORM = StandardLaw(
    lambda z: np.clip(z, 0.0, 1.0),
    lambda z: np.clip(1 - z, 0.0, 1.0),
    lambda z: ((z >= 0) & (z <= 1)).astype(np.float64),
    ndtr,
    _fit_uniform,
    0.5,
    math.sqrt(1 / 12),
)
