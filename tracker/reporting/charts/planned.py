"""The planned growth curve, and the MTBF observed against it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from tracker.campaigns.planning.against_actual import Interval, PlanAgainstActual
from tracker.domain.estimate import format_number
from tracker.planning.curve import PlannedCurve, mtbf_at
from tracker.reporting.charts.canvas import BLUE, GREEN, INK, MUTED, RED, legend_above, number_axis
from tracker.reporting.wording import Translate, localised, percent

Planned = PlannedCurve | PlanAgainstActual


def draw_plan(axes: Axes, _: Translate, shown: Planned) -> None:
    plan = shown.plan
    intervals = shown.intervals if isinstance(shown, PlanAgainstActual) else ()
    end = max([plan.length, *(interval.end for interval in intervals)])
    step = plan.first_phase or 0.0
    places = np.union1d(np.linspace(0, end, 400), [step, step * (1 + 1e-9)])
    axes.plot(places, [mtbf_at(plan, at) for at in places], color=BLUE, lw=1.8, label=_("Planned"))
    goal = _("Goal, {goal}").format(goal=localised(format_number(plan.goal_mtbf), _))
    axes.axhline(plan.goal_mtbf, color=GREEN, lw=1.2, ls="-.", label=goal)
    if isinstance(shown, PlanAgainstActual) and intervals:
        _draw_observed(axes, _, intervals, shown.confidence)
    else:
        axes.set_ylim(0, 1.1 * plan.goal_mtbf)
    axes.set_xlim(0, 1.02 * end)
    if plan.axis == "test":
        number_axis(axes, _)
    else:
        axes.set_xlabel(_("Test time, hours"))
    axes.set_ylabel(_("MTBF, tests") if plan.axis == "test" else _("MTBF, hours"))
    legend_above(axes)


def _draw_observed(axes: Axes, _: Translate, intervals: Sequence[Interval], confidence: float) -> None:
    """On a logarithmic scale, since the upper bound on one failure is ten times its estimate."""
    axes.set_yscale("log")
    bounds = [bound for i in intervals for bound in (i.mtbf.lower, i.mtbf.upper) if bound]
    low, high = axes.dataLim.intervaly
    bottom, top = min(low, *bounds) / 1.3, max(high, *bounds) * 1.6
    observed, bounded = (
        _("Observed"),
        _("Bounds, each at {confidence}").format(confidence=localised(percent(confidence), _)),
    )
    for interval in intervals:
        span, mtbf = (interval.start, interval.end), interval.mtbf
        colour = RED if interval.standing == "behind" else INK
        if mtbf.value is not None:
            axes.plot(span, [mtbf.value] * 2, color=colour, lw=1.8, solid_capstyle="butt", label=observed)
            observed = ""
        else:
            axes.annotate(_("no failure"), (sum(span) / 2, top / 1.1), ha="center", va="top", color=MUTED, size=7.5)
        axes.fill_between(span, mtbf.lower or bottom, mtbf.upper or top, label=bounded, color=colour, alpha=0.09, lw=0)
        bounded = ""
    axes.set_ylim(bottom, top)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if top / bottom < 1000 else (1,)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _place: format_number(value)))
    axes.yaxis.set_minor_formatter(NullFormatter())
