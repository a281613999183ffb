"""A random variable of a study: by its parameters, by a sample, from the record, or as a nominal with a tolerance."""

from collections.abc import Callable

import numpy as np

from tracker.assess.strength.distributions import PARAMETERS, Distribution, distribution, fit_distribution
from tracker.campaigns.studies.logged import LOGGED_KEYS, logged, specimens_kept
from tracker.campaigns.studies.study import Study
from tracker.campaigns.studies.survivors import survivors_in
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.formats.toml.sections import Section

_COMMON = ("distribution", "unit")
_PARAMETERS = tuple(dict.fromkeys(name for ways in PARAMETERS.values() for way in ways for name in way))
_NOMINAL = ("nominal", "tolerance", "sigmas")
_SOURCES = {"characteristic": (*LOGGED_KEYS, "survivors"), "values": ("values", "survivors"), "nominal": _NOMINAL}


def read_variable(study: Study, parent: Section, key: str) -> Distribution:
    """`key` of `parent`, where a bare number is a constant."""
    if isinstance(parent.needed(key, parent.values.get(key)), dict):
        return read_distribution(study, parent.section(key), is_strength=key == "strength")
    return distribution("constant", value=parent.needed(key, parent.number(key)), n=None, unit=None)


def read_distribution(study: Study, section: Section, *, is_strength: bool = False) -> Distribution:
    section.allow([*_COMMON, *_PARAMETERS, "n", *LOGGED_KEYS, "values", "survivors", *_NOMINAL])
    source = next((key for key in _SOURCES if key in section), None)
    own = _SOURCES[source] if source else (*_PARAMETERS, "n")
    for key in (key for key in section.values if key not in (*_COMMON, *own)):
        needs = next((name for name, keys in _SOURCES.items() if key in keys), None)
        section.refuse(f'"{key}" does not go with "{source}".' if source else f'"{key}" needs "{needs}" beside it.')
    law = section.text("distribution", PARAMETERS) or ("constant" if "value" in section else "normal")
    unit = section.text("unit")
    if source == "characteristic":
        return _from_record(study, section, law, unit, is_strength)
    if (values := section.numbers("values")) is not None:
        survivors = section.numbers("survivors") or []
        return _placed(section, lambda: fit_distribution(law, values, unit=unit, survivors=survivors))
    given = _nominal(study, section) if source else _stated(section)
    n = section.number("n")
    if n is not None and not n.is_integer():
        section.refuse(f"n is a whole number of specimens; {n:g} is not.")
    return _placed(section, lambda: distribution(law, n=None if n is None else int(n), unit=unit, **given))


def _stated(section: Section) -> dict[str, float]:
    return {key: value for key in _PARAMETERS if (value := section.number(key)) is not None}


def _nominal(study: Study, section: Section) -> dict[str, float]:
    nominal, tolerance = (section.needed(key, section.number(key)) for key in ("nominal", "tolerance"))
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
    return _placed(section, lambda: fit_distribution(law, broken, unit=own, survivors=whole).to(unit))


def _placed(section: Section, make: Callable[[], Distribution]) -> Distribution:
    try:
        return make()
    except InputError as error:
        section.refuse(error.message)
