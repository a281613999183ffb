"""Writes the document tree as one Markdown file, with tables as GitHub has them."""

import re
from collections.abc import Iterable
from urllib.parse import quote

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
    Table,
    Text,
    Turn,
    plain,
)

# An underscore within a word is plain text; a colon, an at sign or "www." could start a link.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$#@{}]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.", re.IGNORECASE)
_LIST_MARK = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))")
_MARKS = {"bold": ("**", "**"), "italic": ("*", "*"), "sub": ("<sub>", "</sub>"), "sup": ("<sup>", "</sup>")}


def to_markdown(blocks: Iterable[Block]) -> str:
    """The pictures' data come last, so that the text reads well in an editor too."""
    pictures: list[str] = []
    parts = [_block(block, pictures) for block in blocks]
    parts += [f"[picture-{number}]: {source}" for number, source in enumerate(pictures, 1)]
    return "\n\n".join(part for part in parts if part) + "\n"


def _block(block: Block, pictures: list[str]) -> str:
    match block:
        case Heading(level, text, number):
            return " ".join(part for part in ("#" * level, number, _inline(text)) if part)
        case Paragraph(text):
            return _line(text)
        case Listing(ordered, items):
            return "\n".join(f"{f'{n}.' if ordered else '-'} {_line(item)}" for n, item in enumerate(items, 1))
        case Table():
            return _table(block)
        case Figure(source, description, caption):
            pictures.append(quote(source, safe=":/;,+=%"))
            return f"![{_escaped(description)}][picture-{len(pictures)}]\n\n{_line(caption)}".rstrip()
        case Panels(figures):
            return "\n\n".join(_block(figure, pictures) for figure in figures)
        case Cover(blocks):
            return "\n\n".join([*(_block(part, pictures) for part in blocks), "---"])
        case Letterhead(left, right):
            return "\n\n".join(_block(part, pictures) for part in (*left, *right))
        case Annexes(title):
            return f"# {_inline(title)}"
        case Turn():
            return ""
        case Contents(title, entries):
            return "\n".join([f"## {_inline(title)}" if title else "", "", *map(_entry, entries)]).strip()
        case Callout(blocks):
            inside = "\n\n".join(_block(part, pictures) for part in blocks)
            return "\n".join(f"> {line}".rstrip() for line in inside.split("\n"))


def _entry(heading: Heading) -> str:
    """The link is the one that GitHub and most viewers give a heading."""
    slug = re.sub(r"[^\w -]", "", f"{heading.number} {plain(heading.text)}".lower()).replace(" ", "-")
    indent = "  " if heading.level == 3 else ""
    return f"{indent}- [{heading.number} {_inline(heading.text)}](#{slug})"


def _table(table: Table) -> str:
    """Markdown has no table without a header, so that one is left empty."""
    header = table.header or tuple(Cell((), cell.numeric) for cell in table.rows[0])
    rule = "|" + "|".join(" ---: " if cell.numeric else " --- " for cell in header) + "|"
    return "\n".join([_line(table.caption), "", _row(header), rule, *map(_row, table.rows)]).lstrip()


def _row(cells: Iterable[Cell]) -> str:
    return "| " + " | ".join(_inline(cell.text) for cell in cells) + " |"


def _line(text: Text) -> str:
    return _LIST_MARK.sub(r"\1\\", _inline(text))


def _inline(text: Text) -> str:
    return "".join("<br>".join(_run(Run(line, run.styles)) for line in run.text.split("\n")) for run in text)


def _run(run: Run) -> str:
    """Spaces stay outside the marks, which would otherwise not count as marks."""
    core = run.text.strip()
    if not core:
        return run.text
    marked = _code(core) if "code" in run.styles else _escaped(core)
    for opening, closing in (_MARKS[style] for style in reversed(run.styles) if style in _MARKS):
        marked = opening + marked + closing
    return run.text.replace(core, marked, 1)


def _code(text: str) -> str:
    return f"<code>{_escaped(text)}</code>" if re.search("[`|]", text) else f"`{text}`"


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.splitlines()))
