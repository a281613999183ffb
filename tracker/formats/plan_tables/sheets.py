"""A spreadsheet that holds characteristics, requirements, planned tests or configurations."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from tracker.domain.controls import Option
from tracker.domain.errors import FileError, InputError, suggestion
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.domain.plan_tables import CHARACTERISTICS, CONFIGURATIONS, PLAN_TABLES, PLANNED, REQUIREMENTS, PlanTable
from tracker.domain.text import fold, listed
from tracker.domain.units import is_unit
from tracker.formats.plan_tables.cells import Notation
from tracker.formats.source import ReadOptions, Source
from tracker.formats.tables.delimited import read_delimited
from tracker.formats.tables.grid import Grid
from tracker.formats.tables.headers import ATTRIBUTE, Vocabulary, key
from tracker.formats.tables.left_over import names_failures
from tracker.formats.values.dates import checked_order, proven_orders
from tracker.formats.values.limits import limit_named
from tracker.formats.values.numbers import decimal_clues, is_missing, looks_numeric
from tracker.formats.values.words import OUTCOMES, meaning, word
from tracker.formats.workbooks import Workbook

_SEARCHED = 30  # rows, for the header
_ASIDE = re.compile(
    r"notes?|comments?|remarks?|description|source|reference|rationale|priority|status|no|nr|item|примечани[ея]|источник"
)
_WITH_UNIT = re.compile(r"(.+?)\s*(?:\[(.+)\]|\((.+)\)|, (.+))")
_LIMITS = {"lower", "upper", "band", "above", "below"}
_HOW_OFTEN = {"count", "measures"}
_ONLY_IN_A_PLAN = {*_HOW_OFTEN, "requirements", "method"}


@dataclass(frozen=True, slots=True)
class PlanSheet:
    table: PlanTable
    rows: list[tuple[str, dict[str, str]]]  # each one's place, and its text for each key that has a column
    notation: Notation
    columns: dict[str, str]  # the key of each header
    reading: list[str]
    notices: list[str]


@dataclass(frozen=True, slots=True)
class Heading:
    row: int
    headers: list[str]
    keys: dict[str, int]  # the column of each

    @property
    def others(self) -> list[int]:
        return [index for index, header in enumerate(self.headers) if header and index not in self.keys.values()]


def read_plan_sheets(source: Source, text: str | None, plan: Plan, options: ReadOptions) -> list[PlanSheet]:
    """In the order in which they go in. Unless `options` name a table, there are none but where every sheet is one."""
    try:
        grids = plan_grids(source, text, plan, options)
    except InputError:
        if options.table:
            raise
        return []  # a logger's file, perhaps
    if options.table:
        table = named_table(options.table)
        own = {name: grid for name, grid in grids.items() if len(grids) == 1 or heading_of(grid, table, options.map)}
        own = {name: grid for name, grid in own.items() if key(name) in (table.name, f"{table.noun}s")} or own
        if len(own) != 1:
            cause = "it has the sheets {list}. Choose one with {sheet}."
            raise InputError(Advice(cause, list=listed(list(grids), 20), sheet=Option("sheet")))
        return [_sheet(name, grid, table, options) for name, grid in own.items()]
    tables = {name: evident_table(grid, f"{source.stem} {name}", plan) for name, grid in grids.items()}
    if not all(tables.values()):
        source.notices.extend(notice for grid in grids.values() for notice in _perhaps_a_plan(grid))
        return []
    return [
        _sheet(name, grids[name], table, options)
        for table in PLAN_TABLES.values()
        for name, evident in tables.items()
        if evident is table
    ]


def named_table(name: str) -> PlanTable:
    return PLAN_TABLES[word(name, {name: name for name in PLAN_TABLES}, "A table of the plan")]


def plan_grids(source: Source, text: str | None, plan: Plan, options: ReadOptions) -> dict[str, Grid]:
    """By the name of each sheet, which is empty where there is only one."""
    if text is not None:
        grid = read_delimited(text, Vocabulary(plan, {}), options.delimiter)
        names_with_spaces = options.table and grid.delimiter == " " and not options.delimiter and len(grid.rows[0]) == 1
        return {"": read_delimited(text, Vocabulary(plan, {}), ",") if names_with_spaces else grid}
    book = source.book or Workbook(source.data)
    names = book.visible if options.sheet is None else [book.named(str(options.sheet))]
    grids = {name: grid for name in names if any(map(any, (grid := book.grid(name)).rows))}
    return grids if len(book.names) > 1 else dict.fromkeys([""] * len(grids), next(iter(grids.values()), Grid([])))


def evident_table(grid: Grid, name: str, plan: Plan) -> PlanTable | None:
    """One that cannot be results or defects: taking those for a plan would lose their bad news."""
    for table, heading in () if names_failures(name) else _readings(grid):
        if _is_typical(table, heading) and not _may_hold_results(grid, heading, Vocabulary(plan, {})):
            return table
    return None


def _readings(grid: Grid) -> list[tuple[PlanTable, Heading]]:
    """The tables that it could be, first that which explains the most columns."""
    found = ((table, heading) for table in PLAN_TABLES.values() if (heading := heading_of(grid, table, None)))
    return sorted(found, key=lambda reading: -len(reading[1].keys))


def _perhaps_a_plan(grid: Grid) -> Iterator[Advice]:
    """`ID, Title, Requirements, Owner` may list defects, and so is read as that. The user may have meant otherwise."""
    for table, heading in _readings(grid)[:1]:
        unexplained = [index for index in heading.others if not _ASIDE.fullmatch(key(heading.headers[index]))]
        if heading.keys.keys() & _ONLY_IN_A_PLAN and not unexplained:
            notice = "Its columns also fit a sheet of {noun}s. If that is what it holds, use {table}."
            yield Advice(notice, noun=table.noun, table=Option("table", table.name))


def _is_typical(table: PlanTable, heading: Heading) -> bool:
    keys, headers = heading.keys.keys(), {key(header) for header in heading.headers}
    if table is CHARACTERISTICS:
        return bool(keys & {*_LIMITS, "norm"})
    if table is REQUIREMENTS:
        return bool(
            keys & {"reliability", "mtbf", "open_defects"}
            or ("text" in keys and not headers & {"title", "description"})
        )
    if table is PLANNED:
        return bool(keys & _HOW_OFTEN) and len(keys - {"id", "title"}) > 1
    return table is CONFIGURATIONS and "changes" in keys and "description" not in headers


def _may_hold_results(grid: Grid, heading: Heading, vocabulary: Vocabulary) -> bool:
    for index in heading.others:
        column = vocabulary.column(index, heading.headers[index])
        cells = [row[index] for row in grid.rows[heading.row + 1 :] if index < len(row) and row[index]]
        if column.measured or column.field not in (None, "notes", "title"):
            return True
        if any(looks_numeric(cell) or meaning(cell, OUTCOMES) for cell in cells):
            return True
    return False


def heading_of(grid: Grid, table: PlanTable, mapping: Mapping[str, str] | None) -> Heading | None:
    """The row that names the most of the table's keys, that of its items' names among them."""
    found = (
        Heading(place, list(row), _keys(row, table, mapping or {})) for place, row in enumerate(grid.rows[:_SEARCHED])
    )
    return max((h for h in found if table.key in h.keys), key=lambda heading: len(heading.keys), default=None)


def _keys(headers: Sequence[str], table: PlanTable, mapping: Mapping[str, str]) -> dict[str, int]:
    names = [fold(header) for header in headers]
    mapped = {target: names.index(fold(header)) for target, header in mapping.items() if fold(header) in names}
    keys = {
        key(target).replace(" ", "_"): index for target, index in mapped.items() if not target.startswith(ATTRIBUTE)
    }
    meanings = (
        m
        for index, header in enumerate(headers)
        if index not in mapped.values()
        for m in _meanings(index, header, table)
    )
    for _, index, name in sorted(meanings):
        if name not in keys and index not in keys.values():
            keys[name] = index
    # "Requirement" or "Test" heads the ids where no other column does, unless the cells are the sentences.
    for name in (name for name in ("text", "title") if name in keys and table.key not in keys):
        if key(headers[keys[name]]) in ("requirement", "test") and sum(map(bool, headers)) > 1:
            keys[table.key] = keys.pop(name)
            keys |= _keys([h if i not in keys.values() else "" for i, h in enumerate(headers)], table, {}) | keys
    return keys


def _meanings(index: int, header: str, table: PlanTable) -> Iterator[tuple[int, int, str]]:
    """Each with its rank."""
    bare = key(_name_and_unit(header)[0])
    for field in table.fields if bare else ():
        spellings = [key(text) for text in (field.name, field.label, *field.headers.split("|"))]
        if bare in spellings:
            yield spellings.index(bare), index, field.name
    if table is CHARACTERISTICS and (limit := limit_named(_name_and_unit(header)[0])) and not limit.subject:
        yield 50, index, limit.role


def _name_and_unit(header: str) -> tuple[str, str | None]:
    match = _WITH_UNIT.fullmatch(header) if len(header) < 200 else None
    unit = match and (match[2] or match[3] or match[4])
    return (match[1], unit) if match and unit and (match[2] or is_unit(unit)) else (header, None)


def _sheet(name: str, grid: Grid, table: PlanTable, options: ReadOptions) -> PlanSheet:
    heading = heading_of(grid, table, options.map)
    if heading is None:
        cause = 'it has no column "{key}" to name each {noun}. Say which it is with {map}.'
        raise InputError(Advice(cause, key=table.key, noun=table.noun, map=Option("map", {table.key: "COLUMN"})))
    width, where = len(heading.headers), f'sheet "{name}", ' if name else ""
    body = {
        f"{where}row {place + grid.first_number}": [*row, *[""] * (width - len(row))]
        for place, row in enumerate(grid.rows)
        if place > heading.row and any(row) and list(row) != heading.headers
    }
    notices = _check_columns(table, heading, body, options.map or {})
    rows = [
        (place, {k: _text(row[index], heading.headers[index], k) for k, index in heading.keys.items()})
        for place, row in body.items()
    ]
    if not rows:
        raise InputError("it has a header but no rows.")
    columns = {heading.headers[index]: k for k, index in sorted(heading.keys.items(), key=lambda pair: pair[1])}
    reading = [*grid.reading, *(f'column "{header}": {k}' for header, k in columns.items())]
    notation = _notation(table, grid, [texts for _, texts in rows], options)
    return PlanSheet(table, rows, notation, columns, reading, notices)


def _text(cell: str, header: str, name: str) -> str:
    unit = _name_and_unit(header)[1]
    if is_missing(cell) and name not in ("id", "name"):
        return ""
    return f"{cell} {unit}" if unit and cell[-1:].isdigit() else cell


def _check_columns(
    table: PlanTable, heading: Heading, body: Mapping[str, list[str]], mapping: Mapping[str, str]
) -> list[str]:
    """A column that is not understood may hold a limit or a target, so it is refused. Returns notices."""
    known = [field.name for field in table.fields] + (["nominal", *sorted(_LIMITS)] if table is CHARACTERISTICS else [])
    headers = set(map(fold, heading.headers))
    faults = [
        ("", f'there is no column "{header}" to map to {to}.')
        for to, header in mapping.items()
        if fold(header) not in headers
    ]
    faults += [("", f'a {table.noun} has no key "{k}".{suggestion(k, known)}') for k in heading.keys if k not in known]
    named = {index for index, header in enumerate(heading.headers) if header}
    faults += [
        (place, "it has a cell under no header.")
        for place, row in body.items()
        if any(cell for i, cell in enumerate(row) if i not in named)
    ]
    set_aside = {fold(header) for target, header in mapping.items() if target.startswith(ATTRIBUTE)}
    left = [heading.headers[index] for index in heading.others if any(row[index] for row in body.values())]
    for header in (header for header in left if fold(header) not in set_aside and not _ASIDE.fullmatch(key(header))):
        cause = Advice(
            "a {noun} has no such key.{hint} Name its key with {map}, or leave it out with {aside}.",
            noun=table.noun,
            hint=suggestion(header, known),
            map=Option("map", {"KEY": header}),
            aside=Option("map", {f"{ATTRIBUTE} {header}": header}),
        )
        faults.append((f'column "{header}"', cause))
    if faults:
        raise FileError(faults)
    return [f"Not kept, since a {table.noun} has no such key: {listed(left)}."] if left else []


def _notation(table: PlanTable, grid: Grid, rows: list[dict[str, str]], options: ReadOptions) -> Notation:
    numeric = {field.name for field in table.fields if field.kind == "numbers"} | _LIMITS | {"nominal"}
    numbers = [number for row in rows for k in numeric for number in re.findall(r"[\d.,]*\d", row.get(k, ""))]
    clues, orders = decimal_clues(numbers), proven_orders(row["due"] for row in rows if row.get("due"))
    stated = options.decimal and word(options.decimal, {"point": "point", "comma": "comma"}, "A decimal mark")
    decimal = {"point": ".", "comma": ","}.get(stated or "") or (clues.pop() if len(clues) == 1 else None)
    own_numbers = grid.delimiter is None  # a spreadsheet's come with a point
    return Notation(
        None if own_numbers and not stated else decimal,
        checked_order(options.date_order) or (orders.pop() if len(orders) == 1 else None),
        typed=own_numbers or grid.delimiter == ",",
    )
