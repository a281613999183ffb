"""Stress and life at every node of one mesh, from a given number of its modes."""

from dataclasses import dataclass

import numpy as np

from tracker.assess.enclosure.elements import DOF
from tracker.assess.enclosure.mesh import Floats, Mesh
from tracker.assess.enclosure.model import Model
from tracker.assess.enclosure.pressure import even_pressures, joint_acceptance
from tracker.assess.enclosure.structure import FACES, Point
from tracker.assess.vibration.life import Endurance, Moments, fatigue_life
from tracker.assess.vibration.modal import (
    GRAVITY,
    MPA,
    PointResponse,
    intensity_moments,
    modal_moments,
    response_moments,
)
from tracker.assess.vibration.spectrum import Spectrum


@dataclass(frozen=True, slots=True)
class Shaking:
    """All the supports move together along an axis, in g²/Hz."""

    spectrum: Spectrum
    axis: int


@dataclass(frozen=True, slots=True)
class Sound:
    """Pressure on the outside of some faces, in Pa²/Hz."""

    spectrum: Spectrum
    faces: tuple[str, ...]
    correlation_lengths: Point


@dataclass(frozen=True, slots=True)
class Response:
    mesh: Mesh
    frequencies: Floats
    stress: dict[str, Floats]  # RMS in Pa at each face's nodes, on the worse surface
    life: dict[str, Floats]  # likewise in seconds; empty with no S–N curve
    deflection: dict[str, float]  # the most RMS across each face
    moments: Moments | None  # of the stress where the life is least
    at_the_worst: PointResponse | None

    @property
    def most_stress(self) -> float:
        return max(float(values.max()) for values in self.stress.values())

    @property
    def least_life(self) -> float | None:
        return min((float(values.min()) for values in self.life.values()), default=None)

    @property
    def worst(self) -> tuple[str, Point]:
        """The face and the place of the shortest life, or else of the most stress."""
        safety = self.life or {name: 1 / (values + 1e-300) for name, values in self.stress.items()}
        # Symmetric places differ only by rounding, which must not choose among them.
        least = min(values.min() for values in safety.values()) * (1 + 1e-6)
        name = next(name for name, values in safety.items() if values.min() <= least)
        x, y, z = self.mesh.nodes[self.mesh.grids[name][safety[name] <= least][0]].round(12).tolist()
        return name, (x, y, z)


def respond(
    model: Model, modes: tuple[Floats, Floats], load: Shaking | Sound, damping: float, endurance: Endurance | None
) -> Response:
    # Along a stiff direction the low modes carry almost none of the load, and would show almost no stress.
    steady = model.inertia(load.axis)[:, None] if isinstance(load, Shaking) else even_pressures(model.mesh, load.faces)
    frequencies, shapes = (np.hstack(pair) for pair in zip(modes, model.residuals(steady, modes[1]), strict=True))
    if isinstance(load, Shaking):
        participation = GRAVITY * steady[:, 0] @ shapes
        forces = np.outer(participation, participation)
    else:
        forces = joint_acceptance(model.mesh, shapes, load.faces, load.correlation_lengths)
    moments = modal_moments(frequencies, damping, load.spectrum, forces)
    stress, life, deflection, candidates = {}, {}, {}, []
    for name, grid in model.mesh.grids.items():
        points = model.stresses(name, shapes).reshape(-1, 3, frequencies.size).swapaxes(1, 2)
        intensity = intensity_moments(moments, points)
        stress[name] = MPA * np.sqrt(intensity.m0).reshape(*grid.shape, 2).max(axis=2)
        if endurance:
            lives = fatigue_life(intensity, endurance)
            life[name] = lives.reshape(*grid.shape, 2).min(axis=2)
            there = PointResponse(frequencies, damping, forces, points[lives.argmin()].copy())
            candidates.append((float(lives.min()), Moments(*np.array(intensity)[:, lives.argmin()]), there))
        across = shapes[DOF * grid.ravel() + FACES[name].across]
        deflection[name] = float(np.sqrt(response_moments(moments[:1], across).max()))
    worst = min(candidates, key=lambda candidate: candidate[0])[1:] if candidates else (None, None)
    return Response(model.mesh, modes[0], stress, life, deflection, *worst)


def by_element(at_nodes: Floats) -> Floats:
    """The least at each element's four corners."""
    return np.asarray(np.min([at_nodes[:-1, :-1], at_nodes[1:, :-1], at_nodes[1:, 1:], at_nodes[:-1, 1:]], axis=0))
