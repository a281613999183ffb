"""Doubts on where a failure belongs."""

from bisect import bisect_left
from dataclasses import replace
from itertools import accumulate, dropwhile

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.reading import Reading, in_force_since
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import names_studied
from tracker.domain.ledger import BEFORE_ALL, DefectResult, TestResult
from tracker.domain.near_misses import is_near_miss, is_spelt_longer, mentions
from tracker.domain.notes import Note
from tracker.domain.text import fold, listed


def late_failures(reading: Reading) -> Settled | None:
    """A failure that was entered later than tests that now follow it comes where it was entered."""
    logged_at = [reading.record.logged_at[test.id] for test in reading.trials]
    earliest_from = list(accumulate(reversed(logged_at), min))[::-1]  # it never falls
    places = {test.id: float(place) for place, test in enumerate(reading.trials)}
    ids = []
    for place, test in enumerate(reading.trials):
        last_entered_earlier = bisect_left(earliest_from, logged_at[place]) - 1
        if test.events and last_entered_earlier > place:
            places[test.id] = last_entered_earlier + 0.5
            ids.append(test.id)
    if not ids:
        return None
    note = Note(
        "The failure of {ids} was entered later than tests that now follow it. "
        "Check the dates. If they are true, test on after it, or have this accepted.",
        ids=listed(ids),
    )
    moved = tuple(sorted(reading.trials, key=lambda test: places[test.id]))
    return Settled(replace(reading, trials=moved), News(Fact.doubt(Fact.ENTERED_LATE, ids), note))


def failures_off_the_configuration(reading: Reading) -> Settled | None:
    """A failure that may have been on the current configuration was on it."""
    ids = [test.id for test in perhaps_on_the_configuration(reading) if test.events]
    if not ids:
        return None
    note = Note(
        "The failure of {ids} may have been on the current configuration. A label is missing or nearly the same. "
        "Amend the tests with their configurations.",
        ids=listed(ids),
    )
    widened = replace(reading, on_configuration=reading.on_configuration | set(ids))
    return Settled(widened, News(Fact.doubt(Fact.CONFIGURATION, ids), note))


def perhaps_on_the_configuration(reading: Reading) -> list[TestResult]:
    """Where the current one has no name, it may be the last that had one."""
    named = (test.configuration for test in reversed(reading.trials) if test.configuration)
    name = reading.configuration or next(named, "")

    def is_alike(test: TestResult) -> bool:
        return fold(test.configuration or "") == fold(name) or is_near_miss(test.configuration or "", name)

    since_its_first = dropwhile(lambda test: not is_alike(test), reading.trials)
    perhaps = (
        t for t in since_its_first if not t.configuration or is_alike(t) or is_spelt_longer(t.configuration, name)
    )
    return [test for test in perhaps if test.id not in reading.on_configuration]


def unfinished_tests(reading: Reading) -> list[TestResult]:
    """The aborted and the running ones that may have been on the current configuration."""
    name = reading.configuration or ""
    tests = (t for t in reading.record.ledger.tests if t.outcome in ("aborted", "running") and not t.voided)
    place = reading.record.ledger.place
    first = min((place[test] for test in reading.on_configuration), default=len(place))

    def may_be_on_it(test: TestResult) -> bool:
        label = test.configuration or name
        alike = fold(label) == fold(name) or is_near_miss(label, name)
        return alike or (place[test.id] > first and is_spelt_longer(label, name))

    return list(filter(may_be_on_it, tests))


def failures_out_of_scope(reading: Reading) -> Settled | None:
    """A failure on the current configuration is in scope, unless it plainly belongs to earlier testing."""
    outside = [test for test in reading.trials if test.events and test.id not in reading.in_scope]
    if not outside:
        return None
    since_its_first = {test.id for test in dropwhile(lambda test: test.id not in reading.in_scope, reading.trials)}
    scope_set, mended = in_force_since(reading.record, reading.requirement), reading.mended("fixed", "verified")

    def is_doubtful(test: TestResult) -> bool:
        if reading.requirement.characteristic in test.out_of_tolerance and test.id not in mended:
            return True
        unplaced = reading.record.logged_at[test.id] > scope_set and not is_labelled_otherwise(test, reading)
        return test.id in reading.on_configuration and (test.id in since_its_first or unplaced)

    if not (ids := [test.id for test in outside if is_doubtful(test)]):
        return None
    note = Note(
        "The failure of {ids} lies outside the requirement's scope, yet may bear on it. "
        "Fix the cause, and show the requirement on the new configuration.",
        ids=listed(ids),
    )
    return Settled(replace(reading, in_scope=reading.in_scope | set(ids)), News(Fact.doubt(Fact.SCOPE, ids), note))


