from dataclasses import replace

import pytest

import tracker
from tests.bench.strength_bounds import system_held
from tracker.assess import Part, assess_system, counted_part, stated_part
from tracker.domain.errors import InputError

INNER = 'kind = "stress-strength"\nstrength = { mean = 120, sd = 12, n = 20 }\nstress = 80\n'


def test_the_product_of_bounds_matches_levshanov_but_promises_only_90_percent():
    parts = [stated_part("a", lower=0.9566, confidence=0.95), stated_part("b", lower=0.99961, confidence=0.95)]
    assert assess_system(parts, confidence=0.9).reliability.lower == pytest.approx(0.9562, abs=5e-5)
    result = assess_system(parts, confidence=0.95)
    assert result.alternatives["classical"].reliability.lower == pytest.approx(0.9562, abs=5e-5)
    assert result.reliability.lower is None
    assert "0.956 at a confidence of only 0.9." in result.notes[0]


def test_counted_parts_take_the_risk_that_stated_bounds_leave_and_alike_ones_divide_their_tests():
    parts = [counted_part("a", 100, 0, count=3), counted_part("b", 50, 0), stated_part("c", lower=0.9, confidence=0.98)]
    assert assess_system(parts).reliability.lower == pytest.approx(0.08 ** (3 / 100) * 0.9)


def test_a_tiny_q_survives_and_a_part_with_no_bound_leaves_none():
    result = assess_system([stated_part("a", failure_probability=1e-20, count=4), counted_part("b", 9, 0)])
    assert result.failure_probability == pytest.approx(4e-20, rel=1e-12, abs=0)
    assert result.reliability.lower is None


def test_a_part_that_always_fails_fails_the_system():
    result = assess_system([counted_part("a", 3, 3), counted_part("b", 9, 0)])
    assert (result.failure_probability, result.reliability.lower) == (1, 0)


def test_one_unsound_part_makes_the_system_unsound():
    good = counted_part("a", 9, 0)
    assert not assess_system([good, Part("b", lambda level: replace(good.assess(level), sound=False))]).sound


def test_files_and_inline_studies_are_assessed_at_the_shared_confidence(write):
    alone = tracker.assess_study(write(INNER, "inner.toml"), confidence=0.95)
    text = f'kind = "system"\n[[part]]\nstudy = "inner.toml"\n[[part]]\nname = "lug"\ncount = 2\n{INNER}'
    result = tracker.assess_study(write(text, "system.toml"))
    assert 1 - result.reliability.lower == pytest.approx(1 - alone.reliability.lower**3)
    assert [part.name for part in result.parts] == ["inner.toml", "lug"]


def test_the_bound_holds_its_confidence_in_simulation():
    assert system_held(100)[0] >= 0.9


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        ("", "at least one"),
        ('[[part]]\nstudy = "system.toml"', "circle"),
        ("[[part]]\ntests = 3\nfailures = 4", "4 failures in 3"),
        ("[[part]]\nreliability = 99", "between 0 and 1"),
        ("[[part]]\nreliability = 0.9\nlower = 0.8", "go together"),
        ("[[part]]\nreliability = 0.9\ncount = 0", "whole number"),
    ],
)
def test_bad_parts_are_refused(write, part, cause):
    with pytest.raises(InputError, match=cause):
        tracker.assess_study(write(f'kind = "system"\n{part}', "system.toml"))
