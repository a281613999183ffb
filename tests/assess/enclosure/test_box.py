import math
import re
import sys

import numpy as np
import pytest

import tracker
from tests.support import ROOT
from tracker.assess.enclosure.mesh import even_mesh
from tracker.assess.enclosure.model import Model
from tracker.assess.enclosure.pressure import joint_acceptance
from tracker.assess.enclosure.structure import FACES, AddedMass, Enclosure, Support
from tracker.assess.vibration.modal import GRAVITY, Material
from tracker.cli.assess import print_assessment
from tracker.domain.errors import InputError
from tracker.domain.progress import watched
from tracker.reporting.charts.study import study_sheet

pytest.importorskip("pyfe3d")

ALUMINIUM = Material(70e9, 0.33, 2700)
PLATE = """
size = [0.3, 0.2]
thickness = 0.002
material = { modulus = 70e9, poisson = 0.33, density = 2700 }
damping = 0.02
sn = { c = 1e18, k = 6 }
"""
QUICK = "modes = 6\nelement_size = 0.02\n"
PINNED = '[[support]]\nperimeter = "bottom"\nfixing = "pinned"\n'
BASE = "[base]\nspectrum = [[20, 0.04], [1000, 0.04]]\n"
SOUND = "[pressure]\nspectrum = [[0, 100], [5000, 100]]\ncorrelation_lengths = [0.15, 0.05]\n"
SLOW = "[base]\nspectrum = [[1, 1], [2, 1]]\n"  # 1 g RMS, far under any resonance


@pytest.fixture
def study(write):
    return lambda text, kind="box": tracker.assess_study(write(f'kind = "{kind}"\n{text}', "box.toml"))


def points(places, fixing="pinned"):
    return f'[[support]]\npoints = {places}\nfixing = "{fixing}"\n'


def test_the_manuals_closed_box_has_the_modes_of_two_other_programs(write, capsys):
    manual = (ROOT / "docs" / "methods" / "enclosures.md").read_text(encoding="utf-8")
    result = tracker.assess_study(write(re.search("```toml\n(.*?)```", manual, re.S)[1], "box.toml"))
    assert result.frequencies[:4] == pytest.approx([237.2, 274.9, 406.0, 443.8], rel=0.01)
    assert result.sound
    assert result.life_seconds == pytest.approx(305_000, rel=0.01)
    assert result.failure_probability == pytest.approx(
        math.erfc(math.log(result.life_seconds / 36000) / 0.6 / 2**0.5) / 2
    )
    patches = result.plots[0].field.patches
    assert sum(np.size(patch.values) for patch in patches) == result.convergence[-1].elements
    assert min(np.min(patch.values) for patch in patches) == pytest.approx(result.life_seconds)
    assert study_sheet(result).picture(".png").startswith(b"\x89PNG")
    print_assessment(result)
    assert re.search(r"fewer modes +2140 +\d+ ", capsys.readouterr().out)


@pytest.mark.parametrize("load", [BASE, SOUND])
def test_one_plate_agrees_with_the_panel(study, load):
    box, panel = study(PLATE + PINNED + load), study(PLATE + load, "panel")
    assert box.frequencies[:6] == pytest.approx(panel.frequencies, rel=0.01)
    assert box.faces["bottom"].centre_stress_rms == pytest.approx(panel.stress_rms, rel=0.05)
    assert box.stress_rms == pytest.approx(panel.worst_stress_rms, rel=0.05)
    assert box.sound
    assert box.life_seconds == pytest.approx(panel.life_seconds, rel=0.1)


def test_a_clamped_edge_has_timoshenkos_static_moment(study):
    result = study(PLATE + "modes = 6\nelement_size = 0.008\n" + PINNED.replace("pinned", "clamped") + SLOW)
    moment = 0.0757 * 2700 * 0.002 * GRAVITY * 0.2**2  # Theory of Plates and Shells, table 35, b/a = 1.5
    assert result.stress_rms == pytest.approx(6 * moment / 0.002**2 * (1 - 0.33 + 0.33**2) ** 0.5, rel=0.02)


