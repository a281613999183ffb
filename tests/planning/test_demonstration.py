import math
from fractions import Fraction

import pytest
from scipy import stats

from tracker import InputError, planning


@pytest.mark.parametrize(
    ("reliability", "confidence", "failures", "count"),
    [(0.9, 0.9, 0, 22), (0.99, 0.95, 0, 299), (0.9, 0.9, 1, 38), (0.9, 0.9, 2, 52), (0.95, 0.95, 1, 93)],
)
def test_counts_match_the_usual_tables(reliability, confidence, failures, count):
    assert planning.tests_to_demonstrate(reliability, confidence, failures) == count
    enough, short = (planning.shown_reliability(n, failures, confidence).reliability.lower for n in (count, count - 1))
    assert short < reliability <= enough


def test_an_exact_tie_counts_as_shown():
    ties = 0
    for p in (Fraction(tenths, 10) for tenths in range(1, 10)):
        for n in range(2, 10):
            for failures, risk in enumerate((p**n, p**n + n * p ** (n - 1) * (1 - p))):
                if risk < 0.5:
                    ties += 1
                    assert planning.tests_to_demonstrate(float(p), float(1 - risk), failures) == n
                    assert planning.shown_reliability(n, failures, float(1 - risk)).reliability.lower == float(p)
    assert ties > 100


def test_chance_of_passing_is_binomial():
    plan = planning.demonstration_tests(0.9, 0.9, 2, true_reliability=0.97)
    assert plan.pass_probability == pytest.approx(stats.binom.cdf(2, 52, 0.03))


@pytest.mark.parametrize("failures", [0, 3, 20])
def test_shown_reliability_matches_scipy(failures):
    shown = planning.shown_reliability(20, failures, 0.95).reliability
    assert (shown.lower, shown.upper) == pytest.approx(stats.binomtest(20 - failures, 20).proportion_ci(0.9))


def test_time_matches_the_chi_square_table():
    assert planning.demonstration_time(1000, 0.9, 2).time == pytest.approx(1000 * 10.645 / 2, abs=0.3)
    assert planning.demonstration_time(1000, 0.9, 2, true_mtbf=1000).pass_probability == pytest.approx(0.1)


def test_runs_match_the_usual_sample_sizes():
    assert [planning.monte_carlo_runs(error, 0.95).runs for error in (0.05, 0.01)] == [385, 9604]
    assert "unsound" in planning.monte_carlo_runs(0.01, probability=0.001).notes[-1]


def test_commands(run):
    assert run("plan", "tests", "--reliability", 0.9, "--confidence", 0.9, "--json").json["tests"] == 22
    assert "0.324" in run("plan", "tests", "--reliability", 0.9, "--true-reliability", 0.95).out
    assert "at least 0.834" in run("plan", "shown", "--tests", 22, "--failures", 1).out
    assert "2303 hours" in run("plan", "time", "--mtbf", 1000).out
    assert "6,764 runs" in run("plan", "runs", "--accuracy", 0.01).out


@pytest.mark.parametrize(
    "call",
    [
        lambda: planning.tests_to_demonstrate(1, 0.9),
        lambda: planning.tests_to_demonstrate(0.9, 90),
        lambda: planning.tests_to_demonstrate(0.9, 0.9, 1.5),
        lambda: planning.shown_reliability(3, 4, 0.9),
        lambda: planning.demonstration_time(float("nan")),
        lambda: planning.monte_carlo_runs(0),
    ],
)
def test_nonsense_is_refused(call):
    with pytest.raises(InputError):
        call()


def test_units_trade_against_lives_by_the_weibull_shape():
    exposure = math.log(0.1) / math.log(0.95)
    assert planning.demonstration_life(0.95, 2, units=6).lives == pytest.approx(math.sqrt(exposure / 6))
    assert planning.demonstration_life(0.95, 2, lives=1.5).units == math.ceil(exposure / 1.5**2)
    assert planning.demonstration_life(0.9, 3, failures=1, lives=1).units == 38


@pytest.mark.parametrize("given", [{}, {"units": 3, "lives": 2}, {"units": 0}, {"lives": -1}, {"lives": 1e-30}])
def test_a_test_of_life_needs_either_its_units_or_its_lives(given):
    with pytest.raises(InputError):
        planning.demonstration_life(0.9, 2, **given)
