"""Which sheets of a workbook hold the results."""

from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.text import fold, listed
from tracker.formats.source import ReadOptions
from tracker.formats.tables.grid import Grid
from tracker.formats.tables.header_row import read_header
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.workbooks import Workbook

_PARTS = ("tests", "measurements", "defects")  # the sheets of one campaign, in the order in which they go in


def chosen_sheets(book: Workbook, vocabulary: Vocabulary, options: ReadOptions, notices: list[str]) -> dict[str, Grid]:
    if options.sheet is not None:
        name = book.named(str(options.sheet))
        return {name: book.grid(name)}
    grids = {name: grid for name in book.visible if any(map(any, (grid := book.grid(name)).rows))}
    if not grids:
        raise InputError("it is empty.")
    if len(grids) == 1:
        return grids
    headers = {name: read_header(grid, vocabulary, None) for name, grid in grids.items()}
    tables = [name for name, h in headers.items() if h.understood and any(map(any, grids[name].rows[h.body :]))]
    if tables and all(fold(name) in _PARTS for name in tables):
        tables.sort(key=lambda name: _PARTS.index(fold(name)))
    elif len(tables) != 1:
        raise InputError(
            Advice(
                "it has the sheets {list}. Choose one with {sheet}.",
                list=listed(list(grids), 20),
                sheet=Option("sheet"),
            )
        )
    if others := [name for name in grids if name not in tables and fold(name) not in _PARTS]:
        notices.append(f"Sheets left out, as they hold no results: {listed(others)}.")
    return {name: grids[name] for name in tables}
