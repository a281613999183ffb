import pytest

from tracker import InputError
from tracker.coverage import k_xap, level, share


def test_excess_hides_an_absence_only_in_the_plain_share():
    result = share([level("a", 1000, 1, 10), level("b", None, 1, 10)])
    assert (result.kc, result.kc_capped, result.missing) == (1, 0.5, ("b",))


def test_a_negative_coefficient_counts_as_it_is_and_is_capped_at_zero():
    result = share([level("a", 0.01, 1, 10)])
    assert (result.kc, result.kc_capped, result.short) == (-0.5, 0, ("a",))


@pytest.mark.parametrize("levels", [[], [level("a", 1, 1, None)]])
def test_no_required_units_give_no_share_and_say_why(levels):
    result = share(levels)
    assert (result.kc, result.kc_capped, len(result.notes)) == (None, None, 1)


def test_a_norm_must_be_above_zero():
    with pytest.raises(InputError):
        k_xap(1, 0)
