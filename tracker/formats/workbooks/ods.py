"""The second look at an ODS file."""

import re
import zipfile
from collections import defaultdict
from itertools import product
from xml.etree.ElementTree import Element

from tracker.formats.tables.grid import Span
from tracker.formats.workbooks.cell_formats import Shown, as_formatted, changes_meaning, check_extent

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


class Ods:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        from defusedxml.ElementTree import iterparse

        self._shown: dict[str, Shown] = defaultdict(dict)
        self._merged: dict[str, list[Span]] = defaultdict(list)
        sheet, row, self._widest = "", 0, 0
        with archive.open("content.xml") as content:
            for event, element in iterparse(content, ("start", "end"), forbid_dtd=True):
                if event == "start" and element.tag == f"{_TABLE}table":
                    sheet, row, self._widest = element.get(f"{_TABLE}name", ""), 0, 0
                elif event == "end" and element.tag == f"{_TABLE}table-row":
                    rows = range(row, row + _number(element, "rows-repeated"))
                    self._read_row(sheet, rows, element)
                    row = rows.stop
                    element.clear()

    def as_shown(self, sheet: str) -> Shown:
        return self._shown[sheet]

    def merged(self, sheet: str) -> list[Span]:
        return self._merged[sheet]

    def _read_row(self, sheet: str, rows: range, element: Element) -> None:
        column = 0
        for cell in element:
            columns = range(column, column + _number(cell, "columns-repeated"))
            column = columns.stop
            if not (len(cell) or cell.get(f"{_OFFICE}value-type")):
                continue
            self._widest = max(self._widest, column)
            check_extent(rows.stop, self._widest)
            down, across = _number(cell, "rows-spanned") - 1, _number(cell, "columns-spanned") - 1
            if down or across:
                self._merged[sheet].append(((rows[0], columns[0]), (rows[0] + down, columns[0] + across)))
            if text := _odd_text(cell):
                self._shown[sheet] |= dict.fromkeys(product(rows, columns), text)


def _number(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _odd_text(cell: Element) -> str | None:
    kind, text = cell.get(f"{_OFFICE}value-type"), "".join(cell.itertext()).strip()
    if cell.get(_CALC_TYPE) == "error" or (cell.get(f"{_TABLE}formula") and text.startswith(("#", "Err:"))):
        return text or "#N/A"
    if kind == "percentage":
        return as_formatted(float(cell.get(f"{_OFFICE}value", "nan")), "%")
    if kind != "float":
        return None
    # The cell's text stands in for its format, where it shows the value unscaled.
    value, number = float(cell.get(f"{_OFFICE}value", "nan")), re.match(r"-?[\d.,\s]*\d", text)
    digits = re.sub(r"\D", "", text)
    if number and not text[number.end() :].startswith("-") and number.end() < len(text):
        whole = re.sub(r"\D", "", number[0]).lstrip("0")
        scaled = abs(value) >= 1000 and len(whole) < len(f"{abs(value):.0f}")
        number_format = "0" if scaled else f'0 "{text[number.end() :].strip()}"'
        return as_formatted(value, number_format) if changes_meaning(number_format) else None
    an_id = (
        digits and int(digits[:400]) == value and text != f"{value:.0f}" and changes_meaning(re.sub(r"\d", "0", text))
    )
    return text if an_id else None
