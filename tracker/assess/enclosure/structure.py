"""The enclosure as the engineer describes it, in SI units, with one corner at the origin."""

from collections.abc import Mapping
from dataclasses import dataclass

from tracker.domain.errors import InputError, suggestion

Point = tuple[float, float, float]
USUAL_PATCH = 2  # thicknesses: less than any fastener's head, and a smaller patch gives a higher stress
_SAME = 1e-6  # of the longest side


@dataclass(frozen=True, slots=True)
class Face:
    along: tuple[int, int]  # the two axes in its plane
    across: int
    far: bool  # at the box's full size, not at zero


FACES = {
    "bottom": Face((0, 1), 2, False),
    "top": Face((0, 1), 2, True),
    "front": Face((0, 2), 1, False),
    "back": Face((0, 2), 1, True),
    "left": Face((1, 2), 0, False),
    "right": Face((1, 2), 0, True),
}


@dataclass(frozen=True, slots=True)
class Support:
    """The perimeter of a face, or points. Pinned holds the translations; clamped, the rotations too."""

    perimeter: str | None = None
    points: tuple[Point, ...] = ()
    clamped: bool = False
    patch: float | None = None  # the side of the square over which each point holds


@dataclass(frozen=True, slots=True)
class AddedMass:
    """Spread evenly over a face, or at a point. It adds no stiffness."""

    mass: float
    face: str | None = None
    at: Point | None = None
    patch: float | None = None  # the side of the square over which it rests there


@dataclass(frozen=True, slots=True)
class Patch:
    """All of the plates within a cube."""

    centre: Point
    side: float

    def reaches(self, point: Point) -> bool:
        return all(abs(at - middle) <= self.side for at, middle in zip(point, self.centre, strict=True))


@dataclass(frozen=True, slots=True)
class Enclosure:
    size: Point
    thickness: Mapping[str, float]  # of each face that it has
    supports: tuple[Support, ...]
    masses: tuple[AddedMass, ...] = ()

    def __post_init__(self) -> None:
        if not self.thickness:
            raise InputError(f"the box has no face. Name some of {', '.join(FACES)}.")
        for name, thickness in self.thickness.items():
            shorter = min(self.sides(name))
            if not shorter > 0:
                raise InputError(f"the {name} has no area. Give a size above zero along x, y and z.")
            if not 1e-5 * shorter < thickness <= shorter / 5:
                raise InputError(
                    f"a thickness of {thickness:g} m makes no plate of the {name}, which is {shorter:g} m wide. "
                    "It should be between 1/100,000 and 1/5 of that; both are in metres."
                )
        if len(self.thickness) == 2 and len({FACES[name].across for name in self.thickness}) == 1:
            raise InputError("two opposite faces are not joined. Add a wall, or assess each plate alone.")
        self._check_attachments()

    def _check_attachments(self) -> None:
        for name in (*(support.perimeter for support in self.supports), *(added.face for added in self.masses)):
            if name is not None:
                self.check_has(name)
        for added in self.masses:
            if not added.mass > 0 or (added.face is None) == (added.at is None):
                raise InputError("an added mass needs a mass above zero, and either a face or a point (at).")
        given = [(s.patch, bool(s.points)) for s in self.supports] + [(m.patch, bool(m.at)) for m in self.masses]
        for side, at_points in given:
            if side is not None and not (at_points and 1e-4 * max(self.size) <= side <= max(self.size)):
                raise InputError("a patch goes with a point, and its side is above zero and no longer than the box.")
        for point in self.points:
            if not any(self._lies_on(point, name) for name in self.thickness):
                raise InputError(f"the point {list(point)} is on no face. The box runs from 0 to {list(self.size)} m.")

    def check_has(self, name: str) -> None:
        if name not in self.thickness:
            raise InputError(f'the box has no face "{name}".{suggestion(name, list(self.thickness))}')

    def sides(self, name: str) -> tuple[float, float]:
        if name not in FACES:
            raise InputError(f'there is no face "{name}".{suggestion(name, list(FACES))}')
        first, second = FACES[name].along
        return self.size[first], self.size[second]

    def area(self, name: str) -> float:
        length, width = self.sides(name)
        return length * width

    def corners(self, name: str) -> tuple[Point, ...]:
        self.check_has(name)
        x, y, z = self.size
        every = ((i, j, k) for i in (0.0, x) for j in (0.0, y) for k in (0.0, z))
        return tuple(dict.fromkeys(point for point in every if self._lies_on(point, name)))

    @property
    def points(self) -> tuple[Point, ...]:
        held = (point for support in self.supports for point in support.points)
        return (*held, *(added.at for added in self.masses if added.at is not None))

    def patch(self, point: Point, side: float | None) -> Patch:
        """A force at one point would give a plate no finite stress."""
        thinnest = min(thickness for name, thickness in self.thickness.items() if self._lies_on(point, name))
        return Patch(point, side or USUAL_PATCH * thinnest)

    @property
    def patches(self) -> tuple[Patch, ...]:
        held = (self.patch(point, support.patch) for support in self.supports for point in support.points)
        return (*held, *(self.patch(added.at, added.patch) for added in self.masses if added.at is not None))

    def _lies_on(self, point: Point, name: str) -> bool:
        face, slack = FACES[name], _SAME * max(self.size)
        inside = all(-slack <= point[axis] <= self.size[axis] + slack for axis in face.along)
        return inside and abs(point[face.across] - face.far * self.size[face.across]) <= slack
