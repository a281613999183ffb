"""Brings measurements as entered into their characteristics' names and units."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby
from typing import Any

from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook.limit_notices import tell_of_equal_limits, tell_of_unproven
from tracker.campaigns.logbook.misspelt_names import likely_meant, refuse_slips
from tracker.domain.entries import Entry, Measurements
from tracker.domain.errors import FileError, InputError
from tracker.domain.plan import Characteristic
from tracker.domain.temperatures import temperature_fault
from tracker.domain.text import checked_name, fold, listed
from tracker.domain.unit_prefixes import is_bare_prefix, meant_unit
from tracker.domain.units import SAME, Conversion, conversion, is_known, to_kelvin

_Kind = tuple[str, str | None]  # a name and a unit, as entered
_Route = tuple[Characteristic, Conversion, Conversion]  # where values go, with the conversion of value and position
_Faults = list[tuple[str, str]]
_ONLY_A_PREFIX = 'its unit on record, "{}", is only a prefix. Give it the unit "{}" in the plan, to scale its values.'


def convert_entries(
    draft: Draft, entries: Sequence[Entry], position_units: Mapping[str, str], *, refuse_near_misses: bool = False
) -> None:
    """Converts each entry's measurements in place. A characteristic that the plan lacks is added."""
    first_seen: dict[_Kind, Entry] = {}
    for entry in entries:
        for kind, _ in groupby(_kinds(entry.measurements)):
            first_seen.setdefault(kind, entry)
    known = _characteristics(draft, list(first_seen), position_units, refuse_near_misses)
    routes: dict[_Kind, _Route] = {}
    respelt: dict[_Kind, str | None] = {}
    faults = []
    for (name, unit), entry in first_seen.items():
        target, position_unit = known[name], position_units.get(name)
        if position_unit and not target.position_unit:
            if adopted := _adopted_by_earlier_curves(draft, target, position_unit):
                faults.append((entry.place, adopted))
            target = known[name] = replace(target, position_unit=position_unit)
            draft.put_plan_item(target)
        try:
            move = conversion(position_unit, target.position_unit or position_unit)
            meant = meant_unit(unit, target.unit)
            routes[name, meant] = target, conversion(meant, target.unit), move
            if meant != unit:
                respelt[name, unit] = meant
        except InputError as error:
            cause = _ONLY_A_PREFIX.format(target.unit, unit) if is_bare_prefix(target.unit) else error
            faults.append((entry.place, f"{target.name}: {cause}"))
    for values in (entry.measurements for entry in entries if respelt):
        values.columns["unit"] = [respelt.get(kind, kind[1]) for kind in _kinds(values)]
    if faults := faults + _unplaced(entries, known) + _too_cold(entries, known):
        raise FileError(faults)
    if any(route != (known[name], SAME, SAME) or known[name].name != name for (name, _), route in routes.items()):
        for entry in entries:
            entry.measurements = converted(
                entry.measurements, list(map(routes.__getitem__, _kinds(entry.measurements)))
            )
    tell_of_equal_limits(draft, (entry.measurements for entry in entries))
    with_texts = (m for entry in entries if "text" in entry.measurements.columns for m in entry.measurements)
    tell_of_unproven(draft, with_texts, {characteristic.name: characteristic for characteristic in known.values()})


def _adopted_by_earlier_curves(draft: Draft, target: Characteristic, unit: str) -> str | None:
    """One file's unit does not settle that of positions that came with none. Returns a fault where that matters."""
    if not draft.values_of(None).has_positions(target.name):
        return None
    if any(c.derived_from == target.name for c in draft.plan.characteristics):
        return (
            f'"{target.name}" has positions with no unit on record, and this file\'s are in {unit}. '
            "Give the unit of those on record as its position_unit in the plan."
        )
    draft.notify(
        f'"{target.name}" had positions with no unit. They are now taken to be in {unit}, as this file\'s are.'
    )
    return None


