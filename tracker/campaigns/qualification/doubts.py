"""Where a record is open to two readings. Each doubt here, where it arises, is settled against the product."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import accumulate, dropwhile

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.reading import Reading, fixed_in_advance, in_force_since
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import shared_articles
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
        "Give the tests their true dates, or run the tests that it would need after it.",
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
        later = (test.id for test in reading.trials[last_seen + 1 :] if test.number)
        if (defect.status == "fixed" and number in ever_major) or not ledger.retests(number, later):
            ids.append(defect.id)
    if not ids:
        return None
    note = Note(
        "The fix of {ids} is not shown to work. Run a test after it, and verify any that is major or critical.",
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


def _shared_articles(reading: Reading) -> Settled | None:
    """Results of a study that share an article are one specimen, the worst."""
    if reading.kind != "study" or not (names := shared_articles(reading)):
        return None
    note = Note(
        "The study takes several results of one article as separate specimens: {names}. Measure more articles.",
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
    _late_failures,
    _failures_off_the_configuration,
    _failures_out_of_scope,
    _unproven_fixes,
    _earlier_configurations,
    _shared_articles,
    _stopping_at_a_good_moment,
    _resting_on_a_model,
)
