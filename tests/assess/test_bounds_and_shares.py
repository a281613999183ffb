import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.bench.study_bounds import counted_held, excursion_held
from tracker import planning
from tracker.assess import (
    Segment,
    assess_system,
    counted_part,
    distribution,
    excursion_from_values,
    fit_distribution,
    limit_state,
    tolerance_from_summary,
    tolerance_from_values,
)
from tracker.domain.errors import InputError

SYSTEM = """kind = "system"
target = 0.9
part = [
  { name = "pump", tests = 100, failures = 0, weight = 2 },
  { name = "valve", tests = 100, failures = 0, count = 2, weight = 0.5 },
  { name = "seal", tests = 100, failures = 9, weight = 1 },
]
"""


@pytest.mark.parametrize(("n", "margin"), [(5, 5), (12, 4), (200, 4), (30, 2)])
@pytest.mark.parametrize("written", ["x - 1", lambda x: x - 1])
def test_a_limit_state_of_one_normal_has_the_noncentral_t_bound(n, margin, written):
    found = limit_state(written, {"x": distribution("normal", mean=1 + margin, sd=1, n=n)})
    exact = [1 - tolerance_from_summary(margin, 1, n, lower=0, confidence=c).reliability.lower for c in (0.895, 0.925)]
    assert exact[0] < 1 - found.reliability.lower < exact[1]


def test_a_limit_state_s_bound_sees_both_tails_and_only_the_variables_in_use():
    few = distribution("normal", mean=0, sd=1, n=10)
    both, one = (1 - limit_state(text, {"x": few}).reliability.lower for text in ("4 - abs(x)", "4 - x"))
    random = np.random.default_rng(1)
    sd = np.sqrt(9 / random.chisquare(9, 200_000))
    mean = sd * random.standard_normal(200_000) / 10**0.5
    above, below = stats.norm.sf(4, mean, sd), stats.norm.cdf(-4, mean, sd)
    assert 0.9 <= np.mean(above <= one) <= 0.92
    assert 0.9 <= np.mean(above + below <= both) <= 0.92
    assert limit_state("4 - y", {"x": few, "y": distribution("normal", mean=0, sd=1)}).reliability.lower is None


def test_a_law_that_its_specimens_reject_is_not_sound():
    law = fit_distribution("normal", [*np.linspace(99, 101, 28), 80, 82])
    assert not limit_state("x - 60", {"x": law}).sound


@pytest.mark.parametrize(("n", "offset"), [(3, 0), (5, 0.95)])
def test_an_excursion_s_bound_holds_in_simulation(n, offset):
    assert excursion_held(n, offset, 150) >= 0.88


def test_curves_of_one_article_give_no_bound_and_more_curves_a_narrower_one(study):
    x = np.linspace(0, 40, 201)
    rows = np.sin(x + np.random.default_rng(0).uniform(0, 7, (12, 1)))
    few, many = (excursion_from_values(some, x, [Segment(40, upper=3)]).reliability for some in (rows[:3], rows))
    assert few.lower < many.lower < many.value
    assert excursion_from_values(rows, x, [Segment(40, upper=3)], sources=["A"] * 12).reliability.lower is None
    summary = (
        'kind = "excursion"\nmean = 0\nsd = 1\nsd_derivative = 1e-9\nn = 8\nsegments = [{ length = 1, upper = 3 }]'
    )
    assert 1 - study(summary).reliability.lower == approx(
        1 - tolerance_from_summary(0, 1, 8, upper=3).reliability.lower, rel=0.1
    )


def test_lindstrom_madden_is_the_binomial_bound_of_the_least_tested_part():
    parts = [counted_part("a", 20, 0), counted_part("b", 100, 10)]  # as 2 failures in 20
    assert stats.binom.cdf(2, 20, 1 - assess_system(parts).reliability.lower) == approx(0.1)
    assert counted_held([20, 100, 500], [0.85, 0.999, 0.999], 300) >= 0.9


def test_a_target_is_shared_out_and_each_part_is_shown_against_its_share(study):
    found = study(SYSTEM)
    assert [part.target for part in found.parts] == approx([0.9**0.5, 0.9**0.125, 0.9**0.25])
    assert [part.verdict for part in found.parts] == ["met", "not-shown", "not-met"]
    planned = study('kind = "system"\ntarget = "99 %"\npart = [{ name = "a" }, { name = "b", count = 3 }]')
    assert [(part.target, part.verdict) for part in planned.parts] == [(approx(0.99**0.25), "not-shown")] * 2
    assert planned.reliability.value is planned.reliability.lower is None


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0.9\n", "0.001\n", "is the reliability"),
        (", weight = 1 ", " ", "every part or to none"),
        ("target = 0.9", "", "Give a target"),
    ],
)
def test_a_doubtful_target_is_refused(study, old, new, cause):
    with pytest.raises(InputError, match=cause):
        study(SYSTEM.replace(old, new))


@pytest.mark.parametrize("n", [2, 10, 300])
def test_basis_values_are_the_noncentral_t_tolerance_limits(n):
    found = tolerance_from_summary(100, 2, n, lower=0)
    a, b = (stats.nct.ppf(0.95, n - 1, stats.norm.ppf(p) * n**0.5) / n**0.5 for p in (0.99, 0.9))
    assert (found.a_basis, found.b_basis, found.b_basis_upper) == approx((100 - 2 * a, 100 - 2 * b, 100 + 2 * b))
    assert tolerance_from_summary(100, 2, lower=0).a_basis is None


def test_a_lognormal_b_basis_lies_under_nine_tenths_in_95_samples_of_100():
    samples = np.random.default_rng(2).lognormal(0, 0.5, (600, 6))
    found = [tolerance_from_values(row, lower=0.01, distribution="lognormal").b_basis for row in samples]
    assert np.mean(np.array(found) <= stats.lognorm.ppf(0.1, 0.5)) == approx(0.95, abs=0.02)


def test_squares_match_a_plain_least_squares_fit():
    random = np.random.default_rng(0)
    t, v = random.uniform(-40, 60, 30), random.uniform(22, 32, 30)
    y = 3 + 0.1 * t - v + 0.02 * t * v + 0.003 * t**2 + 0.05 * v**2 + random.normal(0, 0.1, 30)
    found = planning.regression({"t": t, "v": v}, y, interactions=True, squares=True)
    matrix = np.column_stack([t**0, t, v, t * v, t**2, v**2])
    errors = found.residual_sd * np.sqrt(np.diag(np.linalg.inv(matrix.T @ matrix)))
    assert [term.name for term in found.terms][-2:] == ["t²", "v²"]
    assert [term.coefficient.value for term in found.terms] == approx(np.linalg.lstsq(matrix, y, rcond=None)[0])
    assert [term.coefficient.sd for term in found.terms] == approx(errors, rel=1e-5)


def test_two_levels_cannot_show_a_square():
    found = planning.regression({"t": [0, 1, 0, 1]}, [1, 2, 1.1, 2.1], squares=True)
    assert (found.terms[-1].coefficient.value, found.terms[-1].aliased_with) == (None, ("constant",))