def test_shaking_in_the_plane_stresses_a_plate_whose_modes_are_all_across_it(study):
    result = study(PLATE.replace("[0.3, 0.2]", "[0.8, 0.1]") + QUICK + PINNED + SLOW + 'axis = "y"')
    assert result.stress_rms == pytest.approx(2700 * GRAVITY * 0.05 * (1 - 0.33 + 0.33**2) ** 0.5, rel=0.03)


def test_a_plate_on_its_corners_has_leissas_modes_and_no_false_ones():
    corners = Enclosure((0.2, 0.2, 0), {"bottom": 0.001}, ()).corners("bottom")
    plate = Enclosure((0.2, 0.2, 0), {"bottom": 0.001}, (Support(points=corners, patch=0.0004),))
    found = Model(plate, Material(70e9, 0.3, 2700), even_mesh(plate, 0.01)).modes(4)[0]
    scale = 2 * np.pi * 0.2**2 * (2700 * 12 * 0.91 / 70e9) ** 0.5 / 0.001
    assert found * scale == pytest.approx([7.12, 15.77, 15.77, 19.60], rel=0.01)


def test_added_masses_lower_the_first_mode_as_rayleigh_says():
    def first(*masses):
        plate = Enclosure((0.3, 0.2, 0), {"bottom": 0.002}, (Support("bottom"),), masses)
        return Model(plate, ALUMINIUM, even_mesh(plate, 0.0125)).modes(1)[0][0]

    own = 2700 * 0.3 * 0.2 * 0.002
    assert first(AddedMass(3 * own, face="bottom")) == pytest.approx(first() / 2, rel=0.003)
    heavy, weightless = (first(AddedMass(mass, at=(0.15, 0.1, 0))) for mass in (own / 100, 1e-12))  # on one mesh
    assert heavy == pytest.approx(weightless / 1.04**0.5, rel=0.001)


@pytest.mark.parametrize("height", [0.07, math.inf])
def test_the_net_force_of_a_field_on_opposite_faces_has_its_closed_form(height):
    mesh = even_mesh(Enclosure((0.3, 0.2, 0.1), dict.fromkeys(FACES, 0.002), ()), 0.04)
    lifted = np.tile(np.eye(6)[2], len(mesh.nodes))[:, None]
    one_face = math.prod(2 * r * (side - r * -math.expm1(-side / r)) for side, r in ((0.3, 0.15), (0.2, 0.005)))
    found = joint_acceptance(mesh, lifted, list(FACES), (0.15, 0.005, height))
    assert found[0, 0] == pytest.approx(2 * one_face * (1 - math.exp(-0.1 / height)), abs=1e-14)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("modes = 2\nelement_size = 0.03\n" + PINNED.replace("pinned", "clamped") + BASE, "with the mesh"),
        (QUICK + PINNED + "[base]\nspectrum = [[3e5, 1], [4e5, 1]]", "stronger above the highest mode"),
        (QUICK + PINNED + BASE.replace("0.04", "40"), "deflection is not small"),
    ],
)
def test_a_result_that_cannot_carry_a_verdict_says_so(study, text, cause):
    result = study(PLATE + text)
    assert not result.sound
    assert any(cause in note for note in result.notes)


def test_too_few_modes_are_made_up_for_a_life_and_doubted_without_one(study):
    text = QUICK + PINNED + "[base]\nspectrum = [[560, 1], [700, 1]]"
    assert study(PLATE + text.replace("modes = 6", "modes = 2")).frequencies[-1] > 700
    assert any("number of modes" in note for note in study(re.sub("sn = .*", "", PLATE) + text).notes)


def test_a_mass_on_a_patch_has_navier_s_stress_under_it(study):
    result = study(
        PLATE
        + "modes = 4\nelement_size = 0.012\n"
        + PINNED
        + SLOW
        + "[[mass]]\nmass = 1\nat = [0.15, 0.1]\npatch = 0.02"
    )
    kx, ky = (np.arange(1, 800, 2) * np.pi / side for side in (0.3, 0.2))
    kx, odd = kx[:, None], (-1) ** np.arange(400)
    loads = 4 / 0.06 * np.sinc(kx * 0.01 / np.pi) * np.sinc(ky * 0.01 / np.pi) + 16 * 5.4 / 0.06 * np.outer(
        odd, odd
    ) / (kx * ky)
    x, y = (
        6 * GRAVITY / 0.002**2 * np.sum(loads * (a**2 + 0.33 * b**2) / (kx**2 + ky**2) ** 2)
        for a, b in ((kx, ky), (ky, kx))
    )
    assert result.stress_rms == pytest.approx((x * x - x * y + y * y) ** 0.5, rel=0.02)


