"""The rows under a header: leaves out totals, remarks and rules, says so, and refuses rows that do not fit."""

import re
from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from tracker.domain.controls import Option
from tracker.domain.errors import FileError, InputError
from tracker.domain.fields import TEST_FIELDS, names
from tracker.domain.notes import Advice
from tracker.domain.text import fold, listed
from tracker.formats import size_limits
from tracker.formats.tables.grid import Grid, Rows, leave_out
from tracker.formats.tables.header_row import Header
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.tables.limit_rows import LimitRow, refuse_if_passed
from tracker.formats.tables.other_rows import LIMITS, Sorter, cell_at, failures_tallied, sort_strays
from tracker.formats.tables.preamble import limits_aside, limits_in_headers, stated_failure, with_units_stated_aside
from tracker.formats.tables.table import Table
from tracker.formats.values.numbers import is_missing
from tracker.formats.values.verdicts import reports_a_failure

_OF_A_TEST = names(TEST_FIELDS, "date", "text", "lines")
_DITTOS = frozenset(
    ('"', "''", "〃", "”", "“", "″", "„", "»", ",,", '-"-', '- " -', "-//-", "—//—", "-||-", "do.", "同上", "仝")
) | {
    spelling
    for word in ("ditto", "dito", "dto.", "idem", "same as above", "то же")
    for spelling in (word, word.capitalize(), word.upper())
}
_WHOLE = re.compile(r"[-+]?\d+")
SPILT = "A decimal comma may have split a number in two: put quotes round it, or save the file with semicolons."
_ASIDE = ("a total", "a summary", "a remark")
_SPANNING = ("test", *_OF_A_TEST, "characteristic", "unit", "lower", "upper", "defect", "component", None)


def read_body(grid: Grid, header: Header, vocabulary: Vocabulary) -> Table:
    names = header.names
    _fill_merged(grid, header, vocabulary)
    sorter = Sorter(grid, header, vocabulary)
    rows, first = Rows.of(grid.rows)[header.body :], header.body + grid.first_number
    others = dict(sorter.other_rows(rows, header.body))
    skipped = [f"{first + place} ({why})" for place, why in others.items() if why not in ("blank", "a rule", LIMITS)]
    aside = [*grid.rows[: header.row], *(rows[place] for place, why in others.items() if why in _ASIDE)]
    remarks = [(first + place, rows[place]) for place, why in others.items() if why == "a remark"]
    lines = (" ".join(filter(None, cells)) for _, cells in remarks)
    failure = stated_failure(aside) or next(filter(reports_a_failure, lines), None)
    failure = failure or failures_tallied(rows[place] for place, why in others.items() if why == "a summary")
    labels = [label for place in others if (label := next(filter(None, rows[place]), ""))]
    rows, numbers = rows.without([*others]), leave_out(array("I", range(first, first + len(rows))), [*others])
    if sorter.numbers_the_columns(rows):
        skipped.insert(0, f"{numbers.pop(0)} (the columns' numbers)")
        del rows[0]
    if rows and sorter.is_bare_total(rows[-1], rows[:-1]):
        skipped.append(f"{numbers.pop()} (a total)")
        del rows[-1]
    doubtful = sort_strays(sorter, rows, numbers, skipped)
    for extreme in sorter.extremes:
        refuse_if_passed(extreme, rows)
    width = max(len(names), *rows.widths(), 0) if grid.delimiter is None else len(names)
    if width > size_limits.COLUMNS:
        raise InputError(f"it has {width:,} columns, and the limit is {size_limits.COLUMNS:,}.")
    if (columns := rows.even_columns(width)) is None:
        _check_widths(grid, rows, numbers, width)
        columns = [rows.column(index) for index in range(width)]
    names = _with_units(names + [""] * (width - len(names)), sorter.units)
    names = with_units_stated_aside(names, aside, vocabulary)
    in_headers: list[LimitRow] = []
    if not vocabulary.test:  # a channel's name may give its sensor's range
        names, in_headers = limits_in_headers(names, header.row + grid.first_number)
    used = [index for index in range(width) if names[index] or any(columns[index])]
    headers = [names[index] or f"column {index + 1}" for index in used]
    table = Table(headers, [columns[index] for index in used], numbers, grid.delimiter, reading=list(grid.reading))
    table.transposed, table.other_rows, table.stated_failure = grid.transposed, labels, failure
    table.settings, table.marked = sum(map(any, grid.rows[: header.row])), grid.marked
    table.reading.append(f"the header is {table.row_noun} {header.row + grid.first_number}")
    for found in (*limits_aside(grid, header, remarks, vocabulary), *in_headers, *sorter.limit_rows):
        table.limit_rows.append(replace(found, cells=[cell_at(found.cells, index) for index in used]))
    _fill_dittos(table, vocabulary)
    if skipped:
        table.notices.append(f"Rows left out as not being results: {listed(skipped)}.")
    if doubtful:
        table.notices.append(f"Taken as tests, though they have no id like the rest: row {listed(doubtful)}.")
    _check_headers(table, vocabulary, grid.longest)
    return table


