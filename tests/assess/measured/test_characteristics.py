import json
import math
import re

import numpy as np
import pytest
from scipy import integrate, stats

import tracker
from tests.bench.measured_bounds import curve_bounds, tolerance_bounds
from tests.support import CASES, ROOT, shared_data
from tracker.assess.margin import lower_margin, lower_margins
from tracker.assess.measured.capability import capability
from tracker.assess.measured.curve import Limits, curve_from_margins, curve_from_summary, curve_from_values
from tracker.assess.measured.excursion import Segment, excursion_from_summary, excursion_from_values
from tracker.assess.measured.tolerance import tolerance_from_summary, tolerance_from_values
from tracker.assess.results import NO_SAMPLE_SIZE

norm = stats.norm


def agrees(found, expected, tolerance):
    if not isinstance(expected, dict):
        return found == pytest.approx(expected, rel=tolerance)
    part = found.get if isinstance(found, dict) else lambda key: getattr(found, key)
    return all(agrees(part(key), value, tolerance) for key, value in expected.items())


def process(n, x, seed=1):
    """Simulated curves with sd 1 and a derivative's sd of 1."""
    rng, waves = np.random.default_rng(seed), norm.ppf((np.arange(50) + 0.5) / 50)
    angles = np.outer(waves / waves.std(), x)
    return (rng.normal(size=(n, 50)) @ np.cos(angles) + rng.normal(size=(n, 50)) @ np.sin(angles)) / 50**0.5


@pytest.mark.parametrize("name", ["safety-factor", "curve", "excursion"])
def test_cases(name):
    case = json.loads((CASES / "studies" / "expected.json").read_text())[name]
    result = tracker.assess_study(CASES / "studies" / f"{name}.toml")
    assert agrees(result, case["expect"], case["tolerance"])
    assert (NO_SAMPLE_SIZE in result.notes) == (result.reliability.lower is None)


def test_piston_rings(db, campaign, write):
    campaign.import_file(shared_data("results/logs/pistonrings.txt"), map={"test": "sample", "value": "diameter"})
    study = 'kind="tolerance"\ncharacteristic="diameter"\nlower=73.95\nupper=74.05\nattributes={trial="TRUE"}'
    result = tracker.assess_study(write(study, "s.toml"), database=db, campaign="rig")
    assert (round(result.cpk, 3), round(result.ppk, 3), result.specimens) == (1.663, 1.616, 125)


def test_capability_by_hand():
    assert capability([1, 4, 2, 3], 0, 9, "abab").cpk == pytest.approx(2.5 / 3 * 1.128)
    assert capability([1, 2, 4, 3], None, 9).cpk == pytest.approx(6.5 / 4 * 1.128)
    assert capability(range(25), 0, 24, [0] * 25).cp == pytest.approx(4 / np.std(range(25), ddof=1) * 0.9896, 1e-4)
    assert [capability(x, 0, 1).ppk for x in ([], [1], [0.1] * 3, [1, math.nan])] == [None] * 4


@pytest.mark.parametrize("n", [2, 3, 12, 1000])
@pytest.mark.parametrize("h", [-2, 0, 1.4, 1.5, 4])
def test_the_bound_is_the_noncentral_t(n, h):
    assert stats.nct.cdf(h * n**0.5, n - 1, lower_margin(h, n, 0.95) * n**0.5) == pytest.approx(0.95, abs=2e-5)


def test_huge_margins():
    assert lower_margin(1e4, 10, 0.9) == pytest.approx(1e4 * (stats.chi2.ppf(0.1, 9) / 9) ** 0.5)
    for h in (10, 100, 1e6):
        for result in (tolerance_from_summary(0, 1, 30, upper=h), curve_from_margins([h, h], 0.5, 30)):
            assert 0.999999 < result.reliability.lower <= result.reliability.value < 1


def test_the_spline_gives_the_same_bounds():
    h = np.linspace(-1, 30, 60)
    assert lower_margins(h, 5, 0.9) == pytest.approx([lower_margin(one, 5, 0.9) for one in h], abs=1e-4)


def test_lognormal_is_normal_in_the_logarithm():
    x = np.random.default_rng(1).normal(size=25)
    result = tolerance_from_values(np.exp(x), lower=0, upper=math.exp(3), distribution="lognormal")
    assert result.reliability.lower == pytest.approx(tolerance_from_values(x, upper=3).reliability.lower)


def test_repeats_are_not_specimens_and_an_outlier_is_told():
    x = np.random.default_rng(1).normal(size=6)
    repeated = tolerance_from_values(np.repeat(x, 4), upper=3, sources=list(np.repeat(range(6), 4)))
    assert repeated.reliability.lower == pytest.approx(tolerance_from_values(x, upper=3).reliability.lower)
    result = tolerance_from_values([*np.linspace(-1, 1, 200), 9], upper=8)
    assert not result.sound
    assert "The limits are broken by 1 of the 201 measured results." in result.notes


@pytest.mark.parametrize(("size", "h", "r"), [(5, 1, 0.3), (300, 6, 0.9)])
def test_equal_correlation_against_quadrature(size, h, r):
    def given(z):
        return -norm.pdf(z) * math.expm1(size * norm.logcdf((h - r**0.5 * z) / (1 - r) ** 0.5))

    exact = integrate.quad(given, -9, 12, points=[0, h], epsabs=0)[0]
    assert curve_from_margins([h] * size, r).failure_probability == pytest.approx(exact, rel=0.03)


