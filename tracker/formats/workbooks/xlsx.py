"""The second look at an XLSX file."""

import html
import io
import re
import warnings
import zipfile

from tracker.formats.tables.grid import Span
from tracker.formats.workbooks.cell_formats import Shown, as_formatted, changes_meaning
from tracker.formats.workbooks.day_counts import DAYS_TO_1904
from tracker.formats.workbooks.extents import Extent, check_extents, column_number
from tracker.formats.workbooks.xlsx_marks import XlsxMarks

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>(?!</(?:\w+:)?c>)""")
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?:/?>|\s(?![^>]*\br=)[^>]*>)")
_FROM_1904 = re.compile(rb"""\bdate1904\s*=\s*["'](?:1|true)["']""")
_ERROR = re.compile(rb"""\bt=["']e["']""")
_NO_RESULT = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)(?:<(?:\w+:)?v\s*/>|<v></v>)?</(?:\w+:)?c>")
_PERCENT_STYLE = re.compile(r"""<(?:\w+:)?xf\b[^>]*numFmtId=["'](?:9|10)["']""")
_FORMAT = re.compile(r"""formatCode=(["'])(.*?)\1""")
_BLOCK = 16 * 2**20
NOT_CALCULATED = "#NOT CALCULATED!"


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile, data: bytes) -> None:
        self.data, self.marks = data, XlsxMarks(archive)
        names = archive.namelist()
        styles = archive.read("xl/styles.xml").decode(errors="replace") if "xl/styles.xml" in names else ""
        formats = (html.unescape(code) for _, code in _FORMAT.findall(styles))
        self.odd_cells = bool(_PERCENT_STYLE.search(styles)) or any(map(changes_meaning, formats))
        self.idle_formulas = False
        self.day_shift = DAYS_TO_1904 if _FROM_1904.search(archive.read("xl/workbook.xml")) else 0
        check_extents([self._scan(archive, name) for name in names if name.startswith("xl/") and name.endswith(".xml")])

    def as_shown(self, sheet: str) -> Shown:
        """openpyxl is many times slower than calamine, so it reads only a file that has such cells."""
        if not (self.odd_cells or self.idle_formulas):
            return {}
        shown = self._cells(sheet, formulas=True) if self.idle_formulas else {}
        for place, text in self._cells(sheet, formulas=False).items():
            if text:
                shown[place] = text
            else:
                shown.pop(place, None)
        return shown

    def merged(self, sheet: str) -> list[Span]:
        return []

    def _cells(self, sheet: str, *, formulas: bool) -> Shown:
        """With `formulas`, each formula as not calculated. Without, the odd cells, and "" for any with a result."""
        from openpyxl import load_workbook

        found: Shown = {}
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(self.data), read_only=True, data_only=not formulas)
            book[sheet].reset_dimensions()
            for row, cells in enumerate(book[sheet].iter_rows()):
                for column, cell in enumerate(cells):
                    if formulas:
                        found |= {(row, column): NOT_CALCULATED} if cell.data_type == "f" else {}
                    elif cell.data_type == "e":
                        found[row, column] = str(cell.value or "#N/A")
                    elif isinstance(cell.value, int | float) and changes_meaning(cell.number_format):
                        found[row, column] = as_formatted(cell.value, cell.number_format)
                    elif self.idle_formulas and (cell.value is not None or cell.data_type in ("s", "str")):
                        found[row, column] = ""
        return found

    def _scan(self, archive: zipfile.ZipFile, name: str) -> Extent:
        extent, unplaced, tail = Extent(), False, b""
        with archive.open(name) as part:
            while block := part.read(_BLOCK):
                block, tail = tail + block, block[-200:]
                unplaced = unplaced or bool(_UNPLACED_CELL.search(block))
                if cells := _CELL.findall(block):
                    last_column = max(column_number(column.decode()) for column in {column for column, _ in cells})
                    extent.take(max(map(int, {row for _, row in cells})), last_column, len(cells))
                    self.odd_cells = self.odd_cells or bool(_ERROR.search(block))
                    self.idle_formulas = self.idle_formulas or bool(_NO_RESULT.search(block))
        return _counted_extent(archive, name) if unplaced else extent


def _counted_extent(archive: zipfile.ZipFile, name: str) -> Extent:
    """A cell or a row that does not name its place follows the one before."""
    from defusedxml.ElementTree import iterparse

    extent, row = Extent(), 0
    with archive.open(name) as part:
        for _, element in iterparse(part, forbid_dtd=True):
            if element.tag.rpartition("}")[2] != "row":
                continue
            row, column = int(element.get("r", row + 1)), 0
            for cell in element:
                place = re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", ""))
                column = column_number(place[1]) if place else column + 1
                if len(cell):
                    extent.take(int(place[2]) if place else row, column)
            element.clear()
    return extent
