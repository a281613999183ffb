"""One campaign as it stood at one revision."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Generic, NamedTuple

from sqlalchemy import ColumnElement, Connection, Executable, FromClause, and_, case, func, or_, select

from tracker.domain.records import Defect, Measurement, Revision, Test
from tracker.domain.text import fold
from tracker.store import clock, schema
from tracker.store.rows import R, columns, field_names, to_records
from tracker.store.schema import TABLES

_values, _tests = TABLES[Measurement], TABLES[Test]
ZONES = timedelta(days=2)  # further apart than any two time zones
_COUNTS = and_(_tests.c.void_reason.is_(None), func.coalesce(_tests.c.outcome, "") != "aborted")
TOTAL_UNIT = 2.0**64  # totals count in these, since a plain sum of the largest floats would overflow
_NEGLIGIBLE = 1e-280  # PostgreSQL refuses a quotient that rounds to zero


class Extent(NamedTuple):
    """The finite values of one characteristic in one test."""

    test: str
    characteristic: str
    least: float
    most: float
    total: float  # in units of TOTAL_UNIT
    values: int


def mean_of(extents: Sequence[Extent]) -> float:
    mean = math.fsum(e.total for e in extents) / sum(e.values for e in extents) * TOTAL_UNIT
    return min(max(mean, min(e.least for e in extents)), max(e.most for e in extents))


@dataclass(frozen=True, slots=True)
class Version(Generic[R]):
    record: R
    added: int
    retired: int | None


class Snapshot:
    def __init__(self, connection: Connection, campaign: int, name: str, revision: int) -> None:
        self.connection = connection
        self.campaign = campaign
        self.name = name
        self.revision = revision

    def at(self, revision: int) -> "Snapshot":
        return Snapshot(self.connection, self.campaign, self.name, revision)

    def all(self, kind: type[R], **equal: Any) -> list[R]:
        """The records of one type, in the order in which they were first entered."""
        table = TABLES[kind]
        order: ColumnElement[Any] = table.c.row_id
        if kind is not Test and (key := table.info["key"]):
            earlier = table.alias()
            same = and_(earlier.c.campaign == table.c.campaign, earlier.c[key] == table.c[key])
            order = select(func.min(earlier.c.row_id)).where(same).scalar_subquery()
        query = select(*columns(kind)).where(self._standing(table), *_matching(table, equal)).order_by(order)
        return to_records(kind, self._execute(query).all())

    def versions(self, kind: type[R], **equal: Any) -> list[Version[R]]:
        """Every record of one type that had been entered by this revision, retired ones too."""
        table = TABLES[kind]
        query = (
            select(*columns(kind), table.c.added, table.c.retired)
            .where(self._ever_stood(table), *_matching(table, equal))
            .order_by(table.c.row_id)
        )
        rows = self._execute(query).all()
        return [
            Version(record, row[-2], row[-1] if row[-1] is not None and row[-1] <= self.revision else None)
            for record, row in zip(to_records(kind, (row[:-2] for row in rows)), rows, strict=True)
        ]

    def revisions(self, **equal: Any) -> list[Revision]:
        table = schema.revision
        query = select(*(table.c[name] for name in field_names(Revision))).order_by(table.c.number)
        query = query.where(table.c.campaign == self.campaign, table.c.number <= self.revision)
        return [Revision(*row) for row in self._execute(query.where(*_matching(table, equal)))]

    def last_revision_before(self, time: str) -> int:
        """Or 0, where there is none."""
        present = clock.timestamp(clock.now(self.connection) + clock.SKEW)
        times = [revision.time for revision in self.revisions()]
        return clock.last_entered_before(times, time, present)

    def stamped_ahead(self) -> list[int]:
        """The revisions whose time is later than this one's."""
        table = schema.revision
        own = select(table.c.number, table.c.time).where(table.c.campaign == self.campaign)
        time = own.where(table.c.number == self.revision).with_only_columns(table.c.time).correlate(None)
        query = own.where(table.c.number < self.revision, table.c.time > time.scalar_subquery())
        return sorted(self._execute(query).scalars())

    def test_count(self) -> int:
        count: int = self._execute(select(func.count()).where(self._standing(_tests))).scalar()
        return count

    def has_test(self, test_id: str) -> bool:
        """In any letter case. The databases fold only ASCII alike, so any other id is compared here."""
        query = select(_tests.c.id).where(self._standing(_tests))
        if test_id.isascii():
            query = query.where(func.lower(_tests.c.id) == test_id.lower())
        return fold(test_id) in map(fold, self._execute(query).scalars().all())

    def tally_around(self, test: Test, since: str) -> tuple[int, int]:
        """How many tests count; and how many others, from the day `since` on, are not plainly earlier than `test`."""
        moment, when = test.date or "", func.coalesce(_tests.c.date, _tests.c.entered)
        # Two times compare as text only where they are written alike, with one offset.
        alike = and_(_tests.c.date.is_not(None), func.length(when) == len(moment), when.endswith(moment[19:]))
        earlier = or_(when < since, and_(alike, when <= moment, func.length(when) > len(since)))
        query = select(func.count().filter(_COUNTS), func.count().filter(~earlier, _tests.c.id != test.id))
        counted, doubtful = self._execute(query.where(self._standing(_tests))).one()
        return counted, doubtful

    def last_defect_number(self) -> int:
        """Among all that ever stood, or 0."""
        table = TABLES[Defect]
        return self._execute(select(func.max(table.c.number)).where(self._ever_stood(table))).scalar() or 0

    def counted_measurements(self) -> int:
        """How many stand in the tests that count: all, less the few in the other tests."""
        query = select(func.count()).where(self._standing(_values))
        others = query.where(_values.c.test.in_(select(_tests.c.id).where(self._standing(_tests), ~_COUNTS)))
        count: int = self._execute(query).scalar() - self._execute(others).scalar()
        return count

    def measurement_counts(self, by: str = "test") -> dict[Any, int]:
        """How many measurements stand, for each value of the field `by`."""
        query = select(_values.c[by], func.count()).where(self._standing(_values)).group_by(_values.c[by])
        return dict(self._execute(query).all())

    def tests_measured(self, characteristics: Collection[str] | None = None) -> set[str]:
        """Those that have any value, or any of these characteristics."""
        own = select(_values.c.row_id).where(self._standing(_values), _values.c.test == _tests.c.id)
        if characteristics is not None:
            own = own.where(_values.c.characteristic.in_(characteristics))
        return set(self._execute(select(_tests.c.id).where(self._standing(_tests), own.exists())).scalars())

    def tests_with_readings(self) -> set[str]:
        """Those that have a value that is a number, or a text or a verdict in its place."""
        read = or_(*(_values.c[name].is_not(None) for name in ("value", "text", "recorded")))
        own = select(_values.c.row_id).where(self._standing(_values), _values.c.test == _tests.c.id, read)
        return set(self._execute(select(_tests.c.id).where(self._standing(_tests), own.exists())).scalars())

    def tests_judged(self) -> set[str]:
        """Those that have a value which came with its own limit or verdict."""
        own = or_(*(_values.c[name].is_not(None) for name in ("lower", "upper", "recorded")))
        return set(self._execute(select(_values.c.test).where(self._standing(_values), own).distinct()).scalars())

    def labels(self, name: str) -> list[str]:
        """The values that a label has in the tests that are not void."""
        query = select(_tests.c[name]).where(self._standing(_tests), _tests.c.void_reason.is_(None)).distinct()
        return sorted(filter(None, self._execute(query).scalars()))

    def latest_counted(self) -> list[Test]:
        """A few counted tests, among which is the last that was run."""
        when, counted = func.coalesce(_tests.c.date, _tests.c.entered), and_(self._standing(_tests), _COUNTS)
        latest = self._execute(select(func.max(when)).where(counted)).scalar()
        if latest is None:
            return []
        since = (date.fromisoformat(latest[:10]) - ZONES).isoformat()
        query = select(*columns(Test)).where(counted, or_(when >= since, _tests.c.date.is_(None)))
        return to_records(Test, self._execute(query).all())

    def measurements_added(self) -> dict[int, int]:
        """How many measurements each revision added."""
        query = select(_values.c.added, func.count()).where(_values.c.campaign == self.campaign)
        return dict(self._execute(query.group_by(_values.c.added)).all())

    def retired_measurements(self, standing_at: int | None = None) -> list[Version[Measurement]]:
        """All that were retired by this revision, or only those that stood at an earlier one."""
        query = select(*columns(Measurement), _values.c.added, _values.c.retired).order_by(_values.c.row_id)
        if standing_at is not None:
            query = query.where(self.at(standing_at)._in_force(_values))
        rows = self._execute(query.where(_values.c.campaign == self.campaign, _values.c.retired <= self.revision))
        return [Version(to_records(Measurement, [row[:-2]])[0], row[-2], row[-1]) for row in rows]

    def suspect_measurements(self, *, superseded: bool = False) -> list[Measurement]:
        """Every deciding measurement that may be out of tolerance, or every superseded one. SQL gives no verdict."""
        marked = select(schema.suspect.c.row_id).where(schema.suspect.c.campaign == self.campaign)
        wanted = _values.c.superseded.is_(True) if superseded else _values.c.superseded.is_not(True)
        query = select(*columns(Measurement)).where(_values.c.row_id.in_(marked), wanted)
        # The marks are this campaign's. Told so again, SQLite would walk all its measurements to find them.
        query = query.where(self._in_force(_values)).order_by(_values.c.row_id)
        return to_records(Measurement, self._execute(query))

    def extents(self, characteristics: Collection[str]) -> list[Extent]:
        value, group = _values.c.value, (_values.c.test, _values.c.characteristic)
        total = func.sum(case((func.abs(value) > _NEGLIGIBLE, value / TOTAL_UNIT), else_=0.0))
        query = (
            select(*group, func.min(value), func.max(value), total, func.count())
            .where(self._standing(_values), _values.c.superseded.is_not(True), value > -math.inf, value < math.inf)
            .where(_values.c.characteristic.in_(characteristics))
            .group_by(*group)
        )
        return list(map(Extent._make, self._execute(query).all()))

    def texts(self, characteristics: Collection[str]) -> list[Measurement]:
        """The deciding measurements that are texts, bounds among them. Having no value, each is marked as suspect."""
        marked = select(schema.suspect.c.row_id).where(schema.suspect.c.campaign == self.campaign)
        query = (
            select(*columns(Measurement))
            .where(_values.c.row_id.in_(marked), self._in_force(_values), _values.c.superseded.is_not(True))
            .where(_values.c.value.is_(None), _values.c.text.is_not(None))
            .order_by(_values.c.row_id)
        )
        wanted = set(characteristics)
        return [m for m in to_records(Measurement, self._execute(query)) if m.characteristic in wanted]

    def _standing(self, table: FromClause) -> ColumnElement[bool]:
        """The as-of filter that every read goes through."""
        return and_(table.c.campaign == self.campaign, self._in_force(table))

    def _in_force(self, table: FromClause) -> ColumnElement[bool]:
        return and_(table.c.added <= self.revision, or_(table.c.retired.is_(None), table.c.retired > self.revision))

    def _ever_stood(self, table: FromClause) -> ColumnElement[bool]:
        """By this revision. A row that one write both added and retired never did."""
        lasted = or_(table.c.retired.is_(None), table.c.retired > table.c.added)
        return and_(table.c.campaign == self.campaign, table.c.added <= self.revision, lasted)

    def _execute(self, query: Executable) -> Any:
        return self.connection.execute(query)


def _matching(table: FromClause, equal: dict[str, Any]) -> list[ColumnElement[bool]]:
    return [table.c[name] == value for name, value in equal.items()]
