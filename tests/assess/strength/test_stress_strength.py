import json
import math
import re

import numpy as np
import pytest
from scipy import stats

import tracker
from tests.bench.strength_bounds import stress_strength_held
from tests.support import CASES
from tracker.assess import assess_stress_strength, distribution, fit_distribution
from tracker.assess.results import NO_SAMPLE_SIZE
from tracker.assess.strength.interference import rough_failures
from tracker.assess.strength.pivots import plausible
from tracker.domain.errors import InputError


def study(write, strength, stress="70", more=""):
    return write(f'kind = "stress-strength"\nstrength = {strength}\nstress = {stress}\n{more}', "study.toml")


@pytest.mark.parametrize("name", ["stress-strength", "weibull-strength"])
def test_the_cases_give_their_expected_figures(name):
    case = json.loads((CASES / "studies" / "expected.json").read_text())[name]
    result = tracker.assess_study(CASES / "studies" / f"{name}.toml")
    assert result.failure_probability == pytest.approx(case["expect"]["failure_probability"], rel=case["tolerance"])
    assert result.reliability.lower is None
    assert NO_SAMPLE_SIZE in result.notes


@pytest.mark.parametrize("r", [-1, -0.6, 0, 0.8, 0.999, 1])
@pytest.mark.parametrize(("one", "other"), [(0.1, 0.2), (1e-4, 0.3), (0.3, 1e-4)])
def test_quadrature_matches_the_closed_form_for_lognormals_at_1e_12(one, other, r):
    gap = stats.norm.isf(1e-12) * math.sqrt(one**2 + other**2 - 2 * r * one * other)
    laws = distribution("lognormal", log_mean=gap, log_sd=one), distribution("lognormal", log_mean=0, log_sd=other)
    assert assess_stress_strength(*laws, correlation=r).failure_probability == pytest.approx(1e-12, rel=1e-6, abs=0)


def test_quadrature_matches_the_closed_forms_for_weibulls_and_uniforms():
    laws = distribution("weibull", shape=12, scale=10), distribution("weibull", shape=12, scale=1)
    assert assess_stress_strength(*laws).failure_probability == pytest.approx(1 / (1 + 1e12), rel=1e-6, abs=0)
    laws = distribution("uniform", lower=0.99, upper=1.99), distribution("uniform", lower=0, upper=1)
    assert assess_stress_strength(*laws).failure_probability == pytest.approx(0.01**2 / 2, rel=1e-6)


def test_against_a_constant_the_bound_is_just_under_the_noncentral_t_bound(write):
    result = tracker.assess_study(study(write, "{ mean = 2.626, sd = 0.402, n = 100 }", "1"), confidence=0.95)
    assert 1 <= (1 - result.reliability.lower) / (1 - 0.9997997589) < 1.06
    assert result.alternatives["classical"].reliability.lower == pytest.approx(0.9998047387)
    assert any("stress as exactly known" in note for note in result.notes)


@pytest.mark.parametrize("setting", [("normal", 5, "normal", 5, 0.0), ("weibull", 5, "constant", None, 0.0)])
def test_the_bound_holds_its_confidence_in_simulation(setting):
    default, _ = stress_strength_held(*setting, runs=300)
    assert 0.9 - 2 * math.sqrt(0.09 / 300) < default < 0.98


@pytest.mark.parametrize("r", [-0.5, 0.4, 0.95])
def test_the_quick_quadrature_behind_the_bound_matches_the_closed_form_for_lognormals(r):
    one = plausible(distribution("lognormal", log_mean=0.7, log_sd=0.2, n=8), 200, seed=1)
    other = plausible(distribution("lognormal", log_mean=0, log_sd=0.1, n=12), 200, seed=2)
    sd = np.sqrt(one.scale**2 + other.scale**2 - 2 * r * one.scale * other.scale)
    exact = stats.norm.sf((one.location - other.location) / sd)[:, 0]
    assert rough_failures(one, other, r) == pytest.approx(exact, rel=0.005, abs=1e-12)


def test_a_law_that_the_values_reject_is_not_sound():
    values = np.exp(stats.norm.ppf(np.linspace(0.01, 0.99, 60)))
    stress = distribution("constant", value=0.01)
    assert not assess_stress_strength(fit_distribution("normal", values), stress).sound
    assert assess_stress_strength(fit_distribution("lognormal", values), stress).sound


def test_a_nominal_load_is_converted_to_the_unit_of_the_strength(write):
    stress = '{ nominal = 900, tolerance = 0.3, sigmas = 3, unit = "bar" }'
    result = tracker.assess_study(study(write, '{ mean = 120, sd = 12, unit = "MPa" }', stress))
    assert result.failure_probability == pytest.approx(stats.norm.sf(2))
    assert result.safety_factor == pytest.approx(4 / 3)


def test_a_strength_from_the_record(db, campaign, write):
    campaign.import_file(write("test,outcome,burst [MPa]\nT1,pass,110\nT2,pass,120\nT3,pass,130\n"))
    path = study(write, '{ characteristic = "burst" }', '{ value = 1000, unit = "bar" }', 'campaign = "rig"')
    result = tracker.assess_study(path, database=db)
    assert (result.failure_probability, result.specimens) == pytest.approx((stats.norm.sf(2), 3))


@pytest.mark.parametrize(
    ("strength", "stress", "more", "cause"),
    [
        ("{ values = [120] }", "70", "", r"\[strength\]: One specimen"),
        ("{ values = [120, 120] }", "70", "", "zero scatter"),
        ("120", "70", "", "zero scatter"),
        ("{ mean = 9, sd = 1 }", "{ mean = 7, sd = 1 }", "correlation = 1", "zero scatter"),
        ("{ mean = 9, sd = 1 }", "{ mean = 7, sd = 1 }", "correlation = 1.2", "between -1 and 1"),
        ('{ mean = 9, sd = 1, unit = "MPa" }', '{ value = 7, unit = "kN" }', "", "do not agree"),
        ("{ values = [1, 2], n = 50 }", "70", "", "does not go with"),
    ],
)
def test_bad_input_is_refused(write, strength, stress, more, cause):
    with pytest.raises(InputError, match=cause):
        tracker.assess_study(study(write, strength, stress, more))


def test_the_examples_in_the_manual_print_what_it_says(run, write):
    page = (CASES.parents[1] / "docs" / "methods" / "strength.md").read_text(encoding="utf-8")
    examples = re.findall(r"```toml\n# ([^,]+)(.*?)```.*?```text\n(.*?)```", page, re.DOTALL)
    assert len(examples) == 2
    for name, text, printed in examples:
        assert printed in run("assess", write(f"#{text}", name)).out
