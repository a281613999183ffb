"""Which sheets of a workbook hold the results."""

from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice, joined
from tracker.domain.text import fold, listed
from tracker.formats.source import ReadOptions
from tracker.formats.tables.grid import Book, Grid
from tracker.formats.tables.header_row import Header, read_header
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.tables.left_over import names_failures
from tracker.formats.values.limits import limit_named
from tracker.formats.workbooks.day_counts import shift_day_counts

_PARTS = ("tests", "measurements", "defects")  # the sheets of one campaign, in the order in which they go in
_SHEET = Option("sheet")
_SEARCHED = 500  # rows


def chosen_sheets(book: Book, vocabulary: Vocabulary, options: ReadOptions, notices: list[str]) -> dict[str, Grid]:
    if options.sheet is not None:
        name = book.named(str(options.sheet))
        grids = {name: book.grid(name)}
    else:
        grids = _with_results(_filled(book, notices), vocabulary, notices)
    for grid in grids.values() if book.day_shift else ():
        shift_day_counts(grid, read_header(grid, vocabulary, options.header_row), vocabulary, book.day_shift)
    return grids


def _filled(book: Book, notices: list[str]) -> dict[str, Grid]:
    """The sheets that hold anything. A hidden one is among them if it is named as a part of the campaign."""
    grids = {name: grid for name in book.names if any(map(any, (grid := book.grid(name)).rows))}
    hidden = [name for name in grids if name not in book.visible and fold(name) not in _PARTS]
    advice = Advice("Hidden sheets are left out: {list}. {sheet} reads one.", list=listed(hidden, 20), sheet=_SHEET)
    if len(hidden) == len(grids):
        raise InputError(joined(("it is empty.", advice), " ") if hidden else "it is empty.")
    if hidden:
        notices.append(advice)
    return {name: grid for name, grid in grids.items() if name not in hidden}


def _with_results(grids: dict[str, Grid], vocabulary: Vocabulary, notices: list[str]) -> dict[str, Grid]:
    if len(grids) == 1:
        return grids
    headers = {name: read_header(grid, vocabulary, None) for name, grid in grids.items()}
    with_rows = [name for name, grid in grids.items() if _has_rows(grid, headers[name])]
    tables = [name for name in with_rows if headers[name].understood]
    if tables and all(fold(name) in _PARTS for name in tables):
        # A part that is not understood is then refused, since it may hold the bad news.
        tables = sorted((name for name in with_rows if fold(name) in _PARTS), key=lambda n: _PARTS.index(fold(n)))
    if any(names_failures(name) for name in with_rows if name not in tables) or (
        len(tables) != 1 and not (tables and all(fold(name) in _PARTS for name in tables))
    ):
        cause = "it has the sheets {list}. Choose one with {sheet}."
        raise InputError(Advice(cause, list=listed(list(grids), 20), sheet=_SHEET))
    for name in with_rows:
        if name not in tables and (limit := limit_named(name)) and not limit.weak:
            _refuse_unheeded_limits(name, grids[name], {table: headers[table] for table in tables}, vocabulary)
    if others := [name for name in grids if name not in tables and not _is_bare_part(name, grids[name])]:
        notices.append(f"Sheets left out, as they hold no results: {listed(others)}.")
    return {name: grids[name] for name in tables}


def _refuse_unheeded_limits(name: str, grid: Grid, results: dict[str, Header], vocabulary: Vocabulary) -> None:
    """A sheet such as `Limits`, which names a column of results that the plan does not limit."""
    named = {fold(vocabulary.column(0, cell).name) for row in grid.rows[:_SEARCHED] for cell in row if cell}
    for sheet, header in results.items():
        columns = (vocabulary.column(0, text) for text in header.names)
        values = {fold(column.name) for column in columns if column.field is None and not column.limit}
        if values & named and vocabulary.limited.isdisjoint(values):
            raise InputError(
                Advice(
                    'the sheet "{name}" may hold limits that the plan lacks. Import it first, with {limits} {table}; '
                    "or leave it out with {results}.",
                    name=name,
                    limits=Option("sheet", name),
                    table=Option("table", "characteristics"),
                    results=Option("sheet", sheet),
                )
            )


def _has_rows(grid: Grid, header: Header) -> bool:
    """A header that is not understood may have been found in the wrong row."""
    return any(map(any, grid.rows[header.body :])) if header.understood else sum(map(any, grid.rows)) > 1


def _is_bare_part(name: str, grid: Grid) -> bool:
    """An export writes the header of a table that has no rows."""
    return fold(name) in _PARTS and sum(map(any, grid.rows)) == 1
