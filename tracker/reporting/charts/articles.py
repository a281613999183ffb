"""Articles by their age: the mean number of failures, and how a characteristic moved."""

import numpy as np
from matplotlib.axes import Axes

from tracker.campaigns.endurance.articles import Drift
from tracker.domain.plan import Characteristic
from tracker.growth.recurrent import FailuresByAge
from tracker.reporting.charts.canvas import BLUE, MUTED, RED, legend_above
from tracker.reporting.charts.marks import finish, plot, plot_limits
from tracker.reporting.wording import Translate, brief, percent


def draw_failures_by_age(axes: Axes, _: Translate, result: FailuresByAge) -> None:
    means = [point.mean for point in result.points]
    ages = [0.0, *(point.age for point in result.points), result.oldest]
    value, lower, upper = (
        [0.0, *(getattr(mean, side) for mean in (*means, *means[-1:]))] if means else [0.0, 0.0]
        for side in ("value", "lower", "upper")
    )
    axes.step(ages, value, where="post", color=BLUE, lw=1.7, label=_("Mean failures of an article"))
    if means:
        label = _("Bounds, each at {confidence}").format(confidence=percent(result.confidence))
        axes.fill_between(ages, lower, upper, step="post", color=BLUE, alpha=0.12, lw=0, label=label)
    if result.shape and result.scale:
        along = [result.oldest * step / 100 for step in range(101)]
        axes.plot(
            along, [result.scale * age**result.shape for age in along], "--", color=MUTED, lw=1, label=_("Power law")
        )
    axes.set_xlabel(
        _("Age, hours") if result.unit == "h" else _("Age, {unit}").format(unit=brief(result.unit or "", 30))
    )
    axes.set_ylabel(_("Failures so far"))
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    legend_above(axes)


def draw_drift(axes: Axes, _: Translate, drift: Drift, known: Characteristic) -> None:
    aged = drift.readings[0].hours is not None
    points = [(r.hours if aged else place, r.value) for place, r in enumerate(drift.readings, 1)]
    plot(axes, np.array(points, dtype=float), "-", BLUE, None)
    plot(axes, np.array(points, dtype=float), "o", BLUE, None)
    out = [point for point, reading in zip(points, drift.readings, strict=True) if reading.verdict == "fail"]
    plot(axes, np.array(out, dtype=float), "X", RED, _("Out"), size=5)
    plot_limits(axes, _, np.array([(x, known.lower, known.upper) for x in (0, points[-1][0])], dtype=float), "--")
    axes.set_xlabel(_("Age, hours") if aged else _("Test number"))
    axes.set_ylabel(", ".join(filter(None, (brief(drift.name, 40), drift.unit))))
    finish(axes)
