"""A table of plain numbers that a study names, such as a load against time."""

from dataclasses import dataclass

from tracker.domain.controls import Control, Option
from tracker.domain.errors import FileError, InputError, suggestion
from tracker.domain.notes import worded
from tracker.domain.plan import Plan
from tracker.domain.text import fold
from tracker.formats.source import Source
from tracker.formats.tables.body import read_body
from tracker.formats.tables.delimited import read_delimited
from tracker.formats.tables.header_row import read_header
from tracker.formats.tables.header_units import name_and_unit
from tracker.formats.tables.headers import Column, Vocabulary
from tracker.formats.tables.layout import Layout


@dataclass(frozen=True, slots=True)
class NumericColumn:
    name: str
    unit: str | None
    values: list[float]


class NumericTable:
    """Read as an import is, so it may be saved in any of the same ways as text. Every cell asked for needs a number."""

    def __init__(self, source: Source, decimal: str | None = None) -> None:
        self.label, vocabulary = source.label, Vocabulary(Plan(""), {})
        try:
            grid = read_delimited(source.text(), vocabulary, None)
            self.table = read_body(grid, read_header(grid, vocabulary, None), vocabulary)
            self.columns = [vocabulary.column(index, header) for index, header in enumerate(self.table.headers)]
            self.table.settle_decimal(Layout("curves", {}, self.columns), decimal)
        except InputError as error:
            raise error.within(self.label) from None
        self.names = [column.name for column in self.columns]

    def column(self, name: str, like: str | None = None) -> NumericColumn:
        """`like` is a unit of the kind that it should have."""
        found = self.named(name, like)
        numbers = self.table.numbers(found, "A value")
        for row in (row for row, number in enumerate(numbers) if number is None and not self.table.faults):
            self.table.fault(row, found, "a number is missing.")
        self.raise_faults()
        return NumericColumn(
            found.name, name_and_unit(found.header, like)[1] or found.unit, [number or 0.0 for number in numbers]
        )

    def named(self, name: str, like: str | None = None) -> Column:
        exact = (c for c in self.columns if _same(c.name, name) or _same(c.header, name))
        with_unit = (c for c in self.columns if _same(name_and_unit(c.header, like)[0], name))
        for column in (*exact, *with_unit):
            return column
        raise InputError(f'it has no column "{name}".{suggestion(name, self.names)}', place=self.label)

    def raise_faults(self) -> None:
        try:
            self.table.raise_faults()
        except FileError as error:
            raise InputError(worded(error.cause, in_a_study), place=f"{self.label}, {error.place}") from None


def in_a_study(control: Control) -> str:
    return f'{control.name} = "{control.value}" in the study' if isinstance(control, Option) else str(control)


def _same(one: str, other: str) -> bool:
    return fold(one.replace("_", " ")) == fold(other.replace("_", " "))
