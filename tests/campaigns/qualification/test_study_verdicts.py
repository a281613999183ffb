"""When a study meets a requirement."""

import pytest

from tests.campaigns.qualification.reading import result, verdict
from tests.support import CASES

LOGGED = 'kind = "tolerance"\ncharacteristic = "Leak"\n'
STATED = 'kind = "tolerance"\nupper = 10\nsd = 1\n'
SAMPLE = STATED + "mean = 7\nn = 10\n"
ANALYSIS = 'basis = "analysis"\n'


@pytest.fixture
def rest_on(plan, write):
    def apply(study, reliability=0.9, more="", **settings):
        write(study, "study.toml")
        return plan(R1=f'study = "study.toml"\nreliability = {reliability}\n{more}', **settings)

    return apply


@pytest.mark.parametrize("basis", ["", ANALYSIS])
@pytest.mark.parametrize(
    ("values", "expected"), [([1.0, 1.1, 1.1, 1.2, 1.2, 1.2, 1.3, 1.3, 1.4], "met"), ([1.0] * 8 + [1.4], "not-shown")]
)
def test_a_study_that_fails_its_own_checks_closes_nothing(rest_on, write, basis, values, expected):
    rig = rest_on(LOGGED, more=basis)
    rig.import_file(write("test,outcome,Leak\n" + "".join(f"{n},pass,{x}\n" for n, x in enumerate(values * 2))))
    assert (verdict(rig), result(rig).reliability.lower > 0.999) == (expected, True)


def test_a_bound_that_is_exactly_the_target_meets_it(rest_on):
    lower = result(rest_on(SAMPLE)).reliability.lower
    assert [verdict(rest_on(SAMPLE, target)) for target in (lower, lower + 1e-9)] == ["met", "not-shown"]


@pytest.mark.parametrize(("mean", "expected"), [(10, "met"), (10.01, "not-met"), (1000, "not-met")])
def test_an_analysis_is_met_from_its_target_up(rest_on, mean, expected):
    assert verdict(rest_on(f"{STATED}mean = {mean}", 0.5, ANALYSIS)) == expected


def test_the_higher_of_the_study_s_confidence_and_the_campaign_s_holds(rest_on):
    assert verdict(rest_on(SAMPLE, 0.95)) == "met"
    assert verdict(rest_on(SAMPLE + "confidence = 0.999", 0.95)) == "not-shown"
    assert verdict(rest_on(SAMPLE, 0.95, confidence=0.999)) == "not-shown"


def test_a_study_that_gives_no_reliability_shows_nothing(rest_on, write):
    write((CASES / "studies" / "load.csv").read_text(), "load.csv")
    found = result(rest_on((CASES / "studies" / "fatigue.toml").read_text(), 0.5, ANALYSIS))
    assert (found.verdict, found.reliability.value) == ("not-shown", None)


def test_a_study_of_stated_figures_waits_for_its_tests_too(rest_on):
    rig = rest_on(STATED + "mean = 5", more=ANALYSIS + "tests = 2")
    for expected in ("not-shown", "met"):
        rig.log(outcome="pass")
        assert verdict(rig) == expected


def test_a_test_that_gave_no_specimen_is_not_one_of_those_fixed_in_advance(rest_on):
    rig = rest_on(LOGGED, more="tests = 4")
    for leak in (1.0, 1.2, 1.1):
        rig.log(outcome="pass", measurements={"Leak": leak})
    rig.log(outcome="pass")
    assert (verdict(rig), result(rig).reliability.lower > 0.9) == ("not-shown", True)
