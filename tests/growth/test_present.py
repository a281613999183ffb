import json
from itertools import product

import numpy as np
import pytest
from scipy import optimize, stats

from tests.bench import present as bench
from tests.support import CASES
from tracker import InputError, growth
from tracker.growth import adaptive, sequential

WORKED = json.loads((CASES / "present.json").read_text("utf-8"))


@pytest.mark.parametrize("case", WORKED, ids=lambda case: str(case["counts"][:3]))
def test_worked_values(case):
    counts = case["counts"]
    found = growth.present(counts, case["confidence"])
    assert {"value": found.value, "lower": found.lower} == pytest.approx(case["present"], abs=5e-7)
    *_, evidence = sequential.evidence_after_each((count == 0 for count in counts), 0.9)
    assert evidence == pytest.approx(case["evidence_for_0.9"], rel=5e-6)


def step_by_step(counts, confidence):
    """The method as it is stated, one forecaster and one test at a time, on scipy's own laws."""
    laws, weights = [], []
    for (d, by_d), (phi, by_phi), c in product(
        zip((1, 0.95, 0.85), (2, 1, 1), strict=True), zip((1, 2, 5), (2, 1, 1), strict=True), (0, 0.3, 0.6, 0.9, 1.2)
    ):
        a, b, weight = 0, 0, by_d * by_phi
        for t, n in enumerate(counts, 1):
            if t > 1:
                mean = (a + 0.5) / b
                variance = phi * mean + mean**2 / (a + 0.5)
                weight *= stats.nbinom.pmf(n, mean**2 / (variance - mean), mean / variance)
            a, b = d * (a + n / phi), d * (b + 1 / phi) * ((t + 1) / t) ** c
        laws.append((a + 0.5, 1 / b))
        weights.append(weight)
    shapes, scales = np.array(laws).T

    def quantile(p):
        return optimize.brentq(
            lambda x: np.average(stats.gamma.cdf(x, shapes, scale=scales), weights=weights) - p, 0, 999
        )

    return np.exp(-quantile(0.5)), min(np.exp(-quantile(confidence)), (1 - confidence) ** (1 / len(counts)))


@pytest.mark.parametrize(("seed", "confidence"), [(1, 0.6), (2, 0.9), (3, 0.999)])
def test_it_matches_the_method_taken_step_by_step(seed, confidence):
    counts = np.random.default_rng(seed).negative_binomial(1, 0.3 + np.arange(20) / 30)
    found = growth.present(counts, confidence)
    assert (found.value, found.lower) == pytest.approx(step_by_step(counts, confidence), rel=1e-8)


def test_a_fit_and_each_of_its_history_have_it_on_the_test_axis_only():
    counts = WORKED[0]["counts"]
    bounds = [fit.present.lower for fit in growth.history(counts)]
    assert bounds == pytest.approx([growth.present(counts[:size]).lower for size in range(1, 16)], rel=1e-9)
    assert growth.fit(counts, model="weibull").present == growth.present(counts)
    assert growth.fit(counts, ends=range(1, 16)).present.lower is None
    assert growth.present([]).lower is None
    assert list(adaptive.reaches(np.array(counts, float), 0.5, 0.9)) == [bound >= 0.5 for bound in bounds]


@pytest.mark.parametrize(("counts", "confidence"), [([1, -1], 0.9), ([0.5], 0.9), ([1], 1), (["1"], 0.9)])
def test_bad_input_is_refused(counts, confidence):
    with pytest.raises(InputError):
        growth.present(counts, confidence)


def test_41_clean_tests_are_the_fewest_that_show_0_9():
    shown = [evidence >= sequential.needed(0.9) for evidence in sequential.evidence_after_each([True] * 41, 0.9)]
    assert shown == [False] * 40 + [True]


def test_looking_after_every_test_passes_a_product_at_the_target_at_most_one_time_in_ten():
    campaigns = np.random.default_rng(7).random((2000, 300)) < 0.9
    passed = [max(sequential.evidence_after_each(tests.tolist(), 0.9)) >= sequential.needed(0.9) for tests in campaigns]
    assert 0.05 < np.mean(passed) <= 0.1


@pytest.mark.parametrize("truth", bench.TRUTHS)
def test_the_bound_holds_whether_or_not_the_curve_does(truth):
    _, adaptive_bound, real = bench.simulated(bench.TRUTHS[truth], 80)
    assert np.mean(adaptive_bound <= real) >= 0.85


