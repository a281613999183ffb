import math

import numpy as np
import pytest
from pytest import approx
from scipy import signal

from tracker.assess import Base, Endurance, Material, Panel, Spectrum, assess_fatigue, assess_panel, assess_resonance
from tracker.domain.errors import InputError

CURVE = Endurance(1e18, 6)
FATIGUE = 'kind = "fatigue"\nsn = { c = 1e18, k = 6 }\n'
PANEL = 'kind = "panel"\nsize = [0.3, 0.2]\nthickness = 0.002\ndamping = 0.02\nmodes = [1, 1]\n'
PANEL += "material = { modulus = 70e9, poisson = 0.33, density = 2700 }\n[pressure]\n"
DAMAGE = """kind = "damage"
onset = "static"
hole = "120 mm"
width = "300 mm"
thickness = "4 mm"
height = "200 mm"
strip = "150 mm"
sharing = 0.8
moment = "12 kN*m"
ultimate = { mean = 420, sd = 42, unit = "MPa" }
[loading]
duration = "100 s"
"""
TIMES = np.arange(2000) / 2000
SINE = np.sin(2 * np.pi * 50 * TIMES)
SINE_LIFE = 1e18 / 100**6 / 50  # at an amplitude of 100 MPa


def table(header, *columns):
    return header + "\n" + "\n".join(",".join(f"{x:.9g}" for x in row) for row in zip(*columns, strict=True))


def shocks(count=16_000):
    """Quiet noise, and a half sine of 4 ms once a second, at 8,000 samples a second."""
    noise = signal.lfilter(*signal.butter(4, 0.08), np.random.default_rng(1).standard_normal(count))
    return 0.3 * noise + 40 * np.sin(np.pi * np.minimum(np.arange(count) % 8000, 32) / 32)


def test_the_history_of_astm_e1049_has_its_four_closed_cycles():
    """Repeated, −2, 1, −3, 5, −1, 3, −4, 4 has the ranges 3, 4, 7 and 9, about the means −0.5, 1, 0.5 and 0.5."""
    trace = Spectrum.from_trace(np.tile([-20, 10, -30, 50, -10, 30, -40, 40], 32), 8, peaks="sampled")
    damage = 15**3 + (20 + 0.2 * 10) ** 3 + (35 + 0.2 * 5) ** 3 + (45 + 0.2 * 5) ** 3
    assert assess_fatigue(trace, Endurance(1e12, 3, psi=0.2)).life_seconds == approx(1e12 / damage)


def test_shocks_do_far_more_harm_than_their_spectrum_shows():
    result = assess_fatigue(Spectrum.from_trace(5 * shocks(), 8000), CURVE)
    assert result.life_seconds == approx(1e18 / (np.ptp(5 * shocks()) / 2) ** 6, rel=0.05)
    assert result.alternatives["narrow-band"].life_seconds > 50 * result.life_seconds


@pytest.mark.parametrize(
    ("mean", "keys", "acting", "sound"),
    [
        (0, "", 100, True),
        (200, "psi = 0.2", 140, True),
        (200, "", 100, False),
        (200, "psi = 0", 100, True),
        (-200, "", 100, True),
        (200, "psi = 0.2\nmean_stress = 200", 140, True),
        (200, "psi = 0.2\nmean_stress = 50", 150, True),
        (0, "psi = 0.2\nmean_stress = 50", 110, True),
    ],
)
def test_a_trace_counts_with_its_mean(study, write, mean, keys, acting, sound):
    write(table("time,stress", TIMES, mean + 100 * SINE), "trace.csv")
    result = study(FATIGUE + f'trace = "trace.csv"\n{keys}')
    assert (result.life_seconds, result.sound) == (approx(1e18 / acting**6 / 50), sound)


@pytest.mark.parametrize(
    ("peaks", "amplitude", "sound"), [(None, 70.71, False), ("between", 100, True), ("sampled", 70.71, True)]
)
def test_peaks_between_the_samples_are_not_lost_in_silence(peaks, amplitude, sound):
    coarse = 100 * np.sin(np.pi / 2 * np.arange(400) + np.pi / 4)
    result = assess_fatigue(Spectrum.from_trace(coarse, 200, peaks=peaks), CURVE)
    assert (result.life_seconds, result.sound) == (approx(1e18 / amplitude**6 / 50, rel=1e-3), sound)


