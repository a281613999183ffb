"""The cells of an XLSX sheet that are red, or have a comment. A sheet is searched only if the file has a red style."""

import colorsys
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from tracker.formats.tables.grid import Marks
from tracker.formats.workbooks.extents import column_number

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3}\d+)["']""")
_CONDITIONS = re.compile(rb"<conditionalFormatting\b[^>]*(?<!/)>.*?</conditionalFormatting>", re.DOTALL)
_PREFIX = re.compile(rb"(</?| )(?!xmlns)\w+:(?=[a-zA-Z])")  # it may be declared outside the piece that is parsed
_RED_IN_THE_PALETTE = {"2", "10", "16", "29", "37"}
_THEME = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)))
_HOLDS: dict[str, Callable[[float, list[float]], bool]] = {
    "lessThan": lambda x, given: x < given[0],
    "lessThanOrEqual": lambda x, given: x <= given[0],
    "greaterThan": lambda x, given: x > given[0],
    "greaterThanOrEqual": lambda x, given: x >= given[0],
    "equal": lambda x, given: x == given[0],
    "notEqual": lambda x, given: x != given[0],
    "between": lambda x, given: min(given) <= x <= max(given),
    "notBetween": lambda x, given: not min(given) <= x <= max(given),
}
_Rows = Sequence[list[str]]


class XlsxMarks:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, self.parts = archive, set(archive.namelist())

    def of(self, sheet: str, rows: _Rows) -> Marks:
        lettered, filled, conditional = self._red_styles
        if not (any(self._red_styles) or any("comment" in part.lower() for part in self.parts)):
            return {}
        if (part := self._part_of(sheet)) is None:
            return {}
        content = self.archive.read(part) if any(self._red_styles) else b""
        red = [place for place in _styled(content, lettered) if _is_written(place, rows)]
        red += [*_styled(content, filled), *_red_by_condition(content, conditional, rows)]
        return dict.fromkeys(red, "red") | dict(self._comments(part))

    def _all(self, part: str, path: str) -> "list[Element]":
        return _parsed(self.archive.read(part)).findall(path) if part in self.parts else []

    def _links(self, part: str) -> Iterator[tuple["Element", str]]:
        """Each with the part that it leads to."""
        folder, name = posixpath.split(part)
        for link in self._all(f"{folder}/_rels/{name}.rels", "*"):
            yield link, posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")

    def _part_of(self, sheet: str) -> str | None:
        named = (found for found in self._all("xl/workbook.xml", ".//{*}sheet") if found.get("name") == sheet)
        ids = [value for found in named for name, value in found.items() if name.endswith("}id")]
        return next((part for link, part in self._links("xl/workbook.xml") if link.get("Id") in ids), None)

    def _comments(self, sheet_part: str) -> Iterator[tuple[tuple[int, int], str]]:
        for part in (part for link, part in self._links(sheet_part) if link.get("Type", "").endswith("/comments")):
            for comment in self._all(part, ".//{*}comment"):
                words = "".join(text.text or "" for text in comment.iterfind(".//{*}t"))
                words = words.rpartition("\nComment:\n")[2]  # Excel puts a paragraph of its own before a thread
                yield _place(comment.get("ref", "A1").partition(":")[0]), f'"{" ".join(words.split())[:60]}"'

    @cached_property
    def _red_styles(self) -> tuple[list[int], list[int], list[int]]:
        """The numbers of those with a red font, of those with a red fill, and of the conditional ones."""
        for styles in self._all("xl/styles.xml", "."):
            fonts, fills, conditional = (
                [n for n, style in enumerate(styles.iterfind(f"{{*}}{kind}/*")) if self._shows_red(style)]
                for kind in ("fonts", "fills", "dxfs")
            )
            of_cells = list(enumerate(styles.iterfind("{*}cellXfs/*")))
            lettered = [n for n, style in of_cells if int(style.get("fontId", -1)) in fonts]
            return lettered, [n for n, style in of_cells if int(style.get("fillId", -1)) in fills], conditional
        return [], [], []

    def _shows_red(self, style: "Element") -> bool:
        """A cell's solid fill shows its foreground, and that of a conditional format its background."""
        conditional = style.tag.endswith("dxf")
        paths = ("{*}font/{*}color", ".//{*}bgColor") if conditional else ("{*}color", "*[@patternType]/{*}fgColor")
        if not conditional and style.find("*[@patternType='none']") is not None:
            return False
        return any(self._is_red(colour) for path in paths for colour in style.iterfind(path))

    def _is_red(self, colour: "Element") -> bool:
        if theme := colour.get("theme"):
            return theme in self._reds_of_the_theme
        return colour.get("indexed") in _RED_IN_THE_PALETTE or _is_red(colour.get("rgb", ""))

    @cached_property
    def _reds_of_the_theme(self) -> set[str]:
        return {
            str(number)
            for scheme in self._all("xl/theme/theme1.xml", ".//{*}clrScheme")
            for number, name in enumerate(_THEME)
            if any(_is_red(colour.get("val", "")) for colour in scheme.iterfind(f"{{*}}{name}/*"))
        }


