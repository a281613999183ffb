"""One write transaction: it adds and retires rows under one new revision, and deletes nothing."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection, Executable, insert, select, update

from tracker.domain.entries import Measurements
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement, Revision
from tracker.store import schema, suspects
from tracker.store.bulk import insert_measurements
from tracker.store.chain import RowDigest, covered, link
from tracker.store.rows import to_row
from tracker.store.schema import TABLES
from tracker.store.snapshot import Snapshot


class Writer(Snapshot):
    """It reads its own writes. A transaction that changes nothing leaves no revision."""

    def __init__(self, connection: Connection, campaign: int, name: str, stamp: Revision) -> None:
        super().__init__(connection, campaign, name, stamp.number)
        self.stamp = stamp
        self.changed = False
        self.clock_notice: str | None = None  # where this clock and the last revision's disagree
        self._waiting: dict[type, list[Any]] = defaultdict(list)
        self._measurements = Measurements()  # waiting too
        self._added: dict[type, RowDigest] = {}
        self._retired: dict[type, list[Any]] = defaultdict(list)

    def add(self, *records: Any) -> None:
        for record in records:
            if isinstance(record, Measurement):
                self.add_measurements([record])
            else:
                self._waiting[type(record)].append(record)

    def add_measurements(self, measurements: Iterable[Measurement]) -> None:
        self._measurements.extend(Measurements.of(measurements))

    def retire(self, kind: type, **equal: Any) -> None:
        table = TABLES[kind]
        matching = [table.c[name] == value for name, value in equal.items()]
        chosen = (self._standing(table), *matching)
        if rows := self._execute(select(table.c.row_id, *covered(table, "retired")).where(*chosen)).all():
            self._open_revision()
            self._execute(update(table).where(*chosen).values(retired=self.revision))
            self._retired[kind] += rows

    def replace(self, record: Any) -> None:
        """Puts `record` in place of the one with its key."""
        key = TABLES[type(record)].info["key"]
        self.retire(type(record), **({key: getattr(record, key)} if key else {}))
        self.add(record)

    def flush(self) -> None:
        waiting, self._waiting = self._waiting, defaultdict(list)
        for kind, records in waiting.items():
            self._insert(kind, records)
        if self._measurements:
            new, self._measurements = self._measurements, Measurements()
            self._open_revision()
            before = suspects.last_row(self.connection)
            insert_measurements(self.connection, self.campaign, self.revision, new, self._digest(Measurement).update)
            suspects.mark_new(self.connection, self.campaign, before, new)
        own = suspects.values.c.campaign == self.campaign
        if limited := [c.name for c in waiting[Characteristic] if (c.lower, c.upper, c.profile) != (None,) * 3]:
            suspects.mark(self.connection, own, suspects.values.c.characteristic.in_(limited))

    def seal(self) -> None:
        """Ends the revision with its hash. Nothing may be written after this."""
        self.flush()
        if not self.changed:
            return
        digests = list(self._added.values())
        for kind, rows in self._retired.items():
            rows.sort(key=lambda row: (row.added, row.row_id))
            digests.append(RowDigest(TABLES[kind], "retired"))
            digests[-1].update(dict(zip(rows[0]._fields, zip(*rows, strict=True), strict=True)))
        previous = next((revision.hash for revision in self.revisions(number=self.revision - 1)), None)
        sealed = link(previous, to_row(self.stamp), {digest.name: digest.hexdigest() for digest in digests})
        table = schema.revision
        own = (table.c.campaign == self.campaign, table.c.number == self.revision)
        self.connection.execute(update(table).where(*own).values(hash=sealed))

    def _insert(self, kind: type, records: list[Any]) -> None:
        """Columns that are empty throughout are not sent."""
        self._open_revision()
        rows = [to_row(record) for record in records]
        used = [name for name in rows[0] if any(row[name] is not None for row in rows)]
        owner = {"campaign": self.campaign, "added": self.revision}
        self.connection.execute(insert(TABLES[kind]), [{name: row[name] for name in used} | owner for row in rows])
        self._digest(kind).update({name: [row[name] for row in rows] for name in rows[0]})

    def _digest(self, kind: type) -> RowDigest:
        if kind not in self._added:
            self._added[kind] = RowDigest(TABLES[kind], "added")
        return self._added[kind]

    def _open_revision(self) -> None:
        if not self.changed:
            self.connection.execute(insert(schema.revision), to_row(self.stamp) | {"campaign": self.campaign})
            self.changed = True

    def _execute(self, query: Executable) -> Any:
        self.flush()
        return super()._execute(query)
