"""Response and life of a simply supported panel under a pressure field or base vibration."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tracker.assess.results import NO_SAMPLE_SIZE, Figure, Line, Plot
from tracker.assess.vibration.cautions import STRONGER_ABOVE, is_stronger_above, large_deflection
from tracker.assess.vibration.durability import STATIONARY, LifeAssessment, line, stress_plot, with_life
from tracker.assess.vibration.fatigue import NO_CURVE
from tracker.assess.vibration.life import Endurance, Moments
from tracker.assess.vibration.modal import MPA, Base, PointResponse, Pressure
from tracker.assess.vibration.panel_response import SIDE, PanelResponse
from tracker.assess.vibration.plate import Panel, PlateModes
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate, checked_confidence, format_number
from tracker.domain.notes import Caution, Note

_MOST_STATED = 200  # half-waves
_FEWEST, _STATIC = 9, 31  # half-waves across the shorter side: summed, and taken as static
_PAST_THE_BAND, _CHECKED_AT = 2.0, 1.4  # times its top
_MOST_SUMMED, _MOST_STATIC = 2500, 10_000
_SETTLED_LIFE, _SETTLED_STRESS = 1.05, 1.05


@dataclass(frozen=True, slots=True)
class PanelMode:
    m: int
    n: int
    frequency: float


@dataclass(frozen=True, slots=True, kw_only=True)
class PanelAssessment(LifeAssessment):
    """The life and reliability are those of the worst point."""

    frequencies: tuple[float, ...]  # the lowest six
    modes: tuple[PanelMode, ...]  # all that were summed
    deflection_rms: float  # m, at the centre
    stress_rms: float  # Pa, at the centre, from σx and σy alone
    intensity_rms: float  # the same with the twist, which a partly correlated field brings even there
    worst_point: tuple[float, float]
    worst_stress_rms: float  # Pa
    centre_life_seconds: float | None


@naming_wrong_types
def assess_panel(
    panel: Panel,
    load: Base | Pressure,
    damping: float,
    *,
    modes: tuple[int, int] | None = None,
    endurance: Endurance | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
) -> PanelAssessment:
    """SI units, but `endurance` is in MPa. Modes are summed to past the top of the band.

    `modes` are half-waves along x and along y that are summed in any case. With no `endurance`, only those are.
    """
    if modes is not None and (
        len(modes) != 2
        or not all(count in range(1, _MOST_STATED + 1) for count in modes)
        or math.prod(modes) > _MOST_SUMMED
    ):
        raise InputError(
            f"modes are two whole numbers from 1 up, the half-waves along x and y, for at most {_MOST_SUMMED} modes."
        )
    stated = None if modes is None else (int(modes[0]), int(modes[1]))
    found, other = _responses(panel, stated, load, damping, endurance)
    used = found.modes
    listed = [
        PanelMode(int(m), int(n), float(f))
        for m, n, f, kept in zip(used.m, used.n, used.frequencies, found.summed, strict=True)
        if kept
    ]
    listed.sort(key=lambda mode: mode.frequency)
    (x, y), worst = found.points[found.worst].tolist(), found.at_the_worst()
    result = PanelAssessment(
        kind="panel",
        method=Note("Sum over the modes of a simply supported panel, with narrow-band life at its worst point"),
        failure_probability=None,
        reliability=Estimate(),
        confidence=checked_confidence(confidence),
        frequencies=tuple(mode.frequency for mode in listed[:6]),
        modes=tuple(listed),
        deflection_rms=float(found.deflection[found.centre]),
        stress_rms=found.centre_bending * MPA,
        intensity_rms=float(found.stress[found.centre]) * MPA,
        worst_point=(x, y),
        worst_stress_rms=float(found.stress[found.worst]) * MPA,
        centre_life_seconds=None if found.lives is None else float(found.lives[found.centre]),
        assumptions=_assumptions(load),
        notes=(*_unsettled(found, other), *_beyond_the_theory(found)),
        figures=_figures(found),
        plots=_plots(found, worst),
    )
    if endurance is None:
        return replace(result, notes=(*result.notes, NO_CURVE, NO_SAMPLE_SIZE))
    moments = Moments(*found.moments[:, found.worst])
    return with_life(result, moments, endurance, load.spectrum.trace, worst.gain(load.spectrum))


def _responses(
    panel: Panel, stated: tuple[int, int] | None, load: Base | Pressure, damping: float, endurance: Endurance | None
) -> tuple[PanelResponse, PanelResponse]:
    """The one to give, and one with more or fewer modes to check it by."""
    per_half_wave = math.pi / 2 * panel.spread / min(panel.size) ** 2  # Hz, over the square of their number
    wanted = max(_PAST_THE_BAND * load.spectrum.band[1], per_half_wave * _FEWEST**2)
    counts = np.array(panel.half_waves(max(2 * min(wanted, 1e4 * per_half_wave), per_half_wave * _STATIC**2)))
    counts = np.ceil(counts * min(1, math.sqrt(_MOST_STATIC / counts.prod()))).astype(int)
    along, across = np.maximum(counts, stated or 1).tolist()
    every = PlateModes(panel, (along, across))
    left_out = every.frequencies[(every.m == along) | (every.n == across)].min()
    highest = min(wanted, left_out, np.sort(every.frequencies)[:_MOST_SUMMED][-1])
    named = (every.m <= stated[0]) & (every.n <= stated[1]) if stated else np.zeros(len(every.m), dtype=bool)
    full = PanelResponse(every, named | (every.frequencies <= highest), load, damping, endurance)
    if stated and endurance is None:
        return PanelResponse(PlateModes(panel, stated), np.full(math.prod(stated), True), load, damping, None), full
    fewer = every.frequencies <= max(highest * _CHECKED_AT / _PAST_THE_BAND, every.frequencies[0])
    return full, PanelResponse(every, fewer, load, damping, endurance)


def _unsettled(found: PanelResponse, other: PanelResponse) -> Iterator[Note]:
    spectrum, (along, across) = found.load.spectrum, found.modes.counts
    wider = PlateModes(found.modes.panel, (along + 1, across + 1))
    covered = float(
        min(*wider.frequencies[[across, -across - 1]], found.modes.frequencies[~found.summed].min(initial=math.inf))
    )
    if found.life and other.life:
        if abs(math.log(found.life / other.life)) > math.log(_SETTLED_LIFE):
            yield Caution(
                "The life has not converged with the modes: with fewer it is {life} s.", life=format_number(other.life)
            )
    elif abs(math.log(change := other.stress.max() / found.stress.max())) > math.log(_SETTLED_STRESS):
        yield Caution(
            "There are too few modes: others move the highest stress by {percent}%. Raise modes, or leave it out.",
            percent=format_number(100 * float(change - 1), digits=2),
        )
    if covered < spectrum.band[1]:
        top = format_number(spectrum.band[1])
        yield Note(
            "The modes cover the spectrum only to {covered} Hz of its {top} Hz.",
            covered=format_number(covered),
            top=top,
        )
        if other.summed.sum() < found.summed.sum() and is_stronger_above(
            spectrum, found.modes.frequencies[found.summed]
        ):
            yield STRONGER_ABOVE


def _beyond_the_theory(found: PanelResponse) -> Iterator[Caution]:
    panel = found.modes.panel
    yield from large_deflection(float(found.deflection.max() / panel.thickness))
    if panel.thickness > min(panel.size) / 10:
        yield Caution("The panel is thicker than a tenth of its shorter side, too thick for thin-plate theory.")


def _assumptions(load: Base | Pressure) -> tuple[Note, ...]:
    if isinstance(load, Base):
        field = Note("All four edges move together, normal to the panel.")
    elif min(load.correlation_lengths) == math.inf:
        field = Note("The pressure is fully correlated over the panel.")
    else:
        field = Note("The pressure's correlation falls exponentially with distance, alike at every frequency.")
    return (
        Note("The panel is thin, flat, linear and simply supported, with one damping ratio for all modes."),
        Note("The stress is the intensity on the surface, with no concentration at holes or fasteners."),
        STATIONARY,
        field,
    )


def _figures(found: PanelResponse) -> tuple[Figure, ...]:
    x, y = found.points[found.worst].tolist()
    lives = (
        ()
        if found.lives is None
        else (Figure(Note("Median life at the centre, seconds"), float(found.lives[found.centre])),)
    )
    return (
        *lives,
        Figure(Note("Lowest natural frequency, Hz"), float(found.modes.frequencies[0])),
        Figure(Note("RMS deflection at the centre, mm"), float(found.deflection[found.centre]) * 1000),
        Figure(Note("RMS bending stress at the centre, MPa"), found.centre_bending),
        Figure(Note("The same with the twist, MPa"), float(found.stress[found.centre])),
        Figure(Note("RMS stress at the worst point, MPa"), float(found.stress[found.worst])),
        Figure(Note("Worst point from a corner along x, m"), x),
        Figure(Note("Worst point from a corner along y, m"), y),
    )


def _plots(found: PanelResponse, worst: PointResponse) -> tuple[Plot, ...]:
    x, stress = found.points[: SIDE**2 : SIDE, 0], found.stress[: SIDE**2].reshape(SIDE, SIDE)
    f = worst.grid(found.load.spectrum)
    f = f[f >= found.load.spectrum.band[0]][:: 1 + len(f) // 3000]
    densities = worst.squared_gain(f) * found.load.spectrum.density(f)
    lines = (
        line(Note("Highest across the width"), x, stress.max(axis=1)),
        replace(line(Note("On the centre line"), x, stress[:, -1]), style="alternative"),
        Line(Note("Worst point"), (float(found.points[found.worst, 0]),), (float(found.stress[found.worst]),), "mark"),
    )
    return (
        stress_plot(Note("Spectrum of the stress at the worst point"), f, densities, logarithmic=True),
        Plot(Note("Stress from the edge to the centre"), Note("Distance along x, m"), Note("RMS stress, MPa"), lines),
    )
