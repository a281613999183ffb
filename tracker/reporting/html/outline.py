"""Numbers the sections and fills the table of contents, alike in every format."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape

from tracker.reporting.document import Annexes, Block, Contents, Heading, plain
from tracker.reporting.html.elements import Element, read_html, spliced
from tracker.reporting.html.parsing import annexes_of, text_of


def outlined(blocks: Sequence[Block]) -> list[Block]:
    """Headings on the title page and in callouts stay unnumbered."""
    numbered: list[Block] = []
    section, subsection, letters = 0, 0, ""
    for block in blocks:
        if isinstance(block, Annexes):
            section, letters = 0, block.letters
        elif isinstance(block, Heading) and block.level in (2, 3):
            section, subsection = (section + 1, 0) if block.level == 2 else (section, subsection + 1)
            mark = letters[section - 1] if 0 < section <= len(letters) else str(section)
            block = replace(block, number=f"{mark}.{subsection}" if subsection else mark)
        numbered.append(block)
    entries = tuple(block for block in numbered if isinstance(block, Heading) and block.number)
    return [replace(block, entries=entries) if isinstance(block, Contents) else block for block in numbered]


def with_contents(html: str) -> str:
    root = read_html(html)
    places = [nav.end for nav in root.find("nav") if nav.among("contents")]
    if not places:
        return html
    elements = list(_sections(root))
    blocks = [annexes_of(e) if e.tag == "div" else Heading(int(e.tag[1]), text_of([e])) for e in elements]
    headings = [block for block in outlined(blocks) if isinstance(block, Heading)]
    elements = [element for element in elements if element.tag != "div"]
    links = "".join(
        f'<li class="level-{h.level}"><a href="#{h.anchor}"><span>{h.number}</span> {escape(plain(h.text))}</a></li>\n'
        for h in headings
    )
    anchors = [(e.inside, e.inside, f'<a id="{h.anchor}"></a>') for e, h in zip(elements, headings, strict=True)]
    return spliced(html, [*anchors, *((place, place, f"<ul>\n{links}</ul>\n") for place in places)])


def _sections(parent: Element) -> Iterator[Element]:
    for element in parent.find("h2", "h3", "div", "section", "nav", "aside", "blockquote", "table", "ul", "ol"):
        if element.tag in ("h2", "h3") or (element.tag == "div" and element.among("annexes")):
            yield element
        elif element.tag in ("section", "nav", "div") and not element.among("cover", "contents", "letterhead"):
            yield from _sections(element)
