"""Writes the document tree as DOCX."""

from collections.abc import Callable, Sequence
from io import BytesIO
from itertools import count
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Pt, RGBColor
from docx.table import Table as WordTable
from docx.table import _Cell
from docx.text.paragraph import Paragraph as WordParagraph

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
)
from tracker.reporting.html.pictures import picture_of
from tracker.reporting.writers.page_layout import (
    LETTERHEAD,
    PADDING,
    TEXT_WIDTH,
    as_tile,
    by_page_shape,
    columns,
    is_short,
    is_tall,
    lead_ins,
)
from tracker.reporting.writers.word_styles import (
    BLUE,
    COLOURS,
    MUTED,
    RULE,
    TINT,
    WASHES,
    add_field,
    ask_for_page_numbers,
    element,
    new_document,
    turn_page,
)

Place = Document | _Cell
_ROLES = {"kind": "Subtitle", "byline": "Byline", "remark": "Remark", "": "Normal"}


def write(blocks: Sequence[Block], frame: Frame, notify: Callable[[str], None]) -> bytes:
    writer, saved = _Writer(new_document(frame), notify), BytesIO()
    for number, (room, run) in enumerate(by_page_shape(blocks)):
        if number or room != TEXT_WIDTH:
            turn_page(writer.document, frame, room, new=bool(number))
        writer.room, writer.page_ended = room, False
        for block, leads in zip(run, lead_ins(run), strict=True):
            writer.add(block, writer.document)
            if leads:
                writer.document.paragraphs[-1].paragraph_format.keep_with_next = True
    writer.document.save(saved)
    return _undated(saved)


