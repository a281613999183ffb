"""The reliability of a stationary Gaussian process that must stay within a row of bands."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tracker.assess.margin import Floats, band, check_scatter, checked_specimens, finite
from tracker.assess.measured.curve import curve_rows, grid
from tracker.assess.measured.curve_plot import curves_plot
from tracker.assess.measured.process import Process, from_curves, from_summary
from tracker.assess.measured.specimens import observed_outside
from tracker.assess.results import NO_SAMPLE_SIZE, Alternative, Assessment, Figure, reliability_from
from tracker.assess.strength.pivots import rank_of_bound
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence
from tracker.domain.notes import Caution, Note

_PARTS = 4
_HIGHEST_CONFIDENCE = 0.999
_FALSE_ALARM = 0.003  # of each of the three checks of stationarity


@dataclass(frozen=True, slots=True)
class Segment:
    length: float
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ExcursionAssessment(Assessment):
    mean: float
    sd: float
    sd_derivative: float
    crossings: float
    stationary: bool | None = None  # None without curves to judge by


@naming_wrong_types
def excursion_from_summary(
    mean: float,
    sd: float,
    sd_derivative: float,
    segments: Sequence[Segment],
    *,
    confidence: float = DEFAULT_CONFIDENCE,
    unit: str | None = None,
    n: float | None = None,
) -> ExcursionAssessment:
    """`sd_derivative` is per unit of the segments' length. `n` is how many specimens the three were estimated from."""
    check_scatter(sd)
    finite("mean", mean)
    lengths, limits = _bands(segments)
    if not finite("sd_derivative", sd_derivative) > 0:
        raise InputError("sd_derivative should be above zero. A value that stays constant is a tolerance study.")
    failure, crossings = (float(x[0]) for x in _failures(Process.known(mean, sd, sd_derivative), lengths, limits))
    classical, count, most = -math.expm1(-crossings), checked_specimens(n), None
    if count:
        most = _most_failure(from_summary(mean, sd, sd_derivative, count), segments, checked_confidence(confidence))
    often = [Note("Crossings are not rare here, so the failure probability is only rough.")] if failure > 0.1 else []
    return ExcursionAssessment(
        kind="excursion",
        method=Note("Rice's crossings, with the start and the steps between bands"),
        failure_probability=failure,
        reliability=reliability_from(failure, most),
        confidence=checked_confidence(confidence),
        specimens=count,
        alternatives={
            "classical": Alternative(
                method=Note("Rice's crossings alone"),
                failure_probability=classical,
                reliability=reliability_from(classical),
            )
        },
        assumptions=(Note("The process is stationary and Gaussian, and its crossings are rare and independent."),),
        notes=(*(() if count else (NO_SAMPLE_SIZE,)), *often),
        figures=(
            Figure(Note("Mean of the values"), mean, unit),
            Figure(Note("Scatter of the values (sd)"), sd, unit),
            Figure(Note("Scatter of the derivative (sd)"), sd_derivative),
            Figure(Note("Expected crossings of the limits"), crossings),
        ),
        plots=(
            curves_plot(
                np.repeat(np.cumsum([0, *lengths]), 2)[1:-1],
                np.full(2 * lengths.size, mean),
                np.full(2 * lengths.size, sd),
                (np.repeat(limits[0], 2), np.repeat(limits[1], 2)),
                None,
                unit,
            ),
        ),
        mean=mean,
        sd=sd,
        sd_derivative=sd_derivative,
        crossings=crossings,
    )


@naming_wrong_types
def excursion_from_values(
    curves: ArrayLike,
    positions: ArrayLike,
    segments: Sequence[Segment],
    *,
    confidence: float = DEFAULT_CONFIDENCE,
    unit: str | None = None,
    sources: Sequence[Hashable] | None = None,
) -> ExcursionAssessment:
    """`curves` has a row for each specimen. The segments start at the first position, and may outrun the last.

    `sources` labels each curve's article.
    """
    rows = curve_rows(curves)
    x = grid(positions, rows.shape[1])
    if x.size < 2 * _PARTS:
        raise InputError(f"A derivative takes at least {2 * _PARTS} positions. For fewer, use a curve study.")
    check_scatter(np.ptp(rows, axis=0).max())
    mean, sd, rises = float(rows.mean()), float(rows.std(ddof=1)), np.diff(rows)
    slopes = rises / np.diff(x)
    derivative = math.sqrt(np.average((slopes**2).mean(axis=0), weights=np.diff(x)))
    result = excursion_from_summary(mean, sd, derivative, segments, confidence=confidence, unit=unit)
    lower, upper = _limits_at(segments, x - x[0])
    agrees, notes = observed_outside(rows, lower, upper, result.failure_probability or 0)
    stationary = not (_uneven(rows) or _uneven(_levels(rows - mean)) or _uneven(_levels(slopes)))
    # At a correlation of 0.8 between neighbours, differences understate the derivative by about 5%.
    resolved = bool((rises**2).mean() <= 2 * sd**2 * (1 - 0.8))
    if not stationary:
        notes.append(Caution("The curves do not look stationary: their mean or scatter changes. Use a curve study."))
    if not resolved:
        notes.append(Caution("The positions are too far apart to show the derivative, so crossings are undercounted."))
    plausible = from_curves(rows, slopes, derivative, sources)
    if plausible is None:
        notes.append(Note("All the curves are of one article, so there is no confidence bound."))
    most = _most_failure(plausible, segments, confidence) if plausible else None
    return replace(
        result,
        reliability=reliability_from(result.failure_probability or 0.0, most),
        specimens=len(set(sources or range(len(rows)))),
        stationary=stationary,
        sound=agrees,
        notes=(*notes, *(note for note in result.notes if note != NO_SAMPLE_SIZE)),
        plots=(curves_plot(x, np.full(x.size, mean), np.full(x.size, sd), (lower, upper), rows, unit),),
    )


