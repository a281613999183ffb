import numpy as np
import pytest
from scipy import stats

import tracker
from tracker.planning.differences import shift_of_rate

A, B = [7.1, 6.4, 8.0, 7.7], [5.2, 5.4, 5.1, 5.6, 5.3, 5.0]


@pytest.fixture
def builds(campaign):
    for number, value in enumerate(A):
        campaign.log(configuration="A", measurements={"leak": value}, defect=[] if number else ["Leaks"])
    campaign.fix_defect("Leaks")
    for value in B:
        campaign.log(configuration="b", measurements={"leak": value})
    return campaign


def test_what_each_saw_and_fixed(builds):
    a, b = builds.configurations()
    assert (a.tests, a.successes, a.seen, a.fixed, a.current) == (4, 3, ("D1",), (), False)
    assert (b.tests, b.successes, b.seen, b.fixed, b.current) == (6, 6, (), ("D1",), True)
    exact = stats.binomtest(3, 4).proportion_ci(0.8)
    assert (a.success_rate.lower, a.success_rate.upper) == pytest.approx(exact)


def test_the_shift_has_welchs_bounds(builds):
    builds.log(configuration="B", outcome="aborted", measurements={"leak": 99})
    (shift,) = builds.compare("a", "B", confidence=0.95).characteristics
    welch = stats.ttest_ind(B, A, equal_var=False).confidence_interval(0.9)
    assert shift.difference.value == pytest.approx(np.mean(B) - np.mean(A))
    assert (shift.difference.lower, shift.difference.upper) == pytest.approx(welch)


@pytest.mark.parametrize(("a", "b"), [(0.5, 0.5), (0.7, 0.9), (0.3, 0.8)])
def test_the_bound_on_a_shift_of_rate_holds_at_least_as_often_as_it_says(a, b):
    held = sum(
        stats.binom.pmf(x, 15, a) * stats.binom.pmf(y, 20, b)
        for x in range(16)
        for y in range(21)
        if shift_of_rate((x, 15), (y, 20), 0.9).lower <= b - a
    )
    assert 0.9 <= held < 0.98  # the correction for continuity errs on the safe side


def test_a_reading_that_is_a_bound_leaves_no_mean(builds):
    builds.log(configuration="B", measurements={"leak": ">50"})
    (shift,) = builds.compare("A", "B").characteristics
    assert shift.b.mean is shift.difference.value is None and "T11" in shift.notes[0]


def test_one_value_gives_no_bounds_and_a_wrong_name_is_refused(builds):
    builds.log(configuration="C", measurements={"leak": 1})
    assert builds.compare("B", "C").characteristics[0].difference.lower is None
    with pytest.raises(tracker.NotFoundError):
        builds.compare("A", "Z")
    with pytest.raises(tracker.InputError, match="Name two"):
        builds.compare("A", "a")
