"""Brings measurements as entered into their characteristics' names and units."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from tracker.campaigns.draft import Draft
from tracker.domain.entries import Entry, Measurements
from tracker.domain.errors import FileError, InputError, nearest
from tracker.domain.plan import Characteristic
from tracker.domain.text import checked_name, fold, listed
from tracker.domain.units import SAME, Conversion, conversion, is_known

_Route = tuple[Characteristic, Conversion, Conversion]  # where values go, with the conversion of value and position


def convert_entries(
    draft: Draft, entries: Sequence[Entry], position_units: Mapping[str, str], *, refuse_near_misses: bool = False
) -> None:
    """Converts each entry's measurements in place. A characteristic that the plan lacks is added."""
    first_seen: dict[tuple[str, str | None], Entry] = {}
    for entry in entries:
        for kind in dict.fromkeys(_kinds(entry.measurements)):
            first_seen.setdefault(kind, entry)
    known = _characteristics(draft, list(first_seen), refuse_near_misses)
    routes: dict[tuple[str, str | None], _Route] = {}
    faults = []
    for (name, unit), entry in first_seen.items():
        target, position_unit = known[name], position_units.get(name)
        if position_unit and not target.position_unit:
            target = known[name] = replace(target, position_unit=position_unit)
            draft.put_plan_item(target)
        try:
            move = conversion(position_unit, target.position_unit or position_unit)
            routes[name, unit] = target, conversion(unit, target.unit), move
        except InputError as error:
            faults.append((entry.place, f"{target.name}: {error}"))
    shaped = {name for name, characteristic in known.items() if characteristic.profile}
    for entry in entries if shaped else ():
        placed = zip(entry.measurements.column("characteristic"), entry.measurements.column("position"), strict=True)
        for name in {name for name, position in placed if position is None} & shaped:
            cause = f"the tolerance of {name} depends on position. Give one, as in {name}@POSITION=VALUE."
            faults.append((entry.place, cause))
    if faults:
        raise FileError(faults)
    if any(route != (known[name], SAME, SAME) or known[name].name != name for (name, _), route in routes.items()):
        for entry in entries:
            entry.measurements = converted(entry.measurements, [routes[kind] for kind in _kinds(entry.measurements)])


def converted(measurements: Measurements, routes: Sequence[_Route]) -> Measurements:
    """Each by its own route. The number that was first entered is kept."""
    given = measurements.columns
    columns = given | {"characteristic": [target.name for target, _, _ in routes]}
    for name in given.keys() & {"value", "lower", "upper", "position"}:
        ways = [move if name == "position" else convert for _, convert, move in routes]
        columns[name] = [x if x is None or way is SAME else way(x) for x, way in zip(given[name], ways, strict=True)]
    columns["entered"] = [
        value if entered is None and convert.changes and value == value else entered
        for value, entered, (_, convert, _) in zip(given["value"], measurements.column("entered"), routes, strict=True)
    ]
    return Measurements(**columns)


def _kinds(measurements: Measurements) -> Iterator[tuple[str, str | None]]:
    return zip(measurements.column("characteristic"), measurements.column("unit"), strict=True)


def _characteristics(
    draft: Draft, used: list[tuple[str, str | None]], refuse_near_misses: bool
) -> dict[str, Characteristic]:
    names = dict.fromkeys(name for name, _ in used)
    units = {name: unit for name, unit in reversed(used) if unit}
    known = {c.name: c for c in draft.plan.characteristics}
    # A name matches in any case, unless this file also has the exact one: d and D are then two things.
    folded = {fold(c.name): c for c in known.values() if c.name not in names}
    planned = list(known)
    added = []
    for name in (name for name in names if name not in known):
        if fold(name) in folded:
            known[name] = folded[fold(name)]
            continue
        alike = _near_miss(name, planned)
        if alike and refuse_near_misses:
            raise InputError(
                f'There is no characteristic "{name}". Did you mean "{alike}"? If it is a new one, add it to the plan.'
            )
        if alike:
            draft.notify(f'"{name}" is kept apart from the plan\'s "{alike}". If they are one, rename it in the file.')
        unit = units.get(name)
        known[name] = Characteristic(checked_name(name, "A characteristic's name"), unit)
        draft.put_plan_item(known[name])
        added.append(f"{name} [{unit}]" if unit else name)
        if unit and not is_known(unit):
            added[-1] += " (a label, never converted)"
    if added:
        draft.notify(f"Not in the plan, so added with no tolerance: {listed(added)}.")
    return known


def _near_miss(name: str, planned: list[str]) -> str | None:
    """gauge2 is no slip for gauge1."""
    others = [other for other in planned if re.sub(r"\d+", "0", fold(other)) != re.sub(r"\d+", "0", fold(name))]
    return nearest(name, others, cutoff=0.75 if len(name) <= 5 else 0.8)
