"""A Gaussian load's statistics against time: from a table, from measured curves, or from a model."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_hermitenorm

from tracker.assess.strength.distributions import Distribution
from tracker.assess.strength.standard_laws import Floats
from tracker.domain.errors import InputError
from tracker.domain.notes import Note

_FEWEST_STEPS = 800
_USUAL_NODES, _MOST_NODES, _HIGHEST_ORDER = 30_000, 1_000_000, 2000
_MOST_VALUES = 30_000_000
_LEAST_WEIGHT = 1e-18  # lighter nodes add nothing, and lie where a model may overflow


@dataclass(frozen=True, slots=True, eq=False)
class Load:
    """Made by the `load_from_` functions. It is straight between its times."""

    time: Floats
    mean: Floats
    sd: Floats
    sd_derivative: Floats  # one for each step between two times
    unit: str | None = None
    time_unit: str | None = None
    sound: bool = True
    notes: tuple[Note, ...] = ()

    def envelope(self, sigmas: float) -> float:
        return float(np.max(self.mean + sigmas * self.sd))


def load_from_table(time: ArrayLike, mean: ArrayLike, sd: ArrayLike, sd_derivative: ArrayLike) -> Load:
    """`sd_derivative` is the standard deviation of the load's rate, not the rate of its standard deviation."""
    t = _times(time)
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


def load_from_curves(time: ArrayLike, curves: ArrayLike) -> Load:
    """A row of `curves` is one run."""
    t, values = _times(time), np.asarray(curves, dtype=np.float64)
    if values.ndim != 2 or values.shape[1] != len(t) or not np.isfinite(values).all():
        raise InputError("Each curve needs one finite number for every time.")
    if (n := len(values)) < 2:
        raise InputError("One curve shows no scatter: at least 2 are needed.")
    load = _weighted(t, values, np.full(n, 1 / n), math.sqrt(n / (n - 1)))
    if np.sum((load.sd_derivative * np.diff(t)) ** 2) > np.sum(load.sd**2):  # neighbours correlate by under 0.5
        load = _doubted(load, Note("The load changes too much between its points to count crossings. Add points."))
    note = Note("The load's statistics come from {n} curves and are taken as exact.", n=n)
    return replace(_refined(load), notes=(note, *load.notes))


def load_from_model(
    model: Callable[..., ArrayLike], variables: Mapping[str, Distribution], time: ArrayLike, *, order: int | None = None
) -> Load:
    """`model` takes arrays by name: `t` and the independent `variables`. Two Gauss–Hermite orders are compared."""
    t, laws = _times(time), list(variables.values())
    count = max(1, sum(law.sd > 0 for law in laws))
    if order is None:
        # A kink, as from max(), converges slowly. A high order is cheap in two variables, as most nodes drop out.
        order = 800 if count <= 2 else max(3, int(_USUAL_NODES ** (1 / count)))
    if not 3 <= order <= _HIGHEST_ORDER:
        raise InputError(f"The order is from 3 to {_HIGHEST_ORDER}; {order} is not.")
    if len(_rule(order)[0]) ** count > _MOST_NODES or len(hermite_grid(laws, order)[1]) * len(t) > _MOST_VALUES:
        raise InputError(f"Order {order} in {count} variables at {len(t)} times is too much. Lower one of the three.")

    def at(times: Floats, points: int) -> Load:
        nodes, weights = hermite_grid(laws, points)
        given = model(t=times, **{name: node[:, None] for name, node in zip(variables, nodes, strict=True)})
        values = np.broadcast_to(np.asarray(given, dtype=np.float64), (len(weights), len(times)))
        if not np.abs(values).max() < 1e150:
            raise InputError("The load is not finite for some values of its variables. Bound them with max or min.")
        return _with_shape(_weighted(times, values, weights), values, weights)

    lower = 2 * order // 3
    load, rough = at(t, order), at(t, lower)
    load = _compared(load, rough, order, lower)
    between = at(t[:-1] + 0.382 * np.diff(t), lower) if len(t) > 2 else None
    if between is None or _departure(rough, between) > 0.1:
        load = _doubted(load, Note("The load changes too much between its points to count crossings. Add points."))
    return _refined(load)


