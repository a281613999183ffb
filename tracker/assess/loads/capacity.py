"""Reliability over time under a transient random load, and the capacity that a target needs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tracker.assess.loads.crossings import Exposure
from tracker.assess.loads.load import Load
from tracker.assess.loads.peak_exposure import PeakExposure, exposure_to
from tracker.assess.loads.plots import load_plot, reliability_plot, sizing_plot
from tracker.assess.loads.sizing import classical_capacity, least_total_shares, required_capacity
from tracker.assess.results import NO_SAMPLE_SIZE, Alternative, Assessment, Figure, reliability_from
from tracker.assess.signs import sign_caution
from tracker.assess.strength.standard_laws import Floats
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate, format_number
from tracker.domain.notes import Caution, Note

SHARES = ("equal", "weights", "least-total")
CROSSING_METHOD = Note("crossings of each fixed capacity, averaged over its scatter")
GAUSSIAN = Note("The load is Gaussian, and only its rise above the capacity is a failure.")
_MODELLED = Note("The load's variables are independent, and follow their laws far into the tails.")
_NORMAL_CAPACITY = Note("The capacity is normal, constant in time and independent of the load.")
_PEAK_METHOD = Note("the load's sampled peak against the capacity")
_MOST_VARIATION, _NEGLIGIBLE = 0.1, 1e-13
_UNLIKELY = 0.01
_LOPSIDED = 1.1  # its reach below zero over that above


@dataclass(frozen=True, slots=True)
class LoadedPart:
    """A part's capacity is normal, in its load's unit. With no `mean` it can only be sized."""

    load: Load
    cv: float
    mean: float | None = None
    name: str = "1"
    weight: float | None = None


@dataclass(frozen=True, slots=True)
class PartCapacity:
    name: str
    failure_probability: float | None
    target: float | None
    required_capacity: float | None
    unit: str | None
    mean_peak: float | None = None  # of a modelled load


@dataclass(frozen=True, slots=True, kw_only=True)
class ClassicalCapacity(Alternative):
    required_capacity: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class CapacityAssessment(Assessment):
    target: float | None
    required_capacity: float | None  # of several parts, the sum
    parts: tuple[PartCapacity, ...]
    times: tuple[float, ...]
    reliability_over_time: tuple[float, ...]  # at the required capacity where no mean is given


@naming_wrong_types
def assess_capacity(
    parts: LoadedPart | Sequence[LoadedPart],
    *,
    target: float | None = None,
    share: str = "equal",
    confidence: float = DEFAULT_CONFIDENCE,
) -> CapacityAssessment:
    """`target` is the failure probability allowed to all the parts together."""
    parts = [parts] if isinstance(parts, LoadedPart) else parts
    _check(parts, target, share)
    pairs = [(part, exposure_to(part.load)) for part in parts]
    shares = [None] * len(parts) if target is None else _shares(pairs, target, share)
    found = [_part(part, exposure, q) for (part, exposure), q in zip(pairs, shares, strict=True)]
    failure = _sum([part.failure_probability for part in found])
    failure = None if failure is None else min(1.0, failure)
    one_unit = len({part.load.unit for part in parts}) == 1
    required = _sum([part.required_capacity for part in found]) if one_unit else None
    means = [part.mean or own.required_capacity or 0.0 for part, own in zip(parts, found, strict=True)]
    times, history = _history(pairs, means)
    classical = _classical(pairs, shares if one_unit else [None] * len(parts))
    modelled = [part.load.peaks is not None for part in parts]
    cautions = [note for (part, e), mean in zip(pairs, means, strict=True) for note in _cautions(e, mean, part.cv)]
    plots = [reliability_plot(times, history, target, parts[0].load.time_unit)]
    if len(parts) == 1:
        plots.append(load_plot(parts[0].load, means[0]))
    spans = [(mean, own.required_capacity or mean) for mean, own in zip(means, found, strict=True)]
    plots += [sizing_plot([(p.name, e, p.cv, span) for (p, e), span in zip(pairs, spans, strict=True)], target)]
    return CapacityAssessment(
        kind="capacity",
        method=_PEAK_METHOD if all(modelled) else CROSSING_METHOD,
        failure_probability=failure,
        reliability=Estimate(None) if failure is None else reliability_from(failure),
        confidence=confidence,
        alternatives={"classical": classical, **({"gaussian": _as_gaussian(parts)} if any(modelled) else {})},
        assumptions=(*dict.fromkeys(_MODELLED if own else GAUSSIAN for own in modelled), _NORMAL_CAPACITY),
        notes=(*cautions, *_notes(parts)),
        figures=_figures(parts, found, required, classical.required_capacity),
        plots=tuple(plots),
        target=target,
        required_capacity=required,
        parts=tuple(found),
        times=tuple(times.tolist()),
        reliability_over_time=tuple(np.minimum(1 - history, 1 - 2.0**-53).tolist()),
    )


def classical_result(count: float | None, required: float | None = None) -> ClassicalCapacity:
    """From the expected number of crossings."""
    return ClassicalCapacity(
        method=Note("classical count of crossings"),
        failure_probability=None if count is None else min(1.0, count),
        reliability=Estimate(None) if count is None else reliability_from(-math.expm1(-count)),
        required_capacity=required,
    )


def _check(parts: Sequence[LoadedPart], target: float | None, share: str) -> None:
    if not parts or len({part.name for part in parts}) < len(parts):
        raise InputError("Give at least one part, and each part a name of its own.")
    if target is not None and not 1e-200 <= target < 0.5:
        raise InputError(f"target is the failure probability allowed, from 1e-200 to under 0.5; {target:g} is not.")
    if share not in SHARES:
        raise InputError(f'share is one of {", ".join(SHARES)}; "{share}" is not.')
    if len({part.load.time_unit for part in parts} - {None}) > 1:
        raise InputError("The parts' loads count time in different units. Give them in one.")
    if share == "least-total" and len({part.load.unit for part in parts}) > 1:
        raise InputError("The least total capacity needs every part's load in one unit.")
    if len({part.mean is None for part in parts}) > 1 or (target is None and parts[0].mean is None):
        raise InputError("Give the mean capacity of every part, or of none and a target.")
    for part in parts:
        if not 0 <= part.cv < 1 or not (part.mean is None or 0 < part.mean < math.inf):
            raise InputError("A capacity needs a mean above zero and a cv from 0 to under 1: 0.1 for 10%.")
        if (share == "weights") != (part.weight is not None) or not (part.weight is None or part.weight > 0):
            raise InputError('share = "weights" goes with a weight above zero for every part.')


def _shares(pairs: Sequence[tuple[LoadedPart, Exposure]], target: float, share: str) -> Sequence[float | None]:
    if share == "least-total":
        return least_total_shares([(exposure, part.cv) for part, exposure in pairs], target)
    weights = [part.weight or 1.0 for part, _ in pairs]
    return [target * weight / sum(weights) for weight in weights]


def _part(part: LoadedPart, exposure: Exposure, target: float | None) -> PartCapacity:
    failure = None if part.mean is None else exposure.failure(part.mean, part.cv)
    required = None if target is None else required_capacity(exposure, part.cv, target)
    peak = float(part.load.peaks.weights @ part.load.peaks.highest) if part.load.peaks else None
    return PartCapacity(part.name, failure, target, required, part.load.unit, peak)


def _classical(pairs: Sequence[tuple[LoadedPart, Exposure]], shares: Sequence[float | None]) -> ClassicalCapacity:
    counts = [None if part.mean is None else exposure.classical(part.mean, part.cv) for part, exposure in pairs]
    means = [None if q is None else classical_capacity(e, p.cv, q) for (p, e), q in zip(pairs, shares, strict=True)]
    return classical_result(_sum(counts), _sum(means))


def _as_gaussian(parts: Sequence[LoadedPart]) -> Alternative:
    total = _sum([None if part.mean is None else Exposure(part.load).failure(part.mean, part.cv) for part in parts])
    failure = None if total is None else min(1.0, total)
    reliability = Estimate(None) if failure is None else reliability_from(failure)
    method = Note("a Gaussian load of the same mean and scatter")
    return Alternative(method=method, failure_probability=failure, reliability=reliability)


def _cautions(exposure: Exposure, mean: float, cv: float) -> Iterator[Caution]:
    load = exposure.load
    if not load.one_sense and np.max(3 * load.sd - load.mean) > _LOPSIDED * max(load.envelope(3), 0):
        yield sign_caution(Note("The load"))
    peaks = load.measured_peaks
    if peaks and len(peaks) * exposure.failure(max(peaks) * (1 - 1e-9), 0) < _UNLIKELY:
        yield Caution(
            "A curve reaches {peak}, which a Gaussian load of this mean and scatter would hardly do. So Q may be much "
            'too low. Assess the peaks themselves, with kind = "stress-strength".',
            peak=format_number(max(peaks)),
        )
    error = exposure.variation(mean, cv) if isinstance(exposure, PeakExposure) else 0.0
    if error > _MOST_VARIATION and exposure.failure(mean, cv) > _NEGLIGIBLE:
        yield Caution(
            "Q has a sampling error of {percent}%. Raise samples.", percent=format_number(100 * error, digits=2)
        )


def _history(pairs: Sequence[tuple[LoadedPart, Exposure]], means: Sequence[float]) -> tuple[Floats, Floats]:
    times = np.unique(np.concatenate([exposure.times for _, exposure in pairs]))
    each = [np.interp(times, e.times, e.history(mean, p.cv), left=0) for (p, e), mean in zip(pairs, means, strict=True)]
    return times, np.minimum(1, np.sum(each, axis=0))


def _sum(values: Sequence[float | None]) -> float | None:
    return None if None in values else math.fsum(value or 0.0 for value in values)


def _notes(parts: Sequence[LoadedPart]) -> tuple[Note, ...]:
    notes = [NO_SAMPLE_SIZE, *(note for part in parts for note in part.load.notes)]
    if len(parts) > 1:
        notes.append(Note("The parts' failure probabilities are added, which is safe however they depend."))
    if parts[0].mean is None:
        notes.append(Note("No mean capacity is given, so no reliability is claimed. The plots show the required one."))
    return tuple(dict.fromkeys(notes))


def _figures(
    parts: Sequence[LoadedPart], found: Sequence[PartCapacity], required: float | None, classical: float | None
) -> tuple[Figure, ...]:
    unit = parts[0].load.unit
    figures = [Figure(Note("required mean capacity"), required, unit)]
    figures.append(Figure(Note("required mean capacity, classical"), classical, unit))
    if len(parts) == 1:
        figures.append(Figure(Note("highest mean load"), parts[0].load.envelope(0), unit))
        figures.append(Figure(Note("mean of the load's peak"), found[0].mean_peak, unit))
    for part in found if len(parts) > 1 else ():
        figures += [
            Figure(Note("{name}: chance of overload", name=part.name), part.failure_probability),
            Figure(Note("{name}: share of the target", name=part.name), part.target),
            Figure(Note("{name}: required mean capacity", name=part.name), part.required_capacity, part.unit),
        ]
    return tuple(figure for figure in figures if figure.value is not None)
