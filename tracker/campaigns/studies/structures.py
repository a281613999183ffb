"""Reads a linear structure: masses and springs, or mass and stiffness matrices from files."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tracker.assess.loads.structure import Structure
from tracker.assess.strength.standard_laws import Floats
from tracker.campaigns.studies.spectra import read_damping
from tracker.campaigns.studies.study import Study
from tracker.domain.dimensions import SECOND, Measure, measures
from tracker.domain.errors import InputError, suggestion
from tracker.domain.text import fold
from tracker.formats.toml.quantities import one, written
from tracker.formats.toml.sections import Section, as_list, as_text

STRUCTURE_OWN_KEYS = (
    "masses",
    "springs",
    "mass_matrix",
    "stiffness_matrix",
    "members",
    "member",
    "damping",
    "damping_at",
)
GROUND = "ground"


@dataclass(frozen=True, slots=True, eq=False)
class Described:
    structure: Structure
    freedoms: list[str]
    member: Floats
    is_moment: bool = False
    length: Measure | None = None  # that in which the matrices count their displacements

    def freedom(self, section: Section, key: str) -> int:
        return section.needed(key, section.checked(key, lambda name: _place(name, self.freedoms)))

    def factor(self, own: str, unit: str) -> float:
        """What takes a force in `own` to a load in `unit`. With matrices, either may be a moment."""
        arms = [Measure()] if self.length is None else [self.length ** (self.is_moment - turns) for turns in (0, 1)]
        for given in (force * arm for force in measures(own) for arm in arms):
            for wanted in (wanted for wanted in measures(unit) if wanted.powers == given.powers):
                if self.length is None or str(wanted) == ("a moment" if self.is_moment else "a force"):
                    return given.size / wanted.size
        raise InputError(f"a force in {own} gives this member no load in {unit}.")


def read_structure(study: Study, section: Section) -> Described:
    by_matrices = "mass_matrix" in section or "stiffness_matrix" in section
    if any(key in section for key in (("masses", "springs") if by_matrices else ("members",))):
        section.refuse("give masses with springs, or mass_matrix with stiffness_matrix and members.")
    return _from_matrices(study, section) if by_matrices else _from_springs(study, section)


def _from_springs(study: Study, section: Section) -> Described:
    masses = section.section("masses")
    names, springs = list(section.needed("masses", masses.values or None)), section.section("springs")
    if GROUND in map(fold, names):
        masses.refuse(f'"{GROUND}" is what does not move. Give the mass another name.')
    tables = {
        name: springs.section(name, ("between", "stiffness"))
        for name in section.needed("springs", springs.values or None)
    }
    given = [masses.needed(name, masses.checked(name, written)) for name in names]
    given += [table.needed("stiffness", table.checked("stiffness", written)) for table in tables.values()]
    sizes = section.placed(lambda: _in_si(given, len(names)))
    if min(sizes[: len(names)]) < 0 or min(sizes[len(names) :]) <= 0:
        section.refuse("a mass is zero or above, and a stiffness above zero.")
    stretches = {name: _stretch(table, names) for name, table in tables.items()}
    members = {name: k * stretch for (name, stretch), k in zip(stretches.items(), sizes[len(names) :], strict=True)}
    stiffness = np.sum([np.outer(members[name], stretch) for name, stretch in stretches.items()], axis=0)
    return Described(
        _structure(study, section, np.diag(sizes[: len(names)]), stiffness),
        names,
        members[_member(section, list(members))],
    )


def _in_si(given: list[tuple[float, str | None]], masses: int) -> list[float]:
    """The masses, then the stiffnesses: in kg and N/m, or for a shaft in kg·m² and N·m/rad."""
    for mass in (measures("kg")[0], measures("kg*m^2")[0]):
        wanted = [mass if place < masses else mass / SECOND**2 for place in range(len(given))]
        sizes = [
            next((number * m.size for m in (measures(unit) if unit else [kind]) if m.powers == kind.powers), None)
            for (number, unit), kind in zip(given, wanted, strict=True)
        ]
        if None not in sizes:
            return [size or 0.0 for size in sizes]
    raise InputError(
        "the masses and stiffnesses are in units such as kg and N/m, or else all such as kg*m^2 and N*m/rad."
    )


def _stretch(table: Section, names: list[str]) -> Floats:
    """How much the second end gains on the first, for a unit displacement of each."""

    def read(ends: Any) -> Floats:
        if len(set(places := [_place(end, [*names, GROUND]) for end in as_list(ends)])) != 2 or len(places) != 2:
            raise InputError(f'name two different masses, or one and "{GROUND}".')
        return np.asarray((np.eye(len(names) + 1)[places[1]] - np.eye(len(names) + 1)[places[0]])[:-1])

    return table.needed("between", table.checked("between", read))


def _from_matrices(study: Study, section: Section) -> Described:
    (names, mass, mass_unit), (others, stiffness, unit) = (
        _matrix(study, section, key) for key in ("mass_matrix", "stiffness_matrix")
    )
    if list(map(fold, names)) != list(map(fold, others)):
        section.refuse("the two matrices must have the same freedoms, in the same order.")
    if bool(mass_unit) != bool(unit):
        section.refuse("give both matrices their units, or neither for kg and N/m.")
    per_mass, per_stiffness = section.placed(lambda: _in_si([(1.0, mass_unit), (1.0, unit)], 1))
    length = measures((unit or "N/m").rpartition("/")[2])[0]
    if str(length) != "a length":
        section.refuse('the stiffness matrix is in a force over a length, such as "N/mm".')
    members = section.section("members")
    table = members.section(
        _member(section, list(section.needed("members", members.values or None))), ("between", "force", "moment")
    )
    if len(table.values) != 1:
        table.refuse("give one of between, force and moment.")
    structure = _structure(study, section, mass * per_mass / per_stiffness, stiffness)
    if "between" in table:
        return Described(structure, names, _spring_in(table, names, stiffness), False, length)
    row = table.section(key := next(iter(table.values)))
    member = np.zeros(len(names))
    for name in row.values:
        member[row.placed(lambda name=name: _place(name, names))] = row.needed(name, row.number(name))  # type: ignore[misc]
    return Described(structure, names, member, key == "moment", length)


def _spring_in(table: Section, names: list[str], stiffness: Floats) -> Floats:
    """The spring that the matrix has between two freedoms, or from one to the ground."""
    stretch = _stretch(table, names)
    ends = np.flatnonzero(stretch)
    size = stiffness[ends[0]].sum() if len(ends) == 1 else -stiffness[ends[0], ends[1]]
    if not size > 1e-6 * stiffness[ends[0], ends[0]]:
        table.refuse("the stiffness matrix has no spring there. Give the member's force or moment for each freedom.")
    return np.asarray(size * stretch)


def _matrix(study: Study, section: Section, key: str) -> tuple[list[str], Floats, str | None]:
    """Its freedoms, its entries and its unit."""
    with_unit = isinstance(section.values.get(key), dict)
    holder = section.section(key, ("file", "unit")) if with_unit else section
    names, rows = study.matrix(holder, "file" if with_unit else key)
    return names, np.array(rows), holder.text("unit") if with_unit else None


def _structure(study: Study, section: Section, mass: Floats, stiffness: Floats) -> Structure:
    damping, at = read_damping(study, section), one(section, "damping_at", "Hz")
    return section.placed(lambda: Structure(mass, stiffness, damping, at))


def _member(section: Section, names: list[str]) -> str:
    if len(names) == 1 and "member" not in section:
        return names[0]
    return names[section.needed("member", section.checked("member", lambda name: _place(name, names)))]


def _place(value: Any, names: list[str]) -> int:
    name = as_text(value)
    if fold(name) not in (folded := list(map(fold, names))):
        raise InputError(f'there is no "{name}" among {", ".join(names[:12])}.{suggestion(name, names)}')
    return folded.index(fold(name))
