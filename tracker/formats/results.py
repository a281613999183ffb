"""Any file of results, recognised by its content, to batches of entries."""

import re

from tracker.domain.controls import Option
from tracker.domain.entries import Batch
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.domain.text import fold, listed
from tracker.formats.archive.document import is_archive
from tracker.formats.shapes import read_grid
from tracker.formats.source import ReadOptions, Source
from tracker.formats.tables.delimited import read_delimited
from tracker.formats.tables.grid import Grid
from tracker.formats.tables.header_row import read_header
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.workbooks import Workbook, is_workbook

_STRUCTURED = re.compile(r'\s*(?:<[?!\w]|\{|\[\s*[{\[\]"])')
_PARTS = ("tests", "measurements", "defects")  # the sheets of one campaign, in the order in which they go in


def text_of(source: Source, options: ReadOptions) -> str | None:
    """None for a spreadsheet."""
    return None if is_workbook(source.data) else source.text(options.encoding)


def read_results(source: Source, plan: Plan, options: ReadOptions) -> list[Batch] | str:
    """An exported campaign is no file of results, and is given back as its text."""
    text = text_of(source, options)
    if text is not None and is_archive(text):
        return text
    if text is not None and _STRUCTURED.match(text):
        from tracker.formats.stations import read_station_file

        return [read_station_file(text, source.stem, plan, options)]
    vocabulary = Vocabulary(plan, options.map or {}, options.test)
    if text is not None:
        grid = read_delimited(text, vocabulary, options.delimiter)
        del text  # it is as large as the file
        return [read_grid(grid, source.stem, vocabulary, plan, options)]
    book = Workbook(source.data)
    grids = _chosen_sheets(book, vocabulary, options, source.notices)
    batches = []
    for name, grid in grids.items():
        stem = source.stem if name == book.names[0] else f"{source.stem}:{name}"
        batches.append(read_grid(grid, stem, vocabulary, plan, options, sheet=name if len(book.names) > 1 else None))
    return batches


def _chosen_sheets(book: Workbook, vocabulary: Vocabulary, options: ReadOptions, notices: list[str]) -> dict[str, Grid]:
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
