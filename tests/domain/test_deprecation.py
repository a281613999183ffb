import inspect
from dataclasses import dataclass

import pytest

from tracker.domain.deprecation import deprecated


def test_a_function_goes_on_working_and_warns_at_its_caller():
    @deprecated("double", instead="scale")
    def double(value, *, times=2):
        return value * times

    with pytest.warns(FutureWarning, match="double is deprecated.*Use scale") as caught:
        assert double(4) == 8
    assert caught[0].filename == __file__
    assert str(inspect.signature(double)) == "(value, *, times=2)"
    assert double.__doc__ == "Deprecated: use scale."


def test_a_class_stays_a_class():
    @deprecated("Old", instead="New")
    @dataclass
    class Old:
        size: int

    with pytest.warns(FutureWarning, match="Use New"):
        made = Old(3)
    assert (isinstance(made, Old), made.size) == (True, 3)
