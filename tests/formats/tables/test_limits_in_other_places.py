"""Limits and bad news that stand outside the usual columns, each beside a table that has none."""

import openpyxl
import pytest

from tracker import InputError

PULLS = "Serial,Force (N) | A1,64 | A2,38.5"
STEPS = "Serial,Step,Measurement,Low Limit,High Limit,Comparison Type"


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (f"Acceptance criterion: force ≥ 50 N |  | {PULLS}", "pf"),
        (f"Minimum force (N),50 |  | {PULLS}", "pf"),
        (f"{PULLS} |  | Note: the force must be at least 0.05 kN.", "pf"),
        (f"{PULLS} |  | Force limit: min 50 N", "pf"),
        (f"Load cell for a force up to 50 N |  | {PULLS}", "pp"),
        (f"The force must be read at 20-25 °C |  | {PULLS}", "pp"),
        (f"{PULLS} |  | Min force: 39 N", "pp"),
        ("Serial,Force N (min 50) | A1,64 | A2,38.5", "pf"),
        ("Serial,Force (N) (≥50) | A1,64 | A2,38.5", "pf"),
        ("Serial,Force [N] min 50 | A1,64 | A2,38.5", "pf"),
        ("Serial,Bore 16 ±0.02 mm | A1,16.01 | A2,16.03", "pf"),
        ("Serial,Bore 16 ±0.02 (mm) | A1,16.01 | A2,16.03", "pf"),
        ("Serial,Flow at 23 ±2 °C,Result | A1,4,pass", "p"),
        ("Serial,Flow 23 ±2 °C (L/s) | A1,4", "p"),
        ("Serial,Hold 5 min (bar) | A1,4", "p"),
        ("Serial,Vout (V),,,Iq (mA), | ,Min,Meas,Max,Meas,Max | A1,3.2,3.3,3.4,4,5 | A2,3.2,3.3,3.4,6,5", "pf"),
        ("Serial,Vout,,Iq, | ,Actual,Limit,Actual,Limit | A1,3.3,3.2-3.4,4,<5 | A2,3.5,3.2-3.4,4,<5", "pf"),
        (f"{STEPS} | A1,Iq,4,5,,LT | A2,Iq,5,5,,LT | A3,Iq,5,5,,LE | A4,Iq,7,5,,LE | A5,Iq,7,5,,GE", "pfpfp"),
        ("Serial,Load (kN),Notes | A1,10, | A2,8,Out of spec - returned", "pf"),
        ("Serial,Load (kN),Notes | A1,10, | A2,8,no cracks or damage", "pp"),
        ("Serial,U (V),Min,Max,Error code | A1,3.3,3.2,3.4,0 | A2,3.5,3.2,3.4,none", "pf"),
        ("Serial,U (V),Min,Max,Error | A1,3.3,3.2,3.4,0 | A2,3.31,3.2,3.4,0.01", "pp"),
    ],
)
def test_a_table_is_judged_by_the_limits_that_it_states(outcomes, table, expected):
    assert outcomes(table) == expected


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Merkmal;Soll;Ist;OT;UT | Bohrung;16,00;16,03;0,02;-0,02 | Länge;40,0;40,02;0,1;-0,1", "f"),
        ("Merkmal;Soll;Ist;OT;UT | Bohrung;16,00;15,99;0,02;-0,02 | Länge;40,0;40,02;0,1;-0,1", "p"),
        ("№ п/п;Наименование параметра;Норма по ТУ;Фактически | 1;Ход;от 10 до 12;11 | 2;Зазор;не более 5;6,1", "f"),
        ("测试项目,标准值,实测值 | 电压,3.2~3.4,3.3 | 电流,≤0.5,0.7", "f"),
    ],
)
def test_an_inspection_sheet_is_one_test(outcomes, table, expected):
    assert outcomes(table, test="T1") == expected


