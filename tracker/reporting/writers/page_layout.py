"""The page that PDF and DOCX share, and the widths of a table's columns. Lengths are in points."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from matplotlib import get_data_path
from PIL import ImageFont

from tracker.reporting.document import Block, Cell, Figure, Heading, Paragraph, Run, Table, Text, Turn, plain

FONTS = Path(get_data_path()) / "fonts" / "ttf"
MARGIN, TEXT_WIDTH, LANDSCAPE_WIDTH = 54, 487, 734  # on A4
LETTERHEAD = (0.56, 0.44)  # the shares of its sides
PADDING = 4  # at each side of a cell
WORD = re.compile(r"[^ \n]+")
_LONGEST_WORD = 13  # ems. A longer word is broken before it may crowd out other columns
_LONGEST_LINE = 45
_UNBROKEN_LINES = 25


class Columns(NamedTuple):
    widths: list[float]
    size: float  # of the type
    indents: list[float]  # words stand clear of numbers on their left


def ems(text: str, bold: bool = False) -> float:
    return sum(_advance(letter, bold) for letter in text)


def columns(table: Table, room: float) -> Columns:
    """As a browser does it: each column gets its longest word, and prose shares what is left."""
    numeric = [cell.numeric for cell in table.header or table.rows[0]]
    count, indents = len(numeric), [0.0, *(9.0 if left and not own else 0 for left, own in pairwise(numeric))]
    if table.role == "facts" and count == 2:
        return Columns([0.27 * room, 0.73 * room], 8.5, indents)
    if table.role == "signatures":
        shares = (0.17, 0.43, 0.25, 0.15) if count == 4 else [1 / count] * count
        return Columns([share * room for share in shares], 8, indents)
    needs = [_needs(table, column) for column in range(count)]
    for size in (8, 7.5, 7, 6.5):
        least, most = ([needs[n][end] * size + 2 * PADDING + 1 + indents[n] for n in range(count)] for end in (0, 1))
        if sum(least) <= (0.8 if table.role == "wide" else 0.9) * room or sum(most) <= room:
            break
    return Columns(_shared(least, most, room), size, indents)


def by_page_shape(blocks: Sequence[Block]) -> list[tuple[float, list[Block]]]:
    """Runs of blocks, each with the width of its pages."""
    runs: list[tuple[float, list[Block]]] = [(TEXT_WIDTH, [])]
    for block in blocks:
        if isinstance(block, Turn):
            runs.append((LANDSCAPE_WIDTH if block.landscape else TEXT_WIDTH, []))
        else:
            runs[-1][1].append(block)
    return [run for run in runs if run[1]]


def as_tile(item: Text) -> Text:
    """A headline's words stand under its figure, with no space before them."""
    return (*item[:1], *(Run(run.text.lstrip(), run.styles) for run in item[1:2]), *item[2:])


def lead_ins(blocks: Sequence[Block]) -> list[bool]:
    """Which blocks stay with the next: a few words between a heading and the table or figure that they announce."""
    return [
        isinstance(block, Paragraph)
        and len(plain(block.text)) < 400
        and 0 < place < len(blocks) - 1
        and isinstance(blocks[place - 1], Heading)
        and isinstance(blocks[place + 1], Table | Figure)
        for place, block in enumerate(blocks)
    ]


def is_short(table: Table, widths: Sequence[float]) -> bool:
    """Whether it is kept on one page. One that could outgrow a page must be free to break."""
    few = len(table.rows) <= (12 if table.role == "signatures" else 8)
    return few and sum(_lines(row, widths) for row in table.rows) <= _UNBROKEN_LINES


def is_tall(row: Sequence[Cell], widths: Sequence[float]) -> bool:
    """Whether a page may end within it."""
    return _lines(row, widths) > _UNBROKEN_LINES


def _lines(row: Sequence[Cell], widths: Sequence[float]) -> int:
    """Roughly, in type of 8 points."""
    return max(
        sum(1 + int(8 * ems(line) / max(width - 2 * PADDING, 8)) for line in plain(cell.text).split("\n"))
        for cell, width in zip(row, widths, strict=True)
    )


def _shared(least: Sequence[float], most: Sequence[float], room: float) -> list[float]:
    if sum(most) <= room:
        return [width * room / sum(most) for width in most]
    if sum(least) >= room:
        # The widest give way, so that numbers stay whole.
        ordered = sorted(least)
        cap = max((room - sum(ordered[:n])) / (len(least) - n) for n in range(len(least)))
        return [min(width, cap) for width in least]
    share = (room - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]


def _needs(table: Table, column: int) -> tuple[float, float]:
    """The ems of its longest word and of its longest line."""
    sizes = [_extent(row[column].text, row[column].total, row[column].numeric) for row in table.rows]
    if table.header:
        sizes.append(_extent(table.header[column].text, True, False))
    word = min(max(word for word, _ in sizes), _LONGEST_WORD)
    lines = [line for _, line in sizes]
    # Where most cells wrap anyway, room goes to the column with the most text, not to one long cell.
    line = sum(lines) / len(lines) if table.role == "wide" else max(lines)
    return max(word, 1), max(min(line, _LONGEST_LINE), word, 1)


def _extent(text: Text, bold: bool, unbroken: bool) -> tuple[float, float]:
    bold = bold or any("bold" in run.styles for run in text)
    line = max(ems(line, bold) for line in plain(text).split("\n"))
    return line if unbroken else max((ems(word, bold) for word in WORD.findall(plain(text))), default=0), line


@cache
def _advance(letter: str, bold: bool) -> float:
    return 1.05 if letter >= "\u2e80" else _font(bold).getlength(letter) / 1000


@cache
def _font(bold: bool) -> ImageFont.FreeTypeFont:
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(str(FONTS / name), 1000, layout_engine=ImageFont.Layout.BASIC)
