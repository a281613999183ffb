import json
import math
import re

import numpy as np
import pytest
import rainflow
from scipy.integrate import quad
from scipy.signal import resample

import tracker
from tests.support import ROOT
from tracker.assess import (
    Base,
    Endurance,
    Material,
    Panel,
    Pressure,
    Spectrum,
    assess_fatigue,
    assess_panel,
    assess_resonance,
)
from tracker.assess.results import NO_SAMPLE_SIZE
from tracker.assess.vibration.life import METHODS, Moments, fatigue_life
from tracker.assess.vibration.plate import joint_acceptance
from tracker.domain.errors import InputError

CASES = ROOT / "tests/cases/studies"
MANUAL = (ROOT / "docs/methods/vibration.md").read_text(encoding="utf-8")
EXPECTED = json.loads((CASES / "expected.json").read_text())
PANEL = Panel((0.3, 0.2), 0.002, Material(70e9, 0.33, 2700))
FATIGUE = 'kind = "fatigue"\nsn = { c = 1e18, k = 6 }\n'


def flat(low, high, level):
    return Spectrum.from_breakpoints([(low, level), (high, level)])


def simulated(spectrum, rate, count):
    f = np.fft.rfftfreq(count, 1 / rate)
    phases = np.exp(2j * np.pi * np.random.default_rng(7).random(len(f)))
    return np.fft.irfft(np.sqrt(spectrum.density(f) * rate * count / 2) * phases)


def test_fatigue_matches_its_case():
    result, case = tracker.assess_study(CASES / "fatigue.toml"), EXPECTED["fatigue"]
    assert result.life_seconds == pytest.approx(case["expect"]["life_seconds"], rel=case["tolerance"])
    for name, other in case["expect"]["alternatives"].items():
        assert result.alternatives[name].life_seconds == pytest.approx(other["life_seconds"], rel=case["tolerance"])


def test_panel_matches_its_case():
    result, case = tracker.assess_study(CASES / "panel.toml"), EXPECTED["panel"]
    for name, value in case["expect"].items():
        assert getattr(result, name) == pytest.approx(value, rel=case["tolerance"])
    assert any("cover the spectrum only" in note for note in result.notes)


@pytest.mark.parametrize("interpolation", ["linear", "log-log"])
@pytest.mark.parametrize("order", [0, 1, 2, 4])
def test_moments_match_quadrature(interpolation, order):
    spectrum = Spectrum.from_breakpoints([(10, 4), (40, 1), (90, 7)], interpolation)
    exact = quad(lambda f: f**order * spectrum.density(f), 10, 90, points=[40])[0]
    assert spectrum.moment(order) == pytest.approx(exact, rel=1e-9)


def test_resonator_matches_the_closed_form_for_white_noise():
    result = assess_resonance(flat(0, 1e7, 0.04), 100, 0.05, stress_per_g=2)
    assert (result.response_rms, result.miles_rms) == pytest.approx((7.966189, 7.926655), abs=1e-6)
    assert result.stress_rms == pytest.approx(2 * 7.926655, rel=1e-6)


@pytest.mark.parametrize("length", [0.05, 0.4, math.inf])
def test_joint_acceptance_matches_quadrature(length):
    x = (np.arange(1500) + 0.5) * 0.3 / 1500
    shapes = np.sin(np.outer(np.arange(1, 5), x) * np.pi / 0.3) * 0.3 / 1500
    summed = shapes @ np.exp(-abs(x[:, None] - x) / length) @ shapes.T
    assert joint_acceptance(0.3, length, 4) == pytest.approx(summed, abs=1e-7)


