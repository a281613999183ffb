import hashlib
import json
import math
import struct

import pytest
from sqlalchemy import JSON, Boolean, Column, LargeBinary, MetaData, Text, delete, insert, select, update

import tracker
from tracker.campaigns.attachments.issued_reports import issue_report
from tracker.domain import records
from tracker.domain.plan import Characteristic, Component, Configuration, PlannedTest, Settings
from tracker.domain.records import Measurement, Revision
from tracker.domain.signoff import Content
from tracker.formats.source import Source
from tracker.store import Writer, bulk, chain, schema, sealing, versions
from tracker.store.engine import Backend

TIME = "2026-01-01T00:00:00.000000+00:00"
GOLDEN = "e6cdd25be3bd4dba132eec230628611b8008fef5dc3895b610b7f2904e26b04b"
sqlite_only = pytest.mark.parametrize("url", ["sqlite"], indirect=True)


@pytest.fixture
def backend(url):
    backend = Backend(url)
    yield backend
    backend.engine.dispose()


@pytest.fixture
def full(db, valve):
    """Every table has a row that stands and one that was retired."""
    valve.log(
        id="T7",
        defect="Seat leaks",
        measurements={"leak": [-0.0, math.nan, math.inf], "trace": dict(enumerate(range(60)))},
    )
    valve.add_evidence(Source("seat.jpg", b"\xff\x00"), defect="Seat leaks")
    valve.approve(by="chief", reason="Accepted as it is", waive="R2")
    with valve._writing("report issue") as draft:
        issue_report(draft, kind="progress", revision=5, name="a.md", language="en", data=b"#", qualified=False)
        draft.writer.add(Component("seat"), PlannedTest("P1"), Configuration("B"))
    with valve._writing("renew") as draft:
        for kind in schema.TABLES:
            standing = draft.writer.all(kind)
            draft.writer.retire(kind)
            draft.writer.add(*standing)
    valve.log()
    return valve


def execute(backend, *statements):
    with backend.transaction(schema=True) as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def other(column, value):
    if isinstance(column.type, Boolean):
        return not value
    if isinstance(column.type, JSON):
        return {"altered": 1}
    return b"x" if isinstance(column.type, LargeBinary) else "x" if isinstance(column.type, Text) else 12345


def tamperings(connection, table):
    """Each with the first revision that it damages."""
    rows = connection.execute(select(table).order_by(table.c.row_id)).mappings().all()
    old, live = next(row for row in rows if row["retired"] == 7), next(row for row in rows if row["added"] == 7)
    this, that = (table.c.row_id == row["row_id"] for row in (old, live))
    for column in chain.covered(table, "added"):
        yield [update(table).where(this).values({column: other(column, old[column.name])})], old["added"]
    yield [delete(table).where(this)], old["added"]
    yield [insert(table).values({name: old[name] for name in old if name != "row_id"} | {"added": 3})], 3
    yield [update(table).where(that).values(retired=8)], 8
    yield [update(table).where(this).values(retired=8)], 7
    yield [update(table).where(that).values(added=8)], 7
    yield [update(table).where(that).values(retired=8), update(table).where(this).values(retired=None)], 7


def first_mismatch(connection):
    return next((row["number"] for row, digest in sealing.recomputed(connection, 1) if row["hash"] != digest), None)


@pytest.mark.parametrize("table", schema.TABLES.values(), ids=lambda table: table.name)
def test_every_tampering_with_a_table_is_traced_to_its_revision(full, backend, table, monkeypatch):
    read, known = sealing._digests, {}

    def others_once(connection, campaign, facts, event):
        if facts is table or (facts, event) not in known:
            known[facts, event] = list(read(connection, campaign, facts, event))
        return known[facts, event]

    monkeypatch.setattr(sealing, "_digests", others_once)
    with backend.transaction(write=True) as connection:
        assert first_mismatch(connection) is None
        for statements, revision in list(tamperings(connection, table)):
            with connection.begin_nested() as trial:
                for statement in statements:
                    connection.execute(statement)
                assert first_mismatch(connection) == revision, str(statements[0])
                trial.rollback()


