"""Any file of results, recognised by its content, to batches of entries."""

import re
from typing import TYPE_CHECKING

from tracker.domain.entries import Batch
from tracker.domain.plan import Plan
from tracker.formats.archive.document import is_archive
from tracker.formats.instruments.channels import to_batch
from tracker.formats.instruments.logger_files import read_logger_grid, read_logger_text
from tracker.formats.instruments.long_files import read_long_file
from tracker.formats.instruments.lvm import is_lvm, read_lvm
from tracker.formats.instruments.rasp import is_rasp, read_rasp
from tracker.formats.instruments.tdms import is_tdms, read_tdms
from tracker.formats.shapes import read_grid
from tracker.formats.source import ReadOptions, Source
from tracker.formats.tables.delimited import read_delimited
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.workbooks import Workbook, is_workbook
from tracker.formats.workbooks.sheets import chosen_sheets

if TYPE_CHECKING:
    from tracker.formats.plan_tables.sheets import PlanSheet

_STRUCTURED = re.compile(r'\s*(?:<[?!\w]|\{|\[\s*[{\[\]"])')

_LARGEST_PLAN = 300_000  # bytes, of a sheet that is recognised as one unasked


def is_a_plain_table(source: Source, text: str | None) -> bool:
    """And no file of a station or of an instrument that has a format of its own."""
    return _has_sheets(source) if text is None else not (_STRUCTURED.match(text) or is_lvm(text) or is_rasp(text))


def _has_sheets(source: Source) -> bool:
    return bool(source.book) or is_workbook(source.data)


def text_of(source: Source, options: ReadOptions) -> str | None:
    """None for a spreadsheet or a TDMS file."""
    return None if _has_sheets(source) or is_tdms(source.data) else source.text(options.encoding)


def read_results(source: Source, plan: Plan, options: ReadOptions) -> "list[Batch] | tuple[PlanSheet, ...] | str":
    """Two things are no results. Sheets of a plan come as a tuple, and an exported campaign as its text."""
    text = text_of(source, options)
    if text is not None and is_archive(text):
        return text
    if options.table or (len(source.data) < _LARGEST_PLAN and not options.test and is_a_plain_table(source, text)):
        from tracker.formats.plan_tables.sheets import read_plan_sheets

        if sheets := read_plan_sheets(source, text, plan, options):
            return tuple(sheets)
    if text is not None and _STRUCTURED.match(text):
        from tracker.formats.stations import read_station_file

        return [read_station_file(text, source.stem, plan, options)]
    vocabulary = Vocabulary(plan, options.map or {}, options.test)
    if is_tdms(source.data):
        return [to_batch(read_tdms(source.data, vocabulary), vocabulary, plan)]
    if text is None:
        return _read_workbook(source, vocabulary, plan, options)
    if is_lvm(text) and options.header_row is None:
        return [to_batch(read_lvm(text), vocabulary, plan)]
    if is_rasp(text):
        return [to_batch(read_rasp(text), vocabulary, plan)]
    if long := read_long_file(text, options, lambda start: _read_table(start, source, vocabulary, plan, options)):
        return long
    texts = [text]
    del text  # it is as large as the file, so its reader must be able to let it go
    return _read_table(texts.pop(), source, vocabulary, plan, options)


def _read_table(text: str, source: Source, vocabulary: Vocabulary, plan: Plan, options: ReadOptions) -> list[Batch]:
    logged = read_logger_text(text, vocabulary, options)
    if logged:
        del text
        return logged.batches(source.stem, vocabulary, plan, options)
    grid = read_delimited(text, vocabulary, options.delimiter)
    del text
    return [read_grid(grid, source.stem, vocabulary, plan, options)]


def _read_workbook(source: Source, vocabulary: Vocabulary, plan: Plan, options: ReadOptions) -> list[Batch]:
    book = source.book or Workbook(source.data)
    batches = []
    for name, grid in chosen_sheets(book, vocabulary, options, source.notices).items():
        stem = source.stem if name == book.names[0] else f"{source.stem}:{name}"
        sheet = name if len(book.names) > 1 else None
        if logged := read_logger_grid(grid, vocabulary, options):
            batches += logged.batches(stem, vocabulary, plan, options, sheet)
        else:
            batches.append(read_grid(grid, stem, vocabulary, plan, options, sheet))
    return batches