@pytest.mark.parametrize("mean", [0, 100])
def test_life_matches_rainflow_counting_in_time(mean):
    endurance = Endurance(1e14, 4, mean, 0.2)
    for spectrum, narrow in ((flat(95, 105, 100), True), (flat(10, 150, 10), False)):
        cycles = np.array(list(rainflow.extract_cycles(simulated(spectrum, 4096, 2**20).tolist())))
        counted = 256 * 1e14 / (cycles[:, 2] @ (cycles[:, 0] / 2 + 0.2 * mean) ** 4)
        result = assess_fatigue(spectrum, endurance)
        if narrow:
            assert result.life_seconds == pytest.approx(counted, rel=0.05)
        else:
            assert 0.7 * counted < result.life_seconds < counted
        for other in result.alternatives.values():
            # On a wide band these are empirical fits, which run 7% to 12% long here whatever the seed.
            assert other.life_seconds == pytest.approx(counted, rel=0.05 if narrow else 0.15)


@pytest.mark.parametrize("method", METHODS)
def test_one_frequency_gives_the_rayleigh_life_and_no_stress_an_endless_one(method):
    lives = fatigue_life(Moments(*(np.array([100 * 50.0**j, 0]) for j in (0, 1, 2, 4))), Endurance(1e18, 6), method)
    assert lives == pytest.approx([1e18 / (50 * 200**3 * 6), math.inf], rel=1e-9)


def test_reliability_matches_simulated_endurance_limits():
    result = assess_fatigue(flat(20, 200, 10), Endurance(1e18, 6, scatter=0.1, required_life=15000))
    lives = result.life_seconds * np.random.default_rng(1).lognormal(0, 0.1, 400_000) ** 6
    assert result.failure_probability == pytest.approx(np.mean(lives < 15000), rel=0.02)
    assert result.mean_life_seconds == pytest.approx(lives.mean(), rel=0.01)


def test_slow_uniform_pressure_matches_timoshenko_table_8_and_life_is_in_megapascals():
    square = Panel((0.2, 0.2), 0.002, Material(70e9, 0.3, 2700))
    result = assess_panel(square, Pressure(flat(1, 2, 1e6)), 0.02, modes=(15, 15), endurance=Endurance(1e18, 6))
    assert result.deflection_rms == pytest.approx(0.00406 * 1000 * 0.2**4 * 12 * 0.91 / (70e9 * 0.002**3), rel=0.002)
    assert result.stress_rms == pytest.approx(0.0479 * 6e7, rel=0.002)
    assert result.worst_point == (0, 0)
    assert result.worst_stress_rms == pytest.approx(3**0.5 * 0.0325 * 6e7, rel=0.005)
    alone = assess_fatigue(flat(1, 2, (result.worst_stress_rms / 1e6) ** 2), Endurance(1e18, 6))
    assert result.life_seconds == pytest.approx(alone.life_seconds, rel=1e-3)


def test_the_twist_at_the_centre_matches_miles_for_mode_two_two():
    result = assess_panel(PANEL, Pressure(flat(0, 1e5, 100), (0.15, 0.05)), 0.02, modes=(2, 2))
    f, joint = result.frequencies[-1], joint_acceptance(0.3, 0.15, 2)[1, 1] * joint_acceptance(0.2, 0.05, 2)[1, 1]
    amplitude = math.sqrt(math.pi * f * 100 * joint / 0.08) / (5.4 * 0.06 / 4 * (2 * math.pi * f) ** 2)
    shear = 70e9 / (2 * 1.33) * 0.002 * (2 * math.pi) ** 2 / 0.06 * amplitude
    assert result.intensity_rms**2 - result.stress_rms**2 == pytest.approx(3 * shear**2, rel=1e-5)