def test_two_limits_that_scatter():
    tail = 2 * norm.sf(3)
    apart = curve_from_summary([0, 0], 3, 0, Limits(-15, 15, sd=4))
    together = curve_from_summary([0, 0], 3, 1, Limits(-15, 15, sd=4, common=True))
    assert apart.failure_probability == pytest.approx(1 - (1 - tail) ** 2, rel=0.005)
    assert together.failure_probability == pytest.approx(tail)
    assert curve_from_summary([0], 3, 0, Limits(upper=9, sd=4, correlation=0.5)).margin == pytest.approx(9 / 13**0.5)


def test_a_long_curve_of_rank_two():
    """A unit circle of directions fails where the radius, a Rayleigh variable, exceeds the margin."""
    angles = np.linspace(0, np.pi, 1000)
    curves = np.array([np.cos(angles), -np.cos(angles), np.sin(angles), -np.sin(angles)]) * 1.5**0.5
    assert curve_from_values(curves, Limits(-5, 5)).failure_probability == pytest.approx(math.exp(-12.5), rel=0.02)


def test_bounds_hold_their_confidence():
    for truth, bounds in (tolerance_bounds(8, [2.5, 3], 400), curve_bounds(12, [3] * 6, 0.9, 150)):
        assert (bounds[:, 0] >= truth).mean() >= 0.9
        assert np.median(bounds[:, 0]) < 0.15


def test_a_process_is_estimated_and_checked():
    x, segments = np.linspace(0, 30, 301), [Segment(30, -4, 4)]
    curves = process(40, x)
    result = excursion_from_values(curves, x, segments)
    assert (result.mean, result.sd, result.sd_derivative) == pytest.approx((0, 1, 1), abs=0.08)
    assert result.sound
    assert 0.98 < result.reliability.lower < result.reliability.value
    for changed in (curves + x / 10, curves * (0.5 + x / 30)):
        assert excursion_from_values(changed, x, segments).stationary is False
    assert not excursion_from_values(curves[:, ::20], x[::20], segments).sound
    assert excursion_from_summary(0, 1, 1, [Segment(1, -9, 9), Segment(1, 7, 9)]).failure_probability > 0.999


def test_curves_from_the_record(db, write):
    plan = '[campaign]\nname="rig"\n[[characteristic]]\nname="gap"\nunit="mm"\nlower=-4\nupper=4'
    campaign, x = db.apply(write(plan, "plan.toml")), np.linspace(0, 6, 21)
    for number, curve in enumerate(curves := process(12, x)):
        campaign.log(article=f"A{number}", measurements={"gap": dict(zip(x.tolist(), curve.tolist(), strict=True))})

    def assess(text):
        return tracker.assess_study(write(f'campaign="rig"\ncharacteristic="gap"\n{text}', "s.toml"), database=db)

    assert assess('kind="curve"').reliability.lower == pytest.approx(
        curve_from_values(curves, Limits(-4, 4)).reliability.lower, rel=1e-3
    )
    assert assess('kind="excursion"').crossings == pytest.approx(
        excursion_from_values(curves, x, [Segment(6, -4, 4)]).crossings
    )
    result = assess('kind="tolerance"\nupper="0.5 cm"')
    assert (result.lower, result.upper, result.specimens) == (-4, 5, 12)


def test_tables(write):
    write("angle [deg],a [mm],b [cm],c [mm]\n0,1,0.2,3\n5,2,0.4,6\n", "t.csv")
    assert tracker.assess_study(write('kind="curve"\ncurves="t.csv"\nupper="1 cm"', "s.toml")).margin == pytest.approx(
        3
    )
    assert tracker.assess_study(write('kind="tolerance"\nvalues="t.csv"\ncolumn="c"\nupper=9', "s.toml")).mean == 4.5


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("tolerance", "values=[1]\nupper=2", "at least two"),
        ("tolerance", "values=[0.1,0.1,0.1]\nupper=2", "zero scatter"),
        ("tolerance", "values=[1,2]", "no limit"),
        ("tolerance", "values=[1,2]\nn=50\nupper=3", "does not go with"),
        ("tolerance", 'values=[1,2]\nunit="mm"\nupper="3 kg"', "different things"),
        ("curve", "margins=[3,3,3]\ncorrelation=-0.9", "positive semidefinite"),
        ("curve", "margins=[3,3]\ncorrelation=[[1,0.2],[0.5,1]]", "symmetric"),
        ("curve", "curves=[[1,2],[1,2,3]]\nupper=9", "one grid"),
        ("curve", "curves=[[1,2],[1,2]]\nupper=9", "zero scatter"),
        ("curve", "curves=[[1,2]]\nupper=9", "at least two"),
        ("excursion", "mean=0\nsd=1\nsd_derivative=1", "needs segments"),
    ],
)
def test_refusals(write, kind, text, cause):
    with pytest.raises(tracker.InputError, match=cause):
        tracker.assess_study(write(f'kind="{kind}"\n{text}', "s.toml"))


def test_the_manual_s_examples_give_what_it_says(write):
    page = (ROOT / "docs" / "methods" / "characteristics.md").read_text(encoding="utf-8")
    examples = re.findall(r"```toml\n([^`]*)```\n\nQ is ([\d.e-]+\d)", page)
    assert len(examples) == 3
    for text, failure in examples:
        assert f"{tracker.assess_study(write(text, 's.toml')).failure_probability:.2g}" == failure
