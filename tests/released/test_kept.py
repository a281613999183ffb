"""Every release reads the databases and exports of the earlier ones."""

import hashlib
import json
import shutil
import sqlite3
from contextlib import closing

import pytest

import tracker
from tests.released import approved, sample
from tests.released.keep import KEPT, source_hashes
from tests.support import assert_holds
from tracker.store import schema

CLOSE = 1e-6  # the growth figures come from a numerical search


def expected(kept):
    return json.loads((kept / "expected.json").read_text("utf-8"))


def assert_reads_whole(db, kept):
    wanted = expected(kept)
    assert_holds(sample.readings(db), wanted["readings"], CLOSE)
    assert db.verify(wanted["readings"]["valve"]["audit"][-1]["hash"]).intact
    valve = db.campaign("valve")
    files = [(f.hash, valve.fetch_evidence(f.number)) for f in valve.evidence()]
    files += [(r.hash, valve.fetch_report(r.number)) for r in valve.reports()]
    assert [hashlib.sha256(data).hexdigest() for _, data in files] == [digest for digest, _ in files] != []
    assert db.authenticate(wanted["token"]).user == "bench-1"
    latest = valve.status().revision
    assert sample.log_once(db.acting_as("bench-1").campaign("valve")).revision < latest
    assert valve.log().revision == latest + 1
    assert db.verify().intact


def test_a_kept_database_is_upgraded_and_read_whole(kept):
    with tracker.connect(kept / "tracker.db") as db:
        assert db.upgrade() == schema.VERSION
        assert_reads_whole(db, kept)


def test_it_reads_the_same_in_postgresql_and_in_a_backup_from_there(kept, postgres_url):
    with tracker.connect(kept / "tracker.db") as db:
        db.copy(postgres_url)
    with tracker.connect(postgres_url) as db, tracker.connect(db.backup(kept / "backup.db")) as backup:
        assert_reads_whole(db, kept)
        assert_reads_whole(backup, kept)


def test_a_kept_export_is_restored(kept, db):
    db.import_file("valve", kept / "valve.json", create=True)
    assert_holds(sample.readings(db)["valve"], expected(kept)["readings"]["valve"], CLOSE)
    assert db.verify().intact


def test_what_was_accepted_stays_accepted(kept):
    with tracker.connect(kept / "approved.db") as db:
        check = db.campaign("pump").check()
    assert {concern.id for concern in check.concerns if concern.acceptance} == approved.CONCERNS
    assert [result.verdict for result in check.requirements] == ["met", "met", "waived"]
    assert check.qualified


def test_a_file_that_comes_again_does_not_undo_later_corrections(kept):
    with tracker.connect(kept / "approved.db") as db:
        results = [db.campaign("pump").import_file(file, update=True) for file in approved.write_files(kept)]
    assert [(result.revision, result.changes) for result in results] == [(None, ())] * 2


def test_templates_copied_from_a_release_still_work(kept, monkeypatch):
    monkeypatch.setattr("tracker.reporting.charts.canvas.Canvas.picture", lambda *_: b"chart")
    shutil.unpack_archive(kept / "templates.zip", kept / "templates")
    with tracker.connect(kept / "tracker.db") as db:
        for kind in ("progress", "qualification"):
            assert (
                "Shut-off valve" in db.campaign("valve").report_bytes(kind, "md", template=kept / "templates").decode()
            )


@pytest.mark.parametrize("part", ["*.j2", "macros.*", "base.*", "[pq]*.j2", "sections/*"])
def test_so_does_a_part_of_them_and_the_report_loses_nothing(kept, part, monkeypatch):
    monkeypatch.setattr("tracker.reporting.charts.canvas.Canvas.picture", lambda *_: b"chart")
    shutil.unpack_archive(kept / "templates.zip", folder := kept / "templates")
    for file in set(folder.rglob("*.j2")) - set(folder.glob(part)):
        file.unlink()
    with tracker.connect(kept / "tracker.db") as db:
        progress, signed = (
            db.campaign("valve").report_bytes(kind, "md", template=folder).decode()
            for kind in ("progress", "qualification")
        )
    assert all("Whole programme" in text for text in (progress, signed))
    assert (signed.count("| Role |"), signed.count("Every requirement")) == (1, 1)


def test_released_migrations_are_unchanged(kept):
    now = source_hashes()
    changed = [name for name, digest in expected(kept)["sources"].items() if now.get(name) != digest]
    assert changed == [], "Databases were made by these. Put them back, and add a new migration."


def test_the_current_schema_has_a_kept_database_with_rows_in_every_table():
    file = KEPT / schema.VERSION / "tracker.db"
    assert file.exists(), "Add any new kind of row to sample.py, and run: python -m tests.released.keep"
    with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as db:
        assert db.execute("SELECT version_num FROM alembic_version").fetchall() == [(schema.VERSION,)]
        assert [name for name in schema.metadata.tables if not db.execute(f'SELECT 1 FROM "{name}"').fetchone()] == []
    assert file.stat().st_size < 300_000
