"""Every kind of study gives one answer, whatever units its inputs are written in."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

import tracker

INCH, POUND, G = 0.0254, 0.45359237, 9.80665
LBF, PSI = POUND * G, POUND * G / INCH**2
# Each unit's size in the first, from its definition.
SIZES = {
    "m": {"m": 1, "mm": 1e-3, "cm": 1e-2, "in": INCH, "ft": 12 * INCH},
    "mm2": {"mm2": 1, "m^2": 1e6, "in2": 25.4**2},
    "N": {"N": 1, "kN": 1e3, "MN": 1e6, "lbf": LBF, "kgf": G},
    "MPa": {"MPa": 1, "Pa": 1e-6, "ksi": PSI / 1e3, "psi": PSI / 1e6, "bar": 0.1, "kgf/mm2": G},
    "s": {"s": 1, "ms": 1e-3, "min": 60, "h": 3600},
    "1/s": {"1/s": 1, "1/ms": 1e3, "1/min": 1 / 60},
    "Hz": {"Hz": 1, "kHz": 1e3, "rpm": 1 / 60},
    "kg": {"kg": 1, "g": 1e-3, "t": 1e3, "lb": POUND},
    "kg/m3": {"kg/m3": 1, "g/cm3": 1e3, "lb/in3": POUND / INCH**3},
    "N/m": {"N/m": 1, "kN/mm": 1e6, "lbf/in": LBF / INCH},
    "N*m": {"N*m": 1, "kN*m": 1e3, "lbf*in": LBF * INCH},
    "m/s": {"m/s": 1, "km/h": 1 / 3.6, "ft/s": 12 * INCH},
    "g": {"g": 1, "m/s2": 1 / G, "in/s2": INCH / G},
    "MPa/s": {"MPa/s": 1, "ksi/min": PSI / 6e4},
    "N/s": {"N/s": 1, "kN/ms": 1e6, "lbf/s": LBF},
    "MPa2/Hz": {"MPa^2/Hz": 1, "ksi^2/Hz": (PSI / 1e3) ** 2, "Pa^2/Hz": 1e-12},
    "Pa2/Hz": {"Pa^2/Hz": 1, "psi^2/Hz": PSI**2},
    "g2/Hz": {"g^2/Hz": 1, "(m/s^2)^2/Hz": G**-2},
    "rad": {"rad": 1, "deg": np.pi / 180},
}
PLATE = """size = [<0.3 m>, <0.2 m>]
thickness = <0.002 m>
material = { modulus = <70000 MPa>, poisson = 0.33, density = <2700 kg/m3> }
damping = "2 %"
"""
LIFE = "sn = { c = 1e15, k = 6 }\nscatter = 0.1\nrequired_life = <36000 s>\nmean_stress = <20 MPa>\npsi = 0.1\n"
TIMES = np.arange(512) / 2000
WAVE = np.sin(2 * np.pi * 62.5 * TIMES) + 0.5 * np.sin(2 * np.pi * 93.75 * TIMES)
FILES = {
    "values.csv": {("burst", "MPa"): [41.2, 39.8, 42.5, 40.6, 43.1, 38.9]},
    "stress.csv": {("time", "s"): TIMES, ("left", "MPa"): WAVE, ("right", "MPa"): 20 * WAVE + 30},
    "base.csv": {("time", "s"): TIMES, ("accel", "g"): 0.3 * WAVE + 1.2},
    "psd.csv": {("frequency", "Hz"): [20, 900], ("density", "g2/Hz"): [0.2, 0.2]},
    "load.csv": {("time", "s"): [0, 2], ("mean", "N"): [900, 1200], ("sd", "N"): [50, 60],
                 ("sd_derivative", "N/s"): [800, 800]},
    "lives.csv": {("time", "s"): [410, 655, 790, 1000]},
}  # fmt: skip
STUDIES = {
    "tolerance": "mean = <41 MPa>\nsd = <1.5 MPa>\nn = 9\nlower = <36 MPa>",
    "tolerance of a file": 'values = "values.csv"\nlower = <36 MPa>',
    "curve": "mean = [<1 m>, <2 m>]\nsd = [<0.1 m>, <0.2 m>]\ncorrelation = 0.5\nupper = [<1.3 m>, <2.5 m>]",
    "excursion": "mean = <0.1 MPa>\nsd = <0.8 MPa>\nsd_derivative = <0.3 MPa/s>\n"
    "segments = [{ length = <40 s>, upper = <3 MPa> }, { length = <20 s>, upper = <2.6 MPa> }]",
    "stress-strength": 'strength = { distribution = "weibull", shape = 12, scale = <125 MPa> }\n'
    "stress = { nominal = <70 MPa>, tolerance = <9 MPa> }",
    "limit-state": '''margin = "min(strength * area - 1.1 * force / cos(angle), gap - force / k)"
constants = { k = <2e7 N/m>, gap = <0.002 m> }
[variables]
strength = { distribution = "lognormal", mean = <520 MPa>, sd = <30 MPa> }
area = { mean = <78.5 mm2>, sd = <1 mm2> }
angle = { distribution = "uniform", lower = <0.1 rad>, upper = <0.3 rad> }
force = { distribution = "gumbel", location = <27000 N>, scale = <3000 N> }''',
    "system": '[[part]]\nkind = "stress-strength"\nstrength = { mean = <52 N>, sd = <4 N> }\nstress = <40 N>',
    "capacity of a table": 'load = "load.csv"\ncapacity = { mean = <1500 N>, sd = <80 N> }',
    "capacity of a model": '''capacity = { mean = <1500 N>, cv = "8 %" }
[load]
expression = "(thrust + pressure * area) * (1 - exp(-rate * max(t - delay, 0)))"
duration = <0.6 s>
order = 4
samples = 256
[load.variables]
thrust = <1000 N>
pressure = <2 MPa>
area = <90 mm2>
rate = <14 1/s>
delay = { mean = <0.35 s>, sd = <0.05 s> }''',
    "capacity of a structure": '''capacity = { mean = <2000 N>, cv = 0.08 }
[load]
duration = <0.5 s>
samples = 256
damping = 0.02
damping_at = <5 Hz>
masses = { engine = <40 kg>, body = <900 kg> }
springs.frame = { between = ["engine", "body"], stiffness = <9e4 N/m> }
force = [{ on = "engine", expression = "thrust * min(t / rise, 1)" }]
variables = { thrust = { mean = <1000 N>, sd = <50 N> }, rise = <0.05 s> }''',
    "damage": '''onset = "sudden"
hole = { mean = <0.12 m>, sd = <0.004 m> }
width = <0.3 m>
thickness = <0.004 m>
height = <0.2 m>
strip = <0.15 m>
sharing = 0.8
moment = <12000 N*m>
ultimate = { mean = <420 MPa>, sd = <42 MPa> }
[loading]
duration = <7200 s>
''',
    "fatigue": LIFE + "spectrum = [[<20 Hz>, <1 MPa2/Hz>], [<80 Hz>, <1 MPa2/Hz>]]",
    "fatigue of a trace": LIFE + 'trace = "stress.csv"\ncolumn = "right"',
    "fatigue at a resonance": LIFE + 'base.trace = "base.csv"\n'
    "resonance = { frequency = <60 Hz>, damping = 0.05, stress_per_g = <6 MPa> }",
    "panel": PLATE + LIFE + "[pressure]\nspectrum = [[<50 Hz>, <600 Pa2/Hz>], [<900 Hz>, <600 Pa2/Hz>]]\n"
    "correlation_lengths = [<0.15 m>, inf]",
    "box": PLATE + LIFE + '''modes = 4
element_size = <0.03 m>
base.spectrum = "psd.csv"
support = [{ perimeter = "bottom", fixing = "pinned" }]
mass = [{ mass = <0.02 kg>, at = [<0.1 m>, <0.08 m>], patch = <0.04 m> }]''',
    "life": 'data = "lives.csv"\nat = <300 s>',
}  # fmt: skip
STUDIES["damage of a trace"] = STUDIES["damage"] + 'trace = "base.csv"'
STUDIES["damage"] += "gust = { sd = <3 m/s>, scale = <500 m>, speed = <150 m/s>, gain = 0.12, band = [0, <3 Hz>] }"
HEADERS = ["{} [{}]", "{} ({})", "{}_{}", "{} in {}"]


def answer(name, choose):
    """`choose` picks one of a list."""

    def quantity(match):
        unit = choose(list(SIZES[match[2]]))
        number = float(match[1]) / SIZES[match[2]][unit]
        return f'"{number!r} {unit}"'

    text = re.sub(r"<(\S+) (\S+)>", quantity, STUDIES[name])
    with TemporaryDirectory() as folder:
        for file in (file for file in FILES if file in text):
            units = {column: choose(list(SIZES[column[1]])) for column in FILES[file]}
            headers = [
                choose(HEADERS[: 4 if "(" not in unit else 1]).format(column[0], unit) for column, unit in units.items()
            ]
            columns = [np.divide(FILES[file][column], SIZES[column[1]][unit]) for column, unit in units.items()]
            np.savetxt(Path(folder, file), np.transpose(columns), "%.15g", ",", header=",".join(headers), comments="")
        Path(folder, "study.toml").write_text(f'kind = "{name.split()[0]}"\n{text}')
        result = tracker.assess_study(Path(folder, "study.toml"))
    return (
        result.failure_probability,
        result.reliability.lower or 0,
        getattr(result, "life_seconds", 0),
        float(result.sound),
    )


@pytest.mark.parametrize("name", STUDIES)
def test_other_units_leave_the_answer_unchanged(name):
    if name == "box":
        pytest.importorskip("pyfe3d")
    expected = answer(name, lambda choices: choices[0])
    assert 0 < expected[0] < 1

    @settings(
        max_examples=4 if name.startswith(("box", "panel", "capacity", "damage")) else 12,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
    )
    @given(st.randoms(use_true_random=True))
    def check(random):
        assert answer(name, random.choice) == approx(expected, rel=1e-6, abs=0)

    check()


def test_every_kind_is_tried():
    from tracker.campaigns.studies.study import KINDS

    assert {name.split()[0] for name in STUDIES} == set(KINDS)
