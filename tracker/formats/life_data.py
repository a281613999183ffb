"""The file of a life study: for each row, an age and whether it failed; or the inspections between which it did."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NoReturn

from tracker.domain.errors import InputError
from tracker.domain.text import fold, listed, words_of
from tracker.domain.units import SAME, conversion, is_unit
from tracker.formats.tables.header_units import name_and_unit
from tracker.formats.tables.headers import Column
from tracker.formats.tables.numeric_table import NumericTable
from tracker.formats.tables.verdict_columns import UNITS_IN_A_ROW, flag_named
from tracker.formats.values.numbers import is_missing
from tracker.formats.values.verdicts import (
    is_age_at_failure,
    is_only_ticked,
    is_running,
    says_no_failure,
    tells_of_failure,
    tells_of_harm,
    verdicts_in,
)

_AGE = r"(?:time|age|life|hours|hrs|cycles|km|miles|days|months|distance|mileage|ttf|nf|наработка|время|циклы)"
_ROLES = {
    "last_good": r"last (?:good|ok|inspected|inspection|seen good)|interval start",
    "found_failed": r"found(?: failed)?|interval end",
    "failed_at": r"(?:failed|failure|broke) (?:at|after)(?: \w{1,6})?",
    "time": rf"(?:failure |run |operating |state end )?{_AGE}(?: (?:to|at) (?:failure|f or s))?(?: \w{{1,6}})?",
    "count": UNITS_IN_A_ROW.pattern + r"|counts|number|units|(?:number|no) of (?:units|specimens|items|parts)",
    "mode": r"(?:failure )?(?:mode|cause)|subset id|вид отказа",
    "article": r"article|unit|serial(?: number| no)?|sn|id|specimen|sample|system|no|изделие|образец",
}
_OF_AN_OUTCOME = ("status", "state", "event", "outcome", "result", "ergebnis", "статус", "результат")
_DENIALS = {"no", "not", "none", "never", "without", "free", "не", "нет", "без"}


@dataclass(frozen=True, slots=True)
class LifeData:
    times: list[float]
    failed: list[bool]
    last_good: list[float]  # NaN where the time is that of the failure itself
    counts: list[int]
    modes: list[str | None]
    unit: str | None
    unused: list[str]  # the headers of columns that differ from row to row, and mean nothing here
    unmarked: bool = False  # nothing says which failed, so all are taken to have
    harmed: tuple[str, ...] = ()  # the places of survivors whose remarks may tell of a failure


def read_life_data(file: NumericTable, stress: str | None) -> LifeData:
    table, skipped = file.table, [file.named(stress)] if stress else []
    roles = _roles([column for column in file.columns if column not in skipped], file)
    if not table.rows:
        _refuse(file, "it has a header but no rows.")
    spare = [c for c in file.columns if c not in skipped and all(c.index != role.index for role in roles.values())]
    inspected = "last_good" in roles or "found_failed" in roles
    times, failed, last_good = _inspections(file, roles) if inspected else _ages(file, roles, spare)
    counts = table.counts(roles["count"]) if "count" in roles else [1] * len(times)
    for row in (row for row, count in enumerate(counts) if count is None):
        table.fault_if_blank(row, roles["count"], "the count is missing.")
    _fault_unmarked_failures(
        file, spare, [(count or 0) if own else 0 for count, own in zip(counts, failed, strict=True)]
    )
    file.raise_faults()
    if (article := roles.get("article")) and (twice := _repeated(table.columns[article.index])):
        _refuse(
            file,
            f'"{twice}" has several rows, and a life ends at the first failure. '
            "Import the file, and assess its campaign.",
        )
    return LifeData(
        times,
        failed,
        last_good,
        [count or 0 for count in counts],
        table.read(roles.get("mode"), str),
        _unit_of(roles["found_failed" if inspected else "time"]),
        [column.header for column in spare if len(set(table.columns[column.index])) > 1],
        unmarked=not inspected and "failed" not in roles and all(failed),
        harmed=tuple(
            table.place(row)
            for row, own in enumerate(failed)
            if not own and any(_may_tell_of_failure(table.columns[column.index][row]) for column in spare)
        ),
    )


def _fault_unmarked_failures(file: NumericTable, spare: list[Column], marked: list[int]) -> None:
    """A repaired unit runs on, but its life ended at its first failure, whose age such a row does not give."""
    for column in (column for column in spare if column.field in ("defects", "cumulative_defects")):
        for row, counted in enumerate(file.table.counts(column)):
            if (counted or 0) > marked[row]:
                cause = (
                    "it counts more failures than the row is marked with. Give each unit's age at its first failure, "
                    "or import the file and assess its campaign."
                )
                file.table.fault(row, column, cause)


def _may_tell_of_failure(remark: str) -> bool:
    clauses = re.split(r"[,;.]| but ", remark)
    return any(
        (tells_of_failure(clause) or tells_of_harm(clause)) and _DENIALS.isdisjoint(words_of(clause))
        for clause in clauses
    )


def _roles(columns: list[Column], file: NumericTable) -> dict[str, Column]:
    roles: dict[str, Column] = {}
    for column in columns:
        name, flag = " ".join(words_of(column.name)), flag_named(column.name)
        bare = " ".join(words_of(name_and_unit(column.header, "h")[0]))
        role = next(
            (role for own in (name, bare) for role, pattern in _ROLES.items() if re.fullmatch(pattern, own)), None
        )
        if (
            role == "time"
            and "time" in roles
            and is_age_at_failure(column.name) != is_age_at_failure(roles["time"].name)
        ):
            roles["time"], roles["failed_at"] = sorted((roles["time"], column), key=lambda c: is_age_at_failure(c.name))
            continue
        if role in (None, "time") and (flag or name in _OF_AN_OUTCOME) and "to" not in name.split():
            role, column = "failed", replace(column, flag=flag or ("failed" if name == "event" else None))
        if role and roles.setdefault(role, column) is not column and role != "article":
            _refuse(
                file, f'"{roles[role].header}" and "{column.header}" may each give the same fact. Keep one of them.'
            )
    return roles


def _ages(
    file: NumericTable, roles: dict[str, Column], spare: list[Column]
) -> tuple[list[float], list[bool], list[float]]:
    """An age such as `>1000` or `1000+` is a survivor's."""
    table = file.table
    if "time" not in roles:
        _refuse(
            file, f"it needs a column time, or last_good and found_failed. Its columns are: {listed(table.headers)}."
        )
    cells = table.columns[roles["time"].index]
    table.columns[roles["time"].index] = [f">{cell[:-1]}" if cell.endswith("+") else cell for cell in cells]
    numbers, units, bounds = table.readings(roles["time"])
    blank_modes = "mode" in roles and any(map(says_no_failure, set(table.columns[roles["mode"].index])))
    if not roles.keys() & {"failed", "failed_at"} and not bounds and (spare or blank_modes):
        _refuse(file, "nothing says which units failed. Give it a column failed, with 1 for those and 0 for survivors.")
    failed = _marks(file, roles["failed"]) if "failed" in roles else ["failed_at" not in roles] * len(numbers)
    times, last_good = [], [math.nan] * len(numbers)
    for row, number in enumerate(numbers):
        age = float(bounds[row][1:]) if row in bounds else number
        table.fault_if_blank(row, roles["time"], "the age is missing.")
        if units.get(row) not in (None, roles["time"].unit):
            table.fault(row, roles["time"], "give the unit in the header, as in time [h], and only numbers under it.")
        elif (age is None and table.columns[roles["time"].index][row]) or not 0 <= (age or 0) < math.inf:
            table.fault(row, roles["time"], "an age is a finite number, and is not negative.")
        elif row in bounds:
            failed[row], last_good[row] = (True, 0.0) if bounds[row][0] in "<≤" else (False, math.nan)
        times.append(age or 0.0)
    if sooner := roles.get("failed_at"):
        convert = conversion(name_and_unit(sooner.header, "h")[1], name_and_unit(roles["time"].header, "h")[1])
        for row, age in ((row, age) for row, age in enumerate(table.numbers(sooner, "An age")) if age):
            times[row], failed[row] = convert(age), True
    return times, failed, last_good


