"""Failures and limits that a file gives in words, outside a column of outcomes."""

import pytest

from tracker import InputError

SAMPLES = "Time (s),Force (N) | 0.0,1.0 | 0.1,2.0 | 0.2,3.0"


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("Result,FAIL (leak)", "f"),
        ("# Verdict: FAILED - leak too high", "f"),
        ("*** TEST FAILED ***", "f"),
        ("Failure analysis", "p"),
        ("Failed waveforms,12", "f"),
        ("Failed waveforms,0", "p"),
        ("Alarm status,ALARM", "f"),
        ("High Alarm,2.5", "f"),
        ("High Alarm,8", "p"),
        ("High Alarm,1", "p"),
        ("Previous result,FAIL | Result,PASS", "p"),
        ("Operator:,JS,,Result:,FAIL | Serial:,A1,,Date:,2026-03-01 | ", "f"),
    ],
)
def test_an_instrument_s_settings_may_fail_its_test(outcomes, settings, expected):
    assert outcomes(f"{settings} | {SAMPLES}", test="T1") == expected


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Result: FAIL (leak) | Serial,Pressure (bar) | A1,10", "f"),
        ("Unit,Hours,Status | 1,120,Failed | 2,500,Suspended | 3,340,Failed", "fpf"),
        ("Serial,Load (kN),Comments | A1,12,no damage | A2,12,Failed at weld | A3,12,", "pfp"),
        ("Specimen,Stress (MPa),Cycles,Remarks | 1,400,12000,fracture | 2,200,10000000,runout", "fp"),
        ("Specimen,Stress (MPa),Nf,Remarks | 1,400,12000, | 2,200,10000000,runout", "fp"),
        ("Specimen,Stress (MPa),Remarks | 1,400,fracture | 2,390,fracture", "pp"),
        ("Test,Date,Load (kN),Result | T1,2026-03-01,25,Pass | T2,2026-03-02,30,Fail | T3,,35,", "pf"),
        ("Serial,Ripple <50mV,Efficiency >90% | A1,30,92 | A2,70,92 | A3,30,85", "pff"),
        ("Serial,Hardness HRC (58-62) | A1,60 | A2,55", "pf"),
        ("Serial,Shift,Result | A1,F,PASS | A2,S,PASS", "pp"),
        ("Test,Expected result,Actual result,Status | 1,Reject,Reject,Pass | 2,Accept,Reject,Fail", "pf"),
        ("Test,Expected result,Actual result | 1,Pass,Pass | 2,Pass,Fail", "pf"),
        ("Serial,Judgment | A,PASS | B,HI-FAIL | C,LO-FAIL", "pff"),
        ("Serial,Step,Value,Result | A,Vcc,3.3,PASS | A,FW,1.2.3,PASS", "p"),
        ("Point,Nominal,Reading,Error,Tolerance | 1,10,10.01,0.01,0.05 | 2,20,20.09,0.09,0.05", "pf"),
    ],
)
def test_a_table_gives_its_failures_and_no_others(outcomes, table, expected):
    assert outcomes(table) == expected


@pytest.mark.parametrize(
    "table",
    [
        "Serial,Strength (MPa),Specified strength (MPa) | C1,34.5,30 | C2,26.1,30",
        "Gauge,Error (%),MPE (%) | G1,0.1,0.5 | G2,-0.8,0.5",
        "Result: FAIL | Serial,Pressure (bar) | A1,10 | A2,11",
    ],
)
def test_bad_news_that_cannot_be_placed_stops_the_import(outcomes, table):
    with pytest.raises(InputError, match=r"may be bad news|which row failed"):
        outcomes(table)


def test_a_limit_goes_to_the_value_in_its_unit(outcomes):
    table = "Frequency (MHz),QP (dBuV/m),Limit (dBuV/m),Margin (dB) | 48.2,32.1,40,7.9 | 125,45.2,43.5,-1.7"
    assert outcomes(table, map={"upper": "Limit (dBuV/m)"}) == "pf"
