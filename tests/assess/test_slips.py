"""Slips of ordinary work that flatter a study, each beside the same study without the slip."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import signal
from scipy.stats import norm

import tracker
from tracker.assess import Endurance, Spectrum, assess_fatigue, assess_resonance

CURVE = Endurance(c=1e18, k=6)
TIMES = np.arange(4000) / 2000
NOISE = signal.lfilter(*signal.butter(4, [0.02, 0.06], "band"), np.random.default_rng(1).normal(size=len(TIMES)))
NOISE *= 50 / NOISE.std()
TONE = 100 * np.sin(math.tau * 3.1 * TIMES)
SPRING = """kind = "capacity"
capacity = { mean = 25, cv = 0.05 }
[load]
duration = %s
samples = 256
damping = 0
masses = { m = 1 }
springs.k = { between = ["ground", "m"], stiffness = 100 }
force = [{ on = "m", expression = "%s", variables.f = { mean = 10, sd = 0.5 } }]"""


def says(result, words):
    return any(words in note for note in result.notes)


def write_trace(write, header, values):
    write("\n".join([header, *(f"{t},{value:.6f}" for t, value in zip(TIMES, values, strict=True))]), "trace.csv")


@pytest.mark.parametrize(
    ("force", "too_short", "factor"), [("f", 0.1, 2), ("3 * f * step(0.08 - t)", 0.1, 6 * math.sin(0.4))]
)
def test_a_structure_is_followed_to_its_peak(study, force, too_short, factor):
    cut, whole = study(SPRING % (too_short, force)), study(SPRING % (0.5, force))
    assert not cut.sound and "Lengthen duration" in cut.notes[0]
    assert whole.sound and whole.parts[0].mean_peak == approx(10 * factor, rel=0.01)


def test_a_ramp_may_end_with_the_duration(study):
    found = study(SPRING % (2 * math.tau / 10, "f * t"))
    assert found.sound


@pytest.mark.parametrize(
    ("shape", "rising"),
    [
        ("t", True),
        ("(1 - exp(-t / 10))", True),
        ("sin(pi * t)", False),
        ("min(2 * t, 1)", False),
        ("(1 - exp(-9 * t))", False),
    ],
)
def test_a_load_that_is_still_rising_is_not_sound(study, shape, rising):
    load = f'load = {{ expression = "f * {shape}", duration = 1, samples = 256, variables.f = {{ mean = 9, sd = 1 }} }}'
    found = study(f'kind = "capacity"\ncapacity = {{ mean = 14, cv = 0.1 }}\n{load}')
    assert (found.sound, says(found, "still rising")) == (not rising, rising)


@pytest.mark.parametrize("values", [NOISE.clip(-70, 70), NOISE.clip(-110, None), TONE.clip(None, 90).round()])
def test_a_clipped_trace_is_not_sound(values):
    found = assess_fatigue(Spectrum.from_trace(values - values.mean(), 2000), CURVE)
    assert not found.sound and "ran out of range" in found.notes[0]
    assert assess_fatigue(Spectrum.from_trace(values - values.mean(), 2000, peaks="sampled"), CURVE).sound


@pytest.mark.parametrize(
    "values",
    [NOISE, NOISE.round(-1), TONE, TONE.round(), np.sin(math.tau * 20 * TIMES), np.sign(TONE), TONE.clip(0, None)],
)
def test_rounding_and_resting_are_not_clipping(values):
    assert not says(assess_fatigue(Spectrum.from_trace(values, 2000), CURVE), "ran out of range")


def test_damage_doubts_a_clipped_trace(study, write):
    write_trace(write, "time [s],load [g]", 1 + NOISE.clip(-70, 70) / 100)
    found = study(
        'kind = "damage"\nonset = "static"\nhole = "120 mm"\nwidth = "300 mm"\nthickness = "4 mm"\nheight = "200 mm"\n'
        'strip = "150 mm"\nsharing = 0.8\nmoment = "12 kN*m"\nultimate = "420 MPa"\n'
        'loading = { duration = "2 h", trace = "trace.csv" }'
    )
    assert not found.sound and says(found, "ran out of range")


@pytest.mark.parametrize(("hertz", "peaks", "sound"), [(1500, None, False), (1500, "between", True), (700, None, True)])
def test_a_trace_shows_nothing_above_half_its_rate(hertz, peaks, sound):
    base = Spectrum.from_trace(np.sin(math.tau * 20 * TIMES), 2000, peaks=peaks)
    assert assess_resonance(base, hertz, 0.05, stress_per_g=50, endurance=CURVE).sound == sound


@pytest.mark.parametrize(
    ("name", "keys", "sound"),
    [
        ("accel", "", False),
        ("Force1", "", False),
        ("load", 'unit = "MPa"', True),
        ("stress", "", True),
        ("a", "", True),
    ],
)
def test_a_channel_of_another_quantity_is_not_taken_for_stress(study, write, name, keys, sound):
    write_trace(write, f"time,{name}", 9 * np.sin(math.tau * 20 * TIMES))
    found = study(f'kind = "fatigue"\nsn = {{ c = 1e18, k = 6 }}\ntrace = "trace.csv"\n{keys}')
    assert found.sound == sound and not says(found, "compressive")


@pytest.mark.parametrize(("damping", "sound"), [("0.5", False), ('"50 %"', True), ('"0.5 %"', True), ("0.05", True)])
def test_a_damping_that_may_be_a_percentage(study, damping, sound):
    text = (
        f'kind = "fatigue"\nbase.spectrum = [[20, 1], [900, 1]]\nresonance = {{ frequency = 90, damping = {damping} }}'
    )
    assert study(text).sound == sound


@pytest.mark.parametrize(
    ("last", "unit", "sound"), [(250, "", False), (250, 'unit = "Pa^2/Hz"', True), (300, "", True)]
)
def test_decibels_with_no_unit(study, last, unit, sound):
    found = study(
        'kind = "panel"\nsize = [0.3, 0.2]\nthickness = 0.002\ndamping = 0.02\n'
        "material = { modulus = 70e9, poisson = 0.33, density = 2700 }\n"
        f'[pressure]\nspectrum = [[63, 140], [125, 144], [{last}, 146]]\ninterpolation = "log-log"\n{unit}'
    )
    assert found.sound == sound


@pytest.mark.parametrize(("load", "sound"), [(40, False), (275, True)])
@pytest.mark.parametrize(
    "text",
    [
        'kind = "stress-strength"\nstrength = { mean = 400, sd = 99 }\nstress = { mean = %d, sd = 3, unit = "ksi" }',
        'kind = "limit-state"\nmargin = "r - s"\nconstants.s = %d\nvariables.r = { mean = "400 MPa", sd = 99 }',
        'kind = "capacity"\ncapacity = { mean = 400, cv = 0.2 }\n'
        'load = { expression = "f", duration = 1, samples = 256, variables.f = { mean = "%d kip", sd = 3 } }',
    ],
)
def test_a_great_margin_needs_a_unit_on_both_sides(study, text, load, sound):
    assert study(text % load).sound == sound


def test_a_great_margin_with_both_units_is_sound(study):
    assert study('kind = "stress-strength"\nstrength = { mean = "400 MPa", sd = 30 }\nstress = "4 ksi"').sound


@pytest.mark.parametrize(("margin", "sound"), [("r / s", False), ("min(r / s, r / 9)", False), ("r / s - 1", True)])
def test_a_safety_factor_is_no_margin(study, margin, sound):
    found = study(f'kind = "limit-state"\nmargin = "{margin}"\nconstants.s = 8\nvariables.r = {{ mean = 10, sd = 3 }}')
    assert found.sound == sound


@pytest.mark.parametrize(
    ("term", "angle", "sound"),
    [("cos(a)", "30", False), ("cos(a)", '"30 deg"', True), ("cos(a)", "0.5", True), ("cos(radians(a))", "30", True)],
)
def test_degrees_with_no_unit(study, term, angle, sound):
    found = study(
        f'kind = "limit-state"\nmargin = "r - p * {term}"\nconstants = {{ p = "2 kN", a = {angle} }}\n'
        'variables.r = { mean = "2 kN", sd = 0.7 }'
    )
    assert found.sound == sound


@pytest.mark.parametrize(("mean", "sound"), [(-100, False), (0, True), (100, True)])
def test_a_stress_that_reaches_further_below_zero(study, mean, sound):
    assert study(f'kind = "stress-strength"\nstrength = 400\nstress = {{ mean = {mean}, sd = 120 }}').sound == sound


@pytest.mark.parametrize(("rate", "noted"), [("0.5", True), ('"0.5 mm/h"', False)])
def test_a_plain_rate_is_said_to_be_per_the_length_s_unit(study, rate, noted):
    text = f'mean = "0 mm"\nsd = 2\nsd_derivative = {rate}\nsegments = [{{ length = "2 h", upper = 8 }}]'
    assert says(study(f'kind = "excursion"\n{text}'), "per h") == noted


@pytest.mark.parametrize(("header", "unit"), [("burst [bar]", ""), ("burst", ', unit = "bar"'), ("burst_bar", "")])
def test_a_variable_s_values_may_be_in_a_file(study, write, header, unit):
    write(f"serial,{header}\nA,90\nB,100\nC,110", "burst.csv")
    text = 'kind = "stress-strength"\nstress = "8 MPa"\nstrength = { values = "burst.csv", column = "burst"%s }'
    found = study(text % unit)
    assert (found.failure_probability, found.specimens) == (approx(norm.cdf(-2)), 3)
    write("serial,burst\nA,90\nB,100\nC,110", "burst.csv")
    with pytest.raises(tracker.InputError, match="give the unit"):
        study(text % "")


def test_a_toughness_is_set_against_a_stress_and_a_crack(study):
    text = 'kind = "limit-state"\nmargin = "K - s * sqrt(pi * a)"\nconstants = { s = "300 MPa", a = "0.1 in" }\n'
    found = study(text + 'variables.K = { mean = 36, sd = 2, unit = "MPa*m^0.5" }')
    assert found.sound
    assert found.failure_probability == approx(norm.cdf(300 * math.sqrt(math.pi * 0.00254), 36, 2), rel=0.02)


def test_microstrain_is_converted_once(study):
    text = """kind = "limit-state"
