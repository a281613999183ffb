"""The assembled structure: its supports, its modes, and the stress in a given shape."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csc_array, diags_array
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu

from tracker.assess.enclosure.elements import DOF, plate
from tracker.assess.enclosure.mesh import Floats, Indices, Mesh
from tracker.assess.enclosure.structure import FACES, Enclosure
from tracker.assess.vibration.modal import Material
from tracker.domain.errors import InputError

_RIGID = 1e4  # times the stiffness of the plate's own nodes
_FEWEST_VECTORS = 8  # ARPACK breaks down where its basis outgrows the freedoms that have mass


class Model:
    """Shapes are columns over all the freedoms, zero where held, with a modal mass of 1."""

    def __init__(self, box: Enclosure, material: Material, mesh: Mesh) -> None:
        self.mesh = mesh
        held = held_freedoms(box, mesh)
        _check_held(box, mesh, held)
        self.free = np.flatnonzero(~held)
        plates = {name: plate(box, material, mesh, name) for name in mesh.grids}
        self._recovery = {name: (one.freedoms, one.stress) for name, one in plates.items()}
        own_stiffness = _assembled(((one.freedoms, one.stiffness) for one in plates.values()), held.size)
        self.stiffness = csc_array(own_stiffness + _point_supports(box, mesh, own_stiffness.diagonal()))
        own_mass = _assembled(((one.freedoms, one.mass) for one in plates.values()), held.size)
        self.mass = csc_array(own_mass + diags_array(_point_masses(box, mesh).ravel()))
        self._factors = self._factored(self.stiffness)

    @property
    def most_modes(self) -> int:
        return self.free.size // DOF

    def modes_under(self, frequency: float) -> int:
        """By Sylvester's law of inertia, with none of them found."""
        pivots = self._factored(csc_array(self.stiffness - (2 * np.pi * frequency) ** 2 * self.mass)).U.diagonal()
        return int(np.count_nonzero(pivots < 0))

    def modes(self, count: int) -> tuple[Floats, Floats]:
        """The lowest frequencies in hertz, and their shapes."""
        size = self.free.size
        if max(count, _FEWEST_VECTORS) > self.most_modes:
            raise InputError(f"the mesh is too coarse for {count} modes. Give a smaller element_size, or fewer modes.")
        inverse = LinearOperator(shape=(size, size), matvec=self._factors.solve, dtype=np.float64)
        start = np.random.default_rng(0).standard_normal(size)
        squares, vectors = eigsh(
            self._unheld(self.stiffness), count, self._unheld(self.mass), sigma=0, OPinv=inverse, v0=start, tol=1e-10
        )
        order = np.argsort(squares)
        if not squares[order[0]] > 0:
            raise InputError("the structure is not held firmly enough to have a first mode. Set its supports apart.")
        shapes = np.zeros((self.mass.shape[0], count))
        shapes[self.free] = vectors[:, order]
        return np.sqrt(squares[order]) / (2 * np.pi), shapes

    def inertia(self, axis: int) -> Floats:
        """The force on each freedom when the whole structure accelerates at 1 m/s² along `axis`."""
        return np.asarray(self.mass @ np.tile(np.eye(DOF)[axis], len(self.mesh.nodes)))

    def residuals(self, forces: Floats, shapes: Floats) -> tuple[Floats, Floats]:
        """The static deflections under the columns of `forces` that `shapes` miss, as more modes."""
        found = np.zeros(forces.shape)
        found[self.free] = self._factors.solve(forces[self.free])
        whole = np.sqrt(np.sum(found * np.asarray(self.mass @ found), axis=0))
        found = found[:, whole > 0] / whole[whole > 0]
        for _ in range(2):  # once leaves the rounding error of a small difference
            found -= shapes @ (shapes.T @ np.asarray(self.mass @ found))
        masses, turned = np.linalg.eigh(found.T @ (self.mass @ found))
        kept = masses > max(1e-22, 1e-10 * masses.max(initial=0))
        found = found @ (turned[:, kept] / np.sqrt(masses[kept]))
        squares, turned = np.linalg.eigh(found.T @ (self.stiffness @ found))
        return np.sqrt(squares) / (2 * np.pi), found @ turned

    def stresses(self, name: str, shapes: Floats) -> Floats:
        """At a face's nodes: its two axes, surface, (σx, σy, τ), shape.

        An element is most accurate at its centre, but the worst stress is often on an edge, so it is carried there.
        """
        freedoms, stress = self._recovery[name]
        first, second = map(_centres_to_nodes, self.mesh.face_lines(name))
        return np.asarray(
            np.einsum("ai,bj,ijscm->abscm", first, second, stress @ shapes[freedoms][:, :, None], optimize=True)
        )

    def _factored(self, matrix: "csc_array[np.float64]") -> SuperLU:
        """With no pivoting, which a held structure does not need. A symmetric ordering fills in far less."""
        return splu(self._unheld(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})

    def _unheld(self, matrix: "csc_array[np.float64]") -> "csc_array[np.float64]":
        return csc_array(matrix[self.free][:, self.free])


