"""What is done against what is planned."""

from collections import defaultdict
from dataclasses import dataclass

from tracker.campaigns.programme.runs import other_labels
from tracker.campaigns.record import Record
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Note
from tracker.domain.plan import Plan, PlannedTest, Requirement
from tracker.domain.shown import Shown
from tracker.domain.text import fold, listed


@dataclass(frozen=True, slots=True)
class Progress(Shown):
    """Of one planned test."""

    id: str
    title: str | None
    count: int
    run: int  # its counted runs, on any configuration
    passed: int  # its successes on the current one
    failed: int  # its failures there
    remaining: int
    overdue: bool
    due: str | None
    owner: str | None
    requirements: tuple[str, ...]
    measures: tuple[str, ...]
    stage: str | None
    kind: str | None
    category: str | None
    tests: tuple[str, ...]  # its runs, aborted and running ones too
    notes: tuple[Note, ...]  # on those that earn nothing

    _brief = "id title count run passed failed remaining overdue"


def programme(record: Record) -> list[Progress]:
    runs = defaultdict(list)
    for test in record.ledger.tests if record.plan.planned else ():
        if test.planned and not test.voided:
            runs[fold(test.planned)].append(test)
    return [_progress(record, planned, runs[fold(planned.id)]) for planned in record.plan.planned]


def serving(plan: Plan, requirement: Requirement) -> tuple[str, ...]:
    """The ids of the planned tests that serve it."""
    return tuple(planned.id for planned in plan.planned if requirement.id in planned.requirements)


def unserved(plan: Plan) -> list[Requirement]:
    return [requirement for requirement in plan.requirements if not serving(plan, requirement)]


def _progress(record: Record, planned: PlannedTest, runs: list[TestResult]) -> Progress:
    current = fold(record.ledger.configuration or "")
    successes = [test for test in runs if test.success]
    elsewhere = [test.id for test in runs if test.number and fold(test.configuration or "") != current]
    unlike = [test.id for test in successes if other_labels(test, planned)]
    unsupported = set(record.unsupported) if successes else set()
    bare = [test.id for test in successes if test.id in unsupported]
    passed = len({test.id for test in successes} - {*elsewhere, *unlike, *bare})
    remaining = max(planned.count - passed, 0)
    failed = [test.id for test in runs if test.is_trial and test.events and fold(test.configuration or "") == current]
    notes = [Note("{ids} failed on the current configuration.", ids=listed(failed))] if failed else []
    if ids := [test.id for test in runs if test.incomplete]:
        notes.append(Note("The count leaves out {ids}, where a planned measurement is missing.", ids=listed(ids)))
    if elsewhere:
        notes.append(Note("The count leaves out {ids}, run on another configuration.", ids=listed(elsewhere)))
    if unlike:
        notes.append(Note("The count leaves out {ids}, of another stage, kind or category.", ids=listed(unlike)))
    if bare:
        notes.append(Note("The count leaves out {ids}, with no outcome, count of defects or value.", ids=listed(bare)))
    return Progress(
        id=planned.id,
        title=planned.title,
        count=planned.count,
        run=sum(test.number is not None for test in runs),
        passed=passed,
        failed=len(failed),
        remaining=remaining,
        overdue=bool(remaining and planned.due and planned.due < record.today),
        due=planned.due,
        owner=planned.owner,
        requirements=planned.requirements,
        measures=planned.measures,
        stage=planned.stage,
        kind=planned.kind,
        category=planned.category,
        tests=tuple(test.id for test in runs),
        notes=tuple(notes),
    )