def _marks(file: NumericTable, column: Column) -> list[bool]:
    """A blank is the other case where only one is ever marked."""
    cells = file.table.columns[column.index]
    given = {cell for cell in set(cells) if not is_missing(cell)}
    said = verdicts_in(given, column.flag)
    said |= {cell: "pass" for cell in given if is_running(cell) or (fold(cell) == "s" and cell not in said)}
    only_survivors = bool(given) and column.flag == "censored" and is_only_ticked(given)
    only_failures = bool(given) and column.flag == "failed" and is_only_ticked(given) and "pass" not in said.values()
    for row, cell in enumerate(cells):
        if said.get(cell) in (None, "not run") and not (is_missing(cell) and (only_survivors or only_failures)):
            cause = f'"{cell}" does not say whether it failed. Write F or S; or 1 and 0, under the header failed.'
            file.table.fault(row, column, cause if cell else "it does not say whether the unit failed.")
    return [said[cell] == "fail" if cell in said else only_survivors for cell in cells]


def _inspections(file: NumericTable, roles: dict[str, Column]) -> tuple[list[float], list[bool], list[float]]:
    table = file.table
    if not ("last_good" in roles and "found_failed" in roles) or "time" in roles or "failed" in roles:
        _refuse(
            file,
            "inspections take last_good and found_failed, and no time or failed. A survivor's found_failed is blank.",
        )
    early, late = roles["last_good"], roles["found_failed"]
    own, wanted = (name_and_unit(column.header, "h")[1] for column in (early, late))
    convert = conversion(own, wanted) if own else SAME
    starts = [None if start is None else convert(start) for start in table.numbers(early, "An age")]
    ends = table.numbers(late, "An age")
    for row, (start, end) in enumerate(zip(starts, ends, strict=True) if not table.faults else ()):
        if start is None and end is None:
            table.fault(row, early, "the age is missing.")
        elif min(start or 0, end or 0) < 0:
            table.fault(row, early if (start or 0) < 0 else late, "an age is not negative.")
        elif end is not None and end < (start or 0):
            table.fault(row, late, f"it was found failed at {end:g}, before it was last good at {start:g}.")
    times = [(start if end is None else end) or 0.0 for start, end in zip(starts, ends, strict=True)]
    return times, [end is not None for end in ends], [start or 0.0 for start in starts]


def _unit_of(column: Column) -> str | None:
    last = next(word for word in reversed(words_of(column.name)) if word not in ("to", "at", "failure"))
    return (
        column.unit
        or name_and_unit(column.header, "h")[1]
        or {"hours": "h", "hrs": "h"}.get(last, last if last == "cycles" or is_unit(last) else None)
    )


def _repeated(cells: Sequence[str]) -> str | None:
    return next((cell for cell, count in Counter(filter(None, cells)).items() if count > 1), None)


def _refuse(file: NumericTable, cause: str) -> NoReturn:
    raise InputError(cause, place=file.label)
