"""A packed curve reads as its points would, and is under the same history and hashes."""

import json
import sqlite3
from contextlib import closing

import pytest

import tracker
from tests.support import assert_holds
from tracker import FileError, NotFoundError, StoreError
from tracker.domain.records import Measurement, PackedCurve
from tracker.domain.signoff import Content
from tracker.formats.plain import plain
from tracker.store import packed

LIMITS = "positions = [0, 0.5, 0.5, 2]\nlower = [-1, -1, 800, 800]\nupper = 1000\nnorm = 1\nrequired = 900"
REQUIRED = '[[requirement]]\nid = "R1"\ntext = "Thrust."\ncharacteristic = "thrust"\n'


def stored(campaign, kind):
    with campaign._reading() as record:
        return record.snapshot.all(kind)


def test_a_channel_is_one_row_and_positions_are_shared(motor, write):
    campaign = motor()
    rows = [f"{n / 10},{n},{n * n}" for n in range(100)]
    campaign.import_file(write("\n".join(["time [s],thrust [N],heat [K]", *rows])), test="T1")
    assert [len(stored(campaign, kind)) for kind in (Measurement, PackedCurve, Content)] == [0, 2, 3]
    curve = campaign.curve("t1", "Heat")
    assert (curve.positions.tolist(), curve.values.tolist()) == (
        [n / 10 for n in range(100)],
        [n * n for n in range(100)],
    )
    assert (campaign.status().measurements, len(campaign.test("T1").measurements)) == (200, 200)


@pytest.mark.parametrize("limits", ["", "upper = 1000", LIMITS])
def test_every_reading_is_the_same_packed_or_not(motor, burn, write, tmp_path, monkeypatch, limits):
    def readings(campaign):
        campaign.import_file(burn(1.1, header="time [s],thrust [kN]"), test="T1")
        campaign.import_file(write(burn().read_text().replace("\n1.5,900.0", "\n1.5,OVLD")), test="T2")
        campaign.import_file(burn(950, name="third.csv"), test="T3")
        campaign.export(table := tmp_path / "values.csv", table="measurements")
        status = campaign.status()
        found = [campaign.check(), campaign.coverage(), campaign.measurements("thrust"), campaign.curves("thrust")]
        counts = [status.measurements, status.out_of_tolerance, status.failed]
        return plain([*found, campaign.test("T1"), campaign.test("T2", points=False), counts, table.read_text()])

    packed_readings = readings(motor(REQUIRED, limits))
    monkeypatch.setattr(packed, "FEWEST_POINTS", 10**6)
    with tracker.connect("sqlite://") as db:
        in_rows = db.apply(tmp_path / "plan.toml")
        assert_holds(packed_readings, readings(in_rows), 1e-12)
        assert stored(in_rows, PackedCurve) == []


def test_a_summary_has_the_extremes_and_where_it_left_its_tolerance(motor):
    campaign = motor()
    points = {n / 10: 1001 + n if n in (5, 6, 40) else 500 - n for n in range(60)}
    (curve,) = campaign.log(measurements={"thrust": points}).curves
    assert (curve.most, curve.most_at, curve.least, curve.least_at) == (1041, 4, 441, 5.9)
    assert (curve.verdict, curve.out_of_tolerance, curve.excursions) == ("fail", 3, ((0.5, 0.6), (4, 4)))


def test_the_same_file_adds_nothing_and_a_changed_one_needs_update(motor, burn):
    campaign = motor()
    first = campaign.import_file(burn(1100), test="T1").revision
    assert campaign.import_file(burn(1100), test="T1").revision is None
    with pytest.raises(FileError, match="update=True"):
        campaign.import_file(burn(900), test="T1")
    campaign.import_file(burn(900), test="T1", update=True)
    assert [campaign.curve("T1", "thrust", as_of=at).most for at in (first, None)] == [1100, 900]
    assert [concern.id for concern in campaign.check().concerns] == ["test:T1"]
    assert "a curve of 201 points from 0 to 1100" in campaign.audit()[-1].changes[0]


def test_dropping_a_curve_that_failed_is_a_concern(motor, burn):
    campaign = motor()
    campaign.import_file(burn(1100), test="T1")
    assert campaign.amend("T1", reason="Wrong file", drop="thrust").curves == ()
    assert [concern.id for concern in campaign.check().concerns] == ["test:T1"]
    with pytest.raises(NotFoundError, match="no curve"):
        campaign.curve("T1", "thrust")


def test_a_curve_follows_its_characteristic_into_another_unit(motor, burn):
    motor().import_file(burn(1100), test="T1")
    campaign = motor(limits="upper = 1", unit="kN")
    last = campaign.measurements("thrust")[-1]
    assert (last.value, last.entered_value, last.entered_unit, last.verdict) == (1.1, 1100, "N", "fail")
    assert campaign.check().concerns == ()


def test_exports_copies_and_backups_hold_it(db, motor, burn, tmp_path):
    campaign = motor()
    campaign.import_file(burn(1100), test="T1")
    campaign.import_file(burn(900), test="T1", update=True)
    campaign.export(tmp_path / "motor.json")
    assert db.import_file("again", tmp_path / "motor.json", create=True).measurements == 201
    db.copy(str(tmp_path / "copy.db"))
    for file in (tmp_path / "copy.db", db.backup(tmp_path / "backup.db")):
        with tracker.connect(file) as other:
            assert other.verify().intact
            assert other.campaign("again").test("T1", as_of=2) == campaign.test("T1", as_of=2)


def test_an_export_whose_row_misdescribes_its_curve_is_refused(db, motor, burn, tmp_path):
    campaign = motor()
    campaign.import_file(burn(1100), test="T1")
    document = json.loads(campaign.export(file := tmp_path / "motor.json").read_text())
    table = document["tables"]["curve"]
    table["rows"][0][table["columns"].index("most")] = 900
    file.write_text(json.dumps(document))
    with pytest.raises(FileError, match="does not fit its points"):
        db.import_file("again", file, create=True)


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
def test_altered_points_are_never_read(db, url, motor, burn):
    campaign = motor()
    campaign.import_file(burn(), test="T1")
    with closing(sqlite3.connect(url)) as connection, connection:
        connection.execute("UPDATE content SET data = (SELECT min(data) FROM content)")
    assert not db.verify().intact
    with pytest.raises(StoreError, match="does not match its hash"):
        campaign.curve("T1", "thrust")


def test_the_terminal_gives_a_curve_one_line_and_lays_curves_over_each_other(run, burn, write, tmp_path):
    run(
        "campaign",
        "apply",
        write('[campaign]\nname = "m"\n[[characteristic]]\nname = "thrust"\nunit = "N"\nupper = 1000', "p.toml"),
    )
    for test, peak in (("A", 1100), ("_B", 900), ("C", 800)):
        run("import", "m", burn(peak, name=f"{test}.csv"), "--test", test)
    line = " ".join(run("test", "show", "m", "A").out.splitlines()[-3].split())
    assert line == "thrust 201 0 to 2 s 0 at 0 s 1100 at 0.2 s N fail 182 points out, at 0.19 to 2 s"
    assert len(run("test", "show", "m", "A", "--json").json["measurements"]) == 201
    chosen = run("test", "list", "m", "--curve", "thrust", "--test", "_B", "--test", "a", "--plot", "o.svg", "--json")
    assert [curve["test"] for curve in chosen.json] == ["A", "_B"]
    assert "_B -->" in (tmp_path / "o.svg").read_text()
