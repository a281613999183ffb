"""A logger's file: a column of time or position, and a column for each characteristic."""

import re
from collections.abc import Sequence
from datetime import datetime

from tracker.domain.entries import Batch, Entry, Measurements
from tracker.domain.units import is_known
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.values.dates import is_clock


def read_curves(sheet: Sheet) -> Batch:
    table, described = sheet.table, sheet.test_columns()
    positions, unit, dates = _positions(sheet), _position_unit(sheet), described.get("date")
    timed = positions is None and dates is not None and any(date and "T" in date for date in dates)
    columns = [(column.name, *sheet.measured(column)) for column in sheet.layout.measurements]
    entries = []
    for test, rows in sheet.rows_by_test().items():
        entry = Entry(test, sheet.shared_fields(described, rows), place=table.place(rows[0]))
        at = _seconds(sheet, dates or [], rows) if timed else [positions[row] if positions else None for row in rows]
        for name, values, units in columns:
            curve = Measurements(
                test=[test] * len(rows),
                characteristic=[name] * len(rows),
                value=[values[row] for row in rows],
                unit=[units[row] for row in rows],
                position=at,
            )
            entry.measurements.extend(curve.without_blanks())
        for position, row in zip(at, rows, strict=True) if timed or positions else ():
            if position is None and any(values[row] is not None for _, values, _ in columns):
                table.fault_if_blank(row, sheet["position"] or sheet["date"], "the time or position is missing.")
        entries.append(entry)
    unit = "s" if timed else unit
    return Batch("curves", entries, position_units={name: unit for name, _, _ in columns} if unit else {})


def _clocked(sheet: Sheet) -> bool:
    column = sheet["position"]
    return column is not None and is_clock(sheet.table.columns[column.index][0])


def _positions(sheet: Sheet) -> list[float | None] | None:
    if not _clocked(sheet):
        return sheet.table.numbers(sheet["position"], "A position") if sheet["position"] else None
    hours = sheet.table.hours(sheet["position"])
    start = hours[0] or 0
    return [None if hour is None else round((hour - start) % 24 * 3600, 6) for hour in hours]


def _position_unit(sheet: Sheet) -> str | None:
    column = sheet["position"]
    if column is None or _clocked(sheet):
        return "s" if column else None
    suffix = re.split(r"[\s_]", column.name)[-1]  # time_ms
    return column.unit or (suffix if suffix != column.name and is_known(suffix) else None)


def _seconds(sheet: Sheet, dates: list[str | None], rows: Sequence[int]) -> list[float | None]:
    """From the first time stamp."""
    zone = sheet.options.zone(sheet.plan)
    moments = [datetime.fromisoformat(date) if (date := dates[row]) else None for row in rows]
    stamps = [moment and moment.replace(tzinfo=moment.tzinfo or zone) for moment in moments]
    start = min(filter(None, stamps), default=None)
    return [(stamp - start).total_seconds() if stamp and start else None for stamp in stamps]
