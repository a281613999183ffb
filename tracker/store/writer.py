"""One write transaction: it adds and retires rows under one new revision, and deletes nothing."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection, Executable, insert, select, update

from tracker.domain.entries import Measurements
from tracker.domain.plan import PLAN_KINDS, Characteristic
from tracker.domain.records import Measurement, Revision, Test
from tracker.domain.signoff import Content
from tracker.store import schema, suspects
from tracker.store.bulk import copy_tests, insert_measurements
from tracker.store.chain import RowDigest, covered, link
from tracker.store.packed import channels_in
from tracker.store.rows import to_row
from tracker.store.schema import TABLES
from tracker.store.snapshot import CAMPAIGN, REVISION, Snapshot, conditions, filter_of, standing
from tracker.store.unsettled import Unsettling

_INSERTS = {kind: insert(table) for kind, table in TABLES.items()}
_FEW_TESTS = 128
_OPEN = insert(schema.revision)
_SEAL = update(schema.revision).where(schema.revision.c.campaign == CAMPAIGN, schema.revision.c.number == REVISION)


class Writer(Snapshot):
    """It reads its own writes. A transaction that changes nothing leaves no revision."""

    def __init__(
        self, connection: Connection, campaign: int, name: str, stamp: Revision, previous: str | None = None
    ) -> None:
        """`previous` is the hash of the revision before, where that is at hand."""
        super().__init__(connection, campaign, name, stamp.number)
        self.stamp, self._previous = stamp, previous
        self.changed = False
        self.clock_notice: str | None = None  # where this clock and the last revision's disagree
        self._waiting: dict[type, list[Any]] = defaultdict(list)
        self._measurements = Measurements()  # waiting too
        self._added: dict[type, RowDigest] = {}
        self._retired: dict[type, list[Any]] = defaultdict(list)
        self._unsettling = Unsettling()
        self.limits: suspects.Limits | None = None  # once they have been read

    def add(self, *records: Any) -> None:
        for record in records:
            if isinstance(record, Measurement):
                self.add_measurements([record])
            else:
                self._waiting[type(record)].append(record)
                self._unsettling.added(record)
                self._changing(type(record))

    def add_measurements(self, measurements: Iterable[Measurement]) -> None:
        """A long curve among them is packed."""
        channels, others = channels_in(Measurements.of(measurements))
        self._measurements.extend(others)
        self._unsettling.measured({*others.columns.get("test", ()), *(channel.test for channel in channels)})
        contents: dict[str, bytes] = {}
        curves = [channel.packed(contents) for channel in channels]
        self.add(*(Content(*new) for new in contents.items() if not self._has_content(new[0])), *curves)

    def _changing(self, kind: type) -> None:
        if kind in PLAN_KINDS:
            self.plan = self.limits = None

    def _has_content(self, digest: str) -> bool:
        waiting = any(content.hash == digest for content in self._waiting.get(Content, ()))
        return waiting or self.at(self.revision).has(Content, hash=digest)

    def retire(self, kind: type, **equal: Any) -> None:
        table = TABLES[kind]
        chosen = (standing(table), *conditions(table, filter_of(equal)))
        if rows := self.matching(select(table.c.row_id, *covered(table, "retired")).where(*chosen), equal).all():
            self._open_revision()
            self.matching(update(table).where(*chosen).values(retired=REVISION), equal)
            self._retired[kind] += rows
            self._unsettling.retired(kind, rows)
            self._changing(kind)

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
            if self.limits is None:
                self.limits = suspects.tightest_limits(self.connection, self.campaign)
            with suspects.marking(self.connection, self.campaign, new, self.limits):
                insert_measurements(
                    self.connection, self.campaign, self.revision, new, self._digest(Measurement).update
                )
        if limited := [c.name for c in waiting[Characteristic] if c.has_limits]:
            own = suspects.values.c.campaign == self.campaign
            suspects.mark(self.connection, own, suspects.values.c.characteristic.in_(limited))
        self._unsettling.write(self.connection, self.campaign)

    def seal(self) -> str | None:
        """Ends the revision, if there is one, and gives its hash. Nothing may be written after this."""
        self.flush()
        if not self.changed:
            return None
        digests = list(self._added.values())
        for kind, rows in self._retired.items():
            rows.sort(key=lambda row: (row.added, row.row_id))
            digests.append(RowDigest(TABLES[kind], "retired"))
            digests[-1].update(dict(zip(rows[0]._fields, zip(*rows, strict=True), strict=True)))
        previous = self._previous or next((r.hash for r in self.revisions(number=self.revision - 1)), None)
        sealed = link(previous, to_row(self.stamp), {digest.name: digest.hexdigest() for digest in digests})
        self.execute(_SEAL, hash=sealed)
        return sealed

    def _insert(self, kind: type, records: list[Any]) -> None:
        """Columns that are empty throughout are not sent."""
        self._open_revision()
        rows = [to_row(record) for record in records]
        used = [name for name in rows[0] if any(row[name] is not None for row in rows)]
        owner = {"campaign": self.campaign, "added": self.revision}
        sent = [{name: row[name] for name in used} | owner for row in rows]
        tests_on_postgresql = kind is Test and self.connection.dialect.name == "postgresql"
        if tests_on_postgresql and len(rows) >= _FEW_TESTS:
            copy_tests(self.connection, sent)
        else:
            self.connection.execute(_INSERTS[kind], sent)
        self._digest(kind).update({name: [row[name] for row in rows] for name in rows[0]})
        if tests_on_postgresql and any(map(_is_a_doubling, records)):
            # Until it knows how large a table is, PostgreSQL reads it whole where an index would serve.
            self.connection.exec_driver_sql("ANALYZE (SKIP_LOCKED) test, defect, sighting, step, revision")

    def _digest(self, kind: type) -> RowDigest:
        if kind not in self._added:
            self._added[kind] = RowDigest(TABLES[kind], "added")
        return self._added[kind]

    def _open_revision(self) -> None:
        if not self.changed:
            self.connection.execute(_OPEN, to_row(self.stamp) | {"campaign": self.campaign})
            self.changed = True

    def execute(self, query: Executable, **parameters: Any) -> Any:
        self.flush()
        return super().execute(query, **parameters)


def _is_a_doubling(test: Test) -> bool:
    return test.entry >= _FEW_TESTS and test.entry.bit_count() == 1
