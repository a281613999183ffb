"""Measured values against their limits: by test, or along a curve."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from tracker.campaigns.views import MeasurementResult
from tracker.domain.plan import Characteristic
from tracker.domain.tolerance import ProfilePoint
from tracker.reporting.charts.canvas import AMBER, BLUE, FAINT, RED, legend_above, number_axis
from tracker.reporting.charts.thinning import outline
from tracker.reporting.wording import Translate

_MOST_CURVES = 8
_MOST_POINTS = 200
_GREATEST = 1e100  # some files write the largest float for "no limit", and an axis overflows on it

_Point = tuple[float | None, float | None]


def is_drawn(value: MeasurementResult) -> bool:
    return value.value is not None or value.bound is not None


def is_curve(values: Iterable[MeasurementResult]) -> bool:
    return len({value.position for value in values if is_drawn(value)} - {None}) > 1


def draw_characteristic(
    figure: Figure,
    _: Translate,
    planned: Characteristic,
    values: Sequence[MeasurementResult],
    numbers: Mapping[str, int],
) -> None:
    """Along the curve where the values have positions, or else by test. `numbers` gives each test's η."""
    drawn = [value for value in values if is_drawn(value)]
    if is_curve(drawn):
        draw_curves(figure, _, [value for value in drawn if value.position is not None], planned.profile or ())
    else:
        draw_values(figure, _, drawn, numbers)


def draw_values(figure: Figure, _: Translate, values: Sequence[MeasurementResult], numbers: Mapping[str, int]) -> None:
    axes = figure.add_subplot()
    good = [(numbers[v.test], v.value) for v in values if v.verdict != "fail" and not v.bound]
    _plot(axes, good, "o", BLUE, _("Value"))
    limits = {(v.lower, v.upper) for v in values}
    if len(limits) == 1:
        for place, limit in enumerate(limit for limit in limits.pop() if limit is not None and abs(limit) < _GREATEST):
            axes.axhline(limit, color=AMBER, lw=1.1, ls="--", label=None if place else _("Limit"))
    else:
        _limits(axes, _, [(numbers[v.test], v.lower, v.upper) for v in values], "_")
    failed = [(numbers[v.test], v.value) for v in values if v.verdict == "fail" and not v.bound]
    _plot(axes, failed, "X", RED, _("Out"), size=6)
    _bounds(axes, _, values, lambda value: numbers[value.test])
    number_axis(axes, _)
    _finish(axes)


def draw_curves(
    figure: Figure, _: Translate, values: Sequence[MeasurementResult], profile: Sequence[ProfilePoint]
) -> None:
    """The last curves, and every test's values out of tolerance. `values` are in the order of their tests."""
    axes = figure.add_subplot()
    by_test = defaultdict(list)
    for value in values:
        by_test[value.test].append(value)
    *earlier, last = (sorted(curve, key=_position) for curve in list(by_test.values())[-_MOST_CURVES:])
    for place, curve in enumerate(earlier):
        _plot(axes, [(v.position, v.value) for v in curve], _line(curve), FAINT, None if place else _("Earlier"))
    _plot(axes, [(v.position, v.value) for v in last], _line(last), BLUE, _("Last"))
    logarithmic = 0 < 100 * min(map(_position, values)) <= max(map(_position, values))
    logarithmic = logarithmic and _crowded_at_start(values) and all(point[0] > 0 for point in profile)
    own = [(_position(v), v.lower, v.upper) for v in last]
    _limits(axes, _, _subdivided(profile) or own, "--" if profile or len(own) > 1 else "_")
    failed = sorted((v for v in values if v.verdict == "fail" and not v.bound), key=_position)
    _plot(axes, [(v.position, v.value) for v in failed], "X", RED, _("Out"), size=5)
    shown = {curve[0].test for curve in (*earlier, last)}
    _bounds(axes, _, [v for v in values if v.test in shown or v.verdict == "fail"], _position)
    if logarithmic:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _place: f"{x:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel(_("Position"))
    _finish(axes)


def _bounds(
    axes: Axes, _: Translate, values: Sequence[MeasurementResult], place: Callable[[MeasurementResult], float]
) -> None:
    """A triangle at the bound's number points to where the true value lies."""
    groups = defaultdict(list)
    for value in values:
        if bound := value.bound:
            groups[bound.below, value.verdict == "fail"].append((place(value), bound.number))
    for (below, failed), points in sorted(groups.items()):
        mark, label = ("v", _("At most")) if below else ("^", _("At least"))
        _plot(axes, points, mark, RED if failed else BLUE, f"{label}: {_('Out')}" if failed else label, size=5)


def _position(value: MeasurementResult) -> float:
    return value.position or 0


def _line(curve: Sequence[MeasurementResult]) -> str:
    return "-" if len(curve) > 1 else "o"


def _crowded_at_start(values: Sequence[MeasurementResult]) -> bool:
    """As a sweep in octaves is."""
    positions = sorted(set(map(_position, values)))
    return positions[len(positions) // 2] < positions[-1] / 5


def _subdivided(profile: Sequence[ProfilePoint]) -> list[ProfilePoint]:
    """A limit is straight between its points, which on a logarithmic axis is not a straight line."""
    points = np.array(profile, dtype=float)
    steps = max(_MOST_POINTS // (len(points) or 1), 2)
    return [(x, lower, upper) for a, b in pairwise(points) for x, lower, upper in np.linspace(a, b, steps)]


def _limits(axes: Axes, _: Translate, limits: Sequence[ProfilePoint], marks: str) -> None:
    sides = [[(point[0], point[side]) for point in limits] for side in (1, 2)]
    given = (side for side in sides if not np.isnan(np.array([limit for _x, limit in side], dtype=float)).all())
    for place, side in enumerate(given):
        _plot(axes, side, marks, AMBER, None if place else _("Limit"), size=6)


def _plot(axes: Axes, points: Iterable[_Point], marks: str, colour: str, label: str | None, size: float = 3) -> None:
    given = np.array(list(points), dtype=float).reshape(-1, 2)
    x, y = np.where(np.abs(given) < _GREATEST, given, np.nan).T
    if not len(x):
        return
    if marks in ("-", "--"):
        kept = outline(y, 2 * _MOST_POINTS)
        axes.plot(x[kept], y[kept], marks, color=colour, lw=1.1, label=label)
        return
    # Thinning would make a cloud of points look like two bands. As pixels, all of them take little room.
    crowd, edge = len(x) > _MOST_POINTS, 1 if marks == "_" else 0
    axes.plot(x, y, marks, color=colour, ms=size * (0.5 if crowd else 1.2), mew=edge, label=label, rasterized=crowd)


def _finish(axes: Axes) -> None:
    axes.set_ymargin(0.1)
    axes.autoscale_view()
    legend_above(axes, compact=True)
