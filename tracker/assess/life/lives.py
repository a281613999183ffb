"""The ages of units that failed or survived, checked."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tracker.assess.life.fitting import Censored
from tracker.assess.life.likelihood import Floats
from tracker.domain.errors import InputError

STRESS_LAWS = ("arrhenius", "power")
_PER_ELECTRONVOLT = 11605  # kelvin


@dataclass(frozen=True, slots=True)
class Stress:
    """What was raised to shorten the test: its level for each unit, and in `use`. Arrhenius's law takes kelvin."""

    levels: Sequence[float]
    law: str
    use: float
    unit: str | None = None
    name: str | None = None

    def folded(self, levels: ArrayLike) -> Floats:
        """On the axis along which the logarithm of life is straight."""
        given = np.asarray(levels, dtype=np.float64)
        return _PER_ELECTRONVOLT / given if self.law == "arrhenius" else np.log(given)

    def unfolded(self, x: Floats) -> Floats:
        return _PER_ELECTRONVOLT / x if self.law == "arrhenius" else np.exp(x)


def checked_lives(
    times: ArrayLike, failed: ArrayLike, counts: ArrayLike | None, last_good: ArrayLike | None, stress: Stress | None
) -> Censored:
    """By the logarithms of their ages."""
    ages = _column(times, "ages")
    flags, number = _column(failed, "marks of failure", len(ages)), np.ones(len(ages))
    if not len(ages):
        raise InputError("There are no units to fit a life to.")
    _refuse(~np.isin(flags, (0, 1)), flags, "A mark of failure is true or false, or 1 or 0")
    _refuse(~np.isfinite(ages) | (ages < 0), ages, "An age is a finite number from 0 up")
    _refuse((flags == 1) & (ages == 0), ages, "A failure needs an age above 0, such as that by which it was found")
    if counts is not None:
        number = _column(counts, "counts", len(ages))
        _refuse(~((number >= 0) & (number < 1e12)) | (number % 1 != 0), number, "A count is a whole number from 0 up")
    least = ages if last_good is None else _column(last_good, "last good ages", len(ages))
    least = np.where(np.isnan(least) | (flags == 0), ages, least)
    _refuse(least < 0, least, "An age is a finite number from 0 up")
    _refuse(least > ages, least, "The last good inspection comes before the one that found the failure")
    if not (number * ages).any():
        raise InputError("No unit has an age above 0.")
    with np.errstate(divide="ignore"):
        most = np.where(flags == 1, np.log(ages), np.inf)
        lives = Censored(np.log(least), most, number, _from_use(stress, len(ages))).only(number > 0)
    _check_levels(lives)
    return lives.merged()


def _from_use(stress: Stress | None, size: int) -> Floats | None:
    if stress is None:
        return None
    if stress.law not in STRESS_LAWS:
        raise InputError(f'A stress follows the law {" or ".join(STRESS_LAWS)}; "{stress.law}" is neither.')
    levels = np.append(_column(stress.levels, "stresses", size), stress.use)
    least = "absolute zero" if stress.law == "arrhenius" else "0"
    if len(wrong := levels[~(np.isfinite(levels) & (levels > 0))]):
        raise InputError(f"Under this law a stress lies above {least}; {wrong[0]:g} does not.")
    return np.asarray(stress.folded(levels[:-1]) - stress.folded(stress.use))


def _check_levels(lives: Censored) -> None:
    if lives.x is None:
        return
    if len(np.unique(lives.x)) < 2:
        raise InputError("All the units were at one stress level, and a stress law needs two. Leave the stress out.")
    if len(np.unique(lives.x[~lives.survived])) < 2:
        raise InputError("A stress law needs failures at two stress levels or more. Test on, or leave the stress out.")


def _column(values: Any, what: str, size: int | None = None) -> Floats:
    try:
        column = np.array(values if hasattr(values, "__len__") else list(values), dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"The {what} should be a list of numbers.") from None
    if column.ndim != 1 or size not in (None, len(column)):
        raise InputError(f"The {what} should be a list with one number for each age.")
    return column


def _refuse(wrong: ArrayLike, values: Floats, rule: str) -> None:
    if len(places := np.flatnonzero(wrong)):
        raise InputError(f"{rule}, but entry {places[0] + 1} has {values[places[0]]:g}.")
