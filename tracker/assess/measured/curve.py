"""The reliability of a characteristic that must stay within its limits at every position."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tracker.assess.margin import Floats, band, check_scatter, checked_specimens, finite
from tracker.assess.measured.curve_margins import Margins, most_failure, sudakov
from tracker.assess.measured.curve_plot import curves_plot, position_label
from tracker.assess.measured.exceedance import any_exceeds, correlation_factor
from tracker.assess.measured.specimens import observed_outside, specimens
from tracker.assess.results import NO_SAMPLE_SIZE, Assessment, Figure, Line, Plot, reliability_from
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence
from tracker.domain.notes import Note

Limit = float | Sequence[float | None] | Floats | None


@dataclass(frozen=True, slots=True)
class Limits:
    """Each is one number or one for each position. `sd` and `correlation` are for limits that themselves scatter."""

    lower: Limit = None
    upper: Limit = None
    sd: ArrayLike = 0.0
    correlation: float = 0.0  # with the value at the same position
    common: bool = False  # an article's limits shift as one, not independently at each position


@dataclass(frozen=True, slots=True, kw_only=True)
class CurveAssessment(Assessment):
    positions: int
    worst_position: float
    margin: float  # the least, in standard deviations
    sampling_error: float  # the standard error of Q, over Q


@naming_wrong_types
def curve_from_margins(
    margins: ArrayLike,
    correlation: ArrayLike,
    n: float | None = None,
    *,
    positions: ArrayLike | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    seed: int = 0,
) -> CurveAssessment:
    """From each position's margin in standard deviations, and the margins' correlation."""
    h = finite("margins", margins).ravel()
    found = Margins(h, correlation_factor(correlation, h.size), np.arange(h.size))
    return _assessed(found, grid(positions, h.size), checked_specimens(n), confidence, seed)


@naming_wrong_types
def curve_from_summary(
    mean: ArrayLike,
    sd: ArrayLike,
    correlation: ArrayLike,
    limits: Limits,
    n: float | None = None,
    *,
    positions: ArrayLike | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    seed: int = 0,
    unit: str | None = None,
) -> CurveAssessment:
    """From each position's mean and sd, and the values' correlation."""
    centre = finite("mean", mean).ravel()
    scatter, x = _along("sd", sd, centre.size), grid(positions, centre.size)
    check_scatter(scatter)
    margins = _margins(centre, scatter, correlation_factor(correlation, x.size), limits)
    result = _assessed(margins, x, checked_specimens(n), confidence, seed, limits)
    plot = curves_plot(x, centre, scatter, _band(limits, x.size), None, unit)
    return replace(result, plots=(plot, *result.plots))


@naming_wrong_types
def curve_from_values(
    curves: ArrayLike,
    limits: Limits,
    *,
    positions: ArrayLike | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    seed: int = 0,
    unit: str | None = None,
    sources: Sequence[Hashable] | None = None,
) -> CurveAssessment:
    """`curves` has a row for each specimen, and `sources` names the article of each."""
    rows = curve_rows(curves)
    x, (lower, upper) = grid(positions, rows.shape[1]), _band(limits, rows.shape[1])
    # A curve that is zeroed at some position has no scatter there, and cannot fail there.
    pinned = (np.ptp(rows, axis=0) == 0) & (lower < rows[0]) & (rows[0] < upper)
    used = np.flatnonzero(~pinned | pinned[np.isfinite(lower) | np.isfinite(upper)].all())
    sample = specimens(rows[:, used], sources)
    there = replace(limits, lower=lower[used], upper=upper[used], sd=_along("limit_sd", limits.sd, x.size)[used])
    margins = _margins(sample.mean, sample.sd, sample.factor, there)
    result = _assessed(margins, x[used], sample.n, confidence, seed, limits)
    agrees, notes = observed_outside(rows, lower, upper, 1 - (result.reliability.lower or 0))
    if used.size < x.size:
        notes.append(
            Note("Positions with zero scatter, left out as within their limits: {count}.", count=x.size - used.size)
        )
    if sample.n < 20:
        notes.append(Note("With fewer than 20 specimens, normality cannot be confirmed."))
    plot = curves_plot(x[used], sample.mean, sample.sd, (lower[used], upper[used]), rows[:, used], unit)
    return replace(
        result, sound=result.sound and agrees, notes=(*notes, *sample.notes, *result.notes), plots=(plot, *result.plots)
    )


def curve_rows(curves: ArrayLike) -> Floats:
    rows = finite("The curves, on one grid of positions,", curves)
    if rows.ndim != 2:
        raise InputError("The curves should be a list for each specimen, with a value for each position.")
    checked_specimens(len(rows))
    return rows


def grid(positions: ArrayLike | None, size: int) -> Floats:
    x = np.arange(1.0, size + 1) if positions is None else finite("positions", positions)
    if x.shape != (size,) or (np.diff(x) <= 0).any():
        raise InputError(f"positions should be {size} rising numbers, one for each value of a curve.")
    return x


def _along(name: str, numbers: ArrayLike, size: int) -> Floats:
    array = finite(name, numbers)
    if array.shape not in ((), (size,)):
        raise InputError(f"{name} has {array.size} values for {size} positions. They should be on one grid.")
    return np.broadcast_to(array, size)


def _band(limits: Limits, size: int) -> tuple[Floats, Floats]:
    return band(np.asarray(limits.lower, dtype=object), np.asarray(limits.upper, dtype=object), size)


def _margins(mean: Floats, sd: Floats, factor: Floats, limits: Limits) -> Margins:
    lower, upper = _band(limits, mean.size)
    limit_sd, r = _along("limit_sd", limits.sd, mean.size), limits.correlation
    if (limit_sd < 0).any() or not -1 <= r <= 1 or (r and not limit_sd.any()):
        raise InputError("limit_sd is zero or more, and limit_correlation, which needs it, lies from -1 to 1.")
    rows = factor * (sd - r * limit_sd)[:, None]
    if limit_sd.any():
        own = limit_sd * np.sqrt(1 - r**2)
        rows = np.hstack([rows, own[:, None] if limits.common else np.diag(own)])
    scatter = np.linalg.norm(rows, axis=1)
    check_scatter(scatter)
    h, rows = np.concatenate([upper - mean, mean - lower]) / np.tile(scatter, 2), rows / scatter[:, None]
    limited = np.isfinite(h)
    return Margins(h[limited], np.vstack([rows, -rows])[limited], np.tile(np.arange(mean.size), 2)[limited])


def _assessed(
    margins: Margins, x: Floats, n: int | None, confidence: float, seed: int, limits: Limits | None = None
) -> CurveAssessment:
    confidence, limits = checked_confidence(confidence), limits or Limits()
    failure, error = any_exceeds(margins.h, margins.factor, seed)
    notes = [NO_SAMPLE_SIZE] if n is None else []
    # There the scatters partly cancel, and an error in the values' sd counts for more than the bound allows.
    bounded = None if limits.correlation > 0 else n
    if n != bounded:
        notes.append(Note("No confidence bound is known to hold for limits that rise with the value."))
    if error > 0.05:
        notes.append(Note("The sampling error of the failure probability is above 5%."))
    most = None if bounded is None else most_failure(margins, bounded, confidence, seed)
    least, worst = float(margins.h.min()), float(x[margins.places[margins.h.argmin()]])
    return CurveAssessment(
        kind="curve",
        method=Note("Multivariate normal probability"),
        failure_probability=failure,
        reliability=reliability_from(failure, most),
        confidence=confidence,
        specimens=n,
        sound=error <= 0.05,
        alternatives={"sudakov": sudakov(margins, n, confidence)},
        assumptions=_assumptions(limits),
        notes=tuple(notes),
        figures=(
            Figure(Note("Margin to the nearest limit, in standard deviations"), least),
            Figure(Note("Position of the least margin"), worst),
            Figure(Note("Sampling error, as a share of Q"), error),
        ),
        plots=(_margins_plot(margins, x, worst),),
        positions=np.unique(margins.places).size,
        worst_position=worst,
        margin=least,
        sampling_error=error,
    )


def _assumptions(limits: Limits) -> tuple[Note, ...]:
    notes = [
        Note("The margins are jointly normal, and only the given positions count."),
        Note("The specimens are independent and stand for production."),
    ]
    if np.any(limits.sd):
        notes.append(
            Note("The limits' scatter is known, and shifts all positions as one.")
            if limits.common
            else Note("The limits' scatter is known, and independent from position to position.")
        )
    return tuple(notes)


def _margins_plot(margins: Margins, x: Floats, worst: float) -> Plot:
    least = np.full(x.size, np.nan)
    np.fmin.at(least, margins.places, margins.h)
    lines = (
        Line(None, tuple(x), tuple(least)),
        Line(Note("Position of the least margin"), (worst,), (float(margins.h.min()),), "mark"),
        Line(Note("Tolerance limit"), (x[0], x[-1]), (0, 0), "limit"),
    )
    title = Note("Margin to the nearest limit, in standard deviations")
    return Plot(title, position_label(None), Note("Margin, sd"), lines)
