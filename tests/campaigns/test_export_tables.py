import math
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import tracker

pytestmark = pytest.mark.parametrize("url", ["sqlite"], indirect=True)
endings = pytest.mark.parametrize("ending", ["csv", "xlsx"])
FORMULAS = ["=1+1", "+A1", "-2", "@SUM(A1)", "'=quoted", "a_x000D_b", "bell\x07here", 'two\nlines, "quoted"']


def results(campaign):
    fields = ("number", "id", "date", "outcome", "defects", "repeats", "duration", "notes", "attributes")
    return [
        (
            [getattr(t, name) for name in fields],
            sorted((m.name, repr(m.value)) for m in campaign.test(t.id).measurements),
        )
        for t in campaign.tests()
        if not t.voided
    ]


def round_trip(db, campaign, file, name="copy"):
    db.import_file(name, campaign.export(file), create=True)
    assert results(db.campaign(name)) == results(campaign)
    assert campaign.import_file(file).revision is None
    return db.campaign(name)


@endings
def test_the_valve_comes_back_with_its_growth_fit(db, valve, tmp_path, ending):
    copy = round_trip(db, valve, tmp_path / f"tests.{ending}")
    assert copy.growth() == valve.growth()
    assert copy.status().defects == valve.status().defects


@endings
def test_repeats_voids_and_undated_tests_keep_the_curve(db, campaign, tmp_path, write, notices, ending):
    campaign.import_file(write("test,defects\n01,2\n02,1\n"))
    campaign.log(id="A", defect="Seat leaks")
    campaign.log(id="B", defects=3)
    campaign.log(id="C", defect="Seat leaks", fixed=5)
    campaign.log(id="D", outcome="aborted")
    campaign.log(id="E", outcome="fail")
    campaign.void("B", reason="wrong article")
    copy = round_trip(db, campaign, tmp_path / f"out.{ending}")
    assert [(t.id, t.defects) for t in copy.tests()] == [("01", 2), ("02", 1), ("A", 1), ("C", 0), ("D", 0), ("E", 1)]
    assert any("Voided tests are left out" in notice for notice in notices)


@endings
def test_text_like_a_formula_or_a_header_comes_back_unchanged(db, campaign, tmp_path, ending):
    for text in FORMULAS:
        campaign.log(id=text, note=text, attributes={"=cell": text, "result": "x", "mass [kg]": "y", "entered": "z"})
    round_trip(db, campaign, tmp_path / f"out.{ending}")


def test_csv_has_a_mark_and_guards_and_says_what_it_leaves_out(campaign, tmp_path, notices):
    campaign.log(id="=A1", date="2026-03-04", measurements={"mass": "-2 kg", "thrust": {0: 1, 1: 2}})
    content = campaign.export(tmp_path / "out.csv").read_bytes()
    assert content == b"\xef\xbb\xbftest,date,outcome,defects,mass [kg]\r\n'=A1,2026-03-04,pass,0,-2.0\r\n"
    assert 'leaves out thrust. table="measurements"' in notices[-1]


def test_a_workbook_has_text_cells_and_whole_numbers(campaign, tmp_path, notices):
    campaign.log(id="007", note="=1+1", stage="#N/A", article="\x01" * 40_000, measurements={"mass": 0.1 + 0.2})
    book = openpyxl.load_workbook(campaign.export(tmp_path / "out.xlsx"))
    assert book.sheetnames == ["tests", "measurements", "defects"]
    cells = {head.value: (cell.value, cell.data_type) for head, cell in zip(*book["tests"].rows, strict=True)}
    assert [cells[name] for name in ("test", "notes", "stage")] == [("007", "s"), ("=1+1", "s"), ("#N/A", "s")]
    assert book["measurements"]["C2"].value == 0.30000000000000004
    assert "1 text too long" in notices[-1]


def test_a_workbook_keeps_curves_limits_and_defects(db, campaign, tmp_path, write):
    header = "test,characteristic,value,unit,position [s],lower,upper,attempt\n"
    campaign.import_file(write(header + "1,thrust,5,N,0.5,1,4,1\n1,thrust,3,N,0.5,1,4,2\n2,thrust,NaN,N,1,1,,\n"))
    campaign.add_defect("Crack", test="1", time=0.5, severity="major", component="nozzle", effectiveness=0.7)
    campaign.log(defects=2, fixed=1)
    campaign.reopen_defect("Crack")
    copy = round_trip(db, campaign, tmp_path / "out.xlsx")
    described = ("id", "title", "status", "severity", "component", "effectiveness", "sightings")
    for mine, theirs in zip(copy.defects(), campaign.defects(), strict=True):
        assert [getattr(mine, name) for name in described] == [getattr(theirs, name) for name in described]
    assert copy.test("1").measurements == campaign.test("1").measurements


TEXT = st.text("ab Я=+-@'\",;\n0", max_size=6).map(str.strip).filter(lambda text: text.strip("-"))
LOGGED = st.fixed_dictionaries(
    {},
    optional={
        "outcome": st.sampled_from(["pass", "fail", "aborted"]),
        "date": st.sampled_from(["2026-03-04", "2026-03-04 10:00", "2026-03-05T01:00:00+03:00"]),
        "defects": st.integers(1, 3),
        "defect": st.sampled_from(["Leak", "Crack"]),
        "fixed": st.integers(0, 2),
        "duration": st.floats(0, 1e4),
        "note": TEXT,
        "measurements": st.fixed_dictionaries({"mass": st.floats().map(lambda x: x + 0.0) | st.just(math.inf)}),
    },
)


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_any_logged_campaign_comes_back(db, tmp_path, ending):
    names = map(str, range(10**6))

    @settings(max_examples=12, phases=[Phase.generate])
    @given(st.lists(LOGGED, max_size=6))
    def check(logged):
        campaign = db.create_campaign(next(names))
        campaign.log()
        for arguments in logged:
            with suppress(tracker.InputError):  # more fixes than defects
                campaign.log(**arguments)
        round_trip(db, campaign, tmp_path / f"out.{ending}", next(names))

    check()


def test_the_command(run, url, valve, tmp_path):
    assert run("--db", url, "export", "valve", "-o", "d.csv", "--table", "defects", "--as-of", 1).status == 0
    assert (tmp_path / "d.csv").read_text("utf-8-sig") == "test,defect,title,status\n"
    for wrong in (["v.txt"], ["v.csv", "--table", "plans"], ["v.json", "--table", "tests"]):
        assert run("--db", url, "export", "valve", "-o", *wrong).status == 2
    assert not list(tmp_path.glob("v.*"))
