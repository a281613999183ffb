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
