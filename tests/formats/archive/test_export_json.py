import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tracker
from tracker.formats.archive.cells import read_columns
from tracker.formats.archive.document import is_archive, write_archive
from tracker.formats.archive.rules import Field, Form
from tracker.formats.plain import to_json


@pytest.fixture
def worked(valve):
    """A campaign with corrections of every kind."""
    valve.log(id="007", defect="Seat leaks", measurements={"leak": [math.inf, math.nan, -math.inf]})
    valve.amend("007", reason="misread", measurements={"pressure": "150 bar"}, attributes={"rig": "Б"})
    valve.fix_defect("Seat leaks")
    valve.amend("007", reason="misread again", measurements={"pressure": 16})
    valve.void(valve.tests()[0].id, reason="wrong article")
    return valve


def readings(campaign):
    revisions = range(1, campaign.status().revision + 1)
    read = (campaign.status, campaign.audit, campaign.tests, campaign.defects, campaign.plan, campaign.coverage)
    return [to_json(method(as_of=n)).replace(f'"{campaign.name}"', "") for n in revisions for method in read]


def test_a_restored_campaign_reads_the_same_at_every_revision(db, worked, tmp_path):
    file = worked.export(tmp_path / "a.json")
    json.loads(file.read_text("utf-8"), parse_constant=pytest.fail)
    result = db.import_file("copy", file, create=True)
    assert (result.shape, result.added, result.revision) == ("campaign", 7, 7)
    assert readings(db.campaign("copy")) == readings(worked)
    assert db.campaign("copy").export(tmp_path / "b.json").read_bytes() == file.read_bytes()
    with tracker.connect(tmp_path / "other.db") as other:
        other.import_file("valve", file, create=True)
        assert other.campaign("valve").export(tmp_path / "c.json").read_bytes() == file.read_bytes()
    assert db.campaign("copy").log().revision == 8


def test_later_exports_add_their_revisions_and_earlier_ones_nothing(db, worked, tmp_path):
    copy = db.create_campaign("copy", title="Gives way")
    for revision in range(1, 8):
        file = worked.export(tmp_path / f"{revision}.json", as_of=revision)
        assert copy.import_file(file).revision == revision
        assert copy.import_file(file).revision is None
        assert copy.export(tmp_path / "copy.json").read_bytes() == file.read_bytes()
    assert copy.import_file(tmp_path / "3.json").revision is None


def test_another_history_is_refused(db, worked, tmp_path):
    db.import_file("copy", worked.export(tmp_path / "a.json", as_of=3), create=True)
    db.campaign("copy").log()
    with pytest.raises(tracker.InputError, match="history of its own"):
        db.import_file("copy", worked.export(tmp_path / "a.json"))
    assert db.campaign("copy").status().revision == 4


def test_a_dry_run_stores_nothing(db, campaign, valve, tmp_path):
    file, before = valve.export(tmp_path / "a.json"), campaign.audit()
    assert campaign.import_file(file, dry_run=True).added == 6
    assert db.import_file("copy", file, create=True, dry_run=True).revision is None
    assert campaign.audit() == before
    assert "copy" not in db


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
def test_a_reformatted_export_restores_the_same(db, worked, tmp_path, write):
    whole = json.loads(worked.export(tmp_path / "a.json").read_bytes(), parse_float=lambda x: _shortest(float(x)))
    text = json.dumps(whole, indent=4, sort_keys=True)
    assert is_archive(text)
    assert not is_archive('{"format": "other"}')
    db.import_file("copy", write(text, "b.json"), create=True)
    assert db.campaign("copy").export(tmp_path / "c.json").read_bytes() == (tmp_path / "a.json").read_bytes()


def _shortest(number):
    return int(number) if number.is_integer() else number


def put(table, column, value):
    def edit(document):
        found = document["tables"][table]
        found["rows"][-1][found["columns"].index(column)] = value

    return edit


DAMAGE = {
    "version 2 of the export format": lambda document: document.update(version=2),
    "newer release": lambda document: document.update(schema="9999"),
    "unknown table": lambda document: document["tables"].update(extra={}),
    "settings are missing": lambda document: document["tables"].pop("settings"),
    "no gap": lambda document: document["tables"]["revision"]["rows"].pop(1),
    'column "date"': put("test", "date", "2026-02-30"),
    'column "entered"': put("test", "entered", "2026-02-03"),
    "is not a whole number": put("test", "entry", True),
    "is not text": put("test", "attributes", {"a": [[]]}),
    "a value is missing": put("test", "id", None),
    "broken character": put("defect", "id", "\ud800"),
    "is not a number": put("measurement", "value", "12"),
    'names the test "nowhere"': put("sighting", "test", "nowhere"),
    "names the characteristic": put("measurement", "characteristic", "nothing"),
    "names the defect 99": put("step", "defect", 99),
    "is not open or fixed": put("step", "state", "lost"),
    "there twice": put("characteristic", "name", "flow"),
    "above zero": put("characteristic", "norm", 0),
    "A confidence": put("settings", "confidence", 7),
    "out of order": put("measurement", "added", 99),
}


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
def test_a_damaged_export_is_refused_and_stores_nothing(db, worked, tmp_path, write):
    text = worked.export(tmp_path / "a.json").read_text("utf-8")
    damaged = {"not JSON": text[:-200], "nested": text.replace("[]", "[" * 200_000 + "]" * 200_000, 1)}
    for message, edit in DAMAGE.items():
        edit(document := json.loads(text))
        damaged[message] = json.dumps(document)
    for message, content in damaged.items():
        with pytest.raises(tracker.InputError, match=message):
            db.import_file("copy", write(content, "b.json"), create=True)
    assert "copy" not in db


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
def test_an_edited_export_is_refused_or_can_be_read(db, worked, tmp_path, write):
    text, names = worked.export(tmp_path / "a.json").read_text("utf-8"), iter(range(10**6))
    places = [(name, column) for name, table in json.loads(text)["tables"].items() for column in table["columns"]]
    values = [None, 0, -1, 1, 3, 2**40, 1e308, "", "x", "NaN", "007", "9999-12-31", True, [], {}, [[1]], {"a": [1, 2]}]

    @settings(max_examples=100)
    @given(st.sampled_from(places), st.sampled_from(values))
    def check(place, value):
        put(*place, value)(document := json.loads(text))
        name = f"copy{next(names)}"
        try:
            db.import_file(name, write(json.dumps(document), "b.json"), create=True)
        except tracker.InputError:
            assert name not in db
        else:
            copy = db.campaign(name)
            assert all((copy.status(), copy.audit(), copy.coverage(), copy.defects(), copy.test("007")))

    check()


def test_a_new_table_is_carried_and_an_older_export_may_lack_it():
    class Attachment:
        content: bytes
        note: str | None

    form = Form("attachment", None, {"content": Field(bytes, False), "note": Field(str, True)})
    columns = {"content": (b"\x00\xff",), "note": (None,)}
    table = json.loads(write_archive({Attachment: columns}, {Attachment: form}, "0001"))["tables"]["attachment"]
    assert table == {"columns": ["content"], "rows": [["AP8="]]}
    assert read_columns(Attachment, form, table) == columns
    assert read_columns(Attachment, form, None) == {"content": (), "note": ()}
