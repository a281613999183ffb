"""Bad news under another header, in a remark, or in a retest that was easier. Each has its deserved twin."""

import pytest

from tests.campaigns.qualification.campaigns import DEMONSTRATION

FLOW = '[[characteristic]]\nname = "flow"\nunit = "mL/min"\nupper = 5\n'
CONDITIONS = '[[factor]]\nname = "temperature"\nunit = "degC"\n[[characteristic]]\nname = "cycles"\nunit = "cycles"\n'


@pytest.mark.parametrize(("unit", "standing"), [("L/min", "not-met"), ("mL/min", "qualified")])
@pytest.mark.parametrize(
    "table",
    [
        "test,characteristic,value,result,Unit of measure\nT1,flow,1,pass,%s\n",
        "test,characteristic,value,Eng. units\nT1,flow,1,%s\n",
        "test,characteristic,value,result,Dim\nT1,flow,1,pass,%s\n",
        "test,flow\nT1,1\nT2,2\n\nAll values in %s\n",
        "test,flow\nT1,1\nT2,2\n\nNote 1: flow is in %s at the outlet\n",
        "Flow test 3 (%s)\n\ntest,flow\nT1,1\nT2,2\n",
    ],
)
def test_a_unit_counts_wherever_the_file_gives_it(rig, write, table, unit, standing):
    campaign = rig('characteristic = "flow"', FLOW)
    campaign.import_file(write(table % unit))
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("headers", "clean", "bad"),
    [
        ("Defect description,Severity", "pass,,", ",Housing cracked,critical"),
        ("Defect description,Severity", "pass,,", "aborted,Housing cracked,critical"),
        ("What happened,Severity", "pass,,", "aborted,Housing cracked,major"),
        ("Fault details", "pass,none", "pass,Seal split"),
        ("No. of faults", "pass,0", "pass,1"),
        ("Breakdowns", "pass,0", "aborted,1"),
    ],
)
def test_defects_count_under_other_headers(rig, write, headers, clean, bad):
    campaign = rig("open_defects = 0")
    table = f"test,leak,outcome,{headers}\nT1,1,{clean}\nT2,1,{clean}\n"
    campaign.import_file(write(table))
    assert campaign.standing == "qualified"
    campaign.import_file(write(f"{table}T3,1,{bad}\n"))
    assert (campaign.standing, len(campaign.defects())) == ("not-met", 1)


@pytest.mark.parametrize(
    ("values", "standing"),
    [
        ({"flow": 1, "Flow after the soak": 9}, "doubt"),
        ({"flow": 1, "Flow after the soak": 4}, "qualified"),
        ({"flow rate": "0.09 slpm"}, "doubt"),
        ({"flow temperature": "90 degC"}, "qualified"),
    ],
)
def test_a_reading_under_a_longer_name_is_judged(rig, values, standing):
    campaign = rig('characteristic = "flow"', FLOW)
    campaign.log(measurements={"flow": 1})
    campaign.log(outcome="pass", measurements=values)
    assert campaign.standing == standing


@pytest.mark.parametrize("severity", ["critical", None])
@pytest.mark.parametrize(("last", "standing"), [("A", "doubt"), ("B", "qualified")])
def test_a_defect_with_no_test_is_not_fixed_on_the_older_design(rig, severity, last, standing):
    campaign = rig("open_defects = 0")
    campaign.passes(1, configuration="A")
    campaign.add_defect("Shaft too thin", severity=severity)
    campaign.fix_defect("D1")
    retest = campaign.log(outcome="pass", configuration="B")
    if severity:
        campaign.verify_defect("D1", test=retest.id)
    campaign.log(outcome="pass", configuration=last)
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("name", "usual", "failed", "retest", "standing"),
    [
        ("temperature", 22, -40, 23, "doubt"),
        ("temperature", 22, 85, 23, "doubt"),
        ("temperature", 22, -40, -38, "qualified"),
        ("temperature", 22, 19, 24, "qualified"),
        ("cycles", 100, 50_000, 100, "doubt"),
        ("cycles", 100, 50_000, 60_000, "qualified"),
    ],
)
def test_a_grave_defect_is_retested_in_the_conditions_that_showed_it(rig, name, usual, failed, retest, standing):
    campaign = rig("open_defects = 0", CONDITIONS)
    campaign.passes(3, **{name: usual})
    campaign.fixed_failure(measurements={name: failed})
    campaign.edit_defect("D1", severity="critical")
    campaign.log(outcome="pass", measurements={name: retest})
    campaign.verify_all()
    assert campaign.standing == standing


@pytest.mark.parametrize(("shift", "standing"), [(0, "doubt"), (0.01, "qualified")])
def test_a_log_with_no_ids_that_is_saved_again_with_another_column_counts_once(rig, write, shift, standing):
    campaign = rig(DEMONSTRATION)
    campaign.import_file(write("outcome,leak\n" + "".join(f"pass,{n / 4}\n" for n in range(11)), "first.csv"))
    rows = "".join(f"pass,{n / 4 + shift},bench-1\n" for n in range(13))
    campaign.import_file(write(f"outcome,leak,operator\n{rows}", "second.csv"))
    assert campaign.standing == standing


@pytest.mark.parametrize(("value", "standing"), [(9.9e37, "not-shown"), ("9.91E+37", "not-shown"), (950, "qualified")])
def test_an_overload_code_that_is_logged_reaches_no_level(rig, value, standing):
    campaign = rig("coverage = 1")
    campaign.log(outcome="pass", measurements={"torque": value})
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("header", "standing"),
    [("Q_out_L/min", "not-met"), ("Drip L/min", "not-met"), ("Q (L/min) at outlet", "not-met"), ("Drip", "qualified")],
)
def test_a_mapped_column_keeps_the_unit_in_its_header(rig, write, header, standing):
    campaign = rig('characteristic = "flow"', FLOW)
    campaign.import_file(write(f"test,{header},Lauf_min\nT1,1,90\n"), map={"flow": header, "duration": "Lauf_min"})
    assert (campaign.standing, campaign.test("T1").duration) == (standing, 1.5)
