"""Rules for a procedure's steps, each with what was expected and what was found."""

from tracker.domain.errors import InputError
from tracker.domain.text import words_of
from tracker.formats.tables.columns import Columns
from tracker.formats.tables.defect_columns import JUDGING
from tracker.formats.tables.headers import Column
from tracker.formats.values.limits import LimitName, gives_limits


def _pair(columns: Columns) -> tuple[Column, Column] | None:
    """Where nothing else judges the steps."""
    expected, actual = ([c for c in columns.spare() if word in words_of(c.name)] for word in ("expected", "actual"))
    return (expected[0], actual[0]) if len(expected) == len(actual) == 1 and not columns.has(*JUDGING) else None


def expected_limits(columns: Columns) -> None:
    """`3.3 V ± 0.1 V` under `Expected` is the tolerance of the `Actual` beside it."""
    if not (pair := _pair(columns)) or columns.has("value") or any(column.measured for column in columns.all):
        return
    expected, actual = pair
    names = [c for c in columns.spare() if c not in pair and columns.is_full(c) and not columns.is_numeric(c)]
    limits = columns.is_full(expected) and all(map(gives_limits, columns.of(expected)))
    if limits and columns.is_numeric(actual) and (names or columns.has("characteristic")):
        columns.give(expected, None, limit=LimitName("band"))
        columns.give(actual, "value")
        if not columns.has("characteristic"):
            columns.give(names[-1], "characteristic")


def refuse_unjudged_steps(columns: Columns) -> None:
    if columns.has("value", "defect", "title") or any(column.measured for column in columns.all):
        return
    if (pair := _pair(columns)) and not columns.is_numeric(pair[1]):
        raise InputError(
            f'nothing says whether each "{pair[1].header}" meets its "{pair[0].header}". '
            "Give it a column of outcomes, with pass or fail in each row."
        )