def _with_units(names: list[str], units: list[str]) -> list[str]:
    pairs = zip_longest(names, ["", *units[1 : len(names)]], fillvalue="")
    return [name if is_missing(unit) or name.endswith(("]", ")")) else f"{name} [{unit}]" for name, unit in pairs]


def _fill_dittos(table: Table, vocabulary: Vocabulary) -> None:
    """In a column of units, " is the inch."""
    for index, cells in enumerate(table.columns):
        if _DITTOS.isdisjoint(cells) or (vocabulary.field_of(table.headers[index]) == "unit" and cells[0] in _DITTOS):
            continue
        table.columns[index] = filled = list(cells)
        for row, cell in enumerate(filled):
            if cell in _DITTOS and row:
                filled[row] = filled[row - 1]
        table.notices.append(f'In "{table.headers[index]}", a ditto mark was read as the cell above it.')


def _fill_merged(grid: Grid, header: Header, vocabulary: Vocabulary) -> None:
    """A label merged down several rows belongs to each. A merged count or value does not."""
    for (top, left), (bottom, right) in grid.merged:
        if top < header.body or top >= len(grid.rows) or left != right or left >= len(header.names):
            continue
        column = vocabulary.column(left, header.names[left])
        if column.field in _SPANNING and (column.field or not column.measured):
            for row in grid.rows[top + 1 : bottom + 1]:
                if any(row) and left < len(row):
                    row[left] = cell_at(grid.rows[top], left)


def _check_widths(grid: Grid, rows: Rows, numbers: Sequence[int], width: int) -> None:
    cause = (
        "it has {size} cells, and the header has {width}. "
        "Put quotes round a cell that holds the delimiter, or name the delimiter with {option}."
    )
    faults = [
        (f"row {numbers[place]}", Advice(cause, size=size, width=width, option=Option("delimiter")))
        for place, size in enumerate(rows.widths())
        if size != width and (any(rows[place][width:]) or grid.delimiter == " ")
    ]
    if faults:
        raise FileError(faults[: FileError.SHOWN + 1])
    if grid.delimiter == "," and width in rows.widths():
        for place in (place for place, size in enumerate(rows.widths()) if size > width):
            if any(_WHOLE.fullmatch(a) and b.isdecimal() for a, b in pairwise(rows[place])):
                raise FileError([(f"row {numbers[place]}", "it has a cell too many. " + SPILT)])


def _check_headers(table: Table, vocabulary: Vocabulary, longest: int | None) -> None:
    """Two columns of one meaning are refused. Two attributes of one name are told apart."""
    uses: Counter[str] = Counter()
    for index, header in enumerate(table.headers):
        column = vocabulary.column(index, header)
        name = fold(header) if column.field else header
        uses[name] += 1
        if column.limit:  # each value may have its own
            uses[name] = 1
        if uses[name] > 1 and column.field not in (None, "notes"):
            raise InputError(f'two columns are headed "{header}". Rename or remove one.')
        if uses[name] > 1 and not column.measured:
            table.headers[index] = f"{header} {uses[name]}"
        cells = table.columns[index] if longest is None or longest > size_limits.CELL_CHARACTERS else ()
        if max(map(len, (header, *cells))) > size_limits.CELL_CHARACTERS:
            raise InputError(f"column {index + 1} has a cell of over {size_limits.CELL_CHARACTERS:,} characters.")
