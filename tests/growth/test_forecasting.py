import math

import numpy as np
import pytest

from tests.bench.forecasts import arrival, outcome
from tracker import InputError, growth
from tracker.growth.exponential.exact_bound import log_rate_upper
from tracker.growth.outlook.by_curve import Curves
from tracker.growth.outlook.by_mixture import Forecasters
from tracker.growth.outlook.futures import FUTURES, _likely_rate, arrivals

STEADY = [3, 2, 2, 1, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0]


def test_the_estimate_needs_the_tests_that_the_curve_s_closed_form_gives():
    fit, result = growth.fit(STEADY), growth.forecast(STEADY, 0.999)
    alpha, beta, more = fit.alpha.value, fit.beta.value, result.estimate.tests.value

    def reliability_after(tests):
        return math.exp(-beta * math.exp(-alpha * tests) * (1 - math.exp(-alpha)))

    assert reliability_after(15 + more - 1) < 0.999 <= reliability_after(15 + more)
    assert result.estimate.defects.value == pytest.approx(beta * (1 - math.exp(-alpha * (15 + more))) - 11)


def test_the_estimate_s_bounds_are_the_extremes_of_the_likelihood_region():
    alpha, beta = np.meshgrid(np.linspace(0.15, 0.55, 900), np.linspace(6, 18, 900))
    log_likelihood = 11 * np.log(beta * -np.expm1(-alpha)) - alpha * 28 + beta * np.expm1(-alpha * 15)
    inside = log_likelihood > log_likelihood.max() - 1.2815516**2 / 2
    needed = np.ceil(np.log(beta * -np.expm1(-alpha) / -math.log(0.999)) / alpha - 15)[inside]
    assert Curves(np.array(STEADY, float), growth.fit(STEADY)).until_reliable(0.999)[1:] == (needed.min(), needed.max())
    tests = growth.forecast(STEADY, 0.999).estimate.tests
    assert tests.lower == needed.min()
    assert (tests.upper or math.inf) > needed.max()


def test_the_best_case_is_the_first_clean_run_that_shows_the_target():
    result = growth.forecast(STEADY, 0.95)
    shown = [growth.fit(STEADY + [0] * more).reliability.lower for more in (result.clean_tests - 1, result.clean_tests)]
    assert shown[0] < 0.95 <= shown[1]
    assert (
        result.clean_tests
        <= result.bound.tests.lower
        <= result.bound.tests.value
        <= (result.bound.tests.upper or math.inf)
    )


def test_with_many_defects_the_bound_arrives_when_simulated_campaigns_do():
    random = np.random.default_rng(4)
    rates = 3000 * np.exp(-0.15 * np.arange(90)) * -math.expm1(-0.15)
    needed = [
        next(fit.tests for fit in growth.history(random.poisson(rates))[29:] if fit.reliability.lower >= 0.9) - 30
        for _ in range(15)
    ]
    counts = np.round(rates[:30])
    forecast = growth.forecast(counts, 0.9).bound.tests
    by_curve = np.quantile(Curves(counts, growth.fit(counts)).until_shown(0.9).tests, 0.9, method="inverted_cdf")
    assert forecast.lower <= np.median(needed) <= by_curve <= forecast.lower + 5
    assert by_curve <= forecast.upper


@pytest.mark.parametrize(
    ("counts", "target", "status", "tests"),
    [
        ([0] * 10, 0.9, "ok", 12),
        ([], 0.9, "ok", 22),
        (STEADY, 0.8, "reached", 0),
        ([1] * 10, 0.9, "not-within-reach", None),
        ([0] * 10, 0.99999, "not-within-reach", None),
        ([2, 1], 0.9, "too-few-tests", None),
    ],
)
def test_every_state_of_a_campaign_gets_an_answer(counts, target, status, tests):
    result = growth.forecast(counts, target)
    assert (result.status, result.bound.tests.value) == (status, tests)


def test_weak_growth_sets_no_upper_bound():
    assert growth.forecast([3, 2, 3, 2, 2, 3, 2, 2], 0.9).estimate.tests.upper is None


@pytest.mark.parametrize("target", [0, 1, 95, math.nan])
def test_a_target_is_a_probability(target):
    with pytest.raises(InputError):
        growth.forecast(STEADY, target)


