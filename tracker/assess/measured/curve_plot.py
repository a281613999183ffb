"""Curves between their limits, as a study draws them."""

import numpy as np

from tracker.assess.margin import Floats
from tracker.assess.results import Line, Plot
from tracker.domain.notes import Note

_MOST_CURVES = 30


def value_label(unit: str | None) -> Note:
    return Note("Value of the characteristic, {unit}", unit=unit) if unit else Note("Value of the characteristic")


def position_label(unit: str | None) -> Note:
    return Note("Position on the curve, {unit}", unit=unit) if unit else Note("Position on the curve")


def curves_plot(
    positions: Floats, mean: Floats, sd: Floats, limits: tuple[Floats, Floats], curves: Floats | None, unit: str | None
) -> Plot:
    x = tuple(positions)
    lines = [
        Line(Note("Mean curve"), x, tuple(mean)),
        Line(Note("Mean ± 3 sd"), x, tuple(mean + 3 * sd), "alternative"),
        Line(None, x, tuple(mean - 3 * sd), "alternative"),
    ]
    for number, limit in enumerate(limit for limit in limits if np.isfinite(limit).any()):
        shown = tuple(np.where(np.isfinite(limit), limit, np.nan))
        lines.append(Line(None if number else Note("Tolerance limit"), x, shown, "limit"))
    if curves is not None:
        nearest = np.argsort((np.minimum(curves - limits[0], limits[1] - curves) / sd).min(axis=1))[:_MOST_CURVES]
        for number, curve in enumerate(curves[nearest]):
            lines.append(Line(None if number else Note("Measured curves"), x, tuple(curve), "faint"))
    return Plot(Note("The curve and its limits"), position_label(None), value_label(unit), tuple(lines))
