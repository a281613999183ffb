"""A user's own templates."""

from gettext import NullTranslations
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

import tracker
from tracker.cli import main
from tracker.cli.app import app
from tracker.reporting.document import plain
from tracker.reporting.html.parsing import parse
from tracker.reporting.html.templates import render


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "own" / "sections").mkdir(parents=True)
    return tmp_path / "own"


@pytest.fixture
def rig(db):
    return db.create_campaign("rig")


def test_a_file_overrides_one_block_or_one_section_and_the_rest_stays(rig, folder):
    (folder / "base.html.j2").write_text('{% extends "base.html.j2" %}{% block closing %}Form 12{% endblock %}')
    (folder / "progress.html.j2").write_text('{% extends "progress.html.j2" %}{% block kind %}Weekly{% endblock %}')
    (folder / "sections" / "next_steps.html.j2").write_text("<h2>Actions for {{ status.name }}</h2>")
    text = rig.report_bytes("progress", "md", template=folder).decode()
    assert text.startswith("Weekly\n")
    assert [line for line in text.splitlines() if line.startswith("## ")] == ["## Actions for rig"]
    assert "No test has been counted yet" in text
    assert text.endswith("Form 12\n")


def test_copied_templates_give_the_same_report_and_overwrite_nothing(rig, folder):
    assert CliRunner().invoke(app, ["report", "templates", str(folder)]).exit_code == 0
    assert rig.report_bytes("qualification", template=folder) == rig.report_bytes("qualification")
    (folder / "report.css").write_text("mine")
    assert CliRunner().invoke(app, ["report", "templates", str(folder)]).exit_code == 0
    assert (folder / "report.css").read_text() == "mine"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"{% if %}", "Expected an expression"),
        (b"{{ staus.name }}", "'staus' is undefined"),
        (b"{{ 1 / status.tests }}", "division by zero"),
        (b"\xcf\xf0", "not UTF-8"),
        (b"{{ status.__class__ }}", "unsafe"),
        (b"{{ day.__globals__ }}", "unsafe"),
        (b"{{ plan.settings.zone.utcoffset }}", "unsafe"),
        (b"{{ today.today() }}", "unsafe"),
        (b"{% include '../outside.txt' %}", "no template"),
        (b"{% include 'link.txt' %}", "no template"),
        (b"{% include 'builtin/../pyproject.toml' %}", "no template"),
    ],
)
def test_a_fault_is_exit_2_with_file_and_line_and_writes_nothing(
    rig, folder, tmp_path, monkeypatch, capsys, line, cause
):
    (tmp_path / "outside.txt").write_text("outside")
    (folder / "link.txt").symlink_to(tmp_path / "outside.txt")
    (folder / "sections" / "summary.html.j2").write_bytes(b"<p>one</p>\n" + line)
    output = tmp_path / "report.md"
    output.write_text("earlier")
    command = ["report", "progress", "rig", "-o", str(output), "--template", str(folder), "--issue"]
    monkeypatch.setattr("sys.argv", ["tracker", "--db", str(tmp_path / "tracker.db"), *command])
    with pytest.raises(SystemExit, match=r"^2$"):
        main()
    assert cause in capsys.readouterr().err.partition("summary.html.j2, line 2: ")[2]
    assert (output.read_text(), rig.reports()) == ("earlier", [])


@pytest.mark.parametrize("value", [np.float64(1), np.zeros(2)])
def test_a_number_cannot_be_told_to_write_a_file(folder, tmp_path, value):
    (folder / "page.j2").write_text("{{ value.tofile(path) }}")
    with pytest.raises(tracker.InputError, match="unsafe"):
        render("page.j2", {"value": value, "path": str(tmp_path / "written")}, NullTranslations(), folder)


def test_only_pictures_within_the_folder_are_taken(rig, folder, tmp_path, caplog):
    Image.new("RGB", (40, 20), "red").save(folder / "logo.png")
    Image.new("RGB", (40, 20), "blue").save(tmp_path / "outside.png")
    sources = ["logo.png", "../outside.png", tmp_path / "outside.png", "https://example.invalid/a.png"]
    (folder / "progress.html.j2").write_text("".join(f'<p><img src="{s}" alt="alt{n}">' for n, s in enumerate(sources)))
    html = rig.report_bytes("progress", template=folder).decode()
    assert html.count("<img") == html.count('src="data:image/png') == 1
    assert html.endswith("<p>alt1<p>alt2<p>alt3")
    assert caplog.text.count("was left out") == 3
    archive = ZipFile(BytesIO(rig.report_bytes("progress", "docx", template=folder)))
    assert [archive.read(n) for n in archive.namelist() if "media" in n] == [(folder / "logo.png").read_bytes()]
    assert rig.report_bytes("progress", "pdf", template=folder).count(b"/Subtype/Image") == 1


def test_ordinary_html_keeps_its_text_and_its_columns(rig, folder):
    html = """<p>a <mark>b</mark> <x-y>c</x-y><p>d<ul><li>e<ul><li>f</ul><li>g</ul><dl><dt>h<dd>i</dl>
    <table><tr><td rowspan=2>j<td colspan=2>k<tr><td>l<td>m</table><script>no</script>"""
    first, second, listing, term, meaning, table = parse(html)
    assert [plain(block.text) for block in (first, second, term, meaning)] == ["a b c", "d", "h", "i"]
    assert list(map(plain, listing.items)) == ["e\nf", "g"]
    assert [[plain(cell.text) for cell in row] for row in table.rows] == [["j", "k", ""], ["", "l", "m"]]
    empty = (
        "<h2></h2><ul></ul><table></table><aside></aside><aside class='verdict good'></aside><ul class=headline><li>"
    )
    (folder / "progress.html.j2").write_text(f"{html}<aside>{html}</aside><nav class=contents></nav>{empty}")
    assert rig.report_bytes("progress", "pdf", template=folder).startswith(b"%PDF")
    assert rig.report_bytes("progress", "docx", template=folder).startswith(b"PK")
