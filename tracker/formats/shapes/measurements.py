"""A measurement table: one row is a value."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry, Measurements
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.text import fold
from tracker.formats.shapes.outcomes import failed_in, stated_in
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.tables.headers import Column
from tracker.formats.values.bounds import is_bound
from tracker.formats.values.numbers import is_missing, looks_numeric
from tracker.formats.values.verdicts import Said
from tracker.formats.values.words import OUTCOMES, meaning

_SIDES = {side: side for side in ("lower", "upper", "both")}
_A_VERSION = re.compile(r"\d+\.\d\d?(?:\.\d+)+")
_NO_VERDICT = ("done", "skipped", "logged", "info")  # of a step that is only recorded
_LEFT_OUT = (*_NO_VERDICT, "not run")


def read_measurement_table(sheet: Sheet) -> Batch:
    table, by_place = sheet.table, sheet["test"] is None and sheet.options.test is None
    if by_place and sheet["article"] is None:
        raise InputError(
            Advice(
                "it has measurements but no tests. Name their column with {map}, or use {id}.",
                map=Option("map", {"test": "COLUMN"}),
                id=Option("test", "ID"),
            )
        )
    described, rows_by_test = sheet.test_columns(), _runs_of_articles(sheet) if by_place else sheet.rows_by_test()
    of_values, of_tests = _verdict_columns(sheet, rows_by_test)
    said = stated_in(table, of_values[0], _NO_VERDICT) if of_values else []
    values, failed = _values(sheet, of_values, said), failed_in(table, of_tests)
    broken_off = _broken_off(sheet, of_values[0], said) if "aborted" in said else set()
    blank = len([value for value in values.columns["value"] if value is None])
    entries = []
    for test, rows in rows_by_test.items():
        entry = Entry(test, sheet.shared_fields(described, rows), place=table.place(rows[0]))
        own = values.at(rows).in_test(test)
        entry.measurements = own.without_blanks() if blank else own
        if failed and not failed.isdisjoint(rows):
            entry.fields["outcome"] = "fail"
        elif broken_off and not broken_off.isdisjoint(rows):
            entry.fields["outcome"] = "fail" if "fail" in own.column("recorded") else "aborted"
        entry.not_run = not (entry.measurements or "outcome" in entry.fields or any(own.column("recorded")))
        _supersede_earlier_attempts(entry.measurements)
        entries.append(entry)
    if blank:
        table.notices.append(f"Rows with no value, which add no measurement: {blank}.")
    unit = column.unit if (column := sheet["position"]) else None
    placed = zip(*map(values.column, ("characteristic", "value", "position")), strict=True)
    units = {name: unit for name, value, at in placed if value is not None and at is not None} if unit else {}
    return Batch("measurements", entries, by_place=by_place, position_units=units)


def _runs_of_articles(sheet: Sheet) -> dict[str, Sequence[int]]:
    """With no ids, an article's rows are one test, until it comes back after another and repeats a step."""
    articles = list(map(fold, sheet.names("article")))
    steps = sheet.table.texts(sheet["characteristic"])
    repeats_on_purpose = sheet["attempt"] or sheet["position"] or not sheet["characteristic"]
    runs: list[list[int]] = []
    latest: dict[str, list[int]] = {}
    done: dict[str, set[str | None]] = {}
    in_turn = sum(a != b for a, b in pairwise(articles)) < len(articles) / 2 + 1
    for row, article in enumerate(articles):
        back = article in latest and articles[row - 1] != article and steps[row] in done[article]
        if article not in latest or (back and in_turn and not repeats_on_purpose):
            runs.append([])
            latest[article], done[article] = runs[-1], set()
        latest[article].append(row)
        done[article].add(steps[row])
    return {f"{sheet.stem}:{place}": rows for place, rows in enumerate(runs, 1)}


def _verdict_columns(sheet: Sheet, tests: Mapping[str, Sequence[int]]) -> tuple[list[Column], list[Column]]:
    """Those of the values, and those of whole tests: of several, the ones that never change within a test."""
    columns = [column for column in (sheet["outcome"], *sheet.layout.verdicts) if column]
    if len(columns) < 2:
        return columns, []
    cells = sheet.table.columns
    whole = [c for c in columns if all(len({cells[c.index][row] for row in rows}) == 1 for rows in tests.values())]
    return (columns, []) if len(whole) == len(columns) else ([c for c in columns if c not in whole], whole)


