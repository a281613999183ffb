"""The growth curve on the observed counts, and the history of reliability."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tracker import growth
from tracker.domain.estimate import format_number
from tracker.reporting.charts.canvas import BLUE, GREEN, INK, MUTED, legend_above, number_axis
from tracker.reporting.charts.thinning import outline
from tracker.reporting.content.reliability import Growth
from tracker.reporting.wording import Translate, brief, in_full, localised, percent, printable

Place = tuple[int, int, int]  # rows, columns, and which of them

_WHOLE = (1, 1, 1)
_MOST_MARKERS = 150


def draw_curve(figure: Figure, _: Translate, shown: Growth, place: Place = _WHOLE) -> None:
    axes, fit = _axes(figure, _, shown, place), shown.fit
    totals = np.cumsum(shown.counts, dtype=float)
    kept = outline(totals)
    marks = "o" if len(totals) <= _MOST_MARKERS else "-"
    axes.plot(kept + 1, totals[kept], marks, color=INK, ms=3, lw=1, zorder=3, label=_("Found"))
    tests = np.linspace(0, fit.tests, 200)
    if (expected := growth.expected_defects(fit, tests)) is not None and fit.beta.value:
        label = _("Least-squares curve") if fit.method == "lsq" else _("Fitted curve")
        axes.plot(tests, expected, color=BLUE, lw=1.8, label=label)
        if fit.beta.value < 2 * fit.defects:  # a far ceiling would flatten the data
            label = _("Present at the start, β = {beta}").format(beta=localised(format_number(fit.beta.value), _))
            axes.axhline(fit.beta.value, color=MUTED, lw=1, ls=":", label=label)
    top = max(axes.get_ylim()[1] * 1.04, 1)
    axes.set_ylim(-0.02 * top, top)
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.set_ylabel(_("Defects, running total"))
    legend_above(axes)


def draw_history(figure: Figure, _: Translate, shown: Growth, place: Place = _WHOLE) -> None:
    axes = _axes(figure, _, shown, place)
    values = np.array([fit.reliability.value for fit in shown.history], dtype=float)
    bounds = np.array([fit.reliability.lower for fit in shown.history], dtype=float)
    bound_label = _("Lower bound at {confidence}").format(confidence=localised(percent(shown.fit.confidence), _))
    for series, line, label in ((values, "-", _("Estimate")), (bounds, "--", bound_label)):
        if not np.isnan(series).all():
            kept, marker = outline(series), "o" if len(series) <= _MOST_MARKERS / 2 and line == "-" else ""
            axes.plot(kept + 1, series[kept], color=BLUE, ls=line, lw=1.4, marker=marker, ms=2.5, label=label)
            axes.plot(len(series), series[-1], "o", color=BLUE, ms=4)
    if len(values) <= 2 * _MOST_MARKERS:
        axes.fill_between(np.arange(1, len(values) + 1), bounds, values, color=BLUE, alpha=0.1, lw=0)
    if shown.goal is not None:
        goal = _("Goal, {goal}").format(goal=localised(in_full(shown.goal), _))
        axes.axhline(shown.goal, color=GREEN, lw=1.2, ls="-.", label=goal)
    axes.set_ylim(-0.02, 1.02)
    axes.set_ylabel(_("Reliability"))
    legend_above(axes)


def draw_sheet(figure: Figure, _: Translate, shown: Growth, title: str, notes: Sequence[str]) -> None:
    """Both charts, with the caveats that a picture would otherwise lose."""
    caveats = "\n".join(fill(printable(brief(note, 400)), 125) for note in notes)
    figure.suptitle(printable(title), x=0.012, ha="left", fontsize=11, fontweight="bold")
    if caveats:
        figure.supxlabel(caveats, x=0.012, ha="left", fontsize=7.5, color=MUTED, linespacing=1.5)
    figure.set_layout_engine("constrained", w_pad=0.12, h_pad=0.09)
    draw_curve(figure, _, shown, (2, 1, 1))
    draw_history(figure, _, shown, (2, 1, 2))


def _axes(figure: Figure, _: Translate, shown: Growth, place: Place) -> Axes:
    axes = figure.add_subplot(*place)
    axes.set_xlim(0, max(shown.fit.tests, 1) * 1.02)
    number_axis(axes, _)
    return axes
