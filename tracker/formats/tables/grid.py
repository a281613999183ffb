"""A file's cells as they lie, before anything is known of what they mean."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain
from operator import sub
from typing import Protocol, overload

Span = tuple[tuple[int, int], tuple[int, int]]  # the first and last (row, column) of a merged cell, from 0
Marks = dict[tuple[int, int], str]  # by row and column: `red`, or the cell's comment in quotes


@dataclass(slots=True)
class Rows(Sequence[list[str]]):
    """Rows whose cells lie end to end in one list. A list for each row would take more room than its cells."""

    cells: list[str] = field(default_factory=list)
    starts: "array[int]" = field(default_factory=lambda: array("I"))
    ends: "array[int]" = field(default_factory=lambda: array("I"))

    @classmethod
    def of(cls, rows: Sequence[list[str]]) -> "Rows":
        if isinstance(rows, Rows):
            return rows
        packed = cls()
        packed.extend(chain.from_iterable(rows), map(len, rows))
        return packed

    def extend(self, cells: Iterable[str], widths: Iterable[int]) -> None:
        bounds = array("I", accumulate(widths, initial=len(self.cells)))
        self.starts += bounds[:-1]
        self.ends += bounds[1:]
        self.cells += cells

    def __len__(self) -> int:
        return len(self.starts)

    @overload
    def __getitem__(self, place: int) -> list[str]: ...
    @overload
    def __getitem__(self, place: slice) -> "Rows": ...
    def __getitem__(self, place: int | slice) -> "list[str] | Rows":
        if isinstance(place, slice):
            return Rows(self.cells, self.starts[place], self.ends[place])
        return self.cells[self.starts[place] : self.ends[place]]

    def __delitem__(self, place: int) -> None:
        del self.starts[place], self.ends[place]

    def without(self, places: list[int]) -> "Rows":
        """`places` are in order."""
        return Rows(self.cells, leave_out(self.starts, places), leave_out(self.ends, places))

    def widths(self) -> Iterator[int]:
        return map(sub, self.ends, self.starts)

    def column(self, index: int) -> list[str]:
        """A row that is too short has a blank."""
        cells, bounds = self.cells, zip(self.starts, self.ends, strict=True)
        return [cells[start + index] if start + index < end else "" for start, end in bounds]

    def even_columns(self, width: int) -> list[list[str]] | None:
        """All columns at a stroke, where the rows are of this width and none is left out between them."""
        if not self or self.starts[1:] != self.ends[:-1] or set(self.widths()) != {width}:
            return None
        return [self.cells[self.starts[0] + index : self.ends[-1] : width] for index in range(width)]


def leave_out(numbers: "array[int]", places: list[int]) -> "array[int]":
    kept = array("I")
    for before, place in zip([-1, *places], [*places, len(numbers)], strict=True):
        kept += numbers[before + 1 : place]
    return kept


@dataclass(slots=True)
class Grid:
    rows: Sequence[list[str]]  # trimmed; blank rows are kept, so that a row's place is its number
    delimiter: str | None = None  # None for a spreadsheet, and a space for any run of blanks
    merged: list[Span] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    first_number: int = 1
    longest: int | None = None  # of its cells, in characters, where the reader knows it
    transposed: bool = False  # its rows are the file's columns
    settings: list[list[str]] = field(default_factory=list)  # that an instrument wrote above them
    marked: Marks = field(default_factory=dict)  # by the numbers that they have in the file, from 1


class Book(Protocol):
    """A spreadsheet, or a DataFrame in place of one."""

    names: list[str]
    visible: list[str]
    day_shift: int

    def grid(self, name: str) -> Grid: ...
    def named(self, sheet: str) -> str: ...
