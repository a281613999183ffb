"""Rows of a spreadsheet that are red or have a comment, which may be the only sign that they failed."""

from collections import Counter

from tracker.domain.text import listed
from tracker.formats.tables.defect_columns import JUDGING
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.table import Table
from tracker.formats.values.verdicts import verdicts_in


def marked_rows(table: Table, layout: Layout) -> list[tuple[str, str]]:
    """The fault of a file that has nothing else to judge them by. Any other gets a notice."""
    if not table.marked or layout.shape == "defect list" or not (marks := _by_row(table, layout)):
        return []
    rows = listed([f"{table.row_noun} {table.rows[row]} ({mark})" for row, mark in sorted(marks.items())])
    if layout.fields.keys() & {*JUDGING, "defect"} or layout.limits or table.limit_rows:
        table.notices.append(f"A colour or a comment fails no test, so check the outcome of {rows}.")
        return []
    cause = (
        f"red or a comment marks {rows}, which may be bad news, and the file has no outcome or limits. "
        "Give it a column of outcomes; or if none failed, clear the marks or save it as CSV."
    )
    return [(f'sheet "{table.sheet}"' if table.sheet else "", cause)]


def _by_row(table: Table, layout: Layout) -> dict[int, str]:
    """A column that is red in every row is only styled so, and a row that says it failed needs no word."""
    places = {number: row for row, number in enumerate(table.rows)}
    marks = [(places[number], column, mark) for (number, column), mark in table.marked.items() if number in places]
    reds = Counter(column for _, column, mark in marks if mark == "red")
    failed = _stated_failures(table, layout)
    return {
        row: mark
        for row, column, mark in sorted(marks, key=lambda found: found[2] != "red")
        if row not in failed and not (mark == "red" and reds[column] == len(places) > 1)
    }


def _stated_failures(table: Table, layout: Layout) -> set[int]:
    if (outcome := layout.fields.get("outcome")) is None:
        return set()
    cells = table.columns[outcome.index]
    said = verdicts_in(set(cells) - {""}, outcome.flag)
    return {row for row, cell in enumerate(cells) if said.get(cell) == "fail"}
