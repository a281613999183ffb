"""Where a record is open to two readings. Each doubt here, where it arises, is settled against the product."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import accumulate, dropwhile

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.reading import Reading, fixed_in_advance, in_force_since
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import characteristics_studied, shared_articles, tests_taken
from tracker.domain.ledger import TestResult
from tracker.domain.near_misses import is_near_miss
from tracker.domain.notes import Note
from tracker.domain.records import SEVERITY_RANK, Defect
from tracker.domain.text import fold, listed


@dataclass(frozen=True, slots=True)
class Settled:
    reading: Reading
    news: News  # what is in doubt, and how to clear it


Doubt = Callable[[Reading], Settled | None]


def settled(reading: Reading, doubts: Iterable[Doubt]) -> tuple[Reading, dict[Doubt, News]]:
    """The reading with these doubts settled in turn, and those of them that arose."""
    arisen = {}
    for doubt in doubts:
        if found := doubt(reading):
            reading, arisen[doubt] = found.reading, found.news
    return reading, arisen


def _unsupported_passes(reading: Reading) -> Settled | None:
    """A test with no stated outcome, no stated count of defects and no value is no success, and no failure."""
    if not (ids := reading.record.unsupported):
        return None
    note = Note(
        "Nothing supports the pass of {ids}: no outcome, count of defects or value was given. "
        "Amend each with its outcome.",
        ids=listed(ids),
    )
    return Settled(reading.without(set(ids)), News(Fact.doubt(Fact.UNSUPPORTED, ids), note))


def _future_passes(reading: Reading) -> Settled | None:
    """Nor is one that is dated after it was entered. It does not set the current configuration either."""
    ids = [test.id for test in reading.trials if test.success and test.id in reading.record.dated_ahead]
    if not ids:
        return None
    rest = reading.without(set(ids))
    last = next((test for test in reversed(rest.trials) if test.number), None)
    if last and reading.configuration == reading.record.ledger.configuration:
        rest = rest.with_current(last.configuration)
    note = Note("The pass of {ids} is dated in the future. Amend each date, or void any not yet run.", ids=listed(ids))
    return Settled(rest, News(Fact.doubt(Fact.IN_THE_FUTURE, ids), note))


def _retried_values(reading: Reading) -> Settled | None:
    """A value that came into tolerance only at a later attempt was out of it, unless a defect explains that."""
    explained = reading.mended("fixed", "verified", "waived")
    failed: dict[str, dict[str, None]] = defaultdict(dict)
    for value in reading.record.failed_attempts:
        failed[value.test][value.characteristic] = None
    ids = [test.id for test in reading.trials if test.id in failed and test.id not in explained]
    if not ids:
        return None
    trials = tuple(
        replace(test, out_of_tolerance=(*test.out_of_tolerance, *failed[test.id])) if test.id in ids else test
        for test in reading.trials
    )
    note = Note(
        "In {ids}, a value was out of tolerance until it was measured again. Record the cause as a defect, and fix it.",
        ids=listed(ids),
    )
    return Settled(replace(reading, trials=trials), News(Fact.doubt(Fact.RETRIED, ids), note))


def _late_failures(reading: Reading) -> Settled | None:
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


def _failures_off_the_configuration(reading: Reading) -> Settled | None:
    """A failure that may have been on the current configuration was on it."""
    ids = [test.id for test in _perhaps_on_the_configuration(reading) if test.events]
    if not ids:
        return None
    note = Note(
        "The failure of {ids} may have been on the current configuration: a label is missing or nearly the same. "
        "Amend the tests with their configurations.",
        ids=listed(ids),
    )
    widened = replace(reading, on_configuration=reading.on_configuration | set(ids))
    return Settled(widened, News(Fact.doubt(Fact.CONFIGURATION, ids), note))


def _perhaps_on_the_configuration(reading: Reading) -> list[TestResult]:
    """Where the current one has no name, it may be the last that had one."""
    named = (test.configuration for test in reversed(reading.trials) if test.configuration)
    name = reading.configuration or next(named, "")

    def is_alike(test: TestResult) -> bool:
        return fold(test.configuration or "") == fold(name) or is_near_miss(test.configuration or "", name)

    since_its_first = dropwhile(lambda test: not is_alike(test), reading.trials)
    perhaps = (test for test in since_its_first if not test.configuration or is_alike(test))
    return [test for test in perhaps if test.id not in reading.on_configuration]


def _failures_out_of_scope(reading: Reading) -> Settled | None:
    """A failure on the current configuration is in scope, unless it plainly belongs to earlier testing."""
    outside = [test for test in reading.trials if test.events and test.id not in reading.in_scope]
    if not outside:
        return None
    since_its_first = {test.id for test in dropwhile(lambda test: test.id not in reading.in_scope, reading.trials)}
    scope_set, mended = in_force_since(reading.record, reading.requirement), reading.mended("fixed", "verified")

    def is_doubtful(test: TestResult) -> bool:
        if reading.requirement.characteristic in test.out_of_tolerance and test.id not in mended:
            return True
        unplaced = reading.record.logged_at[test.id] > scope_set and not _is_labelled_otherwise(test, reading)
        return test.id in reading.on_configuration and (test.id in since_its_first or unplaced)

    if not (ids := [test.id for test in outside if is_doubtful(test)]):
        return None
    note = Note(
        "The failure of {ids} lies outside the requirement's scope, yet may bear on it. "
        "Fix the cause, and show the requirement on the new configuration.",
        ids=listed(ids),
    )
    return Settled(replace(reading, in_scope=reading.in_scope | set(ids)), News(Fact.doubt(Fact.SCOPE, ids), note))


def _is_labelled_otherwise(test: TestResult, reading: Reading) -> bool:
    """A short duration does not count, since a failure is what cuts a test short."""
    pairs = ((getattr(test, label), wanted) for label, wanted in reading.requirement.labels.items())
    return any(own and fold(own) != fold(wanted) and not is_near_miss(own, wanted) for own, wanted in pairs)


def _unproven_fixes(reading: Reading) -> Settled | None:
    """A fix that no counted test follows leaves its defect open. So does that of a major one, until it is verified."""
    ledger = reading.record.ledger
    places = {test.id: place for place, test in enumerate(reading.trials)}
    versions = (version.record for version in reading.record.snapshot.versions(Defect))
    ever_major = {d.number for d in versions if SEVERITY_RANK.get(d.severity or "", 0) >= SEVERITY_RANK["major"]}
    ids = []
    for number, defect in ledger.by_number.items():
        if not defect.counted or defect.status not in ("fixed", "verified"):
            continue
        last_seen = max((places.get(seen.test, -1) for seen in defect.sightings), default=-1)
        later = [test for test in reading.trials[last_seen + 1 :] if test.number]
        if number in ever_major:  # a test of another kind could not have shown it again
            kinds = {fold(ledger.tests[ledger.place[seen.test]].kind or "") for seen in defect.sightings}
            later = [test for test in later if not test.kind or kinds <= {""} or fold(test.kind) in kinds]
        named = defect.status == "verified" and defect.steps[-1].test in places
        retested = named or ledger.any_follows_fix(number, (test.id for test in later))
        if not retested or (defect.status == "fixed" and number in ever_major):
            ids.append(defect.id)
    if not ids:
        return None
    note = Note(
        "The fix of {ids} is not shown to work. Run a test after it. A major or critical defect needs one of the "
        "kind that found it, and must then be verified.",
        ids=listed(ids),
    )
    return Settled(replace(reading, unproven=frozenset(ids)), News(Fact.doubt(Fact.UNPROVEN_FIX, ids), note))


def _earlier_configurations(reading: Reading) -> Settled | None:
    """A level reached only on an earlier configuration was not reached. Nor was a study's value measured."""
    if reading.kind not in ("coverage", "study") or len(reading.current) == len(reading.scoped):
        return None
    note = Note("It rests on what only earlier configurations reached. Repeat those tests on the current one.")
    fact = Fact.doubt(Fact.EARLIER_CONFIGURATION, [fold(reading.configuration or "")])
    return Settled(replace(reading, current_only=True), News(fact, note))


