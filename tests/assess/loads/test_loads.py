import json
import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

import tracker
from tests.support import ROOT
from tracker.assess import (
    HoledPanel,
    LoadedPart,
    assess_capacity,
    distribution,
    dryden_moments,
    load_from_curves,
    load_from_model,
    load_from_table,
)
from tracker.assess.loads.crossings import crossings
from tracker.domain.errors import InputError

STUDIES = ROOT / "tests/cases/studies"
START_UP, _, DAMAGE, GUST = re.findall(
    r"```toml\n(.*?)```", (ROOT / "docs/methods/loads.md").read_text("utf-8"), re.DOTALL
)
UNLOADED = DAMAGE.replace("required_load_factor = 3\n", "")


def steady(mean, sd, rate=0):
    return load_from_table([0, 1], [mean] * 2, [sd] * 2, [rate] * 2)


def test_capacity_matches_the_reference_case():
    expected = json.loads((STUDIES / "expected.json").read_text())["capacity"]["expect"]
    found = tracker.assess_study(STUDIES / "capacity.toml")
    for key in ("failure_probability", "required_capacity"):
        assert getattr(found, key) == approx(expected[key], rel=1e-3)
        assert getattr(found.alternatives["classical"], key) == approx(expected["alternatives"]["classical"][key], 1e-3)
    assert found.reliability_over_time[-1] == approx(found.reliability.value)


def test_crossings_and_failure_match_a_simulation_in_time():
    rng, t, omega = np.random.default_rng(1), np.linspace(0, 1, 401), np.linspace(10, 60, 20)
    waves = np.vstack([np.cos(np.outer(omega, t)), np.sin(np.outer(omega, t))]) / math.sqrt(20)
    mean, sd = 20 + 10 * np.sin(np.pi * t), 1 + 3 * t
    runs = mean + sd * (rng.standard_normal((30_000, 40)) @ waves)
    level = rng.normal(40, 2, (30_000, 1))
    counted = ((runs[:, :-1] <= level) & (runs[:, 1:] > level)).sum(axis=1)
    table = load_from_table(t, mean, sd, np.sqrt(9 + sd**2 * np.mean(omega**2)))
    for load in (table, load_from_curves(t, runs[:10_000])):
        found = assess_capacity(LoadedPart(load, 0.05, 40))
        assert found.alternatives["classical"].failure_probability == approx(counted.mean(), rel=0.1)
        assert 0.93 < found.failure_probability / (counted > 0).mean() < 1.17


@pytest.mark.parametrize(("cv", "mean"), [(0, 14), (0, 30), (0.05, 14), (0.02, 25), (1e-12, 14)])
def test_a_random_ramp_from_zero_scatter_is_stress_against_strength(cv, mean):
    ramp = load_from_table([0, 1], [0, 10], [0, 1], [1, 1])
    exact = ndtr((10 - mean) / math.hypot(1, cv * mean))
    assert assess_capacity(LoadedPart(ramp, cv, mean)).failure_probability == approx(exact, rel=1e-3, abs=0)


def test_a_load_with_no_scatter_needs_the_capacity_s_quantile():
    load = load_from_table([0, 1, 2], [0, 10, 0], [0] * 3, [0] * 3)
    for cv in (0, 0.1):
        found = assess_capacity(LoadedPart(load, cv), target=1e-9)
        assert found.required_capacity == approx(10 / (1 + cv * ndtri(1e-9)), rel=1e-4)
        assert found.reliability.value is None


def test_a_stationary_load_crosses_at_rice_s_rate():
    assert crossings(steady(0, 2, 20), 6)[-1] == approx(10 / (2 * math.pi) * math.exp(-4.5))


