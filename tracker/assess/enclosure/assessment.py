"""The `box` study: an even mesh, then its worst region refined, beside a coarser mesh and fewer modes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tracker.assess.enclosure import checks
from tracker.assess.enclosure.mesh import even_mesh, refined, usual_element_size
from tracker.assess.enclosure.model import Model
from tracker.assess.enclosure.response import Response, Shaking, Sound, respond
from tracker.assess.enclosure.structure import Enclosure, Point
from tracker.assess.enclosure.unfolded import FACE_NAMES, life_plot, stress_plot
from tracker.assess.results import NO_SAMPLE_SIZE, Figure, Table
from tracker.assess.vibration.durability import STATIONARY, LifeAssessment, with_life
from tracker.assess.vibration.fatigue import NO_CURVE
from tracker.assess.vibration.life import Endurance
from tracker.assess.vibration.modal import MPA, Material, checked_damping
from tracker.assess.vibration.spectrum import Spectrum
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate, checked_confidence, format_number
from tracker.domain.notes import Note
from tracker.domain.progress import report

USUAL_MODES = 40
MOST_MODES = 600
_PAST_THE_BAND = 1.25  # times its top
_TASK = "Solving the box"
_ASSUMPTIONS = (
    Note("The plates are linear, of one material and rigidly joined, and every mode has the same damping."),
    Note("Holes, fillets, welds and fasteners add no stress."),
    STATIONARY,
)


@dataclass(frozen=True, slots=True)
class Run:
    label: Note
    elements: int
    modes: int
    first_frequency: float
    stress_rms: float
    life_seconds: float | None


@dataclass(frozen=True, slots=True)
class FaceResult:
    stress_rms: float
    centre_stress_rms: float
    life_seconds: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class BoxAssessment(LifeAssessment):
    frequencies: tuple[float, ...]
    deflection_rms: float
    stress_rms: float  # Pa, the most anywhere
    worst_face: str
    worst_point: Point
    faces: dict[str, FaceResult]
    convergence: tuple[Run, ...]


@naming_wrong_types
def assess_box(
    box: Enclosure,
    material: Material,
    load: Shaking | Sound,
    damping: float,
    endurance: Endurance | None = None,
    *,
    modes: int | None = None,
    element_size: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
) -> BoxAssessment:
    """Modes are summed to past the top of the band, and `modes` in any case. With no `endurance`, only those."""
    checked_damping(damping)
    if modes is not None and not 2 <= modes <= MOST_MODES:
        raise InputError(f"modes is a whole number from 2 to {MOST_MODES}.")
    size = usual_element_size(box) if element_size is None else element_size
    responses = _responses(box, material, load, damping, endurance, modes, size)
    fine = responses[-1]
    cautions = (*checks.unresolved(box, fine), *checks.unsettled(box, *responses), *checks.nonlinear(box, fine))
    runs = _runs(responses)
    result = BoxAssessment(
        kind="box",
        method=Note("Shell elements, a sum over modes, narrow-band fatigue"),
        failure_probability=None,
        reliability=Estimate(),
        confidence=checked_confidence(confidence),
        assumptions=(*_ASSUMPTIONS, *_of_patches(box)),
        notes=(*cautions, *checks.uncovered(fine, load.spectrum), _where(fine)),
        figures=_figures(fine),
        tables=(_table(runs),),
        plots=(life_plot(fine, box.size),) if endurance else (stress_plot(fine, box.size),),
        frequencies=tuple(fine.frequencies.tolist()),
        deflection_rms=max(fine.deflection.values()),
        stress_rms=fine.most_stress,
        worst_face=fine.worst[0],
        worst_point=fine.worst[1],
        faces={name: _face_result(fine, name) for name in box.thickness},
        convergence=runs,
    )
    if endurance is None or fine.moments is None or fine.at_the_worst is None:
        return replace(result, notes=(*result.notes, NO_CURVE, NO_SAMPLE_SIZE))
    return with_life(result, fine.moments, endurance, load.spectrum.trace, fine.at_the_worst.gain(load.spectrum))


def _responses(
    box: Enclosure,
    material: Material,
    load: Shaking | Sound,
    damping: float,
    endurance: Endurance | None,
    modes: int | None,
    size: float,
) -> tuple[Response, Response, Response, Response]:
    def solved(model: Model, *, and_fewer: bool = False) -> list[Response]:
        counts = _counts(model, load.spectrum, modes, only_those=endurance is None)
        frequencies, shapes = model.modes(counts[-1])
        found = [
            respond(model, (frequencies[:n], shapes[:, :n]), load, damping, endurance) for n in counts[not and_fewer :]
        ]
        if not all(one.most_stress > 0 and 0 < (one.least_life or 1) < math.inf for one in found):
            raise InputError("the load gives these modes no stress to speak of. Check its units, or give more modes.")
        return found

    mesh = even_mesh(box, size)
    report(_TASK, 0, 10)
    (coarse,) = solved(Model(box, material, even_mesh(box, size, coarser=2)))
    report(_TASK, 1, 10)
    fewer, even = solved(Model(box, material, mesh), and_fewer=True)
    report(_TASK, 4, 10)
    (fine,) = solved(Model(box, material, refined(box, mesh, even.worst[1])))
    report(_TASK, 10, 10)
    return coarse, fewer, even, fine


def _counts(model: Model, spectrum: Spectrum, stated: int | None, *, only_those: bool) -> tuple[int, int]:
    """How many modes to check by, and how many to sum."""
    if stated and only_those:
        return stated // 2, stated
    most, top = min(MOST_MODES, model.most_modes), spectrum.band[1]
    within, past = model.modes_under(top), model.modes_under(_PAST_THE_BAND * top) + 2
    count = max(min(past, most), stated or min(USUAL_MODES, most))
    return (max(count // 2, within + 1) if within + 1 < count else count // 2), count


def _of_patches(box: Enclosure) -> Iterator[Note]:
    stated = [own.patch for own in box.supports if own.points] + [own.patch for own in box.masses if own.at]
    if None in stated:
        yield Note(
            "A point with no patch acts over a square of twice its plate's thickness. "
            "A real one is larger, and gives less stress."
        )


def _runs(responses: tuple[Response, ...]) -> tuple[Run, ...]:
    labels = (Note("coarse mesh"), Note("fewer modes"), Note("even mesh"), Note("worst region refined"))
    return tuple(
        Run(label, one.mesh.elements, one.frequencies.size, float(one.frequencies[0]), one.most_stress, one.least_life)
        for label, one in zip(labels, responses, strict=True)
    )


def _table(runs: tuple[Run, ...]) -> Table:
    headings = (
        Note("calculation"),
        Note("elements"),
        Note("modes used"),
        Note("first mode, Hz"),
        Note("RMS stress, MPa"),
        Note("least life, s"),
    )
    rows = tuple(
        (run.label, (run.elements, run.modes, run.first_frequency, run.stress_rms / MPA, run.life_seconds))
        for run in runs
    )
    return Table(Note("How the result moves with the mesh and the modes"), headings, rows)


def _figures(fine: Response) -> tuple[Figure, ...]:
    lowest = enumerate(fine.frequencies[:4].tolist(), 1)
    return (
        *(Figure(Note("Frequency of mode {number}, Hz", number=number), value) for number, value in lowest),
        Figure(Note("Largest RMS deflection, mm"), 1000 * max(fine.deflection.values())),
        Figure(Note("Largest RMS stress intensity, MPa"), fine.most_stress / MPA),
    )


def _face_result(fine: Response, name: str) -> FaceResult:
    stress, (first, second) = fine.stress[name], fine.mesh.face_lines(name)
    centre = np.interp(first[-1] / 2, first, [np.interp(second[-1] / 2, second, row) for row in stress])
    return FaceResult(float(stress.max()), float(centre), float(fine.life[name].min()) if fine.life else None)


def _where(fine: Response) -> Note:
    name, spot = fine.worst
    x, y, z = map(format_number, spot)
    return Note("The worst place: {face}, x = {x}, y = {y}, z = {z} m.", face=FACE_NAMES[name], x=x, y=y, z=z)
