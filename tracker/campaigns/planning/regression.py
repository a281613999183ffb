"""The regression of a logged characteristic on the logged factors, over the counted tests."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tracker.campaigns.record import Record
from tracker.campaigns.selection import EVERYTHING, Selection
from tracker.campaigns.views import select_tests
from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Advice, Note
from tracker.domain.plan import Plan
from tracker.domain.text import listed
from tracker.planning import Regression, regression
from tracker.store.stored_values import Extent, mean_of

Logged = dict[str, dict[str, Extent]]  # by characteristic, then by test


def response_to_factors(
    record: Record, response: str, factors: Sequence[str], selection: Selection, confidence: float, **terms: bool
) -> Regression:
    """With no factors named, it takes those of the plan that were logged together with the response.

    `terms` say whether it has `interactions` and `squares`.
    """
    response = record.plan.characteristic(response).name
    candidates = _candidates(record.plan, response, factors)
    logged = _logged(record, [response, *candidates])
    selected = select_tests(record.ledger.counted, **dict(selection.labels))
    _refuse_bounds(record, selected, [response, *candidates])
    measured = [test for test in selected if test.id in logged[response]]
    names = candidates if factors else _logged_with(response, measured, candidates, logged)
    tests = [test for test in measured if all(test.id in logged[name] for name in names)]
    if len(tests) < 2:
        raise InputError(f"Fewer than two counted tests have all of {listed([response, *names])}. Name fewer factors.")
    extents = {name: [logged[name][test.id] for test in tests] for name in (response, *names)}
    means = {name: list(map(_mean, found)) for name, found in extents.items()}
    values = means.pop(response)
    result = regression(means, values, confidence=confidence, **terms)
    return replace(result, notes=(*result.notes, *_notes(measured, tests, extents, selection)))


def _candidates(plan: Plan, response: str, factors: Sequence[str]) -> list[str]:
    named = list(dict.fromkeys(plan.characteristic(name).name for name in factors))
    if response in named:
        raise InputError(f'"{response}" cannot be both the response and a factor.')
    return named or [c.name for c in plan.characteristics if c.factor and c.name != response]


def _logged(record: Record, names: Sequence[str]) -> Logged:
    logged: Logged = defaultdict(dict)
    for extent in record.values.extents(names):
        logged[extent.characteristic][extent.test] = extent
    return logged


def _refuse_bounds(record: Record, tests: Sequence[TestResult], names: Sequence[str]) -> None:
    bounds = record.bounds_of(names)
    if found := [f"{name} {bound} in {test.id}" for test in tests for name, bound in bounds.get(test.id, ())]:
        raise InputError(
            f"A regression needs exact values, and these are bounds: {listed(found)}. "
            "Leaving them out would bias it. Measure them on a range that holds them."
        )


def _logged_with(response: str, measured: Sequence[TestResult], candidates: Sequence[str], logged: Logged) -> list[str]:
    if names := [name for name in candidates if any(test.id in logged[name] for test in measured)]:
        return names
    cause = 'No counted test has both "{response}" and a [[factor]] of the plan. Name one with {factors}.'
    raise InputError(Advice(cause, response=response, factors=Option("factors")))


def _notes(
    measured: Sequence[TestResult], used: Sequence[TestResult], extents: dict[str, list[Extent]], selection: Selection
) -> Iterator[Note]:
    ids = {test.id for test in used}
    if left_out := [test.id for test in measured if test.id not in ids]:
        yield Note("Left out, for want of a factor's value: {tests}.", tests=listed(left_out))
    if averaged := [name for name, found in extents.items() if any(extent.values > 1 for extent in found)]:
        yield Note("Where a test has several values, their mean is used: {names}.", names=listed(averaged))
    if selection != EVERYTHING:
        yield Note("This covers only {selection}.", selection=selection.describe())
    if len({test.configuration for test in used}) > 1:
        yield Note("The tests span several configurations, so a design change can pass for a factor's effect.")


def _mean(extent: Extent) -> float:
    return mean_of([extent])
