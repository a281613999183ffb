"""Where the verdicts on growth and on a demonstration turn."""

import pytest

from tests.campaigns.qualification.reading import SIGNED, result, verdict


@pytest.fixture
def tested(plan, write):
    """A campaign with these counts of new defects, and of repeats by place. Every defect is verified."""

    def build(basis, target, counts, repeats=None, more="", **settings):
        rig = plan(R1=f'reliability = {target}\nbasis = "{basis}"\n{more}', **settings)
        seen, known = [], 0
        for place, count in enumerate(counts):
            again = range((repeats or {}).get(place, 0))
            seen.append([*again, *range(known, known + count)])
            known += count
        rows = "".join(f"{n},{'fail' if found else 'pass'}\n" for n, found in enumerate(seen, 1))
        rig.import_file(write("test,outcome\n" + rows))
        if rows := "".join(f"{n},D{d + 1},verified\n" for n, found in enumerate(seen, 1) for d in found):
            rig.import_file(write("test,defect,status\n" + rows, "defects.csv"))
        return rig

    return build


@pytest.mark.parametrize(
    ("counts", "expected"), [([1], "not-met"), ([1] + [0] * 8, "not-met"), ([1] + [0] * 9, "not-shown")]
)
def test_a_demonstration_is_contradicted_only_by_a_share_of_successes_below_its_target(tested, counts, expected):
    assert verdict(tested("demonstration", 0.9, counts)) == expected


def test_a_demonstration_s_bound_is_at_the_campaign_s_confidence(tested):
    assert result(tested("demonstration", 0.9, [0] * 10, confidence=0.6)).reliability.lower == pytest.approx(0.4**0.1)


def test_growth_s_bound_is_at_the_campaign_s_confidence(tested):
    assert result(tested("growth", 0.9, [0] * 10, confidence=0.6)).reliability.lower == pytest.approx(0.4**0.1)


def test_growth_needs_its_run_of_successes_even_with_the_bound_reached(tested):
    rig = tested("growth", 0.72, [2, 1, 1, 0, 1, 0, 0, 1, *[0] * 5, 1, *[0] * 9, 1, 0, 0])
    assert (verdict(rig), result(rig).reliability.lower > 0.72) == ("not-shown", True)
    rig.log(outcome="pass")
    assert verdict(rig) == "met"


def test_the_outcomes_themselves_show_it_though_the_defects_have_not_thinned(tested):
    rig = tested("growth", 0.2, [0] * 5 + [1, 1, 0, 1] + [0] * 4)
    assert (rig.growth().status, rig.check().qualified) == ("no-growth", True)


@pytest.mark.parametrize(("target", "expected"), [(0.89, "not-shown"), (0.9, "not-met")])
def test_with_no_growth_the_mean_rate_of_defects_may_contradict_the_target(tested, target, expected):
    assert verdict(tested("growth", target, [0] * 5 + [1] + [0] * 3)) == expected  # exp(-1/9) = 0.895


def test_an_estimate_that_is_exactly_the_target_does_not_contradict_it(tested, plan):
    estimate = result(tested("growth", 0.9, [3, 2, 1, 1, 0])).reliability.value
    assert verdict(plan(R1=f'reliability = {estimate}\nbasis = "growth"')) == "not-shown"


def test_growth_that_no_run_of_tests_could_show_is_not_met(tested):
    assert verdict(tested("growth", 0.999999999999999, [1, 1, 0, 0])) == "not-met"


def test_a_rejected_curve_contradicts_nothing(tested):
    assert verdict(tested("growth", 0.9, [9, 0, 0, 0, 0, 0, 9, 0, 0])) == "not-shown"


def test_repeats_cannot_smooth_a_curve_that_the_first_sightings_reject(tested):
    rig = tested("growth", 0.993, [6, 0, 0, 0, 6] + [0] * 450, {1: 5, 2: 4, 3: 3})
    assert (verdict(rig), result(rig).reliability.lower > 0.993) == ("not-shown", True)


def test_repeats_alone_do_not_reject_a_curve(tested):
    assert verdict(tested("growth", 0.5, [5, 0, 1, 0, 2, 2] + [0] * 10, {1: 2, 4: 2})) == "met"


def test_repeats_add_to_the_new_defects_of_their_test(tested):
    rig = tested("growth", 0.7, [3, 4, 1, 4, 4, 3, 2] + [0] * 7, {1: 1, 2: 1, 3: 2, 4: 2, 6: 2})
    assert verdict(rig) == "not-shown"


def test_a_waived_defect_does_not_hold_growth_back(tested):
    rig = tested("growth", 0.9, [2, 1, 1] + [0] * 30, more="tests = 33")
    rig.reopen_defect("D1")
    assert verdict(rig) == "not-shown"
    rig.waive_defect("D1", **SIGNED)
    assert verdict(rig) == "met"
