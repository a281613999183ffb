import json
from dataclasses import asdict

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from tests.bench.failure_bounds import CASES, shares_held
from tests.growth.published import load, recomputed, trial_by_trial
from tracker.domain.errors import InputError
from tracker.growth.data import Counts, Stages
from tracker.growth.models import duane, failure_wording, gompertz, lloyd_lipow, logistic, one_shot, power_law

WAYS = [(module, method) for module in (one_shot, lloyd_lipow, gompertz, logistic) for method in module.MODEL.methods]
K = np.arange(1.0, 7)


def stages(*passed, trials=20):
    trials = np.ones(len(passed)) * trials
    return Stages(np.arange(1.0, len(passed) + 1), np.array(passed) / trials, trials)


def values(result):
    return [estimate.value for estimate in result.parameters.values()]


def constant(data):
    return np.log(special.comb(data.trials, np.round(data.rates * data.trials))).sum()


def assert_sound(result):
    json.dumps(asdict(result), allow_nan=False)
    reliability = result.reliability
    given = [number for number in (reliability.lower, reliability.value, reliability.upper) if number is not None]
    assert given == sorted(given)
    assert all(0 <= number < 1 for number in given)
    if result.status == "no-convergence":
        assert (given, result.parameters, result.shape.value, result.aic) == ([], {}, None, None)


def test_recomputed_one_shot():
    cases = recomputed("crow_discrete")
    assert len(cases) == 2
    for name, known in cases:
        data = trial_by_trial(load(name)) if "launches" in name else load(name)
        result = one_shot.fit(data, 0.9, "mle")
        found = [result.scale.value, result.shape.value, result.reliability.value]
        assert found == approx([known["lambda"], known["beta"], known["reliability_last"]], rel=1e-5)
        assert result.log_likelihood - constant(data) == approx(known["loglik_no_binomial_constant"])
        if "failure_probability" in known:
            assert 1 - one_shot.curve(result, data.x) == approx(known["failure_probability"], rel=1e-5)


def test_recomputed_lloyd_lipow():
    ((name, squares),), ((_, likeliest),) = recomputed("least_squares"), recomputed("mle")
    data = load(name)
    result = lloyd_lipow.fit(data, 0.9, "lsq")
    assert values(result) == approx([squares["R_inf"], squares["alpha"]], rel=1e-5)
    assert lloyd_lipow.curve(result, data.x) == approx(squares["fitted"], rel=1e-5)
    result = lloyd_lipow.fit(data, 0.9, "mle")
    assert values(result) == approx([likeliest["R_inf"], likeliest["alpha"]], rel=1e-5)
    assert result.log_likelihood - constant(data) == approx(likeliest["loglik_no_binomial_constant"])


def test_recomputed_gompertz_and_logistic():
    ((name, known),) = recomputed("gompertz")
    result = gompertz.fit(data := load(name), 0.9, "lsq")
    squares = np.sum((gompertz.curve(result, data.x) - data.rates) ** 2)
    assert [*values(result), squares] == approx(list(known.values()), rel=1e-5)
    ((name, known),) = recomputed("logistic")
    result = logistic.fit(data := load(name), 0.9, "lsq")
    assert values(result) == approx([known["b"], known["k"]])
    assert 100 * logistic.curve(result, data.x) == approx(known["fitted_percent"])


def test_no_published_set_upsets_a_model():
    for name in {name for name, _ in recomputed()}:
        data = load(name)
        if isinstance(data, Stages) and data.trials is None:
            data = Stages(data.x + 1, data.rates)
        for form in (data, trial_by_trial(data)) if isinstance(data, Counts) else (data,):
            for module, method in [*WAYS, (power_law, "mle"), (duane, "lsq")]:
                if isinstance(form, module.MODEL.accepts) and (
                    method == "lsq" or getattr(form, "trials", 0) is not None
                ):
                    assert_sound(module.fit(form, 0.9, method))


@pytest.mark.parametrize(
    ("module", "x", "rates", "truth"),
    [
        (lloyd_lipow, K, 0.9 - 0.4 / K, [0.9, 0.4]),
        (gompertz, K - 1, 0.95 * 0.4 ** (0.6 ** (K - 1)), [0.95, 0.4, 0.6]),
        (gompertz, 100 * K, 0.95 * 0.2 ** (0.995 ** (100 * K)), [0.95, 0.2, 0.995]),
        (logistic, K - 1, 1 / (1 + 3 * np.exp(-0.7 * (K - 1))), [3, 0.7]),
    ],
)
def test_a_curve_is_recovered_from_its_own_rates(module, x, rates, truth):
    result = module.fit(Stages(x, rates), 0.9, "lsq")
    assert [*values(result), result.reliability.value] == approx([*truth, rates[-1]], rel=1e-6)
    assert result.aic is None
    assert failure_wording.RATES_ONLY in result.notes
    assert (result.reliability.lower, result.rough) == (None, ("reliability", *result.parameters))