def test_start_up_matches_minoransky_s_model(study):
    def force(t, delay, rate):
        return 1 - np.exp(-np.maximum(rate, 0) * np.maximum(t - delay, 0))

    laws = {"delay": distribution("normal", mean=0.35, sd=0.1), "rate": distribution("normal", mean=14, sd=4.5)}
    load = load_from_model(force, laws, np.linspace(0, 1, 201))
    assert np.interp([0.5, 0.8], load.time, load.mean) == approx([0.734208, 0.982588], abs=1e-3)
    assert np.interp([0.5, 0.8], load.time, load.sd) == approx([0.293848, 0.059225], abs=1e-3)
    found = study(START_UP)
    assert found.sound
    u = np.linspace(-7, 7, 1401)
    weights, peaks = np.exp(-(u**2) / 2), 100 * force(1, 0.35 + 0.1 * u[:, None], 14 + 4.5 * u)
    assert found.failure_probability == approx(
        weights @ ndtr((peaks - 190) / 15.2) @ weights / weights.sum() ** 2, rel=0.005
    )
    rough = study(START_UP.replace("unit", "order = 4\nunit"))
    assert rough.failure_probability == found.failure_probability
    assert "disagree" in " ".join(rough.notes)


def test_a_tail_heavier_than_the_normal_one_is_integrated(study):
    law = distribution("lognormal", mean=1, cv=0.4)
    skewed = assess_capacity(LoadedPart(load_from_model(lambda t, x: t * x, {"x": law}, [0, 0.5, 1]), 0, 3))
    assert skewed.failure_probability == approx(float(law.sf(3)), rel=0.01)
    assert skewed.alternatives["gaussian"].failure_probability == approx(ndtr(-5), rel=0.01)
    weibull = study(UNLOADED.replace("sd = 42", 'sd = 42, distribution = "weibull"') + GUST)
    assert weibull.failure_probability > 2 * weibull.alternatives["normal"].failure_probability
    normal = study(UNLOADED + GUST)
    assert normal.alternatives["normal"].failure_probability == approx(normal.failure_probability, rel=0.01)


def test_parts_share_a_target():
    parts = [LoadedPart(steady(10, 1), 0, name="a"), LoadedPart(steady(50, 8), 0, name="b")]
    first = np.linspace(1e-6, 0.009, 9000)
    least = np.min(60 - ndtri(first) - 8 * ndtri(0.01 - first))
    assert assess_capacity(parts, target=0.01, share="least-total").required_capacity == approx(least, rel=1e-5)
    assert assess_capacity(parts, target=0.01).required_capacity == approx(60 - 9 * ndtri(0.005))


def test_parts_by_weight_from_logged_curves(study, db, write):
    plan = '[campaign]\nname = "rig"\n[[characteristic]]\nname = "force"\nunit = "kN"\n'
    rows = "".join(f"T{k},force,{t},{k * t / 10}\n" for k in (9, 10, 11) for t in range(11))
    db.apply(write(plan, "plan.toml")).import_file(write("test,characteristic,position,value\n" + rows))
    part = '[[part]]\nweight = {}\nload.characteristic = "force"\ncapacity = {{ mean = 13000, cv = 0, unit = "N" }}\n'
    text = 'kind = "capacity"\ncampaign = "rig"\ntarget = 0.04\n' + part.format(1) + part.format(3)
    found = study(text, database=db)
    assert found.failure_probability == approx(2 * ndtr(-3), rel=1e-4)
    assert [p.required_capacity for p in found.parts] == approx(10 - ndtri([0.01, 0.03]), rel=1e-4)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0,1,1,1\n0,1,1,1", "must rise"),
        ("-1,1,1,1\n0,1,1,1", "is negative"),
        ("0,1,-1,1\n1,1,1,1", "sd is negative"),
        ("0,1,1,1\n1,1,5,1", "inconsistent"),
        ("0,1,1,1\n1,1,1,1", "No capacity reaches"),
    ],
)
def test_bad_capacity_studies_are_refused(study, write, rows, cause):
    write(f"time,mean,sd,sd_derivative\n{rows}\n", "load.csv")
    with pytest.raises(InputError, match=cause):
        study('kind = "capacity"\nload = "load.csv"\ncapacity.cv = 0.3\ntarget = 1e-6')


def test_damage_matches_the_manual_s_hand_calculation(study):
    found = study(DAMAGE)
    steps = (found.nominal_stress, found.static_factor, found.dynamic_factor, found.stress, found.allowable_sd)
    assert (*steps, found.allowable_load_factor) == approx((150, 2, 1.0573, 317.2, 0.4017, 3.983), rel=2e-4)
    assert found.failure_probability == approx(0.0072, rel=3e-3)
    assert found.alternatives["integrated"].failure_probability == approx(0.0072, rel=3e-3)
    static = study(DAMAGE.replace("sudden", "static").replace("MPa", "kgf/mm²").replace("120 mm", "12 cm"))
    assert static.allowable_load_factor == approx(4.2 * 9.80665)


