import math

import pytest
from pytest import approx

from tracker.assess.sampling.expression import parse_expression
from tracker.assess.sampling.expression_units import in_its_units
from tracker.domain.errors import InputError
from tracker.domain.notes import Caution


def worked(text, given, **options):
    """Its value, and whether it is sound. `given` is as in "a=2 kN, b=3"."""
    parts = {name.strip(): value.split() for name, value in (item.split("=") for item in given.split(","))}
    units = {name: " ".join(value[1:]) or None for name, value in parts.items()}
    checked = in_its_units(parse_expression(text, parts), units, **options)
    value = float(checked.expression(**{name: float(value[0]) for name, value in parts.items()}))
    return value, not any(isinstance(note, Caution) for note in checked.notes)


@pytest.mark.parametrize(
    ("text", "given", "value"),
    [
        ("a - b", "a=2 kN, b=0.001 MN", 1),
        ("s * area - f", "s=2 MPa, area=10 mm2, f=1 lbf", 20 - 4.4482216152605),
        ("s / t - 1.5", "s=2 MPa, t=500 kPa", 2.5),
        ("s - 400", "s=500 MPa", 100),
        ("s * area - 15", "s=2 MPa, area=10 mm2", 5),
        ("f - m * a", "f=30 N, m=2 kg, a=1 g", 30 - 2 * 9.80665),
        ("f - m * a", "f=3 N, m=200 g, a=10 m/s2", 1),
        ("f - w", "f=10 N, w=1 lb", 10 - 4.4482216152605),
        ("sqrt(k / m) / (2 * pi) - f", "k=4 N/mm, m=10 kg, f=60 rpm", (20 / 2 / math.pi - 1) / math.sqrt(1000)),
        ("cos(a)", "a=60 deg", 0.5),
        ("cos(radians(a))", "a=60 deg", 0.5),
        ("limit - degrees(atan(y / x))", "limit=50 deg, y=1 m, x=1000 mm", 5),
        ("limit - atan(y / x)", "limit=50 deg, y=1 m, x=1000 mm", 5),
        ("limit - t", "limit=100 degC, t=194 degF", 10),
        ("limit - (t + rise)", "limit=100 degC, t=300 K, rise=9 Δ°F", 100 - 31.85),
        ("s - e * alpha * (t - t0)", "s=300 MPa, e=200 GPa, alpha=1e-5 1/K, t=122 degF, t0=0 degC", 200),
        ("s * (1 + extra) - f", "s=100 N, extra=5 %, f=100 N", 5),
        ("1 - leak", "leak=0.4 %", 0.6),
        ("min(s - 400, limit - t)", "s=402 MPa, limit=90 degC, t=85 degC", 2),
        ("a - b", "a=60 HRC, b=58 HRC", 2),
        ("n - rate * t", "n=5000 cycles, rate=1 Hz, t=1 h", 1400),
        ("a - b * 1000", "a=3000, b=2", 1000),
    ],
)
def test_it_is_worked_in_consistent_units(text, given, value):
    assert worked(text, given) == (approx(value), True)


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("s * area - f", "s=2 MPa, area=10, f=1 lbf"),
        ("s * area - 15", "s=2 ksi, area=10 mm2"),
        ("a + b - 5", "a=2 kN, b=0.001 MN"),
        ("limit - (t + rise)", "limit=100 degC, t=300 K, rise=9 degF"),
        ("log(s) - 2", "s=20 MPa"),
        ("c * s**(-m) - 1", "c=1e9, s=20 MPa, m=3"),
        ("s - e * alpha * t", "s=300 MPa, e=200 GPa, alpha=1e-5 1/K, t=50 degC"),
    ],
)
def test_a_unit_that_is_left_to_a_guess_is_not_sound(text, given):
    assert not worked(text, given)[1]


@pytest.mark.parametrize(
    ("text", "given", "cause"),
    [
        ("s - f", "s=2 MPa, f=1 N", "a stress against a force"),
        ("s * pi * d / 4 - f", "s=2 MPa, d=3 mm, f=1 N", "a force per length against a force"),
        ("a - b", "a=60 psig, b=1 MPa", "do not agree"),
        ("s * area - f * 1000", "s=2 MPa, area=10 mm2, f=1 kN", "convert units itself"),
        ("s * area / 1000 - f", "s=2 MPa, area=10 mm2, f=1 kN", "convert units itself"),
        ("s * (d / 1000)**2 - f", "s=2 Pa, d=10 mm, f=1 N", "convert units itself"),
        ("cos(a * pi / 180)", "a=60 deg", "convert units itself"),
        ("s * (1 + extra / 100)", "s=100 N, extra=5 %", "convert units itself"),
    ],
)
def test_units_that_cannot_agree_are_refused(text, given, cause):
    with pytest.raises(InputError, match=cause):
        worked(text, given)


@pytest.mark.parametrize(
    ("text", "given", "value"),
    [
        ("a * sin(pi * t)", "t=0.5, a=0.1 MN", 100),
        ("a * (1 - exp(-rate * (t - delay)))", "t=0.5, a=100, rate=10, delay=400 ms", 100 * (1 - math.exp(-1))),
        ("a * exp(-(delay - t) / 0.1)", "t=0.5, a=100 kN, delay=600 ms", 100 * math.exp(-1)),
        ("a + slope * t", "t=0.5, a=1000 N, slope=4 kN", 3),
        ("a + slope * t", "t=0.5, a=1 kN, slope=120 kN/min", 2),
    ],
)
def test_a_load_s_time_is_in_seconds(text, given, value):
    assert worked(text, given, time="t", result="kN") == (approx(value), True)
