"""Reads an `excursion` study."""

from tracker.assess.measured.excursion import Segment, excursion_from_summary, excursion_from_values, segments_of
from tracker.assess.results import Assessment
from tracker.campaigns.studies.logged import LOGGED_KEYS
from tracker.campaigns.studies.measured import band_of, input_form, measured_curves, one, with_position_unit
from tracker.campaigns.studies.study import Study
from tracker.domain.notes import Note
from tracker.formats.toml.sections import Section

_FORMS = {
    "mean": ("sd", "sd_derivative"),
    "curves": ("positions", "lower", "upper"),
    "characteristic": (*LOGGED_KEYS, "lower", "upper"),
}


def assess(study: Study) -> Assessment:
    keys = study.keys
    if input_form(study, _FORMS, "segments", "unit") == "mean":
        unit = keys.text("unit")
        mean, sd = keys.needed("mean", one(keys, "mean", unit)), keys.needed("sd", one(keys, "sd", unit, True))
        derivative = keys.needed("sd_derivative", keys.number("sd_derivative"))
        segments = _segments(keys, unit, None)
        return excursion_from_summary(mean, sd, derivative, segments, confidence=study.confidence, unit=unit)
    if "segments" in keys and ("lower" in keys or "upper" in keys):
        keys.refuse("give the limits in segments, or as lower and upper, not both.")
    data = measured_curves(study)
    if data.sources and len(set(data.sources)) < len(data.sources):
        study.notes.append(Note("Some curves share an article, so they are not independent specimens."))
    segments = _segments(keys, data.unit, data.position_unit) or segments_of(data.positions, *band_of(data))
    result = excursion_from_values(data.values, data.positions, segments, confidence=study.confidence, unit=data.unit)
    return with_position_unit(result, data.position_unit)


def _segments(keys: Section, unit: str | None, position_unit: str | None) -> list[Segment]:
    return [
        Segment(
            part.needed("length", one(part, "length", position_unit, True)),
            one(part, "lower", unit),
            one(part, "upper", unit),
        )
        for part in keys.sections("segments", ("length", "lower", "upper"))
    ]
