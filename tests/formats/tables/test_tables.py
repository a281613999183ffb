import io
import statistics
import sys
from datetime import date

import pytest

import tracker
from tests.formats.tables.saving import contents, ods, xls, xlsx
from tests.support import EXAMPLES, shared_data
from tracker import FileError
from tracker.formats import size_limits

HEAD = ["test", "date", "article", "outcome", "defects", "force [N]", "notes"]
ROWS = [
    ["007", date(2026, 3, 2), "00123", "fail", 2, 1250.5, "течь по седлу"],
    ["008", date(2026, 3, 19), "00124", "pass", 0, 12500, ""],
    ["009", date(2026, 4, 3), "00125", "pass", 0, 980.25, "ok"],
]
EXPECTED = [(r[0], str(r[1]), r[2], r[3], r[4], r[6] or None, [(r[5], "N")]) for r in ROWS]


def text(delimiter=",", head=HEAD, day="%Y-%m-%d", number=str, end="\n"):
    rows = [[r[0], r[1].strftime(day), r[2], r[3], str(r[4]), number(r[5]), r[6]] for r in ROWS]
    return "".join(delimiter.join(row) + end for row in ([head] if head else []) + rows)


def comma(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


CLEAN = text()
RUSSIAN = ["№ испытания", "Дата", "Зав. №", "Результат", "Число дефектов", "force, N", "Примечание"]
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": text("\t", end="\r\n").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "cp1251": CLEAN.encode("cp1251"),
    "cp866": CLEAN.encode("cp866"),
    "koi8-r": CLEAN.encode("koi8-r"),
    "old mac": text(end="\r"),
    "semicolons": text(";", day="%d.%m.%Y", number=comma),
    "sep line": "sep=;\r\n" + text(";"),
    "thousands": text(number=lambda value: f'"{value:,}"'),
    "spaced thousands": text(";", number=lambda value: comma(value).replace(".", "\xa0")),
    "spaces": text(" ").replace("течь по седлу", '"течь по седлу"').replace("12500 ", '12500 ""'),
    "bars": "|" + text("|", end="|\n|").rstrip("|").replace("\n", "\n|---|---|---|---|---|---|---|\n", 1),
    "title": "Valve test log\nOperator:,bench-1\nResult:,PASS\n\n" + CLEAN,
    "units row": text(head=[*HEAD[:5], "force", "notes"]).replace("notes\n", "notes\n,,,,pcs,(N),\n"),
    "two-row header": "test,date,article,Result,,,notes\n,,,outcome,defects,force [N],\n" + text(head=None),
    "blank and total rows": CLEAN.replace("\n008", "\n,,,\nSecond week\n008") + "Total,,,,2,,\n\nSigned: bench-1\n",
    "bare total": CLEAN + ",,,,2,14730.75,\n",
    "header again": CLEAN.replace("\n009", "\n" + ",".join(HEAD) + "\n009"),
    "case and spaces": text(" , ", head=[name.upper() for name in HEAD]).replace("pass", "PASS"),
    "synonyms": text(head=["Run #", "Test Date", "S/N", "Result", "Failures", "force (N)", "Comment"]).replace(
        "pass", "OK"
    ),
    "russian": text(";", RUSSIAN, number=comma).replace("pass", "Годен").replace("fail", "отказ").encode("cp1251"),
    "us dates": text(day="%m/%d/%Y"),
    "month names": text(day="%d %b %Y"),
    "newest first": "\n".join([",".join(HEAD), *reversed(CLEAN.splitlines()[1:])]),
    "xlsx": xlsx({"Log": [HEAD, *ROWS]}),
    "xlsx merged": xlsx(
        {
            "About": [["Made up"]],
            "Log": [["Log"], ["test", "date", "article", "Result", None, None, "notes"], [None] * 3 + HEAD[3:6], *ROWS],
        },
        merged=["A2:A3", "D2:F2"],
    ),
    "xlsx padded ids": xlsx(
        {"Log": [HEAD, *([int(r[0]), *r[1:]] for r in ROWS)]}, formats=dict.fromkeys(("A2", "A3", "A4"), "000")
    ),
    "xls": xls([HEAD, *ROWS]),
    "ods": ods([HEAD, *ROWS]),
}


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize("way", SAVED)
def test_a_log_saved_any_way_reads_the_same_and_adds_nothing_again(campaign, write, way):
    campaign.import_file(write(SAVED[way], "saved.dat"))
    assert contents(campaign) == EXPECTED
    assert campaign.import_file(write(CLEAN)).revision is None