def _part_of_a_curve(reading: Reading) -> Settled | None:
    """A tolerance that changes with position is not shown where nothing was measured."""
    if reading.kind != "characteristic":
        return None
    if not reading.record.plan.characteristic(reading.requirement.characteristic or "").profile:
        return None
    note = Note("Its tolerance covers positions that no test reached. Measure it from end to end.")
    fact = Fact.doubt(Fact.PART_OF_A_CURVE, [fold(reading.configuration or "")])
    return Settled(replace(reading, whole_curve=True), News(fact, note))


def _values_filtered_out(reading: Reading) -> Settled | None:
    """A study's own filters do not leave out a value that is out of tolerance, on this configuration or with no fix."""
    if reading.kind != "study":
        return None
    studied, mended = characteristics_studied(reading.requirement), reading.mended("fixed", "verified")
    out = [test.id for test in reading.trials if test.number and studied & set(map(fold, test.out_of_tolerance))]
    doubtful = [test for test in out if test not in mended or test in reading.on_configuration & reading.in_scope]
    if not (ids := [test for test in doubtful if test not in tests_taken(reading)]):
        return None
    note = Note(
        "The study leaves out {ids}, where its characteristic was out of tolerance. "
        "Fix the cause, and measure it on the new configuration.",
        ids=listed(ids),
    )
    return Settled(replace(reading, unfiltered=frozenset(ids)), News(Fact.doubt(Fact.FILTERED_OUT, ids), note))