def test_verify_names_the_first_damaged_revision_of_each_campaign(db, full, campaign, backend):
    hashes = [entry.hash for entry in full.audit()]
    assert [(c.campaign, c.revision, c.hash) for c in db.verify().campaigns][1] == ("valve", 8, hashes[-1])
    for statement, revision in (
        ("UPDATE test SET retired = 99 WHERE added = 8", None),
        ("UPDATE revision SET hash = NULL WHERE number = 8", 8),
        ("UPDATE revision SET reason = 'none' WHERE number = 5", 5),
        ("UPDATE revision SET author = 'bench-2' WHERE number = 4", 4),
        ("UPDATE measurement SET value = 4 WHERE value = 7.5", 2),
    ):
        execute(backend, statement)
        result = db.verify()
        assert not result.intact
        assert [(c.intact, c.first_damaged) for c in result.campaigns] == [(True, None), (False, revision)]
    full.log()
    assert db.verify().campaigns[1].first_damaged == 2
    assert db.verify(hashes[0]).found
    assert not db.verify(hashes[2]).found


def test_only_a_hash_kept_outside_shows_that_the_history_was_cut_or_sealed_again(db, full, backend):
    hashes = [entry.hash for entry in full.audit()]
    assert db.verify(hashes[7][:12].upper()).found[0].revision == 8
    assert db.verify(full.reports()[0].hash).found[0].report == 1
    execute(backend, "DELETE FROM test WHERE added = 8", "DELETE FROM revision WHERE number = 8")
    assert (db.verify().intact, db.verify(hashes[6]).intact, db.verify(hashes[7]).intact) == (True, True, False)
    execute(backend, "UPDATE approval SET approver = 'bench-2'")
    with backend.transaction(write=True) as connection:
        sealing.seal_all(connection)
    assert (db.verify().intact, db.verify(hashes[3]).intact, db.verify(hashes[6]).intact) == (True, True, False)
    with pytest.raises(tracker.InputError, match="not a hash"):
        db.verify("abc")


@sqlite_only
def test_values_of_the_wrong_kind_are_damage_and_no_crash(db, full, backend):
    whole = backend.file.read_bytes()
    for statement, revision in (
        ("UPDATE measurement SET value = 'high' WHERE added = 3", 3),
        ("UPDATE measurement SET unit = CAST(x'ff' AS TEXT) WHERE added = 3", 3),
        ("UPDATE test SET id = CAST(id AS BLOB) WHERE added = 3", 3),
        ("UPDATE test SET attributes = '{' WHERE added = 3", 3),
        ("UPDATE test SET added = 'x' WHERE added = 8", 8),
        ("UPDATE characteristic SET factor = 2 WHERE factor", 1),
        ("UPDATE content SET data = 7", 3),
        ("UPDATE revision SET author = x'ff', hash = x'00' WHERE number = 2", 2),
        ("UPDATE revision SET number = 'two' WHERE number = 2", 2),
        ("DELETE FROM revision WHERE number = 8", 8),
        ("DELETE FROM revision", 1),
        ("DROP TABLE sighting", None),
    ):
        execute(backend, statement)
        assert [(c.intact, c.first_damaged) for c in db.verify().campaigns] == [(False, revision)], statement
        backend.file.write_bytes(whole)
    execute(backend, "DELETE FROM campaign")
    assert "campaign that is gone" in db.verify().problems[0]


def test_the_database_s_own_check_is_run(db, valve, backend):
    if backend.is_sqlite:
        wrong = "UPDATE sqlite_master SET sql = 'CREATE INDEX ix_test ON test (stage, kind)' WHERE name = 'ix_test'"
        execute(backend, "PRAGMA writable_schema = ON", wrong)
    else:
        execute(backend, "ALTER TABLE test ADD CONSTRAINT ix_test_odd CHECK (entry > 3) NOT VALID")
    result = db.verify()
    assert not result.intact
    assert "ix_test" in result.problems[0]


