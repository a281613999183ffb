"""A load that is a model of random parameters: the law of its peak, and its mean and scatter against time."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_hermitenorm

from tracker.assess.loads.load import Load, checked_times, refined, weighted_load
from tracker.assess.loads.peaks import Histories, highest_so_far, sampled_peaks
from tracker.assess.sampling.importance import even_normals
from tracker.assess.strength.distributions import Distribution
from tracker.assess.strength.pivots import fit_notes
from tracker.assess.strength.standard_laws import Floats
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note

Model = Callable[..., ArrayLike]

_USUAL_NODES, _MOST_NODES, _HIGHEST_ORDER = 30_000, 1_000_000, 2000
_MOST_VALUES = 30_000_000
_LEAST_WEIGHT = 1e-18  # lighter nodes add nothing, and lie where a model may overflow
_MOST_VARIABLES, _FEW_VARIABLES = 100, 4
_FINER = 2.618  # no whole number, so that a load in step with one grid is not in step with the next
_MOST_TIMES, _TRIALS = 20_000, 128
_PROBE_TIMES, _PROBED = 100_003, 8
_RESOLVED, _UNRESOLVED = 3e-4, 5e-3  # of the peak
_RISING = 1e-3  # of the peak, in the last hundredth of the time
_STILL_RISING = Caution(
    "The load is still rising when the duration ends, so Q may be much too low. Lengthen duration. "
    "If the load does stop there, make its expression level off or fall."
)


@naming_wrong_types
def load_from_model(
    model: Model,
    variables: Mapping[str, Distribution],
    time: ArrayLike,
    *,
    order: int | None = None,
    samples: int | None = None,
) -> Load:
    """`model` takes arrays by name: `t` and the independent `variables`. More times are taken if the peak needs them.

    `order` is that of the Gauss–Hermite rule for the mean and the scatter, and `samples` go to each level of the peak.
    """
    t, count = checked_times(time), sum(law.sd > 0 for law in variables.values())
    if order is None and count > _FEW_VARIABLES:
        return sampled_load(model, variables, t, samples)
    return _with_peaks(_by_quadrature(model, variables, t, order), model, variables, t, samples)


def sampled_load(model: Model, variables: Mapping[str, Distribution], time: Floats, samples: int | None) -> Load:
    """Its mean and scatter are sampled too."""
    count = min(1024, 2 ** int(math.log2(_MOST_VALUES / 4 / len(time))))
    values = _finite(_histories(model, variables)(even_normals(_size(variables), count, 0), time))
    return _with_peaks(weighted_load(time, values, np.full(count, 1 / count)), model, variables, time, samples)


def later_rise(model: Model, going_on: Model, variables: Mapping[str, Distribution], time: Floats) -> float:
    """By what share of its peak the load rises after the last time. `going_on` counts what comes later too."""
    points = even_normals(_size(variables), 2 * _PROBED, 0)
    peaks = _histories(model, variables)(points, time).max(axis=1)
    later = _histories(going_on, variables)(points, time).max(axis=1)
    return float(np.mean(np.maximum(later - peaks, 0)) / (np.abs(peaks).mean() or 1.0))


def _size(variables: Mapping[str, Distribution]) -> int:
    if (size := sum(law.sd > 0 for law in variables.values())) > _MOST_VARIABLES:
        raise InputError(f"A load has up to {_MOST_VARIABLES} random variables, not {size}.")
    return max(size, 1)


def _histories(model: Model, variables: Mapping[str, Distribution]) -> Histories:
    random = [name for name, law in variables.items() if law.sd > 0]

    def histories(points: Floats, times: Floats) -> Floats:
        values = {name: np.full((1, 1), law.mean) for name, law in variables.items()}
        values |= {name: variables[name].from_normal(u)[:, None] for name, u in zip(random, points, strict=False)}
        with np.errstate(all="ignore"):
            found = np.asarray(model(t=times, **values), dtype=np.float64)
        return np.broadcast_to(found, (points.shape[1], len(times)))

    return histories


def _with_peaks(
    load: Load, model: Model, variables: Mapping[str, Distribution], time: Floats, samples: int | None
) -> Load:
    histories, size = _histories(model, variables), _size(variables)
    if samples is not None and not 256 <= samples <= 2**17:
        raise InputError(f"samples is from 256 to {2**17}: how many to take at each level of the peak.")
    count = 2 ** math.ceil(math.log2(samples or (4096 if size <= _FEW_VARIABLES else 8192)))
    time, cautions = _resolving(histories, size, time)
    peaks = sampled_peaks(histories, size, time, count if any(law.sd for law in variables.values()) else 16)
    fits = (note for name, law in variables.items() for note in fit_notes(name, law))
    before, last = peaks.weights @ peaks.so_far[:, -2:]
    rising = [_STILL_RISING] if last - before > _RISING * abs(last) else []
    return replace(refined(load), peaks=peaks, notes=(*cautions, *rising, *load.notes, *fits))


def _resolving(histories: Histories, size: int, time: Floats) -> tuple[Floats, list[Caution]]:
    """Times that are close enough to catch the peak."""
    trials = even_normals(size, _TRIALS, 0) * 1.5
    peaks = highest_so_far(histories, trials, time)[:, -1]
    probe = highest_so_far(histories, trials[:, :_PROBED], np.linspace(time[0], time[-1], _PROBE_TIMES))[:, -1]
    while True:
        finer = np.interp(np.linspace(0, 1, round(_FINER * len(time))), np.linspace(0, 1, len(time)), time)
        closer = highest_so_far(histories, trials, finer)[:, -1]
        scale = np.maximum(np.abs(closer), np.median(np.abs(closer))) + 1e-300
        change = float(np.mean(np.abs(closer - peaks) / scale))
        # Both grids can miss a short pulse that comes at a fixed time.
        missed = float(np.mean((probe - peaks[:_PROBED]) / np.maximum(scale[:_PROBED], np.abs(probe))))
        if (change := max(change, missed if missed > _UNRESOLVED else 0)) <= _RESOLVED:
            return time, []
        if len(finer) > _MOST_TIMES:
            break
        time, peaks = finer, closer
    note = Caution(
        "The load changes so fast that closer times move its peak by {percent}%. Shorten the duration, or add points.",
        percent=format_number(100 * change, digits=2),
    )
    return time, [note] if change > _UNRESOLVED else []


def _by_quadrature(model: Model, variables: Mapping[str, Distribution], t: Floats, order: int | None) -> Load:
    """Two Gauss–Hermite orders are compared."""
    laws, count = list(variables.values()), _size(variables)
    if order is None:
        # A kink, as from max(), converges slowly. A high order is cheap in two variables, as most nodes drop out.
        order = 800 if count <= 2 else int(_USUAL_NODES ** (1 / count))
        while order > 4 and len(hermite_grid(laws, order)[1]) * len(t) > _MOST_VALUES:
            order = 2 * order // 3
    if not 3 <= order <= _HIGHEST_ORDER:
        raise InputError(f"The order is from 3 to {_HIGHEST_ORDER}; {order} is not.")
    if len(_rule(order)[0]) ** count > _MOST_NODES or len(hermite_grid(laws, order)[1]) * len(t) > _MOST_VALUES:
        raise InputError(f"Order {order} in {count} variables at {len(t)} times is too much. Lower one of the three.")

    def at(points: int) -> Load:
        nodes, weights = hermite_grid(laws, points)
        given = model(t=t, **{name: node[:, None] for name, node in zip(variables, nodes, strict=True)})
        values = np.broadcast_to(np.asarray(given, dtype=np.float64), (len(weights), len(t)))
        return weighted_load(t, _finite(values), weights)

    load, rough = at(order), at(2 * order // 3)
    rates = float(np.abs(load.sd_derivative - rough.sd_derivative).sum() / (load.sd_derivative.sum() or 1.0))
    gap = max(np.abs(load.mean - rough.mean).max(), np.abs(load.sd - rough.sd).max())
    gap /= max(load.sd.max(), 0.01 * np.abs(load.mean).max()) or 1.0
    note = Note(
        "For the Gaussian alternatives, Gauss–Hermite orders {order} and {lower} disagree by {percent}% of the "
        "scatter.",
        order=order,
        lower=2 * order // 3,
        percent=round(100 * max(gap, rates)),
    )
    return replace(load, notes=(note,) if gap > 0.05 or rates > 0.15 else ())


def _finite(values: Floats) -> Floats:
    if not np.abs(values).max() < 1e150:
        raise InputError("The load is not finite for some values of its variables. Bound them with max or min.")
    return values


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
