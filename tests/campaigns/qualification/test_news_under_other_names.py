"""Bad news counts wherever it was logged, and what was left out earns nothing. Each has its deserved twin."""

import pytest

MORE = """
[[characteristic]]
name = "flow"
unit = "mL/min"
upper = 5
[[characteristic]]
name = "thrust"
unit = "N"
position_unit = "s"
[[characteristic]]
name = "peak"
unit = "N"
from = "thrust"
take = "max"
upper = 1000
[[characteristic]]
name = "impulse"
from = "thrust"
take = "integral"
upper = 1000
[[characteristic]]
name = "error"
positions = [0, 10]
upper = [2, 4]
"""
COLD = '[[factor]]\nname = "temperature"\nunit = "degC"'
NONE_OPEN = "open_defects = 0"


@pytest.fixture
def url():
    return "sqlite://"


def burn(peak):
    return {0: 0, 1: peak, 2: 0}


@pytest.mark.parametrize(
    ("derived", "logged"),
    [
        ("peak", lambda n: {"peak thrust": f"{n} N"}),
        ("peak", lambda n: {"max thrust": f"{n / 1000} kN"}),
        ("peak", lambda n: {"thrust": burn(900), "peak thrust": f"{n} N"}),
        ("peak", lambda n: {"Thrust ch1": burn(n)}),
        ("impulse", lambda n: {"thrust ch2": burn(n)}),
    ],
)
def test_a_derived_characteristic_has_strays(rig, derived, logged):
    campaign = rig(f'characteristic = "{derived}"', MORE)
    campaign.log(measurements={"thrust": burn(900)})
    campaign.log(outcome="pass", measurements=logged(950))
    assert campaign.standing == "qualified"
    campaign.log(outcome="pass", measurements=logged(1900))
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("value", "standing"), [(9, "test:Z"), (3, "qualified")])
@pytest.mark.parametrize("way", ["void", "drop", "replace"])
def test_a_stray_beyond_the_limit_does_not_vanish(rig, way, value, standing):
    campaign = rig('characteristic = "leak"')
    campaign.log(measurements={"leak": 2})
    campaign.log(id="Z", outcome="pass", measurements={"leak rate": value})
    if way == "void":
        campaign.void("Z", reason="slip")
    else:
        campaign.amend("Z", drop=["leak rate"], measurements={"leak": 2} if way == "replace" else {}, reason="slip")
    assert campaign.standing == standing


def test_amending_only_its_name_raises_no_concern(rig):
    campaign = rig('characteristic = "leak"')
    campaign.log(measurements={"leak": 2})
    campaign.log(id="Z", outcome="pass", measurements={"leak rate": 9})
    campaign.amend("Z", drop=["leak rate"], measurements={"purge": 9}, reason="slip")
    assert campaign.standing == "qualified"


@pytest.mark.parametrize(
    ("name", "bad", "good"),
    [
        ("result", "FAIL", "PASS"),
        ("status", "failed", "done"),
        ("passed", "no", "yes"),
        ("defects", "2", "0"),
        ("defect", "Body cracked", "none"),
        ("severity", "critical", "n/a"),
    ],
)
def test_an_attribute_that_tells_of_failure_leaves_no_clean_pass(rig, name, bad, good):
    campaign = rig(NONE_OPEN)
    campaign.log(outcome="pass", attributes={name: good, "mode": "automatic"})
    assert campaign.standing == "qualified"
    campaign.log(id="Z", outcome="pass", attributes={name: bad})
    assert campaign.standing == "doubt"
    campaign.void("Z", reason="slip")
    assert campaign.standing == "test:Z"


@pytest.mark.parametrize(("count", "standing"), [(2, "doubt"), (0, "qualified")])
def test_nor_does_a_count_of_defects_among_the_values(rig, count, standing):
    campaign = rig(NONE_OPEN)
    campaign.log(measurements={"leak": 2, "defects": count})
    assert campaign.standing == standing


@pytest.mark.parametrize("name", ["unit", "flow unit"])
def test_a_value_is_read_in_the_unit_of_an_attribute(rig, name):
    campaign = rig('characteristic = "flow"', MORE)
    campaign.log(measurements={"flow": 2}, attributes={name: "mL/min"})
    assert campaign.standing == "qualified"
    campaign.log(measurements={"flow": 2}, attributes={name: "L/min"})
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("last", "standing"), [("B", "doubt"), ("A", "qualified")])
def test_a_configuration_in_an_attribute_starts_afresh(rig, last, standing):
    campaign = rig("reliability = 0.3")
    for label in ("A", last):
        campaign.log(outcome="pass", attributes={"configuration": label})
    assert campaign.standing == standing


@pytest.mark.parametrize(("hours", "standing"), [(200, "doubt"), (240, "qualified")])
def test_hours_that_overlap_qualify_only_where_the_later_are_enough(rig, hours, standing):
    campaign = rig("mtbf = 100")
    campaign.log(outcome="pass", article="U", date="2020-01-02", duration=120)
    campaign.log(outcome="running", article="U", date="2020-01-02", duration=hours)
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("more", "where", "again", "standing"),
    [
        (COLD, "measurements", {}, "doubt"),
        (COLD, "measurements", {"temperature": "-40"}, "qualified"),
        ("", "attributes", {"temperature": "20"}, "doubt"),
        ("", "attributes", {"temperature": "-40"}, "qualified"),
    ],
)
def test_a_major_failure_in_the_cold_is_retested_there(rig, more, where, again, standing):
    campaign = rig(NONE_OPEN, more)
    campaign.log(outcome="fail", defect="Seat cracked", **{where: {"temperature": "-40"}})
    campaign.edit_defect("D1", severity="major")
    campaign.fix_defect("D1")
    campaign.verify_defect("D1", test=campaign.log(outcome="pass", **{where: again}).id)
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("curves", "standing"), [([{0: 1}, {10: 1}], "doubt"), ([{0: 1, 5: 1}, {5: 1, 10: 1}], "qualified")]
)
def test_a_curve_does_not_run_from_one_test_to_another(rig, curves, standing):
    campaign = rig('characteristic = "error"', MORE)
    for curve in curves:
        campaign.log(measurements={"error": curve})
    assert campaign.standing == standing