@pytest.mark.parametrize("ultimate", [30, 165, 170, 175, 400])
def test_the_allowable_load_is_the_first_that_breaks_the_panel(ultimate):
    panel = HoledPanel(300, 4, 200, 12e6, 150, 0.8, sudden=True)
    for hole in (0, 20, 120, 250):
        limit = float(panel.allowable(hole, ultimate))
        assert panel.stress(hole, limit) == approx(ultimate)
        assert panel.highest_stress(hole, 0.9999 * limit) < ultimate


def test_places_take_the_moment_from_the_wing(study):
    wing = 'safety_factor = 1.5\nmass = "2 t"\nlift_share = 1\nwing_mass_share = 0.2\noutboard_share = 0.25'
    places = '[[place]]\nposition = "1 m"\narm = "2 m"\n[[place]]\nposition = "2 m"\narm = "1 m"\n'
    text = DAMAGE.replace('moment = "12 kN*m"', wing)
    root = 3 * 1.5 * 2000 * 9.80665 * 0.8 * 0.25 * 2000 / 240_000
    assert study(text + places).nominal_stress == approx(root)
    assert study(text + 'at = "200 cm"\n' + places).nominal_stress == approx(root / 2)


def test_the_hole_is_the_largest_logged(study, db, write):
    rig = db.apply(write('[campaign]\nname = "rig"\n[[characteristic]]\nname = "hole"\nunit = "cm"\n', "plan.toml"))
    for size in (12, 11):
        rig.log(measurements={"hole": size})
    found = study(DAMAGE.replace('"120 mm"', '{ campaign = "rig", characteristic = "hole", sd = "2 mm" }'), database=db)
    assert found.hole == 120
    assert found.allowable_sd > 0.402


def test_dryden_integrates_to_its_variance_and_matches_quadrature():
    def density(f):
        x = 2 * math.pi * f * 500 / 150
        return 2 * 9 * 500 / 150 * (1 + 3 * x**2) / (1 + x**2) ** 2

    assert dryden_moments(3, 500, 150, (0, 1e9))[0] == approx(9)
    moments = [quad(lambda f, j=j: f**j * density(f), 0.01, 3)[0] for j in (0, 2)]
    assert dryden_moments(3, 500, 150, (0.01, 3)) == approx(moments)


def test_random_loading_matches_a_simulation_in_time(study):
    found = study(UNLOADED + '[loading]\nduration = "10 s"\nspectrum = [[0, 0.2], [2, 0.2]]')
    rng, phase = np.random.default_rng(2), 2 * np.pi * np.outer((np.arange(40) + 0.5) / 20, np.linspace(0, 10, 401))
    runs = 1 + 0.1 * rng.standard_normal((40_000, 80)) @ np.vstack([np.cos(phase), np.sin(phase)])
    assert found.crossing_rate == approx(((runs[:, :-1] < 1) & (runs[:, 1:] >= 1)).sum() / 400_000, rel=0.01)
    assert found.failure_probability == approx(np.mean(runs.max(axis=1) > rng.normal(3.983, 0.4017, 40_000)), rel=0.17)
    assert study(UNLOADED + GUST).load_rms == approx(0.36, rel=0.01)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (DAMAGE.replace("120 mm", "0.4 m"), "as wide as its panel"),
        (DAMAGE.replace('"4 mm"', "4"), "with its unit"),
        (DAMAGE.replace("4 mm", "4 kg"), "different things"),
        (DAMAGE + GUST, "not both"),
        (UNLOADED + '[loading]\nduration = "1 s"\nspectrum = [[2, 1], [1, 1]]', "must rise"),
        (UNLOADED + '[loading]\nduration = "1 s"\nspectrum = [[1, 1], [2, -1]]', "negative"),
    ],
)
def test_bad_damage_studies_are_refused(study, text, cause):
    with pytest.raises(InputError, match=cause):
        study(text)
