"""A correction raises a concern where it takes bad news away, as things stood when it was made."""

import pytest

from tests.campaigns.qualification.reading import concerns

OUT = {"measurements": {"Leak": 9}}


@pytest.mark.parametrize(
    ("logged", "outcome"),
    [(OUT, "pass"), ({"defects": 1}, "pass"), ({"outcome": "pass", "defects": 1}, "aborted")],
)
def test_evidence_of_a_failure_cannot_be_amended_to_another_outcome(plan, logged, outcome):
    rig = plan()
    rig.log(**logged)
    rig.amend("T1", outcome=outcome, reason="r")
    assert "test:T1" in concerns(rig)


@pytest.mark.parametrize(("logged", "corrected"), [(OUT, {"drop": "Leak"}), ({"defects": 1}, {"defects": 0})])
def test_a_failure_cannot_be_cleaned_and_then_voided(plan, logged, corrected):
    rig = plan()
    rig.log(outcome="pass", **logged)
    rig.amend("T1", **corrected, reason="r")
    assert "test:T1" in concerns(rig)
    rig.void("T1", reason="r")
    assert "test:T1" in concerns(rig)


def test_a_note_on_an_aborted_test_with_a_defect_is_no_concern(campaign):
    campaign.log(outcome="aborted", defects=1)
    campaign.amend("T1", note="The power failed", reason="r")
    assert "test:T1" not in concerns(campaign)


def test_a_test_had_not_failed_by_another_s_defect_nor_by_one_found_later(campaign):
    campaign.log(defects=1)
    campaign.log(outcome="pass")
    campaign.amend("T2", outcome="aborted", reason="r")
    campaign.add_defect("Found later", test="T2")
    assert "test:T2" not in concerns(campaign)


def test_a_cut_count_is_a_concern_until_all_of_it_is_restored(campaign):
    campaign.log(defects=3)
    for count, raised in ((1, True), (2, True), (1, True), (3, False)):
        campaign.amend("T1", defects=count, reason="r")
        assert ("test:T1" in concerns(campaign)) == raised, count


def test_a_described_defect_cannot_be_swapped_for_an_untitled_one(campaign):
    campaign.log(outcome="fail", defect="Burst")
    campaign.unlink_defect("Burst", "T1", reason="r")
    campaign.amend("T1", defects=1, reason="r")
    assert "test:T1" in concerns(campaign)


def test_a_value_that_is_still_out_after_its_correction_is_no_concern(plan):
    rig = plan()
    rig.log(**OUT)
    rig.amend("T1", measurements={"Leak": 8}, reason="r")
    assert "test:T1" not in concerns(rig)


def test_a_corrected_value_is_judged_by_the_limit_of_its_day(plan):
    rig = plan()
    rig.log(outcome="pass", measurements={"Leak": 4})
    rig.amend("T1", measurements={"Leak": 2}, reason="r")
    assert "test:T1" not in concerns(plan(leak="upper = 3"))


def test_a_value_that_a_new_limit_has_just_put_out_cannot_be_corrected_unnoticed(plan):
    plan().log(outcome="pass", measurements={"Leak": 4})
    rig = plan(leak="upper = 3")
    rig.amend("T1", measurements={"Leak": 2}, reason="r")
    assert "test:T1" in concerns(rig)


def test_a_lowered_severity_is_no_concern_once_its_defect_is_out_of_the_counts(campaign):
    for test, defect in (("T1", "Rig leak"), ("T2", "Burst")):
        campaign.log(id=test, outcome="fail")
        campaign.add_defect(defect, test=test, severity="major")
        campaign.edit_defect(defect, severity="minor")
    campaign.void("T1", reason="r")
    assert concerns(campaign) & {"defect:D1", "defect:D2"} == {"defect:D2"}