@pytest.mark.parametrize("chunk", [1, 1000])
def test_the_golden_hash_is_the_same_on_every_database_and_in_any_chunks(backend, db, campaign, monkeypatch, chunk):
    monkeypatch.setattr(bulk, "_CHUNK", chunk)
    monkeypatch.setattr(sealing, "_CHUNK", 2)
    with backend.transaction(write=True) as connection:
        connection.execute(insert(schema.campaign).values(id=chunk + 5, name=f"z{chunk}"))
        first, second = (Writer(connection, chunk + 5, "z", Revision(n, TIME, "стенд", "log")) for n in (1, 2))
        first.add(Settings(columns={"b": "1", "a": "é"}, growth_plan={"n": 2, "x": -0.0}), Content("h", b"\0\xff"))
        first.add(Characteristic("p", lower=-0.0, upper=1, factor=True), records.Test("T1", 1, TIME, notes=""))
        first.add(Measurement("T1", "p", -0.0), Measurement("T1", "p", math.nan, text="n/a", outside=False))
        first.add(Measurement("T1", "p", -math.inf, attempt=2), Measurement("T1", "p", 0.1))
        first.seal()
        second.retire(Measurement, value=0.1)
        second.retire(Measurement, attempt=2)
        second.replace(Characteristic("p"))
        second.seal()
    assert db.verify().campaigns[1].hash == GOLDEN


def test_a_digest_follows_the_manual_and_ignores_a_new_empty_column():
    def sha(data):
        return hashlib.sha256(data).hexdigest()

    used = {"defect": sha(b"\1\1") + sha(struct.pack("<2d", 1, 2)), "test": sha(b"\1\1") + sha(b"T1\0T2\0")}
    used["time"] = sha(b"\0\1") + sha(struct.pack("<d", 0.5))
    wider = schema.TABLES[records.Sighting].to_metadata(MetaData())
    wider.append_column(Column("later", Text))
    digest = chain.RowDigest(wider, "added")
    digest.update({"defect": [1, 2], "test": ["T1", "T2"], "time": [None, 0.5], "later": [None, None]})
    assert digest.hexdigest() == sha(json.dumps([2, used], separators=(",", ":")).encode())


def take_back_to(backend, version):
    """Rebuilds the database by the migrations up to `version`, with as much of its rows as that schema holds."""
    with backend.transaction(write=True) as connection:
        rows = {name: connection.execute(t.select()).mappings().all() for name, t in schema.metadata.tables.items()}
        schema.metadata.drop_all(connection)
        connection.exec_driver_sql("DROP TABLE alembic_version")
    versions.upgrade(backend, version)
    with backend.transaction(write=True) as connection:
        (old := MetaData()).reflect(connection)
        for table in old.sorted_tables:
            for row in rows.get(table.name, ()):
                connection.execute(table.insert(), {k: v for k, v in row.items() if k in table.c and v is not None})


def test_an_older_database_and_an_older_export_are_sealed_to_the_same_hashes(db, valve, backend, url, write, notices):
    valve.amend("T1", reason="misread", measurements={"leak": 4})
    hashes = [entry.hash for entry in valve.audit()]
    document = json.loads(valve.export(write("", "a.json")).read_bytes()) | {"schema": "0003"}
    revisions = document["tables"]["revision"]
    assert revisions["columns"].pop() == "hash"
    revisions["rows"] = [row[:-1] for row in revisions["rows"]]
    with pytest.raises(tracker.InputError, match="has no hash"):
        db.import_file("copy", write(json.dumps(document | {"schema": "0004"}), "b.json"), create=True)
    db.import_file("copy", write(json.dumps(document), "b.json"), create=True)
    assert "sealed as it is" in notices[-1]
    take_back_to(backend, "0003")
    assert versions.upgrade(backend)
    with tracker.connect(url) as upgraded:
        assert [c.hash for c in upgraded.verify().campaigns] == [hashes[-1]] * 2
        assert upgraded.verify().intact


def test_an_export_carries_the_chain_and_an_edited_one_is_refused(db, full, tmp_path, write):
    text = full.export(tmp_path / "a.json").read_text("utf-8")
    db.import_file("copy", tmp_path / "a.json", create=True)
    copy = db.campaign("copy")
    assert copy.audit() == full.audit()
    assert (copy.fetch_evidence(1), copy.fetch_report(1)) == (b"\xff\x00", b"#")
    copy.log()
    assert db.verify().intact
    for old, new, revision in ((" 7.5,", " 4.5,", 2), ('"/wA="', '"/wE="', 4), ('"chief"', '"bench-2"', 5)):
        with pytest.raises(tracker.InputError, match=f"revision {revision}: its rows do not match"):
            db.import_file("edited", write(text.replace(old, new), "b.json"), create=True)
    assert "edited" not in db
