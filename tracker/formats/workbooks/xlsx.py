"""The second look at an XLSX file."""

import html
import io
import re
import warnings
import zipfile

from tracker.domain.errors import InputError
from tracker.formats.tables.grid import Span
from tracker.formats.workbooks.cell_formats import Shown, as_formatted, changes_meaning, check_extent

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""")
_ERROR = re.compile(rb"""\bt=["']e["']""")
_NO_RESULT = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)(?:<(?:\w+:)?v\s*/>|<v></v>)?</(?:\w+:)?c>")
_PERCENT_STYLE = re.compile(r"""<(?:\w+:)?xf\b[^>]*numFmtId=["'](?:9|10)["']""")
_FORMAT = re.compile(r"""formatCode=(["'])(.*?)\1""")
_BLOCK = 16 * 2**20
NOT_CALCULATED = "#NOT CALCULATED!"


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile, data: bytes) -> None:
        self.data = data
        names = archive.namelist()
        styles = archive.read("xl/styles.xml").decode(errors="replace") if "xl/styles.xml" in names else ""
        formats = (html.unescape(code) for _, code in _FORMAT.findall(styles))
        self.odd_cells = bool(_PERCENT_STYLE.search(styles)) or any(map(changes_meaning, formats))
        self.idle_formulas = False
        for name in names:
            if name.startswith("xl/") and name.endswith(".xml"):
                self._scan(archive, name)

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

    def _scan(self, archive: zipfile.ZipFile, name: str) -> None:
        last_row, last_column, tail = 0, b"", b""
        with archive.open(name) as part:
            while block := part.read(_BLOCK):
                block, tail = tail + block, block[-200:]
                if cells := _CELL.findall(block):
                    last_row = max(last_row, *map(int, {row for _, row in cells}))
                    last_column = max(last_column, *{column for column, _ in cells}, key=lambda c: (len(c), c))
                    self.odd_cells = self.odd_cells or bool(_ERROR.search(block))
                    self.idle_formulas = self.idle_formulas or bool(_NO_RESULT.search(block))
        if len(last_column) > 3:
            raise InputError("it has a cell beyond a spreadsheet's last column.")
        check_extent(last_row, sum((letter - 64) * 26**power for power, letter in enumerate(last_column[::-1])))
