"""Whether a fix has lasted as long as it took its defect to show, in hours and in cycles."""

import math
from collections import defaultdict
from collections.abc import Iterable

from tracker.campaigns.endurance.ages import Amounts, hours_of
from tracker.campaigns.qualification.conditions import (
    SAME,
    factors_and_cycles,
    is_milder,
    levels_of,
    other_conditions,
    required_loads,
)
from tracker.campaigns.qualification.doubtful_attributes import hours_in_attributes
from tracker.campaigns.record import Record
from tracker.domain.ledger import Seen, TestResult
from tracker.domain.near_misses import bare
from tracker.domain.records import Test
from tracker.domain.text import fold

_ROUNDING = 1e-9


def lasted_as_long(record: Record, sightings: Iterable[Seen], retests: list[TestResult]) -> bool:
    """In each kind of test that showed it, the retests outlasted one of its sightings."""
    by_kind = defaultdict(list)
    for seen in sightings:
        by_kind[_kind(record, seen.test)].append(seen)
    return all(any(_outlasted(record, kind, seen, retests) for seen in some) for kind, some in by_kind.items())


def _outlasted(record: Record, kind: str, seen: Seen, retests: list[TestResult]) -> bool:
    """One article ran to the age of the failure, and the hours of the failed test were run in its conditions."""
    ledger = record.ledger
    failed = ledger.tests[ledger.place[seen.test]]
    if not (alike := [test for test in retests if _is_alike(kind, failed, test)]):
        return False
    before = [t for t in ledger.tests[: ledger.place[failed.id]] if _aged_it(t, failed) and _is_alike(kind, failed, t)]

    def reached(amounts: Amounts, last: float, slack: float) -> bool:
        age = last + sum(amounts.get(test.id, 0) for test in before)
        return _greatest_age(failed, alike, amounts) >= age * (1 - slack)

    hours = _hours(record, seen)
    counters = (c for c in factors_and_cycles(record) if c.counts_cycles)
    cycles = ({e.test: e.most for e in levels_of(record, c).values()} for c in counters)
    conditions = [*required_loads(record, failed.id, failed.out_of_tolerance), *other_conditions(record, failed.id)]
    as_harsh = hours_of(test for test in alike if hours and not is_milder(conditions, test))
    return (
        reached(hours_of((*before, *alike)), hours, _ROUNDING)
        and all(reached(counts, counts.get(failed.id, 0), SAME) for counts in cycles)
        and math.fsum(as_harsh.values()) >= hours * (1 - _ROUNDING)
    )


def _aged_it(test: TestResult, failed: TestResult) -> bool:
    """It ran the article that failed, and not before a rebuild to another configuration."""
    if test.voided or not failed.article or bare(test.article or "") != bare(failed.article):
        return False
    return not (test.configuration and failed.configuration) or bare(test.configuration) == bare(failed.configuration)


def _is_alike(kind: str, failed: TestResult, test: TestResult) -> bool:
    """Where the failure has no kind, only a run of another planned test is known to be of another."""
    if kind:
        return fold(test.kind or "") == kind
    return not (failed.planned and test.planned) or fold(failed.planned) == fold(test.planned)


def _greatest_age(failed: TestResult, tests: list[TestResult], amounts: Amounts) -> float:
    """Tests that name no article add up only where the failure named none either."""
    ages = defaultdict[tuple[str, str], float](float)
    for test in tests:
        ages[bare(test.article or ""), test.id if failed.article and not test.article else ""] += amounts.get(
            test.id, 0
        )
    return max(ages.values())


def _kind(record: Record, test: str) -> str:
    """Clearing it by an amendment makes no retest easier."""
    kinds = [version.record.kind for version in record.snapshot.versions(Test, id=test)]
    return fold(next(filter(None, reversed(kinds)), ""))


def _hours(record: Record, seen: Seen) -> float:
    """Into its test. Cutting the test's duration by an amendment makes no retest easier."""
    if seen.time is not None:
        return seen.time
    versions = (version.record for version in record.snapshot.versions(Test, id=seen.test))
    return max(test.duration or hours_in_attributes(test.attributes) for test in versions)
