import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy import signal, stats

from tests.support import ROOT
from tracker.assess import (
    LoadedPart,
    Structure,
    assess_capacity,
    distribution,
    load_from_curves,
    load_from_model,
    load_from_structure,
)
from tracker.domain.errors import InputError

ENGINES = next(
    text
    for text in re.findall(r"```toml\n(.*?)```", (ROOT / "docs/methods/loads.md").read_text("utf-8"), re.S)
    if "springs" in text
)
HEAD = 'kind = "capacity"\ncapacity = { mean = 300, cv = 0.1 }\n[load]\nduration = 2\n'
SPRING = 'masses = { m = 2 }\nsprings.k = { between = ["ground", "m"], stiffness = 800 }\n'
SUDDEN = 'force = [{ on = "m", expression = "100" }]\n'
MATRICES = 'damping = 0.01\nmass_matrix = "m.csv"\nstiffness_matrix = "k.csv"\n'


def peak(result):
    return result.parts[0].mean_peak


@pytest.mark.parametrize(("size", "q"), [(1, 1e-9), (3, 1e-6), (8, 1e-4), (8, 1e-9), (20, 1e-6)])
@pytest.mark.parametrize("cv", [0, 0.02])
def test_the_peak_of_a_sum_of_normals_has_its_closed_form(size, q, cv):
    laws = {f"x{n}": distribution("normal", mean=100 / size, sd=10 / math.sqrt(size)) for n in range(size)}
    load = load_from_model(lambda t, **x: sum(x.values()) * np.minimum(2 * t, 1), laws, [0, 0.5, 1])
    found = assess_capacity(LoadedPart(load, cv), target=q)
    mean = found.required_capacity
    assert stats.norm.sf((mean - 100) / math.hypot(10, cv * mean)) == approx(q, rel=0.1)
    assert found.sound


def test_a_peak_that_comes_about_in_two_ways_is_found_in_both():
    laws = {name: distribution("normal", mean=0, sd=1) for name in "ab"}
    load = load_from_model(lambda t, a, b: a * np.cos(t) + b * np.sin(t), laws, np.linspace(0, 7, 101))
    assert assess_capacity(LoadedPart(load, 0, 5)).failure_probability == approx(math.exp(-12.5), rel=0.05)


@pytest.mark.parametrize("shape", ["sin(2 * pi * 400 * t)", "exp(-((t - 0.50123) / 0.0006)**2)"])
def test_a_peak_between_the_points_is_not_missed(study, shape):
    found = study(HEAD.replace("2\n", "1\n") + f'expression = "a * {shape}"\nvariables.a = {{ mean = 200, sd = 10 }}')
    assert peak(found) == approx(200, rel=2e-3)


def test_curves_with_a_shock_are_no_gaussian_load():
    t, random = np.linspace(0, 1, 201), np.random.default_rng(0)
    runs = random.normal(10, 1, (40, 1)) + random.normal(0, 1, (40, 1)) * np.sin(3 * t)
    assert assess_capacity(LoadedPart(load_from_curves(t, runs), 0.05, 30)).sound
    runs[0] += 25 * np.exp(-(((t - 0.5) / 0.05) ** 2))
    assert not assess_capacity(LoadedPart(load_from_curves(t, runs), 0.05, 30)).sound


@pytest.mark.parametrize("damping", [0, 0.05, 0.5])
def test_a_sudden_force_gives_twice_the_static_load_less_its_decay(study, damping):
    found = study(HEAD + SPRING + SUDDEN + f"damping = {damping}")
    most = 100 * (1 + math.exp(-math.pi * damping / math.sqrt(1 - damping**2)))
    assert peak(found) == approx(most, rel=5e-4)
    assert found.failure_probability == approx(stats.norm.cdf(most, 300, 30), rel=0.02)


@pytest.mark.parametrize(("sense", "most"), [("", 200), ('sense = "compression"', 200), ('sense = "tension"', 0)])
def test_a_push_counts_unless_only_tension_is_asked_for(study, sense, most):
    assert peak(study(HEAD + SPRING + SUDDEN.replace("100", "-100") + f"damping = 0\n{sense}")) == approx(most, abs=0.1)


def test_a_ramp_has_the_textbook_factor(study):
    found = study(HEAD + SPRING + SUDDEN.replace("100", "100 * min(t / 0.1, 1)") + "damping = 0")
    assert peak(found) == approx(100 * (1 + math.sin(1)), rel=5e-4)  # 1 + sin(ωT/2)/(ωT/2)


def test_a_free_body_with_a_massless_joint_passes_on_its_share(study):
    chain = """masses = { m = 1, joint = 0, body = 3 }
springs.a = { between = ["m", "joint"], stiffness = 900 }
springs.b = { between = ["joint", "body"], stiffness = 400 }
member = "b"
damping = 0
"""
    assert peak(study(HEAD + chain + SUDDEN)) == approx(2 * 100 * 3 / 4, rel=5e-4)


