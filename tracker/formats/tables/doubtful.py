"""Tables that can be read, but perhaps not as they were meant. Each is refused, with the way to say what it is."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from math import isfinite
from statistics import fmean, median, pvariance

from tracker.domain.controls import Option
from tracker.domain.errors import FileError, InputError
from tracker.domain.notes import Advice
from tracker.formats.tables.body import SPILT
from tracker.formats.tables.columns import mostly_numeric
from tracker.formats.tables.defect_columns import JUDGING
from tracker.formats.tables.headers import ATTRIBUTE, Column, key
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.table import Table
from tracker.formats.values.dates import clock_hours, has_clock, read_date

_MANY_ROWS, _MANY_COUNTED, _SAMPLE = 12, 100, 500
_SIGNAL, _SMOOTH = 30, 0.3  # rows; von Neumann's ratio, which is near 2 for independent values
_SAMPLING = 5  # seconds
_WHOLE = re.compile(r"[-+]?\d+")


def refuse_a_logger_s_file(table: Table, layout: Layout, header_row: int | None) -> None:
    """Each of its samples would become a passed test."""
    test = layout.fields.get("test")
    if layout.shape != "test log" or layout.fields.keys() & {*JUDGING, "defect", "title"} - {"outcome"}:
        return
    article = layout.fields.get("article")
    if article and (len(table.rows) < _MANY_ROWS or len(set(table.columns[article.index])) > 1):
        return
    if test and not (test.rank > 0 and key(test.name) in ("no", "nr", "id", "номер", "no п п")):
        return
    others = [c for c in (*layout.attributes, *layout.measurements, *layout.fields.values()) if c != test]
    others = [column for column in others if column.rank >= 0 or column.field in ("time", "position", "date")]
    named = any(column.field in ("time", "position") for column in others)
    if test and len(table.rows) < _MANY_ROWS:
        return
    if layout.fields.keys() & {"outcome", "article"}:  # only the pace of its rows can tell against those
        sampled = any(_is_seconds_apart(table.columns[c.index][:_SAMPLE], c) for c in others)
    else:
        sampled = named or (
            len(table.headers) > 1 and any(_is_an_axis(table.columns[c.index][:_SAMPLE], c) for c in others)
        )
        sampled |= not (test or layout.attributes or layout.fields) and _are_signals(table, layout.measurements)
    bare = not (layout.attributes or layout.fields or layout.limits or table.limit_rows)
    if not sampled and bare and header_row is None and table.settings > 1 and len(table.rows) >= _MANY_COUNTED:
        raise InputError(
            Advice(
                "it has settings over a long list of readings, as an instrument's file does. Attach it to its test "
                "with {id}; or, if each row is a test, name the row of its header with {row}.",
                id=Option("test", "ID"),
                row=Option("header_row"),
            )
        )
    if sampled:
        raise InputError(
            Advice(
                "it looks like a logger's file. Attach it to its test with {id}; or, if each row is a test, name "
                "its ids with {map}.",
                id=Option("test", "ID"),
                map=Option("map", {"test": "COLUMN"}),
            )
        )


def _are_signals(table: Table, columns: Sequence[Column]) -> bool:
    """Each sample lies close to the one before, as no specimens do unless they are sorted."""
    smooth = []
    for column in (column for column in columns if column.rank >= 0):
        numbers = [x for x in map(_on_an_axis, table.columns[column.index][:_SAMPLE]) if x is not None and isfinite(x)]
        steps = [b - a for a, b in pairwise(numbers)]
        if len(numbers) >= _SIGNAL and any(steps):
            spread, unsorted = max(numbers) - min(numbers), min(steps) < 0 < max(steps)
            variance = pvariance([(x - numbers[0]) / spread for x in numbers]) if isfinite(spread) else 0
            smooth.append(unsorted and fmean((step / spread) ** 2 for step in steps) < _SMOOTH * variance)
    return any(smooth)


def _is_seconds_apart(cells: Sequence[str], column: Column) -> bool:
    if len(cells) < _MANY_ROWS or not (
        column.field == "date" or (column.field == "time" and column.unit in ("s", "ms"))
    ):
        return False
    times = [
        time for time in map(_on_an_axis, cells) if time is not None and (column.field == "time" or ":" in cells[0])
    ]
    steps = [(b - a) / (1000 if column.unit == "ms" else 1) for a, b in pairwise(times)]
    return len(times) == len(cells) and min(steps) >= 0 and 0 < median(steps) <= _SAMPLING


def _is_an_axis(cells: Sequence[str], column: Column) -> bool:
    """It rises or falls steadily. Specimens are also counted from 1, but seldom by the hundred."""
    if column.field == "date":
        minutes = [
            re.sub(r"(\d:\d\d):\d\d.*", r"\1", cell) for cell in cells if has_clock(cell) and "T00:00:00" not in cell
        ]
        if 2 * len(set(minutes)) < len(minutes):
            return True
    numbers = list(map(_on_an_axis, cells))
    if len(cells) < _MANY_ROWS or None in numbers:
        return False
    steps = [b - a for a, b in pairwise(x for x in numbers if x is not None)]
    usual = median(steps)
    if not usual or any(step * usual < 0 for step in steps) or (column.field == "date" and abs(usual) >= 3600):
        return False
    if usual == 1 and numbers[0] == 1 and not column.measured:
        return len(cells) >= _MANY_COUNTED
    return sum(abs(step / usual - 1) <= 0.5 for step in steps) >= 0.8 * len(steps)


def _on_an_axis(cell: str) -> float | None:
    """A number, or a time in seconds."""
    with suppress(ValueError):
        return float(cell.replace(",", "."))
    if (hours := clock_hours(cell)) is not None:
        return 3600 * hours
    for order in ("dmy", "mdy") if has_clock(cell) else ():
        with suppress(InputError):
            return datetime.fromisoformat(read_date(cell, UTC, order)).replace(tzinfo=UTC).timestamp()
    return None


def refuse_a_spilt_comma(table: Table, layout: Layout) -> None:
    """1,5 with no quotes is a whole number, and digits in the notes after it."""
    texts = {c.index: c for c in (*layout.attributes, layout.fields.get("notes")) if c and c.rank >= 0}
    for value in layout.values if table.delimiter == "," else ():
        after, numbers = texts.get(value.index + 1), table.columns[value.index]
        if after is None or (after.field != "notes" and mostly_numeric([c for c in table.columns[after.index] if c])):
            continue
        pairs = enumerate(zip(numbers, table.columns[after.index], strict=True))
        row = next((row for row, (a, b) in pairs if b.isdecimal() and _WHOLE.fullmatch(a)), None)
        if row is not None and not any("." in number for number in numbers):
            cause = Advice(
                '"{value}" is {whole} and "{after}" is {digits}. {spilt} If they are two cells, use {map}.',
                value=value.header,
                whole=numbers[row],
                after=after.header,
                digits=table.columns[after.index][row],
                spilt=SPILT,
                map=Option("map", {after.field or f"{ATTRIBUTE} {after.header}": after.header}),
            )
            raise FileError([(table.place(row), cause)])
