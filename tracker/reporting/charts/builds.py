"""Marks where the configuration changed, on a chart by test."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from tracker.reporting.charts.canvas import MUTED
from tracker.reporting.wording import brief, printable

_MOST_NAMED = 12
_ROOM = 0.035  # of the chart's width, for a name that stands on end


def mark_builds(axes: Axes, starts: Sequence[tuple[int, str]]) -> None:
    """Each of `starts` is the number of a test that began a configuration, and its name."""
    left, right = axes.get_xlim()
    shown = [(number - 0.5, name) for number, name in starts if left < number - 0.5 < right]
    named = -float("inf")
    for place, name in shown:
        axes.axvline(place, color=MUTED, lw=0.7, ls=(0, (2, 2)), zorder=1.5)
        if len(shown) <= _MOST_NAMED and place - named > _ROOM * (right - left):
            named, label = place, printable(brief(name, 14))
            upright = len(label) <= 2
            axes.annotate(
                label, (place, 0), (2, 2), xycoords=axes.get_xaxis_transform(), textcoords="offset points", size=7.5,
                color=MUTED, rotation=0 if upright else 90, va="bottom", zorder=1.6, annotation_clip=False,
            ).set_in_layout(False)  # fmt: skip
