"""Reads a `curve` study."""

from typing import Any

from tracker.assess.measured.curve import Limit, Limits, curve_from_margins, curve_from_summary, curve_from_values
from tracker.assess.results import Assessment
from tracker.campaigns.studies.logged import LOGGED_KEYS
from tracker.campaigns.studies.measured import input_form, matrix, measured_curves, positions_in, with_position_unit
from tracker.campaigns.studies.study import Study
from tracker.formats.toml.quantities import along, unit_of
from tracker.formats.toml.sections import Section, as_number

_LIMITS = ("lower", "upper", "unit", "limit_sd", "limit_correlation", "limit_scatter")
_FORMS = {
    "margins": ("correlation", "n", "positions", "position_unit"),
    "mean": ("sd", "correlation", "n", "positions", "position_unit", *_LIMITS),
    "curves": ("positions", "position_unit", *_LIMITS),
    "characteristic": (*LOGGED_KEYS, *_LIMITS),
}


def assess(study: Study) -> Assessment:
    keys, form = study.keys, input_form(study, _FORMS, "seed")
    seed = keys.values.get("seed", 0)
    if type(seed) is not int or seed < 0:
        keys.refuse("seed should be a whole number, zero or more.")
    options: dict[str, Any] = {"confidence": study.confidence, "seed": seed}
    if form in ("curves", "characteristic"):
        data = measured_curves(study)
        limits = _limits(keys, data.lower, data.upper, data.unit)
        options |= {"positions": data.positions, "unit": data.unit, "sources": data.sources}
        return with_position_unit(curve_from_values(data.values, limits, **options), data.position_unit)
    options |= {"positions": positions_in(keys)[0], "n": keys.number("n")}
    correlation = keys.needed("correlation", keys.checked("correlation", _correlation))
    if form == "margins":
        return curve_from_margins(keys.needed("margins", keys.numbers("margins")), correlation, **options)
    unit = unit_of(keys, "mean")
    mean, sd = keys.needed("mean", along(keys, "mean", unit)), keys.needed("sd", along(keys, "sd", unit, True))
    limits = _limits(keys, along(keys, "lower", unit), along(keys, "upper", unit), unit)
    return curve_from_summary(mean, sd, correlation, limits, unit=unit, **options)


def _correlation(value: Any) -> Any:
    return matrix(value) if isinstance(value, list) else as_number(value)


def _limits(keys: Section, lower: Limit, upper: Limit, unit: str | None) -> Limits:
    common = keys.text("limit_scatter", ("independent", "common")) == "common"
    return Limits(
        lower, upper, along(keys, "limit_sd", unit, True) or 0.0, keys.number("limit_correlation") or 0, common
    )