def test_the_benchmark_s_score_by_hand():
    # A Poisson count of mean 1 is at most 1 with a chance of 0.74, and at most 2 with 0.92.
    broken, loss = bench.scored(np.exp(-np.ones(3)), np.array([0, 2, 5]))
    assert (broken, loss) == (1, pytest.approx((0.1 * 2 + 0 + 0.9 * 3) / 3))


def test_the_benchmark_s_true_reliability_is_the_share_of_clean_next_tests():
    random = np.random.default_rng(2)
    truths = [bench.fixed_when_seen(np.full(12, 0.05), 0.3, random) for _ in range(1500)]
    clean = np.mean([events[-1] == 0 for _, events, _ in truths])
    assert np.mean([real for *_, real in truths]) == pytest.approx(clean, abs=0.03)


@pytest.mark.parametrize("counts", [[1] * 40, [1] * 20 + [2] + [1] * 19, [1, 1, 1, 2] * 10, [1, 2] * 20])
def test_forty_failures_show_next_to_no_reliability(counts):
    now = growth.present(counts)
    assert now.lower < 0.01 and now.value < 0.05


def test_with_passes_and_failures_in_turn_the_bound_is_near_the_exact_one():
    counts = [1, 0] * 20
    now = growth.present(counts)
    assert now.value == pytest.approx(0.5, abs=0.05)
    assert now.lower == pytest.approx(stats.beta.ppf(0.1, 20, 21), abs=0.05)
    reached = [adaptive.reaches(np.array(counts, float), now.lower + step, 0.9)[-1] for step in (-1e-6, 1e-6)]
    assert reached == [True, False]


@pytest.mark.parametrize("reliability", bench.RELIABILITIES)
def test_the_bound_holds_on_passes_and_failures_however_many(reliability):
    assert min(bench.held_on_passes_and_failures(reliability, 300)[1:]) >= 0.85


def test_the_bound_holds_over_every_record_of_ten_passes_and_failures():
    records = np.array(list(product((0.0, 1.0), repeat=10)))
    bounds, failures = np.array([growth.present(record).lower for record in records]), records.sum(axis=1)
    for reliability in np.linspace(0.1, 0.9, 161):
        chances = (1 - reliability) ** failures * reliability ** (10 - failures)
        assert chances[bounds <= reliability].sum() >= 0.85


@pytest.mark.parametrize(
    "counts",
    [
        [1, 0, 0],
        [1] + [0] * 9 + [1] + [0] * 9,
        [1, 1, 0, 1, 0, 0, 1] + [0] * 33,
        [1, 0] * 6 + [0] * 70,
        [2, 1, 1, 0, 1] + [0] * 8,
        [1, 1, 1, 0, 1] + [0] * 15,
        [2, 1, 0, 1, 0, 1, 1, 0, 0, 1, 0, 1, 0, 0],
        [3, 1, 4, 2, 0, 2, 5, 1, 3, 2] * 3,
    ],
)
def test_few_failures_or_several_events_to_a_test_have_no_ceiling(counts):
    found = growth.present(counts)
    assert (found.value, found.lower) == pytest.approx(step_by_step(counts, 0.9), rel=1e-8)


def test_the_ceiling_follows_a_change_either_way():
    assert growth.present([0] * 100 + [1] * 10).lower < 0.1
    assert growth.present([1, 0] * 10 + [0] * 25).lower > 0.75


@pytest.mark.parametrize("confidence", [0.6, 0.9, 0.999])
def test_under_the_ceiling_the_history_and_reaches_agree_with_each_bound(confidence):
    counts = np.array([1] * 6 + [1, 0] * 8 + [2, 3] + [0] * 20, float)
    history = adaptive.present_after(counts, range(1, len(counts) + 1), confidence)
    bounds = [now.lower for now in history]
    assert bounds == pytest.approx([growth.present(counts[: i + 1], confidence).lower for i in range(len(counts))])
    assert all(0 <= now.lower <= now.value for now in history)
    for target in (bound + step for bound in bounds if bound > 1e-6 for step in (-1e-7, 1e-7)):
        assert list(adaptive.reaches(counts, target, confidence)) == [bound >= target for bound in bounds]
