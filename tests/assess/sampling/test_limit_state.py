import json
import math
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from scipy.stats import chi2, gamma, norm

import tracker
from tests.support import ROOT
from tracker.assess import distribution, limit_state
from tracker.assess.results import NO_SAMPLE_SIZE
from tracker.domain.progress import watched

CASES = ROOT / "tests/cases/studies"
NORMAL = distribution("normal", mean=0, sd=1)


def many(count, law=NORMAL):
    return {f"x{i}": law for i in range(count)}


def joined(count, term="x{}", by="+"):
    return "(" + by.join(term.format(i) for i in range(count)) + ")"


BRANCHES = "min(3+.1*(x0-x1)**2-(x0+x1)/sqrt(2), 3+.1*(x0-x1)**2+(x0+x1)/sqrt(2), x0-x1+7/sqrt(2), x1-x0+7/sqrt(2))"
KNOWN = {
    "four branches": (BRANCHES, many(2), 2.2228e-3),  # otbenchmark's four-branch serial system
    "opposite": ("5.3 - abs(x0)", many(2), 2 * norm.sf(5.3)),
    "ring": ("32 - x0**2 - x1**2", many(2), math.exp(-16)),
    "shell": (f"50 - {joined(10, 'x{}**2')}", many(10), chi2.sf(50, 10)),
    "plane in 100": (f"52 - {joined(100)}", many(100), norm.sf(5.2)),
    "skewed in 50": (f"90 - {joined(50)}", many(50, distribution("exponential", mean=1)), gamma.sf(90, 50)),
    "50 regions": (f"5.5 - max{joined(50, by=',')}", many(50), 50 * norm.sf(5.5)),
    "corner": ("3 - min(x0, x1)", many(2), norm.sf(3) ** 2),
    "flat": ("min(1, 5 - x0)", many(2), norm.sf(5)),
    "step": ("sign(5 - x0)", many(3), norm.sf(5)),
    "misleading slope": ("min(6 - x0, 100*(4.5 + x1))", many(2), norm.sf(6) + norm.sf(4.5)),
    "island": ("hypot(x0, x1) - 0.003", many(2), chi2.cdf(0.003**2, 2)),
    "nearly sure": ("x0 - 3", many(1), norm.cdf(3)),
}


def study(tmp_path, text):
    (tmp_path / "study.toml").write_text(f'kind = "limit-state"\n{text}')
    return tracker.assess_study(tmp_path / "study.toml")


@pytest.mark.parametrize("name", ["rp8", "rp22", "rp28", "rp33", "rp75"])
def test_published_problems(name):
    expected = json.loads((CASES / "expected.json").read_text())[name]
    result = tracker.assess_study(CASES / f"{name}.toml")
    assert result.failure_probability == pytest.approx(expected["expect"]["failure_probability"], rel=0.1)
    assert result.sound and result.coefficient_of_variation <= 0.03
    assert result.reliability.lower is None and NO_SAMPLE_SIZE in result.notes


@pytest.mark.parametrize("name", KNOWN)
def test_known_answers_are_within_the_stated_error(name):
    margin, variables, exact = KNOWN[name]
    result = limit_state(margin, variables)
    assert result.sound and result.coefficient_of_variation <= 0.03
    assert abs(result.failure_probability - exact) < 4 * result.standard_error


@pytest.mark.parametrize("method", ["monte-carlo", "importance-sampling", "subset-simulation"])
def test_a_forced_method(method):
    result = limit_state("2 - x0", many(2), method=method, samples=200_000)
    assert method in result.method.lower().replace(" ", "-")
    assert result.samples == pytest.approx(200_000, rel=0.1)
    assert result.failure_probability == pytest.approx(norm.sf(2), rel=0.06)
    assert result.alternatives["form"].failure_probability == pytest.approx(norm.sf(2), rel=1e-3)
    assert result.design_point == pytest.approx({"x0": 2, "x1": 0}, abs=0.01)


def test_too_few_samples_are_not_sound():
    assert not limit_state("2 - x0", many(1), method="monte-carlo", samples=1000).sound


