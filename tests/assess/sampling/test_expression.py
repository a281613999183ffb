import math
import pickle

import numpy as np
import pytest

from tracker import InputError
from tracker.assess.sampling.expression import parse_expression


def test_it_computes_as_arithmetic_does_after_pickling():
    text = "-x**2 + 2**-y / k\n - min(x, y, 1) + atan2(y, x)*pi - 2**3**2"
    expression = pickle.loads(pickle.dumps(parse_expression(text, ["x", "y", "z"], ["k"]).with_constants({"k": 4})))
    expected = [-(x**2) + 2**-3 / 4 - min(x, 1) + math.atan2(3, x) * math.pi - 512 for x in (0.5, 2)]
    assert expression(x=np.array([0.5, 2]), y=3) == pytest.approx(expected)
    assert expression.names == {"x", "y"}


def test_overflow_and_undefined_values_neither_hang_nor_raise():
    assert parse_expression("9**9**9**9", [])() == math.inf
    assert np.isnan(parse_expression("min(1, (-8)**0.5)", [])())


def test_the_micro_sign_is_a_name():
    assert parse_expression("2*\u00b5", ["\u00b5"])(**{"\u00b5": 2}) == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lod + 1", 'Did you mean "load"'),
        ("open(load)", 'unknown function "open"'),
        ("load.real", '"load.real" is not allowed'),
        ("load[0]", "not allowed"),
        ("load < 1", "not allowed"),
        ("1,5*load", "decimal point"),
        ("load^2", "power"),
        ("load # a\n - 1", "not arithmetic"),
        ("sqrt(load, 2)", "takes one value"),
        ("load +", "cannot be read"),
        ("9" * 400, "too large"),
        ("-" * 9000 + "1", "too deeply"),
        ("1+" * 9000 + "1", "longer than"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_expression(text, ["load"])
