"""The doubts on whether a defect is still open."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.ageing import lasted_as_long
from tracker.campaigns.qualification.conditions import conditions, were_easier
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.record import Record
from tracker.domain.ledger import BEFORE_ALL, DefectResult, Ledger, TestResult, standing_in_for
from tracker.domain.notes import Note
from tracker.domain.order import day_of, has_own_date
from tracker.domain.plan import Characteristic
from tracker.domain.records import SEVERITY_RANK, Defect, Step, assumed_rank, is_rated_major
from tracker.domain.text import fold, listed
from tracker.store.stored_values import Extent

SAME_LEVEL = 0.05


def unproven_fixes(reading: Reading) -> Settled | None:
    """A fix that no counted test follows leaves its defect open. So does that of a major one, until it is verified."""
    versions = (version.record for version in reading.record.snapshot.versions(Defect))
    ever_major = {d.number for d in versions if is_rated_major(d.severity)}
    places = {test.id: place for place, test in enumerate(reading.trials)}
    ids = [
        defect.id
        for number, defect in reading.record.ledger.by_number.items()
        if defect.counted
        and defect.status in ("fixed", "verified")
        and not _is_proven(reading, places, number, major=number in ever_major)
    ]
    if not ids:
        return None
    note = Note(
        "The fix of {ids} is not shown to work. Run a test after it, at the levels that failed; a value with no limits "
        "counts as such a level. For a major or critical defect, repeat the kind of test that found it, on no older "
        "configuration, until one article reaches the age at which it failed. Then verify the fix.",
        ids=listed(ids),
    )
    return Settled(replace(reading, unproven=frozenset(ids)), News(Fact.doubt(Fact.UNPROVEN_FIX, ids), note))


def passes_out_of_tolerance(reading: Reading) -> Settled | None:
    """A value out of tolerance with no defect stands in for an open one, though its test was stated to pass."""
    if reading.kind != "open-defects":
        return None
    if not (tests := [t for t in reading.trials if t.number and t.out_of_tolerance and not t.defects + t.repeats]):
        return None
    ids = [test.id for test in tests]
    note = Note("A value of {ids} is out of tolerance, with no defect. Record its cause, and fix it.", ids=listed(ids))
    strict = replace(reading, stand_ins=tuple(map(standing_in_for, tests)))
    return Settled(strict, News(Fact.doubt(Fact.UNFIXED_FAILURE, ids), note))


def _is_proven(reading: Reading, places: dict[str, int], number: int, *, major: bool) -> bool:
    ledger, defect = reading.record.ledger, reading.record.ledger.by_number[number]
    last_seen = max((places.get(seen.test, -1) for seen in defect.sightings), default=-1)
    named = defect.steps[-1].test if defect.status == "verified" else None
    since = reading.trials[places[named] if named in places else last_seen + 1 :]
    first = next((t for t in since if defect.sightings or named or ledger.any_follows_fix(number, [t.id])), None)
    if first and _is_back_on_the_unfixed_design(reading, defect, first):
        return False
    reopened = _last_reopened(reading.record, number)
    later = (test for test in reading.trials[last_seen + 1 :] if test.number and ledger.place[test.id] > reopened)
    retests: Iterable[TestResult] = chain(
        [reading.trials[places[named]]] if named in places and _may_follow_the_fix(reading, number, named) else [],
        (test for test in later if test.id != named and ledger.any_follows_fix(number, [test.id])),
    )
    if not defect.sightings and (raised := reading.record.snapshot.versions(Defect, number=number)[-1].record.reported):
        retests = (test for test in retests if not _is_dated_before(reading.record, test, raised))
    out = {name for seen in defect.sightings for name in ledger.tests[ledger.place[seen.test]].out_of_tolerance}
    if major:
        retests = [test for test in retests if not _may_have_failed_alike(ledger, test, out)]
        if defect.sightings and were_easier(reading.record, defect.sightings[-1].test, retests, any_load=True):
            return False
    minor = not major and assumed_rank(defect.severity) == SEVERITY_RANK["minor"]
    loads = [] if minor else _loads(reading.record, defect, out)
    remeasured = out if major else out & {reading.requirement.characteristic}
    to_compare = remeasured if minor or not (loads or conditions(reading.record)) else out
    if loads or to_compare:
        retests = list(retests)
        if _were_milder(reading.record, loads, retests):
            return False
    for name in to_compare:
        measured = reading.record.values.tests_measured([name])
        again = [t for t in retests if t.id in measured and (major or minor or _is_of_its_kind(ledger, defect, t))]
        if name in remeasured and not again:
            return False
        if not minor and (
            _were_milder(reading.record, loads, again) or were_easier(reading.record, defect.sightings[-1].test, again)
        ):
            return False
    if not major:
        return any(retests)
    return defect.status == "verified" and _could_have_shown_it(reading, defect, retests)


def _loads(record: Record, defect: DefectResult, out: set[str]) -> list[tuple[Extent, Characteristic]]:
    """The required levels that its test stated, but for any whose value was itself the failure."""
    required = {c.name: c for c in record.plan.characteristics if c.required is not None and c.name not in out}
    stated = record.extents.get(defect.sightings[-1].test, ()) if required and defect.sightings else ()
    return [(extent, required[extent.characteristic]) for extent in stated if extent.characteristic in required]


def _is_dated_before(record: Record, test: TestResult, raised: str) -> bool:
    return bool(
        test.date
        and has_own_date(record.tests[test.id])
        and day_of(test.date, record.zone) < day_of(raised, record.zone)
    )


def _were_milder(record: Record, loads: list[tuple[Extent, Characteristic]], retests: list[TestResult]) -> bool:
    """At one of the loads, some state a level, and every one that does falls short."""
    stated = [extent for test in retests for extent in record.extents.get(test.id, ())] if loads else []
    levels = ((failure, known, [e for e in stated if e.characteristic == known.name]) for failure, known in loads)
    return any(again and all(_falls_short(known, failure, e) for e in again) for failure, known, again in levels)


def _falls_short(known: Characteristic, failure: Extent, again: Extent) -> bool:
    """It went neither as far as the failure did nor as the plan requires."""
    if not (known.required_range or known.basis in ("min", "max")):
        return False
    low, high = known.required_range or (known.required or 0.0,) * 2
    slack = SAME_LEVEL * (high - low or abs(high))
    # In a range, the harsher side is the one on which the failure lay.
    if failure.least + failure.most < low + high if known.required_range else known.basis == "min":
        return again.least > max(failure.least, low) + slack
    return again.most < min(failure.most, high) - slack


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
