"""Against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

from tracker.curves.taking import take
from tracker.domain.bounds import Bound
from tracker.domain.plan import Characteristic

TRIANGLE = {0: 0, 1: 10, 3: 0}


def taken(points, how, **keys):
    pairs = points.items() if isinstance(points, dict) else points
    return take(Characteristic("d", derived_from="x", take=how, **keys), *np.array(list(pairs), dtype=float).T)


@pytest.mark.parametrize("order", [(0, 1, 3), (3, 1, 0), (1, 3, 0)])
@pytest.mark.parametrize(
    ("how", "keys", "expected"),
    [
        ("max", {}, 10),
        ("max", {"over": (1.5, 2.5)}, 7.5),
        ("min", {"over": (0.5, 2.5)}, 2.5),
        ("integral", {}, 15),
        ("integral", {"over": (0.5, 2)}, 3.75 + 7.5),
        ("mean", {}, 5),
        ("mean", {"over": (1.2, 1.4)}, 8.5),
        ("rms", {}, 10 / math.sqrt(3)),
        ("at", {"at": 2}, 5),
        ("at", {"at": 3}, 0),
        ("reaches", {"level": 4}, 0.4),
        ("reaches", {"level": 0}, 0),
        ("reaches", {"level": 10}, 1),
        ("reaches", {"level": 4, "over": (1, 3)}, 2.2),
        ("rises", {"level": 4}, 0.4),
        ("falls", {"level": 4, "over": (1, 3)}, 2.2),
    ],
)
def test_a_triangle(order, how, keys, expected):
    assert taken({at: TRIANGLE[at] for at in order}, how, **keys) == approx(expected, rel=1e-12)


def test_a_sine():
    points = {t: math.sin(t) for t in np.linspace(0, math.pi, 10_001)}
    found = [taken(points, "integral"), taken(points, "rms"), taken(points, "reaches", level=0.5)]
    assert found == approx([2, math.sqrt(0.5), math.pi / 6], rel=1e-7)


def test_a_result_on_its_limit_is_not_rounded_off_it():
    assert taken({n / 1000: 0.1 for n in range(3001)}, "integral") == 0.3


@pytest.mark.parametrize(("how", "level"), [("reaches", 11), ("rises", 11), ("falls", -1)])
def test_a_level_that_is_never_reached_is_a_bound(how, level):
    assert taken(TRIANGLE, how, level=level) == Bound(">", 3)


@pytest.mark.parametrize(
    ("points", "how", "keys", "said"),
    [
        (TRIANGLE, "mean", {"over": (2, 3.001)}, "does not span 2 to 3.001"),
        (TRIANGLE, "max", {"over": (-1, 2)}, "does not span"),
        (TRIANGLE, "at", {"at": 4}, "does not reach 4"),
        (TRIANGLE, "rises", {"level": 4, "over": (1, 3)}, "already at or above 4 at 1"),
        (TRIANGLE, "falls", {"level": 4}, "already at or below 4 at 0"),
        (TRIANGLE, "falls", {"level": 0}, "already at or below 0 at 0"),
        (TRIANGLE, "reaches", {"level": 11, "lower": 2}, "Say which way"),
        (TRIANGLE, "reaches", {"level": -1, "norm": 1, "required": 2}, "Say which way"),
        ({1: 5}, "integral", {}, "only one position"),
        ([(0, 1), (1, 1), (0, 5), (1, 5)], "integral", {}, "more than once"),
        ([(x, 1) for x in (*range(100), *np.arange(98.5, 0, -1))], "mean", {}, "more than once"),
        ([(0, 1), (1, 1), (1, 5), (2, 5)], "at", {"at": 1}, "more than one value"),
    ],
)
def test_no_value_is_made_up(points, how, keys, said):
    assert said in taken(points, how, **keys)


@pytest.mark.parametrize("how", ["max", "mean", "rms", "integral", "reaches", "rises"])
@pytest.mark.parametrize("lost", [math.nan, math.inf])
def test_a_lost_reading_spoils_only_what_rests_on_it(how, lost):
    points = {0: 0, 1: 1, 2: lost, 3: 9}
    assert not math.isfinite(taken(points, how, level=5))
    assert math.isfinite(taken(points, how, level=0.5, over=(0, 1)))