class _Writer:
    def __init__(self, document: Document, notify: Callable[[str], None]) -> None:
        self.document, self.notify = document, notify
        self.bookmarks = count(1)
        self.room: float = TEXT_WIDTH
        self.page_ended = False
        self.style_ids = {style.name: style.style_id for style in document.styles}

    def add(self, block: Block, place: Place) -> None:
        match block:
            case Heading():
                self.heading(block, place)
            case Paragraph(text, role):
                self.paragraph(place, text, _ROLES[role])
            case Listing():
                self.listing(block, place)
            case Table():
                self.table(block, place)
            case Figure():
                self.figure(block, place, self.room)
            case Panels(figures):
                grid = self.grid(place, (len(figures) + 1) // 2, [self.room / 2] * 2)
                for figure, cell in zip(figures, (cell for row in grid.rows for cell in row.cells), strict=False):
                    self.figure(figure, cell, self.room / 2 - 2 * PADDING)
                    _drop_first_paragraph(cell)
            case Callout():
                self.callout(block, place)
            case Cover(blocks):
                for part in blocks:
                    self.add(part, place)
                self.page_ended = True
            case Contents():
                self.contents(block, place)
            case Letterhead():
                self.letterhead(block, place)
            case Annexes(title):
                self.page_ended = True
                self.paragraph(place, title, "Subtitle").paragraph_format.keep_with_next = True

    def letterhead(self, letterhead: Letterhead, place: Place) -> None:
        cells = self.grid(place, 1, [share * self.room for share in LETTERHEAD]).rows[0].cells
        for cell, blocks in zip(cells, (letterhead.left, letterhead.right), strict=True):
            for block in blocks:
                self.add(block, cell)
            _drop_first_paragraph(cell)
            for paragraph in cell.paragraphs:
                paragraph.paragraph_format.space_after = Pt(2)
        for paragraph in cells[1].paragraphs:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT

    def paragraph(self, place: Place, text: Sequence[Run], style: str) -> WordParagraph:
        paragraph = place.add_paragraph()
        paragraph._p.style = self.style_ids[style]  # python-docx's own look-up is slow in a long table
        if self.page_ended:
            paragraph.paragraph_format.page_break_before, self.page_ended = True, False
        _fill(paragraph, text)
        return paragraph

    def heading(self, heading: Heading, place: Place) -> None:
        style = "Title" if heading.level == 1 else f"Heading {heading.level - 1 if heading.number else 3}"
        paragraph = self.paragraph(place, (), style)
        if heading.number:
            number = next(self.bookmarks)
            paragraph._p.append(element("bookmarkStart", id=number, name=heading.anchor))
            paragraph.add_run(f"{heading.number}  ").font.color.rgb = RGBColor.from_string(BLUE)
            paragraph._p.append(element("bookmarkEnd", id=number))
        _fill(paragraph, heading.text)

    def contents(self, contents: Contents, place: Place) -> None:
        after_a_cover = self.page_ended
        self.paragraph(place, contents.title, "TOC Heading")
        for entry in contents.entries:
            line = self.paragraph(place, (Run(f"{entry.number}\t"), *entry.text, Run("\t")), f"toc {entry.level - 1}")
            line._p.append(element("hyperlink", *(run._r for run in line.runs), anchor=entry.anchor))
            add_field(line, f"PAGEREF {entry.anchor} \\h")
        ask_for_page_numbers(self.document)
        self.page_ended = after_a_cover

    def listing(self, listing: Listing, place: Place) -> None:
        if listing.headline:
            cells = self.grid(place, 1, [self.room / len(listing.items)] * len(listing.items)).rows[0].cells
            for item, cell in zip(listing.items, cells, strict=True):
                _decorate(cell, TINT, left=(24, "FFFFFF"), right=(24, "FFFFFF"))
                _restyle(self.paragraph(cell, item[:1], "Table Text"), 18, BLUE)
                self.paragraph(cell, as_tile(item)[1:], "Remark")
                _drop_first_paragraph(cell)
            self.gap(place)
            return
        numbering = self.new_numbering() if listing.ordered else None
        for item in listing.items:
            paragraph = self.paragraph(place, item, "List Number" if listing.ordered else "List Bullet")
            if numbering:
                paragraph._p.get_or_add_pPr().get_or_add_numPr().append(element("numId", val=numbering))

    def new_numbering(self) -> int:
        """So that each list starts from 1."""
        lists = self.document.part.numbering_part.element
        first = lists.num_having_numId(self.document.styles["List Number"].element.pPr.numPr.numId.val)
        added = lists.add_num(first.abstractNumId.val)
        added.add_lvlOverride(0).add_startOverride(1)
        return int(added.numId)

    def grid(self, place: Place, rows: int, widths: Sequence[float]) -> WordTable:
        if self.page_ended:
            self.gap(place)
        table: WordTable = place.add_table(rows, len(widths))
        table.autofit = False
        margins = (element(side, w=20 * PADDING, type="dxa") for side in ("left", "right"))
        table._tbl.tblPr.xpath("w:tblLayout")[0].addnext(element("tblCellMar", *margins))
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Pt(width)
        for row in table.rows:
            row._tr.get_or_add_trPr().append(element("cantSplit"))
            for cell, width in zip(row.cells, widths, strict=True):
                cell.width = Pt(width)
        return table

    def table(self, table: Table, place: Place) -> None:
        if table.caption:
            self.paragraph(place, table.caption, "Caption").paragraph_format.keep_with_next = True
        widths, size, indents = columns(table, self.room)
        lines = [table.header, *table.rows] if table.header else list(table.rows)
        short = is_short(table, widths)
        for number, (row, cells) in enumerate(zip(self.grid(place, len(lines), widths).rows, lines, strict=True)):
            head = bool(table.header) and number == 0
            if head:
                row._tr.get_or_add_trPr().append(element("tblHeader"))
            elif table.role == "signatures":
                row.height = Pt(24)
            if is_tall(cells, widths):
                row._tr.get_or_add_trPr().remove(row._tr.xpath("w:trPr/w:cantSplit")[0])
            for column, (target, cell) in enumerate(zip(row.cells, cells, strict=True)):
                paragraph = self.cell(target, cell, head, table.role == "signatures")
                paragraph.paragraph_format.left_indent = Pt(indents[column])
                paragraph.paragraph_format.keep_with_next = (head or short) and number < len(lines) - 1
                _restyle(paragraph, round(2 * size) / 2, MUTED if table.role == "facts" and not column else None)
        self.gap(place)

    def cell(self, target: _Cell, cell: Cell, head: bool, boxed: bool) -> WordParagraph:
        sides = ("top", "left", "bottom", "right") if boxed else ("bottom",)
        _decorate(target, TINT if head else None, **dict.fromkeys(sides, (4, MUTED if head or boxed else RULE)))
        if head or boxed:
            target._tc.get_or_add_tcPr().append(element("vAlign", val="bottom" if head else "center"))
        text = [Run(run.text, (*run.styles, "bold")) for run in cell.text] if head or cell.total else cell.text
        paragraph = self.paragraph(target, text, "Table Text")
        if cell.numeric:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        _drop_first_paragraph(target)
        return paragraph

    def callout(self, callout: Callout, place: Place) -> None:
        self.gap(place)
        cell, colour = self.grid(place, 1, [self.room]).cell(0, 0), COLOURS[callout.verdict]
        _decorate(cell, WASHES[callout.verdict], left=(36 if callout.verdict else 18, colour))
        room = 180 if callout.verdict else 120
        margins = (element(side, w=room, type="dxa") for side in ("top", "left", "right"))
        cell._tc.get_or_add_tcPr().append(element("tcMar", *margins))
        for part in callout.blocks:
            self.add(part, cell)
        _drop_first_paragraph(cell)
        if callout.verdict:
            _restyle(cell.paragraphs[0], 14, colour)
        else:
            for paragraph in cell.paragraphs:
                _restyle(paragraph, 9, None)
        self.gap(place)

    def figure(self, figure: Figure, place: Place, room: float) -> None:
        picture = picture_of(figure, room)
        if picture is None or picture.format == "svg":
            self.notify(f'The picture "{figure.description}" was left out. DOCX takes PNG and JPEG.')
            self.paragraph(place, figure.caption or (Run(figure.description),), "Remark")
            return
        paragraph = self.paragraph(place, (), "Normal")
        shape = paragraph.add_run().add_picture(BytesIO(picture.data), width=Pt(picture.width))
        shape._inline.attrib.update({"distL": "0", "distR": "0"})  # or LibreOffice pushes it past the margin
        shape._inline.docPr.set("descr", figure.description)
        if figure.caption:
            paragraph.paragraph_format.keep_with_next, paragraph.paragraph_format.space_after = True, Pt(0)
            self.paragraph(place, figure.caption, "Caption").paragraph_format.space_before = Pt(2)

    def gap(self, place: Place) -> None:
        """Without a paragraph between them, two tables would join."""
        form = self.paragraph(place, (), "Normal").paragraph_format
        form.line_spacing, form.space_after = Pt(7), Pt(0)


def _fill(paragraph: WordParagraph, text: Sequence[Run]) -> None:
    for run in text:
        font = paragraph.add_run(run.text).font
        for style in run.styles:
            if style in ("good", "bad"):
                font.color.rgb = RGBColor.from_string(COLOURS[style])
            elif style == "code":
                font.name = "Courier New"
            else:
                setattr(font, {"sub": "subscript", "sup": "superscript"}.get(style, style), True)


def _restyle(paragraph: WordParagraph, size: float, colour: str | None) -> None:
    for run in paragraph.runs:
        run.font.size = Pt(size)
        if colour and run.font.color.rgb is None:
            run.font.color.rgb = RGBColor.from_string(colour)


def _decorate(cell: _Cell, fill: str | None, **borders: tuple[int, str]) -> None:
    """A border is its width in eighths of a point, and its colour."""
    lines = (element(side, val="single", sz=width, color=colour) for side, (width, colour) in borders.items())
    cell._tc.get_or_add_tcPr().append(element("tcBorders", *lines))
    if fill:
        cell._tc.get_or_add_tcPr().append(element("shd", val="clear", color="auto", fill=fill))


def _drop_first_paragraph(cell: _Cell) -> None:
    """A new cell comes with an empty one."""
    if len(paragraphs := cell.paragraphs) > 1:
        cell._tc.remove(paragraphs[0]._p)


def _undated(saved: BytesIO) -> bytes:
    """The same archive without the clock's time on its members."""
    packed = BytesIO()
    with ZipFile(saved) as source, ZipFile(packed, "w") as target:
        for name in source.namelist():
            member = ZipInfo(name)
            member.create_system = 0
            target.writestr(member, source.read(name), ZIP_DEFLATED)
    return packed.getvalue()
