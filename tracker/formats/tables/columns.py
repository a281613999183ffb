"""A table's columns while their meanings are being settled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from tracker.formats.tables.headers import Column, Vocabulary
from tracker.formats.values.bounds import is_bound
from tracker.formats.values.numbers import looks_numeric

Cells = Sequence[Sequence[str]]  # by column
BY_CONTENT = 200  # the rank of a meaning that no header gave


@dataclass(slots=True)
class Columns:
    all: list[Column]
    cells: Cells
    seen: list[list[str]]  # the first cells of each, less the blanks
    vocabulary: Vocabulary
    notices: list[str]

    def __getitem__(self, field: str) -> Column | None:
        """The likeliest column for a field."""
        return min((c for c in self.all if c.field == field), key=lambda column: column.rank, default=None)

    def has(self, *fields: str) -> bool:
        return any(column.field in fields for column in self.all)

    def unmapped(self, field: str) -> Column | None:
        """Only what the user has not settled may be given another meaning."""
        column = self[field]
        return column if column and column.rank >= 0 else None

    def spare(self) -> Iterator[Column]:
        """Those that mean nothing as yet."""
        return (c for c in list(self.all) if c.field is None and not c.measured and c.rank >= 0 and c.limit is None)

    def of(self, column: Column | None) -> list[str]:
        return self.seen[column.index] if column else []

    def is_numeric(self, column: Column | None) -> bool:
        return mostly_numeric(self.of(column))

    def is_full(self, column: Column) -> bool:
        return all(self.cells[column.index])

    def give(self, column: Column, field: str | None, rank: int = BY_CONTENT, **more: Any) -> None:
        self.all[column.index] = replace(column, field=field, rank=rank, **more)


def mostly_numeric(cells: list[str]) -> bool:
    return 2 * sum(looks_numeric(cell) or is_bound(cell) for cell in cells[:200]) > len(cells[:200])
