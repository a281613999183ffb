"""An article's history, and failures by age."""

import numpy as np
import pytest
from pytest import approx

from tracker import InputError, NotFoundError, growth

LOG = (
    "test,date,article,configuration,hours,cycles,outcome,play [mm] | 1,2026-01-01,G1,A,100,5,pass,0.1 | "
    "2,2026-02-01,g1,B,200,10,fail,0.3 | 3,2026-02-01,G2,B,250,20,running, | 4,2026-03-01,G1,B,100,5,pass,0.4"
)


def test_an_article_s_history(rig, load):
    load(LOG)
    rig.add_defect("Noise", test="2", time=50)
    assert [(a.article, a.tests, a.hours, a.cycles, a.defects) for a in rig.articles()] == [
        ("G1", 3, 400, 20, 1),
        ("G2", 1, 250, 20, 0),
    ]
    found = rig.article("g1")
    assert (found.configurations, [(t.hours, t.cycles) for t in found.history]) == (
        ("A", "B"),
        [(100, 5), (300, 15), (400, 20)],
    )
    assert [(s.title, s.hours, s.timed) for s in found.sighted] == [("Noise", 150, True)]
    assert [(d.name, d.change, d.per_1000_hours) for d in found.characteristics] == [("play", 0.3, approx(1))]
    assert [(p.age, p.mean.value) for p in rig.failures_by_age().points] == [(150, 0.5)]
    assert [(p.age, p.articles) for p in rig.failures_by_age(age="cycles").points] == [(7.5, 2)]
    assert rig.articles(as_of=1) == []


def test_what_is_not_there_is_said(rig):
    rig.log(article="G1", outcome="pass")
    assert rig.article("G1").hours is None
    with pytest.raises(NotFoundError, match='has the article "G7"'):
        rig.article("G7")
    with pytest.raises(InputError, match="none has an age"):
        rig.failures_by_age()


def test_where_all_reach_one_age_the_mean_and_its_sd_are_those_of_their_counts():
    counts = np.array([0, 1, 1, 2, 5, 0, 3, 1, 0, 2, 1, 4])
    last = growth.mean_cumulative([list(range(1, n + 1)) for n in counts], [10] * 12).points[-1].mean
    assert (last.value, last.sd) == approx((counts.mean(), counts.std() / np.sqrt(12)))


def test_articles_that_fail_alike_still_leave_doubt():
    last = growth.mean_cumulative([[5], [5]], [10, 10]).points[-1].mean
    assert last.lower < 0.5 < 2 < last.upper


def test_its_bounds_hold_on_simulated_fleets():
    random, held = np.random.default_rng(2), []
    for _ in range(400):
        ends = random.uniform(5, 15, 30)
        failures = [random.uniform(0, end, random.poisson(0.2 * end * random.gamma(4, 0.25))) for end in ends]
        mean = [point.mean for point in growth.mean_cumulative(failures, ends).points if point.age <= 8][-1]
        held.append((mean.lower <= 1.6, mean.upper >= 1.6))
    assert np.mean(held, axis=0).min() >= 0.87  # 0.9, less two sampling errors
