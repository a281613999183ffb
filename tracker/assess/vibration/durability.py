"""What every study of life answers for its worst point: the life by each method, and the reliability."""

import math
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from tracker.assess.results import NO_SAMPLE_SIZE, Alternative, Assessment, Figure, Line, Plot, reliability_from
from tracker.assess.vibration.counting import Gain, counted
from tracker.assess.vibration.life import Endurance, Moments, fatigue_life
from tracker.assess.vibration.spectrum import Floats, Trace
from tracker.domain.errors import InputError
from tracker.domain.estimate import Estimate, format_number
from tracker.domain.notes import Caution, Note

STATIONARY = Note("The load is stationary and Gaussian, and zero outside its spectrum's band.")
_FEWEST_CYCLES = 1e3
_ROUNDING = 1e-6  # MPa, in the mean of a trace that has none
_STRONGEST = 3000  # MPa at a million cycles, which no material bears
_SPECTRAL = {
    "narrow-band": Note("Narrow-band"),
    "dirlik": Note("Dirlik's amplitudes"),
    "tovo-benasciutti": Note("Tovo–Benasciutti weighting"),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class LifeAlternative(Alternative):
    life_seconds: float


@dataclass(frozen=True, slots=True, kw_only=True)
class LifeAssessment(Assessment):
    life_seconds: float | None = None  # the median
    mean_life_seconds: float | None = None
    required_life_seconds: float | None = None


Result = TypeVar("Result", bound=LifeAssessment)


def with_life(
    result: Result, moments: Moments, endurance: Endurance, trace: Trace | None = None, gain: Gain | None = None
) -> Result:
    """`result` with the life at a point whose stress has these moments, in MPa.

    The cycles of a measured `trace` are counted instead. `gain` takes it to that stress, unless it is the stress.
    """
    count = counted(trace, endurance, gain) if trace else None
    endurance = count.endurance if count else endurance
    methods = {name: label for name, label in _SPECTRAL.items() if count or name != "narrow-band"}
    lives = {name: _in_range(float(fatigue_life(moments, endurance, name))) for name in _SPECTRAL}
    life = _in_range(count.life) if count else lives.pop("narrow-band")
    failure = endurance.failure_probability(life)
    cycles = life * float(np.sqrt(np.divide(moments.m2, moments.m0)))
    figures = (
        Figure(Note("Median life, seconds"), life),
        Figure(Note("Mean life, seconds"), endurance.mean_life(life)),
        Figure(Note("Required life, seconds"), endurance.required_life),
        Figure(Note("Median life by the narrow-band formula, seconds"), lives.get("narrow-band")),
        Figure(Note("Median life by Dirlik, seconds"), lives["dirlik"]),
        Figure(Note("Median life by Tovo–Benasciutti, seconds"), lives["tovo-benasciutti"]),
        Figure(Note("Largest amplitude counted, MPa"), float(count.amplitudes.max()) if count else None),
    )
    if count:
        repeats = Note(
            "The {seconds} s of trace repeat for the whole life, and nothing harsher comes.",
            seconds=format_number(count.seconds),
        )
        assumptions = (*(note for note in result.assumptions if note != STATIONARY), repeats)
        method = Note("Rainflow count of the stress under a measured trace, with Miner's sum")
        result = replace(result, method=method, assumptions=assumptions, notes=(*count.notes, *result.notes))
    return replace(
        result,
        life_seconds=life,
        mean_life_seconds=endurance.mean_life(life),
        required_life_seconds=endurance.required_life,
        failure_probability=failure,
        reliability=_reliability(failure),
        alternatives={name: _alternative(method, lives[name], endurance) for name, method in methods.items()},
        assumptions=(*result.assumptions, *_assumptions(endurance)),
        notes=(*result.notes, *_notes(life, cycles, endurance), NO_SAMPLE_SIZE),
        figures=(*(figure for figure in figures if figure.value is not None), *result.figures),
        plots=(*result.plots, *_survival(life, lives, endurance)),
    )


def line(label: Note | None, x: Floats, y: Floats) -> Line:
    return Line(label, tuple(x.tolist()), tuple(y.tolist()))


def stress_plot(title: Note, frequencies: Floats, densities: Floats, *, logarithmic: bool) -> Plot:
    shown = np.full(len(densities), True)
    if logarithmic:  # far tails would flatten the peaks
        shown = (densities > densities.max() * 1e-6) & (frequencies > frequencies[densities.argmax()] / 50)
    lines = (line(Note("Stress spectrum"), frequencies[shown], densities[shown]),)
    return Plot(title, Note("Frequency, Hz"), Note("Spectral density, MPa²/Hz"), lines, logarithmic, logarithmic)


def _in_range(life: float) -> float:
    if not 1e-100 < life < 1e80:
        raise InputError("The life is too far out of range to compute. The S–N curve is for amplitudes in MPa.")
    return life


def _reliability(failure: float | None) -> Estimate:
    return Estimate() if failure is None else reliability_from(failure)


def _alternative(method: Note, life: float, endurance: Endurance) -> LifeAlternative:
    failure = endurance.failure_probability(life)
    return LifeAlternative(
        method=method, failure_probability=failure, reliability=_reliability(failure), life_seconds=life
    )


def _assumptions(endurance: Endurance) -> list[Note]:
    found = [Note("Damage adds up linearly, and the S–N curve is one straight line, for amplitudes in MPa.")]
    if endurance.scatter is not None:
        found.append(Note("The endurance limit is lognormal about the S–N curve, and nothing else scatters."))
    if endurance.mean_stress > 0 and endurance.psi:
        added = format_number(endurance.psi * endurance.mean_stress)
        found.append(Note("The mean stress adds {added} MPa to every amplitude.", added=added))
    return found


def _notes(life: float, cycles: float, endurance: Endurance) -> list[Note]:
    notes: list[Note] = []
    if cycles < _FEWEST_CYCLES:
        notes.append(Caution("The life is under 1000 cycles, where an S–N curve does not hold. Check the units."))
    if (bears := (endurance.c / 1e6) ** (1 / endurance.k)) > _STRONGEST:
        note = Caution(
            "This S–N curve bears {stress} MPa for a million cycles, as no material does, so the life may be far too "
            "long. Give it the unit of its amplitudes.",
            stress=format_number(bears),
        )
        notes.append(note)
    elif cycles > 1e12:
        notes.append(Note("The life is over 10¹² cycles, far past any S–N test. Read it only as very long."))
    if endurance.required_life is not None and life < endurance.required_life:
        notes.append(Note("The median life is shorter than the required life."))
    if endurance.scatter is None or endurance.required_life is None:
        notes.append(Note("A reliability needs both scatter and required_life."))
    if endurance.mean_stress < -_ROUNDING:
        notes.append(Note("No credit is taken for the compressive mean stress."))
    return notes


def _survival(life: float, lives: dict[str, float], endurance: Endurance) -> tuple[Plot, ...]:
    if endurance.scatter is None:
        return ()
    spread, required = math.exp(3.5 * endurance.k * endurance.scatter), endurance.required_life
    ends = (life / spread, max(lives.values()) * spread, required or life)
    times = np.geomspace(min(ends), max(ends), 160)
    asked = [replace(endurance, required_life=time) for time in times.tolist()]

    def curve(label: Note, median: float) -> Line:
        return line(label, times, np.array([1 - (one.failure_probability(median) or 0) for one in asked]))

    lines = [curve(Note("Rainflow count") if "narrow-band" in lives else _SPECTRAL["narrow-band"], life)]
    lines += [replace(curve(_SPECTRAL[name], median), style="alternative") for name, median in lives.items()]
    if required is not None:
        lines.append(Line(Note("Required life"), (required, required), (0.0, 1.0), "limit"))
    title, seconds = Note("Reliability against time under load"), Note("Time under load, s")
    return (Plot(title, seconds, Note("Share that survives"), tuple(lines), log_x=True),)
