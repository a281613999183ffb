"""What a column means, by its cells and its neighbours: each rule on instances of its own."""

import pytest

from tests.formats.tables.conftest import PLAN
from tests.formats.tables.saving import xlsx
from tests.support import shared_data
from tracker import FileError


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize(
    "table",
    [
        "test,P/F,x [mm] | 1,P,1 | 2,F,1",
        "Nr;Bewertung;x [mm] | 1;i.O.;1 | 2;n.i.O.;1",
        "essai,avis,x [mm] | a,Conforme,1 | b,Non conforme,1",
        "test,判定 | 1,合格 | 2,不合格",
        "test,check | 1,✓ | 2,✗",
        "test,check | 1,✓ | 2,x",
        "test;отметка | 1;+ | 2;-",
        "test,check | 1,G | 2,NG",
        "test,check,x [mm] | 1,PASS,1 | 2,FAIL (leak),1",
        "test,check,x [mm] | 1,,1 | 2,FAILED,1",
        "test,comment,x [mm] | 1,OK,1 | 2,Failed,1",
        "test,stage,x [mm] | 1,pass,1 | 2,fail,1",
        "test,result,visual | 1,pass,OK | 2,pass,NOK",
        "test,verdict,result | 1,pass,pass | 2,pass,fail",
        "test,result,status | 1,pass,Done | 2,fail,Done",
        "test,defects,QC | 1,0,good | 2,0,reject",
        "test,Expected result,Actual | 1,fail,pass | 2,pass,fail",
        "Test,Pass,Fail | T1,X, | T2,,X",
        "Issue key,Summary,Status,TestRunStatus | X-1,Boot,Done,PASS | X-2,Hipot,Done,FAIL",
        "test,failed | 1,no | 2,yes",
        "test,Failed?,x [mm] | 1,,1 | 2,x,1",
        "test,IsBroken | 1,FALSE | 2,TRUE",
        "test,seal failed,result | 1,0,pass | 2,1,pass",
        "test,failed | 1,0 | 2,3",
        "test,Test OK | 1,Y | 2,N",
        "test;bestanden | 1;ja | 2;nein",
        "time,F or S | 900,S | 40,F",
        "specimen,cycles [cycles],run-out | a,1e7,x | b,2e5,",
        "specimen,hours,censored | a,100,1 | b,20,0",
    ],
)
def test_a_verdict_is_found_under_any_header(outcomes, table):
    assert outcomes(table) == "pf"


@pytest.mark.parametrize(
    "header", ["stall_force_kN", "Stall force/kN", "STALL FORCE KN", "StallForce (kN)", "stall force in kN"]
)
def test_a_planned_name_takes_its_unit_in_any_spelling(outcomes, header):
    assert outcomes(f"test,defects,{header} | 1,0,9 | 2,0,11") == "pf"


@pytest.mark.parametrize("header", ["leak_L_min", "leak_L_per_min", "leak L/min"])
def test_and_converts_it(outcomes, header):
    assert outcomes(f"test,defects,{header} | 1,0,0.004 | 2,0,0.006") == "pf"


