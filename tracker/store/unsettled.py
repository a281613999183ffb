"""An index of the defects that may be open, so that a count of fixes finds the oldest without reading the rest.

Whatever could open a defect puts it here, and it leaves once a ledger has shown it closed. It gives no verdict.
"""

from collections.abc import Collection, Sequence
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, and_, bindparam, delete, select, text

from tracker.domain.plan import Settings
from tracker.domain.records import Defect, Sighting, Step, Test
from tracker.store.schema import TABLES, unsettled
from tracker.store.snapshot import CAMPAIGN, Snapshot, standing

_MANY_TESTS = 200  # beyond these, marking every defect is quicker than finding theirs
_INTO, _ONCE = "INSERT INTO unsettled (campaign, defect)", "ON CONFLICT DO NOTHING"
_MARK = text(f"{_INTO} VALUES (:campaign, :defect) {_ONCE}")
_MARK_BY_TEST = text(
    f"{_INTO} SELECT campaign, defect FROM sighting WHERE campaign = :campaign AND test = :test "
    f"UNION SELECT campaign, defect FROM step WHERE campaign = :campaign AND test = :test {_ONCE}"
)
_CLEAR = delete(unsettled).where(unsettled.c.campaign == bindparam("campaign"))
_SETTLE = _CLEAR.where(unsettled.c.defect == bindparam("defect"))


class Seen(NamedTuple):
    """A sighting of such a defect, with the lookups of its test. They are all None where it has none."""

    defect: int
    serial: float | None
    moment: float | None
    day: int | None
    entry: int | None


class Unsettling:
    """Gathers what a write does that could open a defect."""

    def __init__(self) -> None:
        self._defects: set[int] = set()
        self._tests: set[str] = set()
        self._everything = False  # the order of the tests may have changed
        self._dates: dict[str, str | None] = {}  # of the tests that were retired
        self._new: set[str] = set()

    def added(self, record: Any) -> None:
        if isinstance(record, Defect | Sighting | Step):
            self._defects.add(record.number if isinstance(record, Defect) else record.defect)
        elif isinstance(record, Test) and record.id in self._dates:
            self._tests.add(record.id)
            self._everything |= record.date != self._dates[record.id]
        elif isinstance(record, Test):
            self._new.add(record.id)
            self._everything |= record.date is None and record.id.isdecimal()

    def measured(self, tests: set[str]) -> None:
        """A worse value lapses a waiver."""
        self._tests |= tests - self._new

    def retired(self, kind: type, rows: Sequence[Any]) -> None:
        if kind is Test:
            self._dates |= {row.id: row.date for row in rows}
        elif kind in (Sighting, Step):
            self._defects |= {row.defect for row in rows}
        self._everything |= kind is Settings

    def write(self, connection: Connection, campaign: int) -> None:
        if self._everything or len(self._tests) > _MANY_TESTS:
            mark_all(connection, campaign)
        else:
            mark(connection, campaign, self._defects, self._tests)
        self._defects, self._tests, self._everything = set(), set(), False


def mark(connection: Connection, campaign: int, defects: Collection[int], tests: Collection[str] = ()) -> None:
    """These defects, and those that were seen, fixed or verified in these tests."""
    if defects:
        connection.execute(_MARK, [{"campaign": campaign, "defect": number} for number in defects])
    if tests:
        connection.execute(_MARK_BY_TEST, [{"campaign": campaign, "test": test} for test in tests])


def mark_all(connection: Connection, campaign: int | None = None) -> None:
    own = "" if campaign is None else f"AND campaign = {campaign:d}"
    connection.exec_driver_sql(f"{_INTO} SELECT campaign, number FROM defect WHERE retired IS NULL {own} {_ONCE}")


def settle(snapshot: Snapshot, closed: Collection[int]) -> None:
    if closed:
        snapshot.connection.execute(_SETTLE, [{"campaign": snapshot.campaign, "defect": number} for number in closed])


def keep_only(snapshot: Snapshot, still_open: Collection[int]) -> None:
    snapshot.connection.execute(_CLEAR, {"campaign": snapshot.campaign})
    mark(snapshot.connection, snapshot.campaign, still_open)


def sightings(snapshot: Snapshot) -> list[Seen]:
    return list(map(Seen._make, snapshot.execute(_sightings()).all()))


@cache
def _sightings() -> Select[Any]:
    seen, tests = TABLES[Sighting], TABLES[Test]
    joined = unsettled.outerjoin(seen, and_(standing(seen), seen.c.defect == unsettled.c.defect))
    joined = joined.outerjoin(tests, and_(standing(tests), tests.c.id == seen.c.test))
    query = select(unsettled.c.defect, *(tests.c[name] for name in Seen._fields[1:])).select_from(joined)
    return query.where(unsettled.c.campaign == CAMPAIGN, tests.c.void_reason.is_(None))
