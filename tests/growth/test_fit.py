import csv
import dataclasses
import json
import math
import subprocess
import sys
from statistics import NormalDist

import numpy as np
import pytest

from tests.growth.references import best_over_alpha, log_likelihood
from tests.support import CASES, shared_data
from tracker import growth
from tracker.domain.errors import InputError
from tracker.domain.estimate import Estimate
from tracker.domain.notes import Note

WORKED = json.loads((CASES / "growth.json").read_text())
STEADY = WORKED["steady"]["counts"]
METHODS = ["mle", "lsq"]
EXTREMES = [
    [10**6, 1] + [0] * 2000,
    [10**6] + [0] * 2000,
    [10**6] + [0] * 2000 + [1],
    [10**6, 10**6, 10**6 - 1],
    [10**6, 10**6, 10**6],
    [0] * 2000 + [1, 10**6],
    [0, 1] + [0] * 10000,
    [0, 1, 0],
    [1, 1, 0],
    [10**9 - 1, 1, 0],
    [10**9 - 1] + [0] * 10000 + [1],
]


def assert_matches(fit, expected):
    for name, want in expected.items():
        got = getattr(fit, name)
        if not isinstance(want, dict):
            assert got == want, name
            continue
        for side, number in want.items():
            if number and (name, side) == ("reliability", "lower"):
                assert math.log(got.lower) == pytest.approx(math.log(number), rel=0.01)
            else:
                assert getattr(got, side) == (number and pytest.approx(number, rel=1e-5, abs=0)), (name, side)


@pytest.mark.parametrize(("name", "method"), [(name, m) for name in WORKED for m in METHODS if m in WORKED[name]])
def test_worked_cases(name, method):
    assert_matches(growth.fit(WORKED[name]["counts"], method=method), WORKED[name][method])


def test_published_campaigns():
    files = json.loads(shared_data("growth/index.json").read_text())["files"]
    expected = {name: entry["growth_fit"] for name, entry in files.items() if "growth_fit" in entry}
    assert "tohma.csv" in expected
    for name, fits in expected.items():
        rows = csv.DictReader(shared_data(f"growth/{name}").read_text().splitlines())
        counts = [int(row["failures"]) for row in rows]
        for method, want in fits.items():
            assert_matches(growth.fit(counts, method=method), want)


@pytest.mark.parametrize("confidence", [0.51, 0.9, 0.98, 0.999999])
@pytest.mark.parametrize(
    "counts",
    [STEADY, [1, 0, 1] + [0] * 7, [0, 1] + [0] * 12, [0, 0, 1] + [0] * 60, [900, 40, 1, 0], [9, 8, 8, 7, 5, 6]],
)
def test_profile_bounds_lie_where_the_poisson_likelihood_has_fallen(counts, confidence):
    fit, tests = growth.fit(counts, confidence), len(counts)
    peak = log_likelihood(counts, fit.alpha.value, math.log(fit.beta.value))
    profiles = {
        "alpha": lambda a: log_likelihood(counts, a, math.log(sum(counts) / -math.expm1(-a * tests))),
        "beta": lambda b: best_over_alpha(lambda a: log_likelihood(counts, a, math.log(b))),
        "remaining": lambda r: best_over_alpha(lambda a: log_likelihood(counts, a, math.log(r) + a * tests)),
    }
    depth = NormalDist().inv_cdf(confidence) ** 2 / 2
    for name, profile in profiles.items():
        estimate = getattr(fit, name)
        for bound in {estimate.lower, estimate.upper} - {None, 0, sum(counts)}:
            assert peak - profile(bound) == pytest.approx(depth, rel=1e-4), (name, bound)
    assert (fit.alpha.lower == 0) == (peak - profiles["alpha"](1e-12) < depth)


def test_alpha_keeps_its_digits_at_both_ends():
    # With K = 3 the likelihood equation is a quadratic in e^(−α).
    for counts in ([10**8, 10**8, 10**8 - 1], [10**4, 10**4, 10**4 - 1], [50, 49, 47], [10**8, 1, 0]):
        mean = (counts[1] + 2 * counts[2]) / sum(counts)
        ratio = 2 * mean / (1 - mean + math.sqrt((1 - mean) ** 2 + 4 * mean * (2 - mean)))
        assert growth.fit(counts).alpha.value == pytest.approx(-math.log(ratio), rel=1e-6, abs=0)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("confidence", [0.5000001, 0.9, 1 - 1e-15])