def test_a_logged_trace_closes_an_analysis(db, write):
    write(FATIGUE + 'characteristic = "gauge"\npeaks = "between"\nscatter = 0.1\nrequired_life = 3600', "life.toml")
    plan = '[campaign]\nname = "rig"\n[[characteristic]]\nname = "gauge"\nunit = "kPa"\nposition_unit = "ms"\n'
    plan += '[[requirement]]\nid = "R1"\nstudy = "life.toml"\nreliability = 0.99\nbasis = "analysis"'
    rig = db.apply(write(plan, "plan.toml"))
    rig.log(measurements={"gauge": dict(enumerate((1000 * simulated(flat(50, 200, 10), 1000, 2048)).tolist()))})
    closer = Spectrum.from_trace(resample(simulated(flat(50, 200, 10), 1000, 2048), 32_768), 16_000)
    exact = assess_fatigue(closer, Endurance(1e18, 6, scatter=0.1, required_life=3600))
    found = rig.check().requirements[0]
    assert found.verdict == "met"
    assert 1 - found.reliability.value == pytest.approx(exact.failure_probability, rel=0.1)


def test_one_mode_on_a_shaker_matches_miles():
    result = assess_panel(PANEL, Base(flat(0, 1e5, 0.04)), 0.02, modes=(1, 1))
    f = result.frequencies[0]
    miles = 9.80665 * math.sqrt(math.pi * f * 0.04 / 0.08) / (2 * math.pi * f) ** 2
    assert result.deflection_rms == pytest.approx(16 / math.pi**2 * miles, rel=1e-5)


@pytest.mark.parametrize(
    ("load", "said"), [(flat(500, 3000, 1), "too few modes"), (flat(20, 300, 1e4), "deflection is not small")]
)
def test_a_panel_past_its_limits_is_unsound(load, said):
    result = assess_panel(PANEL, Pressure(load), 0.02, modes=(1, 1))
    assert not result.sound
    assert any(said in note for note in result.notes)


def test_files_are_converted_and_a_trace_has_its_spectrum_s_life_as_an_alternative(study, tmp_path):
    life = assess_fatigue(flat(50, 200, 10), Endurance(1e18, 6)).life_seconds
    rows = "".join(f"{i},{1000 * v + 5000:.1f}\n" for i, v in enumerate(simulated(flat(50, 200, 10), 1000, 4096)))
    (tmp_path / "trace.csv").write_text("time [ms],stress [kPa]\n" + rows)
    (tmp_path / "psd.csv").write_text("frequency [kHz],density [kPa^2/Hz]\n0.05,1e7\n0.2,1e7\n")
    assert study(FATIGUE + 'trace = "trace.csv"').alternatives["narrow-band"].life_seconds == pytest.approx(
        life, rel=0.02
    )
    assert study(FATIGUE + 'spectrum = "psd.csv"').life_seconds == pytest.approx(life)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("spectrum = [[10, 1], [20, -1]]", "negative"),
        ("spectrum = [[20, 1], [10, 1]]", "must rise"),
        ("spectrum = [[10, 1], [20, 2]]", "how the points are joined"),
        ("spectrum = [[10, 0], [20, 0]]", "zero everywhere"),
        ('spectrum = [[10, 0], [20, 2]]\ninterpolation = "log-log"', "cannot hold a zero"),
        ("spectrum = [[10, 1], [20, 1]]\nmean_stress = 40", "needs psi"),
        ("spectrum = [[10, 1], [20, 1]]\nscatter = 8", "fraction"),
        ("base.spectrum = [[10, 1], [20, 1]]", "go together"),
        ("base.spectrum = [[10, 1], [20, 1]]\nresonance = { frequency = 15, damping = 0.1 }", "stress_per_g"),
    ],
)
def test_bad_input_is_refused(study, text, said):
    with pytest.raises(InputError, match=said):
        study(FATIGUE + text)


@pytest.mark.parametrize("text", re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL), ids=["stress", "base", "panel"])
def test_the_manual_s_studies_can_serve_as_evidence(study, text):
    result = study(text)
    assert result.sound
    assert 0.5 < result.reliability.value < 1
    assert NO_SAMPLE_SIZE in result.notes


def test_the_manual_s_python_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], {})
    assert [float(word) > 0 for word in capsys.readouterr().out.split()] == [True] * 4
