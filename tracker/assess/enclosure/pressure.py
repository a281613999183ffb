"""Modal forces of a pressure field whose correlation is exp(−|Δx|/rx − |Δy|/ry − |Δz|/rz)."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.special import exprel

from tracker.assess.enclosure.elements import DOF
from tracker.assess.enclosure.mesh import Floats, Mesh
from tracker.assess.enclosure.structure import FACES, Point


def joint_acceptance(mesh: Mesh, shapes: Floats, faces: Sequence[str], lengths: Point) -> Floats:
    """The modal forces' cross-spectrum for a unit pressure spectrum on the outside of `faces`."""
    swept = {name: _swept(mesh, shapes, name) for name in faces}
    cells = {name: [_cells(mesh, name, axis) for axis in range(3)] for name in faces}
    total = np.zeros((shapes.shape[1],) * 2)
    for one, other in product(faces, repeat=2):
        x, y, z = map(_mean_correlation, cells[one], cells[other], lengths)
        felt = np.einsum("ai,bj,ck,ijkn->abcn", x, y, z, swept[other], optimize="optimal")
        total += np.tensordot(swept[one], felt, axes=([0, 1, 2], [0, 1, 2]))
    return total


def even_pressures(mesh: Mesh, faces: Sequence[str]) -> Floats:
    """The force on each freedom, with a column for an even pressure on each of `faces`."""
    forces = np.zeros((DOF * len(mesh.nodes), len(faces)))
    for column, name in zip(forces.T, faces, strict=True):
        areas = np.outer(*map(np.diff, mesh.face_lines(name)))
        np.add.at(column, DOF * mesh.quads(name) + FACES[name].across, areas[..., None] / 4)
    return forces


def _swept(mesh: Mesh, shapes: Floats, name: str) -> Floats:
    """The volume that each element sweeps inwards, by x, y, z and shape."""
    face = FACES[name]
    inwards = shapes[DOF * mesh.quads(name) + face.across].mean(axis=2) * (-1 if face.far else 1)
    first, second = map(np.diff, mesh.face_lines(name))
    return np.expand_dims(inwards * np.outer(first, second)[..., None], face.across)


def _cells(mesh: Mesh, name: str, axis: int) -> tuple[Floats, Floats]:
    """Where a face's elements start and end along an axis. Across the face they have no length."""
    face, line = FACES[name], mesh.lines[axis]
    if axis != face.across:
        return line[:-1], line[1:]
    place = line[-1:] if face.far else line[:1]
    return place, place


def _mean_correlation(one: tuple[Floats, Floats], other: tuple[Floats, Floats], length: float) -> Floats:
    """Exact over each pair of cells, so that the field may be finer than the mesh."""
    (start, end), (other_start, other_end) = (edge[:, None] for edge in one), other
    gap = np.maximum(start - other_end, other_start - end) / length
    width, other_width = (end - start) / length, (other_end - other_start) / length
    apart = np.exp(-np.maximum(gap, 0)) * exprel(-width) * exprel(-other_width)
    itself = np.where(width < 1e-5, 1 - width / 3, 2 * (1 - exprel(-width)) / np.maximum(width, 1e-5))
    return np.where(gap < 0, itself, apart)
