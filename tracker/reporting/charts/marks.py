"""Values, limits and bounds on a chart."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from tracker.campaigns.values.results import MeasurementResult
from tracker.reporting.charts.canvas import AMBER, BLUE, RED, legend_above
from tracker.reporting.charts.thinning import outline
from tracker.reporting.wording import Translate

MOST_POINTS = 200
GREATEST = 1e100  # some files write the largest float for "no limit", and an axis overflows on it


def plot(axes: Axes, points: ArrayLike, marks: str, colour: str, label: str | None, size: float = 3) -> None:
    """`points` are pairs, with None or NaN for a gap."""
    given = np.array(points, dtype=float).reshape(-1, 2)
    x, y = np.where(np.abs(given) < GREATEST, given, np.nan).T
    if not len(x):
        return
    if marks in ("-", "--"):
        kept = outline(y, 4 * MOST_POINTS)
        axes.plot(x[kept], y[kept], marks, color=colour, lw=1.1, label=label)
        return
    # Thinning would make a cloud of points look like two bands. As pixels, all of them take little room.
    crowd, edge = len(x) > MOST_POINTS, 1 if marks == "_" else 0
    axes.plot(x, y, marks, color=colour, ms=size * (0.5 if crowd else 1.2), mew=edge, label=label, rasterized=crowd)


def plot_limits(axes: Axes, _: Translate, limits: ArrayLike, marks: str) -> None:
    """Each of `limits` is a place, a lower limit and an upper one."""
    table = np.array(limits, dtype=float).reshape(-1, 3)
    for place, side in enumerate(side for side in (1, 2) if not np.isnan(table[:, side]).all()):
        plot(axes, table[:, [0, side]], marks, AMBER, None if place else _("Limit"), size=6)


def plot_bounds(
    axes: Axes, _: Translate, values: Sequence[MeasurementResult], place: Callable[[MeasurementResult], float | None]
) -> None:
    """A triangle at the bound's number points to where the true value lies."""
    groups = defaultdict(list)
    for value in values:
        if bound := value.bound:
            groups[bound.below, value.verdict == "fail"].append((place(value), bound.number))
    for (below, failed), points in sorted(groups.items()):
        mark, label = ("v", _("At most")) if below else ("^", _("At least"))
        plot(
            axes,
            np.array(points, dtype=float),
            mark,
            RED if failed else BLUE,
            f"{label}: {_('Out')}" if failed else label,
            size=5,
        )


def finish(axes: Axes) -> None:
    axes.set_ymargin(0.1)
    axes.autoscale_view()
    legend_above(axes, compact=True)
