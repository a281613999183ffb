"""Tables whose rows are not plainly one test with one verdict each."""

import math
import random

import pytest

from tracker import FileError


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Serial,Step,Result | A,Boot,Pass | A,LED,Pass | B,Boot,Pass | B,LED,Fail", "pf"),
        ("Test,Step No,Step Name,Status | 1,1,Boot,OK | 1,2,LED,NOK | 2,1,Boot,OK | 2,2,LED,Skipped", "fp"),
        ("Serial,Step,Result | A,Boot,Pass | A,LED,Error | B,Boot,Error | B,LED,Fail | C,Boot,Skipped", "af"),
        ("Serial,Step,Result | A,Boot,Pass | B,Boot,Fail", "pf"),
        ("Serial,Step,Value,Status | A,V,3.3,Passed | A,FW,v1.2,Passed | B,V,3.3,Passed | B,FW,v0.9,Failed", "pf"),
        ("Serial,Step,Value,Status | A,V,3.3,Passed | A,I,,Error | B,V,3.3,Passed | B,I,2,Passed", "ap"),
    ],
)
def test_the_steps_of_one_article_are_one_test(outcomes, table, expected):
    assert outcomes(table) == expected


def test_a_slip_in_a_number_is_not_taken_for_a_word(outcomes):
    with pytest.raises(FileError, match="row 3"):
        outcomes("Serial,Step,Value,Status | A,V,3.3,Passed | B,V,abc,Passed")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Unit,Hours to failure | A,120 | B,340", "ff"),
        ("Specimen,Stress [MPa],Cycles to failure | A,300,12000 | B,200,>1e7 | C,250,", "fp"),
        ("Specimen,Stress [MPa],Hours to failure | A,300,12 | B,200,", "f"),
        ("Specimen,Stress [MPa],Hours to failure | A,300, | B,200,", ""),
        ("Specimen,Cycles to failure,Result | A,12000,pass", "p"),
        ("Specimen,Cycles to failure,Min | A,12000,10000 | B,9000,10000", "pf"),
        ("Specimen,Load to failure [kN] | A,12", "p"),
    ],
)
def test_an_age_at_failure_is_a_failure_where_nothing_else_judges(outcomes, table, expected):
    assert outcomes(table) == expected


def test_hours_to_failure_are_each_test_s_duration(outcomes):
    outcomes("Serial,Time to failure [min] | A,120 | B,60")
    assert [test.duration for test in outcomes.campaign.tests()] == [2, 1]


def test_lives_are_not_the_samples_of_one_test(outcomes):
    with pytest.raises(FileError, match="several tests"):
        outcomes("Unit,Hours to failure | A,120 | B,340", test="T1")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("test,pressure [bar],flow [L/s],result | 1,100,2,pass | 2,150,,", "p"),
        ("test,set pressure [bar],result | 1,100,pass | 2,150,", "p"),
        ("test,leak,flow [L/s],result | 1,1,2,pass | 2,9,,", "pf"),
        ("test,pressure [bar],flow [L/s],result | 1,100,2,pass | 2,150,3,", "pp"),
    ],
)
def test_a_set_point_beside_a_blank_verdict_is_no_pass(outcomes, table, expected):
    assert outcomes(table) == expected


def test_green_and_red_are_verdicts_only_in_a_column_of_outcomes(outcomes):
    assert outcomes("test,result,colour | 1,Green,red | 2,Red,green") == "pf"


def test_samples_with_no_time_are_not_tests(outcomes):
    with pytest.raises(FileError, match="logger"):
        outcomes("Model,X1 | Range,5 V | CH1 [V] | " + " | ".join(f"{math.sin(n / 9):.3f}" for n in range(200)))


@pytest.mark.parametrize("order", [list, sorted])
def test_specimens_with_no_ids_are(outcomes, order):
    draws = random.Random(1)
    assert outcomes("x [mm] | " + " | ".join(order(f"{draws.gauss(5, 1):.3f}" for _ in range(60)))) == "p" * 60


