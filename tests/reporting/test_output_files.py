"""Reports and pictures as files."""

import os
import re
import warnings

import pytest
from typer.testing import CliRunner

import tracker
from tracker.cli.app import app


def test_html_is_self_contained_and_the_same_bytes_after_later_corrections(valve, tmp_path):
    revision = valve.status().revision
    first = valve.report("progress", tmp_path / "first.html").read_bytes()
    valve.void("T1", reason="Wrong article")
    assert valve.report("progress", tmp_path / "again.html", as_of=revision).read_bytes() == first
    sources = re.findall(r'(?:src|href)="([^"]*)"', first.decode())
    assert len(sources) >= 3
    assert all(source.startswith("data:image/") for source in sources)
    assert not re.search(rb"<script|<link|@import|url\(", first)


@pytest.mark.parametrize(("ending", "start"), [(".PNG", b"\x89PNG"), (".svg", b"<?xml"), (".pdf", b"%PDF")])
def test_plot_takes_any_title_without_a_warning(db, tmp_path, ending, start):
    rig = db.create_campaign("rig", title="阀门 $\\frac{ 5$ \x07 🚀 שסתום")
    for defects in (3, 1, 0):
        rig.log(defects=defects)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert rig.plot_growth(tmp_path / f"growth{ending}").read_bytes().startswith(start)


def test_plot_of_an_empty_campaign_says_why(db, tmp_path):
    assert "No test has been counted" in db.create_campaign("rig").plot_growth(tmp_path / "growth.svg").read_text()


def test_wrong_ending_kind_or_folder_is_refused(db, tmp_path):
    rig = db.create_campaign("rig")
    for kind, name, message in [
        ("progress", "report.txt", r"\.html, \.md"),
        ("progres", "report.md", 'Did you mean "progress"'),
        ("progress", "absent/report.md", "no folder"),
    ]:
        with pytest.raises(tracker.InputError, match=message):
            rig.report(kind, tmp_path / name)
    with pytest.raises(tracker.InputError, match=r"\.png, \.svg, \.pdf"):
        rig.plot_growth(tmp_path / "growth.gif")
    assert not list(tmp_path.glob("report*"))


def test_the_database_is_never_overwritten(db, tmp_path):
    rig = db.create_campaign("rig")
    os.link(tmp_path / "tracker.db", tmp_path / "alias.html")
    with pytest.raises(tracker.InputError, match="the database itself"):
        rig.report("progress", tmp_path / "alias.html")


def test_a_full_disk_leaves_the_earlier_file_and_nothing_else(db, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    rig, folder = db.create_campaign("rig"), tmp_path / "out"
    folder.mkdir()
    (folder / "report.md").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(tracker.StoreError, match="No space left"):
        rig.report("progress", folder / "report.md")
    assert [file.read_text() for file in folder.iterdir()] == ["earlier"]


def test_command_writes_the_same_report_as_the_api(valve, tmp_path, markdown):
    options = ["--since", "1", "--confidence", "0.8", "--as-of", "2", "-o", str(tmp_path / "command.md")]
    result = CliRunner().invoke(app, ["--db", str(tmp_path / "tracker.db"), "report", "progress", "valve", *options])
    assert result.exit_code == 0
    assert (tmp_path / "command.md").read_text(encoding="utf-8") == markdown(valve, since=1, confidence=0.8, as_of=2)
