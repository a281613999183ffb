"""A load's statistics against time, and how they come from a table or from measured curves."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tracker.assess.loads.peaks import Peaks
from tracker.assess.strength.standard_laws import Floats
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.notes import Caution, Note

_FEWEST_STEPS = 800


@dataclass(frozen=True, slots=True, eq=False)
class Load:
    """Made by the `load_from_` functions. It is straight between its times."""

    time: Floats
    mean: Floats
    sd: Floats
    sd_derivative: Floats  # one for each step between two times
    unit: str | None = None
    time_unit: str | None = None
    notes: tuple[Note, ...] = ()
    peaks: Peaks | None = None  # of a model, which then need not be Gaussian
    measured_peaks: tuple[float, ...] = ()  # of the curves that it was taken from
    one_sense: bool = False  # the user has said that the other does not count

    @property
    def sound(self) -> bool:
        return not any(isinstance(note, Caution) for note in self.notes)

    def envelope(self, sigmas: float) -> float:
        return float(np.max(self.mean + sigmas * self.sd))

    def scaled(self, size: float = 1.0, time: float = 1.0) -> "Load":
        """With its values, and its times, multiplied."""
        return replace(
            self,
            time=self.time * time,
            mean=self.mean * size,
            sd=self.sd * size,
            sd_derivative=self.sd_derivative * size / time,
            peaks=self.peaks and replace(self.peaks, times=self.peaks.times * time, so_far=self.peaks.so_far * size),
            measured_peaks=tuple(peak * size for peak in self.measured_peaks),
        )


@naming_wrong_types
def load_from_table(time: ArrayLike, mean: ArrayLike, sd: ArrayLike, sd_derivative: ArrayLike) -> Load:
    """`sd_derivative` is the standard deviation of the load's rate, not the rate of its standard deviation."""
    t = checked_times(time)
    m, s, rate = columns = [np.asarray(column, dtype=np.float64) for column in (mean, sd, sd_derivative)]
    if any(column.shape != t.shape or not np.isfinite(column).all() for column in columns):
        raise InputError("mean, sd and sd_derivative each need one finite number for every time.")
    for name, column in (("sd", s), ("sd_derivative", rate)):
        if column.min() < 0:
            raise InputError(f"{name} is negative at time {t[column.argmin()]:g}. A deviation is zero or above.")
    # The slack is for a table's rounding, and for a peak of the rate between two rows.
    excess = np.abs(np.diff(s)) - 1.1 * np.maximum(rate[1:], rate[:-1]) * np.diff(t) - 1e-3 * s.max()
    whole = np.abs(s - s[0]).max() - 2.2 * np.sum(_middles(rate) * np.diff(t)) - 1e-3 * s.max()
    if max(excess.max(), whole) > 0:
        raise InputError(
            f"The load's statistics are inconsistent after time {t[excess.argmax()]:g}: sd changes faster than"
            " sd_derivative allows. That column is the deviation of the load's rate, per unit of the time column."
        )
    fine = _finer(t)
    return Load(fine, np.interp(fine, t, m), np.interp(fine, t, s), np.interp(_middles(fine), t, rate))


@naming_wrong_types
def load_from_curves(time: ArrayLike, curves: ArrayLike) -> Load:
    """A row of `curves` is one run."""
    t, values = checked_times(time), np.asarray(curves, dtype=np.float64)
    if values.ndim != 2 or values.shape[1] != len(t) or not np.isfinite(values).all():
        raise InputError("Each curve needs one finite number for every time.")
    if (n := len(values)) < 2:
        raise InputError("One curve shows no scatter: at least 2 are needed.")
    load = weighted_load(t, values, np.full(n, 1 / n), math.sqrt(n / (n - 1)))
    if np.sum((load.sd_derivative * np.diff(t)) ** 2) > np.sum(load.sd**2):  # neighbours correlate by under 0.5
        load = replace(
            load, notes=(Caution("The load changes too much between its points to count crossings. Add points."),)
        )
    note = Note("The load's statistics come from {n} curves and are taken as exact.", n=n)
    return replace(refined(load), notes=(note, *load.notes), measured_peaks=tuple(values.max(axis=1).tolist()))


def weighted_load(time: Floats, values: Floats, weights: Floats, unbias: float = 1.0) -> Load:
    shifted = values - values[0]  # so that equal values have no scatter at all
    centred = shifted - weights @ shifted
    sd, step_sd = (unbias * np.sqrt(weights @ x**2) for x in (centred, np.diff(centred)))
    return Load(time, values[0] + weights @ shifted, sd, step_sd / np.diff(time))


def checked_times(time: ArrayLike) -> Floats:
    t = np.asarray(time, dtype=np.float64)
    if t.ndim != 1 or len(t) < 2 or not np.isfinite(t).all():
        raise InputError("A load needs at least two times, all finite.")
    if t.min() < 0:
        raise InputError(f"The time {t.min():g} is negative. Count time from the start of the loading.")
    if (back := np.flatnonzero(np.diff(t) <= 0)).size:
        raise InputError(f"The times must rise, but {t[back[0] + 1]:g} follows {t[back[0]]:g}.")
    return t


def _finer(time: Floats) -> Floats:
    steps = len(time) - 1
    places = np.linspace(0, steps, steps * math.ceil(_FEWEST_STEPS / steps) + 1)
    return np.asarray(np.interp(places, np.arange(len(time)), time))


def refined(load: Load) -> Load:
    fine = _finer(load.time)
    mean, sd = (np.interp(fine, load.time, column) for column in (load.mean, load.sd))
    rate = np.repeat(load.sd_derivative, (len(fine) - 1) // (len(load.time) - 1))
    return replace(load, time=fine, mean=mean, sd=sd, sd_derivative=rate)


def _middles(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2
