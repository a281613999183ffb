"""A requirement that was not met cannot be removed or made easier without a concern."""

import pytest

from tests.campaigns.qualification.reading import LEAK, MANUAL, NONE_OPEN, SIGNED, concerns, verdict

CONCERN = "requirement:R1"
DRAWING = 'text = "It conforms to its drawing."'


def from_severity(severity):
    return f'{NONE_OPEN}\nseverity = "{severity}"'


@pytest.mark.parametrize(
    ("old", "new", "raised"),
    [
        (NONE_OPEN, "open_defects = 1", True),
        ("open_defects = 1", "open_defects = 1", False),
        (NONE_OPEN, from_severity("medium"), True),
        (from_severity("major"), from_severity("critical"), True),
        (from_severity("major"), from_severity("high"), False),
        (from_severity("major"), NONE_OPEN, False),
        (LEAK, 'characteristic = "Flow"', True),
        (LEAK, LEAK, False),
        ("reliability = 0.9\ntests = 1", "reliability = 0.9", True),
    ],
)
def test_a_new_requirement_must_ask_all_that_the_old_one_did(plan, old, new, raised):
    plan(R1=old, R2=MANUAL).log(defects=2, measurements={"Leak": 9})
    assert (CONCERN in concerns(plan(R1=f'{new}\ntext = "Reworded."', R2=MANUAL))) == raised


@pytest.mark.parametrize(
    ("new", "raised"),
    [
        ({}, True),
        ({"R1": f"{DRAWING}\n{NONE_OPEN}"}, True),
        ({"R1": 'text = "It conforms to drawing 7."'}, False),
        ({"R7": DRAWING}, False),
    ],
)
def test_a_manual_requirement_may_get_a_new_id_or_new_words_but_must_stay(plan, new, raised):
    plan(R1=DRAWING, R2=MANUAL).log(outcome="pass")
    assert (CONCERN in concerns(plan(**new, R2=MANUAL))) == raised


def test_of_several_removed_requirements_only_those_neither_met_nor_waived_are_concerns(plan):
    rig = plan(R1=MANUAL, R2=NONE_OPEN, R3=MANUAL, R4=LEAK)
    rig.log(outcome="pass")
    rig.approve(waive="R3", **SIGNED)
    assert concerns(plan(R1=MANUAL)) & {f"requirement:R{n}" for n in (1, 2, 3, 4)} == {"requirement:R4"}


def test_a_requirement_that_was_met_by_then_may_be_loosened(plan):
    rig = plan(R1=NONE_OPEN)
    rig.log(defects=1)
    plan(R1=NONE_OPEN, title="Renamed")
    rig.waive_defect("D1", **SIGNED)
    assert CONCERN not in concerns(plan(R1="open_defects = 5"))


def test_the_confidence_and_the_levels_loosen_only_what_rests_on_them(plan):
    rig = plan(R1=NONE_OPEN, leak="norm = 1\nrequired = 100")
    rig.log(outcome="pass", measurements={"Leak": 10})
    rig.add_defect("Burst")
    plan(R1=NONE_OPEN, leak="norm = 1\nrequired = 10", confidence=0.6)
    assert (verdict(rig), CONCERN in concerns(rig)) == ("not-met", False)