def segments_of(x: Floats, lower: Floats, upper: Floats) -> list[Segment]:
    """Between two positions, the tighter of their limits."""
    sides = np.maximum(lower[:-1], lower[1:]), np.minimum(upper[:-1], upper[1:])
    return [Segment(*map(float, numbers)) for numbers in zip(np.diff(x), *sides, strict=True)]


def _failures(process: Process, lengths: Floats, limits: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Q and the expected crossings, for each of its cases."""
    low, high = (np.clip((limit - process.mean[:, None]) / process.sd[:, None], -100, 100) for limit in limits)
    rate = process.sd_derivative / (2 * math.pi * process.sd)
    crossings = (np.exp(-(low**2) / 2) + np.exp(-(high**2) / 2)) @ lengths * rate
    outside = special.ndtr(low) + special.ndtr(-high)
    lows, highs = low[:, :-1], high[:, :-1]
    steps = _between(lows, np.minimum(low[:, 1:], highs)) + _between(np.maximum(high[:, 1:], lows), highs)
    failure = outside[:, 0] - (1 - outside[:, 0]) * np.expm1(-crossings - steps)
    # A mean outside a band, or a narrow band, is crossed too seldom for the count to show the failure.
    return np.clip(failure, outside.max(axis=1), 1.0), crossings


def _most_failure(plausible: Process, segments: Sequence[Segment], confidence: float) -> float | None:
    if confidence > _HIGHEST_CONFIDENCE:
        return None
    lengths, (lower, upper) = _bands(segments)
    starts = np.flatnonzero(np.append(True, (lower[1:] != lower[:-1]) | (upper[1:] != upper[:-1])))
    bands = np.add.reduceat(lengths, starts), (lower[starts], upper[starts])  # like ones are joined, for speed
    failures = np.concatenate([_failures(some, *bands)[0] for some in plausible.in_parts(2**20 // len(starts))])
    return float(np.sort(failures)[rank_of_bound(len(failures), confidence)])


def _bands(segments: Sequence[Segment]) -> tuple[Floats, tuple[Floats, Floats]]:
    if not segments or not all(0 < segment.length < math.inf for segment in segments):
        raise InputError("It needs segments, each with a length above zero.")
    lower, upper = np.array([(segment.lower, segment.upper) for segment in segments], dtype=object).T
    return np.array([segment.length for segment in segments], np.float64), band(lower, upper, len(segments))


def _limits_at(segments: Sequence[Segment], distances: Floats) -> tuple[Floats, Floats]:
    lengths, (lower, upper) = _bands(segments)
    places = np.searchsorted(np.cumsum(lengths) * (1 + 1e-9), distances)
    return np.append(lower, -math.inf)[places], np.append(upper, math.inf)[places]


def _between(low: Floats, high: Floats) -> Floats:
    """The normal probabilities of each row's intervals, added. Each is taken in its own tail, for its digits."""
    sign = np.where(low > 0, -1, 1)
    return np.asarray(np.maximum(sign * (special.ndtr(sign * high) - special.ndtr(sign * low)), 0).sum(axis=1))


def _levels(rows: Floats) -> Floats:
    """Each curve's mean square in each part, as the cube root that makes it nearly normal."""
    squares = [(part**2).mean(axis=1) for part in np.array_split(rows, _PARTS, axis=1)]
    return np.asarray(np.cbrt(squares).T)


def _uneven(rows: Floats) -> bool:
    """Whether any column stands out from the curves' own means, by t tests that share the risk."""
    n, size = rows.shape
    centred = rows - rows.mean(axis=1, keepdims=True)
    allowed = -special.stdtrit(n - 1, _FALSE_ALARM / (2 * size)) * centred.std(axis=0, ddof=1) / math.sqrt(n)
    return bool((np.abs(centred.mean(axis=0)) > allowed + 1e-12 * np.abs(rows).max()).any())
