"""Fatigue life from the spectral moments of a stress in MPa, at one point or at many."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from tracker.assess.vibration.spectrum import Floats
from tracker.domain.errors import InputError

ORDERS = (0, 1, 2, 4)
METHODS = ("narrow-band", "dirlik", "tovo-benasciutti")
_NARROW = 1 - 1e-6  # past this a2 the wide-band formulas are 0/0, and their limit is the narrow-band life

# The mean of a smooth function of a unit exponential variable, by the trapezoid rule in its logarithm.
_EXPONENTIAL = np.exp(np.arange(-250, 56) / 10)
_WEIGHTS = _EXPONENTIAL * np.exp(-_EXPONENTIAL) / 10
_RAYLEIGH = np.sqrt(2 * _EXPONENTIAL)


class Moments(NamedTuple):
    """∫ f^j G df with f in Hz: a number each, or an array each with a value for every point."""

    m0: ArrayLike
    m1: ArrayLike
    m2: ArrayLike
    m4: ArrayLike


@dataclass(frozen=True, slots=True)
class Endurance:
    """The median S–N curve, cycles = c · amplitude^(−k) with the amplitude in MPa, and what is asked of it."""

    c: float
    k: float
    mean_stress: float = 0.0  # MPa
    psi: float = 0.0
    scatter: float | None = None  # the standard deviation of the endurance limit's natural logarithm
    required_life: float | None = None  # seconds
    psi_stated: bool = False  # a psi of 0 was meant, and not left out

    def __post_init__(self) -> None:
        if not (0 < self.c < math.inf and 1 <= self.k <= 40):
            raise InputError("In cycles = c · amplitude^(−k), c is above zero and k lies between 1 and 40.")
        if not (0 <= self.psi <= 1 and abs(self.mean_stress) < 1e4):
            raise InputError("psi lies between 0 and 1, and mean_stress is in MPa, under 10,000.")
        if self.mean_stress > 0 and not (self.psi or self.psi_stated):
            raise InputError("A mean stress needs psi above zero: the share of it that adds to the amplitude.")
        if self.scatter is not None and not 0 < self.scatter <= 0.8:
            raise InputError("scatter is a fraction above 0 and up to 0.8, such as 0.08 for 8%.")
        if self.required_life is not None and not 0 < self.required_life < math.inf:
            raise InputError("required_life is a number of seconds above zero.")

    def mean_life(self, median: float) -> float | None:
        return None if self.scatter is None else median * math.exp((self.k * self.scatter) ** 2 / 2)

    def failure_probability(self, median: float) -> float | None:
        """Within the required life. The curve moves with the endurance limit, so life goes as its k-th power."""
        if self.scatter is None or self.required_life is None:
            return None
        return float(ndtr((math.log(self.required_life) - math.log(median)) / (self.k * self.scatter)))


def fatigue_life(moments: Moments, endurance: Endurance, method: str = "narrow-band") -> Floats:
    """The median life in seconds, which is infinite where there is no stress."""
    if method not in METHODS:
        raise InputError(f'The method is one of {", ".join(METHODS)}; "{method}" is not.')
    m0, m1, m2, m4 = (np.asarray(moment, dtype=np.float64) for moment in moments)
    with np.errstate(all="ignore"):
        rms, crossings, peaks = np.sqrt(m0), np.sqrt(m2 / m0), np.sqrt(m4 / m2)
        a1, a2 = m1 / m0 / crossings, crossings / peaks
        damage = crossings * _cycle_damage(rms, _RAYLEIGH, endurance)
        if method == "dirlik":
            damage = np.where(a2 < _NARROW, peaks * _dirlik(rms, a1, a2, endurance), damage)
        elif method == "tovo-benasciutti":
            b = (a1 - a2) * (1.112 * (1 - a1) * (1 - a2) * np.exp(2.11 * a2) + a1 - a2) / (a2 - 1) ** 2
            by_ranges = peaks * _cycle_damage(a2 * rms, _RAYLEIGH, endurance)
            damage = np.where(a2 < _NARROW, b * damage + (1 - b) * by_ranges, damage)
        return np.where((m0 <= 0) | (m2 <= 0), np.inf, 1 / damage)


def _dirlik(rms: Floats, a1: Floats, a2: Floats, endurance: Endurance) -> Floats:
    d1 = np.maximum(2 * a2 * (a1 - a2) / (1 + a2**2), 0)
    rest = 1 - a2 - d1 + d1**2
    r = (a2 - a1 * a2 - d1**2) / rest
    d2 = rest / (1 - r)
    q = 1.25 * d1  # the published 1.25 (a2 − D3 − D2 R)/D1, whose bracket is D1²
    return np.asarray(
        d1 * _cycle_damage(q * rms, _EXPONENTIAL, endurance)
        + d2 * _cycle_damage(abs(r) * rms, _RAYLEIGH, endurance)
        + (1 - d1 - d2) * _cycle_damage(rms, _RAYLEIGH, endurance)
    )


def _cycle_damage(scale: Floats, law: Floats, endurance: Endurance) -> Floats:
    """The mean damage of a cycle whose amplitude is `scale` times a variable of `law`. Compression earns no credit."""
    amplitudes = np.multiply.outer(scale, law) + endurance.psi * max(endurance.mean_stress, 0)
    return np.asarray((amplitudes / endurance.c ** (1 / endurance.k)) ** endurance.k @ _WEIGHTS)
