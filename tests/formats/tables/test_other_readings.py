"""Columns and sheets that stand beside the understood ones, and hold the bad news."""

import openpyxl
import pytest

import tracker
from tracker import InputError


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize("header", ["Max leak", "Final leak", "retest leak", "leak hot", "Laek"])
def test_another_reading_that_breaks_the_plan_s_limits_is_questioned(outcomes, header):
    table = f"test,result,leak,{header} | 1,pass,1,2 | 2,pass,2,9 | 3,pass,1,3"
    with pytest.raises(InputError, match='breaks the limits of "leak"'):
        outcomes(table)
    assert outcomes(table.replace("9", "4")) == "ppp"


def test_a_sheet_of_failures_is_not_left_out(campaign, tmp_path):
    book = openpyxl.Workbook()
    for row in (("test", "result"), (1, "pass")):
        book.active.append(row)
    for row in (("when", "what"), ("Monday", "Seat cracked")):
        (book["Failures"] if "Failures" in book else book.create_sheet("Failures")).append(row)
    book.save(tmp_path / "log.xlsx")
    with pytest.raises(InputError, match="Sheet, Failures"):
        campaign.import_file(tmp_path / "log.xlsx")


@pytest.mark.parametrize("header", ["Time to failure [h]", "Failed at", "Failed at [h]"])
def test_an_age_at_failure_overrules_the_hours(outcomes, write, header):
    table = f"Unit,Hours,Status,{header} | G1,1000,failed,400 | G2,1000,running,700 | G3,1000,running,"
    outcomes(table)
    assert [seen.time for d in outcomes.campaign.defects() for seen in d.sightings] == [400, 700]
    write(table.replace(" | ", "\n"), "lives.csv")
    found = tracker.assess_study(write('kind = "life"\ndata = "lives.csv"\ndistribution = "exponential"', "s.toml"))
    assert found.scale.value == pytest.approx(2100 / 2)


def test_and_the_cycles(outcomes, db, write):
    outcomes("Unit,Cycles,Status,Failed at | G1,1000,failed,400 | G2,1000,suspended,")
    study = write('kind = "life"\ncampaign = "rig"\nage = "cycles"\ndistribution = "exponential"', "s.toml")
    assert tracker.assess_study(study, database=db).scale.value == pytest.approx(1400)


@pytest.mark.parametrize("notes", ["Failed at 400 h", "Bearing seized at 400 h"])
def test_a_survivor_whose_notes_tell_of_a_failure_is_refused(outcomes, notes):
    with pytest.raises(InputError, match="notes tell of a failure"):
        outcomes(f"Unit,Hours,Status,Notes | G1,1000,suspended,{notes} | G2,900,failed,")
    assert outcomes("Unit,Hours,Status,Notes | G1,1000,suspended,No damage at 1000 h | G2,900,failed,") == "pf"


def test_a_weekly_sheet_with_counts_of_failures_updates_its_tests(outcomes):
    outcomes("Unit,Hours,Failures,Status | G1,100,0,running | G2,100,1,running", "week1.csv")
    outcomes("Unit,Hours,Failures,Status | G1,250,1,running | G2,250,1,running", "week2.csv")
    status = outcomes.campaign.status()
    assert (status.hours, status.defects.found) == (500, 2)


def test_the_hours_run_win_over_a_planned_duration(outcomes):
    outcomes("Unit,Duration,Hours run,Status | G1,2000,300,running | G2,2000,200,failed")
    assert outcomes.campaign.status().hours == 500


def test_hours_to_failure_may_be_a_bound(outcomes):
    assert outcomes("Specimen,Hours to failure | 1,400 | 2,>1000") == "fp"
    assert outcomes.campaign.status().hours == 1400


def test_a_unit_s_meter_readings_are_doubted(outcomes):
    rows = (f"{unit},2026-03-{1 + 7 * week:02},{1000 + 160 * week},OK" for week in range(3) for unit in ("G1", "G2"))
    outcomes(" | ".join(["Unit,Date,Hours,Status", *rows]))
    assert any("may count twice" in note for note in outcomes.campaign.status().notes)
