"""The time of a revision. Revisions go by their numbers, so one wrong clock need not stamp those after it."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection, func, select

from tracker.domain.errors import InputError

SKEW = timedelta(minutes=5)  # by which two sound clocks may differ
_SERVER_S_CLOCK = select(func.clock_timestamp())
_EARLIEST = datetime(2026, 1, 1, tzinfo=UTC)  # the tracker did not exist before, so a clock that says so was reset


def timestamp(moment: datetime) -> str:
    """Text of one width, in UTC, so that it sorts and reads the same on every database."""
    try:
        return moment.astimezone(UTC).isoformat(timespec="microseconds")
    except OverflowError:
        raise InputError(f"The time {moment} is out of range.") from None


def now(connection: Connection, just_read: datetime | None = None) -> datetime:
    """All the writers to a PostgreSQL database share its clock, which the caller may have `just_read`."""
    if connection.dialect.name == "postgresql":
        moment: datetime = just_read or connection.execute(_SERVER_S_CLOCK).scalar_one()
        return moment.astimezone(UTC)
    return datetime.now(UTC)


def next_stamp(moment: datetime, number: int, previous: str) -> tuple[str, str | None]:
    """The time for the revision after `number`, which is stamped `previous`; and a notice where a clock was wrong."""
    if not previous or timestamp(moment + SKEW) >= previous:
        return max(previous, timestamp(moment)), None
    clock, stamped = (text[:16].replace("T", " ") for text in (timestamp(moment), previous))
    if moment < _EARLIEST:
        return previous, f"This machine's clock says {clock} UTC, so the time of revision {number} was used. Set it."
    return timestamp(moment), (
        f"Revision {number} is stamped {stamped} UTC, yet the clock now says {clock}, so one of the clocks was wrong. "
        "Revisions keep their order. Check the dates of the tests that the wrong clock logged."
    )


def last_entered_before(times: Sequence[str], limit: str, present: str) -> int:
    """The number of the last revision that is known to have been made before `limit`, or 0.

    A time that is out of step with the most others, or still to come, is not believed. Its revision was made by the
    next believed time, or else by now.
    """
    if limit > present:
        return len(times)
    believed = _longest_run([(time, number) for number, time in enumerate(times, 1) if time <= present])
    return max((number for time, number in believed if time < limit), default=0)


def _longest_run(stamps: Sequence[tuple[str, int]]) -> list[tuple[str, int]]:
    """The longest choice of them in which time never falls."""
    ends: list[tuple[str, int]] = []  # for each length, the earliest end of a run
    before = {}
    for stamp in stamps:
        length = bisect_right(ends, stamp)
        before[stamp] = ends[length - 1] if length else None
        ends[length : length + 1] = [stamp]
    run, last = [], ends[-1] if ends else None
    while last:
        run.append(last)
        last = before[last]
    return run
