"""PDF and DOCX, read back by programs other than those that wrote them."""

import re
import shutil
import subprocess
import sys
import time
from html import escape
from io import BytesIO
from zipfile import ZipFile

import pytest
from defusedxml import ElementTree

import tracker
from tracker.reporting.document import Frame
from tracker.reporting.html.outline import outlined, with_contents
from tracker.reporting.html.parsing import parse
from tracker.reporting.writers import pdf, word
from tracker.reporting.writers.markdown import to_markdown

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
FRAME = Frame("Report", "rig, revision 7", ("Page ", "page", " of ", "pages", ""), "en", 1_800_000_000)
ODD = '#read("/x") $a$ *b* <u>{{ 7*7 }}</u> | \\ // -- Ωж'
ROWS = "".join(f"<tr><td>row{n}<td class=number>{n}" for n in range(120))
PAGE = f"""<header><section class="cover"><h1>Rig</h1><h2>Subtitle</h2>
<aside class="verdict bad"><p><b>Not qualified</b></p></aside></section></header>
<nav class="contents"><h2>Contents</h2></nav>
<section><h2>Scope</h2><h3>Limits</h3><table><tr><th>Name<th>Count{ROWS}</table></section>
<h2>Signatures</h2><table class="facts"><tr><th>Key<td>one<br>two</table>"""


def written(writer, html, notices=None):
    return writer.write(outlined(parse(html)), FRAME, [].append if notices is None else notices.append)


def pdf_pages(data, *options):
    if not shutil.which("pdftotext"):
        pytest.skip("Reading a PDF back needs pdftotext, from Poppler.")
    read = subprocess.run(
        ["pdftotext", *(options or ["-layout"]), "-", "-"], input=data, capture_output=True, check=True
    )
    return [" ".join(page.split()) for page in read.stdout.decode().removesuffix("\f").split("\f")]


def part(data, name="document"):
    return ElementTree.fromstring(ZipFile(BytesIO(data)).read(f"word/{name}.xml"))


def words(element):
    return "".join(text.text for text in element.iter(f"{W}t"))


def test_pdf_has_a_title_page_true_contents_repeated_headers_and_a_stamp_on_every_page():
    pages = pdf_pages(written(pdf, PAGE))
    assert pages[0].startswith("Rig Subtitle Not qualified rig,")
    for number, page in enumerate(pages, 1):
        assert page.endswith(f"rig, revision 7 Page {number} of {len(pages)}")
    entries = re.findall(r"([\d.]*\d \w+)[ .]+(\d+)", pages[1].replace("\u2060", "").partition("rig,")[0])
    assert [title for title, _ in entries] == ["1 Scope", "1.1 Limits", "2 Signatures"]
    assert all(title in pages[int(page) - 1] for title, page in entries)
    assert ["Name Count" in page for page in pages if "row" in page] == [True] * 3


def test_what_stands_before_the_cover_shares_its_page():
    assert pdf_pages(written(pdf, "<p>Letterhead</p>" + PAGE))[0].startswith("Letterhead Rig")


def test_docx_has_heading_styles_repeated_headers_and_page_fields():
    data = written(word, PAGE)
    body = part(data)
    styled = [(s.get(f"{W}val"), words(p)) for p in body.iter(f"{W}p") for s in p.iter(f"{W}pStyle")]
    assert [pair for pair in styled if pair[0] in ("Heading1", "Heading2")] == [
        ("Heading1", "1  Scope"),
        ("Heading2", "1.1  Limits"),
        ("Heading1", "2  Signatures"),
    ]
    assert [words(row) for row in body.iter(f"{W}tr") if list(row.iter(f"{W}tblHeader"))] == ["NameCount"]
    marks = [mark.get(f"{W}name") for mark in body.iter(f"{W}bookmarkStart")]
    assert [field.text.split()[1] for field in body.iter(f"{W}instrText")] == marks
    assert [field.text for field in part(data, "footer1").iter(f"{W}instrText")] == ["PAGE", "NUMPAGES"]


def test_html_and_markdown_link_the_same_contents():
    html = with_contents(PAGE)
    links = re.findall(r'href="#(\w+)"><span>([\d.]+)</span> (\w+)', html)
    assert [link[1:] for link in links] == [("1", "Scope"), ("1.1", "Limits"), ("2", "Signatures")]
    assert all(f'<a id="{anchor}"></a>{title}' in html for anchor, _, title in links)
    text = to_markdown(outlined(parse(PAGE)))
    assert "  - [1.1 Limits](#11-limits)" in text
    assert "### 1.1 Limits" in text
    assert "| --- | --- |\n| Key | one<br>two |" in text


def test_odd_text_reads_back_unchanged_wherever_it_stands():
    text = escape(ODD + "\x07")
    html = f"<h2>{text}</h2><p>{text}</p><ul><li>{text}</ul><table><tr><th>{text}<tr><td>{text}</table>"
    assert pdf_pages(written(pdf, html))[0].count(ODD + "\ufffd") == 5
    assert words(part(written(word, html))).count(ODD + "\ufffd") == 5


