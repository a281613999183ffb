"""Ordinary ways to write a study that must not make it more hopeful."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import tracker
from tracker.assess.vibration.sound_levels import from_levels

OMEGA = 3000 * math.tau / 60


def margin(expression, limit, unit, **constants):
    """`limit` is normal, with a tenth of its mean for a deviation."""
    lines = "".join(f'constants.{name} = "{value}"\n' for name, value in constants.items())
    variable = f'variables.limit = {{ mean = {limit}, sd = {limit / 10}, unit = "{unit}" }}'
    return f'kind = "limit-state"\nmargin = "{expression}"\n{variable}\n{lines}'


@pytest.mark.parametrize(
    ("expression", "demand", "unit", "constants"),
    [
        ("limit - n", OMEGA, "rad/s", {"n": "3000 rpm"}),
        ("limit - n", OMEGA, "rad/s", {"n": "50 Hz"}),
        ("limit - n", 50, "Hz", {"n": "3000 rpm"}),
        ("limit - 2 * pi * n", OMEGA, "rad/s", {"n": "3000 rpm"}),
        ("limit - m * r * (2 * pi * n)**2", 0.2 * OMEGA**2, "N", {"m": "2 kg", "r": "100 mm", "n": "3000 rpm"}),
        ("limit - m * r * n**2", 0.2 * OMEGA**2, "N", {"m": "2 kg", "r": "100 mm", "n": f"{OMEGA} rad/s"}),
        ("limit - k * n**2", 90, "MPa", {"k": "1e-5 MPa/rpm^2", "n": "50 Hz"}),
        ("limit - s * (n / rated)**2", 25, "MPa", {"s": "100 MPa", "n": "3000 rpm", "rated": "100 Hz"}),
        ("limit - n * life", 180_000, "cycles", {"n": "3000 rpm", "life": "1 h"}),
    ],
)
def test_turns_and_radians(study, expression, demand, unit, constants):
    found = study(margin(expression, demand / 0.8, unit, **constants))
    assert found.sound and found.failure_probability == approx(norm.cdf(-2), rel=0.06)


@pytest.mark.parametrize(
    ("expression", "unit", "constants"),
    [
        ("limit - m * r * n**2", "N", {"m": "2 kg", "r": "100 mm"}),
        ("limit - torque * n", "W", {"torque": "10 N*m"}),
        ("limit - f * sin(n * when)", "N", {"f": "900 N", "when": "0.03 s"}),
    ],
)
def test_turns_where_radians_may_be_meant_are_not_sound(study, expression, unit, constants):
    found = study(margin(expression, 650, unit, n="3000 rpm", **constants))
    assert not found.sound and "n counts turns" in found.notes[0]


@pytest.mark.parametrize("by_hand", ["n * pi / 30", "0.10472 * n", "n / 9550", "2 * pi * n / 60"])
def test_rpm_converted_by_hand_is_refused(study, by_hand):
    with pytest.raises(tracker.InputError, match="convert rpm"):
        study(margin(f"limit - torque * ({by_hand})", 4, "kW", n="3000 rpm", torque="10 N*m"))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "text",
    [
        'kind = "stress-strength"\nstrength = { mean = 500, sd = 50 }\nstress = { mean = %d, sd = 20 }',
        'kind = "limit-state"\nmargin = "r - load"\n'
        "variables = { r = { mean = 500, sd = 50 }, load = { mean = %d, sd = 9 } }",
        margin("limit - p", 500, "MPa", p="%d MPa"),
        'kind = "capacity"\ncapacity = { mean = 500, cv = 0.1 }\n'
        'load = { expression = "f * min(t, 1)", duration = 2, variables.f = { mean = %d, sd = 20 } }',
    ],
)
def test_a_load_is_no_lighter_for_being_negative(study, text, sign):
    assert study(text % (400 * sign)).sound == (sign > 0)


def test_a_negative_temperature_is_no_load(study):
    text = 'kind = "stress-strength"\nstrength = { mean = 5, sd = 4, unit = "degC" }\nstress = { mean = -20, sd = 5 }'
    assert study(text.replace("sd = 5", 'sd = 5, unit = "degC"')).sound


@pytest.mark.parametrize("width", [0.002, 0.0002])
def test_a_short_pulse_at_a_fixed_time_is_not_missed(study, width):
    found = study(
        'kind = "capacity"\ncapacity = { mean = 500, cv = 0.1 }\n[load]\nduration = 10\n'
        f'expression = "f * (0.5 + 0.5 * step(t - 3.3131) * step({3.3131 + width} - t))"\n'
        "variables.f = { mean = 400, sd = 20 }"
    )
    assert not found.sound or found.failure_probability == approx(norm.cdf(-100 / math.hypot(50, 20)), rel=0.05)


@pytest.mark.parametrize("interpolation", ["linear", "log-log"])
def test_joined_bands_keep_a_loud_band_s_power(interpolation):
    spectrum = from_levels([125, 250, 500], [110, 140, 110], interpolation=interpolation)
    f = np.linspace(250 / 2**0.5, 250 * 2**0.5, 20_001)
    assert spectrum.density(f).mean() * (f[-1] - f[0]) == approx(20e-6**2 * 1e14, rel=0.01)


def test_a_loud_band_s_neighbours_gain_nothing_from_its_raised_centre():
    spectrum = from_levels([125, 250, 500], [110, 140, 110], interpolation="log-log")
    quiet, loud = (20e-6**2 * 10 ** (level / 10) / (centre / 2**0.5) for centre, level in ((125, 110), (250, 140)))
    assert spectrum.density(125 * 2**0.5) == approx(math.sqrt(quiet * loud))


SN = 'kind = "fatigue"\nsn = { c = 1e16, k = 5 }\n'
KSI = 6.894757293168361


def trace(top, stress=1.0, time=1.0):
    rows = (f"{n / 1000 / time:.6f},{100 * math.sin(n * math.tau / 100) / stress:.6f}" for n in range(2000))
    return "\n".join([top, *rows])


@pytest.mark.parametrize(
    ("top", "stress", "time"),
    [
        ("time,Stress (ksi) gauge 1", KSI, 1),
        ("time,stressKsi", KSI, 1),
        ("time,ksi_root", KSI, 1),
        ("millis,stress", 1, 1e-3),
        ("timeMs,stress", 1, 1e-3),
        ("tMs,stress", 1, 1e-3),
        ("elapsedMs,stress", 1, 1e-3),
        ("timeus,stress", 1, 1e-6),
        ("Unit,ksi\ntime,stress", KSI, 1),
        ("# units: ms, ksi\ntime,stress", KSI, 1e-3),
        ("time,stress x10 MPa", 10, 1),
        ("time,stress_tsi", 15.44, 1),
        ("sample,stress", 1, 1e-3),
    ],
)
def test_a_trace_s_unit_is_taken_or_refused_and_never_dropped(study, write, top, stress, time):
    write(trace("time [s],stress [MPa]"), "clean.csv")
    write(trace(top, stress, time), "odd.csv")
    clean = study(f'{SN}trace = "clean.csv"')
    try:
        found = study(f'{SN}trace = "odd.csv"')
    except tracker.InputError as error:
        assert "odd.csv" in str(error)
    else:
        assert found.life_seconds == approx(clean.life_seconds, rel=1e-3)


@pytest.mark.parametrize(("top", "time"), [("time,stress_ksi", 1), ("time_ms,stress_ksi", 1e-3)])
def test_a_logged_curve_has_the_unit_in_its_name(db, url, campaign, study, write, top, time):
    write(trace("time [s],stress [MPa]"), "clean.csv")
    campaign.import_file(write(trace(top, KSI, time)), test="T1")
    name = campaign.plan().characteristics[0].name
    found = study(f'{SN}campaign = "rig"\ncharacteristic = "{name}"', database=url)
    assert found.life_seconds == approx(study(f'{SN}trace = "clean.csv"').life_seconds, rel=1e-3)
