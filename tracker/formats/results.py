"""Any file of results, recognised by its content, to batches of entries."""

import re

from tracker.domain.entries import Batch
from tracker.domain.plan import Plan
from tracker.formats.archive.document import is_archive
from tracker.formats.shapes import read_grid
from tracker.formats.source import ReadOptions, Source
from tracker.formats.tables.delimited import read_delimited
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.workbooks import Workbook, is_workbook
from tracker.formats.workbooks.sheets import chosen_sheets

_STRUCTURED = re.compile(r'\s*(?:<[?!\w]|\{|\[\s*[{\[\]"])')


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
    grids = chosen_sheets(book, vocabulary, options, source.notices)
    batches = []
    for name, grid in grids.items():
        stem = source.stem if name == book.names[0] else f"{source.stem}:{name}"
        batches.append(read_grid(grid, stem, vocabulary, plan, options, sheet=name if len(book.names) > 1 else None))
    return batches
