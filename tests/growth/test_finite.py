import dataclasses
import json
import math
from statistics import NormalDist

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize

from tests.growth.curves import DENSITIES, END, SHARES, TRUE, log_likelihood, simulated
from tracker import growth
from tracker.domain.estimate import Estimate
from tracker.growth.fitting import fit_data

WIDENING = {"weibull": (1, 2), "inflection-s": (1, 1)}  # as the manual gives it: from counts, from times
SHAPED = ["inflection-s", "weibull"]


def depth(fit, kind="tests"):
    widening = WIDENING.get(fit.model, (0, 0))[kind == "times"]
    return (NormalDist().inv_cdf(0.9) + widening / math.sqrt(fit.defects)) ** 2 / 2


def highest(function, start):
    with np.errstate(all="ignore"):
        return -minimize(
            lambda logs: np.nan_to_num(-function(*np.exp(logs)), nan=1e300),
            np.log(start),
            method="Nelder-Mead",
            options={"xatol": 1e-6, "fatol": 1e-9},
        ).fun


@pytest.mark.parametrize("kind", ["tests", "intervals", "times"])
@pytest.mark.parametrize("model", TRUE)
def test_the_fit_is_the_peak_of_the_textbook_likelihood(model, kind):
    data = simulated(model, kind, 150, np.random.default_rng(1))
    fit = fit_data(data, model=model, adequacy=False)
    beta, alpha, shape = fit.beta.value, fit.alpha.value, fit.shape.value
    assert fit.log_likelihood == pytest.approx(log_likelihood(model, data, beta, alpha, shape), abs=1e-6)
    best = highest(lambda *all: log_likelihood(model, data, *all), [150, TRUE[model][0], TRUE[model][1] or 1])
    assert fit.log_likelihood == pytest.approx(best, abs=1e-5)
    assert fit.aic == pytest.approx((6 if model in SHAPED else 4) - 2 * best, abs=1e-4)
    now, following = beta * SHARES[model](np.array([END, END + 1]), alpha, shape)
    assert growth.expected_defects(fit, [0, END, END + 1]) == pytest.approx([0, now, following])
    assert fit.remaining.value == pytest.approx(beta - now)
    if kind == "tests":
        assert fit.reliability.value == pytest.approx(math.exp(now - following))
    else:
        assert fit.mtbf.value == pytest.approx(1 / (beta * DENSITIES[model](END, alpha, shape)))


@pytest.mark.parametrize("kind", ["tests", "times"])
@pytest.mark.parametrize("model", ["delayed-s", *SHAPED])
def test_bounds_lie_where_the_profile_has_fallen(model, kind):
    data = simulated(model, kind, 200, np.random.default_rng(2))
    fit = fit_data(data, model=model, adequacy=False)
    share, beta, alpha, shape = SHARES[model], fit.beta.value, fit.alpha.value, fit.shape.value or 1
    profiles = {
        "alpha": (lambda held, b, c: (b, held, c), [beta, shape]),
        "shape": (lambda held, b, a: (b, a, held), [beta, alpha]),
        "beta": (lambda held, a, c: (held, a, c), [alpha, shape]),
        "remaining": (lambda held, a, c: (held / (1 - share(END, a, c)), a, c), [alpha, shape]),
        "mtbf": (lambda held, a, c: (1 / (held * DENSITIES[model](END, a, c)), a, c), [alpha, shape]),
        "reliability": (
            lambda held, a, c: (math.log(held) / (share(END, a, c) - share(END + 1, a, c)), a, c),
            [alpha, shape],
        ),
    }
    bounds = [(name, getattr(getattr(fit, name), side)) for name in profiles for side in ("lower", "upper")]
    bounds = [(name, bound) for name, bound in bounds if bound not in (None, fit.defects)]
    assert len(bounds) >= 6
    for name, bound in bounds:
        place, start = profiles[name]
        best = highest(lambda *free, place=place, held=bound: log_likelihood(model, data, *place(held, *free)), start)
        assert fit.log_likelihood - best == pytest.approx(depth(fit, kind), rel=1e-3), (name, bound)


