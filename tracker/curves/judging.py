"""A curve's points against their tolerance, all at once."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from tracker.curves.packing import Floats
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement
from tracker.domain.tolerance import ProfilePoint, Tolerance

Flags = NDArray[np.bool_]
_CLOSE = 1e-12  # to a limit, as a share of the limits' size
_STRETCHES = 100  # of a curve, each of which gives its worst points


@dataclass(frozen=True, slots=True)
class Trace:
    """One test's points of one characteristic, as they were entered, however they are stored."""

    positions: Floats
    values: Floats  # NaN for a text or a bound
    lower: Floats  # NaN where there is no limit
    upper: Floats
    judged: Flags
    failed: Flags

    def in_order(self) -> "Trace":
        return self if (np.diff(self.positions) >= 0).all() else self.at(np.argsort(self.positions, kind="stable"))

    def at(self, places: NDArray[np.intp]) -> "Trace":
        return Trace(*(getattr(self, field.name)[places] for field in fields(self)))

    def excursions(self) -> list[tuple[float, float]]:
        """The first and last position of each run of points that are out of tolerance."""
        ordered = self.in_order()
        edges = np.flatnonzero(np.diff(ordered.failed, prepend=False, append=False))
        return list(
            zip(ordered.positions[edges[::2]].tolist(), ordered.positions[edges[1::2] - 1].tolist(), strict=True)
        )

    def worst_places(self) -> list[int]:
        """A few failed points that stand for all: in each stretch, the furthest out on either side, or not finite."""
        places: set[int] = set()
        finite = np.isfinite(self.values)
        for failed, excess in (
            (self.failed & finite & (self.values <= self.lower), self.lower - self.values),
            (self.failed & finite & (self.values >= self.upper), self.values - self.upper),
            (self.failed & ~finite, np.zeros(len(finite))),
        ):
            out = np.flatnonzero(failed)
            stretches = np.split(out, np.flatnonzero(np.diff(out * _STRETCHES // len(finite))) + 1) if len(out) else ()
            places.update(int(stretch[excess[stretch].argmax()]) for stretch in stretches)
        return sorted(places)


def joined(traces: Sequence[Trace]) -> Trace:
    if len(traces) == 1:
        return traces[0]
    return Trace(*(np.concatenate([getattr(trace, field.name) for trace in traces]) for field in fields(Trace)))


def trace_of_points(characteristic: Characteristic, points: Sequence[Measurement]) -> Trace:
    """They may have limits and verdicts of their own."""
    positions, values = np.array([(m.position, m.value) for m in points], dtype=float).T
    trace = trace_of_arrays(characteristic, positions, values)
    lower, upper, judged, failed = trace.lower.copy(), trace.upper.copy(), trace.judged.copy(), trace.failed.copy()
    for place, m in enumerate(points):
        if m.text or m.recorded or m.lower is not None or m.upper is not None:
            limits, verdict = m.limits(characteristic), m.verdict(characteristic)
            lower[place], upper[place] = np.array([limits.lower, limits.upper], dtype=float)
            judged[place], failed[place] = verdict is not None, verdict == "fail"
    return Trace(positions, values, lower, upper, judged, failed)


def trace_of_arrays(characteristic: Characteristic, positions: Floats, values: Floats) -> Trace:
    """Each verdict is that of `Characteristic.tolerance`, which is itself asked wherever rounding could tell."""
    if not characteristic.profile:
        limits = characteristic.tolerance()
        lower, upper = (np.broadcast_to(np.array(x, dtype=float), values.shape) for x in (limits.lower, limits.upper))
        judged = np.full(len(values), characteristic.has_limits)
        failed = ~(np.isfinite(values) & limits.holds(values)) if characteristic.has_limits else judged
        return Trace(positions, values, lower, upper, judged, failed)
    profile = np.array(characteristic.profile, dtype=float)
    lower, upper = (_along(characteristic.profile, side, positions) for side in (1, 2))
    close = _CLOSE * np.abs(np.nan_to_num(profile[:, 1:])).max()
    doubtful = np.isin(positions, profile[:, 0]) | (abs(values - lower) <= close) | (abs(values - upper) <= close)
    for place in np.flatnonzero(doubtful):
        limits = characteristic.tolerance(float(positions[place]))
        lower[place], upper[place] = limits.lower, limits.upper
    judged, sides = ~(np.isnan(lower) & np.isnan(upper)), Tolerance(exclusive=characteristic.exclusive)
    below = values <= lower if sides.excludes("lower") else values < lower
    above = values >= upper if sides.excludes("upper") else values > upper
    return Trace(positions, values, lower, upper, judged, judged & (below | above | ~np.isfinite(values)))


def _along(profile: Sequence[ProfilePoint], side: int, positions: Floats) -> Floats:
    points = np.array(profile, dtype=float)
    return np.asarray(np.interp(positions, points[:, 0], points[:, side], left=np.nan, right=np.nan))