@pytest.mark.parametrize(
    ("table", "limits"),
    [
        ("test,x [V],min,max | 1,3.3,3.2,3.4 | 2,3.5,3.2,3.4", (3.2, 3.4)),
        ("test,LL,x,UL | 1,3.2,3.3,3.4 | 2,3.2,3.5,3.4", (3.2, 3.4)),
        ("test,x [V],y [A],x max [mV] | 1,3.3,9,3400 | 2,3.5,9,3400", (None, 3.4)),
        ("test,x [V],min,max,y [A],min,max | 1,3.3,3.2,3.4,9,8,10 | 2,3.5,3.2,3.4,9,8,10", (3.2, 3.4)),
        ("test,min,max,x [V],min,max,y [A] | 1,3.2,3.4,3.3,8,10,9 | 2,3.2,3.4,3.5,8,10,9", (3.2, 3.4)),
        ("test,x [V],spec | 1,3.3,3.2-3.4 | 2,3.5,3.2-3.4", (3.2, 3.4)),
        ("test,x [V],limit | 1,3.3,≤ 3.4 V | 2,3.5,≤ 3.4 V", (None, 3.4)),
        ("test,x [V],requirement | 1,3.3,3.3 ±0.1 | 2,3.5,3.3 ±0.1", (3.2, 3.4)),
        ("test,x [V],nominal,tolerance | 1,3.3,3.3,10% | 2,3.7,3.3,10%", (2.97, 3.63)),
        ("test;x [V];норма | 1;3,3;не более 3,4 | 2;3,5;не более 3,4", (None, 3.4)),
        ("Nr;Merkmal;Soll;OTG;UTG;Ist | 1;x;16;16,02;15,99;16 | 2;x;16;16,02;15,99;16,1", (15.99, 16.02)),
        ("test,name,value,nominal,upper,lower | 1,x,16,16,0.02,-0.01 | 2,x,17,16,0.02,-0.01", (15.99, 16.02)),
        ("test,name,value,nom,Upper Tol,Lower Tol | 1,x,16,16,0.02,-0.01 | 2,x,17,16,0.02,-0.01", (15.99, 16.02)),
        ("test,name,value,nom,Upper Tol,Lower Tol | 1,x,16,16,16.02,15.99 | 2,x,17,16,16.02,15.99", (15.99, 16.02)),
        ("test,name,value,nom,upper dev,lower dev | 1,x,16.03,16,+0.04,+0.02 | 2,x,16,16,+0.04,+0.02", (16.02, 16.04)),
        ("test,name,value,size,spec | 1,x,16,1,16 +0.02/-0.01 | 2,x,17,1,16 +0.02/-0.01", (15.99, 16.02)),
        ("test,x (3.2-3.4 V) | 1,3.3 | 2,3.5", (3.2, 3.4)),
        ("Max x:,3400,mV | test,x [V] | 1,3.3 | 2,3.5", (None, 3.4)),
        ("Dimension,Nominal,Tol,Part 1,Part 2 | x,10,0.05,10.01,10.08 | y,50,0.2,50.1,50", (9.95, 10.05)),
        ("x [V],test | 3.4,USL | 3.3,U1 | 3.5,U2", (None, 3.4)),
        ("test,x （V）,max | 1,３.３,３.４ | 2,３.５,３.４", (None, 3.4)),
        ("test,x | Unit,V | Max,3.4 | Min,3.2 | U1,3.3 | U2,3.5", (3.2, 3.4)),
        ("test,x [V] | U1,3.3 | U2,3.5 | Upper limit,3.4", (None, 3.4)),
        ("USL,3.4 | LSL,3.2 | test,x [V] | U1,3.3 | U2,3.5", (3.2, 3.4)),
        ("test,x [V] | Nominal,3.3 | Tolerance,±0.1 | U1,3.3 | U2,3.5", (3.2, 3.4)),
        ("Parameter,Unit,Min,Max,SN1,SN2 | x,V,3.2,3.4,3.3,3.5 | y,A,1,2,1.5,1.5", (3.2, 3.4)),
        ("SN,Test,Measured,Low,High | A1,x,3.3,3.2,3.4 | A1,y,1,0,2 | A2,x,3.5,3.2,3.4 | A2,y,1,0,2", (3.2, 3.4)),
    ],
)
def test_limits_are_applied_however_they_are_given(outcomes, table, limits):
    assert outcomes(table) == "pf"
    assert {(m.lower, m.upper) for m in outcomes.campaign.measurements("x")} == {limits}


