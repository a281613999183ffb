"""Many writers at once, and backups among them."""

import itertools
import os
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import tracker
from tests.durability.children import command, held_at, hold, mark
from tests.durability.records import contents, log, whole_tests
from tracker.domain import progress
from tracker.store import new_databases

WRITERS = 16


@pytest.mark.parametrize("new", [True, False])
def test_sixteen_writers_at_once(start, url, request, new):
    def station(number):
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
        with tracker.connect(url) as db:
            mark("ready" if ("rig" in db) != new else "the database is not as it should be")
            signal.sigwait([signal.SIGUSR1])
            try:
                db.create_campaign("rig")
                mark("created")
            except tracker.InputError as refusal:
                assert "already a campaign" in str(refusal)
            for n in range(2):
                log(db.campaign("rig"), f"S{number}-{n}")

    if not new:
        request.getfixturevalue("rig")
    children = [start(lambda number=number: station(number)).wait_for("ready") for number in range(WRITERS)]
    for child in children:
        child.send(signal.SIGUSR1)
    ended = [child.end() for child in children]
    assert [(one.status, one.err) for one in ended] == [(0, "")] * WRITERS
    assert sum("created" in one.marks for one in ended) == new
    assert whole_tests(url) - {"FIRST"} == {f"S{number}-{n}" for number in range(WRITERS) for n in range(2)}


def test_backups_are_whole_while_another_writes(start, rig, tmp_path):
    def station():
        campaign = tracker.connect(rig).campaign("rig")
        for n in itertools.count():
            log(campaign, f"S{n}")
            mark(f"S{n}")

    writer, acknowledged = start(station), 0
    for turn in range(3):
        writer.wait_for(f"S{acknowledged}")
        with tracker.connect(rig) as db:
            kept = whole_tests(db.backup(tmp_path / f"{turn}.db"))
        assert kept == {"FIRST", *(f"S{n}" for n in range(len(kept) - 1))} >= {f"S{acknowledged}"}
        acknowledged = len(kept)  # a later write, so the writer was at work before and after each backup
    writer.wait_for(f"S{acknowledged}").kill()


def test_a_backup_leaves_out_a_write_that_is_under_way(start, rig, run):
    writer = start(command(rig, "log", "rig"), held_at()).wait_for("held")
    assert run("--db", rig, "db", "backup", "monday.db").status == 0
    writer.kill()
    assert whole_tests("monday.db") == {"FIRST"}
    assert run("--db", "monday.db", "db", "verify", "--json").json == run("--db", rig, "db", "verify", "--json").json


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
@pytest.mark.parametrize("name", ["test.db", "test.db-journal", "stale.db", "absent/a.db", ".", "sqlite:///a.db"])
def test_a_backup_refuses_a_name_that_is_not_safe(rig, run, write, tmp_path, name):
    write("left by another database", "stale.db-journal")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    ran = run("--db", rig, "db", "backup", name)
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_name_that_is_taken_meanwhile_is_not_overwritten(rig, tmp_path):
    file = tmp_path / "monday.db"
    taking = progress.watched(lambda *_: file.write_text("mine"))
    with tracker.connect(rig) as db, taking, pytest.raises(tracker.InputError, match="overwrites nothing"):
        db.backup(file)
    assert file.read_text() == "mine"


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot flush a folder, and has no modes")
@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
def test_a_backup_is_flushed_before_it_is_named_and_stays_private(rig, tmp_path, monkeypatch):
    file, flushed, flush = tmp_path / "monday.db", [], os.fsync
    monkeypatch.setattr(os, "fsync", lambda d: (flush(d), flushed.append((os.fstat(d).st_ino, file.exists()))))
    Path(rig).chmod(0o600)
    tracker.connect(rig).backup(file)
    assert flushed == [(file.stat().st_ino, False), (tmp_path.stat().st_ino, True)]
    assert (contents(file), file.stat().st_mode & 0o777) == (contents(rig), 0o600)


def test_a_killed_backup_takes_no_name_and_blocks_nothing(start, rig, tmp_path):
    def back_up():
        with progress.watched(lambda task, _: task == "copying" and hold()):
            tracker.connect(rig).backup(tmp_path / "monday.db")

    start(back_up).wait_for("held").kill()
    assert not (tmp_path / "monday.db").exists()
    with tracker.connect(rig) as db:
        log(db.campaign("rig"), "SECOND")
        assert whole_tests(db.backup(tmp_path / "monday.db")) == {"FIRST", "SECOND"}


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
def test_no_commit_falls_between_the_pages_of_a_backup(rig, tmp_path, monkeypatch):
    def try_to_write(_task, share):
        shares.append(share)
        with closing(sqlite3.connect(rig, timeout=0)) as other, pytest.raises(sqlite3.OperationalError, match="locked"):
            other.executescript("UPDATE campaign SET name = 'other'")

    shares = []
    monkeypatch.setattr(new_databases, "_PAGES", 10)
    with progress.watched(try_to_write):
        file = tracker.connect(rig).backup(tmp_path / "monday.db")
    assert shares[0] < shares[-1] == 1
    assert whole_tests(file) == {"FIRST"}
