"""The doubt on hours for which there was no time."""

from dataclasses import replace
from datetime import datetime, time, timedelta

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import studies_lives
from tracker.campaigns.record import Record
from tracker.domain.notes import Note
from tracker.domain.order import day_of, has_own_date
from tracker.domain.records import Test
from tracker.domain.text import listed

_SLACK = 24  # hours, for time zones and rounding


def hours_not_yet_run(reading: Reading) -> Settled | None:
    """A test that has more hours than had passed since its date has no duration."""
    tests, too_long = (*reading.trials, *reading.running), _too_long(reading.record)
    if not (ids := [test.id for test in tests if test.id in too_long]):
        return None
    note = Note(
        "The hours of {ids} are more than had passed since its date when they were entered. "
        "Amend the duration, or give the date on which the test began.",
        ids=listed(ids),
    )
    trials, running = (
        tuple(replace(test, duration=None) if test.id in too_long else test for test in some)
        for some in (reading.trials, reading.running)
    )
    strict = replace(reading, trials=trials, running=running)
    passes = {test.id for test in tests if test.id in too_long and not test.events}
    if reading.requirement.min_duration:
        strict = replace(strict, in_scope=strict.in_scope - passes)
    if studies_lives(reading.requirement):  # it reads the hours from the record, and a failure cannot be left out
        failures = (set(ids) - passes) & reading.in_scope
        strict = replace(strict.without(passes), unmeasured=reading.unmeasured or bool(failures))
    return Settled(strict, News(Fact.doubt(Fact.NOT_YET_RUN, ids), note))


def _too_long(record: Record) -> set[str]:
    long = {t.id: t for t in record.tests.values() if (t.duration or 0) > _SLACK and has_own_date(t)}
    if not long:
        return set()
    times = {revision.number: revision.time for revision in record.snapshot.revisions()}
    written: dict[str, str] = {}  # when it first said what it says now
    for version in (v for v in record.test_versions if v.record.id in long):
        if _claim(version.record) == _claim(long[version.record.id]):
            written.setdefault(version.record.id, times[version.added])
    return {test for test, when in written.items() if not _fits(record, long[test], when)}


def _claim(test: Test) -> tuple[object, ...]:
    return test.date, test.duration, test.outcome == "running"


def _fits(record: Record, test: Test, written: str) -> bool:
    """A test starts at its date. But one that is entered as it ends may bear that day's, as it would if given none."""
    day = day_of(test.date or "", record.zone)
    if test.outcome != "running" and day == day_of(written, record.zone):
        return True
    timed = "T" in (test.date or "")
    begun = datetime.fromisoformat(test.date or "") if timed else datetime.combine(day, time.min, record.zone)
    return (test.duration or 0) <= (datetime.fromisoformat(written) - begun) / timedelta(hours=1) + _SLACK