def test_the_mixture_s_futures_start_from_the_law_of_the_adaptive_bound():
    counts = np.array([4, 0, 3, 1, 2, 2, 0, 1, 3, 0, 1, 1] * 3, float)
    rates, now = Forecasters(counts, 0.9).rate, growth.present(counts)
    shares = [np.mean(rates <= -math.log(reliability)) for reliability in (now.value, now.lower)]
    assert shares == pytest.approx([0.5, 0.9], abs=0.06)


def test_a_step_of_a_future_has_the_mean_and_dispersion_of_its_tests_one_by_one():
    futures = Forecasters(np.array([40, 5, 30, 2, 20, 1, 12, 9], float), 0.9)
    means = sum(futures.rate * np.exp(-futures.pace * test) for test in range(3, 10))
    draws = np.array([futures.draw(3, 7) for _ in range(400)])
    assert np.mean(draws / means) == pytest.approx(1, abs=0.01)
    assert np.mean((draws - means) ** 2 / means / (1 + futures.excess)) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("seed", range(4))
def test_a_future_arrives_when_the_refitted_bound_does(seed):
    later = np.random.default_rng(seed).poisson(0.3 * 0.95 ** np.arange(200))
    history = growth.history([*STEADY, *later])
    found = arrivals(np.array(STEADY, float), lambda done, _: np.full(FUTURES, later[done]), 0.93, 0.9, 0)
    needed = arrival(history, 15, "lower", 0.93)
    assert (found.tests[0], found.defects[0]) == (needed, later[:needed].sum())


def test_the_upper_number_allows_for_defects_that_outlast_the_curve():
    """A burst of early defects over a steady trickle, which the curve takes for the end of them."""
    random, by_curve, given = np.random.default_rng(3), [], []
    for _ in range(8):
        counts = random.poisson(6 * 0.75 ** np.arange(150) + 0.2).astype(float)
        history = growth.history(counts)
        if needed := arrival(history, 15, "lower", 0.95):
            own = Curves(counts[:15], history[14]).until_shown(0.95).tests
            by_curve.append(outcome(np.quantile(own, 0.9, method="higher"), needed, 135))
            given.append(outcome(growth.forecast(counts[:15], 0.95, adequacy=False).bound.tests.upper, needed, 135))
    assert given.count("overrun") < by_curve.count("overrun") / 2


@pytest.mark.parametrize(
    ("number", "needed", "expected"),
    [(None, 3, "none"), (5, 5, "met"), (5, 6, "overrun"), (10, math.inf, "overrun"), (11, math.inf, "open")],
)
def test_a_record_that_passes_the_number_short_of_the_target_is_an_overrun(number, needed, expected):
    assert outcome(number, needed, left=10) == expected


@pytest.mark.parametrize(("counts", "target"), [(STEADY, 0.9), (STEADY, 0.995), ([], 0.9), ([1] * 10, 0.5)])
def test_the_headline_s_clean_run_is_the_first_that_takes_it_to_the_target(counts, target):
    result = growth.forecast(counts, target, adequacy=False)
    before, after = (growth.present(counts + [0] * (result.present_clean_tests - less)).lower for less in (1, 0))
    assert before < target <= after
    assert result.present == growth.present(counts)


def test_a_target_that_only_the_curve_has_reached_is_not_passed_off_as_reached():
    only_curve, both = growth.forecast(STEADY, 0.8), growth.forecast(STEADY, 0.5)
    assert only_curve.present.lower < 0.8 <= only_curve.reliability.lower
    assert only_curve.present_clean_tests > 0
    assert "still short" in only_curve.explanation
    assert (both.status, both.present_clean_tests, "short" in both.explanation) == ("reached", 0, False)
    assert growth.forecast([0] * 10, 0.99999).present_clean_tests is None


@pytest.mark.parametrize("confidence", [0.6, 0.9, 0.999])
@pytest.mark.parametrize("tests", [4, 30, 2000])
def test_the_cheap_screen_never_hides_an_arrival(tests, confidence):
    random = np.random.default_rng(tests)
    defects = np.round(np.exp(random.uniform(0, 7, 500)))
    delay = np.round(defects * (tests - 1) * random.random(500) ** 3 * 0.8)
    exact = np.exp(log_rate_upper(np.full(500, float(tests)), defects, delay, confidence))
    assert (_likely_rate(tests, defects, delay, confidence) <= exact).all()