def test_the_worst_of_several_curves_decides():
    assert assess_fatigue(Spectrum.from_trace([10 * SINE, 100 * SINE], 2000), CURVE).life_seconds == approx(SINE_LIFE)


def test_shocks_through_a_resonance_match_the_equation_of_motion():
    speed, load = 2 * np.pi * 120, shocks()
    twice = signal.lsim(([5 * speed**2], [1, 0.1 * speed, speed**2]), np.tile(load, 2), np.arange(32_000) / 8000)[1]
    exact = assess_fatigue(Spectrum.from_trace(twice[16_000:], 8000), CURVE).life_seconds
    found = assess_resonance(Spectrum.from_trace(load, 8000), 120, 0.05, stress_per_g=5, endurance=CURVE)
    assert found.life_seconds == approx(exact, rel=0.03)
    assert found.alternatives["narrow-band"].life_seconds > 50 * exact


def test_a_tone_at_a_panel_s_first_mode_is_amplified_by_its_q():
    """Its stress at the centre is that of the mode: 16/π² of the static deflection, times 1/(2ζ)."""
    panel = Panel((0.3, 0.2), 0.002, Material(70e9, 0.33, 2700))
    squares = (np.pi / 0.3) ** 2, (np.pi / 0.2) ** 2
    speed = sum(squares) * panel.spread
    deflection = 16 / np.pi**2 * 9.80665 / speed**2 / 0.04
    x, y = (6 * panel.stiffness / 0.002**2 * deflection * (a + 0.33 * b) / 1e6 for a, b in (squares, squares[::-1]))
    tone = Spectrum.from_trace(np.sin(2 * np.pi * np.arange(512) / 8), 8 * speed / 2 / np.pi)
    found = assess_panel(panel, Base(tone), 0.02, endurance=CURVE)
    assert found.life_seconds == approx(1e18 / (x * x - x * y + y * y) ** 3 / (speed / 2 / np.pi), rel=0.02)


@pytest.mark.parametrize(
    ("header", "time", "stress", "keys"),
    [
        ("t,s", 1, 1, ""),
        ("x,y", 1, 1, ""),
        ("time,value", 1, 1, ""),
        ("time_ms,stress_ksi", 1e3, 1 / 6.894757293168, ""),
        ("Time/ms,Stress/kPa", 1e3, 1e3, ""),
        ("Zeit (Sekunden),Spannung in N/mm2", 1, 1, ""),
        ("time,stress\nms,kPa", 1e3, 1e3, ""),
        ("Logger,LG-8\nRate,2000 Hz\n\ntime [ms],stress [kPa]", 1e3, 1e3, ""),
        ("time,gauge_A", 1, 1e3, 'unit = "kPa"'),
    ],
)
def test_a_trace_s_units_are_read_however_they_are_written(study, write, header, time, stress, keys):
    write(table(header, time * TIMES, stress * 100 * SINE), "trace.csv")
    assert study(FATIGUE + f'trace = "trace.csv"\n{keys}').life_seconds == approx(SINE_LIFE)


@pytest.mark.parametrize(
    "header",
    [
        "time,stress (tsi)",
        "time,gauge_V",
        "time,microstrain",
        "time,strain_ue",
        "time,force_kN",
        "time (ticks),stress",
        "time_ticks,stress",
    ],
)
def test_a_unit_that_is_not_understood_is_refused(study, write, header):
    write(table(header, TIMES, SINE), "trace.csv")
    with pytest.raises(InputError, match="cannot be converted"):
        study(FATIGUE + 'trace = "trace.csv"')


def test_one_axis_of_a_logger_s_file_must_be_named(study, write):
    write(table("time_s,x_MPa,y_MPa,z_MPa", TIMES, SINE, 100 * SINE, SINE), "trace.csv")
    assert study(FATIGUE + 'trace = "trace.csv"\ncolumn = "Y"').life_seconds == approx(SINE_LIFE)
    with pytest.raises(InputError, match="several channels: x, y, z"):
        study(FATIGUE + 'trace = "trace.csv"')


