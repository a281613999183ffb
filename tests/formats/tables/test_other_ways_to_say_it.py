"""Bad news beside a pass or below the results; and counts, dates, forms and lists under unusual headers."""

import pytest

from tracker import InputError

SAMPLES = "Time (s),Force (N) | 0.0,1.0 | 0.1,2.0 | 0.2,3.0"
LIVES = "Unit,Hours,Status,Remarks | A1,120,Failed, | A2,500,Suspended,"


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize(
    ("above", "below", "expected"),
    [
        ("", "Test stopped: specimen failure detected", "f"),
        ("", "Sample burst at 0.2 s", "f"),
        ("Stop reason: seal leaked", "", "f"),
        ("", "Test stopped: no failure detected", "p"),
        ("", "Crack detected: no", "p"),
        ("", "0 failed", "p"),
        ("Cracked beam test", "", "p"),
        ("Comment: repeat of failed run 3", "", "p"),
    ],
)
def test_a_logger_s_remark_may_fail_its_test(outcomes, above, below, expected):
    assert outcomes(f"{above} | {SAMPLES} |  | {below}", test="T1") == expected


@pytest.mark.parametrize(
    ("table", "options", "column", "expected"),
    [
        ("Test,Result,Cracks found | T1,pass,no | T2,pass,yes | T3,pass, | T4,,", {}, "Cracks found", "pfp"),
        ("Test,Result,Leakage | T1,aborted,no | T2,pass,yes | T3,untested,no", {}, "Leakage", "af"),
        ("Test,Defects,Cracks found | T1,0,no | T2,0,yes", {}, "Cracks found", "pf"),
        ("Serial,Parameter,Value,Result,Cracks | A,V,1,Pass,yes | B,V,1,Pass,no", {}, "Cracks", "fp"),
        ("Serial,Result,Error count | A1,PASS,0 | A2,PASS,14", {}, "Error count", "pf"),
        ("Serial,Torque status,Angle status | A1,OK,OK | A2,OK,High", {}, "Angle status", "pf"),
        ("Specimen,Stress (MPa),Fracture location | 1,400,gauge | 2,280,", {}, "Fracture location", None),
        ("Time (s),T (°C),Alarm | 0,85, | 1,99,HI | 2,85,", {"test": "T1"}, "Alarm", "f"),
        ("Time (s),T (°C),Event | 0,85,start | 1,99,overspeed trip", {"test": "T1"}, "Event", "f"),
    ],
)
def test_a_column_that_speaks_against_a_pass_must_be_mapped(outcomes, table, options, column, expected):
    with pytest.raises(InputError, match=f'column "{column}"'):
        outcomes(table, **options)
    if expected:
        assert outcomes(table, map={"failed": column}, **options) == expected


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Test,Result,Cracks found | T1,pass,no | T2,fail,yes", "pf"),
        ("Test,Result,Leak | T1,pass,1 | T2,pass,3", "pp"),
        (f"{LIVES}no damage", "fp"),
        ("Serial,Force (N) | A1,5 | A2,6 |  | No specimen failed", "pp"),
        ("Prova;Esito | 1;Positivo | 2;Negativo", "pf"),
        ("Test,Fails/SS | HTOL,0/2 | TC,1/3", "ppppf"),
        ("Test,Passed/Tested | HTOL,2/2 | TC,2/3", "ppppf"),
        ("Test,Fails/SS,Result | HTOL,0/2,pass | TC,1/3,fail", "pf"),
        ("Stress,Sample size,Rejects | HTOL,2,0 | TC,2,1", "pppf"),
        ("Item,Test name,Acceptance criteria,Qty tested,Qty failed | 1,Shock,No cracks,2,0 | 2,Heat,Works,1,1", "ppf"),
        ("Hours,State,Count | 100,F,2 | 500,S,3", "ffppp"),
        ("time,failed,count | 500,0,2 | 120,1,1", "ppf"),
        ("Unit,Hours,Censor | 1,420,F | 2,1000,C | 3,760,F | 4,1000,C", "fpfp"),
        ("Test report | Serial number:,S1 | Date:,2026-03-02 | Leak (mL/min),2 | Result:,FAIL", "f"),
        ("Test report | Serial number,S1 | Date,2026-03-02 | Leak (mL/min),2 | Result,PASS", "p"),
    ],
)
def test_it_is_read_as_it_is_meant(outcomes, table, expected):
    assert sorted(outcomes(table)) == sorted(expected)