def test_extreme_campaigns_give_plain_ordered_numbers(method, confidence):
    for counts in EXTREMES:
        fit = growth.fit(np.array(counts), confidence, method=method)
        json.dumps(dataclasses.asdict(fit), allow_nan=False)
        assert type(fit.tests) is type(fit.defects) is int
        for estimate in (fit.alpha, fit.beta, fit.remaining, fit.reliability, fit.initial_reliability):
            numbers = [n for n in (estimate.lower, estimate.value, estimate.upper) if n is not None]
            assert numbers == sorted(numbers)
            assert all(type(n) is float and n >= 0 for n in numbers)
        assert (fit.reliability.value or 0) < 1
        assert (fit.reliability.lower or 0) < 1


@pytest.mark.parametrize("method", METHODS)
def test_history_is_the_fit_after_each_test(method):
    counts = [0, 0, 0, 2, *np.random.default_rng(3).poisson(6 * np.exp(-np.arange(290) / 50))]
    fits = growth.history(counts, 0.95, method=method)
    assert len(fits) == len(counts)
    for size in [*range(1, 12), *range(12, 295, 13), 294]:
        assert fits[size - 1] == growth.fit(counts[:size], 0.95, method=method, adequacy=False)
    assert growth.history([], method=method) == []


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("counts", "status", "bounded"),
    [
        ([], "no-defects", False),
        ([0], "no-defects", True),
        ([4, 1], "too-few-tests", False),
        ([4, 0, 0], "saturated", True),
        ([1, 1, 1], "no-growth", True),
        ([0, 1, 5], "no-growth", True),
    ],
)
def test_a_fit_without_a_curve_says_why(counts, status, bounded, method):
    fit = growth.fit(counts, method=method)
    assert (fit.status, fit.method, fit.reliability.lower is not None) == (status, method, bounded)
    assert isinstance(fit.explanation, Note)
    assert fit.notes[0] == fit.explanation
    assert (fit.alpha, fit.reliability.value, growth.expected_defects(fit, [1])) == (Estimate(), None, None)


def test_saturated_says_what_the_clean_tests_show_without_the_curve():
    fit = growth.fit([7, 0, 0, 0, 0, 0])
    assert (fit.beta.value, fit.remaining.value) == (7, 0)
    assert "5 clean tests alone show 0.630" in fit.explanation


def test_an_open_upper_bound_is_explained():
    assert "no upper limit" in growth.fit(WORKED["barely"]["counts"]).notes[0]
    assert growth.fit(STEADY).notes == ()


def test_the_likelihood_curve_runs_from_zero_to_the_defects_found():
    assert growth.expected_defects(growth.fit(STEADY), [0, 15]) == pytest.approx([0, 11])


def test_any_iterable_of_whole_numbers_will_do():
    for counts in (iter(STEADY), tuple(STEADY), np.array(STEADY, float), list(np.array(STEADY, np.uint8))):
        assert growth.fit(counts) == growth.fit(STEADY)


@pytest.mark.parametrize("count", [-1, 1.5, math.nan, math.inf, True, np.True_, "3", None, [1], 1j, 10**400])
@pytest.mark.parametrize("function", [growth.fit, growth.history])
def test_a_bad_count_is_refused_with_its_place(function, count):
    with pytest.raises(InputError, match="Test 2"):
        function([3, count, 0])


@pytest.mark.parametrize(
    "counts", ["321", b"321", 3, None, {1: 2}, {3, 2}, np.array(3), np.ones((3, 2)), np.ones(3, bool), [10**9, 1]]
)
def test_what_is_no_series_of_counts_is_refused(counts):
    with pytest.raises(InputError):
        growth.fit(counts)


@pytest.mark.parametrize("function", [growth.fit, growth.history])
def test_bad_options_are_refused_even_without_counts(function):
    for confidence in (0.5, 1, 90, math.nan, "0.9", None):
        with pytest.raises(InputError, match="confidence"):
            function([], confidence)
    with pytest.raises(InputError, match='Did you mean "lsq"'):
        function([], method="LSQ")


def test_result_types_load_no_numpy_and_a_fit_only_the_light_part_of_scipy():
    script = (
        "import sys, tracker.growth.results; assert 'numpy' not in sys.modules;"
        "tracker.growth.fit([9, 5, 3, 1, 0]); tracker.growth.fit([1] * 200 + [0] * 99);"
        "assert not {'scipy.optimize', 'scipy.stats'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