def test_extremes_that_were_measured_are_no_limits(outcomes):
    assert outcomes("test,x [V],x max [V],Max load [kN] | 1,3,3.1,7 | 2,4,4.2,8 | Max,4,4.2,8") == "pp"
    assert [m.value for m in outcomes.campaign.measurements("x max")] == [3.1, 4.2]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("test,outcome,x [V] | 1,pass,1 | 2,,2 | 3,, | 4,Pending,", "pp"),
        ("test,defects | 1,0 | 2,- | 3, | 4,n/a", "pp"),
        ("test,defect | 1,none | 2, | 3,Seal leaks", "pf"),
        ("test,outcome,leak | 1,blocked,9 | 2,pass,1", "ap"),
        ("test,characteristic,value,result | 1,look,,fail | 2,look,PASS, | 3,look,FAIL, | 4,look,,", "fpf"),
        ("test,name,value,result,overall | 1,x,1,pass,FAIL | 1,y,1,done,FAIL | 2,x,1,pass,PASS", "fp"),
        ("serial,name,value,max | A,x,9,5 | A,y,1,5 | B,x,1,5 | B,y,1,5 | A,x,1,5 | A,y,1,5", "fpp"),
        ("test,x [N] | C1,1 | C2,3 | Mean,2 | Streuung,1", "pp"),
        ("Lot,Specimen,x [N] | A,S1,1 | A,S2,3 | A,Lot A avg,2 | B,S3,3", "ppp"),
        ("serial,Visual,Hipot | A1,OK,OK | A2,OK,pending | A3,OK,NG", "pf"),
        ("Date,Qty tested,Qty rejected | 2026-03-01,3,1 | 2026-03-02,2,0", "ppfpp"),
        ("Lot,Tested,Passed,Failed | A,3,2,1 | B,2,2,0", "ppfpp"),
        ("test,min,max,reading 1,reading 2 | 1,1,5,2,3 | 2,1,5,2,9", "pf"),
        ("UUT Result:,Failed | test,name,value,low,high | 1,x,3.3,3.2,3.4 | 1,y,1,0,5", "f"),
        (",A1,A2 | result,pass,fail | x [N],1,2", "pf"),
        ('test,outcome,Defects | 1,pass,0 | 2,,"RIG-4, RIG-5"', "pf"),
    ],
)
def test_each_row_needs_a_reason_to_be_a_pass(outcomes, table, expected):
    assert outcomes(table) == expected


LOGGER = " | ".join(f"{n + 1},{n / 10},{n % 3}" for n in range(40))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("test,x [mm],Wynik | 1,1,dobry | 2,1,zły", 'map={"outcome": "Wynik"}.*"attribute: Wynik"'),
        ("test,x [mm],flag | 1,1,0 | 2,1,1", 'map={"failed": "flag"}'),
        ("test,x [mm],code | 1,1, | 2,1,E17", 'map={"defect": "code"}'),
        ("test,x [mm],code | 1,1,0 | 2,1,E17 | 3,1,0", 'map={"failed": "code"}'),
        ("test,x [mm],Failure note | 1,1, | 2,1,The shaft cracked at the keyway after 3 h", 'map={"defect"'),
        ("test,x [h],Failed at [h] | 1,500, | 2,500,340", 'map={"failed": "Failed at'),
        ("test,pull [N],Required [N] | 1,120,100 | 2,80,100", 'map={"lower": "Required'),
        ("Timestamp,x [V],Status | " + " | ".join(f"2026-03-01 10:00:{n:02},1,OK" for n in range(40)), 'test="ID"'),
        ("time,failed,freq | 500,0,30 | 120,1,4", "several units"),
        ("article,time,failed | A,4,0 | A,9,0 | B,2,1", "running total cannot fall"),
        ("last_good,found_failed | 0,186 | 186,606", "no outcome"),
        ("test,x [V],max | 1,3.5,#REF! | 2,3.3,3.4", "not a number"),
        ("test,x [V] | USL,#REF! | U1,3.5", "not a number"),
        ("test,x [mm],Grenze | 1,1,5 | 2,9,5", 'map={"upper": "Grenze"}'),
        ("test,name,value,raja | 1,x,1,5 | 2,x,9,5", 'map={"lower": "raja"}'),
        ("test,x [mm],leak peak | 1,1,7 | 2,1,9", 'map={"leak": "leak peak"}'),
        ("test,check | 1,pass | 2,fail | 3,marginal", '"marginal" is none of them'),
        ("test,result | 1,1 | 2,0", 'map={"passed": "result"}'),
        ("test,passed,x [mm] | 1,✓,1 | 2,,1", "other rows are ticked"),
        ("test,name,value,+Tol,-Tol | 1,x,16,0.1,0.1", "no nominal"),
        ("test,name,value,nom,upper tol,lower tol | 1,x,16,16,0.04,0.02", "has no sign"),
        ("test,x [V] | U1,3.3 | U2,3.5 | Max,3.4", "no summary of them"),
        ("No.,t,F [N] | " + LOGGER, 'test="ID"'),
        ("n,Weg [mm],F [N] | " + LOGGER, 'test="ID"'),
        ("test,a [mm],b [mm] | 1,1,5, | 2,2,3", "decimal comma"),
        ("ID,defect,severity | 1,D7,major", "may name the test"),
        ("time | 5 | 40 | 12", 'map={"interval": "time"}'),
        ("test,T1,T2 | outcome,pass,maybe", 'column 3, row "outcome"'),
    ],
)
def test_what_may_hide_bad_news_is_refused_with_the_way_out(outcomes, table, message):
    with pytest.raises(FileError, match=message):
        outcomes(table)


