"""The censored likelihood of a location and a scale, for many samples at once.

A value y at a stress x has z = (y − μ − b·x)/σ. The parameters are w = (μ/σ, b/σ, 1/σ), less the second where there is
no stress. z is then linear in w and the likelihood is concave, so Newton's method finds its one peak from any start.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtri

Floats = NDArray[np.float64]
Places = NDArray[np.intp]
Terms = tuple[Floats, Floats, Floats]  # a logarithm, with its first and second derivatives

_STEEPEST = 20.0  # past this, e^z goes on as a parabola, so that a bad start cannot overflow
_NEVER = -700.0  # the z of an age of zero
_MOST_STEPS = 200


class Law(NamedTuple):
    """At location 0 and scale 1."""

    density: Callable[[Floats], Terms]
    survival: Callable[[Floats], Terms]
    quantile: Callable[[Floats], Floats]

    def failed_by(self, z: Floats) -> Floats:
        return np.asarray(-np.expm1(self.survival(np.minimum(z, 1e6))[0]))


def _smallest_survival(z: Floats) -> Terms:
    if not z.size or z.max() <= _STEEPEST:
        e = -np.exp(z)
        return e, e, e
    e, beyond = -np.exp(np.minimum(z, _STEEPEST)), np.maximum(z - _STEEPEST, 0)
    return e * (1 + beyond + beyond**2 / 2), e * (1 + beyond), e


def _smallest_density(z: Floats) -> Terms:
    value, slope, bend = _smallest_survival(z)
    return z + value, 1 + slope, bend


def _normal_density(z: Floats) -> Terms:
    return -(z * z + math.log(2 * math.pi)) / 2, -z, np.full_like(z, -1.0)


def _normal_survival(z: Floats) -> Terms:
    value = log_ndtr(-z)
    hazard = np.exp(_normal_density(z)[0] - value)
    return value, -hazard, -np.clip(hazard * (hazard - z), 0, 1)


SMALLEST = Law(_smallest_density, _smallest_survival, lambda p: np.log(-np.log1p(-p)))  # the logarithm of a Weibull
NORMAL = Law(_normal_density, _normal_survival, ndtri)


class Block(NamedTuple):
    """Where all samples are alike, their axis has one place."""

    design: Floats  # by sample, parameter and value, so that z = w @ design
    counts: Floats  # by sample and value

    @classmethod
    def of(cls, y: Floats, x: Floats | None, counts: Floats) -> "Block":
        rows = np.broadcast_arrays(-np.ones((1, 1)), *([] if x is None else [-x]), y)
        return cls(np.stack(rows, axis=1), np.atleast_2d(counts))

    def rows(self, places: Places) -> "Block":
        return Block(*(part if len(part) == 1 else part[places] for part in self))

    def z(self, w: Floats) -> Floats:
        return np.asarray((w[:, None] @ self.design)[:, 0])

    def summed(self, value: Floats, slope: Floats, bend: Floats) -> Terms:
        gradient = (self.design @ (slope * self.counts)[..., None])[..., 0]
        curvature = (self.design * (bend * self.counts)[:, None]) @ self.design.transpose(0, 2, 1)
        return np.einsum("ij,ij->i", value, self.counts), gradient, curvature


@dataclass(frozen=True, slots=True)
class Samples:
    law: Law
    failed: Block
    survived: Block
    found: tuple[Block, Block, NDArray[np.bool_]] | None = None  # between two ages; and whether the first is zero

    def rows(self, places: Places) -> "Samples":
        return Samples(self.law, self.failed.rows(places), self.survived.rows(places), self.found)

    def at(self, w: Floats) -> Terms:
        """The log-likelihood of each row of parameters, with its gradient and its curvature."""
        parts = [
            self.failed.summed(*self.law.density(self.failed.z(w))),
            self.survived.summed(*self.law.survival(self.survived.z(w))),
            *([self._between(w, *self.found)] if self.found else []),
        ]
        value, gradient, curvature = (np.add.reduce([part[order] for part in parts]) for order in range(3))
        failures, steepness = self.failed.counts.sum(axis=1), w[:, -1]
        gradient[:, -1] += failures / steepness
        curvature[:, -1, -1] -= failures / steepness**2
        return value + failures * np.log(steepness), gradient, curvature

    def _between(self, w: Floats, early: Block, late: Block, from_new: NDArray[np.bool_]) -> Terms:
        ends = np.where(from_new, _NEVER, early.z(w)), late.z(w)
        first, second = (self.law.survival(z)[0] for z in ends)
        chance = first + np.log(-np.expm1(second - first))
        (low, low_slope, _), (high, high_slope, _) = map(self.law.density, ends)
        low, high = np.exp(low - chance), np.exp(high - chance)
        one, other = early.summed(chance, -low, -low * low_slope), late.summed(chance, high, high * high_slope)
        each = high[:, None] * late.design - low[:, None] * early.design
        return one[0], one[1] + other[1], one[2] + other[2] - (each * late.counts[:, None]) @ each.transpose(0, 2, 1)


class Peak(NamedTuple):
    w: Floats
    value: Floats
    gradient: Floats
    curvature: Floats


def maximised(samples: Samples, start: Floats, free: Floats, tolerance: float = 1e-14) -> Peak:
    """From each row of `start`, along the columns of `free`. A step that does not climb is halved."""
    free = np.broadcast_to(free, (len(start), *free.shape[-2:]))
    with np.errstate(all="ignore"):
        peak, share = Peak(start.copy(), *samples.at(start)), np.ones(len(start))
        going = np.arange(len(start) if free.shape[-1] else 0)
        for _ in range(_MOST_STEPS):
            step = share[going, None] * _newton(peak.gradient[going], peak.curvature[going], free[going])
            climbs = np.einsum("ij,ij->i", step, peak.gradient[going]) > tolerance
            if not len(going := going[climbs]):
                break
            w = peak.w[going] + step[climbs]
            trial = Peak(w, *(samples if len(going) == len(start) else samples.rows(going)).at(w))
            better = (trial.value >= peak.value[going]) & np.isfinite(trial.curvature).all(axis=(1, 2))
            for held, tried in zip(peak, trial, strict=True):
                held[going[better]] = tried[better]
            share[going] = np.where(better, 1.0, share[going] / 2)
    return peak


def _newton(gradient: Floats, curvature: Floats, free: Floats) -> Floats:
    across = free.transpose(0, 2, 1)
    information = np.nan_to_num(-across @ curvature @ free, posinf=0, neginf=0)
    ridge = 1e-13 * np.abs(information).max(axis=(1, 2), keepdims=True, initial=1e-100) * np.eye(free.shape[-1])
    return np.asarray((free @ np.linalg.solve(information + ridge, across @ gradient[..., None]))[..., 0])