def failures_with_no_reading(reading: Reading) -> Settled | None:
    """A leak test that failed with no reading speaks against the leak, until that is measured after a fix.

    So for a required level.
    """
    if reading.kind not in ("characteristic", "coverage") or not any(test.events for test in reading.current):
        return None
    plan, wanted = reading.record.plan, reading.requirement.characteristic
    required = [c for c in plan.characteristics if c.required is not None]
    ids: set[str] = set()
    for known in [plan.characteristic(wanted)] if wanted else required:
        measured = reading.record.values.tests_measured([known.name])
        kinds = {fold(test.kind or "") for test in reading.current if test.id in measured}
        ids |= failures_against(reading, known.name, kinds) - measured
    if not ids:
        return None
    note = Note(
        "A test that bears on it failed with no reading: {ids}. Fix the cause, and measure it again.",
        ids=listed(sorted(ids)),
    )
    return Settled(replace(reading, unmeasured=True), News(Fact.doubt(Fact.NO_READING, sorted(ids)), note))


def failures_against(reading: Reading, characteristic: str, kinds: set[str]) -> set[str]:
    """Those on the current configuration that bear on it, and that no fix and later value has answered.

    A defect's title names it, as "Gross leak" does; or the test is of one of these kinds, and no value explains it.
    """
    defects = _unanswered(reading, characteristic)
    named = {seen.test for d in defects if mentions(d.title or "", characteristic) for seen in d.sightings}
    answered = reading.mended("fixed", "verified", "waived") - {seen.test for d in defects for seen in d.sightings}
    unexplained = (t for t in reading.current if t.events and not t.out_of_tolerance and t.id not in answered)
    of_its_kinds = {test.id for test in unexplained if test.kind and fold(test.kind) in kinds}
    return of_its_kinds | {test.id for test in reading.current if test.id in named}


def _unanswered(reading: Reading, characteristic: str) -> list[DefectResult]:
    """The defects that are open, or since whose fix the characteristic has not been measured."""
    ledger, measured = reading.record.ledger, reading.record.values.tests_measured([characteristic])
    last = max(
        (ledger.place[test.id] for test in reading.scoped if test.number and test.id in measured), default=BEFORE_ALL
    )
    fixed_after = ledger.fix_places()

    def is_measured_since(defect: DefectResult) -> bool:
        if defect.status == "verified" and (retest := defect.steps[-1].test):  # a fix is often recorded after it
            return last >= min(ledger.place[retest], fixed_after.get(defect.id, ledger.place[retest]) + 1)
        return last > fixed_after.get(defect.id, ledger.place_of(defect.test))

    closed = (defect for defect in ledger.defects if defect.status in ("fixed", "verified"))
    return [*(d for d in ledger.defects if d.status == "open"), *(d for d in closed if not is_measured_since(d))]


def defects_with_no_test(reading: Reading) -> Settled | None:
    """A defect speaks against a characteristic that its title names, though it is linked to no test."""
    if all(defect.sightings for defect in reading.record.ledger.defects):
        return None
    wanted = reading.requirement.characteristic
    names = [reading.record.plan.characteristic(wanted).name] if wanted else names_studied(reading)
    naming = (d for name in names for d in _unanswered(reading, name) if mentions(d.title or "", name))
    if not (statuses := {defect.id: defect.status for defect in naming if not defect.sightings}):
        return None
    if ids := [defect for defect, status in statuses.items() if status == "open"]:
        note = Note(
            "An open defect names it, and is linked to no test: {ids}. Link it to its test, or fix it.", ids=listed(ids)
        )
    else:
        ids = list(statuses)
        note = Note(
            "It has not been measured since the fix of a defect that names it: {ids}. Measure it again.",
            ids=listed(ids),
        )
    return Settled(replace(reading, unmeasured=True), News(Fact.doubt(Fact.UNLINKED, ids), note))


def is_labelled_otherwise(test: TestResult, reading: Reading) -> bool:
    """A short duration does not count, since a failure is what cuts a test short."""
    pairs = ((getattr(test, label), wanted) for label, wanted in reading.requirement.labels.items())
    return any(own and fold(own) != fold(wanted) and not _is_nearly(own, wanted) for own, wanted in pairs)


def _is_nearly(label: str, other: str) -> bool:
    """Also `qual` for `qualification`."""
    short, long = sorted((fold(label).rstrip("."), fold(other).rstrip(".")), key=len)
    return is_near_miss(label, other) or (len(short) >= 3 and long.isalpha() and long.startswith(short))