def test_a_guessed_encoding_is_named_and_can_be_overruled(campaign, db, write, notices):
    file = write("test,outcome,notes\n1,ok,Öl für 5 °C\n".encode("cp1252"))
    campaign.import_file(file)
    assert (campaign.test(1).notes, "cp1252" in notices[0]) == ("Öl für 5 °C", True)
    db.import_file("greek", write("outcome,notes\nok,ά\n".encode("cp1253")), create=True, encoding="cp1253")
    assert db.campaign("greek").tests()[0].notes == "ά"


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("test;x [mm]\n1;1,5\n", [1.5]),
        ("x [mm]\n1,5\n2,25\n", [1.5, 2.25]),
        ("test;x [mm];y [mm]\n1;1,234;0,5\n", [1.234, 0.5]),
        ('test,x [mm],y [mm]\n1,"1,234",0.5\n', [1234, 0.5]),
        ("test,x [mm]\n1,1.234\n2,2 cm\n3,n/a\n", [1.234, 20]),
        (xlsx({"a": [["test", "x [mm]"], [1, 1.234], [2, "1,5"]]}), [1.234, 1.5]),
        (xlsx({"a": [["test", "x [%]"], [1, 0.055]]}, formats={"B2": "0.0%"}), [5.5]),
    ],
)
def test_numbers_go_by_the_clues_in_their_file(campaign, write, content, values):
    campaign.import_file(write(content))
    assert [value for test in contents(campaign) for value, _ in test[-1]] == values


@pytest.mark.parametrize(
    ("content", "message", "option"),
    [
        (
            "date,defects\n03/04/2026,1\n",
            'row 2, column "date": 03/04/2026 may be 3 April or 4 March',
            {"date_order": "mdy"},
        ),
        ("test;x [mm]\n1;1,234\n", "decimal=", {"decimal": "comma"}),
        ("test;x [mm];firmware\n1;1,234;1.2\n", "decimal=", {"decimal": "comma"}),
        ("test;x [mm]\n1;1.234\n", "decimal=", {"decimal": "point"}),
        ("time,thrust [N]\n0,1\n0.1,5\n", 'test="ID"', {"test": "F1"}),
        ("lauf,fehler\n1,2\n", "map=", {"map": {"test": "Lauf", "defects": "fehler"}}),
        (xlsx({"a": [["defects"], [1]], "b": [["defects"], [2]]}), "sheet=", {"sheet": "B"}),
    ],
)
def test_an_ambiguous_file_is_refused_and_names_the_option_that_settles_it(campaign, write, content, message, option):
    with pytest.raises(FileError, match=message):
        campaign.import_file(write(content))
    assert campaign.import_file(write(content), **option).added == 1


