"""Tests whose hours may be among those of another test of the same article."""

from collections import defaultdict
from itertools import pairwise

from tracker.campaigns.record import Record
from tracker.domain.ledger import TestResult
from tracker.domain.near_misses import bare, numbers_in
from tracker.domain.notes import Note
from tracker.domain.order import day_of, has_own_date
from tracker.domain.text import listed

_DAY = 24  # hours


def hours_in_doubt(record: Record) -> list[str]:
    by_article = defaultdict(list)
    for test in record.ledger.tests:
        if test.article and not test.voided:
            by_article[bare(test.article)].append(test)
    doubtful = _ended_under_no_name(record)
    for tests in (tests for tests in by_article.values() if len(tests) > 1):
        earning = [test for test in tests if test.duration and test.earns_hours]
        doubtful |= {test.id for test in earning if test.running and _was_overtaken(record, test, tests)}
        long = (test for test in earning if (test.duration or 0) > _DAY)
        doubtful |= {earlier.id for earlier, later in pairwise(long) if _overlap(record, earlier, later)}
    return [test.id for test in record.ledger.tests if test.id in doubtful] if doubtful else []


def counted_twice_note(ids: list[str]) -> Note:
    return Note(
        "The hours of {ids} may count twice. A later test may be of its article, yet it is still running or could not "
        "have ended by then. Give each test its own hours and its outcome, or void it.",
        ids=listed(ids),
    )


def _ended_under_no_name(record: Record) -> set[str]:
    """Running tests that an entry with no article may have ended or continued. Each such entry stands for one."""
    if not (running := [test for test in record.ledger.running if test.duration]):
        return set()
    written = {version.record.id: version.added for version in record.test_versions}
    running.sort(key=lambda test: -(test.duration or 0))
    found = set[str]()
    for entry in (test for test in record.ledger.tests if test.duration and test.earns_hours):
        # One that was updated after that entry is still a test of its own.
        stale = (test for test in running if test.id not in found and written[test.id] <= written[entry.id])
        if same := next((test for test in stale if _may_continue(record, test, entry)), None):
            found.add(same.id)
    return found


def _may_continue(record: Record, running: TestResult, entry: TestResult) -> bool:
    labels = ((running.kind, entry.kind), (running.configuration, entry.configuration))
    if not _may_share_an_article(record, running, entry) or any(a and b and bare(a) != bare(b) for a, b in labels):
        return False
    gained = (entry.duration or 0) - (running.duration or 0)
    if gained < 0 or (entry.running and not gained):
        return False
    if not all(has_own_date(record.tests[test.id]) for test in (running, entry)):
        return record.logged_at[entry.id] >= record.logged_at[running.id]
    days = (day_of(entry.date or "", record.zone) - day_of(running.date or "", record.zone)).days
    return days == 0 or days * _DAY >= (entry.duration or 0) - _DAY  # it is dated by that start, or by its own end


def _may_share_an_article(record: Record, running: TestResult, entry: TestResult) -> bool:
    """Though they do not name the same one. `SN-1` may be `S1`. Unnamed rows of one file are separate articles."""
    one, other = bare(running.article or ""), bare(entry.article or "")
    if one and other:
        return one != other and (one == numbers_in(other) or other == numbers_in(one))
    return bool(one or other) or (not entry.running and record.logged_at[entry.id] > record.logged_at[running.id])


def _was_overtaken(record: Record, running: TestResult, tests: list[TestResult]) -> bool:
    """An article is in one test at a time, so a later one may be this one, logged anew, or may have ended it."""
    tests = [test for test in tests if not _is_an_inspection(test, running)]
    if running.id != tests[-1].id:
        return True
    entered_since = (test for test in tests if record.tests[test.id].entry > record.tests[running.id].entry)
    later = (test for test in entered_since if record.logged_at[test.id] > record.logged_at[running.id])
    placed = has_own_date(record.tests[running.id])
    return any(not placed or (test.date or "")[:10] == (running.date or "")[:10] for test in later) or _has_a_twin(
        running, tests
    )


def _is_an_inspection(test: TestResult, running: TestResult) -> bool:
    """A pass with no hours, which states another kind."""
    return test.clean and not test.duration and bare(test.kind or "") not in ("", bare(running.kind or ""))


def _has_a_twin(running: TestResult, tests: list[TestResult]) -> bool:
    """One that began on the same day, and has ended after at least as many hours."""
    alike = (test for test in tests if test.date and test.date == running.date and not test.running)
    return any((test.duration or 0) >= (running.duration or 0) for test in alike)


def _overlap(record: Record, earlier: TestResult, later: TestResult) -> bool:
    """The earlier does not fit between their dates. Nor does the later, or it reads like the same hour meter."""
    if not (earlier.date and later.date and all(has_own_date(record.tests[test.id]) for test in (earlier, later))):
        return False
    days = (day_of(later.date, record.zone) - day_of(earlier.date, record.zone)).days
    room, first, second = _DAY * (days + 1), earlier.duration or 0, later.duration or 0
    if earlier.events and days <= 0:  # a table of lives dates each spell between failures by the start of the first
        return False
    return first > room and (0 < second - first <= room or (second > room and not earlier.events))
