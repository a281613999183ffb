"""The shapes of table, told apart by their headers."""

from tracker.domain.controls import Option
from tracker.domain.entries import Batch
from tracker.domain.errors import FileError, InputError
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.domain.text import listed
from tracker.formats.shapes.curves import read_curves
from tracker.formats.shapes.defect_list import read_defect_list
from tracker.formats.shapes.measurements import read_measurement_table
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.shapes.test_log import read_test_log
from tracker.formats.source import ReadOptions
from tracker.formats.tables.body import read_body
from tracker.formats.tables.grid import Grid
from tracker.formats.tables.header_row import read_header
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.tables.layout import lay_out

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
    header = read_header(grid, vocabulary, options.header_row)
    table = read_body(grid, header, vocabulary)
    grid.rows = []
    table.sheet = sheet
    layout = lay_out(table.headers, table.columns, vocabulary)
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
    table.settle_decimal(layout, options.decimal)
    batch = _READERS[layout.shape](Sheet(table, layout, stem, plan, options))
    table.raise_faults()
    batch.reading += [*table.reading, *layout.describe()]
    batch.notices += table.notices
    if layout.attributes:
        batch.notices.append(f"Kept as attributes: {listed([column.header for column in layout.attributes])}.")
    return batch
