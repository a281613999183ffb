"""How much a file may hold. Each limit is well above real use, and docs/reference/importing.md states them."""

FILE_BYTES = 500 * 2**20
UNPACKED_BYTES = 2 * 2**30  # of a spreadsheet
NESTING = 100  # of JSON and XML
CELL_CHARACTERS = 100_000
COLUMNS = 16_384
SHEET_CELLS = 50_000_000
CELLS_FOR_EACH_WRITTEN = 100  # a sheet may be this sparse,
EMPTY_CELLS = 2_000_000  # and a workbook may span this many cells more
EXPANDED = 1_000_000  # the tests and defects that one file's counts may stand for
CURVE_POINTS = 250_000_000  # as many as the largest file could hold
