"""Writes the document tree as PDF. Typst gets it as JSON, never as source, in a folder with only its pictures."""

import json
import re
import shutil
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from tracker.domain.bundled import bundled
from tracker.domain.errors import InputError
from tracker.domain.text import listed
from tracker.reporting.document import (
    Annexes,
    Block,
    Callout,
    Cell,
    Contents,
    Cover,
    Figure,
    Frame,
    Heading,
    Letterhead,
    Listing,
    Panels,
    Paragraph,
    Run,
    Table,
    Text,
    Turn,
)
from tracker.reporting.html.pictures import picture_of
from tracker.reporting.writers.fonts import gather_fonts
from tracker.reporting.writers.page_layout import (
    LETTERHEAD,
    MARGIN,
    PADDING,
    TEXT_WIDTH,
    WORD,
    as_tile,
    by_page_shape,
    columns,
    ems,
    is_short,
    is_tall,
    lead_ins,
)

Node = dict[str, object]
_LETTER = re.compile(r".[\u0300-\u036f\u200d\ufe0f]*", re.DOTALL)
_MONO = 0.603  # ems to a letter of code
_ROOM = 20  # ems that a word may take outside a table, in type of any size


def write(blocks: Sequence[Block], frame: Frame, notify: Callable[[str], None]) -> bytes:
    with TemporaryDirectory(prefix="tracker-") as temporary:
        root, fonts = Path(temporary, "pictures"), Path(temporary, "fonts")
        root.mkdir()
        fonts.mkdir()
        page = asdict(frame) | {"stamp": _text((Run(frame.stamp),)), "margin": MARGIN, "padding": PADDING}
        parts = [
            {"flipped": room > TEXT_WIDTH, "blocks": _blocks(run, root, room), "lead-ins": lead_ins(run)}
            for room, run in by_page_shape(blocks)
        ]
        data = json.dumps(page | {"parts": parts}, ensure_ascii=False)
        families, missing = gather_fonts(data, fonts)
        if missing:
            names = listed([f"{letter} (U+{ord(letter):04X})" for letter in sorted(missing)], 8)
            notify(f"No font on this machine has {names}, so the PDF shows \ufffd. Install one, or write DOCX or HTML.")
        inputs = {"report": data.translate({ord(c): "\ufffd" for c in missing}), "fonts": json.dumps(families)}
        source = Path(shutil.copyfile(bundled("reports") / "document.typ", root / "document.typ"))
        try:
            return typst.compile(source, root=root, font_paths=[fonts], ignore_system_fonts=True, sys_inputs=inputs)
        except RuntimeError as error:
            raise InputError(f"The PDF could not be typeset: {error}. Check the template's pictures.") from None


def _blocks(blocks: Sequence[Block], root: Path, room: float) -> list[Node]:
    return [_block(block, root, room) for block in blocks]


def _block(block: Block, root: Path, room: float) -> Node:
    match block:
        case Heading(level, text, number):
            return {"is": "heading", "level": level, "text": _text(text), "number": number}
        case Paragraph(text, role):
            return {"is": "paragraph", "text": _text(text), "role": role}
        case Listing(ordered, items, headline):
            texts = [_text(as_tile(item) if headline else item) for item in items]
            return {"is": "headline" if headline else "list", "ordered": ordered, "items": texts}
        case Table():
            return _table(block, room)
        case Figure():
            return _figure(block, root, room)
        case Panels(figures):
            return {"is": "panels", "blocks": [_figure(figure, root, room / 2 - 6) for figure in figures]}
        case Callout(blocks, verdict):
            return {"is": "callout", "verdict": verdict, "blocks": _blocks(blocks, root, room)}
        case Cover(blocks):
            return {"is": "cover", "blocks": _blocks(blocks, root, room)}
        case Contents(title):
            return {"is": "contents", "text": _text(title)}
        case Letterhead(left, right):
            sides = [_blocks(side, root, share * room) for side, share in zip((left, right), LETTERHEAD, strict=True)]
            return {"is": "letterhead", "sides": sides, "shares": LETTERHEAD}
        case Annexes(title):
            return {"is": "annexes", "text": _text(title)}
        case Turn():  # within another block, which cannot turn
            return {"is": "nothing"}


def _table(table: Table, room: float) -> Node:
    widths, size, indents = columns(table, room)

    def row(cells: tuple[Cell, ...], bold: bool = False) -> list[Node]:
        rooms = ((width - 2 * PADDING - indent) / size for width, indent in zip(widths, indents, strict=True))
        return [
            {"text": _text(c.text, room, bold or c.total), "numeric": c.numeric, "bold": bold or c.total}
            for c, room in zip(cells, rooms, strict=False)
        ]

    return {
        "is": "table",
        "role": table.role,
        "widths": widths,
        "indents": indents,
        "size": size,
        "short": is_short(table, widths),
        "tall": [is_tall(cells, widths) for cells in table.rows],
        "caption": _text(table.caption),
        "header": row(table.header, bold=True),
        "rows": [row(cells) for cells in table.rows],
    }


def _figure(figure: Figure, root: Path, room: float) -> Node:
    picture = picture_of(figure, room)
    if picture is None:
        return {"is": "paragraph", "text": _text(figure.caption or (Run(figure.description),)), "role": "remark"}
    name = f"{len(list(root.iterdir()))}.{picture.format}"
    (root / name).write_bytes(picture.data)
    caption = _text(figure.caption)
    return {"is": "figure", "file": f"/{name}", "width": picture.width, "alt": figure.description, "caption": caption}


def _text(text: Text, room: float = _ROOM, bold: bool = False) -> list[Node]:
    return [{"pieces": _pieces(run, room, bold or "bold" in run.styles), "styles": run.styles} for run in text]


def _pieces(run: Run, room: float, bold: bool) -> list[str]:
    """A line may break between pieces. Only a word that is wider than `room` is cut."""
    text = run.text
    cuts = [
        word.start() + letter.start()
        for word in WORD.finditer(text)
        if (_MONO * len(word[0]) if "code" in run.styles else ems(word[0], bold)) > room
        for letter in _LETTER.finditer(word[0])
    ]
    return [text[start:end] for start, end in zip([0, *cuts], [*cuts, len(text)], strict=True)]
