"""Where each sample of a curve lies: a number as written, or seconds from a clock, an epoch time or a time stamp."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import TypeVar

from tracker.domain.errors import InputError
from tracker.domain.units import is_known
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.tables.headers import Column
from tracker.formats.tables.position import is_counter, is_time_unit, names_elapsed_time, names_time, unit_in_header
from tracker.formats.values.dates import clock_hours, clock_seconds
from tracker.formats.values.unit_words import symbol_of

_DAY = 86_400.0
_JITTER = 2.0  # seconds by which a logger's clock may be set back
_TICKS = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}  # in a second
_EPOCH = (1e9, 4.3e9)  # seconds: 2001 to 2106, or from LabVIEW's 1904 to 2040

T = TypeVar("T")
Positions = list[float | None]


class Axis:
    """The positions of a sheet's rows, and their unit."""

    def __init__(self, sheet: Sheet, dates: list[str | None] | None) -> None:
        self.sheet, self.column = sheet, sheet["position"]
        stamped = self.column is None and any(date and "T" in date for date in dates or ())
        self.stamps = dates if stamped else None
        self.clocked = self.column is not None and clock_seconds(self._cells(self.column)[0]) is not None
        self.numbers = self._numbers(self.column) if self.column else []
        self.ticks = None if self.clocked or self.column is None else _epoch_ticks(self.column, self.numbers)

    def __bool__(self) -> bool:
        return bool(self.column or self.stamps)

    @property
    def unit(self) -> str | None:
        if self.stamps or self.clocked or self.ticks:
            return "s"
        return _stated_unit(self.column) if self.column else None

    @property
    def counts_samples(self) -> bool:
        return self.column is not None and is_counter(self.column.header, self._cells(self.column)[:100])

    def of(self, rows: Sequence[int]) -> Positions:
        """Those of one test."""
        if self.stamps:
            return self._from_first_stamp(cells_at(self.stamps, rows))
        if self.column is None:
            return [None] * len(rows)
        numbers = cells_at(self.numbers, rows)
        if self.ticks:
            return _from_first(numbers, self.ticks)
        if not self.clocked:
            return numbers
        seconds = self._past_midnight(numbers, rows)
        return (
            seconds if self.column.field != "time" and names_elapsed_time(self.column.header) else _from_first(seconds)
        )

    def _cells(self, column: Column) -> Sequence[str]:
        return self.sheet.table.columns[column.index]

    def _numbers(self, column: Column) -> Positions:
        table, first = self.sheet.table, self._cells(column)[0]
        if not self.clocked:
            return table.numbers(column, "A position")
        if first.count(":") == 1 and clock_hours(first) is not None:  # its header may say that it is in minutes
            return [None if hours is None else round(hours * 3600, 6) for hours in table.hours(column)]
        return table.read(column, _seconds)

    def _past_midnight(self, seconds: Positions, rows: Sequence[int]) -> Positions:
        """A time of day starts again at midnight. One that goes back in any other way cannot be placed."""
        known = [(place, second) for place, second in enumerate(seconds) if second is not None]
        steps = [after - before for (_, before), (_, after) in pairwise(known)]
        of_day = all(second < _DAY for _, second in known)
        longest, days, placed = max([_DAY / 2, *steps]), 0, list(seconds)
        for (place, second), step in zip(known[1:], steps, strict=True):
            if step < -_JITTER and of_day and step + _DAY <= longest:
                days += 1
            elif step < -_JITTER and second == known[0][1]:  # another sweep, or further channels
                days = 0
            elif step < -_JITTER:
                cause = "the time goes back here, and not as at midnight. Give each row its date, or an elapsed time."
                self.sheet.table.fault(rows[place], self.column, cause)
                break
            placed[place] = second + days * _DAY
        return placed

    def _from_first_stamp(self, dates: list[str | None]) -> Positions:
        zone = self.sheet.options.zone(self.sheet.plan)
        moments = [datetime.fromisoformat(date) if date else None for date in dates]
        stamps = [moment and moment.replace(tzinfo=moment.tzinfo or zone) for moment in moments]
        start = min(filter(None, stamps), default=None)
        return [(stamp - start).total_seconds() if stamp and start else None for stamp in stamps]


def cells_at(column: list[T], rows: Sequence[int]) -> list[T]:
    return column[rows.start : rows.stop] if isinstance(rows, range) else [column[row] for row in rows]


def _seconds(cell: str) -> float:
    if (seconds := clock_seconds(cell)) is None:
        raise InputError(f'"{cell}" is not a time like 08:30:00.')
    return seconds


def _from_first(times: Positions, ticks: float = 1.0) -> Positions:
    start = next((time for time in times if time is not None), 0.0)
    return [None if time is None else round((time - start) / ticks, 6) for time in times]


def _epoch_ticks(column: Column, numbers: Positions) -> float | None:
    """How many of its numbers make a second, where they are a count from 1970. A frequency may be as large."""
    if not numbers[0] or not (column.field in ("time", "date") or names_time(column.header)):
        return None
    unit = _stated_unit(column)
    for name, ticks in _TICKS.items():
        if _EPOCH[0] <= numbers[0] / ticks < _EPOCH[1] and (
            not unit or not is_time_unit(unit) or symbol_of(unit) == name
        ):
            return ticks
    return None


def _stated_unit(column: Column) -> str | None:
    if column.unit:
        return column.unit if is_known(column.unit) else symbol_of(column.unit)
    suffix = re.split(r"[\s_]", column.name)[-1]  # time_ms
    if suffix != column.name and is_known(suffix):
        return suffix
    words = (unit_in_header(column.header), symbol_of(column.name))  # Zeit/s, or Seconds
    return next((word for word in words if word != column.name and is_time_unit(word)), None)