def _shared_articles(reading: Reading) -> Settled | None:
    """Results of a study that share an article are one specimen, the worst."""
    if reading.kind != "study" or not (names := shared_articles(reading)):
        return None
    note = Note(
        "The study takes several results of one article or test as separate specimens: {names}. Measure more articles.",
        names=listed(names),
    )
    return Settled(replace(reading, one_per_article=True), News(Fact.doubt(Fact.SHARED_ARTICLE, names), note))


def _stopping_at_a_good_moment(reading: Reading) -> Settled | None:
    """With a failure in it and no length fixed in advance, a demonstration stands only on sequential evidence."""
    ids = [test.id for test in reading.current if test.events]
    if reading.kind != "demonstration" or not ids or fixed_in_advance(reading, reading.current):
        return None
    note = Note(
        "The demonstration has a failure ({ids}), and its number of tests was not fixed in advance, "
        "so testing may have stopped at a good moment.",
        ids=listed(ids),
    )
    return Settled(replace(reading, sequential_only=True), News(Fact.doubt(Fact.STOPPING, ids), note))


def _resting_on_a_model(reading: Reading) -> Settled | None:
    """So does the growth basis."""
    if reading.kind != "growth":
        return None
    note = Note("It is shown only if defects follow the growth curve, which real campaigns often do not.")
    fact = Fact.doubt(Fact.MODEL, [test.id for test in reading.scoped if test.events])
    return Settled(replace(reading, sequential_only=True), News(fact, note))


# In the order in which they are settled: where a failure stands decides which tests it follows.
DOUBTS: tuple[Doubt, ...] = (
    _unsupported_passes,
    _future_passes,
    _retried_values,
    _late_failures,
    _failures_off_the_configuration,
    _failures_out_of_scope,
    _unproven_fixes,
    _earlier_configurations,
    _part_of_a_curve,
    _values_filtered_out,
    _shared_articles,
    _stopping_at_a_good_moment,
    _resting_on_a_model,
)
