"""A coverage requirement: its verdict, and the changes of level that make it easier."""

import pytest

from tests.campaigns.qualification.reading import concerns, verdict

FULL = "coverage = 1"


def levels(norm, required, unit=None, basis="max"):
    return f'norm = {norm}\nrequired = {required}\nbasis = "{basis}"\n' + (f'unit = "{unit}"' if unit else "")


def test_with_no_required_level_coverage_is_not_shown(plan):
    rig = plan(R1=FULL)
    rig.log(outcome="pass", measurements={"Leak": 1})
    assert verdict(rig) == "not-shown"


def test_a_share_that_is_exactly_reached_is_met(plan):
    rig = plan(R1="coverage = 0.5", leak=levels(1, 1000))
    rig.log(outcome="pass", measurements={"Leak": 9.99})
    assert verdict(rig) == "not-shown"
    rig.log(outcome="pass", measurements={"Leak": 10})
    assert verdict(rig) == "met"


def test_full_coverage_needs_every_level_whatever_they_sum_to(plan):
    rig = plan(R1=FULL, leak=levels(1, 100), flow=levels(1, 0.01))
    for measured, expected in (({"Leak": 100}, "not-shown"), ({"Flow": 0.005}, "not-shown"), ({"Flow": 0.01}, "met")):
        rig.log(outcome="pass", measurements=measured)
        assert verdict(rig) == expected, measured


@pytest.mark.parametrize(
    ("old", "values", "new", "raised"),
    [
        (levels(1e3, 1e5, "mL"), 1e4, levels(1, 100, "L"), False),
        (levels(1, 100, "L"), 10, levels(1e3, 5e4, "mL"), True),
        (levels(283.15, 373.15, "K"), 300, levels(10, 100, "degC"), False),
        (levels(10, 100, "degC"), 50, levels(283.15, 363.15, "K"), True),
        (levels(10, 100, "K", "range"), [300, 350], levels(10, 100, "degC", "range"), False),
        (levels(10, 100), 50, levels(10, 100, "degC"), True),
        ("", 10, levels(1, 100), True),
        (levels(1, 100), 10, "", False),
    ],
)
def test_levels_are_easier_where_the_same_tests_would_score_higher(plan, old, values, new, raised):
    plan(R1=FULL, leak=old, flow='unit = "L"').log(outcome="pass", measurements={"Leak": values})
    assert ("requirement:R1" in concerns(plan(R1=FULL, leak=new, flow='unit = "mL"'))) == raised


def test_a_new_spelling_does_not_hide_a_lower_level(plan):
    plan(R1=FULL, leak=levels(1, 100)).log(outcome="pass", measurements={"Leak": 10})
    assert "requirement:R1" in concerns(plan(R1=FULL, name="LEAK", leak=levels(1, 50)))


def test_one_more_level_to_reach_is_no_concern(plan):
    plan(R1=FULL, leak=levels(1, 100), flow=None).log(outcome="pass", measurements={"Leak": 10})
    assert "requirement:R1" not in concerns(plan(R1=FULL, leak=levels(1, 100), flow=levels(1, 100), title="Wider"))


def test_a_level_that_only_a_failed_test_reached_cannot_be_lowered(plan):
    rig = plan(R1=FULL, leak=levels(1, 100))
    rig.log(outcome="fail", measurements={"Leak": 100})
    rig.log(outcome="pass", measurements={"Leak": 10})
    assert "requirement:R1" in concerns(plan(R1=FULL, leak=levels(1, 10)))