@pytest.mark.parametrize(
    ("table", "options", "mapping", "expected"),
    [
        ("Serial,Load (kN),Notes | A1,10, | A2,8,did not hold", {}, {"failed": "Notes"}, "pf"),
        ("Serial,Load (kN),Notes | A1,10, | A2,8,label damaged", {}, {"notes": "Notes"}, "pp"),
        ("Serial,U (V),Min,Max,Error code | A1,3,2,4,0 | A2,3,2,4,E12", {}, {"failed": "Error code"}, "pf"),
        (
            "Serial,U (V),LSL,USL,F (N),Required (N) | A1,3,2,4,60,50 | A2,3,2,4,40,50",
            {},
            {"lower": "Required (N)"},
            "pf",
        ),
        ("Serial,Vaatimus,Gap (mm) | A1,≤5,4 | A2,≤5,6", {}, {"tolerance": "Vaatimus"}, "pf"),
        ("Time (s),P (bar),State | 0,10,RUN | 1,2,FAULT", {"test": "T1"}, {"failed": "State"}, "f"),
        (
            "Frequency (MHz),QP (dBµV/m),Limit (dBµV/m) | 45,32,40 | 120,45,43.5",
            {"test": "T1"},
            {"upper": "Limit (dBµV/m)"},
            "f",
        ),
    ],
)
def test_what_may_be_bad_news_stops_the_import_until_it_is_mapped(outcomes, table, options, mapping, expected):
    with pytest.raises(InputError, match="has no outcome") as refusal:
        outcomes(table, **options)
    assert all(f'"{target}": "{header}"' in str(refusal.value) for target, header in mapping.items())
    assert outcomes(table, map=mapping, **options) == expected


def test_a_sheet_of_limits_is_not_passed_over(outcomes, tmp_path):
    book, path, campaign = openpyxl.Workbook(), tmp_path / "book.xlsx", outcomes.campaign
    results, limits = book.active, book.create_sheet("Limits")
    for row in (["Serial", "Vout (V)"], ["A1", 3.3], ["A2", 3.6]):
        results.append(row)
    for row in (["Parameter", "Min", "Max", "Unit"], ["Vout", 3.2, 3.4, "V"]):
        limits.append(row)
    book.save(path)
    with pytest.raises(InputError, match="may hold limits"):
        campaign.import_file(path)
    campaign.import_file(path, sheet="Limits", table="characteristics")
    campaign.import_file(path)
    assert [test.outcome for test in campaign.tests()] == ["pass", "fail"]


@pytest.mark.parametrize("header", ["Failure No,Cumulative hours", "Failure #,Time"])
def test_numbered_failures_are_not_counts(outcomes, header):
    assert outcomes(f"{header} | 1,12.5 | 2,40 | 3,110") == "f"
    assert (len(outcomes.campaign.defects()), outcomes.campaign.tests()[0].duration) == (3, 110)


def test_numbered_failures_with_values_still_fail(outcomes):
    assert outcomes("Failure No,Load (kN) | 1,12 | 2,14 | 3,11") == "fff"
    assert len(outcomes.campaign.defects()) == 3


def test_a_time_of_day_beside_a_day_is_no_running_total(outcomes):
    outcomes("Test,Status,Exec Date,Time | T1,Passed,3/14/2026,14:15:00")
    (test,) = outcomes.campaign.tests()
    assert (test.date, test.duration) == ("2026-03-14T14:15:00+00:00", None)


def test_an_update_clears_the_hours_that_were_read_from_a_clock(outcomes):
    table = "Test,Status,Exec Date,Time | T1,Passed,3/14/2026,14:15:00"
    outcomes(table, map={"time": "Time"})
    outcomes(table.replace("Status", "Result"), update=True)
    assert outcomes.campaign.tests()[0].duration is None


def test_readings_under_settings_are_not_each_a_test(outcomes):
    table = "Device: DMM | Range: 10 V |  | U (V) | " + " | ".join(f"3.00{n * 3 % 7}" for n in range(100))
    with pytest.raises(InputError, match="as an instrument's file does"):
        outcomes(table)
    assert outcomes(table, header_row=4) == "p" * 100
