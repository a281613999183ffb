"""Reads a load that is an expression in time and random variables, or the force that such loads put in a member."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tracker.assess.loads.load import Load
from tracker.assess.loads.model_load import load_from_model
from tracker.assess.loads.structure import SENSES, load_from_structure
from tracker.assess.sampling.expression import Expression, parse_expression
from tracker.assess.sampling.expression_units import in_its_units
from tracker.assess.strength.distributions import Distribution
from tracker.campaigns.studies.structures import STRUCTURE_OWN_KEYS, Described, read_structure
from tracker.campaigns.studies.study import Study
from tracker.campaigns.studies.variables import read_variables
from tracker.domain.dimensions import SECOND, measures
from tracker.formats.toml.quantities import needed, units_in
from tracker.formats.toml.sections import Section

_COMMON = ("variables", "duration", "points", "samples", "unit")
MODEL_KEYS = ("expression", "order", *_COMMON)
STRUCTURE_KEYS = ("force", "sense", *STRUCTURE_OWN_KEYS, *_COMMON)
_USUAL_POINTS = 401

Laws = Mapping[str, Distribution]


def modelled_load(study: Study, section: Section, like: str | None) -> Load:
    """`like` is the capacity's unit."""
    driven = any(key in section for key in ("force", *STRUCTURE_OWN_KEYS))
    section.allow(STRUCTURE_KEYS if driven else MODEL_KEYS)
    shared = _variables(study, section)
    points, samples = section.whole("points", 3, 100_000), section.whole("samples", 256, 2**17)
    if driven:
        return _through_a_structure(study, section, shared, like, points, samples)
    expression = _parsed(section, shared)
    _refuse_unused(section, shared, [expression])
    unit = section.text("unit") or _own_unit(section, expression, shared, like)
    duration = _duration(section, shared)
    load = load_from_model(
        _in_units(study, section, expression, shared, unit),
        shared,
        np.linspace(0, duration, points or _USUAL_POINTS),
        order=section.whole("order", 3, 2000),
        samples=samples,
    )
    timed = units_in(section, "duration") or _time_units(shared)
    return replace(load, unit=unit, time_unit="s" if timed else None)


def _through_a_structure(
    study: Study, section: Section, shared: Laws, like: str | None, points: int | None, samples: int | None
) -> Load:
    described, laws, forces, used = read_structure(study, section), dict(shared), [], []
    tables = section.sections("force", ("on", "expression", "variables", "count", "unit"))
    unit = section.text("unit") or like
    for number, table in enumerate(tables, 1):
        own = _variables(study, table)
        if both := sorted(own.keys() & shared.keys()):
            table.refuse(f'"{both[0]}" is a variable of the whole load too. Rename one.')
        used.append(expression := _parsed(table, {**shared, **own}))
        _refuse_unused(table, own, [expression])
        unit = unit or (
            None if described.is_moment else table.text("unit") or _own_unit(table, expression, {**shared, **own}, None)
        )
        model = _force(study, table, expression, {**shared, **own}, described, unit)
        for copy in range(1, (table.whole("count", 1, 50) or 1) + 1):
            names = {name: f"{name} ({number}.{copy})" for name in own}
            laws |= {names[name]: law for name, law in own.items()}
            forces.append((described.freedom(table, "on"), replace(model, names=names)))
    _refuse_unused(section, shared, used)
    sense = section.text("sense", SENSES) or "either"
    duration = _duration(section, laws)
    load = load_from_structure(
        described.structure, described.member, forces, laws, duration, sense=sense, points=points, samples=samples
    )
    return replace(load, unit=unit)


@dataclass(frozen=True, slots=True)
class _Force:
    expression: Expression
    factor: float
    names: Mapping[str, str]  # of its own variables, among those of the whole load

    def __call__(self, **values: Any) -> Any:
        return self.factor * self.expression(**values | {name: values[own] for name, own in self.names.items()})


def _force(
    study: Study, table: Section, expression: Expression, laws: Laws, described: Described, unit: str | None
) -> _Force:
    """So scaled that the member's load comes out in `unit`."""
    own = table.text("unit") or _own_unit(table, expression, laws, None if described.is_moment else unit)
    if own is None and unit and described.is_moment:
        table.refuse("the member's load is a moment, so give this force its unit.")
    if own and not unit:
        table.refuse('it has a unit, so give the member\'s load one too, as unit = "kN*m" under [load].')
    factor = table.placed(lambda: described.factor(own, unit)) if own and unit else 1.0
    return _Force(_in_units(study, table, expression, laws, own), factor, {})


def _variables(study: Study, section: Section) -> dict[str, Distribution]:
    if "t" in section.section("variables"):
        section.section("variables").refuse('"t" is the time. Give the variable another name.')
    return read_variables(study, section)


def _parsed(section: Section, laws: Laws) -> Expression:
    text = section.needed("expression", section.text("expression"))
    return section.placed(lambda: parse_expression(text, ["t", *laws]))


def _refuse_unused(section: Section, laws: Laws, expressions: list[Expression]) -> None:
    for name in (name for name in laws if not any(name in expression.names for expression in expressions)):
        section.section("variables").refuse(f'the expression does not use "{name}".')


def _in_units(study: Study, section: Section, expression: Expression, laws: Laws, unit: str | None) -> Expression:
    units = {name: law.unit for name, law in laws.items()}
    means = {name: law.mean for name, law in laws.items()}
    checked = section.placed(lambda: in_its_units(expression, units, time="t", result=unit or "1", means=means))
    study.notes.extend(checked.notes)
    return checked.expression


def _own_unit(section: Section, expression: Expression, laws: Laws, like: str | None) -> str | None:
    """Of an expression whose table states none: the capacity's, or else the one that its variables share."""
    units = dict.fromkeys(laws[name].unit or "" for name in sorted(expression.names - {"t"}))
    sized = [unit for unit in units if unit and {name for name, _ in measures(unit)[0].powers} - {"second"}]
    if len(sized) > 1 and not like:
        section.refuse(f"its variables are in {' and '.join(sized)}. Say what the load is in, with unit.")
    return (like or sized[0]) if sized else None


def _time_units(laws: Laws) -> list[float]:
    """The size in seconds of each that a time or a rate among these is in."""
    found = (measures(law.unit)[0] for law in laws.values() if law.unit)
    return [m.size ** (1 / m.powers[0][1]) for m in found if m.powers in (SECOND.powers, (SECOND**-1).powers)]


def _duration(section: Section, laws: Laws) -> float:
    """In seconds."""
    duration, sizes = needed(section, "duration", "s"), _time_units(laws)
    if duration <= 0:
        section.refuse("duration must be above zero.")
    if sizes and 1 not in sizes and not units_in(section, "duration"):
        section.refuse('the variables do not count time in seconds, so give duration its unit, as in "1 s".')
    return duration
