"""The Russian of the reports."""

import re
from collections import Counter

import pytest

import tracker
from tests.reporting import messages
from tracker.domain.notes import Note
from tracker.domain.text import listed
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.languages import translations
from tracker.reporting.wording import filters, translated

russian = translations("ru").gettext


def placeholders(text):
    return Counter(re.findall(r"%\(\w+\)s|\{\w+(?::[^}]*)?\}|</?\w+>", re.sub(r"![nt]\}", "}", text)))


def test_every_message_is_translated():
    assert messages.missing() == [], "`python -m tests.reporting.messages` prints these, to add to reports/locale/ru"


def test_no_translation_is_stale():
    used = set(messages.in_use())
    assert [m.id for m in messages.catalogue() if m.id and (m.context, m.id) not in used] == []


def test_translations_keep_their_placeholders_and_markup():
    for message in filter(lambda message: message.id, messages.catalogue()):
        assert len(messages.forms(message.string)) == (3 if message.pluralizable else 1)
        for form in messages.forms(message.string):  # the first form serves 21 too, so it needs the plural's number
            assert placeholders(form) == placeholders(messages.forms(message.id)[-1]), form


def test_printed_numbers_in_notes_are_marked():
    found = messages.printed_numbers()
    assert found
    assert [template for template, name in found if f"{{{name}!n}}" not in russian(template)] == []


@pytest.mark.parametrize(("n", "ending"), [(1, "е"), (2, "я"), (5, "й"), (11, "й"), (21, "е"), (24, "я"), (112, "й")])
def test_plurals(n, ending):
    assert translations("ru").ngettext("%(n)s test", "%(n)s tests", n) == f"%(n)s испытани{ending}"


def test_numbers_in_notes_change_and_users_text_does_not():
    def said(template, **values):
        return translated(Note(template, **values), russian)

    assert said("The lower bound is {lower}.", lower="0.896").endswith(" 0,896.")
    assert said("It needs {n:,} more tests without failure.", n=2302).endswith(" 2\xa0302.")
    assert said("Test {id} failed, and was voided: {reason}", id="1.5", reason="1,000.5 {x}").endswith(
        "1.5 с отказом аннулировано: 1,000.5 {x}"
    )
    short = "Short of the required level, with the share reached: {names}."
    assert said(short, names="p1.2 (0.5) (0.333), q (0.800)").endswith(" p1.2 (0.5) (0,333), q (0,800).")
    assert said("Verify or waive these defects: {ids}.", ids=listed(["1.5"] * 1008)).endswith("1.5 … (+1\xa0000).")


def test_filters_use_the_marks_of_the_language():
    ru, en = filters(russian), filters(translations("en").gettext)
    assert (ru["whole"](10000), ru["reliability"](0.8999, "lower")) == ("10\xa0000", "0,899")
    assert (en["whole"](10000), en["reliability"](0.8999, "lower")) == ("10,000", "0.899")


def test_chart_axes_have_a_decimal_comma():
    picture = Canvas("svg", russian).picture((3, 2), lambda axes, _: axes.plot([0, 1], [0, 1]))
    labels = re.findall(r"<!-- (\S+) -->", picture.decode())
    assert "0,0" in labels
    assert "." not in "".join(labels)


@pytest.mark.parametrize("kind", ["progress", "qualification"])
def test_a_russian_report_has_no_english_and_no_decimal_point(load, tmp_path, monkeypatch, kind):
    monkeypatch.setattr("tracker.reporting.charts.canvas.Canvas.picture", lambda *_: b"chart")
    rig = load("test,defects", *(f"{n},{found}" for n, found in enumerate([3, 2, 1, 1, 0, 1, 0, 0, 0, 0])))
    page = rig.report(kind, tmp_path / "report.html", lang="ru").read_text(encoding="utf-8")
    text = re.sub(r"<code>.*?</code>|<nav.*?</nav>|<[^>]+>", " ", page.partition("<body>")[2], flags=re.DOTALL)
    assert set(re.findall("[a-z]{3,}", text)) == {"rig"}
    assert re.findall(r"\d\.\d+", text) == [], "the templates' filters must be those of `wording.filters`"


def test_unknown_language_is_refused():
    with pytest.raises(tracker.InputError, match="Choose en or ru"):
        translations("../de")
