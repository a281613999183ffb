"""What a verdict says, for a reader who has not met the tracker."""

import pytest

from tests.campaigns.qualification.reading import LEAK, NONE_OPEN, result
from tracker.campaigns.qualification import figures
from tracker.campaigns.qualification.defect_steps import defects_to_close
from tracker.domain.estimate import Estimate
from tracker.domain.ledger import DefectResult


@pytest.mark.parametrize(
    ("limits", "values", "said"),
    [
        ("upper = 5", (3, 4.5), "Highest of 2 values on configuration D: 4.5 kN in test T2, against a limit of 5 kN."),
        (
            "lower = 2\nupper = 9",
            (3, 4),
            "Lowest of 2 values on configuration D: 3 kN in test T1, against a limit of 2 kN.",
        ),
        ("upper = 5", ("<1",), "The only value on configuration D is <1 kN in test T1, against a limit of 5 kN."),
        ("upper = 5", (7, 6), "The worst value is 7 kN in test T1, against a limit of 5 kN."),
        ("upper = 5", (3, float("nan")), "A reading that failed in test T2 is no plain number."),
    ],
)
def test_a_characteristic_gives_its_worst_value(plan, limits, values, said):
    campaign = plan(leak=f'unit = "kN"\n{limits}', R1=LEAK)
    for value in values:
        campaign.log(configuration="D", measurements={"Leak": value})
    assert result(campaign).evidence[-1] == said


def test_the_worst_defects_are_named_and_the_rest_counted():
    defects = [DefectResult(f"D{n}", None, "open", severity="minor") for n in range(1, 5)]
    defects.append(DefectResult("D5", "Lead breaks", "fixed", severity="critical"))
    steps = defects_to_close(defects)
    assert steps[0] == 'Retest D5, "Lead breaks" (critical). Then verify its fix.'
    assert steps[3:] == ["2 more defects must be closed too: D3, D4."]
    assert defects_to_close(defects[:4])[3].startswith("Fix D4 (minor).")


def test_an_unexplained_failure_is_linked_or_voided(plan):
    campaign = plan(R1=NONE_OPEN)
    campaign.log(outcome="fail")
    assert result(campaign).to_close == (
        "No defect explains what went wrong in T1. Link a defect to the test, or void it.",
    )


@pytest.mark.parametrize(
    ("lower", "needed", "said"),
    [
        (0.9999995, 0.999, "The reliability is above 0.9999, even by its lower bound."),
        (0.99789, 0.999, "The reliability is estimated to be above 0.9999, and its lower bound is 0.9978."),
        (1 - 1.234e-5, 0.99999, "The chance of failure is estimated at 1e-9, and its upper bound is 1.24e-5."),
    ],
)
def test_nines_past_the_fourth_are_not_printed(lower, needed, said):
    assert figures.of_reliability(Estimate(1 - 1e-9, lower), needed) == said


def test_a_level_that_falls_short_is_never_all_of_it():
    assert figures.of_level("endurance", 0.8) == "Endurance reached 80% of its required level."
    assert figures.of_level("pH", 1 - 1e-13) == "pH reached 99% of its required level."


def test_a_level_of_an_earlier_configuration_is_asked_for_with_the_reason(plan):
    keys = "norm = 1\nrequired = 100"
    campaign = plan(leak=keys, flow=keys, R1="coverage = 1")
    campaign.log(outcome="pass", configuration="A", measurements={"Leak": 100})
    campaign.log(outcome="pass", configuration="B", measurements={"Leak": 50, "Flow": 80})
    short, earlier = result(campaign).to_close
    assert short.endswith("reach the required level of Flow.")
    assert ("of Leak" in earlier, "earlier ones" in earlier) == (True, True)