@pytest.mark.parametrize(
    "table",
    [
        "test,outcome,shade | 1,pass,dark | 2,pass,light",
        "test,x [mm],rig,lot no,tag | 1,1,north,7,A17 | 2,1,south,7,A18",
        "test,x [mm],cycles | 1,1,1200 | 2,1,1300",
    ],
)
def test_other_columns_stay_attributes(outcomes, table):
    assert outcomes(table) == "pp"
    assert all(test.attributes for test in outcomes.campaign.tests())


@pytest.mark.parametrize(
    ("table", "mapping"),
    [
        ("test,x [mm],Exit code | 1,1,0 | 2,1,137", {"failed": "Exit code"}),
        ("test,x [h],Failed at [h] | 1,500, | 2,500,340", {"failed": "Failed at [h]"}),
        ("test,pull [N],Required [N] | 1,120,100 | 2,80,100", {"lower": "Required [N]"}),
        ("test,x [mm],Grenze | 1,1,5 | 2,9,5", {"upper": "Grenze"}),
    ],
)
def test_the_way_out_works(outcomes, table, mapping):
    assert outcomes(table, map=mapping) == "pf"


@pytest.mark.parametrize(("last", "expected"), [("1,5,OK", "p"), ("1,5,FAIL", "f"), ("9,5,OK", "f")])
def test_a_logger_s_own_status_and_limits_judge_its_test(outcomes, last, expected):
    assert outcomes(f"time [s],x [V],upper limit,Status | 0,1,5,OK | 1,{last}", test="T1") == expected


def test_a_mapping_is_remembered_for_the_same_headers_and_outlasts_a_plan(outcomes, db, write, notices):
    assert outcomes("Lauf,x [mm],Marke | 1,1,0 | 2,1,1", map={"test": "Lauf", "failed": "Marke"}) == "pf"
    db.apply(write(PLAN.replace("upper = 5", "upper = 4"), "plan.toml"))
    assert outcomes("MARKE;Lauf;x [mm] | 1;3;1", "next.csv") == "pff"
    assert any("test=Lauf, failed=Marke" in notice for notice in notices)
    with pytest.raises(FileError, match="Marke"):
        outcomes("Lauf,y [mm],Marke | 4,1,1", "other.csv")
    assert outcomes("Lauf,x [mm],Marke | 4,1,1", "last.csv", map={"passed": "Marke"}) == "pffp"


