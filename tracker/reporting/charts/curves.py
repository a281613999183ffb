"""Curves laid over each other, with their tolerance band."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullFormatter

from tracker.campaigns.values.results import MeasurementResult
from tracker.curves.judging import Trace
from tracker.curves.packing import Floats
from tracker.curves.taking import retraces
from tracker.domain.plan import Characteristic
from tracker.domain.tolerance import ProfilePoint
from tracker.reporting.charts.canvas import BLUE, FAINT, GREEN, INK, MUTED, RED
from tracker.reporting.charts.marks import GREATEST, MOST_POINTS, finish, plot, plot_bounds, plot_limits
from tracker.reporting.charts.thinning import outline
from tracker.reporting.wording import Translate, brief

_COLOURS = (BLUE, "#009e73", "#8e44ad", "#56b4e9", INK, "#cc79a7", "#8c8c00", MUTED)  # none like a limit or a failure


@dataclass(frozen=True, slots=True)
class Overlay:
    characteristic: Characteristic
    traces: Mapping[str, Trace]  # by test, in the order in which they were run
    texts: Sequence[MeasurementResult]  # their points that are no numbers
    named: bool = True  # each in its own colour, where there are few
    also_out: Sequence[MeasurementResult] = ()  # in tests whose curves are not shown

    def draw(self, axes: Axes, _: Translate) -> None:
        known, traces = self.characteristic, list(self.traces.values())
        for trace, (colour, label) in zip(traces, self._looks(_), strict=True):
            plot(axes, np.c_[trace.positions, trace.values], "-" if len(trace.values) > 1 else "o", colour, label)
        positions = np.unique(np.concatenate([trace.positions for trace in traces]))
        limits = self._limits(positions)
        plot_limits(axes, _, limits, "--" if len(limits) > 1 else "_")
        failed = [np.c_[t.positions, t.values][t.failed & np.isfinite(t.values)] for t in traces]
        failed.append(
            np.array([(v.position, v.value) for v in self.also_out if v.value is not None], dtype=float).reshape(-1, 2)
        )
        plot(axes, np.concatenate(failed), "X", RED, _("Out"), size=5)
        _mark_no_readings(axes, traces, self.texts, _)
        plot_bounds(axes, _, [*self.texts, *self.also_out], lambda value: value.position)
        if _is_a_sweep(positions) and all(point[0] > 0 for point in known.profile or ()):
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _place: f"{x:g}"))
            axes.xaxis.set_minor_formatter(NullFormatter())
        axes.set_xlabel(_with_unit(_("Position"), known.position_unit))
        if self.named:
            axes.set_ylabel(_with_unit(known.name, known.unit))
        finish(axes)
        _shade(axes, limits)

    def _looks(self, _: Translate) -> list[tuple[str, str | None]]:
        if self.named and len(self.traces) <= len(_COLOURS):
            # A legend leaves out a label that begins with an underscore.
            return [(colour, f"\u200b{brief(test, 20)}") for test, colour in zip(self.traces, _COLOURS, strict=False)]
        earlier = [(FAINT, None if place else _("Earlier")) for place in range(len(self.traces) - 1)]
        return [*earlier, (BLUE, _("Last"))]

    def _limits(self, positions: Floats) -> Floats:
        """The plan's, or else those that came with the last curve."""
        known, last = self.characteristic, list(self.traces.values())[-1]
        if known.profile:
            return _subdivided(known.profile)
        own = np.c_[last.positions, last.lower, last.upper]
        if len(positions) > 1 and np.array_equal(own[1:, 1:], own[:-1, 1:], equal_nan=True):
            own = np.c_[positions[[0, -1]], own[[0, 0], 1:]]
        return np.asarray(own)


def thinned(trace: Trace) -> Trace:
    """In order, with its outline and its worst points. A loop keeps the order in which it was run."""
    trace = trace if (np.diff(trace.positions) < 0).any() and retraces(trace.positions) else trace.in_order()
    kept = np.union1d(outline(trace.values, 2 * MOST_POINTS), np.array(trace.worst_places(), dtype=np.intp))
    return trace.at(kept)


def _mark_no_readings(axes: Axes, traces: Sequence[Trace], texts: Sequence[MeasurementResult], _: Translate) -> None:
    """An overload has no height, so it is marked along the top."""
    failed = np.concatenate([t.positions[t.failed & ~np.isfinite(t.values)] for t in traces])
    if len(at := np.setdiff1d(failed, [text.position or 0 for text in texts if text.bound])):
        top = axes.get_xaxis_transform()
        axes.plot(at, np.full(len(at), 0.97), "D", color=RED, ms=4, transform=top, label=_("Overload or no reading"))


def _with_unit(name: str, unit: str | None) -> str:
    return f"{brief(name, 40)}, {brief(unit, 20)}" if unit else brief(name, 40)


def _is_a_sweep(positions: Floats) -> bool:
    """In octaves, its points crowd at its start."""
    return bool(0 < 100 * positions[0] <= positions[-1] and positions[len(positions) // 2] < positions[-1] / 5)


def _subdivided(profile: Sequence[ProfilePoint]) -> Floats:
    """A limit is straight between its points, which on a logarithmic axis is not a straight line."""
    steps = max(MOST_POINTS // len(profile), 2)
    return np.concatenate([np.linspace(a, b, steps) for a, b in pairwise(np.array(profile, dtype=float))])


def _shade(axes: Axes, limits: Floats) -> None:
    """The band in which a curve is in tolerance. Where a side has no limit, it runs to the chart's edge."""
    positions, lower, upper = np.where(np.abs(limits) < GREATEST, limits, np.nan).T
    if len(positions) > 1 and not (unlimited := np.isnan(lower) & np.isnan(upper)).all():
        bottom, top = axes.get_ylim()
        sides = np.nan_to_num(lower, nan=bottom), np.nan_to_num(upper, nan=top)
        axes.fill_between(positions, *sides, where=(~unlimited).tolist(), color=GREEN, alpha=0.07, lw=0, zorder=0)
        axes.set_ylim(bottom, top)
