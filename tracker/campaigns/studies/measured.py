"""What the studies of a measured characteristic read alike: the form of the input, limits with units, and curves."""

import re
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tracker.assess.margin import Floats, band
from tracker.assess.measured.curve import Limit, curve_rows, grid
from tracker.assess.measured.curve_plot import position_label
from tracker.assess.results import Assessment
from tracker.campaigns.studies.logged import Curves, logged_curves, margins_of, specimens_kept
from tracker.campaigns.studies.study import Study
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.units import SAME, conversion
from tracker.formats.toml.sections import Section, as_list, as_number

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s,.].*?|1/.+?)\s*")


@dataclass(frozen=True, slots=True)
class MeasuredCurves:
    values: Floats
    positions: Floats
    unit: str | None
    position_unit: str | None = None
    lower: Limit = None
    upper: Limit = None
    sources: Sequence[Hashable] | None = None


def input_form(study: Study, forms: Mapping[str, Collection[str]], *common: str) -> str:
    """The one key of `forms` that the study has. Each allows its own further keys."""
    study.allow(forms, common, *forms.values())
    given = [key for key in forms if key in study.keys]
    if len(given) != 1:
        study.keys.refuse(f"give exactly one of {', '.join(forms)}.")
    allowed = {given[0], "campaign", *forms[given[0]]}
    for key in study.keys.values:
        if key not in allowed and any(key in keys for keys in forms.values()):
            study.keys.refuse(f'the key "{key}" does not go with "{given[0]}".')
    return given[0]


def quantity(value: Any, unit: str | None, difference: bool = False) -> float:
    """A number in `unit`, or a text with a unit of its own."""
    if not isinstance(value, str):
        return as_number(value)
    if not (match := _QUANTITY.fullmatch(value.replace("−", "-"))):
        raise InputError(f'"{value}" should be a number, or a text such as "10.5 MPa".')
    if unit is None:
        raise InputError(f'"{value}" has a unit, but the values have none. Give them one, as unit = "{match[2]}".')
    convert, number = conversion(match[2], unit), as_number(float(match[1]))
    return convert.difference(number) if difference else convert(number)


def one(section: Section, key: str, unit: str | None, difference: bool = False) -> float | None:
    return section.checked(key, lambda value: quantity(value, unit, difference))


def along(section: Section, key: str, unit: str | None, difference: bool = False) -> float | list[float] | None:
    """One quantity, or a list of them."""
    if isinstance(section.values.get(key), list):
        return section.checked(key, lambda values: [quantity(value, unit, difference) for value in values])
    return one(section, key, unit, difference)


def matrix(value: Any) -> list[list[float]]:
    return [[as_number(number) for number in as_list(row)] for row in as_list(value)]


def values_unit(keys: Section, own: str | None) -> str | None:
    """Values that come with a unit keep it, so a plain limit must not seem to be in another."""
    stated = keys.text("unit")
    if stated and own and conversion(stated, own) != SAME:
        keys.refuse(f'the values are in "{own}", not "{stated}". Leave unit out; a limit may be "1.5 {stated}".')
    return own or stated


def sources_of(tests: Sequence[str], articles: Sequence[str | None]) -> list[Hashable]:
    return [(article, None if article else test) for test, article in zip(tests, articles, strict=True)]


def note_plan(study: Study, out: int | None) -> None:
    """A study's own limits must not hide that the record's are broken."""
    if out is not None and any(key in study.keys for key in ("lower", "upper", "segments")):
        study.notes.append(Note("The study sets its own limits. Values outside those of the record: {out}.", out=out))


def measured_curves(study: Study) -> MeasuredCurves:
    """From the record or from `curves`, with the study's own limits in place of the plan's."""
    keys = study.keys
    if "characteristic" in keys:
        data = logged_curves(study, keys)
        note_plan(study, data.out_of_tolerance)
        units = values_unit(keys, data.characteristic.unit), data.characteristic.position_unit
        sources = sources_of(data.tests, data.articles)
        found = MeasuredCurves(data.values, data.positions, *units, data.lower, data.upper, sources)
    elif isinstance(keys.values["curves"], str):
        found = _tabled(study)
    else:
        rows = curve_rows(keys.needed("curves", keys.checked("curves", matrix)))
        found = MeasuredCurves(rows, grid(keys.numbers("positions"), rows.shape[1]), keys.text("unit"))
    lower = along(keys, "lower", found.unit) if "lower" in keys else found.lower
    found = replace(found, lower=lower, upper=along(keys, "upper", found.unit) if "upper" in keys else found.upper)
    return _specimens(study, found, data) if "characteristic" in keys else found


def _specimens(study: Study, curves: MeasuredCurves, data: Curves) -> MeasuredCurves:
    """Limits that do not suit the curves are left for the study's own checks to refuse."""
    limits = [np.asarray(limit, dtype=np.float64) for limit in (curves.lower, curves.upper)]
    lower, upper = (limit if limit.shape in ((), curves.positions.shape) else None for limit in limits)
    kept, sources = (
        specimens_kept(study, data.tests, data.articles, margins_of(curves.values, lower, upper)),
        curves.sources or (),
    )
    return replace(curves, values=curves.values[kept], sources=[sources[place] for place in kept])


def band_of(curves: MeasuredCurves) -> tuple[Floats, Floats]:
    lower, upper = (np.asarray(limit, dtype=object) for limit in (curves.lower, curves.upper))
    return band(lower, upper, curves.positions.size)


def with_position_unit(result: Assessment, unit: str | None) -> Assessment:
    return replace(result, plots=tuple(replace(plot, x_label=position_label(unit)) for plot in result.plots))


def _tabled(study: Study) -> MeasuredCurves:
    """The first column is the position, and each other one a specimen."""
    table = study.table(study.keys, "curves")
    if len(table.names) < 3 or len(set(table.names)) < len(table.names) or "positions" in study.keys:
        study.keys.refuse(
            f"{table.label} should hold the positions, then a column for each of at least two specimens, "
            "each under its own name."
        )
    position, *columns = (table.column(name) for name in table.names)
    unit = values_unit(study.keys, next((column.unit for column in columns if column.unit), None))
    rows = [list(map(conversion(column.unit, unit), column.values)) for column in columns]
    return MeasuredCurves(curve_rows(rows), grid(position.values, len(position.values)), unit, position.unit)
