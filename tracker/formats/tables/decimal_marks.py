"""Whether 1,234 in a table is one and a bit or over a thousand. Its column decides, then the file, then the user."""

from collections.abc import Iterable
from functools import cached_property

from tracker.domain.errors import InputError
from tracker.formats.tables.columns import Cells
from tracker.formats.tables.headers import Column
from tracker.formats.tables.layout import Layout
from tracker.formats.values.numbers import decimal_clues, doubtful_marks

_NAMES = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}
_NUMERIC_FIELDS = ("value", "position", "duration", "time", "interval", "effectiveness")


class DecimalMarks:
    def __init__(
        self, cells: Cells, layout: Layout, delimiter: str | None, stated: str | None, notices: list[str]
    ) -> None:
        if stated is not None and stated.lower() not in _NAMES:
            raise InputError(f'A decimal mark is point or comma; "{stated}" is neither.')
        self.cells, self.layout, self.delimiter, self.notices = cells, layout, delimiter, notices
        self.stated = stated and _NAMES[stated.lower()]

    def of(self, column: Column) -> str | None:
        """None where nothing settles it."""
        doubtful = set() if self.stated else doubtful_marks(self.cells[column.index])
        if not doubtful or (self.delimiter is None and doubtful == {"."}):
            return self.stated or "."
        clues = self._clues([column])
        if not clues and not (self.delimiter == "," and doubtful == {"."} and self._in_file == {","}):
            clues = self._in_file or self._by_custom(doubtful)
        if len(clues) != 1:
            return None
        if doubtful - clues:
            self.notices.append(f'In "{column.header}", "{min(doubtful - clues)}" was read as a thousands mark.')
        return min(clues)

    @cached_property
    def _in_file(self) -> set[str]:
        numeric = (column for name, column in self.layout.fields.items() if name in _NUMERIC_FIELDS)
        limits = (column for roles in self.layout.limits.values() for column in roles.values())
        return self._clues([*numeric, *limits, *self.layout.measurements])

    def _by_custom(self, doubtful: set[str]) -> set[str]:
        """A version such as 1.2 among the attributes is too weak a clue to multiply a value by a thousand."""
        if self._clues(self.layout.attributes) == doubtful:
            return doubtful
        return {"."} if doubtful == {"."} and self.delimiter != ";" else set()

    def _clues(self, columns: Iterable[Column]) -> set[str]:
        clues = {mark for column in columns for mark in decimal_clues(set(self.cells[column.index]))}
        return clues - {"."} if self.delimiter is None else clues  # a spreadsheet's points are ours