def _broken_off(sheet: Sheet, column: Column, said: list[Said | None]) -> set[int]:
    """The rows of steps that ended in an error, or were stopped. A step that was left out stops nothing."""
    cells = sheet.table.columns[column.index]
    return {row for row, verdict in enumerate(said) if verdict == "aborted" and cells[row].casefold() not in _LEFT_OUT}


def _words(sheet: Sheet, said: list[Said | None]) -> set[str]:
    """The results of steps that are judged and never give a number, such as a firmware's version."""
    cells = sheet.table.columns[sheet.layout.fields["value"].index]
    if not said or not sheet["characteristic"]:
        return set()
    steps = sheet.table.columns[sheet.layout.fields["characteristic"].index]
    given = (pair for pair in set(zip(steps, cells, strict=True)) if not _A_VERSION.fullmatch(pair[1]))
    numeric = {step for step, cell in given if looks_numeric(cell) or is_bound(cell)}
    numeric |= {step for step in set(steps) if (planned := sheet.units.planned(step)) and planned.has_limits}
    for limit in sheet.layout.limits.get(sheet.layout.fields["value"].index, {}).values():
        numeric |= {
            step for step, cell in zip(steps, sheet.table.columns[limit.index], strict=True) if not is_missing(cell)
        }
    rows = list(zip(steps, cells, said, strict=True))
    return {cell for _, cell, _ in rows} - {cell for step, cell, verdict in rows if step in numeric or not verdict}


def _values(sheet: Sheet, verdicts: list[Column], said: list[Said | None]) -> Measurements:
    """One for each row, with None for a blank value and as yet no test."""
    table, column = sheet.table, sheet.layout.fields["value"]
    only_verdicts = any(other.index == column.index for other in verdicts)
    words = set(table.columns[column.index]) if only_verdicts else _words(sheet, said)
    measurements = sheet.values_in(column, lambda cell: cell in words or meaning(cell, OUTCOMES) in ("pass", "fail"))
    given, values = measurements.columns, measurements.columns["value"]
    texts = {row: text for row, text in enumerate(given.get("text", ())) if text}
    readers: dict[str, Callable[[Column], list[Any]]] = {
        "position": lambda column: table.numbers(column, "A position"),
        "exclusive": lambda column: table.words(column, _SIDES, "exclusive"),
        "outside": lambda column: [bool(count) or None for count in table.counts(column)],
        "text": table.texts,
        "attempt": table.counts,
    }
    given |= {name: read(found) for name, read in readers.items() if (found := sheet[name])}
    if verdicts or texts:
        given["recorded"] = _recorded(sheet, verdicts, said, texts)
        texts |= {row: "fail" for row, said in enumerate(given["recorded"]) if said == "fail" and values[row] is None}
    for row, text in texts.items():  # a step that failed with no number is still a result
        values[row] = math.nan
        given.setdefault("text", [None] * len(values))[row] = text
    for row in (row for row in texts if only_verdicts and not given["recorded"][row]):
        values[row] = None
    sheet.units.check_temperatures(column, measurements)
    return measurements


def _recorded(sheet: Sheet, columns: list[Column], stated: list[Said | None], texts: Mapping[int, str]) -> list[Any]:
    """The worst of each row's verdicts, among them one that stands in place of its value."""
    table = sheet.table
    said: list[Any] = [word if word in ("pass", "fail") else None for word in stated] or [None] * len(table.rows)
    for row, text in texts.items():
        if said[row] != "fail" and meaning(text, OUTCOMES) in ("pass", "fail"):
            said[row] = meaning(text, OUTCOMES)
    for row in failed_in(table, columns[1:]):
        said[row] = "fail"
    return said


def _supersede_earlier_attempts(measurements: Measurements) -> None:
    tries = list(zip(measurements.columns["characteristic"], measurements.columns.get("attempt", ()), strict=False))
    last: dict[str, int] = {}
    for name, attempt in tries:
        if attempt:
            last[name] = max(attempt, last.get(name, 0))
    if last:
        measurements.columns["superseded"] = [(attempt or 1) < last.get(name, 0) or None for name, attempt in tries]
