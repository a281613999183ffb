"""The second look at an XLS file."""

import io

from tracker.formats.tables.grid import Span
from tracker.formats.workbooks.cell_formats import Shown, as_formatted, changes_meaning
from tracker.formats.workbooks.day_counts import DAYS_TO_1904
from tracker.formats.workbooks.extents import Extent, check_extents


class Xls:
    def __init__(self, data: bytes) -> None:
        import xlrd

        self.book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.day_shift = DAYS_TO_1904 if self.book.datemode else 0
        extents = [Extent() for _ in self.book.sheets()]
        for extent, sheet in zip(extents, self.book.sheets(), strict=True):
            for row in range(sheet.nrows):
                kinds = enumerate(sheet.row_types(row), 1)
                if filled := [place for place, kind in kinds if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)]:
                    extent.take(row + 1, filled[-1], len(filled))
        check_extents(extents)

    def as_shown(self, sheet: str) -> Shown:
        import xlrd

        formats = [self.book.format_map[style.format_key].format_str or "" for style in self.book.xf_list]
        numeric = (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE)  # xlrd takes some units' letters for those of a date
        shown = {}
        for row, cells in enumerate(self.book.sheet_by_name(sheet).get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    shown[row, column] = xlrd.error_text_from_code.get(int(cell.value), "#N/A")
                elif cell.ctype in numeric and changes_meaning(formats[cell.xf_index or 0]):
                    shown[row, column] = as_formatted(float(cell.value), formats[cell.xf_index or 0])
        return shown

    def merged(self, sheet: str) -> list[Span]:
        return []
