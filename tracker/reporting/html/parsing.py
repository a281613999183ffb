"""Reads a rendered template into the document tree. An element that it does not know gives up its content."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from string import ascii_uppercase

from tracker.reporting.document import (
    Annexes,
    Block,
    Callout,
    Cell,
    Contents,
    Cover,
    Figure,
    Heading,
    Letterhead,
    Listing,
    Panels,
    Paragraph,
    Run,
    Style,
    Table,
    Text,
    Turn,
)
from tracker.reporting.html.elements import Element, read_html
from tracker.reporting.wording import printable

_STYLES: dict[str, Style] = {
    "b": "bold",
    "strong": "bold",
    "dt": "bold",
    "i": "italic",
    "em": "italic",
    "sub": "sub",
    "sup": "sup",
    "code": "code",
    "pre": "code",
}
_COLOURS: tuple[Style, ...] = ("good", "bad")
_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_LINES = (*_HEADINGS, "p", "div", "ul", "ol", "li", "dl", "dt", "dd", "pre", "blockquote", "table", "tr", "address")
_BLOCKS = (*_LINES, "section", "article", "header", "footer", "main", "nav", "aside", "figure", "img", "hr", "center")
_UNSEEN = {"title", "style", "script", "template"}
_BREAK = "\0"  # stands for <br> while white space is folded; `printable` lets no other through
_SPACE = re.compile(r"[^\S\xa0\u202f]+")
_POINTS_PER_PIXEL = 0.75


def parse(html: str) -> tuple[Block, ...]:
    return tuple(_blocks(read_html(html)))


def text_of(nodes: Iterable[Element | str], styles: tuple[Style, ...] = ()) -> Text:
    """The runs of `nodes`, with white space as a browser shows it."""
    runs: list[Run] = []
    for shared, alike in groupby(_runs(nodes, styles), lambda run: run.styles):
        text = re.sub(f"[ {_BREAK}]*{_BREAK}[ {_BREAK}]*", "\n", _SPACE.sub(" ", "".join(run.text for run in alike)))
        if not runs or runs[-1].text.endswith("\n"):
            text = text.lstrip(" \n")
        elif runs[-1].text.endswith(" "):
            text = text.lstrip(" ")
        if text:
            runs.append(Run(text, shared))
    while runs and not runs[-1].text.strip(" \n"):
        runs.pop()
    return (*runs[:-1], Run(runs[-1].text.rstrip(" \n"), runs[-1].styles)) if runs else ()


def annexes_of(element: Element) -> Annexes:
    return Annexes(text_of([element]), element.attributes.get("data-letters") or ascii_uppercase)


def _blocks(parent: Element) -> Iterator[Block]:
    role = "remark" if parent.tag == "footer" else parent.among("kind", "byline", "remark")
    for inline, nodes in groupby(parent.children, _is_inline):
        if not inline:
            for block in (block for node in nodes if isinstance(node, Element) for block in _block(node)):
                yield Paragraph(block.text, block.role or role) if isinstance(block, Paragraph) else block
        elif text := text_of(nodes, _styles(parent, ())):
            yield Paragraph(text, role)


def _is_inline(node: Element | str) -> bool:
    return isinstance(node, str) or not (node.tag in _BLOCKS or any(node.find(*_BLOCKS)))


def _block(element: Element) -> Iterator[Block]:
    match element.tag:
        case tag if tag in _HEADINGS:
            yield from _pictures(element)
            yield Heading(int(tag[1]), text_of([element]))
        case "ul" | "ol":
            if items := tuple(text_of([item]) for item in element.find("li")):
                yield Listing(element.tag == "ol", items, bool(element.among("headline")))
            yield from _pictures(element)
        case "table":
            yield from _pictures(element)
            yield from _table(element)
        case "figure" if len(images := list(element.find("img"))) == 1:
            yield _figure(images[0], text_of(element.find("figcaption")))
            rest = [n for n in element.children if isinstance(n, str) or n.tag not in ("img", "figcaption")]
            yield from (block for block in _blocks(Element("", {}, rest)) if not isinstance(block, Figure))
        case "img":
            yield _figure(element, ())
        case "aside" | "blockquote":
            yield Callout(tuple(_blocks(element)), element.among(*_COLOURS) if element.among("verdict") else "")
        case "section" if element.among("cover"):
            yield Cover(tuple(_blocks(element)))
        case "section" if element.among("landscape"):
            yield from (Turn(True), *_blocks(element), Turn(False))
        case "div" if element.among("letterhead") and len(sides := list(element.find("div"))) == 2:
            yield Letterhead(tuple(_blocks(sides[0])), tuple(_blocks(sides[1])))
        case "div" if element.among("annexes"):
            yield annexes_of(element)
        case "nav" if element.among("contents"):
            yield Contents(text_of(element.find(*_HEADINGS)))
        case "div" if element.among("panels"):
            blocks = list(_blocks(element))
            figures = tuple(block for block in blocks if isinstance(block, Figure))
            yield from [Panels(figures)] if figures and len(figures) == len(blocks) else blocks
        case "pre":
            yield Paragraph(text_of([element]))
        case tag if tag not in _UNSEEN:
            yield from _blocks(element)


def _table(element: Element) -> Iterator[Table]:
    lines = [line for line in element.find("tr") if any(line.find("th", "td"))]
    if not lines:
        return
    role, rows = element.among("facts", "signatures", "wide"), _grid(lines)
    headed = any(element.find("thead")) or all(cell.tag == "th" for cell in lines[0].find("th", "td"))
    header = rows.pop(0) if headed and role != "facts" else ()
    yield Table(text_of(element.find("caption")), header, tuple(rows), role)


def _grid(lines: list[Element]) -> list[tuple[Cell, ...]]:
    """A cell that spans others leaves them empty, so that no value slips into the wrong column."""
    blank = Cell((), False)
    cells: dict[tuple[int, int], Cell] = {}
    for row, line in enumerate(lines):
        column = 0
        for cell in line.find("th", "td"):
            while (row, column) in cells:
                column += 1
            down, across = (min(_number(cell, span) or 1, 100) for span in ("rowspan", "colspan"))
            cells |= {(row + i, column + j): blank for i in range(down) for j in range(across)}
            cells[row, column] = Cell(text_of([cell]), bool(cell.among("number")), bool(line.among("total")))
    width = 1 + max(column for _, column in cells)
    return [tuple(cells.get((row, column), blank) for column in range(width)) for row in range(len(lines))]


def _number(element: Element, attribute: str) -> int | None:
    found = re.fullmatch(r"([0-9]{1,5})(px)?", element.attributes.get(attribute, "").strip())
    return int(found[1]) if found else None


def _pictures(element: Element) -> Iterator[Figure]:
    """Those within a heading, a list or a table, which hold only text."""
    return (_figure(image, ()) for image in element.find("img"))


def _figure(image: Element, caption: Text) -> Figure:
    pixels, description = _number(image, "width"), printable(image.attributes.get("alt", ""))
    return Figure(image.attributes.get("src", ""), description, caption, pixels * _POINTS_PER_PIXEL if pixels else None)


def _styles(element: Element, outer: tuple[Style, ...]) -> tuple[Style, ...]:
    own = [_STYLES.get(element.tag), *(c for c in _COLOURS if element.tag != "aside" and element.among(c))]
    return (*outer, *(style for style in own if style and style not in outer))


def _runs(nodes: Iterable[Element | str], styles: tuple[Style, ...], verbatim: bool = False) -> Iterator[Run]:
    for node in nodes:
        if isinstance(node, str):
            yield Run(printable(node).replace("\n", _BREAK if verbatim else " "), styles)
        elif node.tag not in _UNSEEN:
            edge = _BREAK if node.tag == "br" or node.tag in _LINES else " " if node.tag in ("td", "th") else ""
            edges = [Run(edge, styles)] if edge else []
            yield from (*edges, *_runs(node.children, _styles(node, styles), verbatim or node.tag == "pre"), *edges)
