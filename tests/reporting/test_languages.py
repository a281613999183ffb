"""The Russian of the reports."""

import re
from collections import Counter

import pytest

import tracker
from tests.reporting import messages
from tracker.api.demo import load_demo
from tracker.assess.results import Line, Plot
from tracker.domain.notes import Note
from tracker.domain.text import listed
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.study import draw_plot
from tracker.reporting.languages import translations
from tracker.reporting.wording import filters, translated

russian = translations("ru").gettext
DATE = r"\b\d\d\.\d\d\.\d{4}\b"
IMPERATIVE = re.compile(
    r"\b(внесите|выберите|выполните|выясните|добавьте|достигните|задайте|запишите|измерьте|исправьте|используйте"
    r"|испытайте|начните|повторите|подтвердите|примените|проведите|проверьте|продолжайте|продолжите|расширьте|сравните"
    r"|увеличьте|укажите|уменьшите|установите|устраните|аннулируйте)\b",
    re.IGNORECASE,
)


def placeholders(text):
    return Counter(re.findall(r"%\(\w+\)s|\{\w+(?::[^}]*)?\}|</?\w+>", re.sub(r"![nt]\}", "}", text)))


def translations_with(pattern):
    forms = (form for message in messages.catalogue() if message.id for form in messages.forms(message.string))
    return [form for form in forms if re.search(pattern, form)]


def words(page):
    body = page.partition("<body>")[2]
    return re.sub(r"<code>.*?</code>|<nav.*?</nav>|<[^>]+>", " ", body, flags=re.DOTALL)


@pytest.fixture
def in_russian(tmp_path, monkeypatch):
    monkeypatch.setattr("tracker.reporting.charts.canvas.Canvas.picture", lambda *_: b"chart")
    return lambda campaign, kind: campaign.report(kind, tmp_path / "report.html", lang="ru").read_text(encoding="utf-8")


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


def test_actions_are_infinitives():
    assert IMPERATIVE.search("<b>Достигните заданного уровня</b>")
    assert translations_with(IMPERATIVE) == []


def test_terms_are_the_fields_own():
    assert translations_with("(?i)кампани|конфигураци|эффективность испытаний") == []
    assert translations_with("(?i)зач[её]тн") == [
        translations("ru").pgettext("those that earn a requirement credit", "Tests")
    ]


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

    assert said("The lower bound on the reliability is {lower}.", lower="0.896").endswith(" 0,896.")
    assert said("It needs {n:,} more tests without failure.", n=2302).endswith(" 2\xa0302.")
    assert said("Test {id} failed, and was voided: {reason}", id="1.5", reason="1,000.5 {x}").endswith(
        "1.5 с отказом аннулировано: 1,000.5 {x}"
    )
    short = "{name} reached {percent}% of its required level."
    assert said(short, name="p1.2 (0.5)", percent="0.33") == "p1.2 (0.5): достигнуто 0,33% заданного уровня."
    assert said("No successful test has measured {names}.", names=listed(["1.5"] * 1008)).endswith("1.5 … (+1\xa0000).")
    assert (
        said('{id}, "{title}" ({severity})', id="1.5", title="low", severity="critical") == "1.5, «low» (критический)"
    )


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
def test_a_russian_report_has_no_english_and_no_decimal_point(load, in_russian, kind):
    rig = load("test,defects", *(f"{n},{found}" for n, found in enumerate([3, 2, 1, 1, 0, 1, 0, 0, 0, 0])))
    text = re.sub(DATE, "", words(in_russian(rig, kind)))
    assert set(re.findall("[a-z]{3,}", text)) == {"rig"}
    assert re.findall(r"\d\.\d+", text) == [], "the templates' filters must be those of `wording.filters`"


@pytest.mark.parametrize("endurance", [False, True])
@pytest.mark.parametrize("kind", ["progress", "qualification"])
def test_the_demos_reports_have_russian_dates_terms_and_approval(db, in_russian, kind, endurance):
    page = in_russian(load_demo(db, endurance=endurance), kind)
    text = words(page)
    assert re.search(DATE, text)
    assert re.findall(r"\d{4}-\d\d-\d\d", text) == []
    assert "кампани" not in text.lower()
    assert re.search(r"<body>\s*<header>.*?<b>УТВЕРЖДАЮ</b><br>\s*Chief engineer.*?<h1>", page, re.DOTALL)
    assert text.count("Chief engineer") == 1
    if kind == "qualification":
        signatures = re.search(r'<table class="signatures">.*?</table>', page, re.DOTALL)[0]
        assert re.findall(r"<tr><td>(\w+)</td>", signatures) == ["Разработал", "Проверил"]


def test_unknown_language_is_refused():
    with pytest.raises(tracker.InputError, match="Choose en or ru"):
        translations("../de")


def test_a_studys_axes_have_the_decimal_comma_once():
    plot = Plot(Note("x"), Note("x"), Note("x"), (Line(None, (4, 5), (0, 1)),))
    labels = re.findall(r"<!-- (.+) -->", Canvas("svg", russian).picture((5, 2), draw_plot, plot).decode())
    assert "4,2" in labels
