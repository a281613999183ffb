"""The plots of a load against a capacity."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from tracker.assess.loads.crossings import Exposure
from tracker.assess.loads.load import Load
from tracker.assess.results import Line, Plot
from tracker.assess.strength.standard_laws import Floats
from tracker.domain.notes import Note


def points(x: ArrayLike, y: ArrayLike) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """A single number is repeated along the other axis."""
    across, up = np.broadcast_arrays(np.atleast_1d(x), y)
    return tuple(map(float, across)), tuple(map(float, up))


def reliability_plot(times: Floats, failure: Floats, target: float | None, unit: str | None) -> Plot:
    """Of Q, since a reliability near 1 draws as a flat line."""
    shown = failure >= 1e-6 * failure[-1]
    lines = [Line(Note("chance of overload so far"), *points(times[shown], failure[shown]))]
    if target is not None:
        lines.append(Line(Note("allowed chance"), *points(times[[0, -1]], target), "limit"))
    title = Note("Failure probability over time")
    return Plot(title, _time(unit), Note("chance of overload"), tuple(lines), log_y=bool(failure[-1] > 0))


def load_plot(load: Load, capacity: float) -> Plot:
    lines = (
        Line(Note("mean load"), *points(load.time, load.mean)),
        Line(Note("mean load + 3 sd"), *points(load.time, load.mean + 3 * load.sd), "alternative"),
        Line(Note("mean capacity"), *points(load.time[[0, -1]], capacity), "limit"),
    )
    label = Note("acting load, {unit}", unit=load.unit) if load.unit else Note("acting load")
    return Plot(Note("Load and capacity"), _time(load.time_unit), label, lines)


def sizing_plot(parts: Sequence[tuple[str, Exposure, float, tuple[float, float]]], target: float | None) -> Plot:
    """A part is its name, exposure, cv, and two means to show."""
    lines = []
    for name, exposure, cv, span in parts:
        means = np.linspace(0.8 * min(span), 1.2 * max(span), 41)
        label = Note("part {name}", name=name) if len(parts) > 1 else Note("chance of overload")
        lines.append(Line(label, *points(means, [max(exposure.failure(x, cv), 1e-30) for x in means])))
        if len(parts) == 1:
            counts = np.clip([exposure.classical(x, cv) for x in means], 1e-30, 1)
            lines.append(Line(Note("classical count of crossings"), *points(means, counts), "alternative"))
            lines += [Line(Note("allowed chance"), *points(means[[0, -1]], target), "limit")] if target else []
    units = {exposure.load.unit for _, exposure, _, _ in parts}
    unit = units.pop() if len(units) == 1 else None
    across = Note("mean capacity, {unit}", unit=unit) if unit else Note("mean capacity")
    return Plot(Note("What more capacity gives"), across, Note("chance of overload"), tuple(lines), log_y=True)


def _time(unit: str | None) -> Note:
    return Note("time under load, {unit}", unit=unit) if unit else Note("time under load")
