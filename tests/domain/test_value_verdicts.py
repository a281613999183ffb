"""A value under the plan's limits, its own, and those of a curve."""

import pytest

from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement
from tracker.domain.tolerance import Tolerance, band_at

GAP = Characteristic("gap", lower=0, upper=10)


@pytest.mark.parametrize(
    ("value", "own", "verdict"),
    [
        (1, {}, "pass"),
        (1, {"lower": 2}, "fail"),
        (9, {"upper": 8}, "fail"),
        (9, {"lower": 2, "upper": 8}, "fail"),
        (11, {"upper": 20}, "fail"),
        (2, {"lower": 2}, "pass"),
        (2, {"lower": 2, "exclusive": "lower"}, "fail"),
        (8, {"upper": 8, "exclusive": "upper"}, "fail"),
        (5, {"lower": 2, "upper": 8, "outside": True}, "fail"),
        (9, {"lower": 2, "upper": 8, "outside": True}, "pass"),
        (11, {"outside": True}, "fail"),
    ],
)
def test_a_value_must_keep_both_the_plan_s_limits_and_its_own(value, own, verdict):
    measurement = Measurement("T1", "gap", value, **own)
    assert (measurement.verdict(GAP), measurement.limits(GAP).verdict(value)) == (verdict, verdict)


@pytest.mark.parametrize(
    ("one", "other", "both"),
    [
        (Tolerance(0, 5), Tolerance(1, 9), Tolerance(1, 5)),
        (Tolerance(0, 5, "both"), Tolerance(0, 5), Tolerance(0, 5, "both")),
        (Tolerance(0, 5, "both"), Tolerance(1, 9), Tolerance(1, 5, "upper")),
        (Tolerance(0, 5, "both"), Tolerance(-1, 4), Tolerance(0, 4, "lower")),
        (Tolerance(lower=0, exclusive="both"), Tolerance(), Tolerance(0, None, "lower")),
        (Tolerance(upper=5, exclusive="both"), Tolerance(), Tolerance(None, 5, "upper")),
    ],
)
def test_two_bands_together_keep_the_tighter_limit_and_whether_it_is_exclusive(one, other, both):
    assert one.within(other) == other.within(one) == both


@pytest.mark.parametrize(("position", "band"), [(12.5, (1, 12)), (20, (5, 18)), (25, (None, 18)), (31, (None, None))])
def test_a_curve_s_limits_run_straight_between_points_that_both_have_one(position, band):
    assert band_at(((10, 0, 10), (20, 4, 18), (20, 5, 18), (30, None, 18)), position) == band
