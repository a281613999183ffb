"""How much a file may hold. Each limit is well above real use, and docs/importing.md states them."""

FILE_BYTES = 500 * 2**20
UNPACKED_BYTES = 2 * 2**30  # of a spreadsheet
NESTING = 100  # of JSON and XML
CELL_CHARACTERS = 100_000
COLUMNS = 16_384
SHEET_CELLS = 50_000_000
EXPANDED = 1_000_000  # the tests and defects that one file's counts may stand for
