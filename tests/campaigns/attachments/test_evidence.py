import hashlib
import sqlite3
from contextlib import closing

import pytest

import tracker
from tracker.campaigns.attachments import evidence
from tracker.formats.source import Source

PHOTO = bytes(range(256))


def test_a_file_comes_back_and_stays_in_history_once_removed(db, valve, write, tmp_path):
    (file,) = valve.add_evidence(write(PHOTO, "seat.jpg"), defect="2", note="After T1")
    assert file == evidence.EvidenceFile(
        1, "defect", "D2", "seat.jpg", hashlib.sha256(PHOTO).hexdigest(), 256, "After T1"
    )
    assert valve.add_evidence(tmp_path / "seat.jpg", defect="D2") == [file]
    valve.remove_evidence(1, reason="Wrong article")
    assert (valve.evidence(), valve.evidence(as_of=3)) == ([], [file])
    with pytest.raises(tracker.NotFoundError, match="as_of=3"):
        valve.fetch_evidence(1)
    valve.fetch_evidence(1, tmp_path / "out", as_of=3)
    assert (tmp_path / "out").read_bytes() == PHOTO
    (again,) = valve.add_evidence(Source("..\\../up\\seat.jpg", PHOTO), requirement="r1")
    assert (again.number, again.id, again.name) == (2, "R1", "seat.jpg")
    assert valve.audit()[3].changes == ("removed evidence 1, seat.jpg, from defect D2",)
    assert db.verify().intact


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
def test_bad_input_stores_nothing(valve, monkeypatch):
    monkeypatch.setattr(evidence, "LARGEST_FILE", 256)
    good = Source("a.jpg", PHOTO)
    for message, files, subject in (
        ("larger than", [good, Source("b.jpg", PHOTO + b"!")], {"test": "T1"}),
        ("is empty", [Source("b.jpg", b"")], {"test": "T1"}),
        ("no test", [good], {"test": "T99"}),
        ("one of", [good], {"test": "T1", "defect": "D1"}),
        ("one of", [good], {}),
    ):
        with pytest.raises(tracker.InputError, match=message):
            valve.add_evidence(*files, **subject)
    assert valve.status().revision == 2


def test_the_commands_and_an_altered_file(run, write, tmp_path):
    assert run("db", "verify").status == run("db", "upgrade").status == 2
    run("campaign", "create", "rig")
    run("log", "rig", "--id", "T1")
    assert run("evidence", "add", "rig", write(PHOTO, "a.jpg"), "--test", "t1").status == 0
    assert run("evidence", "list", "rig", "--json").json[0]["id"] == "T1"
    assert "the database itself" in run("evidence", "fetch", "rig", 1, "-o", "tracker.db").err
    assert "up to date" in run("db", "upgrade").out
    latest = run("db", "verify", "--json").json["campaigns"][0]["hash"]
    assert "revision 3 of rig" in run("db", "verify", "--hash", latest).out
    assert run("db", "verify", "--hash", "0" * 64).status == 1
    with closing(sqlite3.connect("tracker.db")) as connection, connection:
        connection.execute("UPDATE content SET data = x'00'")
    assert run("evidence", "fetch", "rig", 1, "-o", "b.jpg").status == 3
    assert not (tmp_path / "b.jpg").exists()
    checked = run("db", "verify")
    assert checked.status == 1
    assert "rig: DAMAGED. Revision 3" in checked.out
