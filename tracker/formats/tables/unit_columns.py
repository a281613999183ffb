"""In a test log, a column of units that belongs to a column of values or durations."""

from dataclasses import replace

from tracker.domain.text import words_of
from tracker.domain.units import convertible, is_known
from tracker.formats.tables.headers import Column, Vocabulary
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.table import Table
from tracker.formats.values.numbers import is_missing

_UNIT = {"unit", "units", "uom", "einheit", "unité", "unidad", "единица", "единицы", "ед", "изм", "измерения", "of"}
_ASIDE = {"eng", "engineering", "measure", "measurement", "meas"}


def join_unit_columns(table: Table, layout: Layout, vocabulary: Vocabulary) -> None:
    """Writes each unit into its number's cell. `Unit` also heads serial numbers, so its cells must be units."""
    for units in (c for c in layout.attributes if layout.shape == "test log" and c.rank >= 0):
        words = words_of(units.header)
        if _UNIT.isdisjoint(words[:1] + words[-1:]):
            continue
        cells = {cell for cell in set(table.columns[units.index]) if not is_missing(cell)}
        subject = [word for word in words if word not in _UNIT and word not in _ASIDE]
        values = [*layout.measurements, *filter(None, map(layout.fields.get, ("duration", "time")))]
        fitting = [c for c in values if subject in ([], words_of(c.name)) and _fits(cells, c, vocabulary)]
        if fitting:
            own = min(fitting, key=lambda column: (column.index > units.index, abs(column.index - units.index)))
            pairs = zip(table.columns[own.index], table.columns[units.index], strict=True)
            table.columns[own.index] = [f"{x} {unit}" if x[-1:].isdigit() and unit in cells else x for x, unit in pairs]
            table.reading.append(f'column "{units.header}": the units of "{own.header}"')
            layout.attributes[layout.attributes.index(units)] = replace(units, name=units.header, rank=-1)  # settled


def _fits(units: set[str], column: Column, vocabulary: Vocabulary) -> bool:
    planned = vocabulary.characteristic(column.name)
    target = "h" if column.field else column.unit or (planned.unit if planned else None)
    return bool(target) and any(is_known(unit) and convertible(unit, target) for unit in units)
