"""Against scipy, closed forms and simulation."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.bench.life import held
from tracker import InputError
from tracker.assess import Stress, fit_life
from tracker.assess.life.lives import checked_lives
from tracker.assess.life.plots import plotting_positions
from tracker.domain.estimate import Estimate

AGES, FAILED = np.array([410, 655, 790, 930, 500, 1000, 1000, 1000.0]), np.arange(8) < 4


def test_the_weibull_and_the_lognormal_match_scipy_s_censored_fits():
    data = stats.CensoredData(AGES[FAILED], right=AGES[~FAILED], interval=[[200, 600], [0.001, 450]])
    ages, failed, good = [*AGES, 600, 450], [*FAILED, 1, 1], [math.nan] * 8 + [200, 0]
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    found = fit_life(ages, failed, last_good=good)
    assert (found.shape.value, found.scale.value) == approx((shape, scale), rel=1e-4)
    assert (found.failures, found.suspensions) == (6, 4)
    sigma, _, median = stats.lognorm.fit(data, floc=0)
    found = fit_life(ages, failed, last_good=good, distribution="lognormal", at=300)
    assert (found.sigma.value, found.mu.value) == approx((sigma, math.log(median)), rel=1e-4)
    assert found.reliability.value == approx(stats.lognorm.sf(300, sigma, scale=median), rel=1e-4)


def test_a_plain_bound_lies_where_the_profile_of_likelihood_falls_by_half_of_z_squared():
    found = fit_life(AGES, FAILED)
    shapes = np.linspace(0.5, 8, 20_000)[:, None]
    law = stats.weibull_min(
        shapes, scale=found.alternatives["likelihood-ratio"].b10.lower / (-math.log(0.9)) ** (1 / shapes)
    )
    best = np.where(FAILED, law.logpdf(AGES), law.logsf(AGES)).sum(axis=1).max()
    assert found.log_likelihood - best == approx(stats.norm.ppf(0.9) ** 2 / 2, rel=1e-6)
    assert found.b10.lower < found.alternatives["likelihood-ratio"].b10.lower


@pytest.mark.parametrize("setting", [("weibull", 6, "at failure", 3), ("weibull", 6, "at a set age", 0.9)])
def test_the_calibrated_bound_holds_where_the_plain_ones_do_not(setting):
    calibrated, ratio, wald = held(setting, runs=300)
    assert calibrated >= 0.87 > ratio > wald  # 0.9, less two sampling errors


@pytest.mark.parametrize("failures", [0, 1, 4])
def test_a_known_shape_has_the_chi_square_bound(failures):
    found = fit_life(AGES, np.arange(8) < failures, shape=2, at=300)
    scale = math.sqrt(2 * (AGES**2).sum() / stats.chi2.ppf(0.9, 2 * failures + 2))
    assert (found.scale.lower, found.reliability.lower) == approx((scale, math.exp(-((300 / scale) ** 2))))
    assert (found.reliability.value is None) == (failures == 0)


def test_the_exponential_is_the_total_time_over_the_failures():
    assert fit_life(AGES, FAILED, distribution="exponential").scale.value == approx(AGES.sum() / 4)


@pytest.mark.parametrize(
    ("ages", "failed", "at", "lower"),
    [
        ([1000] * 22 + [10], [0] * 23, 1000, 0.1 ** (1 / 22)),
        ([1000] * 9 + [10], [0] * 9 + [1], 500, stats.beta.ppf(0.1, 9, 2)),
        ([500] * 3, [1] * 3, 100, 0.1 ** (1 / 3)),
        ([100] * 5, [0] * 5, 500, None),
    ],
)
def test_with_no_fit_the_units_that_reached_the_age_give_a_binomial_bound(ages, failed, at, lower):
    found = fit_life(ages, failed, at=at)
    assert (found.b10, found.reliability.lower) == (Estimate(), lower and approx(lower))


def test_the_order_of_units_and_their_grouping_change_nothing():
    one = fit_life(AGES, FAILED, at=300)
    assert fit_life([1000, 500, 930, 790, 655, 410], [0, 0, 1, 1, 1, 1], counts=[3, 1, 1, 1, 1, 1], at=300) == one


@pytest.mark.parametrize("scale", [1e-6, 1e9])
def test_nor_does_the_unit_of_age(scale):
    assert fit_life(AGES * scale, FAILED).b10.lower == approx(fit_life(AGES, FAILED).b10.lower * scale, rel=1e-5)


def test_a_lognormal_power_law_with_no_survivors_is_least_squares_on_the_logarithms():
    levels = np.repeat([200.0, 300, 400], 4)
    cycles = 1e18 / levels**5 * np.exp(np.random.default_rng(1).normal(0, 0.3, 12))
    found = fit_life(cycles, [1] * 12, distribution="lognormal", stress=Stress(levels, "power", 150))
    slope, intercept = np.polyfit(np.log(levels), np.log(cycles), 1)
    assert (found.sn.k, found.sn.c) == approx((-slope, math.exp(intercept)), rel=1e-6)
    assert found.exponent.lower < 5 < found.exponent.upper


def test_a_fleet_of_a_million_is_bounded_as_by_the_plain_ratio():
    found = fit_life([100, 200, 300, 300], [1, 1, 1, 0], counts=[500, 1500, 2500, 1e6], last_good=[0, 100, 200, 300])
    assert found.b10.lower == approx(found.alternatives["likelihood-ratio"].b10.lower, rel=0.01)


@pytest.mark.parametrize(
    ("options", "sound", "said"),
    [
        ({"at": 300}, True, "too few to confirm"),
        ({"at": 3000}, False, "3 times the age of the oldest unit, a long extrapolation"),
        ({"at": 1900}, True, "too few to confirm"),
        ({"shape": 20}, False, "contradict a shape of 20"),
        ({"stress": Stress([1, 1, 2, 2, 1, 2, 2, 2], "power", 1)}, False, "no accelerating stress"),
    ],
)
def test_what_may_be_wrong_is_said(options, sound, said):
    found = fit_life(AGES, FAILED, **options)
    assert (found.sound, said in " ".join(found.notes)) == (sound, True)


def test_a_distribution_that_the_lives_reject_is_not_sound():
    lives = stats.lognorm.ppf((np.arange(200) + 0.5) / 200, 1)
    found = fit_life(lives, [1] * 200)
    assert (found.comparison[0].distribution, found.sound) == ("lognormal", False)


def test_ranks_are_adjusted_for_suspensions_by_johnson_s_rule():
    """After a suspension among four, the next failure's rank rises by (5 − 1)/(1 + 2)."""
    _, shares = plotting_positions(checked_lives([1, 2, 3, 4], [1, 0, 1, 1], None, None, None))
    assert shares == approx((np.array([1, 1 + 4 / 3, 1 + 8 / 3]) - 0.3) / 4.4)


