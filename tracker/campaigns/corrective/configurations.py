"""Each configuration: what changed in it, how its tests went, and which defects it fixed."""

from collections import defaultdict
from dataclasses import dataclass

from tracker.campaigns.corrective.retests import after_the_fix
from tracker.campaigns.endurance.mtbf import Exposure
from tracker.campaigns.record import Record
from tracker.domain.estimate import Estimate
from tracker.domain.ledger import TestResult
from tracker.domain.shown import Shown
from tracker.domain.text import fold
from tracker.planning.demonstration import shown_reliability


@dataclass(frozen=True, slots=True)
class Build(Shown):
    name: str
    changes: str | None
    current: bool
    tests: int  # the successes and the failures
    successes: int
    success_rate: Estimate  # with Clopper and Pearson's bounds
    hours: float | None
    defects: int  # how many were seen on it
    seen: tuple[str, ...]  # their ids
    fixed: tuple[str, ...]  # the ids of those whose fix it was the first to have
    first_test: str | None
    last_test: str | None


def configurations(record: Record, confidence: float | None = None) -> list[Build]:
    """In the order of their first tests, and then those that only the plan has."""
    ledger, level = record.ledger, confidence or record.plan.settings.confidence
    tested: dict[str, list[TestResult]] = defaultdict(list)
    for test in ledger.tests:
        if test.configuration and not test.voided:
            tested[fold(test.configuration)].append(test)
    described = {fold(known.name): known for known in record.plan.configurations}
    fixed, unsupported = _fixed_by_configuration(record), set(record.unsupported)
    builds = []
    for key in dict.fromkeys((*tested, *described)):
        tests, known = tested[key], described.get(key)
        ids = {test.id for test in tests}
        trials = [test for test in tests if test.is_trial and not test.incomplete and test.id not in unsupported]
        successes = sum(test.success for test in trials)
        seen = tuple(defect.id for defect in ledger.defects if any(s.test in ids for s in defect.sightings))
        builds.append(
            Build(
                name=known.name if known else str(tests[0].configuration),
                changes=known.changes if known else None,
                current=key == fold(ledger.configuration or ""),
                tests=len(trials),
                successes=successes,
                success_rate=_rate(successes, len(trials), level),
                hours=Exposure.of(tests).hours or None,
                defects=len(seen),
                seen=seen,
                fixed=tuple(fixed[key]),
                first_test=tests[0].id if tests else None,
                last_test=tests[-1].id if tests else None,
            )
        )
    return builds


def _rate(successes: int, tests: int, confidence: float) -> Estimate:
    if not tests:
        return Estimate()
    lower, least_failing = (
        shown_reliability(tests, others, confidence).reliability.lower or 0.0
        for others in (tests - successes, successes)
    )
    return Estimate(successes / tests, lower, 1 - least_failing)


def _fixed_by_configuration(record: Record) -> dict[str, list[str]]:
    """A fix came with the first test after it. If a later design verified it, it came with the first such design."""
    ledger, fixed = record.ledger, defaultdict(list)
    for number, defect in ledger.by_number.items():
        later = after_the_fix(record, number) if defect.counted else []
        if not later:
            continue
        last_seen = ledger.tests[ledger.place[defect.sightings[-1].test]] if defect.sightings else later[0]
        until = ledger.place_of(defect.steps[-1].test if defect.status == "verified" else None)
        designs = (fold(test.configuration or "") for test in later if ledger.place[test.id] <= until)
        newer = (design for design in designs if design != fold(last_seen.configuration or ""))
        fixed[next(newer, fold(later[0].configuration or ""))].append(defect.id)
    return fixed
