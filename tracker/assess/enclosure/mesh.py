"""Rectangles cut by three families of planes, so that plates always meet node to node."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from tracker.assess.enclosure.structure import FACES, Enclosure, Patch, Point
from tracker.domain.errors import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Lines = tuple[Floats, ...]  # where the planes cut x, y and z

MOST_ELEMENTS = 10_000  # before the worst region is refined
_USUAL_ELEMENTS = 2_000
_FEWEST_ACROSS = 4
_GRADINGS = ((8, 0.4), (4, 0.4), (2, 0.7), (1, 1.5))  # elements across a patch, and how fast they lengthen away from it


@dataclass(frozen=True, slots=True)
class Mesh:
    lines: Lines
    nodes: Floats  # node, axis
    grids: dict[str, Indices]  # each face's nodes, by its two axes

    @property
    def elements(self) -> int:
        return sum(grid[1:, 1:].size for grid in self.grids.values())

    def face_lines(self, name: str) -> tuple[Floats, Floats]:
        first, second = FACES[name].along
        return self.lines[first], self.lines[second]

    def quads(self, name: str) -> Indices:
        """The four nodes round each element of a face."""
        grid = self.grids[name]
        return np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1)

    def shares(self, patch: Patch) -> tuple[Indices, Floats]:
        """The nodes that a patch covers, and how much of its area each bears."""
        areas = np.zeros(len(self.nodes))
        for name, grid in self.grids.items():
            face = FACES[name]
            if abs(self.nodes[grid[0, 0], face.across] - patch.centre[face.across]) <= patch.side / 2:
                areas[grid] += np.outer(
                    *(_borne(self.lines[axis], patch.centre[axis], patch.side) for axis in face.along)
                )
        nodes = np.flatnonzero(areas > 1e-9 * areas.max())
        return nodes, areas[nodes] / areas[nodes].sum()


def usual_element_size(box: Enclosure) -> float:
    return math.sqrt(sum(map(box.area, box.thickness)) / _USUAL_ELEMENTS)


def even_mesh(box: Enclosure, element_size: float, coarser: int = 1) -> Mesh:
    """Elements no longer than `element_size` times `coarser`. Towards a patch they shorten, as far as there is room."""
    if not element_size > 0:
        raise InputError("element_size should be above zero, in metres.")
    clamps = any(support.clamped and support.points for support in box.supports)  # a moment needs the finest
    for grading in (*_GRADINGS[not clamps :], None):
        spans = [_spans(box, axis, element_size, grading) for axis in range(3)]
        across = [sum(math.ceil(counts[-1] - 1e-9) for _, counts in axis) for axis in spans]
        if sum(math.prod(across[axis] for axis in FACES[name].along) for name in box.thickness) <= MOST_ELEMENTS:
            cuts = [[_cut(*span, coarser) for span in axis] for axis in spans]
            return _joined(box, tuple(np.concatenate([[0.0], *axis]) for axis in cuts))
    raise InputError(
        f"elements of {element_size:g} m take the mesh past the limit of {MOST_ELEMENTS:,} elements. "
        "Give a larger element_size; the worst region is refined anyway."
    )


def refined(box: Enclosure, mesh: Mesh, spot: Point) -> Mesh:
    """A quarter of the size in the two rows of elements each side of `spot`, and half in the next two."""
    lines = []
    for line, place in zip(mesh.lines, spot, strict=True):
        rows_away = np.abs(np.arange(line.size - 1) + 0.5 - np.abs(line - place).argmin())
        parts = np.select([rows_away < 2, rows_away < 4], [4, 2], 1)
        cuts = [np.linspace(start, end, n + 1)[1:] for (start, end), n in zip(pairwise(line), parts, strict=True)]
        lines.append(np.concatenate([[0.0], *cuts]))
    return _joined(box, tuple(lines))


def _spans(
    box: Enclosure, axis: int, element_size: float, grading: tuple[int, float] | None
) -> list[tuple[Floats, Floats]]:
    """Between the edges of the patches: places along each, and how many elements it takes to reach them."""
    length = box.size[axis]
    if not length:
        return []
    patches = [(patch.centre[axis], patch.side) for patch in box.patches]
    places = [at + end * side / 2 for at, side in patches for end in ((-1, 1) if grading else (0,))]
    stops, sliver = [0.0], min([length / 1000, *(side / 8 for _, side in patches)])
    for place in sorted(places):
        if stops[-1] + sliver < place < length - sliver:
            stops.append(place)
    step, spans = min(max(element_size, length / MOST_ELEMENTS), length / _FEWEST_ACROSS), []
    closer = min(1, element_size / usual_element_size(box))
    for start, end in pairwise([*stops, length]):
        x = np.linspace(start, end, 2001)
        sizes = np.full(x.size - 1, step)
        for at, side in patches:
            away = np.maximum(np.abs((x[1:] + x[:-1]) / 2 - at) - side / 2, 0)
            sizes = np.minimum(sizes, closer * (side / grading[0] + grading[1] * away)) if grading else sizes
        spans.append((x, np.append(0, np.cumsum(np.diff(x) / sizes))))
    return spans


def _cut(places: Floats, counts: Floats, coarser: int) -> Floats:
    elements = -(-math.ceil(counts[-1] - 1e-9) // coarser)
    return np.asarray(np.interp(np.linspace(0, counts[-1], elements + 1)[1:], counts, places))


def _borne(line: Floats, centre: float, side: float) -> Floats:
    """How much of a stretch of the line each of its nodes bears."""
    low, high = (np.clip(centre + end * side / 2, line[:-1], line[1:]) for end in (-1, 1))
    later = (high - low) * ((high + low) / 2 - line[:-1]) / np.diff(line)
    return np.asarray(np.append(high - low - later, 0) + np.append(0, later))


def _joined(box: Enclosure, lines: Lines) -> Mesh:
    shape = tuple(line.size for line in lines)
    places = {}
    for name in box.thickness:
        face = FACES[name]
        index = [np.arange(count) for count in shape]
        index[face.across] = index[face.across][[-1 if face.far else 0]]
        places[name] = np.ravel_multi_index(np.ix_(*index), shape).squeeze(face.across)
    used = np.unique(np.concatenate([place.ravel() for place in places.values()]))
    nodes = np.column_stack([line[index] for line, index in zip(lines, np.unravel_index(used, shape), strict=True)])
    return Mesh(lines, nodes, {name: np.searchsorted(used, place) for name, place in places.items()})