@pytest.mark.parametrize(
    ("ages", "failed", "options", "cause"),
    [
        ([], [], {}, "no units"),
        ([5, -1], [1, 1], {}, "entry 2 has -1"),
        ([5, math.nan], [1, 0], {}, "finite"),
        ([5, 0], [1, 1], {}, "age above 0"),
        ([5, 6], [1], {}, "one number for each"),
        ([5, 6], ["F", "S"], {}, "list of numbers"),
        ([5, 6], [1, 2], {}, "true or false"),
        ([5, 6], [1, 1], {"counts": [1, 0.5]}, "whole number"),
        ([5, 6], [1, 1], {"last_good": [4, 7]}, "comes before"),
        ([5, 6], [1, 1], {"distribution": "weibul"}, 'Did you mean "weibull"'),
        ([5, 6], [1, 1], {"distribution": "lognormal", "shape": 2}, "only with the Weibull"),
        ([5, 6, 7], [1, 1, 1], {"stress": Stress([9, 9, 9], "power", 1)}, "one stress level"),
        ([5, 6, 7], [1, 1, 0], {"stress": Stress([9, 9, 2], "power", 1)}, "failures at two"),
        ([5, 6], [1, 1], {"stress": Stress([9, 2], "power", 1)}, "at least three"),
    ],
)
def test_bad_input_is_refused(ages, failed, options, cause):
    with pytest.raises(InputError, match=cause):
        fit_life(ages, failed, **options)
