"""The doubts on whether a defect is still open."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, islice

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.ageing import lasted_as_long
from tracker.campaigns.qualification.conditions import (
    Condition,
    is_left_out,
    other_conditions,
    required_loads,
    were_easier,
)
from tracker.campaigns.qualification.defect_steps import titled
from tracker.campaigns.qualification.positions import reach_where_it_failed
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.record import Record
from tracker.domain.ledger import BEFORE_ALL, DefectResult, Ledger, TestResult, standing_in_for
from tracker.domain.notes import Note, joined
from tracker.domain.order import day_of, has_own_date
from tracker.domain.records import SEVERITY_RANK, Defect, Step, assumed_rank, is_rated_major
from tracker.domain.text import fold, listed

_NAMED = 3


def unproven_fixes(reading: Reading) -> Settled | None:
    """A fix that no counted test follows leaves its defect open. So does that of a major one, until it is verified."""
    versions = (version.record for version in reading.record.snapshot.versions(Defect))
    ever_major = {d.number for d in versions if is_rated_major(d.severity)}
    places = {test.id: place for place, test in enumerate(reading.trials)}
    unproven: list[tuple[DefectResult, list[Condition]]] = []
    for number, defect in reading.record.ledger.by_number.items():
        if defect.counted and defect.status in ("fixed", "verified"):
            major, out = number in ever_major, _out_of_tolerance(reading, places, defect)
            retests = _retests(reading, places, number, out, major=major)
            missed = _conditions_missed(reading, defect, retests, out, major=major)
            if missed or not _is_proven(reading, defect, retests, out, major=major):
                unproven.append((defect, missed))
    if not (ids := [defect.id for defect, _ in unproven]):
        return None
    news = News(Fact.doubt(Fact.UNPROVEN_FIX, ids), _how_to_prove(unproven))
    return Settled(replace(reading, unproven=frozenset(ids)), news)


def _how_to_prove(unproven: list[tuple[DefectResult, list[Condition]]]) -> Note:
    mild = [pair for pair in unproven if pair[1]][:_NAMED]
    notes = [
        Note(
            "The fix of {defect} is not shown to work in the conditions that failed. One retest must have {levels}, "
            "and measure what was out of tolerance.",
            defect=titled(defect),
            levels=", ".join(map(str, missed)),
        )
        for defect, missed in mild
    ]
    if rest := [pair[0] for pair in unproven if pair not in mild]:
        others = [listed([defect.id for defect in rest[_NAMED:]])] if rest[_NAMED:] else []
        note = Note(
            "The fix of {ids} is not shown to work. It needs a later test at the loads that failed; any value that has "
            "no limits is taken for a load. For a major or critical defect, that must be the kind of test that found "
            "it, on no older configuration, until one article reaches the age at which it failed. Once such a test is "
            "on record, verify the fix.",
            ids=joined([*map(titled, rest[:_NAMED]), *others], "; "),
        )
        notes.append(note)
    return notes[0] if len(notes) == 1 else joined(notes, " ")


def passes_out_of_tolerance(reading: Reading) -> Settled | None:
    """A value out of tolerance with no defect stands in for an open one, though its test was stated to pass."""
    if reading.kind != "open-defects":
        return None
    if not (tests := [t for t in reading.trials if t.number and t.out_of_tolerance and not t.defects + t.repeats]):
        return None
    ids = [test.id for test in tests]
    note = Note("A value of {ids} is out of tolerance, with no defect. Record its cause, and fix it.", ids=listed(ids))
    strict = replace(reading, stand_ins=(*reading.stand_ins, *map(standing_in_for, tests)))
    return Settled(strict, News(Fact.doubt(Fact.UNFIXED_FAILURE, ids), note))


def _out_of_tolerance(reading: Reading, places: dict[str, int], defect: DefectResult) -> set[str]:
    """In the tests that showed it, as this reading has them."""
    ledger, ids = reading.record.ledger, [seen.test for seen in defect.sightings]
    tests = (reading.trials[places[id]] if id in places else ledger.tests[ledger.place[id]] for id in ids)
    return {name for test in tests for name in test.out_of_tolerance}


def _retests(reading: Reading, places: dict[str, int], number: int, out: set[str], *, major: bool) -> list[TestResult]:
    ledger, defect = reading.record.ledger, reading.record.ledger.by_number[number]
    last_seen = max((places.get(seen.test, -1) for seen in defect.sightings), default=-1)
    named = defect.steps[-1].test if defect.status == "verified" else None
    since = reading.trials[places[named] if named in places else last_seen + 1 :]
    first = next((t for t in since if defect.sightings or named or ledger.any_follows_fix(number, [t.id])), None)
    if first and _is_back_on_the_unfixed_design(reading, defect, first):
        return []
    reopened = _last_reopened(reading.record, number)
    later = (test for test in reading.trials[last_seen + 1 :] if test.number and ledger.place[test.id] > reopened)
    retests: Iterable[TestResult] = chain(
        [reading.trials[places[named]]] if named in places and _may_follow_the_fix(reading, number, named) else [],
        (test for test in later if test.id != named and ledger.any_follows_fix(number, [test.id])),
    )
    if not defect.sightings and (raised := reading.record.snapshot.versions(Defect, number=number)[-1].record.reported):
        retests = (test for test in retests if not _is_dated_before(reading.record, test, raised))
    if major:
        return [test for test in retests if not test.incomplete and not _may_have_failed_alike(ledger, test, out)]
    # A long campaign has many, and the first is mostly enough.
    return list(retests if out or _conditions(reading.record, defect, out, major=False) else islice(retests, 1))


def _conditions(record: Record, defect: DefectResult, out: set[str], *, major: bool) -> list[Condition]:
    """Those that a retest must repeat."""
    if not defect.sightings or _is_minor(defect, major=major):
        return []
    failed = defect.sightings[-1].test
    others = other_conditions(record, failed, any_load=major) if major or out else []
    return [*required_loads(record, failed, out), *others]


def _conditions_missed(
    reading: Reading, defect: DefectResult, retests: list[TestResult], out: set[str], *, major: bool
) -> list[Condition]:
    """All those that one retest must repeat, where none did."""
    if not (conditions := _conditions(reading.record, defect, out, major=major)):
        return []
    if major and any(is_left_out(condition, retests) for condition in conditions):
        return conditions
    if were_easier([c for c in conditions if major or c.known.required is not None], retests):
        return conditions
    measuring = (_measuring(reading.record, defect, retests, name, major=major) for name in out)
    return conditions if any(were_easier(conditions, some, retests if major else ()) for some in measuring) else []


def _is_proven(
    reading: Reading, defect: DefectResult, retests: list[TestResult], out: set[str], *, major: bool
) -> bool:
    remeasured = out if major else out & {reading.requirement.characteristic}
    if not retests or not all(_measuring(reading.record, defect, retests, name, major=major) for name in remeasured):
        return False
    failed, again = {seen.test for seen in defect.sightings}, [test.id for test in retests]
    if major and not all(reach_where_it_failed(reading.record, name, failed, again) for name in out):
        return False
    return not major or (defect.status == "verified" and _could_have_shown_it(reading, defect, retests))


def _measuring(
    record: Record, defect: DefectResult, retests: list[TestResult], name: str, *, major: bool
) -> list[TestResult]:
    measured, any_kind = record.values.tests_measured([name]), major or _is_minor(defect, major=major)
    return [t for t in retests if t.id in measured and (any_kind or _is_of_its_kind(record.ledger, defect, t))]


def _is_minor(defect: DefectResult, *, major: bool) -> bool:
    return not major and assumed_rank(defect.severity) == SEVERITY_RANK["minor"]


def _is_dated_before(record: Record, test: TestResult, raised: str) -> bool:
    return bool(
        test.date
        and has_own_date(record.tests[test.id])
        and day_of(test.date, record.zone) < day_of(raised, record.zone)
    )


def _is_of_its_kind(ledger: Ledger, defect: DefectResult, test: TestResult) -> bool:
    """A leak in the cold is not measured again at room temperature."""
    kinds = {fold(ledger.tests[ledger.place[seen.test]].kind or "") for seen in defect.sightings}
    return not test.kind or not kinds.isdisjoint(("", fold(test.kind)))


def _may_have_failed_alike(ledger: Ledger, test: TestResult, out_of_tolerance: set[str]) -> bool:
    """It broke the same tolerance, or failed for no stated cause."""
    unexplained = test.events and any(defect.unexplained and defect.test == test.id for defect in ledger.defects)
    return bool(unexplained or out_of_tolerance & set(test.out_of_tolerance))


def _is_back_on_the_unfixed_design(reading: Reading, defect: DefectResult, verifying: TestResult) -> bool:
    """It was seen on the current configuration, or in no test, and its fix was shown on a newer one."""
    ledger, tests = reading.record.ledger, [seen.test for seen in defect.sightings] or reading.on_configuration
    seen_here = (ledger.tests[ledger.place[test]] for test in tests if test in reading.on_configuration)
    return any(reading.is_older(test, verifying) for test in seen_here)


def _may_follow_the_fix(reading: Reading, number: int, test: str) -> bool:
    """A fix is often recorded after its retest. It was not made before the defect was known, or was reopened."""
    record = reading.record
    if record.ledger.place[test] <= _last_reopened(record, number):
        return False
    if record.ledger.by_number[number].sightings:
        return True
    first, date = record.snapshot.versions(Defect, number=number)[0], record.tests[test].date
    return record.logged_at[test] > first.added or bool(
        date and first.record.reported and date >= first.record.reported
    )


def _last_reopened(record: Record, number: int) -> int:
    """The place of the last test before that."""
    if all(step.state != "open" for step in record.ledger.by_number[number].steps):
        return BEFORE_ALL
    return max(record.ledger.place_of(step.after) for step in record.snapshot.all(Step, defect=number, state="open"))


def _could_have_shown_it(reading: Reading, defect: DefectResult, retests: Iterable[TestResult]) -> bool:
    """Tests of each kind that showed it, on that design or a newer one, for as long as it took there."""
    ledger = reading.record.ledger
    last = ledger.tests[ledger.place[defect.sightings[-1].test]] if defect.sightings else None
    newer = [test for test in retests if not (last and reading.is_older(test, last))]
    return bool(newer) and lasted_as_long(reading.record, defect.sightings, newer)
