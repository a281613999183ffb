"""Measurements go in at the driver's level, since there may be millions. So do many tests, on PostgreSQL."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from typing import Any

from sqlalchemy import Connection, Text
from sqlalchemy.exc import DBAPIError

from tracker.domain import progress
from tracker.domain.entries import Measurements
from tracker.domain.records import Measurement
from tracker.domain.text import storable
from tracker.store.lookups import OF_A_TEST
from tracker.store.schema import TABLES

_CHUNK = 10_000  # rows
_FEW = 20  # rows, for which COPY's own messages cost more than it saves
_PARAMETERS = 999  # the most that every build of SQLite takes in one statement
_ESCAPES = str.maketrans({"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"})
_NULL = "\\N"

_Columns = dict[str, Sequence[Any]]


def insert_measurements(
    connection: Connection,
    campaign: int,
    revision: int,
    measurements: Iterable[Measurement],
    on_chunk: Callable[[_Columns], None] = lambda _: None,
) -> None:
    """`on_chunk` is given the columns as they are stored, less the empty ones."""
    given = Measurements.of(measurements)
    for text in {*given.columns.get("unit", ()), *given.columns.get("text", ())} - {None}:
        storable(text)
    used = {name: cells for name, cells in given.columns.items() if any(cell is not None for cell in cells)}

    def chunks() -> Iterator[_Columns]:
        for start in range(0, len(given), _CHUNK):
            progress.report("storing", start, len(given))
            chunk: _Columns = {name: cells[start : start + _CHUNK] for name, cells in used.items()}
            if math.isnan(sum(filter(None, chunk.get("value", ())))):  # a restored NaN is already None
                chunk["value"] = [value if value == value else None for value in chunk["value"]]
            yield chunk
            on_chunk(chunk)

    names = ", ".join(f'"{name}"' for name in ("campaign", "added", *used))
    store = _insert if connection.dialect.name == "sqlite" or len(given) <= _FEW else _copy
    store(connection, f"measurement ({names})", campaign, revision, chunks())


def _insert(connection: Connection, target: str, campaign: int, revision: int, chunks: Iterable[_Columns]) -> None:
    """Many rows to a statement, which halves SQLite's work."""
    mark = ", ?" if connection.dialect.name == "sqlite" else ", %s"
    for chunk in chunks:
        width = len(chunk)
        cells = [None] * (width * len(chunk["value"]))
        for index, column in enumerate(chunk.values()):
            cells[index::width] = column
        row, step = f"({campaign:d}, {revision:d}{mark * width})", _PARAMETERS // width * width
        for size, parts in groupby((tuple(cells[at : at + step]) for at in range(0, len(cells), step)), len):
            connection.exec_driver_sql(f"INSERT INTO {target} VALUES {', '.join([row] * (size // width))}", list(parts))


def _copy(connection: Connection, target: str, campaign: int, revision: int, chunks: Iterable[_Columns]) -> None:
    """One COPY for all, so that the server stores a chunk while the next is being written out."""
    owner = f"{campaign:d}\t{revision:d}\t"
    with _copying(connection, target) as copy:
        for chunk in chunks:
            lines = map("\t".join, zip(*(_as_text(name, cells) for name, cells in chunk.items()), strict=True))
            copy.write(owner + f"\n{owner}".join(lines) + "\n")


def copy_tests(connection: Connection, rows: Sequence[dict[str, Any]]) -> None:
    """Into PostgreSQL. The rows have the same columns, and their lookups are added here."""
    with _copying(connection, "test ({})".format(", ".join(f'"{name}"' for name in (*rows[0], *OF_A_TEST)))) as copy:
        for row in rows:
            cells = row | {"attributes": json.dumps(row["attributes"])}
            copy.write_row([*cells.values(), *(lookup(row) for lookup in OF_A_TEST.values())])


@contextmanager
def _copying(connection: Connection, target: str) -> Iterator[Any]:
    import psycopg

    driver: Any = connection.connection.driver_connection
    statement = f"COPY {target} FROM STDIN"
    try:
        with driver.cursor() as cursor, cursor.copy(statement) as copy:
            yield copy
    except psycopg.Error as error:
        raise DBAPIError(statement, None, error, connection_invalidated=driver.closed) from error


def _as_text(name: str, cells: Sequence[Any]) -> Iterable[str]:
    """In COPY's text format."""
    if not isinstance(TABLES[Measurement].c[name].type, Text):
        return [_NULL if cell is None else str(cell) for cell in cells]
    texts = {cell: _NULL if cell is None else cell.translate(_ESCAPES) for cell in set(cells)}
    return map(texts.__getitem__, cells)