@pytest.mark.parametrize(
    ("table", "message", "options", "expected"),
    [
        (f"{LIVES}bearing seized", "survivor", {"map": {"notes": "Remarks"}}, "fp"),
        ("Test,Result | HTOL,0/2 | TC,1/2", "out of trials", {"map": {"defects": "Result"}}, "pppf"),
        ("Test,Resultado | 1,Positivo | 2,Negativo", "outcome", {"map": {"failed": "Resultado"}}, "fp"),
        ("Step,Action,Expected,Actual | 1,Rail,3.3 V ± 0.1 V,3.52 V | 2,Iq,< 5 mA,4 mA", "test=", {"test": "T1"}, "f"),
        ("Step,Action,Expected,Actual | 1,Rail,3.3 V ± 0.1 V,3.32 V | 2,Iq,< 5 mA,4 mA", "test=", {"test": "T1"}, "p"),
        *(
            (
                f"Test,Specification,Result | Look,White powder,{look} | Assay,98.0 - 102.0 %,{assay} % | "
                "Water,NMT 0.5 %,0.2 %",
                "test=",
                {"test": "B1"},
                expected,
            )
            for look, assay, expected in (("Complies", 97.1, "f"), ("Complies", 99, "p"), ("Does not comply", 99, "f"))
        ),
    ],
)
def test_the_advice_of_a_refusal_works(outcomes, table, message, options, expected):
    with pytest.raises(InputError, match=message):
        outcomes(table)
    assert outcomes(table, **options) == expected


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Serial,Force (N) | A1,5 | A2,6 |  | Conclusion: unit A2 does not meet the requirement", "which row failed"),
        ("Serial,Voltage (V),Notes | A1,12, | A2,0,no output", "no output"),
        ("Test,Fails/SS,After 1000 h | A,0/3,1/3", "further failures"),
        ("Lot,Tested,Failures,Result | L1,3,0,FAIL", "none of its trials"),
        ("Unit,Hours,State,Count | A1,100,F,2 | A2,500,S,3", "several units"),
        ("Step,Action,Expected result,Actual result | 1,Reset,Reboots,Hangs", "column of outcomes"),
        ("ID,Requirement,Rationale,Status | R1,It holds 25 MPa,Safety,Approved", "table"),
    ],
)
def test_it_is_refused_for_its_real_cause(outcomes, table, message):
    with pytest.raises(InputError, match=message):
        outcomes(table)


def test_a_remark_of_harm_beside_a_stated_pass_gets_a_notice(outcomes, write):
    file = write("Test,Result,Comments\nT1,pass,no damage\nT2,pass,Caught fire afterwards\n")
    assert any('"Caught fire afterwards"' in notice for notice in outcomes.campaign.import_file(file).notices)


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("Tested On", "3/14/2026 2:15 PM", "2026-03-14"),
        ("When", "14 Mar 2026", "2026-03-14"),
        ("Due,Fecha", "2026-05-01,14/03/2026", "2026-03-14"),
        ("Started On,Finished On", "2026-03-14,2026-03-15", "2026-03-14"),
        ("Cal date", "2026-03-14", "None"),
        ("FW", "1.2.10", "None"),
    ],
)
def test_dates_are_told_by_their_cells(outcomes, columns, cells, expected):
    outcomes(f"Test,Result,{columns} | T1,pass,{cells}")
    assert str(outcomes.campaign.test("T1").date)[:10] == expected


def test_lives_in_days_become_hours(outcomes):
    outcomes("unit,days,status | A1,10,failed | A2,30,suspended")
    assert [test.duration for test in outcomes.campaign.tests()] == [240, 720]


@pytest.mark.parametrize(
    "table",
    [
        "X,Start,Increment,CH1 | Sequence,2,0.5,Volt | 0,,,0.1 | 1,,,0.2 | 2,,,0.3",
        "Start,Increment,CH1 | 2,0.5,0.1 | ,,0.2 | ,,0.3",
        "Start,Increment,CH1 | 2,0.5,0.1 | 2,0.5,0.2 | 2,0.5,0.3",
    ],
)
def test_a_start_and_an_increment_may_stand_before_the_channels(outcomes, table):
    outcomes(table, test="T1")
    assert [(m.position, m.value) for m in outcomes.campaign.measurements("CH1")] == [(2, 0.1), (2.5, 0.2), (3, 0.3)]


@pytest.mark.parametrize(
    "table",
    [
        "Nr.;Fehlerbeschreibung;Baugruppe;Schwere;Status | 1;Undicht;Sitz;hoch;offen | 2;Riss;Feder;mittel;erledigt",
        "NCR No.,Description of nonconformance,Disposition,Status | N-1,Seat leaks,Rework,Open | N-2,Sags,Scrap,Closed",
    ],
)
def test_a_list_that_only_describes_its_defects(outcomes, table):
    assert outcomes(table) == ""
    assert [defect.status for defect in outcomes.campaign.defects()] == ["open", "fixed"]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("test,defects,status | X1,0,done | X2,0,planned | X3,1,planned", "pf"),
        ("test,defects,Test status | X1,0,complete | X2,0,Not started", "p"),
        ("test,result,status | X1,pass,closed | X2,pass,not run | X3,fail,not run", "pf"),
        ("test,result,status | X1,pass,pending | X2,pass,ready", "pp"),
        ("test,result,Repair status | X1,pass,planned", "p"),
    ],
)
def test_a_row_that_is_still_to_run_is_no_pass_whatever_was_filled_in(outcomes, table, expected):
    assert outcomes(table) == expected
