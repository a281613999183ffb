"""Reads an `excursion` study."""

from typing import Any

from tracker.assess.assumed_units import rate_note
from tracker.assess.measured.excursion import Segment, excursion_from_summary, excursion_from_values, segments_of
from tracker.assess.results import Assessment
from tracker.campaigns.studies.logged import LOGGED_KEYS
from tracker.campaigns.studies.measured import band_of, input_form, measured_curves, with_position_unit
from tracker.campaigns.studies.study import Study
from tracker.domain.dimensions import rate_factor
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.formats.toml.quantities import needed, one, unit_of, units_in, written
from tracker.formats.toml.sections import Section

_FORMS = {
    "mean": ("sd", "sd_derivative", "n", "position_unit"),
    "curves": ("positions", "position_unit", "lower", "upper"),
    "characteristic": (*LOGGED_KEYS, "lower", "upper"),
}


def assess(study: Study) -> Assessment:
    keys = study.keys
    if input_form(study, _FORMS, "segments", "unit") == "mean":
        return _from_summary(study)
    if "segments" in keys and ("lower" in keys or "upper" in keys):
        keys.refuse("give the limits in segments, or as lower and upper, not both.")
    data = measured_curves(study)
    if data.sources and len(set(data.sources)) < len(data.sources):
        study.notes.append(Note("Some curves share an article, so they are not independent specimens."))
    segments = _segments(keys, data.unit, data.position_unit) or segments_of(data.positions, *band_of(data))
    result = excursion_from_values(
        data.values, data.positions, segments, confidence=study.confidence, unit=data.unit, sources=data.sources
    )
    return with_position_unit(result, data.position_unit)


def _from_summary(study: Study) -> Assessment:
    keys, unit = study.keys, unit_of(study.keys, "mean")
    of_lengths = list(dict.fromkeys(unit for part in keys.sections("segments") for unit in units_in(part, "length")))
    stated = keys.text("position_unit")
    per = stated or next(iter(of_lengths), None)

    def rate(value: Any) -> float:
        number, own = written(value)
        if own is None and len(of_lengths) > 1 and not stated:
            raise InputError("the segments' lengths are in several units, so give it its own.")
        if own and not (unit and per):
            raise InputError("it has a unit, so the mean and the segments' lengths need theirs.")
        return number * rate_factor(own, unit, per) if own and unit and per else number

    if per and not stated and not units_in(keys, "sd_derivative"):
        study.notes.append(rate_note(per))
    result = excursion_from_summary(
        needed(keys, "mean", unit),
        needed(keys, "sd", unit, difference=True),
        keys.needed("sd_derivative", keys.checked("sd_derivative", rate)),
        _segments(keys, unit, per),
        confidence=study.confidence,
        unit=unit,
        n=keys.number("n"),
    )
    return with_position_unit(result, per)


def _segments(keys: Section, unit: str | None, position_unit: str | None) -> list[Segment]:
    return [
        Segment(needed(part, "length", position_unit, True), one(part, "lower", unit), one(part, "upper", unit))
        for part in keys.sections("segments", ("length", "lower", "upper"))
    ]
