"""A measurement table: one row is a value."""

import math
from collections.abc import Callable
from typing import Any

from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry, Measurements
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.tolerance import Verdict
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.tables.headers import Column
from tracker.formats.values.words import OUTCOMES

_SIDES = {side: side for side in ("lower", "upper", "both")}
_VERDICTS: dict[str, Verdict] = {text: meaning for text, meaning in OUTCOMES.items() if meaning != "aborted"}


def read_measurement_table(sheet: Sheet) -> Batch:
    table = sheet.table
    if sheet["test"] is None and sheet.options.test is None:
        raise InputError(
            Advice(
                "it has measurements but no tests. Name their column with {map}, or use {id}.",
                map=Option("map", {"test": "COLUMN"}),
                id=Option("test", "ID"),
            )
        )
    described = sheet.test_columns()
    values = _values(sheet)
    blank = len([value for value in values.columns["value"] if value is None])
    entries = []
    for test, rows in sheet.rows_by_test().items():
        entry = Entry(test, sheet.shared_fields(described, rows), place=table.place(rows[0]))
        own = values.at(rows).in_test(test)
        entry.measurements = own.without_blanks() if blank else own
        _supersede_earlier_attempts(entry.measurements)
        entries.append(entry)
    if blank:
        table.notices.append(f"Rows with no value, which add no measurement: {blank}.")
    unit = column.unit if (column := sheet["position"]) else None
    placed = zip(*map(values.column, ("characteristic", "value", "position")), strict=True)
    units = {name: unit for name, value, at in placed if value is not None and at is not None} if unit else {}
    return Batch("measurements", entries, position_units=units)


def _values(sheet: Sheet) -> Measurements:
    """One for each row, with None for a blank value and as yet no test."""
    table, column = sheet.table, sheet.layout.fields["value"]
    names = sheet.names("characteristic") if sheet["characteristic"] else [column.name] * len(table.rows)
    values, own_units = table.quantities(column)
    stated = table.read(sheet["unit"], str)
    sheet.units.take_prefixes(column, names, values, own_units, stated)
    units = sheet.units.meant(column, names, _units(sheet, stated, own_units))
    readers: dict[str, Callable[[Column], list[Any]]] = {
        "position": lambda column: table.numbers(column, "A position"),
        "lower": lambda _: _limits(sheet, "lower", values, units),
        "upper": lambda _: _limits(sheet, "upper", values, units),
        "outcome": lambda _: sheet.outcomes(_VERDICTS, "A value's verdict"),
        "exclusive": lambda column: table.words(column, _SIDES, "exclusive"),
        "outside": lambda column: [bool(count) or None for count in table.counts(column)],
        "text": table.texts,
        "attempt": table.counts,
    }
    given = {name: read(found) for name, read in readers.items() if (found := sheet[name])}
    if "outcome" in given:
        given["recorded"] = given.pop("outcome")
    for row, (value, lower, upper) in enumerate(
        zip(values, given.get("lower", ()), given.get("upper", ()), strict=False)
    ):
        if value is not None and lower is not None and upper is not None and lower > upper:
            table.fault(row, sheet["lower"], f"the lower limit {lower:g} is above the upper limit {upper:g}.")
    measurements = Measurements(characteristic=names, value=values, unit=units, **given)
    sheet.units.check_temperatures(column, measurements)
    return measurements


def _units(sheet: Sheet, units: list[str | None], own: dict[int, str]) -> list[str | None]:
    """That which is written with the value, or else in its row, or else in the header."""
    for row, unit in own.items():
        if units[row] not in (None, unit):
            sheet.table.fault(row, sheet["unit"], f'the value is in "{unit}", but the unit is "{units[row]}".')
        units[row] = unit
    default = sheet.layout.fields["value"].unit
    return [unit or default for unit in units] if default else units


def _limits(sheet: Sheet, side: str, values: list[float | None], units: list[str | None]) -> list[float | None]:
    column = sheet.layout.fields[side]
    limits, own = sheet.table.quantities(column)
    if not own and not column.unit and math.isfinite(sum(filter(None, limits))):
        return limits
    return [
        None if value is None or limit is None else _limit(sheet, row, side, (limit, own.get(row)), unit)
        for row, (value, limit, unit) in enumerate(zip(values, limits, units, strict=True))
    ]


def _limit(sheet: Sheet, row: int, side: str, limit: tuple[float, str | None], unit: str | None) -> float | None:
    """In the value's unit. An infinite limit on its own side is no limit."""
    if limit[0] == float("-inf" if side == "lower" else "inf"):
        return None
    try:
        if not abs(limit[0]) < float("inf"):
            raise InputError(f"{limit[0]} cannot be a limit.")
        return sheet.units.limit(*limit, sheet.layout.fields[side].unit, unit)
    except InputError as error:
        sheet.table.fault(row, sheet[side], error.message)
        return None


def _supersede_earlier_attempts(measurements: Measurements) -> None:
    tries = list(zip(measurements.columns["characteristic"], measurements.columns.get("attempt", ()), strict=False))
    last: dict[str, int] = {}
    for name, attempt in tries:
        if attempt:
            last[name] = max(attempt, last.get(name, 0))
    if last:
        measurements.columns["superseded"] = [(attempt or 1) < last.get(name, 0) or None for name, attempt in tries]