def converted(measurements: Measurements, routes: Sequence[_Route]) -> Measurements:
    """`routes` has one for each measurement. The number that was first entered is kept."""
    given = measurements.columns
    columns: dict[str, list[Any]] = given | {"characteristic": [target.name for target, _, _ in routes]}
    # The channels of a file share their positions, and a sampled value often comes again.
    once = {
        id(way): cache(way)
        for route in {id(route): route for route in routes}.values()
        for way in route[1:]
        if way.changes
    }
    for name in given.keys() & {"value", "lower", "upper", "position"} if once else ():
        ways = (once.get(id(move if name == "position" else convert)) for _, convert, move in routes)
        columns[name] = [x if x is None or way is None else way(x) for x, way in zip(given[name], ways, strict=True)]
    columns["entered"] = [
        value if entered is None and convert.changes and value == value else entered
        for value, entered, (_, convert, _) in zip(given["value"], measurements.column("entered"), routes, strict=True)
    ]
    if "text" in given:
        columns["text"] = list(given["text"])
        for row, (m, (_, convert, _)) in enumerate(zip(measurements, routes, strict=True)):
            if convert.changes and (bound := m.stated_bound):
                columns["text"][row] = str(bound.converted(convert))
                columns["entered"][row] = bound.number if m.entered is None else m.entered
    return Measurements(**columns)


def _kinds(measurements: Measurements) -> Iterator[_Kind]:
    return zip(measurements.column("characteristic"), measurements.column("unit"), strict=True)


def _unplaced(entries: Sequence[Entry], known: Mapping[str, Characteristic]) -> _Faults:
    shaped = {name for name, characteristic in known.items() if characteristic.profile}
    faults = []
    for entry in entries if shaped else ():
        placed = zip(entry.measurements.column("characteristic"), entry.measurements.column("position"), strict=True)
        for name in {name for name, position in placed if position is None} & shaped:
            cause = f"the tolerance of {name} depends on position. Give one, as in {name}@POSITION=VALUE."
            faults.append((entry.place, cause))
    return faults


def _too_cold(entries: Sequence[Entry], known: Mapping[str, Characteristic]) -> _Faults:
    temperatures = {name for name, characteristic in known.items() if to_kelvin(characteristic.unit)}
    faults = []
    for entry in entries if temperatures else ():
        named = zip(entry.measurements.column("characteristic"), entry.measurements.column("value"), strict=True)
        rows = [row for row, (name, value) in enumerate(named) if name in temperatures and not value >= 0]
        for m in entry.measurements.at(rows):
            if cause := temperature_fault(m, known[m.characteristic]):
                faults.append((entry.place, f"{m.characteristic}: {cause}"))
    return faults


def _characteristics(
    draft: Draft, used: list[_Kind], position_units: Mapping[str, str], refuse_near_misses: bool
) -> dict[str, Characteristic]:
    """By each name that is used."""
    names = dict.fromkeys(name for name, _ in used)
    units = {name: unit for name, unit in reversed(used) if unit}
    planned = {c.name: c for c in draft.plan.characteristics}
    # A name matches in any case, unless this file also has the exact one: d and D are then two things.
    folded = {fold(c.name): c for c in planned.values() if c.name not in names}
    known = {name: found for name in names if (found := planned.get(name) or folded.get(fold(name)))}
    for found in known.values():
        refuse_derived(found)
    new = [name for name in names if name not in known]
    if new and planned and refuse_near_misses:
        refuse_slips(new, draft.plan)
    for name, alike in likely_meant(new, list(planned)).items():
        draft.notify(f'"{name}" is kept apart from the plan\'s "{alike}". If they are one, rename it in the file.')
    for name in new:
        checked = checked_name(name, "A characteristic's name")
        unit = meant_unit(units.get(name), None)
        known[name] = Characteristic(checked, unit, position_unit=position_units.get(name) or None)
        draft.add_plan_item(known[name])
    if new:
        draft.notify(f"Not in the plan, so added with no tolerance: {listed([_described(known[n]) for n in new])}.")
    return known


def refuse_derived(characteristic: Characteristic) -> None:
    if characteristic.derived_from:
        raise InputError(
            f'"{characteristic.name}" is worked out from the curve of "{characteristic.derived_from}", and is not '
            "entered. Give or correct that curve, or give this value another name."
        )


def _described(characteristic: Characteristic) -> str:
    name, unit = characteristic.name, characteristic.unit
    if not unit:
        return name
    return f"{name} [{unit}]" if is_known(unit) else f"{name} [{unit}] (a label, never converted)"
