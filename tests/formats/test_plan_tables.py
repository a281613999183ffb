from importlib.resources import files

import pytest

import tracker
from tracker.domain.plan_tables import PLAN_TABLES


def limits(campaign):
    return [(c.name, c.unit, c.lower, c.upper) for c in campaign.plan().characteristics]


@pytest.mark.parametrize(
    "sheet",
    [
        "name,unit,lower,upper\nbore,mm,15.98,16.02\n",
        "Parameter,Units,LSL,USL\nbore,mm,15.98,16.02\n",
        "Specification\n\nCharacteristic,Unit,Nominal,Tolerance\nbore,mm,16,±0.02\n",
        "Характеристика;Ед. изм.;Мин;Макс\nbore;mm;15,98;16,02\n",
        "Parameter,Unit,Target,Tolerance\nbore,mm,16.03,-0.01/-0.05\n",
        "name,Min [mm],Max [mm]\nbore,15.98,16.02\n",
        "name,unit,lower,upper\nbore,mm,15980 µm,1.602 cm\n",
    ],
)
def test_characteristics_as_specifications_write_them(campaign, write, sheet):
    campaign.import_file(write(sheet, "sheet.csv"))
    assert limits(campaign) == [("bore", "mm", 15.98, 16.02)] and campaign.tests() == []


def test_requirements_and_planned_tests(campaign, write):
    campaign.import_file(write("name,upper\nleak,5\n", "a.csv"))
    campaign.import_file(write("Req ID,Requirement,Parameter,Reliability\nR1,Tight,Leak,\nR2,Sure,,90%\n", "b.csv"))
    sheet = 'No,Test,Qty,Verifies,Measures,Deadline,Responsible\nP1,Cold,3,"R1, R2",leak,31.03.2027,Lab\n'
    campaign.import_file(write(sheet, "c.csv"))
    assert [(r.characteristic, r.reliability) for r in campaign.plan().requirements] == [("leak", None), (None, 0.9)]
    (row,) = campaign.programme()
    assert (row.title, row.count, row.requirements, row.measures) == ("Cold", 3, ("R1", "R2"), ("leak",))
    assert (row.due, row.owner) == ("2027-03-31", "Lab")


def test_the_table_that_explains_the_most_columns_is_taken(campaign, write):
    campaign.import_file(write("Parameter,Unit,Requirement\nleak,mL/min,<=5\n", "a.csv"))
    campaign.import_file(write("Req ID,Requirement,Parameter,Verification method\nR1,Tight,leak,Test\n", "b.csv"))
    assert limits(campaign) == [("leak", "mL/min", None, 5)]
    assert [(r.id, r.text, r.characteristic) for r in campaign.plan().requirements] == [("R1", "Tight", "leak")]


@pytest.mark.parametrize(
    ("sheet", "tables"),
    [
        ("ID,Title,Requirements,Owner\nP1,Cold,R1,Ann\n", ["planned"]),
        ("ID,Description,Method\nR1,Tight,test\n", ["requirements"]),
        ("ID,Title,Owner\nD1,Leaks,Ann\n", []),
        ("ID,Title,Requirements,Severity\nD1,Leaks,R1,major\n", []),
    ],
)
def test_a_list_of_defects_that_may_be_a_plan_says_so(campaign, write, sheet, tables):
    notices = campaign.import_file(write(sheet, "sheet.csv")).notices
    assert len(campaign.defects()) == 1
    assert [table for table in PLAN_TABLES if f'table="{table}"' in " ".join(notices)] == tables


def test_a_sheet_adds_to_the_plan_and_changes_it_only_with_update(campaign, write):
    campaign.import_file(write("name,upper\nleak,5\nplay,1\n", "a.csv"))
    assert campaign.import_file(write("name,upper\nleak,5\n", "a.csv")).revision is None
    looser = write("name,upper\nLeak,6\n", "b.csv")
    with pytest.raises(tracker.FileError, match="update"):
        campaign.import_file(looser)
    campaign.import_file(looser, update=True)
    assert limits(campaign) == [("leak", None, None, 6), ("play", None, None, 1)]


@pytest.mark.parametrize(
    ("sheet", "said"),
    [
        ("name,lower,ceiling\nleak,0,5\n", "ceiling"),
        ("name,upper\nleak,small\n", "small"),
        ("name,upper\nleak,5\nLEAK,6\n", "also in row 2"),
        ("name,unit,upper\nleak,mm,5 kg\n", "kg"),
        ("name,lower,upper\nleak,5,1\n", "row 2"),
        ("name,tolerance\nleak,±1\n", "no nominal"),
    ],
)
def test_what_is_not_understood_is_refused(campaign, write, sheet, said):
    with pytest.raises(tracker.InputError, match=said):
        campaign.import_file(write(sheet, "sheet.csv"), table="characteristics")
    assert limits(campaign) == []


def test_results_with_limits_are_never_taken_for_a_plan(campaign, write):
    campaign.import_file(write("name,lower,upper,value\nleak,0,5,9\n", "sheet.csv"), test="T1")
    assert campaign.test("T1").outcome == "fail"


def test_the_plan_goes_out_and_comes_back_unchanged(db, actuator, tmp_path):
    revision, plan = actuator.revision(), actuator.plan()
    (tmp_path / "stall-force.toml").write_bytes(files("tracker").joinpath("examples/stall-force.toml").read_bytes())
    assert db.apply(actuator.export(tmp_path / "out.toml")).plan() == plan
    for table in PLAN_TABLES:
        for ending in ("csv", "xlsx"):
            actuator.import_file(actuator.export(tmp_path / f"{table}.{ending}", table=table), table=table)
    assert actuator.revision() == revision
