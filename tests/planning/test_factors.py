from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import tracker
from tracker import planning

FACTORS = ("--factor", "temperature=-40:60 degC", "--factor", "gain=0.1:0.2")
# Montgomery, Design and Analysis of Experiments, section 6.2: the yield of a chemical process.
PROCESS = {"concentration": [15] * 3 + [25] * 3 + [15] * 3 + [25] * 3, "catalyst": [1] * 6 + [2] * 6}
YIELD = [28, 25, 27, 36, 32, 32, 18, 19, 23, 31, 30, 29]
# The highest resolution for so many factors, by fraction from 1.
BEST = {3: [3], 4: [4], 5: [5, 3], 6: [6, 4, 3], 7: [7, 4, 4, 3], 8: [8, 5, 4, 4], 9: [9, 6, 4, 4, 3]}


def coded(count):
    return [planning.Factor(name, -1, 1) for name in "ABCDEFGHJKLMNOP"[:count]]


def columns(design):
    return {factor.name: [run.levels[factor.name] for run in design.runs] for factor in design.factors}


@pytest.mark.parametrize(
    ("count", "fraction", "resolution"),
    [(k, p, best) for k, row in BEST.items() for p, best in enumerate(row, 1)]
    + [(10, 3, 5), (10, 4, 4), (10, 5, 4), (10, 6, 3), (11, 4, 5), (11, 5, 4), (11, 6, 4), (15, 11, 3)],
)
def test_fractions_are_orthogonal_and_state_their_true_aliases(count, fraction, resolution):
    design = planning.factor_design(coded(count), "factorial", fraction=fraction)
    terms = {name: np.array(values) for name, values in columns(design).items()}
    x = np.array(list(terms.values()))
    assert design.resolution == resolution
    assert (x @ x.T == 2 ** (count - fraction) * np.eye(count)).all()
    terms |= {f"{a} × {b}": terms[a] * terms[b] for a, b in combinations(terms, 2)}
    same = {(a, b) for a, b in combinations(terms, 2) if terms[a] @ terms[b]}
    assert same == {pair for group in design.aliases for pair in combinations(group, 2)}


def test_a_seed_shuffles_the_same_runs_the_same_way():
    plain, one, again = (planning.factor_design(coded(3), repeats=2, seed=seed) for seed in (None, 0, 0))
    assert plain.tests == 2 * (3 + 2 * 3)
    assert columns(one) == columns(again) != columns(plain)
    assert sorted(zip(*columns(one).values(), strict=True)) == sorted(zip(*columns(plain).values(), strict=True))
    assert not {run.test for run in one.runs} & {run.test for run in again.runs}


def test_a_design_imports_only_once_it_is_filled_in(run):
    run("campaign", "create", "rig")
    assert run("plan", "design", *FACTORS, "--response", "leak [mL/min]", "-o", "runs.csv").status == 0
    sheet = Path("runs.csv")
    header, *rows = sheet.read_text("utf-8-sig").splitlines()
    filled = [row.replace("planned", "pass")[:-1] + f"{3 + 0.02 * float(row.split(',')[3]):g}," for row in rows]
    for lines, status, count in ((rows, 0, 0), (filled[:3] + rows[3:], 0, 3), (filled[:3], 0, 3), (filled, 0, 7)):
        sheet.write_text("\n".join([header, *lines]))
        assert run("import", "rig", sheet).status == status
        assert run("status", "rig", "--json").json["tests"] == count
    fit = ("plan", "regression", "rig", "leak", "--factor", "temperature", "--factor", "gain")
    assert [term["coefficient"]["value"] for term in run(*fit, "--json").json["terms"]] == pytest.approx([3, 0.02, 0])
    assert len(run(*fit, "--csv").out.splitlines()) == 4
    assert "temperature × gain" in run(*fit, "--interactions").out
    assert "may hold results" in run("plan", "design", *FACTORS, "-o", sheet).err


@pytest.mark.parametrize("factor", ["t=5", "t=5:1", "t=a:b", "t=1 V:2 mV", "duration=1:2 h", "t=1:inf"])
def test_a_bad_factor_is_refused(run, factor):
    assert run("plan", "design", "--factor", factor, "--csv").status == 2


def test_a_name_does_not_become_a_formula(tmp_path):
    design = planning.factor_design([planning.Factor("+x", 1, 2)], prefix="=A")
    text = tracker.write_design(design, tmp_path / "runs.csv").read_text("utf-8-sig")
    assert "'+x []" in text
    assert "'=A-1" in text


def test_regression_matches_montgomery():
    fit = planning.regression(PROCESS, YIELD)
    assert [term.coefficient.value for term in fit.terms] == pytest.approx([18.3333, 0.8333, -5], abs=5e-5)
    assert (fit.lack_of_fit.f, fit.lack_of_fit.p_value) == pytest.approx((2.13, 0.1828), abs=3e-3)
    full = planning.regression(PROCESS, YIELD, interactions=True)
    assert [term.effect.value for term in full.terms[1:]] == pytest.approx([8.33, -5, 1.67], abs=5e-3)
    assert full.terms[2].p_value == pytest.approx(0.0024, abs=5e-5)


def test_errors_match_the_normal_equations():
    a, b, y = np.random.default_rng(1).uniform(1, 9, (3, 15))
    x = np.column_stack([np.ones(15), a, b, a * b])
    expected, squares, *_ = np.linalg.lstsq(x, y, rcond=None)
    errors = np.sqrt(np.diag(np.linalg.inv(x.T @ x)) * squares / 11)
    found = [term.coefficient for term in planning.regression({"a": a, "b": b}, y, interactions=True).terms]
    assert [c.sd for c in found] == pytest.approx(errors)
    assert [c.lower for c in found] == pytest.approx(expected - stats.t.ppf(0.9, 11) * errors)


def test_terms_that_cannot_be_separated_are_named():
    half = columns(planning.factor_design(coded(3), "factorial", fraction=1, repeats=2))
    terms = planning.regression(half | {"still": [0.1] * 8}, YIELD[:8], interactions=True).terms
    by_name = {term.name: term for term in terms}
    assert by_name["C"].aliased_with == ("A × B",)
    assert by_name["A × B"].coefficient.value is by_name["still"].coefficient.value is None


def test_curvature_is_lack_of_fit():
    fit = planning.regression({"x": [0, 0, 1, 1, 2, 2]}, [0, 0.1, 5, 5.1, 0, 0.1])
    assert not fit.lack_of_fit.adequate
    assert "Do not rely" in fit.notes[-1]


def test_only_counted_and_complete_tests_are_fitted(planned):
    for temperature, leak in ((0, 1), (10, [1.5, 2.5]), (20, 3.3)):
        planned.log(measurements={"temperature": temperature, "leak": leak})
    planned.log(outcome="aborted", measurements={"temperature": 30, "leak": 0})
    planned.log(id="bare", measurements={"leak": 4})
    fit = planned.regression("leak")
    assert (fit.tests, fit.terms[1].coefficient.value) == (3, pytest.approx(0.115))
    assert any("bare" in note for note in fit.notes)
