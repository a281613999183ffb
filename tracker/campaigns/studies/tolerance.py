"""Reads a `tolerance` study."""

from typing import Any

from tracker.assess.measured.tolerance import DISTRIBUTIONS, tolerance_from_summary, tolerance_from_values
from tracker.assess.results import Assessment
from tracker.campaigns.studies.logged import LOGGED_KEYS, logged, margins_of, specimens_kept
from tracker.campaigns.studies.measured import input_form, note_plan, sources_of, values_in_a_file, values_unit
from tracker.campaigns.studies.study import Study
from tracker.campaigns.studies.survivors import doubt_survivors
from tracker.domain.notes import Note
from tracker.formats.toml.quantities import needed, one, several, unit_of

_FORMS = {"mean": ("sd", "n"), "values": ("column",), "characteristic": (*LOGGED_KEYS, "survivors")}


def assess(study: Study) -> Assessment:
    keys, form = study.keys, input_form(study, _FORMS, "lower", "upper", "unit", "distribution")
    if form == "characteristic":
        return _from_record(study)
    if form == "mean":
        unit = unit_of(keys, "mean")
        mean, sd = needed(keys, "mean", unit), needed(keys, "sd", unit, difference=True)
        return tolerance_from_summary(mean, sd, keys.number("n"), **_options(study, unit))
    if isinstance(keys.values["values"], str):
        values, unit = values_in_a_file(study, keys)
        return tolerance_from_values(values, **_options(study, unit))
    unit = unit_of(keys, "values")
    return tolerance_from_values(keys.needed("values", several(keys, "values", unit)), **_options(study, unit))


def _from_record(study: Study) -> Assessment:
    data = logged(study, study.keys)
    options = _options(study, values_unit(study.keys, data.characteristic.unit))
    for side, limits in (("lower", data.lower), ("upper", data.upper)):
        if options[side] is None and len(set(limits)) > 1:
            study.keys.refuse(f'the values have different {side} limits. Give {side}, or use kind = "curve".')
        if options[side] is None:
            options[side] = limits[0]
    note_plan(study, data.out_of_tolerance)
    doubt_survivors(study, study.keys, data)
    if len(set(data.positions)) > 1:
        study.notes.append(Note("Positions are pooled: this is the reliability of one value, not of a whole curve."))
    margins = margins_of(data.values[:, None], options["lower"], options["upper"])
    data = data.only(specimens_kept(study, data.tests, data.articles, margins))
    sources = sources_of(data.tests, data.articles)
    # All on one article: its tests are then the groups that may differ.
    if len(set(sources)) == 1 and len(set(data.tests)) > 1:
        study.notes.append(Note("All the tests are of one article, so the result speaks for that article alone."))
        sources = list(data.tests)
    return tolerance_from_values(data.values, groups=data.tests, sources=sources, **options)


def _options(study: Study, unit: str | None) -> dict[str, Any]:
    return {
        "lower": one(study.keys, "lower", unit),
        "upper": one(study.keys, "upper", unit),
        "confidence": study.confidence,
        "distribution": study.keys.text("distribution", DISTRIBUTIONS) or "normal",
        "unit": unit,
    }
