"""A value under another name, or in an attribute, counts against the product. Each slip has its deserved twin."""

import pytest

FLOW = 'characteristic = "flow"'
MORE = """
[[characteristic]]
name = "flow"
unit = "mL/min"
upper = 5
[[characteristic]]
name = "pressure"
unit = "MPa"
norm = 0.1
required = 25
[[factor]]
name = "temperature"
unit = "degC"
[[factor]]
name = "humidity"
unit = "%"
"""


@pytest.fixture
def url():
    return "sqlite://"


def values(**measurements):
    return {"measurements": {name.replace("_", " "): value for name, value in measurements.items()}}


@pytest.mark.parametrize(
    ("name", "bad", "good"),
    [
        ("flow", "9 mL/min", "4 mL/min"),
        ("flow after soak", "0,009 L/min", "0,4 mL/min"),
        ("flow", ">9", "<0.5 mL/min"),
        ("flow", "~9 mL/min (cold)", "~4 mL/min at 20 degC"),
        ("flow", "9 sccm", "not measured"),
        ("flow [L/min]", "0.009", "0.004"),
        ("flow rate", "9", "90 degC"),
    ],
)
def test_an_attribute_is_held_to_the_limit_however_it_is_written(rig, name, bad, good):
    campaign = rig(FLOW, MORE)
    campaign.log(**values(flow=2))
    campaign.log(outcome="pass", attributes={name: good, "flow test no": "17"})
    assert campaign.standing == "qualified"
    campaign.log(outcome="pass", attributes={name: bad})
    assert campaign.standing == "doubt"


@pytest.mark.parametrize("keys", [FLOW, "open_defects = 0"])
@pytest.mark.parametrize("outcome", ["pass", "running", "aborted"])
def test_so_is_a_bound_under_another_name_whatever_became_of_its_test(rig, keys, outcome):
    campaign = rig(keys, MORE)
    campaign.log(**values(flow=2))
    campaign.log(outcome=outcome, **values(flow_after_soak="<1 mL/min"))
    assert campaign.standing == "qualified"
    campaign.log(outcome=outcome, **values(flow_after_soak=">9 mL/min"))
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("value", "standing"), [(9, "doubt"), (4, "qualified")])
def test_a_new_configuration_does_not_excuse_it(rig, value, standing):
    campaign = rig(FLOW, MORE)
    campaign.log(outcome="pass", configuration="A", **values(flow_after_soak=value))
    campaign.log(configuration="B", **values(flow=2))
    assert campaign.standing == standing


@pytest.fixture
def retested(rig):
    def run(failure, *retests):
        campaign = rig("open_defects = 0", MORE)
        campaign.fixed_failure(**failure)
        campaign.edit_defect("D1", severity="major", title="Seal split")
        for test in retests:
            campaign.log(outcome="pass", **test)
        campaign.verify_all()
        return campaign

    return run


def test_one_retest_meets_the_conditions_together_and_the_doubt_names_them(retested):
    harsh = values(temperature=-40, pressure=25)
    campaign = retested(harsh, values(temperature=-40, pressure=5), values(temperature=20, pressure=25))
    assert campaign.standing == "doubt"
    assert 'D1, "Seal split" (major)' in campaign.doubts
    assert "pressure ≥ 25 MPa, temperature ≤ -40 degC" in campaign.doubts
    campaign.log(outcome="pass", **harsh)
    assert campaign.standing == "qualified"


@pytest.mark.parametrize(
    ("failure", "retests", "standing"),
    [
        (values(flow=7, temperature=-40), [values(temperature=-40), values(flow=2)], "doubt"),
        (values(flow=7, temperature=-40), [values(flow=2, temperature=-40), values(flow=2)], "qualified"),
        (values(temperature=-40), [values(temp="20 degC")], "doubt"),
        (values(temperature=-40), [values(temp="233 K")], "qualified"),
        (values(temp="-40 degC"), [values(temperature=20)], "doubt"),
        (values(temperature=-40), [{"attributes": {"Temp": "20 °C"}}], "doubt"),
        ({"attributes": {"temperature": "-40"}}, [values(temperature=20)], "doubt"),
        (values(pressure=25), [values(test_pressure="50 bar")], "doubt"),
        (values(pressure=25), [values(test_pressure="250 bar")], "qualified"),
        (values(pressure=25), [values(pressure=5), values(supply_pressure="30 MPa")], "doubt"),
        (values(pressure=">20"), [values(pressure=5)], "doubt"),
        (values(humidity=52), [values(humidity=44)], "qualified"),
        (values(humidity=95), [values(humidity=44)], "doubt"),
        (values(temperature=30), [values(temperature=17)], "qualified"),
        (values(temperature=30), [values(temperature=-20)], "doubt"),
    ],
)
def test_a_retest_is_as_harsh_wherever_the_levels_are_stated(retested, failure, retests, standing):
    assert retested(failure, *retests).standing == standing


@pytest.mark.parametrize(("load", "standing"), [("600 N*m", "doubt"), ("1.2 kN*m", "qualified")])
@pytest.mark.parametrize("place", ["measurements", "attributes"])
def test_an_open_failure_under_a_level_undoes_it(rig, place, load, standing):
    campaign = rig("coverage = 1")
    campaign.log(outcome="pass", **values(torque=900))
    campaign.log(defects=1, **{place: {"applied torque": load}})
    assert campaign.standing == standing


@pytest.mark.parametrize(
    "ninth",
    [
        lambda value: {"outcome": "pass", **values(flow_rate=f"{value} mL/min")},
        lambda value: {"outcome": "pass", "attributes": {"flow": f"{value} mL/min"}},
        lambda value: {"outcome": "running", **values(flow=value)},
        lambda value: {"outcome": "running", **values(flow_rate=value)},
        lambda value: {"outcome": "aborted", **values(flow_rate=value)},
    ],
)
def test_a_study_takes_an_outlier_that_is_in_tolerance(rig, write, ninth):
    write('kind = "tolerance"\ncampaign = "rig"\ncharacteristic = "flow"\n', "study.toml")
    campaign = rig('study = "study.toml"\nreliability = 0.99', MORE)
    for value in (2.0, 2.2, 1.9, 2.1, 2.3, 1.8, 2.05, 2.15):
        campaign.log(**values(flow=value))
    campaign.log(**ninth(2.4))
    assert campaign.standing == "qualified"
    campaign.log(**ninth(4.9))
    assert campaign.standing == "doubt"