def hermite_grid(laws: Sequence[Distribution], order: int) -> tuple[list[Floats], Floats]:
    """Each law's values at the nodes of the tensor rule, and the nodes' weights."""
    rules = [_rule(order if law.sd > 0 else 1) for law in laws]
    weights = np.ones(1)
    for _, own in rules:
        weights = np.outer(weights, own).ravel()
    kept = weights > _LEAST_WEIGHT
    grids = np.meshgrid(*(nodes for nodes, _ in rules), indexing="ij")
    return [law.from_normal(u.ravel()[kept]) for law, u in zip(laws, grids, strict=True)], weights[kept]


def _rule(order: int) -> tuple[Floats, Floats]:
    nodes, weights = roots_hermitenorm(order)
    kept = weights > _LEAST_WEIGHT
    return nodes[kept], weights[kept] / weights.sum()


def _with_shape(load: Load, values: Floats, weights: Floats) -> Load:
    """Says so where the load at its most dangerous time is plainly not Gaussian."""
    worst = int(np.argmax(load.mean + 3 * load.sd))
    if load.sd[worst] <= 1e-9 * abs(load.mean[worst]):
        return load
    z = (values[:, worst] - load.mean[worst]) / load.sd[worst]
    skewness, kurtosis = weights @ z**3, weights @ z**4
    if skewness > 0.5:
        return _doubted(load, Note("The load is skewed upward, so a Gaussian one understates its peaks."))
    if skewness < -0.5 or abs(kurtosis - 3) > 0.7:
        return replace(load, notes=(Note("The load is far from Gaussian at its peak, so Q is only rough."),))
    return load


def _compared(load: Load, rough: Load, order: int, lower: int) -> Load:
    rates = float(np.abs(load.sd_derivative - rough.sd_derivative).sum() / (load.sd_derivative.sum() or 1.0))
    gap = _departure(load, rough)
    percent = round(100 * max(gap, rates))
    if gap > 0.05 or rates > 0.15:
        note = Note(
            "Gauss–Hermite orders {order} and {lower} disagree by {percent}% of the scatter. Raise the order.",
            order=order,
            lower=lower,
            percent=percent,
        )
        return _doubted(load, note)
    note = Note(
        "Gauss–Hermite orders {order} and {lower} agree within {percent}% of the scatter.",
        order=order,
        lower=lower,
        percent=percent + 1,
    )
    return replace(load, notes=(*load.notes, note))


def _departure(load: Load, other: Load) -> float:
    """The largest difference in mean or deviation, as a share of the largest deviation."""
    pairs = ((load.mean, other.mean), (load.sd, other.sd))
    gap = max(np.abs(np.interp(other.time, load.time, one) - two).max() for one, two in pairs)
    return float(gap / (max(load.sd.max(), 0.01 * np.abs(load.mean).max()) or 1.0))


def _doubted(load: Load, why: Note) -> Load:
    return replace(load, sound=False, notes=(*load.notes, why))


def _weighted(time: Floats, values: Floats, weights: Floats, unbias: float = 1.0) -> Load:
    shifted = values - values[0]  # so that equal values have no scatter at all
    centred = shifted - weights @ shifted
    sd, step_sd = (unbias * np.sqrt(weights @ x**2) for x in (centred, np.diff(centred)))
    return Load(time, values[0] + weights @ shifted, sd, step_sd / np.diff(time))


def _times(time: ArrayLike) -> Floats:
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


def _refined(load: Load) -> Load:
    fine = _finer(load.time)
    mean, sd = (np.interp(fine, load.time, column) for column in (load.mean, load.sd))
    rate = np.repeat(load.sd_derivative, (len(fine) - 1) // (len(load.time) - 1))
    return replace(load, time=fine, mean=mean, sd=sd, sd_derivative=rate)


def _middles(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2
