"""What an attribute says against a pass is not ignored. Each case has its deserved twin."""

import pytest

FLOW = 'characteristic = "flow"'
LIMIT = '[[characteristic]]\nname = "flow"\nunit = "mL/min"\nupper = 5\n'
LEVEL = '[[characteristic]]\nname = "pressure"\nunit = "MPa"\nnorm = 0.1\nrequired = 25\n'


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize(
    ("name", "bad", "good"),
    [
        ("status", "planned", "done"),
        ("Test state", "not run", "complete"),
        ("result", "aborted", "pass"),
        ("status", "running", "finished"),
        ("visual inspection", "FAIL", "PASS"),
        ("seat", "NOK", "F"),
        ("breakdowns", "3", "0"),
        ("config", "B", "a"),
    ],
)
def test_an_attribute_may_undo_a_pass(rig, name, bad, good):
    campaign = rig(FLOW, LIMIT)
    campaign.log(id="T1", configuration="A", measurements={"flow": 2}, attributes={name: good, "fuel": "NG"})
    assert campaign.standing == "qualified"
    campaign.amend("T1", attributes={name: bad}, reason="As the log has it")
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("bar", "standing"), [(100, "doubt"), (300, "qualified")])
def test_a_level_is_in_the_unit_of_its_attribute(rig, bar, standing):
    campaign = rig("coverage = 1", LEVEL)
    campaign.log(outcome="pass", measurements={"pressure": bar, "torque": 900}, attributes={"pressure unit": "bar"})
    assert campaign.standing == standing


@pytest.mark.parametrize(("unit", "standing"), [("min", "doubt"), ("h", "qualified")])
def test_so_is_a_duration(rig, unit, standing):
    campaign = rig("mtbf = 100", "")
    campaign.log(outcome="pass", duration=1200, attributes={"duration unit": unit})
    assert campaign.standing == standing


@pytest.mark.parametrize(("hours", "standing"), [(1, "doubt"), (800, "qualified")])
def test_a_retest_outlasts_the_hours_in_an_attribute_of_the_failure(rig, hours, standing):
    campaign = rig("open_defects = 0", "")
    campaign.fixed_failure(attributes={"hours": "800"})
    campaign.edit_defect("D1", severity="major")
    campaign.log(outcome="pass", duration=hours)
    campaign.verify_all()
    assert campaign.standing == standing


@pytest.mark.parametrize(("articles", "standing"), [(1, "doubt"), (10, "qualified")])
def test_specimens_that_share_a_serial_are_not_separate(rig, tmp_path, articles, standing):
    (tmp_path / "s.toml").write_text('kind = "tolerance"\ncampaign = "rig"\ncharacteristic = "flow"\n')
    campaign = rig('study = "s.toml"\nreliability = 0.99', LIMIT)
    for n in range(10):
        campaign.log(measurements={"flow": 2 + n / 50}, attributes={"serial": f"S{n % articles}"})
    assert campaign.standing == standing