def test_no_failure_gives_an_upper_limit():
    result = limit_state("9 - x0", many(1), method="monte-carlo", samples=1000)
    assert result.failure_probability == pytest.approx(1 - 0.1 ** (1 / 1000))
    assert not result.sound and result.standard_error is None
    never = limit_state("1 + x0**2", many(1))
    assert never.failure_probability > 0 and not never.sound


def test_a_region_that_subset_simulation_misses_makes_it_unsound():
    assert not limit_state("min(6 - x0, 1e4*(5 + x1))", many(2), method="subset-simulation", samples=1000).sound


@pytest.mark.parametrize("margin", ["sqrt(x0 + 2)", lambda x0: math.sqrt(x0 + 2)])
def test_an_undefined_margin_is_a_failure(margin):
    result = limit_state(margin, many(1))
    assert result.failure_probability == pytest.approx(norm.sf(2), rel=0.06)
    assert any("not a number" in note for note in result.notes)


def test_any_function_gives_what_the_expression_gives():
    expected = limit_state("1 - max(x0, x1)", many(2)).failure_probability
    assert limit_state(lambda x0, x1, k: k - max(x0, x1), many(2), constants={"k": 1}).failure_probability == expected
    with pytest.raises(tracker.InputError, match="real number"):
        limit_state(lambda x0: x0 > 1, many(1))


@pytest.mark.parametrize("correlation", ['[["a", "b", 0.6]]', "[[1, 0.6], [0.6, 1]]"])
def test_the_correlation_is_that_of_the_variables(tmp_path, correlation):
    law = '{distribution = "lognormal", mean = 1, sd = 1}'
    result = study(tmp_path, f'margin = "20*a - b"\ncorrelation = {correlation}\n[variables]\na = {law}\nb = {law}')
    exact = norm.sf(math.log(20) / math.sqrt(2 * math.log(2) - 2 * math.log(1.6)))
    assert result.failure_probability == pytest.approx(exact, rel=0.06)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('correlation = [["a", "b", 0.9], ["b", "c", 0.9], ["a", "c", -0.9]]', "contradict"),
        ("correlation = [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]]", "symmetric"),
        ("correlation = [[1, 0], [0]]", "3 rows"),
        ('correlation = [["a", "z", 0.5]]', "unknown variable"),
        ('correlation = [["a", "b", 1.5]]', "from -1 to 1"),
        ('correlation = [["a", "c", -0.99]]', "can have a correlation from"),
        ("samples = 0", "whole number"),
        ("seed = -1", "whole number"),
        ("constants = {a = 1}", "both a variable and a constant"),
        ('variables.d = {mean = 1, sd = 1, unit = "kPa"}', "units do not agree"),
    ],
)
def test_refusals(tmp_path, line, cause):
    variables = 'variables.a = {mean = 1, sd = 1, unit = "MPa"}\nvariables.b = {mean = 1, sd = 1, unit = "mm"}\n'
    with pytest.raises(tracker.InputError, match=cause):
        study(
            tmp_path, f'margin = "a - b"\n{line}\n{variables}variables.c = {{distribution = "exponential", mean = 1}}'
        )


def test_fitted_variables_give_a_bound(tmp_path):
    result = study(tmp_path, 'margin = "a - b"\n[variables]\na = {values = [9, 10, 11]}\nb = 8')
    assert result.failure_probability == pytest.approx(norm.sf(2), rel=0.06)
    assert result.specimens == 3
    assert 0.6 < result.reliability.lower < 0.7


def test_progress_is_reported():
    shares = []
    with watched(lambda task, share: shares.append(share)):
        limit_state("1 - x0", many(1))
    assert min(shares) < 0.5 and max(shares) == 1


def answers(executor):
    return [tracker.assess_study(CASES / f"{name}.toml", executor=executor) for name in ("rp75", "rp28")]


def test_threads_and_processes_give_the_same_answer():
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(2, get_context("spawn")) as processes:
        assert answers(threads) == answers(processes) == answers(None)
        with pytest.raises(tracker.InputError, match="another process"):
            limit_state(lambda x0: x0, many(1), executor=processes)


def test_a_dask_cluster_gives_the_same_answer():
    distributed = pytest.importorskip("distributed")
    # The scheduler serves its health pages even with no dashboard, so they too get a loopback address.
    options = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        distributed.LocalCluster(host="127.0.0.1", n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert answers(client.get_executor()) == answers(None)
