"""The values on record, whether each has a row or lies in a packed curve. Nothing here unpacks one."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Executable, Select, Table, and_, bindparam, case, exists, func, or_, select, true

from tracker.domain.records import UNFINISHED, Measurement, PackedCurve, Test
from tracker.store.rows import columns, to_records
from tracker.store.schema import TABLES, suspect
from tracker.store.snapshot import (
    CAMPAIGN,
    REVISION,
    Filter,
    Snapshot,
    Version,
    conditions,
    filter_of,
    in_force,
    standing,
)

TOTAL_UNIT = 2.0**64  # totals count in these, since a plain sum of the largest floats would overflow
_NEGLIGIBLE = 1e-280  # PostgreSQL refuses a quotient that rounds to zero
_values, _curves, _tests = TABLES[Measurement], TABLES[PackedCurve], TABLES[Test]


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


def merged(extents: Sequence[Extent]) -> list[Extent]:
    """One for each test and characteristic."""
    found: dict[tuple[str, str], Extent] = {}
    for e in extents:
        if (other := found.setdefault(e[:2], e)) is not e:
            ends = min(e.least, other.least), max(e.most, other.most)
            found[e[:2]] = Extent(*e[:2], *ends, e.total + other.total, e.values + other.values)
    return list(found.values())


class StoredValues:
    """Those of some `tests`, or of all."""

    def __init__(self, snapshot: Snapshot, tests: Collection[str] | None = None) -> None:
        self.snapshot, self.tests = snapshot, tests
        self._own: dict[str, Any] = {} if tests is None else {"test": next(iter(tests)) if len(tests) == 1 else tests}

    def rows(self, **equal: Any) -> list[Measurement]:
        return self.snapshot.all(Measurement, **self._own | equal)

    def packed(self, **equal: Any) -> list[PackedCurve]:
        return self.snapshot.all(PackedCurve, **self._own | equal)

    def suspects(self) -> list[Measurement]:
        """Every row that may be out of tolerance, or has no number. SQL gives no verdict."""
        return to_records(Measurement, self.snapshot.matching(_suspects(filter_of(self._own)), self._own))

    def counted(self) -> int:
        """How many stand in all the tests that count."""
        return int(self.snapshot.execute(_counted()).scalar())

    def counts(self, by: str = "test") -> Counter[Any]:
        """How many stand in the whole campaign, for each value of the field `by`."""
        return self._tally(by, standing)

    def added(self) -> Counter[int]:
        """How many each revision added."""
        return self._tally("added", lambda table: table.c.campaign == CAMPAIGN)

    def tests_measured(self, characteristics: Collection[str]) -> set[str]:
        """Those that have a value of any of these characteristics."""
        return self._tests_with("any", characteristic=characteristics) if characteristics else set()

    def tests_with_readings(self, **equal: str) -> set[str]:
        """Those that have a value that is a number, or a text or a verdict in its place."""
        return self._tests_with("reading", **equal)

    def tests_judged(self) -> set[str]:
        """Those that have a value which came with its own limit or verdict."""
        return self._tests_with("judged")

    def has_positions(self, characteristic: str) -> bool:
        placed = ((_values, _values.c.position.is_not(None)), (_curves, true()))
        found = (exists().where(standing(t), t.c.characteristic == characteristic, has) for t, has in placed)
        return bool(self.snapshot.execute(select(or_(*found))).scalar())

    def spans(self, characteristic: str) -> dict[int, tuple[float, float]]:
        """Of one test's curve: the least and the greatest position that each revision added."""
        wanted, found = self._own | {"characteristic": characteristic}, defaultdict[int, list[float]](list)
        for table, ends in ((_values, ["position"] * 2), (_curves, ["first_position", "last_position"])):
            query = select(table.c.added, func.min(table.c[ends[0]]), func.max(table.c[ends[1]]))
            query = query.where(standing(table), *conditions(table, filter_of(wanted))).group_by(table.c.added)
            for added, *span in self.snapshot.matching(query, wanted):
                found[added] += [end for end in span if end is not None]
        return {added: (min(ends), max(ends)) for added, ends in found.items() if ends}

    def limited_by_files(self, characteristics: Collection[str]) -> set[str]:
        """Those of them that have a value which came with its own limit."""
        if not characteristics:
            return set()
        own = or_(_values.c.lower.is_not(None), _values.c.upper.is_not(None))
        query = select(_values.c.characteristic).where(standing(_values), own).distinct()
        return set(self.snapshot.execute(query).scalars()) & set(characteristics)

    def extents(self, characteristics: Collection[str]) -> list[Extent]:
        if not characteristics:
            return []
        wanted = self._own | {"characteristic": characteristics}
        of_rows = map(Extent._make, self.snapshot.matching(_extents(filter_of(wanted)), wanted).all())
        of_curves = (
            Extent(c.test, c.characteristic, c.least, c.most, (c.mean or 0) / TOTAL_UNIT * c.finite, c.finite)
            for c in self.packed(characteristic=characteristics)
            if c.least is not None and c.most is not None
        )
        return merged([*of_rows, *of_curves])

    def retired(self, standing_at: int | None = None) -> list[Version[Measurement | PackedCurve]]:
        """All that were retired by this revision, or only those that stood at an earlier one."""
        found: list[Version[Measurement | PackedCurve]] = []
        for kind, table in ((Measurement, _values), (PackedCurve, _curves)):
            query = select(*columns(kind), table.c.added, table.c.retired).order_by(table.c.row_id)
            if standing_at is not None:
                query = query.where(in_force(table, bindparam("then", standing_at)))
            rows = self.snapshot.execute(query.where(table.c.campaign == CAMPAIGN, table.c.retired <= REVISION))
            found += [Version(to_records(kind, [row[:-2]])[0], row[-2], row[-1]) for row in rows]
        return found

    def _tally(self, by: str, among: Any) -> Counter[Any]:
        tally: Counter[Any] = Counter()
        for table, size in ((_values, func.count()), (_curves, func.sum(_curves.c.points))):
            query = select(table.c[by], size).where(among(table)).group_by(table.c[by])
            tally.update(dict(self.snapshot.execute(query).all()))
        return tally

    def _tests_with(self, what: str, **equal: Any) -> set[str]:
        chosen = {"id": self._own["test"]} if self._own else {}
        query = _tests_with(what, filter_of(chosen), filter_of(equal))
        return set(self.snapshot.matching(query, chosen | equal).scalars())


