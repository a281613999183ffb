"""Reads HTML into elements, forgiving the end tags that a browser lets a writer leave out."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from itertools import accumulate

_EMPTY = {"img", "br", "hr", "meta", "link", "col", "input", "wbr", "base", "source", "area", "embed"}
# A start tag closes an open element of the first set, unless one of the second lies between them.
_CLOSES = {
    "li": ({"li"}, {"ul", "ol"}),
    "tr": ({"tr", "caption"}, {"table"}),
    "body": ({"head"}, {"html"}),
    **dict.fromkeys(("td", "th"), ({"td", "th"}, {"table"})),
    **dict.fromkeys(("dt", "dd"), ({"dt", "dd"}, {"dl"})),
    **dict.fromkeys(("thead", "tbody", "tfoot"), ({"thead", "tbody", "tr", "caption"}, {"table"})),
    **dict.fromkeys(("p", "div", "table", "ul", "ol", "h1", "h2", "h3", "h4"), ({"p"}, {"table"})),
}


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element | str"] = field(default_factory=list)
    start: int = 0  # where its start tag begins in the source
    inside: int = 0  # where that tag ends
    end: int = 0  # where its end tag begins

    def find(self, *tags: str) -> Iterator["Element"]:
        """The outermost elements with one of these tags."""
        for child in self.children:
            if isinstance(child, Element):
                yield from [child] if child.tag in tags else child.find(*tags)

    def among(self, *classes: str) -> str:
        """The first of these classes that it has, or nothing."""
        own = self.attributes.get("class", "").split()
        return next((name for name in classes if name in own), "")


class _Parser(HTMLParser):
    def __init__(self, html: str) -> None:
        super().__init__()
        self.open = [Element("")]
        self.line_starts = [0, *accumulate(len(line) + 1 for line in html.split("\n"))]

    def place(self) -> int:
        line, column = self.getpos()
        return self.line_starts[line - 1] + column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        closed, shields = _CLOSES.get(tag, ((), ()))
        for depth in range(len(self.open) - 1, 0, -1):
            if self.open[depth].tag in shields:
                break
            if self.open[depth].tag in closed:
                del self.open[depth:]
        inside = self.place() + len(self.get_starttag_text() or "")
        element = Element(tag, {name: value or "" for name, value in attrs}, [], self.place(), inside, inside)
        self.open[-1].children.append(element)
        if tag not in _EMPTY:
            self.open.append(element)

    def handle_endtag(self, tag: str) -> None:
        if depths := [depth for depth, element in enumerate(self.open) if element.tag == tag]:
            self.open[depths[-1]].end = self.place()
            del self.open[depths[-1] :]

    def handle_data(self, data: str) -> None:
        self.open[-1].children.append(data)


def read_html(html: str) -> Element:
    parser = _Parser(html)
    parser.feed(html)
    parser.close()
    return parser.open[0]


def spliced(html: str, edits: list[tuple[int, int, str]]) -> str:
    """`html` with each stretch from a start to an end replaced by a text."""
    for start, end, text in sorted(edits, reverse=True):
        html = html[:start] + text + html[end:]
    return html
