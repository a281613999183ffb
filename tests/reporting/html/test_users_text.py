"""Users' text stays text. markdown-it is the independent reader of the Markdown."""

from gettext import NullTranslations
from html import escape

from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from tracker.reporting.document import Callout, Cell, Figure, Heading, Listing, Paragraph, Run, Table
from tracker.reporting.html.parsing import parse
from tracker.reporting.writers.markdown import to_markdown

READER = MarkdownIt("commonmark").enable(["table", "strikethrough"])
ODD = '</style><u>a</u> {{ 7*7 }} %(x)s |*b*| "$c$"\n# d\x1b'


def test_odd_text_stays_text_in_both_formats(db, tmp_path, markdown):
    rig = db.create_campaign(ODD, title=ODD, product=ODD)
    rig.log(id=ODD, stage=ODD, defect=ODD, outcome="pass", measurements={ODD: 1})
    rig.edit_defect("D1", component=ODD, cause=ODD, action=ODD)
    rig.log(outcome="aborted", note=ODD)
    shown = ODD.replace("\n", " ").replace("\x1b", "\ufffd")
    html = rig.report("progress", tmp_path / "report.html").read_text(encoding="utf-8")
    assert html.count("</style>") == 1
    for page in (html, READER.render(markdown(rig))):
        assert "<u>" not in page
        assert "&amp;lt;" not in page
        blocks = parse(page)
        assert Heading(1, (Run(shown),)) in blocks
        defects = next(b for b in blocks if isinstance(b, Table) and b.header[0].text == (Run("Defect"),))
        assert [cell.text for cell in defects.rows[0][3:5]] == [(Run(shown),)] * 2


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from([*"\\`*_[]()<>|&~$#!-+=.:;1a \n", "&amp;", "1. ", "---", "    "]), max_size=8))
def test_markdown_reads_back_as_the_same_tree(pieces):
    if not (text := escape("".join(pieces))).strip():
        return
    table = f"<table><tr><th>{text}</th><th>b</th></tr><tr><td>a</td><td>{text}</td></tr></table>"
    tree = parse(f"<h2>{text}</h2><p>{text}</p><ul><li>{text}</li></ul>{table}")
    assert parse(READER.render(to_markdown(tree))) == tree


def test_html_becomes_the_neutral_tree():
    html = """<head><title>unseen</title></head><section><h1> K<sub>c</sub>
    </h1> bare <b>bold <i>both</i></b> <aside><ol><li>one</li></ol></aside>
    <table><caption>c</caption><tr><th class="number">n</th></tr></table>
    <figure><img src="data:," alt="a"><figcaption>f</figcaption></figure></section>"""
    assert parse(html) == (
        Heading(1, (Run("K"), Run("c", ("sub",)))),
        Paragraph((Run("bare "), Run("bold ", ("bold",)), Run("both", ("bold", "italic")))),
        Callout((Listing(True, ((Run("one"),),)),)),
        Table((Run("c"),), (Cell((Run("n"),), True),), ()),
        Figure("data:,", "a", (Run("f"),)),
    )


def test_every_phrase_goes_through_the_translator(valve, markdown, monkeypatch):
    class Shouting(NullTranslations):
        def gettext(self, message):
            return self.ngettext(message, message, 1)

        def ngettext(self, singular, plural, n):
            return "ПЕРЕВОД"

    valve.log(outcome="pass", measurements={"leak": 9})
    valve.log(outcome="aborted")
    monkeypatch.setattr("tracker.reporting.report.NullTranslations", Shouting)
    words = {word.strip("*|:,.()#").lower() for word in markdown(valve).split()}
    assert "перевод" in words
    assert not words & {"the", "of", "test", "tests", "defects", "is", "to", "in", "reliability", "table", "figure"}
