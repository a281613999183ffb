"""A test as a run of a planned one: the labels that it gets, and the measurements that it lacks."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from tracker.campaigns.values.values import Values
from tracker.domain.errors import InputError, NotFoundError
from tracker.domain.ledger import TestResult
from tracker.domain.plan import Plan, PlannedTest
from tracker.domain.records import Test
from tracker.domain.text import fold


def as_planned(plan: Plan, fields: Mapping[str, Any], stored: Test | None = None) -> dict[str, Any]:
    """`fields`, with the planned test that they name as the plan spells it, and its labels where there are none."""
    if not fields.get("planned"):
        return dict(fields)
    try:
        planned = plan.planned_test(fields["planned"])
    except NotFoundError as error:
        raise InputError(error.message) from None
    blank = (label for label in planned.labels if not fields.get(label, getattr(stored, label, None)))
    return {**fields, "planned": planned.id, **{label: planned.labels[label] for label in blank}}


def other_labels(test: Test | TestResult, planned: PlannedTest) -> list[str]:
    """Those in which a run is not what was planned."""
    return [label for label, value in planned.labels.items() if fold(getattr(test, label) or "") != fold(value)]


def lacking(plan: Plan, tests: Iterable[Test], values: Values) -> dict[str, tuple[str, ...]]:
    """By test, what its planned test measures and it has no reading of."""
    measures = {fold(planned.id): planned.measures for planned in plan.planned if planned.measures}
    if not measures:
        return {}
    measured = cache(values.tests_with_a_reading_of)
    runs = ((test.id, measures.get(fold(test.planned), ())) for test in tests if test.planned)
    return {test: tuple(name for name in names if test not in measured(name)) for test, names in runs}