@pytest.mark.parametrize("fixing", ["pinned", "clamped"])
def test_the_life_at_a_point_support_converges(study, fixing):
    result = study(PLATE + "modes = 4\n" + points([[0.1, 0.05], [0.2, 0.05], [0.1, 0.15], [0.2, 0.15]], fixing) + SLOW)
    assert result.sound
    assert math.dist(result.worst_point, (0.1, 0.05, 0)) < 0.004
    assert any("twice its plate's thickness" in assumption for assumption in result.assumptions)


def test_it_repeats_exactly_reports_progress_and_draws_stress_with_no_curve(study):
    text, shares = re.sub("sn = .*", "", PLATE) + QUICK + PINNED + BASE, []
    with watched(lambda _task, share: shares.append(share)):
        result = study(text)
    assert result == study(text)
    assert shares == sorted(shares) and shares[-1] == 1
    assert result.life_seconds is None
    assert np.max(result.plots[0].field.patches[0].values) == pytest.approx(result.stress_rms / 1e6)
    assert b"<svg" in study_sheet(result).picture(".svg")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BASE, "not held.* 6 of its 6"),
        (points([[0, 0]]) + BASE, "not held.* 3 of"),
        (points([[0, 0], [0.15, 0.1], [0.3, 0.2]]) + BASE, "not held.* 1 of"),
        (points([[0.4, 0]]) + BASE, "on no face"),
        ("element_size = 0.001\n" + PINNED + BASE, "limit of 10,000"),
        ("element_size = 1e-290\n" + PINNED + BASE, "limit of 10,000"),
        ("element_size = 0\n" + PINNED + BASE, "above zero"),
        ("element_size = 1\n" + PINNED + BASE, "too coarse"),
        ("modes = 2\nelement_size = 0.05\n" + PINNED.replace("pinned", "clamped") + BASE, "too coarse"),
        ("modes = [7, 7]\n" + PINNED + BASE, "one whole number"),
        ('faces = ["bottom", "left"]\n' + PINNED + BASE, "has no area"),
        (PINNED.replace("bottom", "top") + BASE, 'no face "top"'),
        (PINNED + BASE + "[[mass]]\nmass = 1", "either a face or a point"),
    ],
)
def test_bad_input_is_refused(study, text, cause):
    with pytest.raises(InputError, match=cause):
        study(PLATE + text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('faces = ["bottom", "top"]\n' + PINNED + BASE, "not joined"),
        (PINNED + BASE, "axis"),
        (PINNED + SOUND, "height"),
    ],
)
def test_a_box_needs_what_a_plate_does_not(study, text, cause):
    with pytest.raises(InputError, match=cause):
        study(PLATE.replace("0.2]", "0.2, 0.1]") + text)


def test_a_missing_extra_gives_its_install_command(study, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyfe3d.shellprop_utils", None)
    with pytest.raises(InputError, match=re.escape('pip install ".[fe]"')):
        study(PLATE + PINNED + BASE)


def test_the_report_shows_the_convergence_in_either_language(db, write):
    write(f'kind = "box"{PLATE}scatter = 0.1\nrequired_life = 3600\n{QUICK}{PINNED}{BASE}', "box.toml")
    plan = '[campaign]\nname = "unit"\n[[requirement]]\nid = "R1"\nstudy = "box.toml"\nreliability = 0.99\n'
    unit = db.apply(write(plan, "plan.toml"))
    assert re.search(r"fewer modes</td><td[^>]*>150<", unit.report_bytes("qualification").decode())
    russian = unit.report_bytes("qualification", "md", lang="ru").decode()
    assert "меньше форм" in russian
    assert "опасное место: дно" in russian
