"""One campaign as it stood at one revision.

Building a statement takes longer than running it, so those in common use are built once, with parameters.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic

from sqlalchemy import (
    ColumnElement,
    Connection,
    Executable,
    FromClause,
    Select,
    and_,
    bindparam,
    func,
    literal_column,
    or_,
    select,
)

from tracker.domain.plan import (
    Analog,
    Characteristic,
    Component,
    Configuration,
    Plan,
    PlannedTest,
    Requirement,
    Settings,
)
from tracker.domain.records import Defect, Revision, Test
from tracker.store import clock, schema
from tracker.store.rows import R, columns, field_names, to_records
from tracker.store.schema import TABLES

CAMPAIGN: ColumnElement[int] = bindparam("of_campaign")
REVISION: ColumnElement[int] = bindparam("at_revision")
ONE: ColumnElement[int] = literal_column("1")  # as a parameter, a limit would make PostgreSQL plan its query each time
Filter = tuple[tuple[str, str], ...]  # each column with its test: "equal", "among" or "null"


@dataclass(frozen=True, slots=True)
class Version(Generic[R]):
    record: R
    added: int
    retired: int | None


class Snapshot:
    """Each keyword of a read names a column, and gives its value or a collection of values."""

    def __init__(self, connection: Connection, campaign: int, name: str, revision: int) -> None:
        self.connection = connection
        self.campaign = campaign
        self.name = name
        self.revision = revision
        self.plan: Plan | None = None  # once it has been read

    def at(self, revision: int) -> "Snapshot":
        return Snapshot(self.connection, self.campaign, self.name, revision)

    def all(self, kind: type[R], **equal: Any) -> list[R]:
        """The records of one type, in the order in which they were first entered."""
        return to_records(kind, self.matching(_all(TABLES[kind].name, filter_of(equal)), equal).all())

    def read_plan(self) -> Plan:
        if self.plan is None:
            kinds: tuple[type[Any], ...] = (Component, Characteristic, Analog, Requirement, PlannedTest, Configuration)
            settings = next(iter(self.all(Settings)), Settings())
            self.plan = Plan(self.name, settings, *(tuple(self.all(kind)) for kind in kinds))
        return self.plan

    def has(self, kind: type, **equal: Any) -> bool:
        return self.matching(_any(TABLES[kind].name, filter_of(equal)), equal).first() is not None

    def versions(self, kind: type[R], **equal: Any) -> list[Version[R]]:
        """Every record of one type that had been entered by this revision, retired ones too."""
        rows = self.matching(_versions(TABLES[kind].name, filter_of(equal)), equal).all()
        return [
            Version(record, row[-2], row[-1] if row[-1] is not None and row[-1] <= self.revision else None)
            for record, row in zip(to_records(kind, (row[:-2] for row in rows)), rows, strict=True)
        ]

    def revisions(self, **equal: Any) -> list[Revision]:
        found = [Revision(*row) for row in self.matching(_revisions(filter_of(equal)), equal)]
        return sorted((revision for revision in found if revision.number <= self.revision), key=lambda r: r.number)

    def last_revision_before(self, time: str) -> int:
        """Or 0, where there is none."""
        present = clock.timestamp(clock.now(self.connection) + clock.SKEW)
        times = [revision.time for revision in self.revisions()]
        return clock.last_entered_before(times, time, present)

    def stamped_ahead(self) -> list[int]:
        """The revisions whose time is later than this one's."""
        return sorted(self.execute(_stamped_ahead()).scalars())

    def last_defect_number(self) -> int:
        """Among all that ever stood, or 0."""
        return self.execute(_last_defect_number()).scalar() or 0

    def matching(self, query: Executable, equal: dict[str, Any]) -> Any:
        """Runs a statement that has the `conditions` of `equal`."""
        given = {f"is_{name}": list(value) if _is_several(value) else value for name, value in equal.items()}
        return self.execute(query, **{name: value for name, value in given.items() if value is not None})

    def execute(self, query: Executable, **parameters: Any) -> Any:
        """For the store's own modules."""
        return self.connection.execute(
            query, {"of_campaign": self.campaign, "at_revision": self.revision, **parameters}
        )


def standing(table: FromClause) -> ColumnElement[bool]:
    """The as-of filter that every read goes through."""
    return and_(table.c.campaign == CAMPAIGN, in_force(table))


def in_force(table: FromClause, revision: ColumnElement[int] = REVISION) -> ColumnElement[bool]:
    return and_(table.c.added <= revision, or_(table.c.retired.is_(None), table.c.retired > revision))


def filter_of(equal: dict[str, Any]) -> Filter:
    return tuple((name, "null" if v is None else "among" if _is_several(v) else "equal") for name, v in equal.items())


def conditions(table: FromClause, wanted: Filter) -> list[ColumnElement[bool]]:
    def condition(name: str, test: str) -> ColumnElement[bool]:
        column, given = table.c[name], bindparam(f"is_{name}", expanding=test == "among", type_=table.c[name].type)
        return column.is_(None) if test == "null" else column.in_(given) if test == "among" else column == given

    return [condition(*pair) for pair in wanted]


def _is_several(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str)


_KINDS = {table.name: kind for kind, table in TABLES.items()}


@cache
def _all(name: str, wanted: Filter) -> Select[Any]:
    kind = _KINDS[name]
    table = TABLES[kind]
    order: ColumnElement[Any] = table.c.row_id
    if kind is not Test and (key := table.info["key"]):
        earlier = table.alias()
        same = and_(earlier.c.campaign == table.c.campaign, earlier.c[key] == table.c[key])
        order = select(func.min(earlier.c.row_id)).where(same).scalar_subquery()
    return select(*columns(kind)).where(standing(table), *conditions(table, wanted)).order_by(order)


@cache
def _any(name: str, wanted: Filter) -> Select[Any]:
    table = TABLES[_KINDS[name]]
    return select(table.c.row_id).where(standing(table), *conditions(table, wanted)).limit(ONE)


@cache
def _versions(name: str, wanted: Filter) -> Select[Any]:
    table = TABLES[_KINDS[name]]
    query = select(*columns(_KINDS[name]), table.c.added, table.c.retired)
    return query.where(_ever_stood(table), *conditions(table, wanted)).order_by(table.c.row_id)


@cache
def _revisions(wanted: Filter) -> Select[Any]:
    table = schema.revision
    query = select(*(table.c[name] for name in field_names(Revision)))
    return query.where(table.c.campaign == CAMPAIGN, *conditions(table, wanted))


@cache
def _stamped_ahead() -> Select[Any]:
    table = schema.revision
    own = select(table.c.number).where(table.c.campaign == CAMPAIGN)
    time = own.where(table.c.number == REVISION).with_only_columns(table.c.time).correlate(None)
    return own.where(table.c.number < REVISION, table.c.time > time.scalar_subquery())


@cache
def _last_defect_number() -> Select[Any]:
    table = TABLES[Defect]
    return select(table.c.number).where(_ever_stood(table)).order_by(table.c.number.desc()).limit(ONE)


def _ever_stood(table: FromClause) -> ColumnElement[bool]:
    """By this revision. A row that one write both added and retired never did."""
    lasted = or_(table.c.retired.is_(None), table.c.retired > table.c.added)
    return and_(table.c.campaign == CAMPAIGN, table.c.added <= REVISION, lasted)
