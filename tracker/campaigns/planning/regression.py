"""The regression of a logged characteristic on the logged factors, over the counted tests."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from tracker.campaigns.record import Record
from tracker.campaigns.selection import EVERYTHING, Selection
from tracker.campaigns.views import select_tests
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.text import listed
from tracker.planning import Regression, regression
from tracker.store.snapshot import Extent

Logged = dict[str, dict[str, Extent]]  # by characteristic, then by test


def response_to_factors(
    record: Record, response: str, factors: Sequence[str], selection: Selection, interactions: bool, confidence: float
) -> Regression:
    """With no factors named, it takes those of the plan that were logged together with the response."""
    plan = record.plan
    response = plan.characteristic(response).name
    named = list(dict.fromkeys(plan.characteristic(name).name for name in factors))
    if response in named:
        raise InputError(f'"{response}" cannot be both the response and a factor.')
    candidates = named or [c.name for c in plan.characteristics if c.factor and c.name != response]
    logged: Logged = defaultdict(dict)
    for extent in record.snapshot.extents([response, *candidates]):
        logged[extent.characteristic][extent.test] = extent
    measured = [t.id for t in select_tests(record.ledger.counted, **dict(selection.labels)) if t.id in logged[response]]
    names = named or [name for name in candidates if logged[name].keys() & measured]
    if not names:
        raise InputError(f'No counted test has both "{response}" and a [[factor]] of the plan. Name one with --factor.')
    tests = [test for test in measured if all(test in logged[name] for name in names)]
    if len(tests) < 2:
        raise InputError(f"Fewer than two counted tests have all of {listed([response, *names])}. Name fewer factors.")
    values = {name: [_mean(logged[name][test]) for test in tests] for name in (response, *names)}
    result = regression(
        {n: values[n] for n in names}, values[response], interactions=interactions, confidence=confidence
    )
    notes = list(result.notes)
    if left_out := [test for test in measured if not all(test in logged[name] for name in names)]:
        notes.append(Note("Left out, for want of a factor's value: {tests}.", tests=listed(left_out)))
    if averaged := [name for name in values if any(logged[name][test].values > 1 for test in tests)]:
        notes.append(Note("Where a test has several values, their mean is used: {names}.", names=listed(averaged)))
    if selection != EVERYTHING:
        notes.append(Note("This covers only {selection}.", selection=selection.describe()))
    used = set(tests)
    if len({test.configuration for test in record.ledger.counted if test.id in used}) > 1:
        notes.append(Note("The tests span several configurations, so a design change can pass for a factor's effect."))
    return replace(result, notes=tuple(notes))


def _mean(extent: Extent) -> float:
    return extent.least if extent.least == extent.most else extent.total / extent.values