@pytest.mark.parametrize(
    ("module", "rates"),
    [
        (one_shot, lambda p: 1 - p[0] * np.diff((20 * np.arange(7)) ** p[1]) / 20),
        (lloyd_lipow, lambda p: 1 - p[0] / 10 - p[1] / K),
        (logistic, lambda p: 1 / (1 + p[0] * np.exp(-p[1] * K))),
    ],
)
def test_likelihood_fits_match_a_direct_binomial_fit(module, rates):
    passed = [9, 14, 16, 15, 20, 17]
    best = optimize.minimize(
        lambda p: -stats.binom.logpmf(passed, 20, rates(p)).sum(), [0.8, 0.6], method="Nelder-Mead", tol=1e-10
    )
    result = module.fit(stages(*passed), 0.9, module.MODEL.methods[-1])
    assert (result.method, result.aic) == ("mle", approx(4 + 2 * best.fun))
    assert module.curve(result, K) == approx(rates(best.x), rel=1e-6)


@pytest.mark.parametrize(("module", "method"), WAYS)
def test_statuses(module, method):
    clean, falling = (module.fit(data, 0.9, method) for data in (stages(20, 20), stages(19, 16, 14, 9)))
    assert (clean.status, clean.reliability.lower) == ("no-defects", approx(0.1 ** (1 / 40)))
    assert (falling.status, falling.reliability.value) == ("no-growth", None)
    assert module.fit(stages(5, 9), 0.9, method).status == "too-few-tests"
    assert module.fit(stages(0, 0, 0, 0), 0.9, method).status == "no-growth"
    assert module.fit(stages(7, 7, 7, 7), 0.9, method).status == "no-growth"


@pytest.mark.parametrize("module", [one_shot, gompertz, logistic])
def test_one_jump_gives_no_curve(module):
    assert module.fit(stages(8, 20, 20, 20), 0.9, module.MODEL.methods[0]).status == "no-convergence"


@pytest.mark.parametrize("module", [lloyd_lipow, gompertz])
def test_the_limit_is_held_at_one(module):
    result = module.fit(stages(4, 12, 17, 20, 20), 0.9, "lsq")
    assert values(result)[0] == approx(1)
    assert failure_wording.LIMIT_HELD in result.notes


def test_data_that_a_model_cannot_use():
    rates = np.array([0.3, 0.5, 0.7, 0.9, 0.95, 1])
    assert logistic.fit(Stages(K, rates), 0.9, "lsq").explanation == failure_wording.NO_LOGIT
    for module, x, method, cause in [
        (one_shot, K, "mle", "trials"),
        (lloyd_lipow, K, "mle", "trials"),
        (lloyd_lipow, K - 1, "lsq", "from 1"),
    ]:
        with pytest.raises(InputError, match=cause):
            module.fit(Stages(x, rates), 0.9, method)


@pytest.mark.parametrize(("module", "method"), WAYS)
def test_random_programmes_give_sound_results_and_refit_agrees(module, method):
    rng, fitted = np.random.default_rng(2), 0
    for _ in range(40):
        trials = rng.integers(1, rng.choice([2, 6, 300]), rng.integers(3, 9))
        passed = rng.binomial(trials, np.sort(rng.beta(0.8, 0.4, len(trials))))
        result = module.fit(data := stages(*passed, trials=trials), 0.9, method)
        assert_sound(result)
        if result.status == "ok":
            fitted += 1
            expected = module.refit(data, result, 1.0 * np.array([trials - passed, 0 * trials, trials]))
            assert 1 - expected[0] / trials == approx(module.curve(result, data.x), abs=5e-3)
            assert np.isfinite(expected).all()
    assert fitted >= 10


@pytest.mark.parametrize("case", ["one-shot", "lloyd-lipow, lsq", "gompertz", "logistic"])
def test_the_lower_bound_on_reliability_holds_in_simulation(case):
    assert shares_held(CASES[case][0], (20, 0.8), 120)["reliability", "lower"] >= 0.85


def test_the_bounds_on_parameters_hold_in_simulation_where_few_trials_fail():
    assert min(shares_held(CASES["lloyd-lipow, lsq"][0], (10, 0.8), 300, seed=5).values()) >= 0.88
