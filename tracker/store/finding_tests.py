"""Questions about a campaign's tests that an index answers, however many there are."""

from datetime import date, datetime, time, timedelta, tzinfo
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Double, Integer, Select, and_, bindparam, func, or_, select, union_all

from tracker.domain.order import day_of
from tracker.domain.records import Test
from tracker.domain.text import fold
from tracker.store import lookups
from tracker.store.rows import columns, to_records
from tracker.store.schema import TABLES
from tracker.store.snapshot import Snapshot, standing

_tests = TABLES[Test]
_STANDING = standing(_tests)
_COUNTS = func.coalesce(_tests.c.uncounted, 0) == 0  # said plainly, it would draw the database to that index


def count(snapshot: Snapshot) -> int:
    """Entries are numbered from 1, and no test is ever removed."""
    return snapshot.execute(_last_entry()).scalar() or 0


def with_id(snapshot: Snapshot, name: str) -> list[Test]:
    """In any letter case."""
    return [test for test in snapshot.all(Test, id_key=lookups.name_key(name)) if fold(test.id) == fold(name)]


def from_files_like(snapshot: Snapshot, file: str | None) -> list[Test]:
    """Among them are all that came from a file of this name, whatever its ending."""
    return snapshot.all(Test, source_key=lookups.source_key(file))


def labels(snapshot: Snapshot, name: str, like: str | None = None) -> list[str]:
    """The values that a label has in tests that are not void. With `like`: itself, or else its near misses."""
    if like is None:
        return sorted(filter(None, snapshot.execute(_labels(name)).scalars()))
    key = lookups.label_key(like)
    if snapshot.has(Test, **{f"{name}_key": key, name: like}, void_reason=None):
        return [like]
    return sorted(snapshot.execute(_labels_with_key(name), key=key).scalars())


def names_a_configuration(snapshot: Snapshot) -> bool:
    return snapshot.execute(_any_configuration()).first() is not None


def latest(snapshot: Snapshot, *, counted: bool) -> list[Test]:
    """A few tests, among which is the last that was run, or the last that counts."""
    found: list[Test] = to_records(Test, snapshot.execute(_latest(counted)))
    if any(test.date is None and test.id.isdecimal() for test in found):
        highest = select(*columns(Test)).where(_STANDING, _tests.c.serial.is_not(None), *([_COUNTS] if counted else []))
        last = to_records(Test, snapshot.execute(highest.order_by(_tests.c.serial.desc()).limit(1)))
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
    return select(_tests.c.entry).where(_STANDING).order_by(_tests.c.entry.desc()).limit(1)


@cache
def _shuffled_until() -> Select[Any]:
    query = select(_tests.c.moment).where(_STANDING, _tests.c.serial.is_not(None))
    return query.order_by(_tests.c.moment.desc()).limit(1)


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
        return select(query.order_by(_tests.c[name].desc(), _tests.c.entry.desc()).limit(1).subquery())

    return union_all(last_by("moment"), last_by("day"))


@cache
def _labels(name: str) -> Select[Any]:
    return select(_tests.c[name]).where(_STANDING, _tests.c.void_reason.is_(None)).distinct()


@cache
def _labels_with_key(name: str) -> Select[Any]:
    return _labels(name).where(_tests.c[f"{name}_key"] == bindparam("key"))


@cache
def _any_configuration() -> Select[Any]:
    named = select(_tests.c.entry).where(_STANDING, _tests.c.configuration_key >= 0, _tests.c.void_reason.is_(None))
    return named.order_by(_tests.c.configuration_key).limit(1)
