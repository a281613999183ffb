"""Which value each column of limits belongs to."""

import re
from itertools import groupby

from tracker.domain.errors import InputError
from tracker.domain.text import words_of
from tracker.domain.units import convertible, is_unit
from tracker.formats.tables.columns import Columns
from tracker.formats.tables.headers import Column
from tracker.formats.values.limits import LimitName, Role, limit_named, written_band
from tracker.formats.values.numbers import looks_numeric, read_quantity

Limits = dict[int, dict[Role, Column]]  # by the index of the column that they limit


def limits_in_an_unknown_unit(columns: Columns) -> None:
    """In `Limit (dBµV/m)` beside `Peak (dBµV/m)`, the brackets name no subject, and the two need no conversion."""
    for column in [c for c in columns.all if c.limit and (unit := _brackets(c)) and not is_unit(unit)]:
        if any(not c.limit and c.unit is None and _brackets(c) == _brackets(column) for c in columns.all):
            limit = column.limit if column.rank < 0 else limit_named(re.split(r"[\[(]", column.header)[0])
            columns.give(column, column.field, rank=column.rank, unit=None, limit=limit)


def german_deviations(columns: Columns) -> None:
    """`UT` is the lower one only beside `OT`. In English it is the upper."""
    named = {column.name.casefold(): column for column in columns.spare()}
    if named.keys() >= {"ot", "ut"}:
        columns.give(named["ot"], None, rank=0, limit=LimitName("above"))
        columns.give(named["ut"], None, rank=0, limit=LimitName("below"))


def attach_limits(columns: Columns, value: Column | None) -> Limits:
    """`value` is the one column of values, in a table with a row for each."""
    candidates = [c for c in columns.all if c.limit and _holds_limits(columns, c)]
    values = [value] if value else [c for c in columns.all if _may_be_a_value(columns, c)]
    by_name = {"".join(words_of(column.name)): column for column in values}
    owners = {c.index: by_name[c.limit.subject] for c in candidates if c.limit and c.limit.subject in by_name}
    unnamed = [column for column in candidates if column.limit and not column.limit.subject]
    owners |= _by_adjacency(unnamed, [v for v in values if v.index not in owners and v not in unnamed])
    nominals = [c for c in unnamed if c.limit and c.limit.role == "nominal" and c.index in owners]
    bands = [c for c in unnamed if c.limit and c.limit.role == "band"]
    if len(nominals) == len(bands) == 1 == len(unnamed) - 1:  # they go together, though an error stands between them
        owners[bands[0].index] = owners[nominals[0].index]
    limits: Limits = {}
    for column in candidates:
        owner = owners.get(column.index)
        if owner and column.limit and (value or not _is_a_statistic(columns, column, owner)):
            roles = limits.setdefault(owner.index, {})
            if column.limit.role in roles and not column.limit.weak and not _is_weak(roles[column.limit.role]):
                raise InputError(
                    f'"{roles[column.limit.role].header}" and "{column.header}" give one limit. Remove one.'
                )
            if column.limit.role not in roles or not column.limit.weak:
                roles[column.limit.role] = column
    limits = {index: roles for index, roles in limits.items() if roles.keys() != {"nominal"}}
    series = {_less_its_number(columns.all[index]): roles for index, roles in limits.items() if not value}
    shared = {c.index: series[name] for c in values if (name := _less_its_number(c)) in series and name != c.name}
    return shared | limits


def _less_its_number(column: Column) -> str:
    """`Reading 2` has the limits of `Reading 1`, unless it has its own."""
    return re.sub(r"\d+", "0", column.name)


def _is_weak(column: Column) -> bool:
    return bool(column.limit and column.limit.weak)


def _may_be_a_value(columns: Columns, column: Column) -> bool:
    if column.field not in (None, "value") or (column.limit and not column.limit.subject):
        return False
    return column.measured or (column.rank >= 0 and columns.is_numeric(column)) or column.field == "value"


def _holds_limits(columns: Columns, column: Column) -> bool:
    """`Spec` may name a document, and a bare number under `limit` does not say which side it is."""
    cells, role = columns.of(column), column.limit.role if column.limit else None
    if column.rank < 0 or column.field:
        return True
    if role != "band":
        return any(map(looks_numeric, cells[:200]))  # so that a spoilt cell among them is a fault
    has_nominal = any(other.limit and other.limit.role == "nominal" for other in columns.all)
    return any(written_band(cell) or (has_nominal and looks_numeric(cell)) for cell in cells)


def _by_adjacency(limits: list[Column], values: list[Column]) -> dict[int, Column]:
    """Each run of limits goes with the value before it; or, where the first run has none, with the one after it."""
    measured = [column for column in values if column.measured]
    by_index = {column.index: column for column in values}
    runs = [[c.index for _, c in run] for _, run in groupby(enumerate(limits), lambda pair: pair[1].index - pair[0])]
    owners: dict[int, Column] = {}
    for run in runs:
        before, after = by_index.get(run[0] - 1), by_index.get(run[-1] + 1)
        leading = by_index.get(runs[0][0] - 1)
        beside = [c for c in ((before, after) if leading else (after, before)) if c]
        only = measured or values
        beside.sort(key=lambda column: not column.measured and column.field is None)
        if owner := only[0] if len(only) == 1 else next(iter(beside), None):
            owners |= dict.fromkeys(run, owner)
    for limit in (limit for limit in limits if _brackets(limit) not in (None, "%")):
        alike = [value for value in values if _brackets(value) == _brackets(limit)]
        owner = owners.get(limit.index)
        if len(alike) == 1 and not (owner and owner.unit and limit.unit and convertible(limit.unit, owner.unit)):
            owners[limit.index] = alike[0]
    return owners


def _brackets(column: Column) -> str | None:
    """Its unit, known or not."""
    return match[1] if (match := re.search(r"[\[(]([^\[\]()]+)[\])]$", column.header)) else None


def _is_a_statistic(columns: Columns, column: Column, value: Column) -> bool:
    """A `max [V]` that changes from row to row, and that the value never passes, was measured."""
    cells = columns.of(column)
    if not (column.limit and column.limit.weak and (column.measured or columns.vocabulary.test)):
        return False
    if len(set(cells)) <= max(1, len(cells) // 2):
        return False
    side = 1 if column.limit.role == "upper" else -1
    try:
        pairs = zip(columns.cells[value.index], columns.cells[column.index], strict=True)
        return all(side * read_quantity(x, ".")[0] <= side * read_quantity(y, ".")[0] for x, y in pairs if x and y)
    except InputError:
        return False
