"""What the studies of a measured characteristic read alike: the form of the input, limits with units, and curves."""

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
from tracker.formats.tables.numeric_table import NumericTable
from tracker.formats.tables.position import names_time
from tracker.formats.toml.quantities import along, quantity, several, unit_of
from tracker.formats.toml.sections import Section, as_list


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


def matrix(value: Any, unit: str | None = None) -> list[list[float]]:
    return [[quantity(number, unit) for number in as_list(row)] for row in as_list(value)]


def positions_in(keys: Section) -> tuple[list[float] | None, str | None]:
    """With their unit."""
    unit = unit_of(keys, "positions", stated="position_unit")
    return several(keys, "positions", unit), unit


def tabled_values(keys: Section, table: NumericTable, names: Sequence[str]) -> tuple[list[list[float]], str | None]:
    """Columns of a file, all in the study's unit, or else in that of the first which has one."""
    columns = [table.column(name, unit_of(keys, "lower", "upper")) for name in names]
    unit = keys.text("unit") or next((column.unit for column in columns if column.unit), None)
    try:
        return [list(map(conversion(column.unit, unit), column.values)) for column in columns], unit
    except InputError as error:
        raise error.within(table.label) from None


def values_in_a_file(study: Study, section: Section) -> tuple[list[float], str | None]:
    """The `column` of the file that `values` names, with its unit."""
    table = study.table(section, "values")
    name = section.text("column") or (table.names[0] if len(table.names) == 1 else None)
    (values,), unit = tabled_values(section, table, [section.needed("column", name)])
    return values, unit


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
        study.notes.append(
            Note("The study sets its own limits. Those of the record are broken by {out} of the values.", out=out)
        )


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
        unit = unit_of(keys, "curves")
        rows = curve_rows(keys.needed("curves", keys.checked("curves", lambda value: matrix(value, unit))))
        positions, position_unit = positions_in(keys)
        found = MeasuredCurves(rows, grid(positions, rows.shape[1]), unit, position_unit)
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
    stated = study.keys.text("position_unit")
    position = table.column(table.names[0], stated or ("s" if names_time(table.names[0]) else None))
    rows, unit = tabled_values(study.keys, table, table.names[1:])
    positions = list(map(conversion(position.unit, stated or position.unit), position.values))
    return MeasuredCurves(curve_rows(rows), grid(positions, len(positions)), unit, stated or position.unit)
