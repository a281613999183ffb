"""A sheet is read as a full rectangle, so one stray cell far out could take all the memory."""

from collections.abc import Collection
from dataclasses import dataclass

from tracker.domain.errors import InputError
from tracker.formats import size_limits

_ROW = 8  # a row takes about as much room as this many cells
_WAY_OUT = "Clear any stray cell far from the table."


@dataclass(slots=True)
class Extent:
    rows: int = 0
    columns: int = 0
    written: int = 0  # the cells that the file spells out; one that it says to repeat counts once

    def take(self, rows: int, columns: int, written: int = 1) -> None:
        self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)
        self.written += written

    @property
    def excess(self) -> int:
        """The room that it takes, in cells, beyond what its content accounts for."""
        return max(self.rows * (self.columns + _ROW) - self.written * size_limits.CELLS_FOR_EACH_WRITTEN, 0)

    def __str__(self) -> str:
        return f"a sheet spans {self.rows:,} rows by {self.columns:,} columns"


def check_extents(sheets: Collection[Extent]) -> None:
    for sheet in sheets:
        if sheet.rows * sheet.columns > size_limits.SHEET_CELLS:
            raise InputError(f"{sheet}, over the limit of {size_limits.SHEET_CELLS:,} cells. {_WAY_OUT}")
    if sum(sheet.excess for sheet in sheets) > size_limits.EMPTY_CELLS:
        emptiest = max(sheets, key=lambda sheet: sheet.excess)
        raise InputError(f"{emptiest}, nearly all of them empty or repeated. {_WAY_OUT} Or save the table as CSV.")


def column_number(letters: str) -> int:
    if len(letters) > 3:
        raise InputError("it has a cell beyond a spreadsheet's last column.")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1]))
