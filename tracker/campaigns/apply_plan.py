"""Applies a plan: only what differs changes."""

from dataclasses import replace
from itertools import chain
from typing import Any

from tracker.campaigns.attachments.blobs import keep
from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook.conversion import converted
from tracker.campaigns.logbook.limit_notices import (
    tell_of_equal_limits_in_plan,
    tell_of_gaps,
    tell_of_new_meanings,
    tell_of_unproven,
)
from tracker.domain.derived import to_own_unit, unit_taken
from tracker.domain.entries import Measurements
from tracker.domain.errors import InputError
from tracker.domain.plan import Analog, Characteristic, Component, Configuration, Plan, PlannedTest, Requirement
from tracker.domain.records import Measurement
from tracker.domain.text import fold
from tracker.domain.unit_prefixes import is_bare_prefix, prefix_scale
from tracker.domain.units import SAME, conversion


def apply_plan(draft: Draft, plan: Plan) -> None:
    old = draft.plan
    settings = replace(plan.settings, mappings=old.settings.mappings)
    if plan.logo_data:
        keep(draft, plan.logo_data)
    if settings != old.settings:
        draft.put_plan_item(settings)
    _apply(draft, Component, "name", old.components, _components(draft, old, plan))
    _apply(draft, Characteristic, "name", old.characteristics, _with_sources(_characteristics(draft, old, plan), old))
    _apply(draft, Analog, "name", old.analogs, list(plan.analogs))
    _apply(draft, Requirement, "id", old.requirements, list(plan.requirements))
    _apply(draft, PlannedTest, "id", old.planned, list(plan.planned))
    _apply(draft, Configuration, "name", old.configurations, list(plan.configurations))
    before = set(old.characteristics)
    changed = {c.name: c for c in draft.plan.characteristics if c not in before}
    tell_of_equal_limits_in_plan(draft, changed.values())
    if changed:
        tell_of_unproven(draft, draft.values.texts(changed), changed)
        tell_of_gaps(draft, None, changed)
        tell_of_new_meanings(draft, old)


def _apply(draft: Draft, kind: type, key: str, old: tuple[Any, ...], new: list[Any]) -> None:
    before = {getattr(item, key): item for item in old}
    for name in before.keys() - {getattr(item, key) for item in new}:
        draft.drop_plan_item(kind, **{key: name})
    for item in new:
        if getattr(item, key) not in before:
            draft.add_plan_item(item)
        elif item != before[getattr(item, key)]:
            draft.put_plan_item(item)


def _components(draft: Draft, old: Plan, plan: Plan) -> list[Component]:
    """The plan's, and those that defects still name."""
    planned = {fold(component.name): component.name for component in plan.components}
    for defect in list(draft.defects.values()):
        if defect.component and fold(defect.component) in planned:
            draft.change_defect(defect, component=planned[fold(defect.component)])
    in_use = {defect.component for defect in draft.defects.values()} - set(planned.values())
    kept = [Component(c.name, planned.get(fold(c.parent or ""))) for c in old.components if c.name in in_use]
    return [*plan.components, *kept]


def _characteristics(draft: Draft, old: Plan, plan: Plan) -> list[Characteristic]:
    """The plan's, and without their limits those that it leaves out but that have measurements."""
    measured = draft.values.counts("characteristic")
    names = {characteristic.name for characteristic in old.characteristics}
    planned = {fold(c.name): c for c in plan.characteristics if c.name not in names}
    planned |= {c.name: c for c in plan.characteristics if c.name in names}
    kept = []
    for before in (c for c in old.characteristics if c.name in measured):
        after = planned.get(before.name) or planned.get(fold(before.name))
        if after:
            carry_over(draft, before, after)
            continue
        kept.append(Characteristic(before.name, before.unit, position_unit=before.position_unit))
        if kept[-1] != before:
            draft.notify(f'"{before.name}" has left the plan. Its measurements stay, with no tolerance or norm.')
    positions = {c.name: c.position_unit for c in old.characteristics if c.name in measured}
    return [*(replace(c, position_unit=c.position_unit or positions.get(c.name)) for c in plan.characteristics), *kept]


def _with_sources(characteristics: list[Characteristic], old: Plan) -> list[Characteristic]:
    """Each derived one names its curve as the plan spells it, and has a unit."""
    plan, settled = Plan(old.name, characteristics=tuple(characteristics)), []
    for derived in characteristics:
        try:
            settled.append(
                _with_source(derived, plan.characteristic(derived.derived_from)) if derived.derived_from else derived
            )
        except InputError as error:
            raise InputError(error.message, place=f'characteristic "{derived.name}"') from None
    return settled


def _with_source(derived: Characteristic, source: Characteristic) -> Characteristic:
    if source.derived_from:
        raise InputError(f'"{source.name}" is itself derived, and so is no curve.')
    if unit := unit_taken(derived, source):
        derived = replace(derived, unit=derived.unit or unit)
        to_own_unit(derived, source)
    return replace(derived, derived_from=source.name)


def carry_over(draft: Draft, before: Characteristic, after: Characteristic) -> None:
    """Measurements follow their characteristic into a new unit or spelling."""
    try:
        scale = prefix_scale(before.unit, after.unit) if before.unit and is_bare_prefix(before.unit) else None
        convert = scale or conversion(before.unit, after.unit)
        move = conversion(before.position_unit, after.position_unit or before.position_unit)
    except InputError as error:
        raise InputError(f'"{before.name}" has measurements in {before.unit}: {error}') from None
    if before.unit is None and after.unit is not None:
        draft.notify(f'"{after.name}" was measured with no unit. Its values are now taken to be in {after.unit}.')
    if convert == move == SAME and before.name == after.name:
        return
    old = draft.values_of(None)
    rows, curves = old.rows(characteristic=before.name), old.packed(characteristic=before.name)
    draft.drop_measurements(characteristic=before.name)
    for stored in chain([rows], map(old.points, curves)):
        as_entered = Measurements.of(_in_unit_of(before, m) for m in stored)
        if stored:
            draft.add_measurements(converted(as_entered, [(after, convert, move)] * len(stored)))


def _in_unit_of(characteristic: Characteristic, m: Measurement) -> Measurement:
    """With the unit that it was entered in, and with a bound's text in that of its characteristic."""
    stated, bound = m.stated_bound, m.bound(characteristic)
    if stated and bound and stated != bound:
        m = m._replace(text=str(bound), entered=stated.number)
    return m._replace(unit=m.unit or characteristic.unit)
