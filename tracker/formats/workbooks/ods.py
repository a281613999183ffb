"""The second look at an ODS file."""

import re
import zipfile
from collections import defaultdict
from datetime import date
from itertools import product
from xml.etree.ElementTree import Element

from tracker.formats.tables.grid import Span
from tracker.formats.workbooks.cell_formats import Shown, as_formatted, changes_meaning
from tracker.formats.workbooks.day_counts import days_to
from tracker.formats.workbooks.extents import Extent, check_extents

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHOWN = re.compile(
    r"(?P<before>[-+−±~≈Ø⌀ø∅<>=≤≥(\s]*)(?P<digits>[\d.,'’\s]*\d)(?P<exponent>[eE][-+]?\d+)?(?:/\d+)?\.?(?P<after>.*)"
)


class Ods:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        from defusedxml.ElementTree import iterparse

        self._odd: dict[str, list[tuple[range, range, str]]] = defaultdict(list)
        self._merged: dict[str, list[Span]] = defaultdict(list)
        self._extents: list[Extent] = []
        self.day_shift = 0
        sheet, row = "", 0
        with archive.open("content.xml") as content:
            for event, element in iterparse(content, ("start", "end"), forbid_dtd=True):
                if event == "start" and element.tag == f"{_TABLE}table":
                    sheet, row = element.get(f"{_TABLE}name", ""), 0
                    self._extents.append(Extent())
                elif event == "end" and element.tag == f"{_TABLE}null-date":
                    self.day_shift = days_to(date.fromisoformat(element.get(f"{_TABLE}date-value", "1899-12-30")[:10]))
                elif event == "end" and element.tag == f"{_TABLE}table-row":
                    rows = range(row, row + _number(element, "rows-repeated"))
                    self._read_row(sheet, rows, element)
                    row = rows.stop
                    element.clear()
        check_extents(self._extents)

    def as_shown(self, sheet: str) -> Shown:
        return {place: text for rows, columns, text in self._odd[sheet] for place in product(rows, columns)}

    def merged(self, sheet: str) -> list[Span]:
        return self._merged[sheet]

    def _read_row(self, sheet: str, rows: range, element: Element) -> None:
        column = 0
        for cell in element:
            columns = range(column, column + _number(cell, "columns-repeated"))
            column = columns.stop
            if not (len(cell) or cell.get(f"{_OFFICE}value-type")):
                continue
            self._extents[-1].take(rows.stop, column)
            down, across = _number(cell, "rows-spanned") - 1, _number(cell, "columns-spanned") - 1
            if down or across:
                self._merged[sheet].append(((rows[0], columns[0]), (rows[0] + down, columns[0] + across)))
            if text := _odd_text(cell):
                self._odd[sheet].append((rows, columns, text))


def _number(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _odd_text(cell: Element) -> str | None:
    shown = (text for part in cell if part.tag != f"{_OFFICE}annotation" for text in part.itertext())
    kind, text = cell.get(f"{_OFFICE}value-type"), "".join([cell.text or "", *shown]).strip()
    if cell.get(_CALC_TYPE) == "error" or (cell.get(f"{_TABLE}formula") and text.startswith(("#", "Err:"))):
        return text or "#N/A"
    if kind == "percentage":
        return as_formatted(float(cell.get(f"{_OFFICE}value", "nan")), "%")
    if kind not in ("float", "currency"):
        return None
    # The cell's text stands in for its format, where it shows the value unscaled.
    value, number = float(cell.get(f"{_OFFICE}value", "nan")), _SHOWN.fullmatch(text)
    digits = re.sub(r"\D", "", text)
    if number and not number["after"].startswith("-") and (number["after"] or number["before"]):
        whole = re.sub(r"\D", "", number["digits"]).lstrip("0")
        scaled = abs(value) >= 1000 and len(whole) < len(f"{abs(value):.0f}") and not number["exponent"]
        number_format = "0" if scaled else f'"{number["before"]}"0 "{number["after"].strip()}"'
        if changes_meaning(number_format) or number["after"]:
            return as_formatted(value, number_format) if changes_meaning(number_format) else None
    an_id = (
        digits and int(digits[:400]) == value and text != f"{value:.0f}" and changes_meaning(re.sub(r"\d", "0", text))
    )
    return text if an_id else None
