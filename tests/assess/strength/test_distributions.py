import pickle

import numpy as np
import pytest
from scipy import stats

from tracker.assess import distribution, fit_distribution
from tracker.domain.errors import InputError

LAWS = [
    (distribution("normal", mean=5, sd=2), stats.norm(5, 2)),
    (distribution("lognormal", log_mean=1, log_sd=0.3), stats.lognorm(0.3, scale=np.e)),
    (distribution("weibull", shape=12, scale=125), stats.weibull_min(12, scale=125)),
    (distribution("gumbel", location=5, scale=2), stats.gumbel_r(5, 2)),
    (distribution("uniform", lower=2, upper=7), stats.uniform(2, 5)),
    (distribution("exponential", rate=0.25), stats.expon(scale=4)),
]


@pytest.mark.parametrize(("ours", "theirs"), LAWS)
def test_laws_match_scipy_far_into_both_tails(ours, theirs):
    u = np.array([0.0, 1, 4, 9])
    assert ours.from_normal(-u) == pytest.approx(theirs.ppf(stats.norm.sf(u)), rel=1e-10, abs=0)
    assert ours.from_normal(u) == pytest.approx(theirs.isf(stats.norm.sf(u)), rel=1e-10, abs=0)
    x = np.append(theirs.ppf([1e-4, 0.3, 0.9999]), -1)
    for name in ("cdf", "sf", "pdf"):
        assert getattr(ours, name)(x) == pytest.approx(getattr(theirs, name)(x), rel=1e-9, abs=0)
    assert (ours.mean, ours.sd) == pytest.approx((theirs.mean(), theirs.std()))
    again = distribution(ours.law, mean=theirs.mean(), cv=theirs.std() / theirs.mean())
    assert (again.location, again.scale) == pytest.approx((ours.location, ours.scale))
    assert pickle.loads(pickle.dumps(ours)) == ours


def test_likelihood_fits_match_scipy():
    values = [118.0, 131, 102, 125, 109, 122, 127, 96]
    shape, _, scale = stats.weibull_min.fit(values, floc=0)
    weibull, gumbel = fit_distribution("weibull", values), fit_distribution("gumbel", values)
    assert (1 / weibull.scale, np.exp(weibull.location)) == pytest.approx((shape, scale), rel=1e-5)
    assert (gumbel.location, gumbel.scale) == pytest.approx(stats.gumbel_r.fit(values))


def test_a_change_of_temperature_scale_keeps_the_probabilities():
    celsius = distribution("lognormal", mean=100, sd=10, unit="°C")
    assert celsius.to("°F").cdf(212) == pytest.approx(celsius.cdf(100))
    assert (celsius.to("°F").mean, celsius.to("°F").sd) == pytest.approx((212, 18))


@pytest.mark.parametrize(
    ("law", "given", "cause"),
    [
        ("normal", {"mean": 1, "sd": 0}, "zero scatter"),
        ("normal", {"mean": 1, "sd": 1, "n": 1}, "One specimen"),
        ("normal", {"mean": 1, "sd": 1, "cv": 1}, "takes mean and sd"),
        ("lognormal", {"mean": -1, "sd": 1}, "above zero"),
        ("weibull", {"shape": 1e-5, "scale": 1}, "too wide"),
        ("uniform", {"lower": 2, "upper": 1}, "under its upper"),
        ("exponential", {"mean": 2, "sd": 1}, "equals its mean"),
    ],
)
def test_impossible_parameters_are_refused(law, given, cause):
    with pytest.raises(InputError, match=cause):
        distribution(law, **given)
