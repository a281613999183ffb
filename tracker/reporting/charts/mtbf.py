"""The MTBF of each configuration, with its bound and the goal."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from tracker.domain.estimate import Estimate
from tracker.reporting.charts.canvas import BLUE, GREEN, INK, legend_above
from tracker.reporting.wording import Translate, brief, in_full, localised, percent, printable


def draw_mtbf(
    axes: Axes, _: Translate, builds: Sequence[tuple[str, Estimate]], goal: float | None, confidence: float
) -> None:
    places = np.arange(len(builds))
    values, bounds = np.array([(mtbf.value, mtbf.lower) for _name, mtbf in builds], dtype=float).T
    label = _("Lower bound at {confidence}").format(confidence=localised(percent(confidence), _))
    axes.barh(places, bounds, 0.5, color=BLUE, label=label)
    if not np.isnan(values).all():
        axes.plot(values, places, "D", color=INK, ms=4, label=_("Estimate"))
    if goal:
        axes.axvline(
            goal, color=GREEN, lw=1.2, ls="-.", label=_("Goal, {goal}").format(goal=localised(in_full(goal), _))
        )
    axes.set_yticks(places, [printable(brief(name, 20)) for name, _mtbf in builds])
    axes.set_ylim(len(builds) - 0.4, -0.6)
    axes.set_xlim(0, 1.05 * axes.get_xlim()[1])
    axes.grid(False, axis="y")
    axes.set_xlabel(_("MTBF, hours"))
    axes.set_ylabel(_("Configuration"))
    legend_above(axes)