def held_freedoms(box: Enclosure, mesh: Mesh) -> NDArray[np.bool_]:
    """Along perimeters. A pinned edge can turn only about itself, which keeps the twist at a thin plate's corners."""
    held = np.zeros((len(mesh.nodes), DOF), dtype=bool)
    for support in box.supports:
        if support.perimeter:
            grid, (first, second) = mesh.grids[support.perimeter], FACES[support.perimeter].along
            for edges, along in ((grid[[0, -1]], second), (grid[:, [0, -1]], first)):
                held[edges.ravel()] |= support.clamped | (np.arange(DOF) != 3 + along)
    return held


def _point_supports(box: Enclosure, mesh: Mesh, diagonal: Floats) -> "csc_array[np.float64]":
    """Stiff springs on the mean motion of each patch, which spread its reaction evenly and leave it free to bend."""
    springs = csc_array((diagonal.size, diagonal.size))
    for support in box.supports:
        for nodes, shares in (mesh.shares(box.patch(point, support.patch)) for point in support.points):
            freedoms = (DOF * nodes[:, None] + np.arange(3)).ravel()
            for mean in _mean_motions(mesh.nodes[nodes], shares)[: DOF if support.clamped else 3]:
                column = csc_array((mean.ravel(), (freedoms, np.zeros_like(freedoms))), shape=(diagonal.size, 1))
                column.eliminate_zeros()
                springs = csc_array(springs + _RIGID * diagonal[freedoms].max() * (column @ column.T))
    return springs


def _mean_motions(places: Floats, shares: Floats) -> Floats:
    """A patch's three shifts and three turns, by its nodes' translations. A turn counts as the shift at its edge."""
    arms = places - shares @ places
    turns = np.cross(np.eye(3)[:, None], arms / np.abs(arms).max())
    return np.asarray(np.concatenate([np.broadcast_to(np.eye(3)[:, None], turns.shape), turns]) * shares[:, None])


def _check_held(box: Enclosure, mesh: Mesh, held: NDArray[np.bool_]) -> None:
    """By geometry, since rounding gives a rigid-body mode a small frequency that could pass for a real one."""
    points = [(point, support.clamped) for support in box.supports for point in support.points]
    held = np.vstack([held, *((np.arange(DOF) < 3) | clamped for _, clamped in points)])
    arms = np.vstack([mesh.nodes, *(point for point, _ in points)]) / mesh.nodes.max()
    rigid = np.tile(np.eye(DOF), (len(arms), 1, 1))
    for axis in range(3):
        rigid[:, :3, 3 + axis] = np.cross(np.eye(3)[axis], arms)
    loose = DOF - (np.linalg.matrix_rank(rigid[held], tol=1e-6) if held.any() else 0)
    if loose:
        raise InputError(
            f"the structure is not held: its supports leave {loose} of its 6 rigid-body motions free. "
            "Under [[support]], hold a face's perimeter, its corners, or three points that are not in one line."
        )


def _assembled(plates: Iterable[tuple[Indices, Floats]], size: int) -> "csc_array[np.float64]":
    parts = []
    for freedoms, matrices in plates:
        i, j, row, column = entries = np.nonzero(matrices)
        parts.append((matrices[entries], freedoms[i, j, row], freedoms[i, j, column]))
    values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    return coo_array((values, (rows, columns)), shape=(size, size)).tocsc()


def _point_masses(box: Enclosure, mesh: Mesh) -> Floats:
    mass = np.zeros((len(mesh.nodes), DOF))
    for added in box.masses:
        if added.at is not None:
            nodes, shares = mesh.shares(box.patch(added.at, added.patch))
            mass[nodes, :3] += added.mass * shares[:, None]
    return mass


def _centres_to_nodes(line: Floats) -> Floats:
    """Weights of the straight line through the two nearest centres."""
    centres, nodes = (line[1:] + line[:-1]) / 2, np.arange(line.size)
    before = np.clip(nodes - 1, 0, centres.size - 2)
    share = (line - centres[before]) / (centres[before + 1] - centres[before])
    weights = np.zeros((line.size, centres.size))
    weights[nodes, before], weights[nodes, before + 1] = 1 - share, share
    return weights
