import pytest

from tracker.domain import units


@pytest.mark.parametrize(
    ("source", "target"),
    [
        *((f"{prefix}Pa", "kPa") for prefix in ("p", "n", "u", "m", "c", "", "M", "G")),
        ("N*ms", "s*kN"),
        ("mm2", "cm2"),
        ("mL/ms", "L/s"),
        ("kg/mm3", "mg/m3"),
        ("mrad/s", "rad/ms"),
        ("K/ms", "K/s"),
    ],
)
def test_a_change_of_prefix_is_what_pint_gives(source, target):
    assert units.conversion(source, target) == units._by_pint(units._readings(source)[0], units._readings(target)[0])
