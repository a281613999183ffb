"""Questions about a campaign's tests that an index answers, however many there are."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, tzinfo
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    Double,
    Executable,
    Integer,
    Select,
    and_,
    bindparam,
    func,
    or_,
    select,
    union_all,
)

from tracker.domain.order import day_of
from tracker.domain.records import Test
from tracker.domain.text import fold
from tracker.store import lookups
from tracker.store.rows import columns, to_records
from tracker.store.schema import TABLES
from tracker.store.snapshot import ONE, Snapshot, standing

_tests = TABLES[Test]
_MANY = 100  # beyond these, one read of all is quicker than a read of each
_STANDING = standing(_tests)
_COUNTS = func.coalesce(_tests.c.uncounted, 0) == 0  # said plainly, it would draw the database to that index


class Tail(NamedTuple):
    """How the tests stand before one is added."""

    tests: int  # entries are numbered from 1, and no test is ever removed
    uncounted: int
    moment: float | None  # the latest
    day: int | None  # the latest that has no time
    names_a_configuration: bool

    def number_of_next(self, test: Test, zone: tzinfo) -> int | None:
        """As `number_of`, for the first test to be added. None unless it is plainly the last."""
        own = {"id": test.id, "date": test.date, "entered": test.entered}
        moment, day = lookups.moment(own), day_of(test.date or test.entered, zone).toordinal()
        if (
            moment is None
            or lookups.serial(own) is not None
            or moment < (self.moment or moment)
            or day < (self.day or day)
        ):
            return None
        return self.tests - self.uncounted + 1


def tail(snapshot: Snapshot) -> Tail:
    tests, *rest = snapshot.execute(_tail()).one()
    return Tail(tests or 0, *rest)


def with_id(snapshot: Snapshot, name: str) -> list[Test]:
    """In any letter case."""
    return [test for test in snapshot.all(Test, id_key=lookups.name_key(name)) if fold(test.id) == fold(name)]


def from_files_like(snapshot: Snapshot, file: str | None) -> list[Test]:
    """Among them are all that came from a file of this name, whatever its ending."""
    return snapshot.all(Test, source_key=lookups.source_key(file))


def from_files_with(snapshot: Snapshot, rows: Iterable[str], file: str | None) -> list[Test]:
    """Among them are all that came from this file, or from any that had a row with one of these digests."""
    alike = snapshot.all(Test, origin_key={lookups.name_key(row) for row in rows})
    keys = {lookups.source_key(name) for name in (file, *(test.source for test in alike))} - {None}
    return snapshot.all(Test, source_key=keys) if len(keys) <= _MANY else snapshot.all(Test)


def labels(snapshot: Snapshot, name: str, like: str | None = None) -> list[str]:
    """The values that a label has in tests that are not void. With `like`: itself, or else its near misses."""
    if like is None:
        return sorted(filter(None, snapshot.execute(_labels(name)).scalars()))
    if snapshot.has(Test, **{f"{name}_key": lookups.label_key(like), name: like}, void_reason=None):
        return [like]
    keys, found = lookups.near_keys(like), list[str]()
    while row := snapshot.execute(_next_label(name), start=keys.start, stop=keys.stop).first():
        if len(found) == _MANY:
            return labels(snapshot, name)
        keys, found = range(row[0] + 1, keys.stop), [*found, row[1]]
    return sorted(found)


def latest(snapshot: Snapshot, *, counted: bool) -> list[Test]:
    """A few tests, among which is the last that was run, or the last that counts."""
    found: list[Test] = to_records(Test, snapshot.execute(_latest(counted)))
    if any(test.date is None and test.id.isdecimal() for test in found):
        highest = select(*columns(Test)).where(_STANDING, _tests.c.serial.is_not(None), *([_COUNTS] if counted else []))
        last = to_records(Test, snapshot.execute(highest.order_by(_tests.c.serial.desc()).limit(ONE)))
        found = list({test.id: test for test in (*found, *last)}.values())
    return found


def shuffled_until(snapshot: Snapshot) -> float | None:
    """The moment up to which undated tests with numbers for ids may have traded places."""
    moment: float | None = snapshot.execute(_shuffled_until()).scalar()
    return moment


def number_of(snapshot: Snapshot, test: Test, zone: tzinfo) -> int | None:
    """How many tests count, up to and with this one. None where only the order of all the tests can tell."""
    own = {"date": test.date, "entered": test.entered}
    moment, day = lookups.moment(own), day_of(test.date or test.entered, zone)
    start, end = (_midnight(day + timedelta(days), zone) for days in (0, 1))
    asked = {"entry": test.entry, "day": day.toordinal(), "start": start, "end": end}
    found = snapshot.execute(_around(moment is None), **asked, moment=end if moment is None else moment).one()
    if found.mixed or (found.shuffled is not None and found.shuffled >= (start if moment is None else moment)):
        return None
    return int(found.tests - found.uncounted - found.later_timed - found.later_days)


def _midnight(day: date, zone: tzinfo) -> float:
    return datetime.combine(day, time(), zone).timestamp()


@cache
def _last_entry() -> Select[Any]:
    return select(_tests.c.entry).where(_STANDING).order_by(_tests.c.entry.desc()).limit(ONE)


@cache
def _shuffled_until() -> Select[Any]:
    query = select(_tests.c.moment).where(_STANDING, _tests.c.serial.is_not(None))
    return query.order_by(_tests.c.moment.desc()).limit(ONE)


@cache
def _tail() -> Executable:
    def last(name: str) -> Any:
        query = select(_tests.c[name]).where(_STANDING, _tests.c[name].is_not(None))
        return query.order_by(_tests.c[name].desc()).limit(ONE).scalar_subquery()

    uncounted = select(func.count()).where(_STANDING, _tests.c.uncounted == ONE).scalar_subquery()
    named = select(_tests.c.entry).where(
        _STANDING, _tests.c.configuration_key.is_not(None), _tests.c.void_reason.is_(None)
    )
    any_named = named.order_by(_tests.c.configuration_key.desc()).limit(ONE).scalar_subquery().is_not(None)
    return select(last("entry"), uncounted, last("moment"), last("day"), any_named)


@cache
def _around(bare_day: bool) -> Select[Any]:
    """A test with a bare day follows what had been entered for that day, so a day with both kinds is `mixed`."""
    c = _tests.c
    entry, day = (bindparam(name, type_=Integer) for name in ("entry", "day"))
    moment, start, end = (bindparam(name, type_=Double) for name in ("moment", "start", "end"))

    def tally(*among: ColumnElement[bool]) -> Any:
        return select(func.count()).where(_STANDING, *among).scalar_subquery()

    def any_test(*among: ColumnElement[bool]) -> Any:
        return select(c.entry).where(_STANDING, *among).exists()

    timed_after = c.moment >= moment if bare_day else and_(c.moment >= moment, or_(c.moment > moment, c.entry > entry))
    if bare_day:
        mixed = any_test(c.moment >= start, c.moment < end, c.entry + 0 > entry)
    else:
        mixed = and_(any_test(c.day == day), any_test(timed_after, c.moment < end))
    return select(
        _last_entry().scalar_subquery().label("tests"),
        tally(c.uncounted == 1).label("uncounted"),
        tally(timed_after, _COUNTS).label("later_timed"),
        (tally(c.day > day, _COUNTS) + tally(c.day == day, c.entry > entry, _COUNTS)).label("later_days"),
        mixed.label("mixed"),
        _shuffled_until().scalar_subquery().label("shuffled"),
    )


@cache
def _latest(counted: bool) -> Any:
    def last_by(name: str) -> Select[Any]:
        query = select(*columns(Test)).where(_STANDING, _tests.c[name].is_not(None))
        query = query.where(_COUNTS) if counted else query
        return select(query.order_by(_tests.c[name].desc(), _tests.c.entry.desc()).limit(ONE).subquery())

    return union_all(last_by("moment"), last_by("day"))


@cache
def _labels(name: str) -> Select[Any]:
    return select(_tests.c[name]).where(_STANDING, _tests.c.void_reason.is_(None)).distinct()


@cache
def _next_label(name: str) -> Executable:
    key = _tests.c[f"{name}_key"]
    query = select(key, _tests.c[name]).where(_STANDING, _tests.c.void_reason.is_(None))
    return query.where(key >= bindparam("start"), key < bindparam("stop")).order_by(key).limit(ONE)
