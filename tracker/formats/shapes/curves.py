"""A logger's file: a column of time or position, and a column for each characteristic."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low

from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry, Measurements
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.formats.shapes.curve_columns import settle_columns
from tracker.formats.shapes.curve_positions import Axis
from tracker.formats.shapes.outcomes import failed_in
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.tables.headers import Column
from tracker.formats.values.overloads import with_codes_as_numbers

_A_READING = re.compile(r"[-+]?\d*[.,]\d+(?:[eE][-+]?\d+)?")  # where a name should be


def read_curves(sheet: Sheet) -> Batch:
    settle_columns(sheet)
    table, described = sheet.table, sheet.test_columns()
    axis = Axis(sheet, described.get("date"))
    if not axis and any(_A_READING.fullmatch(column.header) for column in sheet.layout.measurements):
        raise InputError("it has no header. Put a row above the numbers that names each column.")
    channels = [_readings(sheet, column) for column in sheet.layout.measurements]
    failed, entries = failed_in(table, sheet.layout.verdicts), []
    for test, rows in sheet.rows_by_test().items():
        entry = Entry(test, sheet.shared_fields(described, rows), place=table.place(rows[0]))
        if failed and not failed.isdisjoint(rows):
            entry.fields["outcome"] = "fail"
        at = axis.of(rows)
        for channel in channels:
            curve = channel.at(rows).in_test(test)
            curve.columns["position"] = at
            _tell_of_blanks(sheet, curve, rows)
            entry.measurements.extend(curve.without_blanks())
        for position, row in zip(at, rows, strict=True) if axis and None in at else ():
            if position is None and any(channel.columns["value"][row] is not None for channel in channels):
                table.fault_if_blank(row, sheet["position"] or sheet["date"], "the time or position is missing.")
        entries.append(entry)
    if len(table.rows) > 1 and (not axis or axis.counts_samples):
        _tell_of_no_time(sheet, counted=bool(axis))
    if not (unit := axis.unit) and axis.column:
        _tell_of_no_unit(sheet, axis.column)
    return Batch(
        "curves", entries, position_units={column.name: unit for column in sheet.layout.measurements} if unit else {}
    )


def _readings(sheet: Sheet, column: Column) -> Measurements:
    sheet.table.columns[column.index] = with_codes_as_numbers(sheet.table.columns[column.index])
    return sheet.channel(column)


def _tell_of_no_time(sheet: Sheet, counted: bool) -> None:
    sheet.table.notices.append(
        Advice(
            "No time or position was found, so the values {placed}. If a column holds it, name it with {map}.",
            placed="are placed by the count of the samples" if counted else "have no position",
            map=Option("map", {"position": "COLUMN"}),
        )
    )


def _tell_of_blanks(sheet: Sheet, curve: Measurements, rows: Sequence[int]) -> None:
    """A channel that is sampled less often than the others has blanks too, but as many between all its readings."""
    values = curve.columns["value"]
    if None not in values:
        return
    read = [place for place, value in enumerate(values) if value is not None]
    steps = [after - before for before, after in pairwise(read)]
    if steps and max(steps) > 2 * median_low(steps):
        start = read[steps.index(max(steps))]
        first, last = (sheet.table.place(rows[place]) for place in (start + 1, start + max(steps) - 1))
        sheet.table.notices.append(
            f'"{curve.columns["characteristic"][0]}" is blank from {first} to {last}, so nothing is judged there.'
        )


def _tell_of_no_unit(sheet: Sheet, position: Column) -> None:
    planned = filter(None, (sheet.units.planned(column.name) for column in sheet.layout.measurements))
    sources = {c.derived_from for c in sheet.plan.characteristics}
    for unit in {known.position_unit: None for known in planned if known.position_unit and known.name in sources}:
        sheet.table.notices.append(f'"{position.header}" has no unit, and is taken to be in {unit}, as on record.')
