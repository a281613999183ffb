"""A campaign's whole history, out and in. It follows the schema, so a new table or column needs nothing here."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from sqlalchemy import JSON, Column, Table, bindparam, case, delete, insert, select, update

from tracker.domain.records import Measurement, Revision
from tracker.store import schema, suspects, unsettled
from tracker.store.bulk import insert_measurements
from tracker.store.chain import hashes_of
from tracker.store.snapshot import Snapshot

Columns = dict[str, Sequence[Any]]  # one table, by column


def tables() -> dict[type, Table]:
    return {Revision: schema.revision, **schema.TABLES}


def carried(table: Table) -> list[Column[Any]]:
    """All but the numbers that only mean something in one database."""
    return [column for column in table.c if column.name not in ("row_id", "campaign", *schema.LOOKUPS)]


def python_type(column: Column[Any]) -> type:
    return object if isinstance(column.type, JSON) else column.type.python_type


def dump(snapshot: Snapshot) -> dict[type, Columns]:
    """Every version of every row, in the order of entry, as it was known at the snapshot's revision."""
    history: dict[type, Columns] = {}
    for kind, table in tables().items():
        added, order = (table.c.number, table.c.number) if kind is Revision else (table.c.added, table.c.row_id)
        columns = carried(table)
        known = (case((c <= snapshot.revision, c)) if c.name == "retired" else c for c in columns)
        query = select(*known).where(table.c.campaign == snapshot.campaign, added <= snapshot.revision)
        rows = snapshot.connection.execute(query.order_by(added, order)).all()
        cells = zip(*rows, strict=True) if rows else [()] * len(columns)
        history[kind] = dict(zip((column.name for column in columns), cells, strict=True))
    return history


def hashes(history: Mapping[type, Columns]) -> list[str]:
    """What each revision's hash should be."""
    return hashes_of(history[Revision], ((table, history[kind]) for kind, table in schema.TABLES.items()))


def clear(snapshot: Snapshot) -> None:
    for table in reversed(tables().values()):
        snapshot.connection.execute(delete(table).where(table.c.campaign == snapshot.campaign))


def extend(snapshot: Snapshot, history: Mapping[type, Columns], shared: int) -> None:
    """Stores what follows revision `shared`, up to which the campaign already has this history."""
    for kind, table in tables().items():
        columns = history[kind]
        known = sum(number <= shared for number in columns["number" if kind is Revision else "added"])
        if kind is not Revision:
            _retire(snapshot, table, columns["retired"][:known], shared)
        new = {name: cells[known:] for name, cells in columns.items()}
        if kind is Measurement:
            _add_measurements(snapshot, new)
        elif rows := [dict(zip(new, row, strict=True)) for row in zip(*new.values(), strict=True)]:
            snapshot.connection.execute(insert(table).values(campaign=snapshot.campaign), rows)
    suspects.mark(snapshot.connection, suspects.values.c.campaign == snapshot.campaign)
    unsettled.mark_all(snapshot.connection, snapshot.campaign)


def _add_measurements(snapshot: Snapshot, columns: Columns) -> None:
    records = list(map(Measurement._make, zip(*(columns[name] for name in Measurement._fields), strict=True)))
    start = 0
    for added, rows in groupby(columns["added"]):
        end = start + sum(1 for _ in rows)
        insert_measurements(snapshot.connection, snapshot.campaign, added, records[start:end])
        start = end
    _retire(snapshot, schema.TABLES[Measurement], columns["retired"], 0)


def _retire(snapshot: Snapshot, table: Table, retired: Sequence[int | None], shared: int) -> None:
    """`retired` is that column for the rows that the campaign gained last."""
    if not any(number and number > shared for number in retired):
        return
    query = select(table.c.row_id).where(table.c.campaign == snapshot.campaign).order_by(table.c.added, table.c.row_id)
    ids = snapshot.connection.execute(query).scalars().all()[-len(retired) :]
    changes = [{"row": row, "at": at} for row, at in zip(ids, retired, strict=True) if at and at > shared]
    statement = update(table).where(table.c.row_id == bindparam("row")).values(retired=bindparam("at"))
    snapshot.connection.execute(statement, changes)
