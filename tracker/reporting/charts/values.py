"""Measured values against their limits, by test."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from tracker.campaigns.values.results import MeasurementResult
from tracker.reporting.charts.builds import mark_builds
from tracker.reporting.charts.canvas import AMBER, BLUE, RED, number_axis
from tracker.reporting.charts.marks import GREATEST, finish, plot, plot_bounds, plot_limits
from tracker.reporting.wording import Translate


@dataclass(frozen=True, slots=True)
class ByTest:
    values: Sequence[MeasurementResult]
    numbers: Mapping[str, int]  # each test's η
    builds: Sequence[tuple[int, str]] = ()
    label: str = ""  # of the values' axis, where no caption names them

    def draw(self, axes: Axes, _: Translate) -> None:
        values, numbers = self.values, self.numbers
        exact = [v for v in values if not v.bound]
        plot(axes, np.array([(numbers[v.test], v.value) for v in exact if v.verdict != "fail"]), "o", BLUE, _("Value"))
        limits = {(v.lower, v.upper) for v in values}
        if len(limits) == 1:
            for place, limit in enumerate(
                limit for limit in limits.pop() if limit is not None and abs(limit) < GREATEST
            ):
                axes.axhline(limit, color=AMBER, lw=1.1, ls="--", label=None if place else _("Limit"))
        else:
            plot_limits(axes, _, np.array([(numbers[v.test], v.lower, v.upper) for v in values]), "_")
        plot(
            axes,
            np.array([(numbers[v.test], v.value) for v in exact if v.verdict == "fail"]),
            "X",
            RED,
            _("Out"),
            size=6,
        )
        plot_bounds(axes, _, values, lambda value: numbers[value.test])
        number_axis(axes, _)
        axes.set_ylabel(self.label)
        finish(axes)
        mark_builds(axes, self.builds)
