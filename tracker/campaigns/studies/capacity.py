"""Reads a `capacity` study."""

from dataclasses import replace

import numpy as np

from tracker.assess.assumed_units import doubted_margin, rate_note
from tracker.assess.loads.capacity import SHARES, LoadedPart, assess_capacity
from tracker.assess.loads.load import Load, load_from_curves, load_from_table
from tracker.assess.results import Assessment
from tracker.campaigns.studies.load_models import MODEL_KEYS, STRUCTURE_KEYS, modelled_load
from tracker.campaigns.studies.logged import LOGGED_KEYS, logged_curves
from tracker.campaigns.studies.study import Study
from tracker.domain.dimensions import rate_factor
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.units import conversion, convertible
from tracker.formats.toml.quantities import one, share, unit_of
from tracker.formats.toml.sections import Section


def assess(study: Study) -> Assessment:
    keys = study.keys
    study.allow("target", ("part", "share") if "part" in keys else ("load", "capacity", "part"))
    sections = keys.sections("part", ("name", "load", "capacity", "weight")) if "part" in keys else [keys]
    parts = [_part(study, section, str(number)) for number, section in enumerate(sections, 1)]
    how = keys.text("share", SHARES) or ("weights" if any(part.weight for part in parts) else "equal")
    alike = [_in_the_units_of(parts[0].load, part) for part in parts]
    return assess_capacity(alike, target=share(keys, "target"), share=how, confidence=study.confidence)


def _part(study: Study, section: Section, name: str) -> LoadedPart:
    section.needed("capacity", section.values.get("capacity"))
    capacity = section.section("capacity", ("mean", "cv", "sd", "unit"))
    unit = unit_of(capacity, "mean")
    mean, cv, sd = one(capacity, "mean", unit), share(capacity, "cv"), one(capacity, "sd", unit, difference=True)
    if cv is None and sd is not None and mean:
        cv = sd / mean
    elif cv is None or sd is not None:
        capacity.refuse("give cv, or else mean and sd. cv = 0 is a capacity with no scatter.")
    load = _load(study, section, unit)
    if mean and bool(unit) != bool(load.unit):
        study.notes.append(Note("Only one side has a unit, so both are taken to be in {unit}.", unit=unit or load.unit))
        study.notes.extend(doubted_margin(mean, load.envelope(3)))
    load = replace(load, unit=load.unit or unit)
    convert = conversion(unit, load.unit)
    if convert.offset:
        capacity.refuse(f"cv depends on where a scale's zero lies. Give the capacity in {load.unit}.")
    return LoadedPart(load, cv, mean and convert(mean), section.text("name") or name, section.number("weight"))


def _in_the_units_of(first: Load, part: LoadedPart) -> LoadedPart:
    """Where they measure the same things."""
    load, size = part.load, 1.0
    if load.unit and (convert := convertible(load.unit, first.unit)) and not convert.offset:
        load = replace(load.scaled(size=(size := float(convert.scale))), unit=first.unit)
    if load.time_unit and (convert := convertible(load.time_unit, first.time_unit)):
        load = replace(load.scaled(time=float(convert.scale)), time_unit=first.time_unit)
    return replace(part, load=load, mean=part.mean and part.mean * size)


def _load(study: Study, parent: Section, like: str | None) -> Load:
    """`like` is the capacity's unit."""
    if not isinstance(parent.values.get("load"), dict):
        return _from_table(study, parent, like)
    section = parent.section("load", (*MODEL_KEYS, *STRUCTURE_KEYS, *LOGGED_KEYS))
    if "characteristic" not in section:
        return modelled_load(study, section, like)
    curves = logged_curves(study, parent.section("load", LOGGED_KEYS))
    return replace(
        load_from_curves(curves.positions, curves.values),
        unit=curves.characteristic.unit,
        time_unit=curves.characteristic.position_unit,
    )


def _from_table(study: Study, parent: Section, like: str | None) -> Load:
    table = study.table(parent, "load")
    time, mean, sd = table.column("time", "s"), table.column("mean", like), table.column("sd", like)
    rate, unit = table.column("sd_derivative", like and f"{like}/s"), mean.unit or sd.unit
    if time.unit and not rate.unit:
        study.notes.append(rate_note(time.unit))
    try:
        if rate.unit and not (unit or like):
            raise InputError(f"sd_derivative is in {rate.unit}, so the mean needs its unit too.")
        sds = np.array(sd.values) * float(conversion(sd.unit, unit).scale)
        rates = np.array(rate.values) * (
            rate_factor(rate.unit, unit or like or "", time.unit or "s") if rate.unit else 1
        )
        return replace(load_from_table(time.values, mean.values, sds, rates), unit=unit, time_unit=time.unit)
    except InputError as error:
        raise error.within(table.label) from None
