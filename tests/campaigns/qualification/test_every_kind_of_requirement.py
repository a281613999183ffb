"""Slips that bear on several kinds of requirement, each beside its deserved twin."""

import pytest

from tests.campaigns.qualification.campaigns import DEMONSTRATION

LEAK, STUDY, COVERAGE = 'characteristic = "leak"', 'study = "study.toml"\nreliability = 0.99', "coverage = 1"
TEMPERATURE = '[[factor]]\nname = "temperature"\nunit = "degC"\n'
GOOD = {"leak": 2, "torque": 900}


@pytest.fixture
def url():
    return "sqlite://"


@pytest.fixture
def shown(rig, write):
    """shown(keys) is a campaign that five leak tests on configuration A have qualified."""

    def make(keys):
        write('kind = "tolerance"\ncharacteristic = "leak"', "study.toml")
        campaign = rig(keys)
        for leak in (2, 2.1, 1.9, 2.2, 1.8):
            campaign.log(configuration="A", kind="leak", measurements=GOOD | {"leak": leak})
        return campaign

    return make


@pytest.mark.parametrize("keys", [LEAK, STUDY])
@pytest.mark.parametrize(("given", "name"), [("measurements", "leak rate"), ("attributes", "Leak")])
@pytest.mark.parametrize(("value", "standing"), [("9", "doubt"), ("2", "qualified")])
def test_a_value_that_missed_its_characteristic_is_held_to_its_limits(shown, keys, given, name, value, standing):
    campaign = shown(keys)
    campaign.log(configuration="A", outcome="pass", **{given: {name: value}})
    assert campaign.standing == standing


@pytest.mark.parametrize(("value", "standing"), [(9, "doubt"), (2, "qualified")])
def test_such_a_value_keeps_its_test_from_reaching_a_level(rig, value, standing):
    campaign = rig(COVERAGE)
    campaign.log(outcome="pass", measurements={"torque": 900, "leak rate": value})
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("keys", "failure"),
    [
        (LEAK, {"kind": "leak", "defect": "Gauge off scale"}),
        (COVERAGE, {"kind": "leak", "defect": "Gauge off scale"}),
        (LEAK, {"defect": "Gross leak"}),
        (STUDY, {"defect": "Gross leak"}),
        (LEAK, None),
        (STUDY, None),
    ],
)
@pytest.mark.parametrize(("retest", "standing"), [({}, "doubt"), (GOOD, "qualified")])
def test_a_failure_with_no_reading_is_measured_after_its_fix(shown, keys, failure, retest, standing):
    campaign = shown(keys)
    if failure:
        campaign.log(configuration="A", **failure)
    else:
        campaign.add_defect("Gross leak")
    campaign.fix_defect("D1")
    campaign.log(configuration="A", outcome="pass", measurements=retest)
    assert campaign.standing == standing


@pytest.mark.parametrize(("verified", "standing"), [(False, "doubt"), (True, "qualified")])
def test_that_fix_may_be_recorded_after_the_test_that_verifies_it(shown, verified, standing):
    campaign = shown(LEAK)
    campaign.log(configuration="A", defect="Gross leak")
    retest = campaign.log(configuration="A", measurements=GOOD)
    campaign.fix_defect("D1")
    if verified:
        campaign.verify_defect("D1", test=retest.id)
    assert campaign.standing == standing


@pytest.mark.parametrize("keys", [LEAK, STUDY, COVERAGE, "reliability = 0.5"])
@pytest.mark.parametrize(
    ("label", "standing"), [("B", "doubt"), ("A", "qualified"), ("Rev A", "qualified"), (None, "qualified")]
)
def test_aborting_a_redesign_s_first_test_does_not_qualify_the_old_design(shown, keys, label, standing):
    campaign = shown(keys)
    test = campaign.log(configuration=label, outcome="running", duration=1)
    campaign.amend(test.id, outcome="aborted")
    assert campaign.standing == standing


def test_a_return_from_that_redesign_is_noted(shown):
    campaign = shown(LEAK)
    campaign.log(configuration="B", outcome="aborted")
    campaign.log(configuration="A", measurements=GOOD)
    assert campaign.standing == "qualified"
    assert any('not on the newer "B"' in note for note in campaign.check().notes)


@pytest.mark.parametrize(
    ("severity", "retests", "standing"),
    [
        (None, [{"leak": 2, "temperature": 20}], "doubt"),
        ("medium", [{"leak": 2, "temperature": 20}], "doubt"),
        ("medium", [{"leak": 2, "torque": 100}], "doubt"),
        ("critical", [{"leak": 2, "temperature": 20}, {"temperature": -40}], "doubt"),
        ("minor", [{"leak": 2, "temperature": 20}], "qualified"),
        (None, [{"leak": 2, "temperature": -40}], "qualified"),
        ("critical", [{"leak": 2, "temperature": -40}], "qualified"),
    ],
)
def test_only_a_minor_defect_may_be_retested_in_easier_conditions(rig, severity, retests, standing):
    campaign = rig(LEAK, TEMPERATURE)
    campaign.passes(3, configuration="A", temperature=20, date="2026-03-02")
    campaign.fixed_failure(configuration="A", measurements={"leak": 9, "temperature": -40, "torque": 900})
    if severity:
        campaign.edit_defect("D1", severity=severity)
    for values in retests:
        campaign.log(configuration="B", outcome="pass", measurements=values)
    campaign.verify_all()
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("column", "first", "second", "standing"),
    [
        ("leak", "2.{n:02}", "2.{n:02}", "doubt"),
        ("leak", "2.{n:02}", "3.{n:02}", "qualified"),
        ("leak", "0", "0", "qualified"),
        ("torque", "1{n:02}", "1{n:02}", "qualified"),
    ],
)
def test_rows_with_no_time_of_day_that_are_pasted_twice_count_once(rig, write, column, first, second, standing):
    campaign = rig(DEMONSTRATION)
    rows = [f"2026-03-02,S{n},pass,{value.format(n=n)}" for value in (first, second) for n in range(11)]
    campaign.import_file(write("\n".join([f"date,article,outcome,{column}", *rows])))
    assert campaign.standing == standing


def test_readings_that_repeat_among_an_article_s_others_are_separate_tests(rig, write):
    campaign = rig(DEMONSTRATION)
    rows = [f"2026-03-02,S1,pass,2.{n % 5}" for n in range(22)]
    campaign.import_file(write("\n".join(["date,article,outcome,leak", *rows])))
    assert campaign.standing == "qualified"
