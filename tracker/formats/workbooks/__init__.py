"""XLSX, XLS and ODS.

calamine reads the values. It gives an error cell as a blank, 5% as 0.05 and a serial shown as 00123 as 123, so each
format has a second look for those cells.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from typing import Any

from tracker.domain.errors import InputError, suggestion
from tracker.domain.text import fold
from tracker.formats import size_limits
from tracker.formats.tables.grid import Grid
from tracker.formats.workbooks import ods, xls, xlsx

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DOCTYPE = re.compile(rb"<\0?!\0?(?:D\0?O\0?C\0?T|E\0?N\0?T\0?I)")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        with _damage_explained():
            self._second_look = _format_of(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        self.day_shift = self._second_look.day_shift  # what its counts of days lack of the usual ones

    def named(self, sheet: str) -> str:
        """By its name, or by its number from 1."""
        for name in self.names:
            if fold(name) == fold(sheet):
                return name
        if sheet.isdecimal() and 1 <= int(sheet) <= len(self.names):
            return self.names[int(sheet) - 1]
        raise InputError(f'it has no sheet "{sheet}".{suggestion(sheet, self.names)}')

    def grid(self, name: str) -> Grid:
        with _damage_explained():
            sheet = self._book.get_sheet_by_name(name)
            rows = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
            for (row, column), text in self._second_look.as_shown(name).items():
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = text
            merged = sheet.merged_cell_ranges or self._second_look.merged(name)
            marks = self._second_look.marks.of(name, rows) if isinstance(self._second_look, xlsx.Xlsx) else {}
        marked = {(row + 1, column + 1): mark for (row, column), mark in marks.items()}
        return Grid(rows, merged=list(merged), reading=[f'the sheet "{name}"'], marked=marked)


def _format_of(data: bytes) -> xls.Xls | xlsx.Xlsx | ods.Ods:
    if data.startswith(_OLE):
        return xls.Xls(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > size_limits.UNPACKED_BYTES:
        raise InputError(f"it unpacks to more than the limit of {size_limits.UNPACKED_BYTES // 2**20:,} MB.")
    for part in (part for part in archive.namelist() if part.endswith((".xml", ".rels"))):
        with archive.open(part) as content:
            if _DOCTYPE.search(content.read(1_000_000)) and not part.startswith(("META-INF", "Basic", "Config")):
                raise InputError(f"its part {part} declares XML entities, which no spreadsheet needs.")
    if "content.xml" in archive.namelist():
        return ods.Ods(archive)
    if "xl/workbook.xml" in archive.namelist():
        return xlsx.Xlsx(archive, data)
    raise InputError("it is a zip archive, but not XLSX or ODS. Unpack it, or save it as one of those.")


@contextmanager
def _damage_explained() -> Iterator[None]:
    """The readers raise all manner of errors on a damaged file, and calamine may panic."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        raise InputError(f"it is damaged, protected by a password, or not a spreadsheet ({error}).") from None


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return value.isoformat() if isinstance(value, date | datetime | time) else str(value)