@pytest.mark.parametrize("counts", [[3, 2, 2, 1, 1, 0, 1, 0, 0, 1, 0, 0], [9, 8, 8, 7, 7, 8], [900, 40, 1, 0]])
@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_equal_intervals_of_time_give_the_closed_forms(counts, unit):
    by_test = growth.fit(counts, adequacy=False)
    by_time = growth.fit(counts, ends=unit * np.arange(1, len(counts) + 1), adequacy=False)
    for name, scale in (("alpha", unit), ("beta", 1), ("remaining", 1)):
        for side in ("value", "lower", "upper"):
            want, got = (getattr(getattr(fit, name), side) for fit in (by_test, by_time))
            assert (got and got * scale) == (want and pytest.approx(want, rel=1e-4)), (name, side)


@pytest.mark.parametrize("model", ["delayed-s", *SHAPED])
@pytest.mark.parametrize(
    ("counts", "status"),
    [([], "no-defects"), ([4, 1], "too-few-tests"), ([4, 0, 0, 0], "saturated"), ([1, 2, 4, 8, 16, 32], "no-growth")],
)
def test_a_fit_without_a_curve_gives_no_figures(model, counts, status):
    fit = growth.fit(counts, model=model)
    assert (fit.status, fit.notes, fit.aic, fit.adequate) == (status, (fit.explanation,), None, None)
    assert fit.alpha == fit.beta == fit.remaining == fit.reliability == Estimate()
    assert growth.expected_defects(fit, [1]) is None


@pytest.mark.parametrize("model", SHAPED)
def test_one_burst_does_not_converge(model):
    for fit in (growth.fit([0, 0, 5, 3, 0, 0], model=model), growth.fit_times([5] * 6, 10, model=model)):
        assert (fit.status, fit.beta) == ("no-convergence", Estimate())


def test_a_clean_run_bounds_the_mtbf():
    assert growth.fit_times([], 100, model="weibull").mtbf.lower == pytest.approx(100 / math.log(10))


def test_inflection_becomes_the_exponential_where_no_s_shape_shows():
    counts = [30, 9, 6, 4, 3, 2, 2, 1, 1, 0]
    fit = growth.fit(counts, model="inflection-s", adequacy=False)
    assert (fit.shape.value, fit.shape.lower) == (0, 0)
    assert fit.aic == pytest.approx(growth.fit(counts).aic + 2)


def test_a_curve_that_still_rises_says_so():
    assert "still getting more frequent" in growth.fit([2, 6, 9, 11, 13, 14], model="delayed-s").notes[0]


@pytest.mark.parametrize("model", TRUE)
@pytest.mark.parametrize(
    "counts",
    [[10**6, 1, 1] + [0] * 500, [10**8, 10**8, 10**7, 1], [0] * 300 + [1, 2, 1, 0], [1, 0, 1, 0, 0], [5, 0, 0, 3]],
)
def test_extreme_campaigns_give_plain_ordered_numbers(model, counts):
    fit = growth.fit(counts, model=model, ends=range(1, len(counts) + 1), adequacy=False)
    json.dumps(dataclasses.asdict(fit), allow_nan=False)
    for estimate in (fit.alpha, fit.beta, fit.shape, fit.remaining, fit.mtbf):
        numbers = [n for n in (estimate.lower, estimate.value, estimate.upper) if n is not None]
        assert numbers == sorted(numbers)
        assert all(type(n) is float and n >= 0 for n in numbers)


@pytest.mark.parametrize("counts", [[0, 2, 0, 0, 1, 5, 0, 0], [0, 0, 1, 0, 0, 2, 0, 0], [1, 1, 2, 0, 1, 1, 0, 0]])
def test_few_defects_give_bounds_that_take_in_every_likely_curve_of_a_grid(counts):
    fit, found, tests = growth.fit(counts, model="weibull", adequacy=False), sum(counts), len(counts)
    shape, span = np.meshgrid(np.geomspace(0.5, 8, 120), np.geomspace(1e-5, 50, 120))
    shares = SHARES["weibull"](np.arange(tests + 2) / tests, span[..., None], shape[..., None])
    chances = np.diff(shares) / shares[..., tests, None]
    rates, betas, peak = [], [], fit.log_likelihood
    for expected in found * np.linspace(1, 2, 40):
        likely = stats.poisson.logpmf(counts, expected * chances[..., :-1]).sum(axis=-1) > peak - depth(fit)
        rates.extend(expected * chances[likely, -1])
        betas.extend(expected / shares[likely, tests])
    assert max(rates) <= -math.log(fit.reliability.lower) <= 1.03 * max(rates)
    assert max(betas) <= (fit.beta.upper or math.inf)
