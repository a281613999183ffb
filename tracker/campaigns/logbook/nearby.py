"""The ledger of a few tests and defects, so that a write need not read the campaign.

A ledger goes only by the order of the tests that it is given. Where a few cannot show their order, all are read.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime, time, tzinfo

from tracker.campaigns.draft import Draft
from tracker.campaigns.programme.runs import lacking
from tracker.campaigns.record import Record
from tracker.campaigns.values.details import TestDetail, detail_from, test_detail
from tracker.campaigns.values.values import Values
from tracker.domain.ledger import DefectResult, Ledger
from tracker.domain.order import day_of, in_order
from tracker.domain.records import Defect, Measurement, Sighting, Step, Test
from tracker.store import Snapshot, finding_tests
from tracker.store.packed import FEWEST_POINTS

MANY = 200  # tests or defects


def ledger_around(
    record: Record, tests: Collection[str] = (), defects: Collection[int] = (), *, judged: bool = True
) -> Ledger:
    """It is true of these tests, but for their numbers; of these defects; and of those that were seen in these tests.

    Unless it is `judged`, it knows of no value.
    """
    if record.has_read_all or len(tests) + len(defects) > MANY:
        return record.ledger
    return _ledger_of(record, tests, defects, record.values_of(tests) if tests and judged else None) or record.ledger


def _ledger_of(
    record: Record, tests: Collection[str], defects: Collection[int], values: Values | None
) -> Ledger | None:
    read = record.snapshot.all
    if isinstance(record, Draft):
        numbers = {*defects, *(sighting.defect for test in tests for sighting in record.sightings[test])}
    else:
        numbers = {*defects, *(sighting.defect for sighting in read(Sighting, test=tests))}
    if len(numbers) > MANY:
        return None
    sightings, steps = (read(Sighting, defect=numbers), read(Step, defect=numbers)) if numbers else ([], [])
    named = {*tests, *(s.test for s in sightings), *(test for s in steps for test in (s.test, s.after) if test)}
    if len(named) > 4 * MANY or any(step.state == "waived" for step in steps):
        return None
    at_hand = isinstance(record, Draft) and len(named) == 1
    involved = [record.tests[test] for test in named] if at_hand else read(Test, id=named)
    if not _show_their_order(record, involved):
        return None
    return Ledger(
        in_order(involved, record.zone),
        read(Defect, number=numbers) if numbers else (),
        sightings,
        steps,
        values.names_out_of_tolerance() if values else {},
        lacking=lacking(record.plan, involved, values) if values else {},
        today=record.today,
    )


def _show_their_order(record: Record, tests: Sequence[Test]) -> bool:
    """Others may decide where a bare day stands among the times of that day, and where a numbered test stands."""
    zone = record.zone
    bare = {
        day_of(t.date, zone): t.entry for t in sorted(tests, key=lambda t: -t.entry) if t.date and "T" not in t.date
    }
    timed = (test for test in tests if bare and (test.date is None or "T" in test.date))
    if any(test.entry > bare.get(day_of(test.date or test.entered, zone), test.entry) for test in timed):
        return False
    others = [test for test in tests if test.date or not test.id.isdecimal()]
    if len(others) in (0, len(tests)):
        return True
    until = finding_tests.shuffled_until(record.snapshot) or 0
    return all(_earliest_moment(test, record) > until for test in others)


def _earliest_moment(test: Test, record: Record) -> float:
    when = test.date or f"{test.entered[:19]}+00:00"
    moment = (
        datetime.fromisoformat(when)
        if "T" in when
        else datetime.combine(day_of(when, record.zone), time(), record.zone)
    )
    return moment.timestamp()


def logged_detail(draft: Draft, test: Test, measured: list[Measurement]) -> TestDetail:
    """As `test_detail`, of the one test that this write added, with these values."""
    values = draft.values_of([test.id])
    if len(measured) < FEWEST_POINTS:  # so none was packed, and they need not be read back
        values.every_row, values.curves = measured, []
    return _detail(draft, test, draft.tail.number_of_next(test, draft.zone), values, points=True)


def written_detail(record: Record, test: str, *, points: bool = True) -> TestDetail:
    """As `test_detail`."""
    return _detail(record, record.snapshot.all(Test, id=test)[0], None, record.values_of([test]), points=points)


def _detail(record: Record, test: Test, number: int | None, values: Values, *, points: bool) -> TestDetail:
    number = number or finding_tests.number_of(record.snapshot, test, record.zone)
    ledger = None if number is None else _ledger_of(record, [test.id], (), values)
    if ledger is None:
        return test_detail(record, test.id, points=points)
    result = ledger.tests[ledger.place[test.id]]
    return detail_from(record, ledger, replace(result, number=result.number and number), values, points)


def defect_result(record: Record, defect: Defect) -> DefectResult:
    return ledger_around(record, defects=[defect.number]).by_number[defect.number]


def last_test(snapshot: Snapshot, zone: tzinfo, *, counted: bool) -> Test | None:
    return next(reversed(in_order(finding_tests.latest(snapshot, counted=counted), zone)), None)
