"""An index of the measurements that may be out of tolerance, so that no reader has to look at the rest.

It holds every measurement that is doubtful under any version of its tolerance, and so serves any revision. It gives no
verdict, and is no part of the record: `db verify` checks that it lacks nothing.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, and_, bindparam, exists, func, insert, or_, select

from tracker.domain.entries import Measurements
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement
from tracker.store.schema import TABLES, suspect

values, _plan = TABLES[Measurement], TABLES[Characteristic]
Limits = dict[str, tuple[float, float]]  # by characteristic: between these, no version of it doubts a value
_MANY_VALUES, _FEW_TESTS = 1_000, 900
_LAST_ROW = select(func.max(values.c.row_id))  # every measurement that is added later has a greater row id
_LIMITS = select(_plan.c.name, _plan.c.lower, _plan.c.upper, _plan.c.profile.is_not(None)).where(
    _plan.c.campaign == bindparam("campaign")
)


def mark(connection: Connection, *among: ColumnElement[bool]) -> None:
    connection.execute(insert(suspect).from_select(["campaign", "row_id"], _unmarked(*among)))


@contextmanager
def marking(connection: Connection, campaign: int, new: Measurements, limits: Limits) -> Iterator[None]:
    """Round the storing of `new`. The database is spared the tests that are plainly within every limit."""
    tests = _doubtful_tests(new, limits)
    last_row = connection.execute(_LAST_ROW).scalar() or 0 if tests else 0
    yield
    if len(new) > _MANY_VALUES and 0 < len(tests) <= _FEW_TESTS:
        mark(connection, values.c.campaign == campaign, values.c.test.in_(tests))
    elif tests:  # to read only the new rows, SQLite needs the "+ 0", and PostgreSQL, until it has statistics, an end
        mark(connection, values.c.campaign + 0 == campaign, values.c.row_id.between(last_row + 1, 2**63 - 1))


def any_unmarked(connection: Connection, *among: ColumnElement[bool]) -> bool:
    return connection.execute(_unmarked(*among).limit(1)).first() is not None


def tightest_limits(connection: Connection, campaign: int) -> Limits:
    limits: Limits = {}
    for name, lower, upper, shaped in connection.execute(_LIMITS, {"campaign": campaign}):
        low, high = limits.get(name, (-math.inf, math.inf))
        low = max(low, math.inf if shaped else -math.inf if lower is None else lower)
        limits[name] = low, min(high, math.inf if upper is None else upper)
    return limits


def _doubtful_tests(new: Measurements, limits: Limits) -> set[str]:
    """It must name every test in which `_unmarked` would find something."""
    lows = defaultdict(lambda: -math.inf, {name: low for name, (low, _) in limits.items()})
    highs = defaultdict(lambda: math.inf, {name: high for name, (_, high) in limits.items()})

    def beside(field: str) -> Iterator[tuple[str, float, Any]]:
        return zip(new.column("test"), new.column("value"), new.columns.get(field, ()), strict=False)

    return (
        {test for test, value, name in beside("characteristic") if not lows[name] < value < highs[name]}
        | {test for test, value, lower in beside("lower") if lower is not None and value <= lower}
        | {test for test, value, upper in beside("upper") if upper is not None and value >= upper}
        | {test for test, _, outside in beside("outside") if outside}
        | {test for test, _, recorded in beside("recorded") if recorded == "fail"}
    )


def _unmarked(*among: ColumnElement[bool]) -> Select[Any]:
    value = values.c.value
    doubtful = or_(
        *(value <= lower for lower in (_plan.c.lower, values.c.lower, -math.inf)),
        *(value >= upper for upper in (_plan.c.upper, values.c.upper, math.inf)),
        value.is_(None),
        _plan.c.profile.is_not(None),
        values.c.outside,
        values.c.recorded == "fail",
    )
    own_plan = and_(_plan.c.campaign == values.c.campaign, _plan.c.name == values.c.characteristic)
    marked = exists().where(suspect.c.campaign == values.c.campaign, suspect.c.row_id == values.c.row_id)
    query = select(values.c.campaign, values.c.row_id).join_from(values, _plan, own_plan)
    return query.where(*among, doubtful, ~marked).distinct()
