"""A table's columns, each with the meanings that a user may give it. They are found even if the file is refused."""

from dataclasses import dataclass, replace
from difflib import get_close_matches

from tracker.domain.errors import InputError
from tracker.domain.fields import DEFECT_FIELDS, TEST_FIELDS
from tracker.domain.plan import Plan
from tracker.domain.plan_tables import CHARACTERISTICS, PlanTable
from tracker.formats.plan_tables.sheets import evident_table, heading_of, named_table
from tracker.formats.results import is_a_plain_table, text_of
from tracker.formats.source import ReadOptions, Source
from tracker.formats.tables.delimited import read_delimited
from tracker.formats.tables.grid import Grid
from tracker.formats.tables.header_row import read_header
from tracker.formats.tables.headers import ATTRIBUTE, Column, Vocabulary
from tracker.formats.workbooks import Workbook

Meanings = dict[str, dict[str, str]]  # under a heading: what a column is mapped to, and that in words

_START, _MOST_COLUMNS, _MOST_OFFERED, _CELLS = 200_000, 100, 100, 3
_LIMITS = {"lower": "Lower limit", "upper": "Upper limit", "nominal": "Nominal", "tolerance": "Tolerance"}
_FIELDS: Meanings = {
    "Of a test": {
        "test": "Test's id",
        "outcome": "Outcome, as pass or fail",
        "failed": "Outcome, where yes is a failure",
        "passed": "Outcome, where yes is a pass",
        "censored": "Outcome, where yes is a survivor",
        "defects": "Number of defects seen",
        "time": "Running total of hours",
        **{field.header: field.label for field in TEST_FIELDS if field.name not in ("outcome", "attributes")},
    },
    "Of a row for each value": {
        "characteristic": "Name of the characteristic",
        "value": "Value",
        "unit": "Unit",
        "position": "Position on a curve",
        **_LIMITS,
    },
    "Of a defect": {"defect": "Defect's id or name", "status": "Status", **{f.header: f.label for f in DEFECT_FIELDS}},
}


@dataclass(frozen=True, slots=True)
class Choice:
    header: str
    cells: tuple[str, ...]  # the first that differ
    meanings: Meanings


def choices(source: Source, plan: Plan, options: ReadOptions) -> list[Choice]:
    """None where the file is no table."""
    try:
        vocabulary = Vocabulary(plan, {}, options.test)
        if (grid := _grid(source, vocabulary, options)) is None:
            return []
        table = named_table(options.table) if options.table else evident_table(grid, source.stem, plan)
        if table and (heading := heading_of(grid, table, None)):
            row, headers = heading.row, heading.headers
        else:
            header = read_header(grid, vocabulary, options.header_row)
            row, headers = header.row, header.names
    except InputError:  # the import says why
        return []
    found = []
    for index, name in enumerate(headers[:_MOST_COLUMNS]):
        cells = dict.fromkeys(cells[index] for cells in grid.rows[row + 1 :] if index < len(cells) and cells[index])
        meanings = _keys_of(table, name) if table else _of_results(vocabulary.column(index, name), plan)
        found += [Choice(name, tuple(cells)[:_CELLS], meanings)] if name and cells else []
    return found


def _grid(source: Source, vocabulary: Vocabulary, options: ReadOptions) -> Grid | None:
    source = replace(source, notices=[])
    text = text_of(source, options)
    if not is_a_plain_table(source, text):
        return None
    if text is not None:
        start = text if len(text) < _START else text[:_START].rpartition("\n")[0]
        return read_delimited(start, vocabulary, options.delimiter)
    book = Workbook(source.data)
    names = book.visible if options.sheet is None else [book.named(str(options.sheet))]
    return next((grid for name in names if any(map(any, (grid := book.grid(name)).rows))), None)


def _keys_of(table: PlanTable, header: str) -> Meanings:
    keys = {field.name: field.label for field in table.fields}
    keys |= {"nominal": "Nominal", "band": "Tolerance"} if table is CHARACTERISTICS else {}
    return {f"Of a {table.noun}": keys, "Other": {f"{ATTRIBUTE} {header}": "Leave it out"}}


def _of_results(column: Column, plan: Plan) -> Meanings:
    names = [known.name for known in plan.characteristics if not known.derived_from]
    if len(names) > _MOST_OFFERED:
        names = get_close_matches(column.name, names, _MOST_OFFERED // 4, 0)
    measured = {name: name for name in names} | {f"{column.name} [{column.unit or ''}]": "Under its own name"}
    other = {f"{ATTRIBUTE} {column.header}": "Only describes the test"}
    return {"Measured values": measured, **_FIELDS, "Other": other}