def test_a_long_word_wraps_inside_its_cell_and_loses_no_letter():
    data = written(pdf, f'<table class="facts"><tr><td>{"W" * 300}<td>next</table>')
    boxes = re.findall(r'xMin="([\d.]+)"[^>]*xMax="([\d.]+)"[^>]*>(W+|next)<', pdf_pages(data, "-bbox")[0])
    neighbour = next(float(left) for left, _, text in boxes if text == "next")
    assert sum(len(text) for _, right, text in boxes if float(right) < neighbour) == 300


def test_a_row_taller_than_a_page_loses_no_line():
    pages = pdf_pages(written(pdf, f"<table><tr><th>Head<tr><td>{'Q<br>' * 150}</table>"))
    assert "".join(pages).count("Q") == 150


def test_letters_that_no_font_has_are_named(monkeypatch):
    monkeypatch.setattr("tracker.reporting.writers.fonts._system_fonts", list)
    notices = []
    assert pdf_pages(written(pdf, "<p>Клапан βλ 阀</p>", notices))[0].startswith("Клапан βλ \ufffd")
    assert re.findall(r"U\+\w+", " ".join(notices)) == ["U+9600"]


@pytest.mark.parametrize("ending", ["pdf", "docx"])
def test_same_bytes_after_later_corrections(db, ending, monkeypatch):
    rig = db.create_campaign(ODD, title=ODD)
    rig.log(id="T1", outcome="pass")
    revision, first = rig.status().revision, rig.report_bytes("qualification", ending)
    rig.void("T1", reason="Wrong article")
    later = time.time() + 86400
    monkeypatch.setattr(time, "time", lambda: later)
    assert rig.report_bytes("qualification", ending, as_of=revision) == first
    assert f"{ODD}, revision {revision}" in (pdf_pages(first)[-1] if ending == "pdf" else words(part(first, "footer1")))


@pytest.mark.parametrize(("ending", "module"), [("pdf", "typst"), ("docx", "docx")])
def test_missing_extra_gives_the_install_command(db, monkeypatch, ending, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(tracker.InputError, match=re.escape('pip install ".[documents]"')):
        db.create_campaign("rig").report_bytes("progress", ending)


def test_issue_keeps_the_bytes_of_the_file_with_its_revision_and_verdict(db, tmp_path):
    rig = db.create_campaign("rig")
    path = rig.report("qualification", tmp_path / "q.md", issue=True)
    assert [(r.kind, r.revision, r.name, r.qualified) for r in rig.reports()] == [("qualification", 1, "q.md", False)]
    rig.fetch_report(1, tmp_path / "again.md")
    assert (tmp_path / "again.md").read_bytes() == path.read_bytes()


@pytest.mark.parametrize("failing", ["os.fsync", "sqlalchemy.engine.default.DefaultDialect.do_commit"])
def test_failure_of_the_disk_or_the_commit_issues_nothing_and_keeps_the_earlier_file(
    db, tmp_path, monkeypatch, failing
):
    rig, path = db.create_campaign("rig"), tmp_path / "report.md"
    path.write_text("earlier")

    def fail(*_):
        raise KeyboardInterrupt

    def issue_then_fail(*arguments, **options):
        patch.setattr(failing, fail)
        return issue(*arguments, **options)

    issue = tracker.api.reports.issue_report
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("tracker.api.reports.issue_report", issue_then_fail)
        rig.report("progress", path, issue=True)
    assert (path.read_text(), rig.reports()) == ("earlier", [])


TURNED = """<section class="cover"><div class="letterhead"><div>Works</div><div>QR-1</div></div></section>
<section class="landscape"><h2>Matrix</h2></section><h2>Results</h2>
<div class="annexes" data-letters="АБ">Annexes</div><h2>Methods</h2><h3>Bounds</h3>"""


def test_a_landscape_section_turns_its_own_page_and_annexes_are_lettered():
    data = written(pdf, TURNED)
    assert [page.partition(" rig,")[0] for page in pdf_pages(data)] == [
        "Works QR-1", "1 Matrix", "2 Results", "Annexes А Methods А.1 Bounds",
    ]  # fmt: skip
    sizes = re.findall(r'<page width="([\d.]+)"', pdf_pages(data, "-bbox")[0])
    assert [float(width) > 800 for width in sizes] == [False, True, False, False]
    shapes = part(written(word, TURNED)).iter(f"{W}pgSz")
    assert [shape.get(f"{W}orient") for shape in shapes] == [None, "landscape", None]
    html = with_contents('<nav class="contents"></nav>' + TURNED)
    assert re.findall(r"<span>(\S+)</span>", html) == ["1", "2", "А", "А.1"]
