"""An acceptance covers one concern, as it stood when it was accepted."""

import pytest

from tests.campaigns.qualification.reading import LEAK, NONE_OPEN, SIGNED, accepted, concerns
from tracker import InputError


def void_failures(rig, *tests):
    for test in tests:
        rig.log(id=test, outcome="fail")
        rig.void(test, reason="r")


def test_qualification_waits_for_every_concern(plan):
    rig = plan(R1=NONE_OPEN)
    void_failures(rig, "X", "Y")
    rig.log(outcome="pass")
    assert not rig.approve(accept="test:Y", **SIGNED).qualified
    assert accepted(rig) == {"test:Y"}
    assert rig.approve(accept="test:X", **SIGNED).qualified


@pytest.mark.parametrize(
    ("tests", "name", "concern"),
    [
        (["Y", "X"], "TEST:x", "test:X"),
        (["Y", "bay:2"], "bay:2", "test:bay:2"),
        (["test:X", "X"], "test:X", "test:X"),
    ],
)
def test_a_concern_is_named_by_its_id_or_else_by_what_follows_its_kind(campaign, tests, name, concern):
    void_failures(campaign, *tests)
    campaign.approve(accept=name, **SIGNED)
    assert accepted(campaign) == {concern}


def test_a_name_that_fits_two_concerns_or_none_accepts_nothing(campaign):
    void_failures(campaign, "X")
    campaign.add_defect("Burst", id="X", severity="major")
    campaign.edit_defect("X", severity="minor")
    for name in ("X", "Y"):
        with pytest.raises(InputError):
            campaign.approve(accept=name, **SIGNED)
    assert (concerns(campaign), accepted(campaign)) == ({"test:X", "defect:X"}, set())


def test_an_acceptance_lapses_when_the_failure_is_moved_again(campaign):
    campaign.log(configuration="A", outcome="fail")
    campaign.amend("T1", configuration="B", reason="r")
    campaign.approve(accept="test:T1", **SIGNED)
    campaign.amend("T1", configuration="C", reason="r")
    assert "test:T1" in concerns(campaign) - accepted(campaign)


def test_an_acceptance_lapses_when_more_defects_come_and_go(campaign):
    campaign.log(defects=2)
    campaign.amend("T1", defects=1, reason="r")
    campaign.approve(accept="test:T1", **SIGNED)
    campaign.amend("T1", defects=3, reason="r")
    campaign.amend("T1", defects=1, reason="r")
    assert "test:T1" in concerns(campaign) - accepted(campaign)


def test_an_acceptance_lapses_when_the_severity_is_lowered_further(campaign):
    campaign.add_defect("Burst", severity="critical")
    campaign.edit_defect("D1", severity="major")
    campaign.approve(accept="defect:D1", **SIGNED)
    campaign.edit_defect("D1", severity="minor")
    assert "defect:D1" in concerns(campaign) - accepted(campaign)


@pytest.mark.parametrize(
    ("concern", "looser"),
    [("limit:Leak", {"R1": LEAK, "leak": "upper = 10"}), ("requirement:R1", {"R1": NONE_OPEN})],
)
def test_an_accepted_loosening_outlives_later_tests_but_not_a_second_loosening(plan, concern, looser):
    rig = plan(R1=LEAK)
    rig.log(outcome="pass", measurements={"Leak": 9})
    plan(**looser).approve(accept=concern, **SIGNED)
    rig.log(outcome="pass")
    assert concern in accepted(rig)
    plan(R1=LEAK)
    plan(**looser)
    assert concern in concerns(rig) - accepted(rig)
