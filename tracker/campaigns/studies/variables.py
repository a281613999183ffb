"""A random variable of a study: by its parameters, by a sample, from the record, or as a nominal with a tolerance."""

import math
from typing import Any

import numpy as np

from tracker.assess.strength.distributions import PARAMETERS, Distribution, distribution, fit_distribution
from tracker.campaigns.studies.logged import LOGGED_KEYS, logged, specimens_kept
from tracker.campaigns.studies.measured import values_in_a_file
from tracker.campaigns.studies.study import Study
from tracker.campaigns.studies.survivors import survivors_in
from tracker.domain.dimensions import rate_factor
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.formats.toml.quantities import needed, one, several, share, unit_of, units_in, written
from tracker.formats.toml.sections import Section

_COMMON = ("distribution", "unit")
_PARAMETERS = tuple(dict.fromkeys(name for ways in PARAMETERS.values() for way in ways for name in way))
_LEVELS = ("mean", "value", "values", "nominal", "location", "lower", "upper")
_NOMINAL = ("nominal", "tolerance", "sigmas")
_SOURCES = {
    "characteristic": (*LOGGED_KEYS, "survivors"),
    "values": ("values", "column", "survivors"),
    "nominal": _NOMINAL,
}


def read_variable(study: Study, parent: Section, key: str) -> Distribution:
    """`key` of `parent`, where a quantity is a constant."""
    if isinstance(parent.needed(key, parent.values.get(key)), dict):
        return read_distribution(study, parent.section(key), is_strength=key == "strength")
    value, unit = parent.needed(key, parent.checked(key, written))
    return distribution("constant", value=value, n=None, unit=unit)


def read_variables(study: Study, parent: Section, key: str = "variables") -> dict[str, Distribution]:
    section = parent.section(key)
    return {name: read_variable(study, section, name) for name in section.values}


def read_distribution(study: Study, section: Section, *, is_strength: bool = False) -> Distribution:
    section.allow([*_COMMON, *_PARAMETERS, "n", *LOGGED_KEYS, "values", "column", "survivors", *_NOMINAL])
    source = next((key for key in _SOURCES if key in section), None)
    own = _SOURCES[source] if source else (*_PARAMETERS, "n")
    for key in (key for key in section.values if key not in (*_COMMON, *own)):
        needs = next((name for name, keys in _SOURCES.items() if key in keys), None)
        section.refuse(f'"{key}" does not go with "{source}".' if source else f'"{key}" needs "{needs}" beside it.')
    law = section.text("distribution", PARAMETERS) or ("constant" if "value" in section else "normal")
    if isinstance(section.values.get("values"), str):
        return _from_file(study, section, law)
    if "column" in section:
        section.refuse("column goes with values that are in a file.")
    unit = unit_of(section, *_LEVELS, *(("scale",) if law == "weibull" else ()))
    if source == "characteristic":
        return _from_record(study, section, law, unit, is_strength)
    if (values := several(section, "values", unit)) is not None:
        return _fitted(section, law, values, unit)
    given = _nominal(study, section, unit) if source else _stated(section, law, unit)
    n = section.number("n")
    if n is not None and not n.is_integer():
        section.refuse(f"n is a whole number of specimens; {n:g} is not.")
    return section.placed(lambda: distribution(law, n=None if n is None else int(n), unit=unit, **given))


def _from_file(study: Study, section: Section, law: str) -> Distribution:
    """Nothing beside a variable says what kind of unit to look for in its header, so one might be missed."""
    values, unit = values_in_a_file(study, section)
    if unit is None:
        section.refuse('give the unit of the values, in their header or as unit. For none, write unit = "1".')
    return _fitted(section, law, values, unit)


def _fitted(section: Section, law: str, values: list[float], unit: str | None) -> Distribution:
    survivors = several(section, "survivors", unit) or []
    return section.placed(lambda: fit_distribution(law, values, unit=unit, survivors=survivors))


def _stated(section: Section, law: str, unit: str | None) -> dict[str, float]:
    def read(key: str) -> float | None:
        if key in _LEVELS or key in ("sd", "scale"):
            return one(section, key, unit, difference=key == "sd" or (key, law) == ("scale", "gumbel"))
        return share(section, key) if key == "cv" else _rate(section, unit) if key == "rate" else section.number(key)

    return {key: value for key in _PARAMETERS if (value := read(key)) is not None}


def _rate(section: Section, unit: str | None) -> float | None:
    def read(value: Any) -> float:
        number, own = written(value)
        if own and not unit:
            raise InputError('it has a unit, so give the variable its own, as unit = "h" for a rate in 1/h.')
        return number * rate_factor(own, "1", unit) if own and unit else number

    return section.checked("rate", read)


def _nominal(study: Study, section: Section, unit: str | None) -> dict[str, float]:
    """A tolerance is a share of the nominal, unless it has a unit of its own."""
    nominal = needed(section, "nominal", unit)
    if set(units_in(section, "tolerance")) - {"%", "ppm"}:
        tolerance = needed(section, "tolerance", unit, difference=True) / (abs(nominal) or math.inf)
    else:
        tolerance = section.needed("tolerance", share(section, "tolerance"))
    sigmas = section.number("sigmas")
    if sigmas is None:
        # The widest of the usual readings, so that leaving it out does not flatter the design.
        sigmas = 1.0
        study.notes.append(Note("A tolerance with no sigmas is taken as one standard deviation."))
    if tolerance <= 0 or sigmas <= 0:
        section.refuse("tolerance and sigmas must be above zero. The tolerance is relative: 0.05 for ±5%.")
    return {"mean": nominal, "cv": tolerance / sigmas}


def _from_record(study: Study, section: Section, law: str, unit: str | None, is_strength: bool) -> Distribution:
    data = logged(study, section, censored=True)
    name = data.characteristic.name
    if len(set(data.positions)) > 1:
        section.refuse(f'"{name}" is a curve, with values at several positions, so it is not one variable.')
    study.intake.variables.add(name)
    margins = -data.values if name in study.intake.high_is_worse else data.values
    data = data.only(specimens_kept(study, data.tests, data.articles, margins))
    specimens = {article or test for article, test in zip(data.articles, data.tests, strict=True)}
    if len(specimens) < len(data.values):
        study.notes.append(
            Note("Some values of {name} share an article or a test, yet each is counted as a specimen.", name=name)
        )
    survived = np.array(survivors_in(study, section, data, is_strength=is_strength))
    broken, whole, own = data.values[~survived], data.values[survived], data.characteristic.unit
    return section.placed(lambda: fit_distribution(law, broken, unit=own, survivors=whole).to(unit))