@cache
def _tests_with(what: str, chosen: Filter, wanted: Filter) -> Select[Any]:
    def has(table: Table, *more: ColumnElement[bool]) -> ColumnElement[bool]:
        return exists().where(standing(table), table.c.test == _tests.c.id, *conditions(table, wanted), *more)

    def with_any(*names: str) -> ColumnElement[bool]:
        return has(_values, or_(*(_values.c[name].is_not(None) for name in names)))

    found = {
        "any": or_(has(_curves), has(_values)),
        "reading": or_(has(_curves, _curves.c.finite > 0), with_any("value", "text", "recorded")),
        "judged": with_any("lower", "upper", "recorded"),
    }
    return select(_tests.c.id).where(standing(_tests), *conditions(_tests, chosen), found[what])


@cache
def _suspects(wanted: Filter) -> Select[Any]:
    query, own = select(*columns(Measurement)).order_by(_values.c.row_id), suspect.c.campaign == CAMPAIGN
    if wanted:
        marked = exists().where(own, suspect.c.row_id == _values.c.row_id)
        return query.where(standing(_values), *conditions(_values, wanted), marked)
    # The marks are this campaign's. Told so again, SQLite would walk all its measurements to find them.
    return query.where(_values.c.row_id.in_(select(suspect.c.row_id).where(own)), in_force(_values))


@cache
def _counted() -> Select[Any]:
    """All, less the few in the other tests."""
    others = select(_tests.c.id).where(
        standing(_tests), or_(_tests.c.void_reason.is_not(None), _tests.c.outcome.in_(UNFINISHED))
    )
    rows = select(func.count()).where(standing(_values))
    points = select(func.coalesce(func.sum(_curves.c.points), 0)).where(
        standing(_curves), _curves.c.test.not_in(others)
    )
    uncounted = rows.where(_values.c.test.in_(others))
    return select(rows.scalar_subquery() - uncounted.scalar_subquery() + points.scalar_subquery())


@cache
def _extents(wanted: Filter) -> Executable:
    value, group = _values.c.value, (_values.c.test, _values.c.characteristic)
    total = func.sum(case((func.abs(value) > _NEGLIGIBLE, value / TOTAL_UNIT), else_=0.0))
    finite = and_(_values.c.superseded.is_not(True), value > -math.inf, value < math.inf)
    query = select(*group, func.min(value), func.max(value), total, func.count())
    return query.where(standing(_values), finite, *conditions(_values, wanted)).group_by(*group)
