"""Reads a `damage` study."""

from tracker.assess.loads.damage import assess_damage
from tracker.assess.loads.gust import RandomLoading, dryden_moments
from tracker.assess.loads.holed_panel import HoledPanel, wing_moment
from tracker.assess.results import Assessment
from tracker.assess.signs import sign_caution
from tracker.assess.strength.distributions import Distribution, distribution
from tracker.assess.vibration.counting import clipping, peaks_are_gaussian
from tracker.campaigns.studies.logged import LOGGED_KEYS, logged
from tracker.campaigns.studies.spectra import SPECTRUM_KEYS, read_spectrum
from tracker.campaigns.studies.study import Study
from tracker.campaigns.studies.variables import read_variable
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note
from tracker.domain.units import conversion
from tracker.formats.toml.quantities import needed, one, several, share, units_in
from tracker.formats.toml.sections import Section

_LEAST_HELD = 90  # per cent
_WING_NUMBERS = ("safety_factor", "lift_share", "wing_mass_share", "outboard_share")
_WING = (*_WING_NUMBERS, "mass", "arm")
_PLACE = ("position", "width", "thickness", "height", "strip", "sharing", "moment", *_WING)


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
        load=_loading(study) if "loading" in keys else one(keys, "required_load_factor", "g"),
        confidence=study.confidence,
    )


def _quantity(section: Section, key: str, unit: str) -> float:
    """This kind of study has no usual units, so each is written out."""
    if key in section and not units_in(section, key):
        section.refuse(f'{key}: write a number with its unit, in quotes, such as "2.5 {unit}".')
    return needed(section, key, unit)


def _panel(place: Section, sudden: bool) -> HoledPanel:
    width, thickness, height, strip = (_quantity(place, key, "mm") for key in ("width", "thickness", "height", "strip"))
    position = _quantity(place, "position", "m") if "position" in place else None
    sharing = place.needed("sharing", share(place, "sharing"))
    return HoledPanel(width, thickness, height, _moment(place), strip, sharing, sudden, position)


def _moment(place: Section) -> float:
    if ("moment" in place) == any(key in place for key in _WING):
        place.refuse(f"give either moment, per unit load factor, or all of {', '.join(_WING)}.")
    if "moment" in place:
        return _quantity(place, "moment", "N*mm")
    numbers = {key: place.needed(key, share(place, key)) for key in _WING_NUMBERS}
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
    section.allow(("duration", "mean", "gust", *(() if "gust" in section else SPECTRUM_KEYS)))
    stated, duration = one(section, "mean", "g"), _quantity(section, "duration", "s")
    mean = 1.0 if stated is None else stated
    if mean < 0:
        study.notes.append(sign_caution(Note("The load")))
    if "gust" in section:
        return RandomLoading(
            *_gust(study, section.section("gust", ("sd", "scale", "speed", "gain", "band"))), duration, mean
        )
    spectrum, peak = read_spectrum(study, section, "g"), None
    if trace := spectrum.trace:
        if trace.means.min() < -0.5:  # g
            study.notes.append(sign_caution(Note("The load")))
        # An accelerometer may leave out the steady part, so a trace's own mean never lowers it.
        mean = max(mean, float(trace.means.max()))
        peak = mean + float((trace.rows.max(axis=1) - trace.means).max())
        study.notes.append(
            Note(
                "The mean load factor is {mean}, and the trace reaches {peak}.",
                mean=format_number(mean),
                peak=format_number(peak),
            )
        )
        study.notes.extend(clipping(trace))
        if not peaks_are_gaussian(trace, spectrum):
            study.notes.append(
                Caution(
                    "The trace has higher peaks than a steady Gaussian load would, so Q may be much too low. "
                    "Give the highest load that can come as required_load_factor."
                )
            )
    return RandomLoading(spectrum.moment(0), spectrum.moment(2), duration, mean, peak)


def _gust(study: Study, gust: Section) -> tuple[float, float]:
    band, gain = gust.needed("band", several(gust, "band", "Hz")), needed(gust, "gain", "s/m")
    if len(band) != 2 or gain <= 0:
        gust.refuse("band is two frequencies in hertz, and gain, the load factor per m/s of gust, is above zero.")
    sd, scale, speed = _quantity(gust, "sd", "m/s"), _quantity(gust, "scale", "m"), _quantity(gust, "speed", "m/s")
    m0, m2 = dryden_moments(sd, scale, speed, (band[0], band[1]))
    if (percent := int(100 * m0 / sd**2)) < _LEAST_HELD:
        note: Note = Caution(
            "The band holds only {percent}% of the gust's variance, so Q may be much too low. Widen it.",
            percent=percent,
        )
    else:
        note = Note("The band holds {percent}% of the gust's variance.", percent=percent)
    study.notes.append(note)
    return gain**2 * m0, gain**2 * m2