def test_damping_that_rises_with_frequency_matches_the_equations_of_motion():
    mass, stiffness = np.diag([2.0, 1.0]), np.array([[3000.0, -1000], [-1000, 1000]])
    viscous, inverse = stiffness * 2 * 0.05 / (2 * np.pi * 4), np.linalg.inv(mass)
    a = np.block([[np.zeros((2, 2)), np.eye(2)], [-inverse @ stiffness, -inverse @ viscous]])
    t = np.linspace(0, 1, 20_001)
    exact = signal.lsim((a, [[0], [0], [0], [1]], [[-1000, 1000, 0, 0]], 0), 5 + 20 * np.sin(50 * t), t)[1]
    load = load_from_structure(
        Structure(mass, stiffness, 0.05, 4), [-1000, 1000], [(1, lambda t: 5 + 20 * np.sin(50 * t))], {}, 1
    )
    assert load.peaks.highest.max() == approx(abs(exact).max(), rel=1e-3)


def test_four_engines_match_a_plain_simulation(study):
    found, random, step = study(ENGINES), np.random.default_rng(3), 5e-4
    delay, rate = random.normal(0.35, 0.1, (4, 40_000)), np.maximum(random.normal(14, 4.5, (4, 40_000)), 0)
    thrust, mass = random.normal(100, 3, (4, 40_000)), 1 / (1 / 2 + 1 / 30)  # kN, t
    x, v, most = np.zeros((3, 40_000))
    for t in np.arange(0, 1.2, step):
        force = (thrust * -np.expm1(-rate * np.maximum(t - delay, 0))).sum(axis=0)
        v += step * (force / 2 - 2000 / mass * x - 2 * 0.02 * math.sqrt(2000 / mass) * v)
        x += step * v
        most = np.maximum(most, abs(2000 * x))
    assert found.sound
    assert peak(found) == approx(most.mean(), rel=2e-3)
    assert found.failure_probability == approx(stats.norm.cdf(most, 560, 0.05 * 560).mean(), rel=0.05)


@pytest.mark.parametrize(
    ("mass", "stiffness", "member"),
    [
        ("m,b\n2,0\n0,1", "m,b\n3000,-1000\n-1000,1000", 'between = ["m", "b"]'),
        (";m;b\nm;2,0;0\nb;0;1", "dof;m;b\nm;3000;-1000\nb;-1000;1000,0", "force = { m = -1000, b = 1000 }"),
        ("2 0\n0 1", "3e3 -1e3\n-1e3 1e3", "between = [1, 2]"),
    ],
)
def test_matrices_give_what_their_masses_and_springs_do(study, write, mass, stiffness, member):
    write(mass, "m.csv"), write(stiffness, "k.csv")
    chain = 'masses = { m = 2, b = 1 }\nmember = "b"\ndamping = 0.01\n'
    chain += 'springs.a = { between = ["ground", "m"], stiffness = 2000 }\n'
    chain += 'springs.b = { between = ["m", "b"], stiffness = 1000 }\n'
    force = SUDDEN if "m" in mass else SUDDEN.replace('"m"', "1")
    found = study(HEAD + MATRICES + force + f"members.link = {{ {member} }}")
    assert peak(found) == approx(peak(study(HEAD + chain + SUDDEN)))


def test_a_cantilever_s_root_takes_twice_the_static_moment(study, write):
    """One beam element of 500 mm, with EI = 1e10 N·mm² and only a mass at its tip."""
    write("m,slope\n2,0\n0,0", "m.csv")
    write("m,slope\n960,-240000\n-240000,8e7", "k.csv")
    text = """kind = "capacity"
capacity = { mean = "3 kN*m", cv = 0.1 }
[load]
duration = "20 ms"
damping = 0
mass_matrix = { file = "m.csv", unit = "kg" }
stiffness_matrix = { file = "k.csv", unit = "N/mm" }
members.root.moment = { m = 240000, slope = -4e7 }
force = [{ on = "m", expression = "2", unit = "kN" }]
"""
    found = study(text)
    assert peak(found) == approx(2 * 2 * 0.5, rel=5e-4)
    assert f"{math.sqrt(240e3 / 2) / 2 / math.pi:.2f}" in " ".join(found.notes)
    assert (
        peak(study(text.replace('"m", expression = "2", unit = "kN"', '"slope", expression = "2", unit = "N*m"')))
        > 0.002
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SPRING + SUDDEN, '"damping" is needed'),
        (SPRING + "damping = 0", "at least one force"),
        (SPRING + SUDDEN.replace('"m"', '"n"') + "damping = 0", 'no "n" among m'),
        (SPRING.replace("800", '"800 N"') + SUDDEN + "damping = 0", "such as kg and N/m"),
        (
            SPRING.replace("m = 2", "m = 2, loose = 1") + SUDDEN.replace('"m"', '"loose"') + "damping = 0",
            "No force reaches",
        ),
        (
            SPRING + 'springs.j = { between = ["ground", "m"], stiffness = 1 }\n' + SUDDEN + "damping = 0",
            '"member" is needed',
        ),
        (MATRICES.replace("k.csv", "half.csv") + SUDDEN + "members.a.force = { m = 1 }", "not symmetric"),
        (MATRICES.replace("k.csv", "ragged.csv") + SUDDEN + "members.a.force = { m = 1 }", "square of numbers"),
        ('expression = "a * step(t - delay)"\nvariables = { a = 1, delay = "350 ms" }', "give duration its unit"),
    ],
)
def test_bad_input_is_refused(study, write, text, cause):
    write("m,b\n2,0\n0,1", "m.csv"), write("m,b\n3,-1\n0,1", "half.csv"), write("m,b\n3,-1\n1", "ragged.csv")
    with pytest.raises(InputError, match=cause):
        study(HEAD + text)
