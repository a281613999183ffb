"""The second look at an XLS file."""

import io

from tracker.formats.tables.grid import Span
from tracker.formats.workbooks.cell_formats import Shown, as_formatted, changes_meaning


class Xls:
    def __init__(self, data: bytes) -> None:
        import xlrd

        self.book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def as_shown(self, sheet: str) -> Shown:
        import xlrd

        formats = [self.book.format_map[style.format_key].format_str or "" for style in self.book.xf_list]
        shown = {}
        for row, cells in enumerate(self.book.sheet_by_name(sheet).get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    shown[row, column] = xlrd.error_text_from_code.get(int(cell.value), "#N/A")
                elif cell.ctype == xlrd.XL_CELL_NUMBER and changes_meaning(formats[cell.xf_index or 0]):
                    shown[row, column] = as_formatted(float(cell.value), formats[cell.xf_index or 0])
        return shown

    def merged(self, sheet: str) -> list[Span]:
        return []
