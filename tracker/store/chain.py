"""The hash that binds each revision to its rows and to the revision before it.

Stored hashes depend on every byte that is digested here, so the form must never change.
docs/reference/integrity.md states it.
"""

import hashlib
import json
import math
import struct
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import JSON, Column, Double, LargeBinary, Table, Text

from tracker.store import schema

Columns = Mapping[str, Sequence[Any]]  # some rows of one table, by column
Parts = dict[str, str]  # one revision's digests, under names such as "added test"

EVENTS = ("added", "retired")


def covered(table: Table, event: str) -> list[Column[Any]]:
    """A retired row brings the revision that added it, which tells it from a like row of another."""
    bookkeeping = [name for name in schema.BOOKKEEPING if (event, name) != ("retired", "added")]
    return [column for column in table.c if column.name not in bookkeeping]


class RowDigest:
    """Of the rows that one revision added to one table, or retired from it. They may come in chunks of any size."""

    def __init__(self, table: Table, event: str) -> None:
        self.name = f"{event} {table.name}"
        self._columns = covered(table, event)
        self._rows = 0
        self._presence = {column.name: hashlib.sha256() for column in self._columns}
        self._values: dict[str, Any] = defaultdict(hashlib.sha256)

    def update(self, chunk: Columns) -> None:
        """A column that is left out is empty."""
        size = len(next(iter(chunk.values())))
        self._rows += size
        for column in self._columns:
            cells = chunk.get(column.name, ())
            given = _given(column, cells)
            if len(given) in (0, size):
                presence = bytes([bool(given)]) * size
            else:
                presence = bytes([cell is not None and cell == cell for cell in cells])
            self._presence[column.name].update(presence)
            if given:
                self._values[column.name].update(_packed(column, given))

    def hexdigest(self) -> str:
        """An empty column leaves no trace, so a migration may add one."""
        used = {name: self._presence[name].hexdigest() + values.hexdigest() for name, values in self._values.items()}
        return _digest([self._rows, used])


def link(previous: str | None, revision: Mapping[str, Any], parts: Parts) -> str:
    """A revision's hash. A table that it did not touch leaves no trace."""
    own = {name: value for name, value in revision.items() if value is not None and name not in ("campaign", "hash")}
    return _digest([previous, own, parts])


def hashes_of(revisions: Columns, tables: Iterable[tuple[Table, Columns]]) -> list[str]:
    """The whole chain of a history that is held in memory, with its rows in the order of entry."""
    parts: dict[int, Parts] = defaultdict(dict)
    for table, columns in tables:
        for event in EVENTS:
            for number, places in _places(columns[event]).items():
                digest = RowDigest(table, event)
                digest.update({name: [cells[place] for place in places] for name, cells in columns.items()})
                parts[number][digest.name] = digest.hexdigest()
    hashes: list[str] = []
    for row in zip(*revisions.values(), strict=True):
        revision = dict(zip(revisions, row, strict=True))
        hashes.append(link(hashes[-1] if hashes else None, revision, parts[revision["number"]]))
    return hashes


def _places(numbers: Sequence[int | None]) -> dict[int, list[int]]:
    places = defaultdict(list)
    for place, number in enumerate(numbers):
        if number is not None:
            places[number].append(place)
    return places


def _given(column: Column[Any], cells: Sequence[Any]) -> Sequence[Any]:
    """Those that are not NULL, as NaN is. Whole columns are the rule, and are told quickly."""
    if all(cells) and (
        isinstance(column.type, Text) or (isinstance(column.type, Double) and math.isfinite(sum(cells)))
    ):
        return cells
    return [cell for cell in cells if cell is not None and cell == cell]


def _packed(column: Column[Any], cells: Sequence[Any]) -> bytes:
    """Raises TypeError or ValueError on a value that the program cannot have written."""
    if isinstance(column.type, LargeBinary):
        return b"".join(hashlib.sha256(cell).digest() for cell in cells)
    if isinstance(column.type, JSON | Text):
        text = "\0".join(map(_canonical, cells) if isinstance(column.type, JSON) else cells) + "\0"
        if text.count("\0") != len(cells):
            raise ValueError("a text holds a NUL")
        return text.encode()
    # Adding 0.0 makes a float of a boolean or a whole number, and 0.0 of -0.0, whose sign SQLite drops.
    return struct.pack(f"<{len(cells)}d", *[cell + 0.0 for cell in cells])


def _canonical(value: Any) -> str:
    """Other JSON tools reorder keys and write 1.0 as 1, which changes nothing."""
    if value == {}:  # as most tests' attributes are
        return "{}"
    return _compact(json.loads(json.dumps(value), parse_int=float, parse_float=lambda text: float(text) + 0.0))


def _compact(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), default=repr)


def _digest(value: Any) -> str:
    return hashlib.sha256(_compact(value).encode()).hexdigest()
