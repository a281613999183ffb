import math

import pytest

from tracker import InputError
from tracker.domain import unit_names
from tracker.domain.units import conversion, is_known, to_kelvin


@pytest.mark.parametrize(
    ("value", "source", "target", "expected"),
    [
        (320, "bar", "MPa", 32),
        (0.3, "bar", "kPa", 30),
        (32, "°F", "°C", 0),
        (273.15, "K", "degC", 0),
        (5, "°C", "K", 278.15),
        (5, "C", "°C", 5),
        (5, "℃", "deg C", 5),
        (60, "rpm", "Hz", 1),
        (60, "об/мин", "1/s", 1),
        (1, "kgf/mm2", "МПа", 9.80665),
        (1, "N/mm²", "MPa", 1),
        (1, "Nm", "N·mm", 1000),
        (1, "g", "m/s²", 9.80665),
        (1, "g", "kg", 0.001),
        (1, "mil", "mm", 0.0254),
        (1, "\u00b5m", "\u03bcm", 1),
        (1, "k\u2126", "\u03a9", 1000),
        (1, "MΩ", "mΩ", 1e9),
        (1, "ML/MIN", "mL/min", 1),
        (60, "°C/min", "K/s", 1),
        (1, "g²/Hz", "(m/s²)²/Hz", 96.1703842225),
        (1, "%", "ppm", 10000),
        (3, "dB", "dB", 3),
        (3, "widgets", "widgets", 3),
        (3, "cycles", None, 3),
        (1, "rad/s", "Hz", 1 / (2 * math.pi)),
        (1, "klbf", "kN", 4.4482216152605),
        (1500, "microstrain", "%", 0.15),
        (1500, "\u00b5ε", "mm/m", 1.5),
        (1, "ustrain", "µm/m", 1),
        (1, "MPa√m", "MN/m^1.5", 1),
        (1, "µV/√Hz", "nV/sqrt(Hz)", 1000),
        (1, "MPa^2/(rad/s)", "(MPa)^2/Hz", 2 * math.pi),
        (1, "g²/Hz", "g²/(rad/s)", 1 / (2 * math.pi)),
        (1, "(m/s²)²/(rad/s)", "(m/s²)²/Hz", 2 * math.pi),
        (1, "(rad/s)²/Hz", "(mrad/s)²/Hz", 1e6),
        (1, "N/(mm/s)", "N*s/m", 1000),
    ],
)
def test_conversions_equal_their_definitions_exactly(value, source, target, expected):
    assert conversion(source, target)(float(value)) == expected


@pytest.mark.parametrize(
    ("source", "target"),
    [("kg", "MPa"), ("deg", "%"), ("pcs", "m"), ("dB", "dBm"), ("psig", "psi"), ("Nm", "mm"), ("h", None)],
)
def test_unlike_units_and_labels_are_refused(source, target):
    with pytest.raises(InputError):
        conversion(source, target)


@pytest.mark.parametrize(
    "unit", ["MPa*m^0.5", "MPa√m", "MPa·√m", "MPa*sqrt(m)", "MPa m^1/2", "MPa-m^(1/2)", "MPa·m½", "MN m^-3/2"]
)
def test_a_toughness_converts_however_its_root_is_written(unit):
    assert conversion("ksi√in", unit)(1.0) == pytest.approx(1.098843, rel=1e-6)
    assert conversion(unit, "N/mm^1.5")(1.0) == pytest.approx(math.sqrt(1000))


@pytest.mark.parametrize(
    ("source", "target"),
    [("MPa√m", "MPa"), ("MPa*m^0.55", "MPa√m"), ("MPa²/(rad/s)", "MPa²*s"), ("MPa²/rad/s", "MPa²/Hz"), ("rad/Hz", "s")],
)
def test_no_root_or_turn_is_dropped(source, target):
    with pytest.raises(InputError):
        conversion(source, target)


def test_pint_knows_every_unit_in_the_table():
    for symbol in unit_names._tables()[0]:
        assert is_known(symbol) or any(char.isdigit() or char == "_" for char in symbol), symbol
        if is_known(symbol) and not to_kelvin(symbol):
            assert conversion(f"{symbol}*km", f"{symbol}*m")(1.0) == 1000


def test_a_temperature_difference_takes_no_offset():
    assert to_kelvin("°F").difference(9.0) == 5
    assert to_kelvin("V") is None
