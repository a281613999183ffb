"""What changed in a period: since a day, since a revision, or over the last tests."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from tracker import growth
from tracker.campaigns.coverage import coverage
from tracker.campaigns.growth.series import series
from tracker.campaigns.history import changes
from tracker.campaigns.record import AsOf, Record
from tracker.domain.estimate import Estimate
from tracker.domain.ledger import DefectResult, TestResult
from tracker.domain.order import day_of
from tracker.domain.records import Step, Test
from tracker.formats.values.dates import read_date

DEFAULT_DAYS = 30
DEFAULT_TESTS = 10


@dataclass(frozen=True, slots=True)
class Standing:
    """The headline figures at one end of the period."""

    tests: int
    defects: int  # on the curve
    reliability: Estimate
    coverage: float | None


@dataclass(frozen=True, slots=True)
class Period:
    before: Standing
    now: Standing
    tests: list[TestResult]  # aborted and voided ones too
    found: list[DefectResult]
    moved: dict[str, list[DefectResult]]  # by the state that they took
    day: date | None = None
    revision: int | None = None
    undated: int = 0  # tests that go by the day of their entry
    amended: Sequence[str] = ()
    voided: Sequence[str] = ()
    plan_changed: bool = False


def period(record: Record, since: AsOf, confidence: float) -> Period:
    """By default the 30 days that end with the last test, or the last 10 tests where that has no date."""
    if isinstance(since, int) or (isinstance(since, str) and since.strip().removeprefix("-").isdecimal()):
        return _since_revision(record, record.at(since), confidence)
    tests = record.ledger.tests
    if since is not None:
        day = day_of(read_date(since, record.zone, record.plan.settings.date_order), record.zone)
    elif tests and tests[-1].date:
        day = day_of(tests[-1].date, record.zone) - timedelta(DEFAULT_DAYS - 1)
    else:
        return _over(record, tests[-DEFAULT_TESTS:], None, confidence)
    recent = [test for test in tests if day_of(test.date or record.tests[test.id].entered, record.zone) >= day]
    return _over(record, recent, day, confidence)


def _over(record: Record, tests: list[TestResult], day: date | None, confidence: float) -> Period:
    ids, ledger = {test.id for test in tests}, record.ledger
    moved: dict[str, dict[int, DefectResult]] = defaultdict(dict)
    for step in record.snapshot.all(Step):
        when = step.date or step.entered
        within = day_of(when, record.zone) >= day if day and when else step.after in ids
        defect = ledger.by_number[step.defect]
        # The ledger drops a verification whose test was voided.
        if within and defect.counted and any(move.state == step.state for move in defect.steps):
            moved[step.state][step.defect] = defect
    for number, defect in ledger.by_number.items():
        since = ledger.open_since(number) if defect.reopened and defect.steps[-1].state != "open" else None
        if since is not None and ledger.tests[since].id in ids:
            moved["open"][number] = defect
    return Period(
        before=_standing(record, confidence, without=ids),
        now=_standing(record, confidence),
        tests=tests,
        found=[defect for defect in ledger.defects if defect.test in ids],
        moved={state: list(defects.values()) for state, defects in moved.items()},
        day=day,
        undated=sum(test.date is None for test in ledger.tests) if day else 0,
    )


def _since_revision(record: Record, earlier: Record, confidence: float) -> Period:
    found, moved = [], defaultdict(list)
    for change in changes.defects_since(earlier, record):
        if defect := change.after:
            if change.before is None:
                found.append(defect)
            for state in _states_taken(change.before, defect):
                moved[state].append(defect)
    numbers = {defect.id: number for number, defect in record.defects.items()}
    edits = [change for change in changes.since(earlier, record, Test) if change.before]
    voided = [change.name for change in edits if "void_reason" in change.fields()]
    remeasured = {test for test, _ in changes.values_corrected_since(earlier, record)}
    return Period(
        before=_standing(earlier, confidence),
        now=_standing(record, confidence),
        tests=[test for test in record.ledger.tests if test.id not in earlier.tests],
        found=found,
        moved={state: sorted(defects, key=lambda d: numbers[d.id]) for state, defects in moved.items()},
        revision=earlier.revision,
        amended=sorted(({change.name for change in edits} | remeasured) - set(voided)),
        voided=voided,
        plan_changed=record.plan != earlier.plan,
    )


def _states_taken(was: DefectResult | None, defect: DefectResult) -> set[str]:
    was = was or DefectResult(defect.id, None, "open")
    states: set[str] = {move.state for move in defect.steps[len(was.steps) :]}
    return states if defect.status == was.status else states | {defect.status}


def _standing(record: Record, confidence: float, without: frozenset[str] | set[str] = frozenset()) -> Standing:
    data = series(record)
    tests = [test for test in data.tests if test.id not in without]
    counts = [count for test, count in zip(data.tests, data.counts, strict=True) if test.id not in without]
    events = [
        test.events for test in record.ledger.tests if test.is_trial and not test.incomplete and test.id not in without
    ]
    return Standing(
        len(tests), sum(counts), growth.present(events, confidence), coverage(record, tests).programme.kc_capped
    )
