"""A plan with one item added, changed or removed. The item is checked as in a plan's file."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence
from tracker.domain.fields import Field
from tracker.domain.plan import Plan
from tracker.domain.plan_tables import CHARACTERISTICS, PLANNED, REPORT_SETTINGS, REQUIREMENTS, SETTINGS, PlanTable
from tracker.domain.text import listed
from tracker.formats.plan_tables.cells import Notation, read_key, unit_of_limits
from tracker.formats.toml.plan import read_characteristic
from tracker.formats.toml.planned import read_configuration, read_planned
from tracker.formats.toml.report import signatories
from tracker.formats.toml.requirements import read_requirement
from tracker.formats.toml.sections import Section, as_number
from tracker.formats.toml.study_sources import Studies
from tracker.formats.toml.writing import keys_of
from tracker.formats.values.arguments import optional_text, time_zone

_IN_THE_UNIT = ("lower", "upper", "norm", "required")


def read_item(
    plan: Plan, table: PlanTable, old: Any, texts: Mapping[str, str], notation: Notation, studies: Studies
) -> Any:
    """The item `old`, if there is one, with these keys in place of its own. An empty text clears a key."""
    keys = keys_of(old) if old else {}
    if table is CHARACTERISTICS:
        keys |= {"factor": bool(old and old.factor)}
        texts = {**texts, "unit": texts.get("unit", keys.get("unit", "")) or unit_of_limits(texts, notation) or ""}
        if keys.get("unit") not in (None, texts["unit"]) and (
            kept := [k for k in _IN_THE_UNIT if k in keys and k not in texts]
        ):
            raise InputError(
                f"its unit changes from {keys['unit']}, so give these again in the new one: {listed(kept)}."
            )
    given = _read(table.fields, texts, notation, plan)
    keys = {key: value for key, value in (keys | given).items() if value is not None}
    section = Section(keys | ({table.key: getattr(old, table.key)} if old else {}), "")
    if table is CHARACTERISTICS:
        return read_characteristic(section, factor=keys.get("factor", False))
    if table is REQUIREMENTS:
        if named := CHARACTERISTICS.find(plan, keys.get("characteristic", "")):
            section.values["characteristic"] = named.name
        return read_requirement(section, plan.characteristics, studies)
    return (
        read_planned(section, plan.requirements, plan.characteristics)
        if table is PLANNED
        else read_configuration(section)
    )


def with_items(plan: Plan, table: PlanTable, items: Iterable[Any]) -> Plan:
    named = {getattr(item, table.key): item for item in (*table.items(plan), *items)}
    return _whole(plan, table, named.values())


def without_item(plan: Plan, table: PlanTable, item: Any) -> Plan:
    name = getattr(item, table.key)
    users = [f"planned test {p.id}" for p in plan.planned if table is REQUIREMENTS and name in p.requirements]
    if table is CHARACTERISTICS:
        users += [f"requirement {r.id}" for r in plan.requirements if r.characteristic == name]
        users += [f"planned test {p.id}" for p in plan.planned if name in p.measures]
        users += [f'"{c.name}"' for c in plan.characteristics if c.derived_from == name]
    if users:
        raise InputError(f'"{name}" is named by {listed(users)}. Change that first.')
    return _whole(plan, table, (other for other in table.items(plan) if other != item))


def with_settings(plan: Plan, texts: Mapping[str, str]) -> Plan:
    given = _read((*SETTINGS, *REPORT_SETTINGS), texts, Notation(), plan)
    fields: dict[str, Any] = {key: optional_text(value) for key, value in given.items()}
    if "confidence" in given:
        stated = given["confidence"]
        fields["confidence"] = DEFAULT_CONFIDENCE if stated is None else checked_confidence(as_number(stated))
    if "timezone" in given:
        fields["timezone"] = time_zone(given["timezone"])
    if "signatories" in given:
        lines = filter(str.strip, (given["signatories"] or "").splitlines())
        fields["signatories"] = signatories([list(map(optional_text, line.split(";"))) for line in lines])
    return replace(plan, settings=replace(plan.settings, **fields))


def _read(fields: Iterable[Field], texts: Mapping[str, str], notation: Notation, plan: Plan) -> dict[str, Any]:
    keys = {}
    for field in (field for field in fields if field.name in texts):
        try:
            text = texts[field.name]
            keys[field.name] = read_key(field, text, notation, texts.get("unit"), plan) if text else None
        except InputError as error:
            raise error.within(field.label) from None
    return keys


def _whole(plan: Plan, table: PlanTable, items: Iterable[Any]) -> Plan:
    parts: dict[str, Any] = {table.name: tuple(items)}
    plan = replace(plan, **parts)
    factors = {known.name for known in plan.characteristics if known.factor}
    for analog in plan.analogs:
        for name in analog.ranges.keys() - factors:
            raise InputError(f'"{name}" must stay a factor, since the analog "{analog.name}" has a range of it.')
    return plan