def test_an_issue_tracker_s_list_keeps_its_ids_dates_and_what_was_not_fixed(outcomes):
    outcomes("test,date,outcome | T1,2026-04-01,pass | T2,2026-04-20,pass", "tests.csv")
    outcomes(
        "Summary,Issue id,Issue key,Status,Resolution,Created,Resolved,Time Spent,Comment,Comment | "
        "Gasket,104,RIG-4,Closed,Fixed,07/Apr/26 8:05 AM,09/Apr/26 9:00 AM,3600,a,b | "
        "Relay,109,RIG-9,Closed,Won't Fix,14/Apr/26 3:30 PM,15/Apr/26 9:00 AM,,, | "
        "Hinge,110,RIG-10,In Review,,14/Apr/26 3:30 PM,,,,"
    )
    found = [(d.id, d.status, d.date[:10], d.test) for d in outcomes.campaign.defects()]
    assert found == [
        ("RIG-4", "fixed", "2026-04-07", None),
        ("RIG-9", "open", "2026-04-14", None),
        ("RIG-10", "open", "2026-04-14", None),
    ]
    assert outcomes.campaign.defects()[0].steps[0].date.startswith("2026-04-09")


def test_a_numbered_list_pins_no_defect_on_the_tests_of_those_numbers(outcomes):
    outcomes("test,outcome | 1,pass | 2,pass", "tests.csv")
    assert outcomes("No,Description,Severity | 1,Pin works loose,major | 2,Label peels,minor") == "pp"
    assert [(defect.id, defect.test) for defect in outcomes.campaign.defects()] == [("1", None), ("2", None)]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("5 | 20 | 60", {"duration": 100}),
        ("hours | 5 | 20 | 60", {"duration": 100}),
        ("No,Failure times | 1,5 | 2,20 | 3,60", {"duration": 100}),
        ("FN,IF | 1,5 | 2,15 | 3,40", {"duration": 100}),
        ("TBF | 5 | 15 | 40", {"duration": 100}),
        ("time | 5 | 15 | 40", {"duration": 100, "map": {"interval": "time"}}),
        ("Time to Event,Event | 5,F | 20,F | 60,F | 100,E", {}),
        ("time,failure | 5,Belt slips | 20,Fuse blows | 60,Pin shears | 100,Test stopped", {}),
    ],
)
def test_failure_times_are_one_continuous_test(outcomes, table, options):
    assert outcomes(table, **options) == "f"
    times = [seen.time for defect in outcomes.campaign.defects() for seen in defect.sightings]
    assert (times, outcomes.campaign.tests()[0].duration) == ([5, 20, 60], 100)


def test_sfrat_s_counts_are_tests_by_period(campaign, write):
    campaign.import_file(write(xlsx({"J": [["CFC", "T", "FC"], [2, 10, 2], [2, 30, 0], [5, 35, 3]]})))
    assert [(test.defects, test.duration) for test in campaign.tests()] == [(2, 10), (0, 20), (3, 5)]


@pytest.mark.parametrize(
    ("sheet", "tests", "failed", "defects", "hours"), [("SYS1", 1, 1, 136, 88682), ("J1", 62, 42, 133, 62)]
)
def test_sfrat_s_own_workbook(campaign, sheet, tests, failed, defects, hours):
    campaign.import_file(shared_data("instruments/sfrat_model_data.xlsx"), sheet=sheet)
    status = campaign.status()
    assert (status.tests, status.failed, status.defects.found) == (tests, failed, defects)
    assert sum(test.duration for test in campaign.tests()) == hours


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [("2m", 2), ("1h 30m", 90), ("1h30min", 90), ("1 hour and 5 minutes", 65), ("PT1H30S", 60.5), ("1 ч 5 мин", 65)],
)
def test_durations_in_words(outcomes, cell, minutes):
    outcomes(f"test,outcome,elapsed | 1,pass,{cell}")
    assert 60 * outcomes.campaign.tests()[0].duration == pytest.approx(minutes)