def _parsed(content: bytes) -> "Element":
    from defusedxml.ElementTree import fromstring

    root: Element = fromstring(content, forbid_dtd=True)
    return root


def _is_red(rgb: str) -> bool:
    """From dark red to the pink of Excel's style `Bad`, but not orange."""
    if not re.fullmatch(r"(?:[\da-fA-F]{2}){3,4}", rgb):
        return False
    hue, saturation, value = colorsys.rgb_to_hsv(*bytes.fromhex(rgb[-6:]))
    return min(hue, 1 - hue) < 16 / 360 and saturation > 0.08 and value > 100


def _place(reference: str) -> tuple[int, int]:
    """Row and column, from 0."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :] or 0) - 1, column_number(letters) - 1


def _styled(content: bytes, styles: list[int]) -> Iterator[tuple[int, int]]:
    numbers = "|".join(map(str, styles)).encode()
    for found in re.finditer(rb""" s=["'](?:%b)["'][^<>]*>""" % numbers, content) if styles else ():
        if place := _PLACE.search(content, content.rfind(b"<", 0, found.start()), found.end()):
            yield _place(place[1].decode())


def _is_written(place: tuple[int, int], rows: _Rows) -> bool:
    """The font of an empty cell does not show."""
    row, column = place
    return row < len(rows) and any(rows[row][column : column + 1])


def _red_by_condition(content: bytes, styles: list[int], rows: _Rows) -> Iterator[tuple[int, int]]:
    """Only rules that compare a cell with numbers, or with fixed cells, are worked out."""
    for text in _CONDITIONS.findall(content) if styles else ():
        block = _parsed(_PREFIX.sub(rb"\1", text))
        for rule in block.iterfind("cfRule[@type='cellIs']"):
            operands = [_operand(formula.text or "", rows) for formula in rule.iterfind("formula")]
            holds, given = _HOLDS.get(rule.get("operator", "")), [x for x in operands if x is not None]
            if holds and int(rule.get("dxfId", -1)) in styles and 0 < len(given) == len(operands):
                numbers = (
                    (place, _number(rows[place[0]][place[1]])) for place in _within(block.get("sqref", ""), rows)
                )
                yield from (place for place, x in numbers if x is not None and holds(x, given))


def _within(ranges: str, rows: _Rows) -> Iterator[tuple[int, int]]:
    for corners in (span.replace("$", "").split(":") for span in ranges.split()):
        (top, left), (bottom, right) = _place(corners[0]), _place(corners[-1])
        for row in range(len(rows))[max(top, 0) : bottom + 1 or None]:
            yield from ((row, column) for column in range(len(rows[row]))[max(left, 0) : right + 1 or None])


def _operand(formula: str, rows: _Rows) -> float | None:
    if not re.fullmatch(r"\$[A-Z]{1,3}\$\d+", formula):
        return _number(formula)
    return next((_number(rows[row][column]) for row, column in _within(formula, rows)), None)


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None