def test_damage_takes_its_trace_s_mean_and_its_unit_and_doubts_its_shocks(study, write):
    def under(header, values):
        write(table(header, np.arange(len(values)) / 100, values), "trace.csv")
        return study(DAMAGE + 'trace = "trace.csv"')

    stated = study(DAMAGE + "mean = 2.5\nspectrum = [[2.4999, 100], [2.5001, 100]]")
    found = under("time,accel [m/s²]", 9.80665 * (2.5 + 0.2 * SINE))
    assert (found.failure_probability, found.sound) == (approx(stated.failure_probability, rel=0.05), True)
    assert under("time,n", 0.2 * SINE).failure_probability == approx(
        under("time,n", 1 + 0.2 * SINE).failure_probability
    )
    jolted = under("time,n", 1 + shocks(4000) / 12.5)
    assert not jolted.sound
    assert jolted.failure_probability > 0.45  # it reached the mean allowable load factor


@pytest.mark.parametrize(
    ("keys", "header", "width"),
    [
        ('spectrum = [[125, "120 dB"], [250, "120 dB"]]', "", 1),
        ('spectrum = [[125, 120], [160, 120], [200, 120], [250, 120]]\nunit = "dB"', "", 1 / 3),
        ('spectrum = [[180, 120]]\nbands = "octave"', "", 1),
        ('spectrum = "spl.csv"', "Frequency (Hz),SPL (dB re 20 µPa)", 1),
        ('spectrum = "spl.csv"', "f,level_dB", 1),
        ('spectrum = "spl.csv"', "Band,SPL", 1),
    ],
)
def test_sound_levels_are_taken_by_their_bands(study, write, keys, header, width):
    write(f"{header}\n125,120\n250,120\n", "spl.csv")
    found = study(PANEL + keys)
    bands = 4 if width < 1 else 1 if "180" in keys else 2
    assert f"comes to {120 + 10 * math.log10(bands):.4g} dB" in " ".join(found.notes)


def test_a_band_s_level_is_its_mean_square(study):
    flat = study(PANEL + f"spectrum = [[{180 / 2**0.5}, {400 * 2**0.5 / 180}], [{180 * 2**0.5}, {400 * 2**0.5 / 180}]]")
    assert study(PANEL + 'spectrum = [[180, 120]]\nbands = "octave"').stress_rms == approx(flat.stress_rms)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PANEL + 'spectrum = [[125, "120 dBA"], [250, "120 dBA"]]', "no weighting"),
        (PANEL + 'spectrum = [[125, "120 dB re 1 uPa"], [250, "120 dB re 1 uPa"]]', "re 20 µPa"),
        (PANEL + 'spectrum = [[125, "120 dB/Hz"], [250, "120 dB/Hz"]]', "by band"),
        (PANEL + 'spectrum = [[125, "120 dB"], [500, "120 dB"]]', "none left out"),
        (PANEL + 'spectrum = [[125, "120 dB"], [250, "120 dB"]]\nbands = "third-octave"', "none left out"),
        (PANEL + 'spectrum = [[125, "120 dB"]]', "does not show its width"),
        (PANEL + 'spectrum = [[125, "120 dB"], [250, "3 Pa^2/Hz"]]', "not understood"),
        (FATIGUE + 'spectrum = [[125, "120 dB"], [250, "120 dB"]]', "for sound"),
    ],
)
def test_levels_that_cannot_be_taken_so_are_refused(study, text, cause):
    with pytest.raises(InputError, match=cause):
        study(text)


def test_an_s_n_curve_may_be_in_another_unit_and_one_that_no_material_has_is_not_sound(study):
    flat = "spectrum = [[20, 10], [200, 10]]"
    in_pascals = FATIGUE.replace("1e18", "1e54")
    assert study(in_pascals.replace("k = 6", 'k = 6, unit = "Pa"') + flat).life_seconds == approx(
        study(FATIGUE + flat).life_seconds
    )
    assert not study(in_pascals + flat).sound
