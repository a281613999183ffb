import math

import numpy as np
import pytest

from tests.growth.references import best_over_alpha
from tests.support import shared_data
from tracker import growth
from tracker.domain.errors import InputError

# NIST Statistical Reference Datasets, nonlinear regression: β, sd(β), α, sd(α) and the residual deviation.
CERTIFIED = {
    "BoxBOD": [2.1380940889e02, 1.2354515176e01, 5.4723748542e-01, 1.0455993237e-01, 1.7088072423e01],
    "Misra1a": [2.3894212918e02, 2.7070075241e00, 5.5015643181e-04, 7.2668688436e-06, 1.0187876330e-01],
}


@pytest.mark.parametrize("name", CERTIFIED)
@pytest.mark.parametrize(("x_unit", "y_unit"), [(1, 1), (1e-200, 1e200), (1e12, -1e-170)])
def test_fit_curve_matches_nist_at_any_scale(name, x_unit, y_unit):
    y, x = np.loadtxt(shared_data(f"results/logs/{name}.dat"), skiprows=60).T
    fit = growth.fit_curve(x * x_unit, y * y_unit)
    beta, alpha = (
        [fit.beta.value / y_unit, fit.beta.sd / abs(y_unit)],
        [fit.alpha.value * x_unit, fit.alpha.sd * x_unit],
    )
    assert [*beta, *alpha, fit.residual_sd / abs(y_unit)] == pytest.approx(CERTIFIED[name], rel=1e-9, abs=0)


@pytest.mark.parametrize("alpha", [1e-6, 1e-3, 0.4, 25])
def test_fit_curve_recovers_an_exact_curve_from_unsorted_points(alpha):
    x = np.array([7, 0, 0.5, 3, 3, 12])
    fit = growth.fit_curve(x, -40 * np.expm1(-alpha * x))
    assert [fit.alpha.value, fit.beta.value] == pytest.approx([alpha, 40], rel=1e-8, abs=0)


def test_deviations_match_the_inverse_of_the_normal_matrix():
    x, y = np.array([1.0, 2, 4, 7, 11]), np.array([3.1, 4.9, 8.2, 9.0, 10.3])
    fit = growth.fit_curve(x, y, confidence=0.975)
    alpha, beta = fit.alpha.value, fit.beta.value
    jacobian = np.stack([beta * x * np.exp(-alpha * x), 1 - np.exp(-alpha * x)])
    variance = ((y - growth.expected_defects(fit, x)) ** 2).sum() / 3
    sds = np.sqrt(variance * np.diag(np.linalg.inv(jacobian @ jacobian.T)))
    assert [fit.alpha.sd, fit.beta.sd, fit.beta.upper] == pytest.approx([*sds, beta + 3.182446 * sds[1]])  # Student


@pytest.mark.parametrize("origins", [[0], [0, 0, 0], [0.4]])
def test_points_at_the_origin_are_no_degrees_of_freedom(origins):
    x, y = [1, 2, 4, 7], [3.1, 4.9, 8.2, 9.0]
    plain, padded = growth.fit_curve(x, y), growth.fit_curve([0] * len(origins) + x, origins + y)
    assert (padded.alpha, padded.beta, padded.residual_sd) == (plain.alpha, plain.beta, plain.residual_sd)


@pytest.mark.parametrize(("x", "y"), [([0, 1, 2, 3], [0, 4, 6, 7]), ([1, 2, 2], [2.1, 2.9, 2.9])])
def test_points_with_no_scatter_give_no_bounds(x, y):
    fit = growth.fit_curve(x, y)
    assert (fit.status, fit.alpha.lower, fit.beta.upper, fit.beta.sd) == ("ok", None, None, None)


def test_bounds_from_three_points_hold_as_often_as_they_say():
    x, random = np.array([0, 1, 3, 8]), np.random.default_rng(1)
    fits = [growth.fit_curve(x, -10 * np.expm1(-0.4 * x) + random.normal(0, 0.1, 4) * (x > 0)) for _ in range(400)]
    assert np.mean([(fit.beta.lower <= 10, fit.beta.upper >= 10) for fit in fits]) == pytest.approx(0.9, abs=0.03)


def test_the_minimum_is_global_on_rough_points():
    rng = np.random.default_rng(5)
    for _ in range(150):
        x, y = np.exp(rng.uniform(0, 7, 6)), rng.uniform(0, 1, 6)

        def closeness(alpha, x=x, y=y):
            curve = -np.expm1(-alpha * x)
            return -((y - curve * ((curve @ y) / (curve * curve).sum(axis=-1))[..., None]) ** 2).sum(axis=-1)

        fit = growth.fit_curve(x, y)
        alpha = {"ok": fit.alpha.value, "saturated": 40, "no-growth": 1e-13}[fit.status]
        assert closeness(alpha) >= best_over_alpha(closeness) - 1e-9


@pytest.mark.parametrize(
    ("x", "y", "status"),
    [
        ([], [], "too-few-tests"),
        ([1, 2], [1, 2], "too-few-tests"),
        ([0, 1, 2], [0, 2.1, 2.9], "too-few-tests"),
        ([0, 2, 2], [0, 1, 2], "too-few-tests"),
        ([1, 2, 3], [0, 0, 0], "no-defects"),
        ([1, 2, 3], [0.1, 0.1, 0.1], "saturated"),
        ([1, 2, 3], [5, 4, 3], "saturated"),
        ([1, 2, 3], [0.1, 0.2, 0.3], "no-growth"),
        ([1, 2, 3], [1, 4, 9], "no-growth"),
    ],
)
def test_points_without_a_curve_say_why(x, y, status):
    fit = growth.fit_curve(x, y)
    assert (fit.status, fit.alpha.value, fit.notes) == (status, None, (fit.explanation,))


@pytest.mark.parametrize(
    ("x", "y"), [([1, 2, 3], [1, 2]), ([-1, 2, 3], [1, 2, 3]), ([1, 2, 3], [1, math.nan, 3]), ([1, "2", 3], [1, 2, 3])]
)
def test_bad_points_are_refused(x, y):
    with pytest.raises(InputError):
        growth.fit_curve(x, y)


def test_halving_counts_give_the_closed_form_and_the_caveats():
    fit = growth.fit([16, 8, 4, 2], method="lsq")
    assert [fit.alpha.value, fit.beta.value, fit.remaining.value] == pytest.approx([math.log(2), 32, 2])
    assert fit.observed_effectiveness == pytest.approx(0.5)
    assert fit.reliability.value is fit.initial_reliability.value is None
    assert "too narrow" in fit.notes[0]
    assert fit.rough == ("alpha", "beta", "remaining")
    assert sum("negative" in note for note in fit.notes) == 2


def test_a_beta_under_the_defects_found_is_flagged():
    fit = growth.fit([5, 1, 0, 0, 0, 0, 0, 0, 0, 2], method="lsq")
    assert fit.beta.value < 8
    assert any("already found" in note for note in fit.notes)


@pytest.mark.parametrize("first", [10**3, 10**6, 10**9 - 1])
def test_a_late_straggler_is_not_taken_for_no_growth(first):
    assert growth.fit([first] + [0] * 10000 + [1], method="lsq").status != "no-growth"
