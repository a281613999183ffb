import math

import pytest
from pytest import approx
from scipy import stats

from tests.bench.failure_bounds import CASES, shares_held
from tests.growth.published import recomputed, rows
from tracker.domain.errors import InputError
from tracker.growth.projection import project

FAILURES = [(10, "seal", "BD", 0.8), (60, "seal", "BD", None), (25, "coil", "BD", 0.5), (70, "wear", "A", None)]


def test_recomputed_crow_extended():
    ((name, known),) = recomputed("bias_corrected")
    failures = [
        (float(row["time_hours"]), row["mode"], row["classification"], float(row["fix_effectiveness"] or 0) or None)
        for row in rows(name)
    ]
    result = project(failures, 400)
    for field in ("demonstrated_mtbf", "projected_mtbf", "growth_potential_mtbf"):
        assert getattr(result, field).value == approx(known[field])
    assert result.mean_effectiveness == approx(known["mean_fef"])
    assert (result.unseen_bd_rate, result.bd_shape) == approx((known["unseen_BD_intensity"], known["beta_BD"]))
    assert len(result.bd_defects) / 400**result.bd_shape == approx(known["lambda_BD"])


def test_a_projection_worked_by_hand():
    result, unseen = project(reversed(FAILURES), 100), 2 / math.log(40) / 100
    assert (result.status, result.failures, result.demonstrated_mtbf.value) == ("ok", 4, 25)
    assert result.demonstrated_mtbf.lower == approx(200 / stats.chi2.ppf(0.9, 10))
    assert result.growth_potential_mtbf.value == approx(1 / 0.019)
    assert result.projected_mtbf.value == approx(1 / (0.019 + 0.65 * unseen))
    # At the bound, the failures that the projection expects lie z Poisson deviations under the mean.
    expected, at_bound = 100 / result.projected_mtbf.value, 100 / result.projected_mtbf.lower
    assert (at_bound - expected) / math.sqrt(at_bound) == approx(stats.norm.ppf(0.9))
    at_upper = 100 / result.projected_mtbf.upper
    assert (expected - at_upper) / math.sqrt(at_upper) == approx(stats.norm.ppf(0.9))
    assert any("upper bound on the projected MTBF is rough" in note for note in result.notes)
    assert [(fix.defect, fix.first_seen, fix.failures) for fix in result.bd_defects] == [
        ("seal", 10, 2),
        ("coil", 25, 1),
    ]


def test_the_projected_bound_holds_in_simulation_where_all_fixes_are_delayed():
    assert shares_held(CASES["projection, all fixes delayed"][0], (40, 0.7), 300)["projected_mtbf", "lower"] >= 0.88


def test_a_fix_during_the_test_leaves_the_projection_without_a_bound():
    result = project([*FAILURES, (50, "pin", "BC", None), (90, "pin", "BC", None)], 100)
    assert (result.status, result.projected_mtbf.lower, result.projected_mtbf.upper) == ("ok", None, None)
    assert any("no bound" in note for note in result.notes)


@pytest.mark.parametrize(("end", "free"), [(100, 4), (70, 3)])
def test_a_fix_during_the_test_brings_in_the_bias_corrected_power_law(end, free):
    shape = free / sum(math.log(end / time) for time in (1, 10, 25, 60, 70))
    assert project([*FAILURES, (1, "pin", "BC", None)], end).demonstrated_mtbf.value == approx(end / 5 / shape)


@pytest.mark.parametrize(
    ("failures", "status", "given"),
    [
        ([], "no-defects", [False, False, False]),
        (FAILURES[3:], "ok", [True, True, True]),
        (FAILURES[:2], "too-few-tests", [True, False, True]),
        ([(100, 1, "BD", 0.5), (100, 2, "BD", 0.5)], "too-few-tests", [True, False, True]),
        ([(5, 1, "BC", None)], "too-few-tests", [False, False, False]),
        ([(1, 1, "BC", None), (2, 2, "BD", 0.9), (3, 3, "BD", 0.9)], "no-projection", [True, False, False]),
        ([(2, 2, "BD", 1), (3, 3, "BD", 1)], "ok", [True, True, False]),
    ],
)
def test_what_is_given_when_the_data_fall_short(failures, status, given):
    result = project(failures, 100)
    figures = (result.demonstrated_mtbf, result.projected_mtbf, result.growth_potential_mtbf)
    assert (result.status, [figure.value is not None for figure in figures]) == (status, given)


@pytest.mark.parametrize(
    "failure",
    [
        (5, "pin", "BD", None),
        (5, "pin", "BD", 70),
        (5, "pin", None, None),
        (0, "pin", "A", None),
        (101, "pin", "A", None),
        (math.nan, "pin", "A", None),
        (5, "seal", "A", None),
        (5, "seal", "BD", 0.1),
    ],
)
def test_a_bad_failure_is_refused_by_name(failure):
    with pytest.raises(InputError, match=f"Defect {failure[1]}"):
        project([*FAILURES, failure], 100)


@pytest.mark.parametrize(("failures", "end"), [(FAILURES, 0), (FAILURES, math.inf), (None, 9), ([(1, 2)], 9)])
def test_unreadable_input_is_refused(failures, end):
    with pytest.raises(InputError):
        project(failures, end)
