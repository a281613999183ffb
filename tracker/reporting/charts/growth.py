"""The growth curve on the observed counts, and the history of reliability."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from tracker import growth
from tracker.domain.estimate import Estimate, format_number
from tracker.reporting.charts.builds import mark_builds
from tracker.reporting.charts.canvas import BLUE, GREEN, INK, MUTED, legend_above, number_axis
from tracker.reporting.charts.thinning import outline
from tracker.reporting.content.reliability import Growth
from tracker.reporting.wording import Translate, in_full, localised, percent

_MOST_MARKERS = 150


def draw_curve(axes: Axes, _: Translate, shown: Growth) -> None:
    _by_test(axes, _, shown)
    fit = shown.fit
    totals = np.cumsum(shown.counts, dtype=float)
    kept = outline(totals)
    marks = "o" if len(totals) <= _MOST_MARKERS else "-"
    axes.plot(kept + 1, totals[kept], marks, color=INK, ms=3, lw=1, zorder=3, label=_("Found"))
    tests = np.linspace(0, fit.tests, 200)
    if (expected := growth.expected_defects(fit, tests)) is not None and fit.beta.value:
        label = _("Least-squares curve") if fit.method == "lsq" else _("Fitted curve")
        axes.plot(tests, expected, color=BLUE, lw=1.8, label=label)
        if fit.beta.value < 2 * fit.defects:  # a far ceiling would flatten the data
            label = _("Present at the start, β = {beta}").format(
                beta=localised(format_number(fit.beta.value, digits=3), _)
            )
            axes.axhline(fit.beta.value, color=MUTED, lw=1, ls=":", label=label)
    top = max(axes.get_ylim()[1] * 1.04, 1)
    axes.set_ylim(-0.02 * top, top)
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.set_ylabel(_("Defects, running total"))
    legend_above(axes)


def draw_history(axes: Axes, _: Translate, shown: Growth) -> None:
    """The reliability now, beside the curve's."""
    draw_present(axes, _, shown)
    values, bounds = _figures([fit.reliability for fit in shown.history])
    for series, line, label in ((values, "-", _("If the curve holds")), (bounds, "--", _("Its lower bound"))):
        _line(axes, series, color=MUTED, ls=line, lw=0.9, label=label)
    legend_above(axes)


def draw_present(axes: Axes, _: Translate, shown: Growth) -> None:
    _by_test(axes, _, shown)
    bound = _("Lower bound at {confidence}").format(confidence=localised(percent(shown.fit.confidence), _))
    values, bounds = _figures([fit.present for fit in shown.history])
    for series, line, label in ((values, "-", _("Reliability now")), (bounds, "--", bound)):
        if _line(axes, series, color=BLUE, ls=line, lw=1.6, label=label, zorder=3):
            axes.plot(len(series), series[-1], "o", color=BLUE, ms=4, zorder=3)
    if len(values) <= 2 * _MOST_MARKERS:
        axes.fill_between(np.arange(1, len(values) + 1), bounds, values, color=BLUE, alpha=0.1, lw=0)
    if shown.goal is not None:
        goal = _("Goal, {goal}").format(goal=localised(in_full(shown.goal), _))
        axes.axhline(shown.goal, color=GREEN, lw=1.2, ls="-.", label=goal)
    axes.set_ylim(-0.02, 1.02)
    axes.set_ylabel(_("Reliability"))
    legend_above(axes)


def _figures(estimates: Sequence[Estimate]) -> NDArray[np.float64]:
    """The values and the lower bounds, with NaN for none."""
    return np.array([[e.value for e in estimates], [e.lower for e in estimates]], dtype=np.float64)


def _line(axes: Axes, series: NDArray[np.float64], **style: Any) -> bool:
    """Whether there was anything to draw."""
    if np.isnan(series).all():
        return False
    kept = outline(series)
    axes.plot(kept + 1, series[kept], **style)
    return True


def _by_test(axes: Axes, _: Translate, shown: Growth) -> None:
    axes.set_xlim(0, max(shown.fit.tests, 1) * 1.02)
    number_axis(axes, _)
    mark_builds(axes, shown.builds)
