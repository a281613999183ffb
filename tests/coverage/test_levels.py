"""Required levels that are small, under zero, or an interval."""

import math

import pytest

import tracker
from tracker import coverage
from tracker.domain.plan import Characteristic


@pytest.fixture
def planned_with(db, write):
    def apply(text):
        return db.apply(
            write(f'[campaign]\nname = "rig"\n{text}\n[[requirement]]\nid = "R1"\ncoverage = 1', "plan.toml")
        )

    return apply


@pytest.mark.parametrize("required", [0.1, 0.01])
def test_a_level_that_would_score_nothing_is_its_own_norm(required):
    small = coverage.level("gap", None, norm=1, required=required)
    found = coverage.share([coverage.level("force", 10, norm=1, required=100), small])
    assert (small.norm, small.k_required, found.required_units, found.kc_capped) == (required, 1, 4, 0.5)
    assert "its own norm: gap" in found.notes[0]


@pytest.mark.parametrize("part", ["characteristic", "factor"])
@pytest.mark.parametrize(("unit", "norm"), [("degC", 20), ("V", 1)])
def test_a_level_under_zero_is_reached_by_going_lower(planned_with, part, unit, norm):
    campaign = planned_with(f'[[{part}]]\nname = "x"\nunit = "{unit}"\nnorm = {norm}\nrequired = -60')
    for value, qualified in ((20, False), (-59, False), (-60, True)):
        campaign.log(measurements={"x": value})
        assert campaign.check().qualified == qualified
        assert 0 <= campaign.coverage().programme.kc_capped <= 1
    (level,) = campaign.coverage().characteristics
    assert level.k == pytest.approx(1 + math.log10(60 if unit == "V" else 293.15 / 213.15))


def test_a_stated_basis_stands(planned_with):
    campaign = planned_with('[[characteristic]]\nname = "x"\nunit = "degC"\nnorm = 20\nrequired = -60\nbasis = "max"')
    campaign.log(measurements={"x": 20})
    assert campaign.check().qualified


def test_a_stored_plan_with_the_earlier_default_means_min_too():
    assert Characteristic("x", "degC", norm=20, required=-60, basis="max").basis == "min"


def test_only_the_spanned_part_of_a_required_interval_counts(planned_with, write):
    campaign = planned_with('[[factor]]\nname = "t"\nunit = "degC"\nnorm = 10\nrequired = [-50, 70]')
    for values, level in (([80, 140], 0), ([20], 50), ([-50], 120)):
        campaign.log(measurements={"t": values})
        (found,) = campaign.coverage().characteristics
        assert (found.level, found.required, campaign.check().qualified) == (level, 120, level == 120)
    variants = write('variant = [{ name = "hot", stage = [{ levels = { t = [20, 140] } }] }]', "variants.toml")
    assert campaign.compare_variants(variants).variants[0].short == ("t",)


@pytest.mark.parametrize(
    "text",
    [
        '[[characteristic]]\nname = "t"\nnorm = 1\nrequired = [1, 2]',
        '[[factor]]\nname = "t"\nnorm = 1\nrequired = [2, 1]',
        '[[factor]]\nname = "t"\nnorm = 1\nrequired = [2, 2]',
        '[[factor]]\nname = "t"\nnorm = 1\nrequired = [1, 2]\nbasis = "max"',
        '[[characteristic]]\nname = "t"\nnorm = 1\nrequired = -5\nbasis = "max"',
        '[[characteristic]]\nname = "t"\nunit = "degC"\nnorm = 1\nrequired = -300',
        '[[requirement]]\nid = "R0"\ntest_kind = "hot"',
        '[[requirement]]\nid = "R0"\nreliability = 0.9\nmin_duration = -1',
    ],
)
def test_what_cannot_be_scored_is_refused(planned_with, text):
    with pytest.raises(tracker.InputError):
        planned_with(text)
