"""What changed in a period: since a day, since a revision, or over the last tests."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from tracker import growth
from tracker.campaigns.coverage import coverage
from tracker.campaigns.growth.series import series
from tracker.campaigns.record import AsOf, Record
from tracker.domain.estimate import Estimate
from tracker.domain.ledger import DefectResult, TestResult
from tracker.domain.order import day_of
from tracker.domain.records import Step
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
    ledger, known = record.ledger, earlier.ledger.by_number
    moved = defaultdict(list)
    for number, defect in ledger.by_number.items():
        was = known.get(number, DefectResult(defect.id, None, "open"))
        states = {move.state for move in defect.steps[len(was.steps) :]}
        if defect.status != was.status:
            states.add(defect.status)
        for state in states if defect.counted else ():
            moved[str(state)].append(defect)
    seen_before = {ledger.by_number[n].id for n, was in known.items() if was.counted and n in ledger.by_number}
    seen_before |= {defect.id for defect in earlier.ledger.defects if defect.unexplained}
    changed = [test for test in record.tests.values() if earlier.tests.get(test.id, test) != test]
    voided = [test.id for test in changed if test.void_reason and not earlier.tests[test.id].void_reason]
    return Period(
        before=_standing(earlier, confidence),
        now=_standing(record, confidence),
        tests=[test for test in ledger.tests if test.id not in earlier.tests],
        found=[defect for defect in ledger.defects if defect.id not in seen_before],
        moved=dict(moved),
        revision=earlier.revision,
        amended=sorted(({test.id for test in changed} | _remeasured(record, earlier)) - set(voided)),
        voided=voided,
        plan_changed=record.plan != earlier.plan,
    )


def _remeasured(record: Record, earlier: Record) -> set[str]:
    retired = record.snapshot.retired_measurements()
    return {old.record.test for old in retired if old.added <= earlier.revision < (old.retired or 0)}


def _standing(record: Record, confidence: float, without: frozenset[str] | set[str] = frozenset()) -> Standing:
    data = series(record)
    tests = [test for test in data.tests if test.id not in without]
    counts = [count for test, count in zip(data.tests, data.counts, strict=True) if test.id not in without]
    fit = growth.fit(counts, confidence, adequacy=False)
    return Standing(fit.tests, fit.defects, fit.reliability, coverage(record, tests).programme.kc_capped)
