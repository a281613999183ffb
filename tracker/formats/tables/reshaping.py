"""Tables that must be turned, or given a header, before they can be read."""

import re
from dataclasses import replace
from itertools import zip_longest

from tracker.formats.source import ReadOptions
from tracker.formats.tables.grid import Grid
from tracker.formats.tables.headers import ACTUAL, Column, Vocabulary, key
from tracker.formats.tables.verdict_columns import flag_named
from tracker.formats.values.numbers import is_missing, looks_numeric
from tracker.formats.values.verdicts import reports_a_failure, verdicts_in

_FEATURES = ("dimension", "feature", "step", "item", "check", "merkmal", "размер")
_MOST_ROWS = 5_000
_AN_ARTICLE = re.compile(
    r"(?i)(?:s/?n|serial|unit|dut|uut|sample|specimen|образец)(?: no\.?)?[ #:_-]*[a-z]{0,3}-?\d[\w-]*"
)
_A_BARE_SERIAL = re.compile(r"[A-Z]{0,4}-?\d{3,}")


def reshaped(grid: Grid, vocabulary: Vocabulary, options: ReadOptions) -> Grid:
    if options.test or options.header_row is not None or len(grid.rows) > _MOST_ROWS:
        return grid
    rows = [row for row in grid.rows if any(row)]
    if options.duration is not None and rows and _is_a_bare_list(rows, vocabulary):
        return _as_failure_times(grid, rows[0][0])
    wide = [row for row in rows if sum(map(bool, row)) > 1]
    first_number = 1
    if len(wide) > 1 and (checks := _column_of_checks(wide)) is not None:
        turned, first_number = _turned([row[checks:] for row in wide]), checks + 1
        turned[0][0] = "article"
        turned += _failures_in_remarks(rows)
    elif len(wide) > 1 and _has_a_column_for_each_test(wide, vocabulary):
        turned = _turned(rows[rows.index(wide[0]) :])
        if vocabulary.field_of(turned[0][0]) in (None, "characteristic"):
            turned[0][0] = "test"
    elif _is_a_form(wide, vocabulary):
        turned = _turned([[row[0].rstrip(": "), row[1]] for row in wide])
        turned += _failures_in_remarks(rows)
    else:
        return grid
    reading = [*grid.reading, "each column is a test"]
    marked = {(column, row): mark for (row, column), mark in grid.marked.items()}
    return replace(
        grid, rows=turned, merged=[], first_number=first_number, reading=reading, transposed=True, marked=marked
    )


def _failures_in_remarks(rows: list[list[str]]) -> list[list[str]]:
    return [row[:1] for row in rows if not any(row[1:]) and reports_a_failure(row[0])]


def _column_of_checks(rows: list[list[str]]) -> int | None:
    """Where each row is a check, perhaps numbered, with a verdict under each serial number."""
    header, *body = rows
    at = int(all(looks_numeric(row[0]) for row in body))
    serials, checks = [cell for cell in header[at + 1 :] if cell], [row[at] for row in body]
    worded = not any(check[-1:].isdigit() for check in checks)
    if len(serials) < 2 or not all(checks) or len(verdicts_in(checks)) == len(set(checks)):
        return None
    if not all(_AN_ARTICLE.fullmatch(cell) or (worded and _A_BARE_SERIAL.fullmatch(cell)) for cell in serials):
        return None
    cells = {cell for row in body for cell in row[at + 1 :] if not is_missing(cell)}
    return at if cells and 2 * len(verdicts_in(cells)) >= len(cells) and not any(map(looks_numeric, cells)) else None


def _turned(rows: list[list[str]]) -> list[list[str]]:
    return [list(cells) for cells in zip_longest(*rows, fillvalue="")]


def _is_a_form(rows: list[list[str]], vocabulary: Vocabulary) -> bool:
    """One test's labels, each with its entry beside it, among them its article and its outcome."""
    if any(any(row[2:]) or looks_numeric(row[0]) for row in rows) or len({row[0] for row in rows}) < len(rows):
        return False
    fields = {vocabulary.field_of(row[0].rstrip(": ")) for row in rows}
    headed = any(_is_a_header(row[1:], vocabulary) for row in rows)
    return "outcome" in fields and not fields.isdisjoint(("article", "test")) and not headed


def _is_a_bare_list(rows: list[list[str]], vocabulary: Vocabulary) -> bool:
    """One column of numbers, with no header or one that can only mean their time."""
    if any(any(row[1:]) for row in rows) or not all(looks_numeric(row[0]) for row in rows[1:]):
        return False
    column = vocabulary.column(0, rows[0][0])
    return looks_numeric(rows[0][0]) or (column.field == "duration" and column.rank > 0)


def _as_failure_times(grid: Grid, first: str) -> Grid:
    rows = list(grid.rows)
    if looks_numeric(first):
        return replace(grid, rows=[["time"], *rows], first_number=grid.first_number - 1)
    return replace(grid, rows=[["time"] if row[:1] == [first] else row for row in rows])


def _has_a_column_for_each_test(rows: list[list[str]], vocabulary: Vocabulary) -> bool:
    """Its first column reads as a header, and no row does."""
    if any(_is_a_header(row[1:], vocabulary) for row in rows):
        return False
    top, *names = (vocabulary.column(0, row[0]) for row in rows)
    tests = [cell for cell in rows[0][1:] if cell and not _describes(vocabulary.column(0, cell))]
    if len({name.header for name in names}) < len(names) or len(tests) < (1 if top.field == "test" else 2):
        return False
    telling = [name for name in names if name.measured or name.field in ("outcome", "defects", "status")]
    judged = [row for row in rows[1:] if len(verdicts_in(set(row[1:]))) == len(set(filter(None, row[1:])))]
    described = (top.field == "characteristic" or key(top.name) in _FEATURES) and len(tests) < sum(
        map(bool, rows[0][1:])
    )
    known = sum(bool(name.field or name.measured) for name in names)
    return (
        bool(telling and 2 * known >= len(names)) or described or (top.field == "test" and known > 0 and bool(judged))
    )


def _is_a_header(cells: list[str], vocabulary: Vocabulary) -> bool:
    columns = (vocabulary.column(0, cell) for cell in cells if cell and not verdicts_in([cell]))
    named = [column for column in columns if not _describes(column) and not looks_numeric(column.header)]
    telling = ("outcome", "defects", "value", "status", "defect")
    if any(flag_named(column.name) == "failed" for column in named):
        return True
    return any(column.sure or column.field in telling or key(column.name) in ACTUAL for column in named)


def _describes(column: Column) -> bool:
    return column.field == "unit" or bool(column.limit and not column.limit.subject)