def test_a_column_that_may_be_bad_news_also_stops_the_import_that_makes_the_campaign(db, write):
    with pytest.raises(FileError, match="exit code"):
        db.import_file("new", write("run,elapsed [s],exit code\n1,12.2,0\n2,3.1,139\n"), create=True)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Spec: 11-13 Nm | Serial,Torque [Nm],Mass [kg] | A1,12.1,3 | A2,9.4,3", "pf"),
        ("Spec: 12 ± 1 Nm | Serial,Torque [Nm] | A1,12.1 | A2,9.4", "pf"),
        ("Test,Setpoint [C],Flow [L/s],Max flow [L/s] | T1,25,1,5 | T2,85,7,5 | T3,125,,5", "pf"),
        ("test,leak,unit | T1,4,mL/min | T2,0.1,L/min", "pf"),
        ("test,leak,leak unit,stall force | T1,4,mL/min,9 | T2,0.1,L/min,9", "pf"),
        ("test,outcome,leak,leak 2 | T1,pass,2,3", "p"),
        ("test,force | T1,5 kN | T2,6 kN", "pp"),
        ("Unit,State,Time [h] | 1,F,120 | 2,S,500 | 3,F,340", "fpf"),
    ],
)
def test_limits_and_units_that_stand_apart_are_heeded(outcomes, table, expected):
    assert outcomes(table) == expected


def test_a_column_of_units_gives_a_duration_its_own(outcomes):
    outcomes("test,outcome,duration,unit | T1,pass,120,min | T2,pass,3,h")
    assert [test.duration for test in outcomes.campaign.tests()] == [2, 3]


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("test,outcome,leak,leak 2 | T1,pass,2,9", "leak 2"),
        ("Serial,Gain [dB],Margin [dB] | A1,21.2,1.2 | A2,18.5,-1.5", "Margin"),
        ("Part,Idd [mA],HardBin | 1,12.2,1 | 2,33.1,7", "HardBin"),
        ("Test,Drop [m],Observation | 1,1,No damage | 2,2,Housing cracked and the display is dead", "Observation"),
        ("Serial,Result,leak,Notes | A1,PASS,1,ran well | A2,,1,FAILED - burst", "notes"),
        ("Serial,Result,Fail code | A1,PASS, | A2,,E12", "Fail code"),
    ],
)
def test_what_may_be_a_failure_is_not_passed_over(outcomes, table, named):
    with pytest.raises(FileError, match=named):
        outcomes(table)


def test_another_reading_is_mapped_as_the_refusal_says(outcomes):
    assert outcomes("test,leak,leak 2 | T1,2,9", map={"leak": "leak 2"}) == "f"


SAMPLES = "Time [s],P [bar] | 0,10 | 1,9 | 2,5"


@pytest.mark.parametrize(
    ("above", "expected"),
    [
        ("Upper limit,12 | Lower limit,8", "f"),
        ("Upper limit,12 | Lower limit,4", "p"),
        ("P limit: 8 to 12 bar", "f"),
        ("Max P: 10 bar", "p"),
        ("Serial,Operator,Result | A1,Al,FAIL | ", "f"),
        ("Mask test,Failed", "f"),
        ("Passed,False", "f"),
        ("Stop on,Fail", "p"),
    ],
)
def test_an_instrument_s_own_limits_and_verdicts_are_heeded(outcomes, above, expected):
    assert outcomes(f"{above} | {SAMPLES}", test="T1") == expected


@pytest.mark.parametrize(
    "table", [f"Max P: 9 bar | {SAMPLES}", "Frequency [MHz],Level [dBuV],Limit [dBuV] | 30,35,40 | 100,45,40"]
)
def test_what_may_be_the_limit_of_a_curve_is_asked_about(outcomes, table):
    with pytest.raises(FileError, match="limit"):
        outcomes(table, test="T1")


@pytest.mark.parametrize(
    "table",
    [
        '"#","Date Time","Temp, °F","RH, %","Stopped" | 1,03/13/26 10:00:00 AM,70.1,40.1, | '
        "2,03/13/26 10:15:00 AM,70.2,40.2,Logged",
        '"TOA5","CR1000" | "TIMESTAMP","RECORD","Batt","Temp" | "TS","RN","Volts","°F" | "","","Smp","Avg" | '
        '"2026-03-13 10:00:00",1,12.1,70.1 | "2026-03-13 10:15:00",2,12.2,70.2',
        "Model,GL240 | Time,Temp,Alarm | s,°F,A123 | 0,+70.1,LLL | 900,+70.2,LLL",
    ],
)
def test_each_channel_keeps_its_own_column_and_unit(outcomes, table):
    outcomes(table, test="T1")
    assert [(m.position, m.value, m.unit) for m in outcomes.campaign.measurements("Temp")] == [
        (0, 70.1, "°F"),
        (900, 70.2, "°F"),
    ]


def test_a_list_of_issues_may_have_a_subject(outcomes):
    outcomes("#,Tracker,Status,Priority,Subject | 1,Bug,New,High,Leak | 2,Bug,Resolved,Low,Sag")
    assert [(d.title, d.status) for d in outcomes.campaign.defects()] == [("Leak", "open"), ("Sag", "fixed")]
