"""The page, styles and fields of a DOCX file, where python-docx needs XML for them."""

from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from tracker.reporting.document import Frame
from tracker.reporting.writers.page_layout import MARGIN, TEXT_WIDTH

INK, MUTED, BLUE, RULE, TINT = "1C2733", "5B6875", "1F5A96", "DBE1E7", "F3F6F9"
COLOURS = {"good": "22764A", "bad": "B3261E", "": "C98A1B"}
WASHES = {"good": "EAF5EE", "bad": "FCEDEB", "": "FDF8EE"}

# size, colour, bold, space before and after
_STYLES = {
    "Normal": (9.5, INK, False, 0, 5),
    "Title": (17, INK, True, 2, 5),
    "Subtitle": (11, BLUE, True, 4, 2),
    "Heading 1": (14, INK, True, 18, 6),
    "Heading 2": (11.5, INK, True, 12, 4),
    "Heading 3": (10, INK, True, 8, 4),
    "Caption": (8.5, MUTED, False, 8, 4),
    "Remark": (8.5, MUTED, False, 2, 6),
    "Byline": (9, MUTED, False, 0, 3),
    "Table Text": (8.5, INK, False, 2.5, 2.5),
    "List Bullet": (9.5, INK, False, 0, 3),
    "List Number": (9.5, INK, False, 0, 3),
    "TOC Heading": (14, INK, True, 18, 8),
    "toc 1": (9.5, INK, False, 2, 0),
    "toc 2": (9.5, INK, False, 0, 1),
    "Footer": (8, MUTED, False, 0, 0),
}


def new_document(frame: Frame) -> Document:
    document = docx.Document()
    for name, look in _STYLES.items():
        _define(document, name, *look)
    for name, indent in (("toc 1", 0), ("toc 2", 22)):
        form = document.styles[name].paragraph_format
        form.left_indent, form.first_line_indent = Pt(2 * indent + 22), Pt(-22 - indent / 4)
        form.tab_stops.add_tab_stop(Pt(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    for language in document.styles.element.xpath("//w:lang"):
        language.set(qn("w:val"), frame.language)
    turn_page(document, frame, TEXT_WIDTH, new=False)
    facts = document.core_properties
    facts.title, facts.language, facts.author, facts.comments = frame.title[:255], frame.language, "", ""
    facts.created = facts.modified = datetime.fromtimestamp(frame.recorded, UTC)
    for mode in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    return document


def element(tag: str, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    made.extend(children)
    return made


def add_field(paragraph: Paragraph, instruction: str) -> None:
    """The word processor fills it in: only it knows where its pages end."""
    code = element("instrText")
    code.text = instruction
    begin, separate, end = (element("fldChar", fldCharType=kind) for kind in ("begin", "separate", "end"))
    for part in (begin, code, separate, end):
        paragraph.add_run()._r.append(part)


def ask_for_page_numbers(document: Document) -> None:
    settings = document.settings.element
    if not settings.xpath("w:updateFields"):
        settings.xpath("w:hdrShapeDefaults|w:footnotePr|w:compat")[0].addprevious(element("updateFields", val="true"))


def _define(document: Document, name: str, size: float, colour: str, bold: bool, before: float, after: float) -> None:
    if name not in document.styles:
        document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
    style = document.styles[name]
    for inherited in style.element.xpath("w:rPr|w:pPr/w:contextualSpacing|w:pPr/w:tabs|w:pPr/w:numPr[not(w:numId)]"):
        inherited.getparent().remove(inherited)
    font, form = style.font, style.paragraph_format
    font.name, font.size, font.bold, font.color.rgb = "Arial", Pt(size), bold, RGBColor.from_string(colour)
    form.space_before, form.space_after, form.line_spacing = Pt(before), Pt(after), 1.08


def turn_page(document: Document, frame: Frame, room: float, *, new: bool) -> None:
    """Shapes the pages from here on, for text of that width."""
    section, sides = document.add_section() if new else document.sections[-1], (Mm(210), Mm(297))
    if new:  # the paragraph that ends a section must not take a page of its own
        form = document.paragraphs[-1].paragraph_format
        form.line_spacing, form.space_after = Pt(1), Pt(0)
    section.orientation = WD_ORIENT.LANDSCAPE if room > TEXT_WIDTH else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = sides[::-1] if room > TEXT_WIDTH else sides
    section.left_margin = section.right_margin = Pt(MARGIN)
    section.top_margin, section.bottom_margin, section.footer_distance = Pt(44), Pt(54), Pt(28)
    section.footer.is_linked_to_previous = False
    footer = section.footer.paragraphs[0].clear()
    footer.paragraph_format.tab_stops.clear_all()
    footer.paragraph_format.tab_stops.add_tab_stop(Pt(room), WD_TAB_ALIGNMENT.RIGHT)
    footer.add_run(f"{frame.stamp}\t")
    for place, word in enumerate(frame.paging):
        if place % 2:
            add_field(footer, {"page": "PAGE", "pages": "NUMPAGES"}[word])
        else:
            footer.add_run(word)
