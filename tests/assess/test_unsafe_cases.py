"""Ordinary inputs that can give far too hopeful an answer. Their index says how each right one was found."""

import json
from dataclasses import replace

import pytest
from pytest import approx

import tracker
from tests.support import CASES
from tracker.domain.notes import Caution

UNSAFE = CASES / "unsafe"
INDEX = json.loads((UNSAFE / "index.json").read_text())


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [
        ("capacity-units-MN", 0.005),
        ("capacity-lognormal", 0.005),
        ("limit-state-lbf", 0.02),
        ("header-spl", 0.03),
        ("damage-weibull", 1e-6),
        ("panel-strip", 0.01),
        ("box-calculix", 0.05),
        ("box-100-modes", 0.05),
    ],
)
def test_it_gives_the_right_answer(name, tolerance):
    if name.startswith("box"):
        pytest.importorskip("pyfe3d")
    result, right = tracker.assess_study(UNSAFE / f"{name}.toml"), INDEX[f"{name}.toml"]["right"]
    numbers = {key: value for key, value in right.items() if isinstance(value, int | float) and key != "sound"}
    assert {key: getattr(result, key) for key in numbers} == approx(numbers, rel=tolerance)
    assert result.sound == right.get("sound", True)


def test_the_net_section_carries_the_whole_load():
    result = tracker.assess_study(UNSAFE / "damage-net-220.toml")
    assert (result.stress, result.allowable_load_factor) == approx((450, 2.24))
    assert result.failure_probability == approx(0.9234362744901652)


def test_ten_clean_parts_show_what_one_does():
    assert tracker.assess_study(UNSAFE / "system-10.toml").reliability.lower == approx(0.1 ** (1 / 100))


def test_excess_beats_nothing():
    variants = tracker.compare_variants(UNSAFE / "variants-excess.toml").variants
    assert [variant.beaten_by for variant in variants] == [(), ("meets both",)]
    assert variants[1].units > variants[0].units > variants[1].units_capped


def test_a_result_with_a_caution_is_never_sound():
    result = tracker.assess_study(UNSAFE / "damage-weibull.toml")
    assert result.sound
    assert not replace(result, notes=(Caution("It may be much too hopeful."),), sound=True).sound