margin = "R - E * e%s"
constants = { E = "200 GPa", e = "1500 µε" }
variables.R = { mean = 400, sd = 40, unit = "MPa" }"""
    assert study(text % "").failure_probability == approx(norm.cdf(-2.5), rel=0.02)
    with pytest.raises(tracker.InputError, match="convert units itself"):
        study(text % " * 1e-6")


def test_a_spectrum_per_radian_gives_the_life_of_that_per_hertz(study, write):
    write(
        f"omega [rad/s],psd [MPa^2/(rad/s)]\n{20 * math.tau},{10 / math.tau}\n{110 * math.tau},{10 / math.tau}", "p.csv"
    )
    text = 'kind = "fatigue"\nsn = { c = 1e18, k = 6 }\nspectrum = '
    assert study(text + '"p.csv"').life_seconds == approx(study(text + "[[20, 10], [110, 10]]").life_seconds)
    with pytest.raises(tracker.InputError, match="rad/s or Hz"):
        study(text + '[[125, 1.6], [690, 1.6]]\nunit = "MPa^2/(rad/s)"')
    write("omega,psd [MPa^2/(rad/s)]\n125,1.6\n690,1.6", "p.csv")
    with pytest.raises(tracker.InputError, match="rad/s or Hz"):
        study(text + '"p.csv"')
