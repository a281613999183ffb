"""The shapes of table, told apart by their headers."""

from tracker.domain.controls import Option
from tracker.domain.entries import Batch
from tracker.domain.errors import FileError, InputError
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.domain.text import fold, listed
from tracker.formats.shapes.curves import read_curves
from tracker.formats.shapes.defect_list import read_defect_list
from tracker.formats.shapes.hours_of_each import layout_of_hours, read_hours_of_each
from tracker.formats.shapes.measurements import read_measurement_table
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.shapes.test_log import read_test_log
from tracker.formats.source import ReadOptions
from tracker.formats.tables.body import read_body
from tracker.formats.tables.doubtful import refuse_a_logger_s_file, refuse_a_spilt_comma
from tracker.formats.tables.grid import Grid
from tracker.formats.tables.header_row import read_header
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.tables.layout import Layout, lay_out
from tracker.formats.tables.left_over import judges_itself, unexplained_columns
from tracker.formats.tables.marked_rows import marked_rows
from tracker.formats.tables.remembered import headers_key, recall
from tracker.formats.tables.reshaping import reshaped
from tracker.formats.tables.table import Table
from tracker.formats.tables.unit_columns import join_unit_columns
from tracker.formats.values.verdicts import tells_of_a_break

_READERS = {
    "test log": read_test_log,
    "measurements": read_measurement_table,
    "defect list": read_defect_list,
    "curves": read_curves,
}


def read_grid(
    grid: Grid, stem: str, vocabulary: Vocabulary, plan: Plan, options: ReadOptions, sheet: str | None = None
) -> Batch:
    """`sheet` is the name by which messages should point to it. The grid is emptied, to make room."""
    table, vocabulary, recalled = _table_in(grid, vocabulary, plan, options)
    table.sheet = sheet
    limited = {index for row in table.limit_rows for index, cell in enumerate(row.cells) if cell}
    if of_hours := layout_of_hours(table, vocabulary):
        return _of_hours(Sheet(table, of_hours, stem, plan, options))
    layout = lay_out(table.headers, table.columns, vocabulary, limited)
    if not table.rows:
        raise InputError("it has a header but no rows.")
    if options.test and "test" in layout.fields:
        raise FileError(
            [
                (
                    "",
                    Advice(
                        'it names its own tests, in "{header}". Leave {test} out.',
                        header=layout.fields["test"].header,
                        test=Option("test"),
                    ),
                )
            ]
        )
    refuse_a_logger_s_file(table, layout, options.header_row)
    refuse_a_spilt_comma(table, layout)
    join_unit_columns(table, layout, vocabulary)
    table.settle_decimal(layout, options.decimal)
    if units := layout.fields.get("units"):
        table.repeat_rows(units)
    batch = _READERS[layout.shape](Sheet(table, layout, stem, plan, options))
    table.raise_faults()
    _heed_a_stated_failure(table, layout, vocabulary, batch)
    batch.unexplained = unexplained_columns(table, layout, vocabulary) + marked_rows(table, layout)
    batch.headers = {name: column.header for name, column in layout.fields.items()}
    batch.other_rows, batch.whole_file, batch.for_one_test = table.other_rows, sheet is None, bool(options.test)
    batch.mapping = (headers_key(table.headers), vocabulary.required) if options.map else None
    batch.columns = layout.describe()
    batch.reading += [
        *table.reading,
        *(f'column "{header}": {role}' for header, role in batch.columns.items()),
        *(f"{table.row_noun} {r.number}: limits" for r in table.limit_rows),
    ]
    batch.notices += [*recalled, *layout.notices, *table.notices]
    if layout.attributes:
        kept = "Kept as attributes" if batch.entries else "Not kept, since a defect has no such field"
        batch.notices.append(f"{kept}: {listed([column.header for column in layout.attributes])}.")
    return batch


def _of_hours(sheet: Sheet) -> Batch:
    table, layout = sheet.table, sheet.layout
    table.settle_decimal(layout, sheet.options.decimal)
    batch = read_hours_of_each(sheet)
    batch.whole_file, batch.notices = table.sheet is None, table.notices
    batch.reading += [*table.reading, f'column "{layout.fields["article"].header}": the article that failed']
    batch.reading += [f'column "{column.header}": the hours of one article' for column in layout.measurements]
    if layout.attributes:
        batch.notices.append(f"Not kept: {listed([column.header for column in layout.attributes])}.")
    return batch


def _is_judged(layout: Layout, table: Table, vocabulary: Vocabulary) -> bool:
    return judges_itself(table, layout) or any(fold(c.name) in vocabulary.limited for c in layout.measurements)


def _heed_a_stated_failure(table: Table, layout: Layout, vocabulary: Vocabulary, batch: Batch) -> None:
    one = batch.entries[0] if len(batch.entries) == 1 and batch.shape != "defect list" else None
    broke = tells_of_a_break(table.stated_failure or "")
    if table.stated_failure and one and not (broke and one.fields.get("outcome") == "pass"):
        one.fields["outcome"], one.not_run = "fail", False
        way_out = " If it was meant to break, give it the outcome pass, in the file or by amending it." if broke else ""
        table.notices.append(f'The file says "{table.stated_failure}", so its test failed.{way_out}')
    elif table.stated_failure and batch.shape == "test log" and not _is_judged(layout, table, vocabulary):
        cause = f'it says "{table.stated_failure}", and nothing tells which row failed. Give it a column of outcomes.'
        raise InputError(cause)
    elif table.stated_failure:
        table.notices.append(f'Outside its rows, the file says "{table.stated_failure}". Check that they show it.')


def _table_in(
    grid: Grid, vocabulary: Vocabulary, plan: Plan, options: ReadOptions
) -> tuple[Table, Vocabulary, list[str]]:
    """With the vocabulary that it was read by, and a notice where that holds a mapping which the campaign remembers."""
    shaped = reshaped(grid, vocabulary, options)
    vocabulary, recalled = recall(shaped, vocabulary, plan, options)
    table = read_body(shaped, read_header(shaped, vocabulary, options.header_row), vocabulary)
    grid.rows = shaped.rows = []
    return table, vocabulary, recalled
