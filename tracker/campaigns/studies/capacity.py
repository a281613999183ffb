"""Reads a `capacity` study."""

from dataclasses import replace

import numpy as np

from tracker.assess.loads.capacity import SHARES, LoadedPart, assess_capacity
from tracker.assess.loads.load import Load, load_from_curves, load_from_model, load_from_table
from tracker.assess.results import Assessment
from tracker.assess.sampling.expression import parse_expression
from tracker.campaigns.studies.logged import LOGGED_KEYS, logged_curves
from tracker.campaigns.studies.study import Study
from tracker.campaigns.studies.variables import read_variable
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.units import conversion
from tracker.formats.toml.sections import Section

_MODEL_KEYS = ("expression", "variables", "duration", "points", "order", "unit")


def assess(study: Study) -> Assessment:
    keys = study.keys
    study.allow("target", ("part", "share") if "part" in keys else ("load", "capacity", "part"))
    sections = keys.sections("part", ("name", "load", "capacity", "weight")) if "part" in keys else [keys]
    parts = [_part(study, section, str(number)) for number, section in enumerate(sections, 1)]
    share = keys.text("share", SHARES) or ("weights" if any(part.weight for part in parts) else "equal")
    return assess_capacity(parts, target=keys.number("target"), share=share, confidence=study.confidence)


def _part(study: Study, section: Section, name: str) -> LoadedPart:
    section.needed("capacity", section.values.get("capacity"))
    capacity, load = section.section("capacity", ("mean", "cv", "sd", "unit")), _load(study, section)
    mean, cv, sd, unit = capacity.number("mean"), capacity.number("cv"), capacity.number("sd"), capacity.text("unit")
    if cv is None and sd is not None and mean:
        cv = sd / mean
    elif cv is None or sd is not None:
        capacity.refuse("give cv, or else mean and sd. cv = 0 is a capacity with no scatter.")
    if unit and not load.unit:
        study.notes.append(Note("Only one side has a unit, so both are taken to be in {unit}.", unit=unit))
    load = replace(load, unit=load.unit or unit)
    convert = conversion(unit, load.unit)
    if convert.offset:
        capacity.refuse(f"cv depends on where a scale's zero lies. Give the capacity in {load.unit}.")
    return LoadedPart(load, cv, mean and convert(mean), section.text("name") or name, section.number("weight"))


def _load(study: Study, parent: Section) -> Load:
    if not isinstance(parent.values.get("load"), dict):
        return _from_table(study, parent)
    section = parent.section("load", (*_MODEL_KEYS, *LOGGED_KEYS))
    if "characteristic" not in section:
        return _from_model(study, parent.section("load", _MODEL_KEYS))
    curves = logged_curves(study, parent.section("load", LOGGED_KEYS))
    return replace(
        load_from_curves(curves.positions, curves.values),
        unit=curves.characteristic.unit,
        time_unit=curves.characteristic.position_unit,
    )


def _from_table(study: Study, parent: Section) -> Load:
    table = study.table(parent, "load")
    time, mean, sd, rate = (table.column(name) for name in ("time", "mean", "sd", "sd_derivative"))
    unit = mean.unit or sd.unit
    try:
        per_time = f"{unit}/{time.unit or 's'}" if unit else rate.unit
        sds = np.array(sd.values) * float(conversion(sd.unit, unit).scale)
        rates = np.array(rate.values) * float(conversion(rate.unit, per_time).scale)
        return replace(load_from_table(time.values, mean.values, sds, rates), unit=unit, time_unit=time.unit)
    except InputError as error:
        raise error.within(table.label) from None


def _from_model(study: Study, section: Section) -> Load:
    given = section.section("variables")
    if "t" in given:
        given.refuse('"t" is the time. Give the variable another name.')
    laws = {name: read_variable(study, given, name) for name in given.values}
    model = parse_expression(section.needed("expression", section.text("expression")), ["t", *laws])
    if unused := [name for name in laws if name not in model.names]:
        given.refuse(f'the expression does not use "{unused[0]}".')
    duration, points, order = (section.number(key) for key in ("duration", "points", "order"))
    points = 401.0 if points is None else points
    if not (points.is_integer() and 3 <= points <= 100_000 and (order is None or order.is_integer())):
        section.refuse("points is a whole number from 3 to 100000, and order a whole number.")
    if (duration := section.needed("duration", duration)) <= 0:
        section.refuse("duration must be above zero.")
    time = np.linspace(0, duration, int(points))
    load = load_from_model(model, laws, time, order=None if order is None else int(order))
    return replace(load, unit=section.text("unit"))
