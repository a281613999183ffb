import math

import numpy as np
import pytest

from tracker import growth
from tracker.growth.components import Part, by_component


def test_pooled_effectiveness_by_hand():
    # Neither has a curve to speak of, so β is the 4 and the 2 found. Before each test: 4, 3, 2, 2 and 2, 2, 2, 2.
    result = by_component([Part("seal", [4, 0, 0, 0], [1, 2, 4]), Part("coil", [0, 0, 1, 1], [], 2)], 0.9)
    assert result.effectiveness == 3 / (11 + 8)
    assert [(row.name, row.fix_rate) for row in result.components] == [("coil", 0), ("seal", 0.75)]
    whole = -math.log(growth.fit([4, 0, 1, 1]).reliability.value)
    coil, seal = (2 * 0.5 + 5 * whole * 2 / 6) / 7, (4 * 0 + 5 * whole * 4 / 6) / 9
    assert result.components[0].next_test == pytest.approx(whole * coil / (coil + seal))
    assert "coil" in result.notes[0]


def test_parts_in_proportion_share_the_whole_in_that_proportion():
    halving = np.array([16, 8, 4, 2])
    rows = by_component([Part("a", halving.tolist(), []), Part("b", (3 * halving).tolist(), [])], 0.9).components
    figures = [figure for row in rows for figure in (row.remaining.value, row.next_test, row.share)]
    assert figures == pytest.approx([6, 3, 0.75, 2, 1, 0.25])


@pytest.mark.parametrize("seed", range(12))
def test_parts_never_exceed_the_whole_and_an_unbounded_one_has_no_count(seed):
    random = np.random.default_rng(seed)
    counts = random.poisson(random.uniform(0.3, 3, (3, 1)) * random.uniform(0.6, 1.1, (3, 1)) ** np.arange(12))
    whole = growth.fit(counts.sum(axis=0), adequacy=False)
    rows = by_component([Part(str(n), row.tolist(), []) for n, row in enumerate(counts)], 0.9).components
    for row in rows:
        own = growth.fit(counts[int(row.name)], adequacy=False)
        assert (row.remaining.value is None) == (own.remaining.upper is None)
    if whole.status == "ok":
        assert sum(row.remaining.value or 0 for row in rows) <= whole.remaining.value * (1 + 1e-12)
        assert sum(row.next_test for row in rows) == pytest.approx(-math.log(whole.reliability.value))
    else:
        assert sum(row.next_test for row in rows) <= counts.sum() / 12 * (1 + 1e-12)


def test_no_defects_give_no_rows():
    assert by_component([Part("seal", [0, 0, 0], [])], 0.9).components == ()
