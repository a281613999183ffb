"""A table's cells, read column by column. Faults are collected, so that one pass lists them all."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import TypeVar

from tracker.domain.controls import Option
from tracker.domain.errors import FileError, InputError
from tracker.domain.notes import Advice
from tracker.domain.units import conversion
from tracker.formats import size_limits
from tracker.formats.tables.decimal_marks import DecimalMarks
from tracker.formats.tables.grid import Marks
from tracker.formats.tables.headers import Column
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.limit_rows import LimitRow
from tracker.formats.values.bounds import read_bound
from tracker.formats.values.dates import AmbiguousDateError, clock_hours, may_begin_with_year, proven_orders, read_date
from tracker.formats.values.durations import hours_in_words
from tracker.formats.values.numbers import (
    FRACTION,
    AmbiguousNumberError,
    bare_numbers,
    finite,
    is_missing,
    read_quantity,
    whole_count,
)
from tracker.formats.values.words import YES_OR_NO, W, meaning, word

T = TypeVar("T")
_CHUNK = 2_000  # cells
_ERROR_CELL = re.compile(r"#[^\W\d][\w/ ]*[!?]|#N/A|#NV|#Н/Д|###+|Err:\d+")
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")
_IN_PARTS = re.compile(r"[^\W\d_]\.?,? ?(?:and )?\d|\d ?(?:m|w|wk|м|std\.?|час\w*|дн\w*|день)$", re.IGNORECASE)
_MINUTES_FIRST = re.compile(r"(?<![:\w])(?:mm?|min|мм|мин):(?:ss?|sec|сс|сек)\b", re.IGNORECASE)


@dataclass(slots=True)
class Table:
    headers: list[str]
    columns: list[Sequence[str]]  # trimmed
    rows: Sequence[int]  # each row's number in the file
    delimiter: str | None  # None for a spreadsheet
    sheet: str | None = None
    marks: DecimalMarks | None = None
    reading: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    faults: list[tuple[int, int, str]] = field(default_factory=list)  # row, column, cause
    limit_rows: list[LimitRow] = field(default_factory=list)
    other_rows: list[str] = field(default_factory=list)  # the first cell of each that holds no result
    settings: int = 0  # how many lines stand above the header
    transposed: bool = False
    stated_failure: str | None = None  # a line beside the results that says so
    marked: Marks = field(default_factory=dict)  # by the numbers in `rows`

    @property
    def row_noun(self) -> str:
        return "column" if self.transposed else "row"

    def place(self, row: int) -> str:
        return (f'sheet "{self.sheet}", ' if self.sheet else "") + f"{self.row_noun} {self.rows[row]}"

    def repeat_rows(self, counts: Column) -> None:
        """Each as often as that column says."""
        times = [count or 0 for count in self.counts(counts)]
        self.raise_faults()
        if sum(times) > size_limits.EXPANDED:
            raise InputError(f"its counts stand for more than the limit of {size_limits.EXPANDED:,} tests.")
        places = [row for row, count in enumerate(times) for _ in range(count)]
        self.rows = [self.rows[row] for row in places]
        self.columns[:] = [[cells[row] for row in places] for cells in self.columns]

    def settle_decimal(self, layout: Layout, stated: str | None) -> None:
        self.marks = DecimalMarks(self.columns, layout, self.delimiter, stated, self.notices)

    def fault_if_blank(self, row: int, column: Column | None, cause: str) -> None:
        if column and not self.columns[column.index][row]:
            self.fault(row, column, cause)

    def fault(self, row: int, column: Column | None, cause: str) -> None:
        self.faults.append((row, column.index if column else -1, cause))

    def raise_faults(self) -> None:
        across = "row" if self.transposed else "column"
        if self.faults:
            raise FileError(
                [
                    (self.place(row) + (f', {across} "{self.headers[column]}"' if column >= 0 else ""), cause)
                    for row, column, cause in sorted(self.faults)
                ]
            )

    def read(self, column: Column | None, reader: Callable[[str], T], *, dashes: bool = True) -> list[T | None]:
        """Each cell through `reader`. A blank, a fault and an absent column give None, as with `dashes` does n/a."""
        if column is None:
            return [None] * len(self.rows)
        return self._read(column, range(len(self.rows)), self.columns[column.index], reader, dashes)

    def _read(
        self, column: Column, rows: Sequence[int], cells: Sequence[str], reader: Callable[[str], T], dashes: bool = True
    ) -> list[T | None]:
        values: dict[str, T | None] = {}
        refused: dict[str, str] = {}
        for cell in set(cells) - {""}:
            try:
                if cell[0] in "#E" and _ERROR_CELL.fullmatch(cell) and column.field != "notes":
                    raise InputError(f"the cell holds the spreadsheet error {cell}. Mend it or clear it.")
                if column.field in ("test", "article") and _ROUNDED_ID.fullmatch(cell):
                    raise InputError(f"a spreadsheet has rounded this id to {cell}. Format its column as text.")
                values[cell] = None if dashes and is_missing(cell) else reader(cell)
            except AmbiguousNumberError as error:
                refused[cell] = Advice(
                    "{error} Say which with {point} or {comma}.",
                    error=error.message,
                    point=Option("decimal", "point"),
                    comma=Option("decimal", "comma"),
                )
            except AmbiguousDateError as error:
                refused[cell] = Advice(
                    "{error} Or say which with {order}.", error=error.message, order=Option("date_order")
                )
            except InputError as error:
                refused[cell] = error.message
        if refused:
            faults = [(row, refused[cell]) for row, cell in zip(rows, cells, strict=True) if cell in refused]
            for row, cause in faults[: FileError.SHOWN + 1]:
                self.fault(row, column, cause)
        return list(map(values.get, cells))

    def texts(self, column: Column | None) -> list[str | None]:
        return self.read(column, str, dashes=False)

    def words(self, column: Column | None, vocabulary: Mapping[str, W], what: str) -> list[W | None]:
        return self.read(column, lambda cell: word(cell, vocabulary, what))

    def quantities(self, column: Column | None) -> tuple[list[float | None], dict[int, str]]:
        """The numbers; and, by row, the unit of each that is written with one."""
        decimal, units = self._decimal(column), {}
        numbers, others = self._bare_first(column, decimal, self._quantity_reader(decimal))
        for row, (number, unit) in others:
            numbers[row] = number
            if unit:
                units[row] = unit
        return numbers, units

    def readings(
        self, column: Column, is_word: Callable[[str], bool] = lambda _: False
    ) -> tuple[list[float | None], dict[int, str], dict[int, str]]:
        """As `quantities`; and, by row, the text of each that is a bound or a word, and so has no value."""
        decimal, units, texts = self._decimal(column), {}, {}
        quantity = self.quantity_reader(column)

        def reading(cell: str) -> tuple[float, str | None, str | None]:
            if is_word(cell):
                return math.nan, None, cell
            if bound := read_bound(cell, decimal):
                return math.nan, bound[1], str(bound[0])
            return *quantity(cell), None

        numbers, others = self._bare_first(column, decimal, reading)
        for row, (number, unit, text) in others:
            numbers[row] = number
            if unit:
                units[row] = unit
            if text:
                texts[row] = text
        return numbers, units, texts

    def quantity_reader(self, column: Column) -> Callable[[str], tuple[float, str | None]]:
        return self._quantity_reader(self._decimal(column))

    def numbers(self, column: Column | None, what: str) -> list[float | None]:
        decimal = self._decimal(column)
        number = self._number_reader(column, decimal)
        numbers, others = self._bare_first(column, decimal, lambda cell: finite(number(cell), what))
        for row, value in others:
            numbers[row] = value
        return numbers

    def _bare_first(
        self, column: Column | None, decimal: str | None, reader: Callable[[str], T]
    ) -> tuple[list[float | None], Iterator[tuple[int, T]]]:
        """The stretches of a column that hold only bare numbers and blanks; and the other rows, through `reader`."""
        if column is None:
            return [None] * len(self.rows), iter(())
        cells = self.columns[column.index]
        numbers: list[float | None] = []
        rest: list[int] = []
        for start in range(0, len(cells), _CHUNK):
            chunk = cells[start : start + _CHUNK]
            if (bare := _bare_stretch(chunk, decimal)) is None:
                rest += range(start, start + len(chunk))
            numbers += bare or [None] * len(chunk)
        others = zip(rest, self._read(column, rest, [cells[row] for row in rest], reader), strict=True)
        return numbers, ((row, value) for row, value in others if value is not None)

    def counts(self, column: Column | None) -> list[int | None]:
        number = self._number_reader(column, self._decimal(column))

        def count(cell: str) -> int:
            if column and column.fraction and (parts := FRACTION.fullmatch(cell)):
                cell = parts[2 if column.field == "trials" else 1]
            answer = meaning(cell, YES_OR_NO)
            return int(answer == "yes") if answer else whole_count(number(cell), "A count")

        return self.read(column, count)

    def hours(self, column: Column | None) -> list[float | None]:
        quantity = self._quantity_reader(self._decimal(column))
        in_minutes = column is not None and _MINUTES_FIRST.search(column.header)

        def in_hours(cell: str) -> float:
            cell = cell.lstrip(">≥ ") if column and column.flag == "life" else cell  # a survivor's
            if (hours := clock_hours(cell)) is not None:
                return hours / 60 if in_minutes and cell.count(":") == 1 else hours
            if _IN_PARTS.search(cell) and (hours := hours_in_words(cell)) is not None:
                return hours
            value, unit = quantity(cell)
            if finite(value, "A time") < 0:
                raise InputError(f"A time cannot be negative, as {cell} is.")
            return conversion(unit or (column.unit if column else None), "h")(value)

        return self.read(column, in_hours)

    def dates(self, column: Column, clock: Column | None, zone: tzinfo, order: str | None) -> list[str | None]:
        """One date such as 25/03/2026 settles the order for its whole column."""
        days = self.columns[column.index]
        if clock:
            pairs = zip(days, self.columns[clock.index], strict=True)
            self.columns[column.index] = [
                f"{day.removesuffix('T00:00:00')} {at}".strip() if day else "" for day, at in pairs
            ]
        if order is None and may_begin_with_year(set(days)):
            self.fault(
                0,
                column,
                Advice(
                    "these dates may begin with the year or with the day. Say which with {date_order}.",
                    date_order=Option("date_order"),
                ),
            )
        elif order is None and len(proven := proven_orders(set(days))) == 1:
            (order,) = proven
        elif order is None and proven:
            self.fault(0, column, "some of these dates put the day first, and some the month. Write them one way.")
        return self.read(column, lambda cell: read_date(cell, zone, order))

    def _decimal(self, column: Column | None) -> str | None:
        return self.marks.of(column) if self.marks and column else None

    def _quantity_reader(self, decimal: str | None) -> Callable[[str], tuple[float, str | None]]:
        if self.delimiter is None:  # a spreadsheet's own numbers come with a point
            return lambda cell: read_quantity(cell, decimal if "," in cell else ".")
        return lambda cell: read_quantity(cell, decimal)

    def _number_reader(self, column: Column | None, decimal: str | None) -> Callable[[str], float]:
        quantity = self._quantity_reader(decimal)

        def number(cell: str) -> float:
            value, unit = quantity(cell)
            if unit and unit != (column and column.unit):
                raise InputError(f'"{cell}" is not a plain number.')
            return value

        return number


def _bare_stretch(cells: Sequence[str], decimal: str | None) -> Sequence[float | None] | None:
    if all(cells) and len(set(cells[:100])) > 50:
        return bare_numbers(cells, decimal)
    distinct = set(filter(None, cells))  # a limit that is in every row is then held once
    numbers = bare_numbers(distinct, decimal)
    return None if numbers is None else list(map(dict(zip(distinct, numbers, strict=True)).get, cells))