ERROR = [["test", "x [mm]"], [1, "#DIV/0!"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("test,x [mm]\n1,#DIV/0!\n", 'row 2, column "x .mm.": the cell holds the spreadsheet error'),
        (xlsx({"a": ERROR}), "spreadsheet error #DIV/0!"),
        (xls(ERROR), "spreadsheet error #DIV/0!"),
        (ods(ERROR), "spreadsheet error #DIV/0!"),
        (xlsx({"a": [["test", "defects"], [1, "=1+1"]]}), "NOT CALCULATED"),
        ("test,x [mm]\n1,1,5\n", "3 cells, and the header has 2"),
        ('test,defects,notes\n1,0,"open\n2,1,x\n', "line 2: a quote is not closed"),
        ("test,defects,Defects\n1,1,2\n", "two columns"),
        ("test,result\n1,1\n", "pass, fail, aborted or running"),
        ("date,defects\n25/03/2026,1\n03/26/2026,1\n", "day first"),
        (b"a,defects\nx y,1\n" + "Öl,1\n".encode() * 9 + b"\xff,1\n", "line 12 is not utf-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (xlsx({"a": ERROR})[:900], "damaged"),
        (ods(ERROR, prolog='<!DOCTYPE a [<!ENTITY b "c">]>'), "XML entities"),
        (ods(ERROR, repeated=10**6), "over the limit"),
        (xlsx({"a": [["defects"], *[[]] * 4000, {"XFD": "stray"}]}), "over the limit"),
        ("test,defects,notes\n1,0," + "x" * 100_002, "100,000 characters"),
        ("test,defects\n1,100001\n", "whole number from 0 to 100,000"),
        ("trials,failures\n" + "100000,0\n" * 11, "limit of 1,000,000"),
        ("", "empty"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file_is_refused_with_its_cause(campaign, write, content, message):
    with pytest.raises(FileError, match=message):
        campaign.import_file(write(content))
    assert campaign.status().revision == 1


@pytest.mark.parametrize("limit", ["FILE_BYTES", "UNPACKED_BYTES"])
def test_size_limits(campaign, write, monkeypatch, limit):
    monkeypatch.setattr(size_limits, limit, 1000)
    with pytest.raises(tracker.InputError, match="limit of"):
        campaign.import_file(write(SAVED["xlsx"]))


@pytest.mark.parametrize(
    ("content", "defects"),
    [
        ("test,passed\n1,1\n2,no\n", [0, 1]),
        ("test,status\n1,PASS\n2,FAIL\n", [0, 1]),
        ("test,defect\n1,0\n2,3\n", [0, 3]),
        ("test,defect\n1,none\n2,Seal leaks\n", [0, 1]),
        ("test,mode,description,outcome\n1,hot,soak,ok\n", [0]),
        ("test,outcome\nsum,fail\nmean,pass\nTotal,fail\n", [1, 0]),
        ("test,defects [pcs]\n1,2\n2,-\n", [2, 0]),
    ],
)
def test_headers_that_could_mislead(campaign, write, content, defects):
    campaign.import_file(write(content))
    assert [test.defects for test in campaign.tests()] == defects


def test_a_plan_from_a_windows_editor_holds_the_way_to_read_its_files(db, write):
    plan = '[campaign]\nname = "клапан"\n[import]\ndate_order = "mdy"\ntimezone = "Asia/Tokyo"\n'
    plan += '[import.columns]\ndefects = "Mängel"\n'
    campaign = db.apply(write(plan.replace("\n", "\r\n").encode("utf-16"), "plan.toml"))
    campaign.import_file(write("date,time,Mängel,duration [min]\n03/04/2026,9:30,2,90\n"))
    (test,) = campaign.tests()
    assert (test.date, test.defects, test.duration) == ("2026-03-04T09:30:00+09:00", 2, 1.5)


def test_a_label_merged_down_belongs_to_each_row(campaign, write):
    campaign.import_file(write(xlsx({"a": [["stage", "defects"], ["bench", 1], [None, 0]]}, merged=["A2:A3"])))
    assert [test.stage for test in campaign.tests()] == ["bench", "bench"]


def test_a_curve_is_judged_by_position(db, write):
    plan = '[campaign]\nname = "a"\n[[characteristic]]\nname = "thrust"\nunit = "kN"\n'
    plan += 'position_unit = "s"\npositions = [0, 1]\nupper = [1, 3]'
    campaign = db.apply(write(plan, "plan.toml"))
    campaign.log(id="F1")
    trace = write("time_ms,thrust [N],case\n0,900,20\n500,2000,21\n750,2600,\n")
    campaign.import_file(trace, test="F1")
    judged = [(m.position, m.upper, m.verdict) for m in campaign.measurements("thrust")]
    assert judged == [(0, 1, "pass"), (0.5, 2, "pass"), (0.75, 2.5, "fail")]
    assert (campaign.test("F1").outcome, len(campaign.measurements("case"))) == ("fail", 2)
    assert campaign.import_file(trace, test="F1").revision is None
    with pytest.raises(FileError, match="depends on position"):
        campaign.import_file(write("test,thrust\nF2,99\n"))


@pytest.mark.parametrize(
    ("content", "test"),
    [
        ("angle [deg];error\n0;1\n1,5;2\n", "F1"),
        ("Datetime,error\n2026-03-04 23:59:59.5,1\n2026-03-05 00:00:01,2\n", "F1"),
        ("time,error\n23:59:59.5,1\n00:00:01,2\n", "F1"),
        ("test,position,error [mm]\nF1,0,1\nF1,1.5,2\n", None),
        ("test,characteristic,position,value\nF1,error,0,1\nF1,error,1.5,2\n", None),
    ],
)
def test_the_ways_to_write_a_curve(campaign, write, content, test):
    campaign.import_file(write(content), test=test)
    assert [(m.test, m.position, m.value) for m in campaign.measurements("error")] == [("F1", 0, 1), ("F1", 1.5, 2)]


def test_a_batch_goes_on_past_a_bad_file_and_lists_its_first_faults(run, write):
    write("test,defects\nA,1\n", "in/run2.csv")
    write("test,defects\nB,0\n", "in/run10.csv")
    write("defects\n" + "many\n" * 30, "in/run3.csv")
    write("notes", "in/photo.png")
    ran = run("import", "rig", "in", "--create")
    assert (ran.status, ran.err.count('column "defects"'), "photo.png" in ran.err) == (2, 20, True)
    assert [test["id"] for test in run("test", "list", "rig", "--json").json] == ["A", "B"]
    assert len(run("import", "rig", "in/run[12]*.csv", "--json").json) == 2


def test_standard_input(run, monkeypatch):
    for content, total in [("defects\n1\n", 1), ("defects\n1\n0\n", 2), ("defects\n5\n", 3)]:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content.encode())))
        assert run("import", "rig", "-", "--create").status == 0
        assert run("status", "rig", "--json").json["tests"] == total


def test_a_long_import_shows_progress(run, write, monkeypatch):
    monkeypatch.setattr("tracker.cli.progress.QUIET", 0)
    assert "log.csv: storing" in run("import", "rig", write(CLEAN), "--create").err


def test_the_demo_s_files_give_the_same_record_in_any_order(actuator):
    with tracker.connect("sqlite://") as other:
        campaign = other.apply(EXAMPLES / "plan.toml")
        campaign.import_files(*(EXAMPLES / f"{name}.csv" for name in ("defects", "measurements", "tests")))
        assert (campaign.status().defects, campaign.growth()) == (actuator.status().defects, actuator.growth())


@pytest.mark.parametrize(
    ("file", "options", "name", "count", "summary", "expected"),
    [
        ("bam_s355_Zx1_curve.csv", {"test": "Zx1"}, "Load", 1488, max, 61.99374),
        ("bam_s355_tensile_summary.csv", {"map": {"Rm [MPa]": "Rm"}}, "Rm", 10, statistics.mean, 510.1),
        (
            "pistonrings.txt",
            {"map": {"test": "sample", "value": "diameter"}},
            "diameter",
            200,
            lambda v: statistics.mean(v[:125]),
            74.001176,
        ),
        ("staticfire_pressure_raw.csv", {"test": "F1"}, "5600 Pressure", 2062, max, 46.16),
        ("staticfire_thrust.csv", {"test": "F1"}, "thrust", 436, max, 2221.6818523487427),
        ("tensile_properties.xlsx", {}, "Ultimate Tensile Strength", 925, statistics.mean, 571.5772463590017),
    ],
)
def test_real_tables(campaign, file, options, name, count, summary, expected):
    campaign.import_file(shared_data(f"results/logs/{file}"), **options)
    values = [measurement.value for measurement in campaign.measurements(name)]
    assert (len(values), summary(values)) == (count, pytest.approx(expected, rel=1e-12))
