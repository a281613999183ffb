import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tracker.curves.judging import trace_of_arrays
from tracker.domain.plan import Characteristic

TENTHS = st.integers(-20, 20).map(lambda n: n / 10)
VALUES = TENTHS | st.sampled_from([math.nan, math.inf, -math.inf])


@st.composite
def characteristics(draw):
    exclusive = draw(st.sampled_from([None, "lower", "upper", "both"]))
    if draw(st.booleans()):
        return Characteristic("x", lower=draw(st.none() | TENTHS), upper=draw(st.none() | TENTHS), exclusive=exclusive)
    positions = sorted(draw(st.lists(TENTHS, min_size=2, max_size=5)))
    sides = [
        [draw(TENTHS) if limited else None for _ in positions]
        for limited in draw(st.tuples(st.booleans(), st.booleans()))
    ]
    return Characteristic("x", profile=tuple(zip(positions, *sides, strict=True)), exclusive=exclusive)


@given(characteristics(), st.lists(st.tuples(TENTHS, VALUES), min_size=1, max_size=40))
def test_each_verdict_is_that_of_the_single_value(known, points):
    trace = trace_of_arrays(known, *np.array(points).T)
    verdicts = [known.tolerance(position).verdict(value) for position, value in points]
    assert trace.failed.tolist() == [verdict == "fail" for verdict in verdicts]
    assert trace.judged.tolist() == [verdict is not None for verdict in verdicts]
    assert bool(trace.worst_places()) == ("fail" in verdicts)
    if np.isfinite(trace.values).all() and known.allows(trace.values.min(), trace.values.max()):
        assert "fail" not in verdicts


def test_a_curve_that_lies_on_its_limit_passes():
    known, positions = Characteristic("x", profile=((0, None, 0.1), (3, None, 1.0))), np.arange(31) / 10
    assert not trace_of_arrays(known, positions, np.round(0.1 + 0.3 * positions, 2)).failed.any()
