"""Reads a `damage` study."""

import re
from typing import Any

from tracker.assess.loads.damage import assess_damage
from tracker.assess.loads.gust import RandomLoading, dryden_moments
from tracker.assess.loads.holed_panel import HoledPanel, wing_moment
from tracker.assess.results import Assessment
from tracker.assess.strength.distributions import Distribution, distribution
from tracker.campaigns.studies.logged import LOGGED_KEYS, logged
from tracker.campaigns.studies.spectra import SPECTRUM_KEYS, read_spectrum
from tracker.campaigns.studies.study import Study
from tracker.campaigns.studies.variables import read_variable
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.units import conversion
from tracker.formats.toml.sections import Section, as_number

_WING_NUMBERS = ("safety_factor", "lift_share", "wing_mass_share", "outboard_share")
_WING = (*_WING_NUMBERS, "mass", "arm")
_PLACE = ("position", "width", "thickness", "height", "strip", "sharing", "moment", *_WING)
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\W\d].*)")


def assess(study: Study) -> Assessment:
    keys = study.keys
    study.allow("hole", "ultimate", "onset", "at", "place", "required_load_factor", "loading", _PLACE)
    if "loading" in keys and "required_load_factor" in keys:
        keys.refuse("give required_load_factor or [loading], not both.")
    sudden = keys.needed("onset", keys.text("onset", ("static", "sudden"))) == "sudden"
    places = [Section(keys.values | own.values, own.place) for own in keys.sections("place", _PLACE)]
    return assess_damage(
        [_panel(place, sudden) for place in places or [keys]],
        _hole(study),
        _variable(study, "ultimate", "MPa"),
        at=_quantity(keys, "at", "m") if "at" in keys else None,
        load=_loading(study) if "loading" in keys else keys.number("required_load_factor"),
        confidence=study.confidence,
    )


def _quantity(section: Section, key: str, unit: str) -> float:
    def read(value: Any) -> float:
        if not (match := _QUANTITY.fullmatch(value) if isinstance(value, str) else None):
            raise InputError(f'write a number with its unit, in quotes, such as "2.5 {unit}".')
        return conversion(match[2].strip(), unit)(as_number(float(match[1])))

    return section.needed(key, section.checked(key, read))


def _panel(place: Section, sudden: bool) -> HoledPanel:
    width, thickness, height, strip = (_quantity(place, key, "mm") for key in ("width", "thickness", "height", "strip"))
    position = _quantity(place, "position", "m") if "position" in place else None
    sharing = place.needed("sharing", place.number("sharing"))
    return HoledPanel(width, thickness, height, _moment(place), strip, sharing, sudden, position)


def _moment(place: Section) -> float:
    if ("moment" in place) == any(key in place for key in _WING):
        place.refuse(f"give either moment, per unit load factor, or all of {', '.join(_WING)}.")
    if "moment" in place:
        return _quantity(place, "moment", "N*mm")
    numbers = {key: place.needed(key, place.number(key)) for key in _WING_NUMBERS}
    return wing_moment(mass=_quantity(place, "mass", "kg"), arm=_quantity(place, "arm", "mm"), **numbers)


def _variable(study: Study, key: str, unit: str) -> Distribution:
    if not isinstance(study.keys.values.get(key), dict):
        return distribution("constant", value=_quantity(study.keys, key, unit), n=None, unit=unit)
    law = read_variable(study, study.keys, key)
    if law.unit is None:
        study.keys.section(key).refuse(f'give its unit, such as unit = "{unit}".')
    return law


def _hole(study: Study) -> Distribution:
    given = study.keys.values.get("hole")
    if not (isinstance(given, dict) and "characteristic" in given):
        return _variable(study, "hole", "mm")
    section = study.keys.section("hole", (*LOGGED_KEYS, "sd"))
    data = logged(study, section)
    if data.characteristic.unit is None:
        section.refuse(f'"{data.characteristic.name}" has no unit. Give it one in the plan.')
    size = conversion(data.characteristic.unit, "mm")(float(data.values.max()))
    # An average would hide a hole that has grown between inspections.
    study.notes.append(Note("The hole is the largest logged, in test {test}.", test=data.tests[data.values.argmax()]))
    if "sd" in section:
        return distribution("normal", mean=size, sd=_quantity(section, "sd", "mm"), n=None, unit="mm")
    return distribution("constant", value=size, n=None, unit="mm")


def _loading(study: Study) -> RandomLoading:
    section = study.keys.section("loading")
    if "gust" in section:
        section.allow(("duration", "mean", "gust"))
        m0, m2 = _gust(study, section.section("gust", ("sd", "scale", "speed", "gain", "band")))
    else:
        section.allow(("duration", "mean", "gust", *SPECTRUM_KEYS))
        spectrum = read_spectrum(study, section)
        m0, m2 = spectrum.moment(0), spectrum.moment(2)
    mean = section.number("mean")
    return RandomLoading(m0, m2, _quantity(section, "duration", "s"), 1.0 if mean is None else mean)


def _gust(study: Study, gust: Section) -> tuple[float, float]:
    band, gain = gust.needed("band", gust.numbers("band")), gust.needed("gain", gust.number("gain"))
    if len(band) != 2 or gain <= 0:
        gust.refuse("band is two frequencies in hertz, and gain, the load factor per m/s of gust, is above zero.")
    sd, scale, speed = _quantity(gust, "sd", "m/s"), _quantity(gust, "scale", "m"), _quantity(gust, "speed", "m/s")
    m0, m2 = dryden_moments(sd, scale, speed, (band[0], band[1]))
    study.notes.append(Note("The band holds {percent}% of the gust's variance.", percent=int(100 * m0 / sd**2)))
    return gain**2 * m0, gain**2 * m2
