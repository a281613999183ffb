"""A number of tests that binds, aborted tests, approvals that lapse, and the ways to close."""

import re

import pytest

from tests.campaigns.qualification.campaigns import DEMONSTRATION, GROWTH
from tracker import growth

SIGNED = {"by": "chief", "reason": "Reviewed."}


@pytest.fixture
def url():
    return "sqlite://"


def test_later_tests_cannot_rescue_the_first_n(rig):
    campaign = rig(f"{DEMONSTRATION}\ntests = 22")
    campaign.fixed_failure()
    campaign.passes(300)
    assert campaign.standing == "not-shown"
    assert campaign.result.evidence[0].endswith("21 of 22.")
    campaign.passes(22, configuration="B")
    assert campaign.standing == "qualified"


@pytest.mark.parametrize(("before", "standing"), [(22, "not-shown"), (37, "qualified")])
def test_later_tests_can_spoil_them_for_good(rig, before, standing):
    campaign = rig(f"{DEMONSTRATION}\ntests = 22")
    campaign.passes(before)
    assert campaign.standing == "qualified"
    campaign.fixed_failure()
    campaign.passes(100)
    assert campaign.standing == standing


def test_they_bind_the_growth_basis_and_a_study_too(rig, write):
    campaign = rig(f"{GROWTH}\ntests = 10")
    campaign.passes(100)
    assert campaign.standing == "not-shown"
    write('kind = "tolerance"\ncharacteristic = "leak"', "study.toml")
    for leak in (1.1, 2.9, 2.0, 2.6, 1.4, 2.3, 1.7, 2.1, 2.5, 1.6, 2.2, 1.8):
        campaign.log(measurements={"leak": leak})
    for tests, verdict in ((3, "not-shown"), (12, "met"), (13, "not-shown")):
        campaign.replan(f'study = "study.toml"\nreliability = 0.99\ntests = {tests}')
        assert campaign.result.verdict == verdict


def test_each_aborted_test_with_a_defect_is_a_failed_trial(rig):
    campaign = rig(DEMONSTRATION)
    for _ in range(10):
        campaign.fixed_failure(outcome="aborted")
    campaign.log(outcome="aborted")
    campaign.passes(40)
    assert campaign.result.evidence[0].endswith("40 of 50.")
    assert campaign.standing == "not-met"


def test_the_overview_and_the_requirement_count_the_same_events(rig):
    campaign = rig(GROWTH)
    campaign.log(defect=["Leak", "Squeal"])
    campaign.log(outcome="aborted", defect="Leak")
    campaign.log(outcome="pass", measurements={"leak": 9})
    campaign.passes(3)
    campaign.log(outcome="aborted", defects=1)
    expected = growth.present([2, 1, 1, 0, 0, 0, 1])
    history = campaign.growth_history()
    assert campaign.result.reliability == campaign.status().present == campaign.growth().present == expected
    assert [fit.present for fit in (history[0], history[1], history[-1])] == [
        growth.present([2]),
        growth.present([2, 1, 1]),
        expected,
    ]


@pytest.mark.parametrize("keys", [DEMONSTRATION, GROWTH])
def test_following_to_close_raises_no_concern_and_wastes_no_test(rig, keys):
    campaign = rig(keys)
    campaign.fixed_failure()
    campaign.passes(5)
    campaign.verify_all()
    more = int(re.match(r"It needs (\d+) more", campaign.result.to_close[0])[1])
    campaign.passes(more - 1)
    assert campaign.standing != "qualified"
    campaign.passes(1)
    assert (campaign.standing, campaign.check().concerns) == ("qualified", ())


@pytest.mark.parametrize(("scope", "standing"), [('stage = "demo"', "qualified"), ("", "requirement:R1")])
def test_growth_may_give_way_to_a_demonstration_that_starts_afterwards(rig, scope, standing):
    campaign = rig(GROWTH)
    campaign.fixed_failure()
    campaign.passes(3)
    assert "a demonstration would take 22 tests" in campaign.result.to_close[1]
    campaign.replan(f"{DEMONSTRATION}\ntests = 22\n{scope}")
    campaign.passes(22, stage="demo")
    assert campaign.standing == standing


def test_a_scope_chosen_to_leave_a_failure_out_is_a_loosening(rig):
    campaign = rig(DEMONSTRATION)
    campaign.fixed_failure(stage="bench")
    campaign.passes(22, stage="flight")
    campaign.replan(f'{DEMONSTRATION}\nstage = "flight"')
    assert campaign.standing == "requirement:R1"


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (lambda c: c.log(defect="Squeal"), "open"),
        (lambda c: c.log(defect="Squeal", date="2026-01-05"), "open"),
        (lambda c: c.link_defect("D1", "T2"), "open"),
        (lambda c: c.edit_defect("D1", severity="major"), "open"),
        (lambda c: c.edit_defect("D1", severity=""), "open"),
        (lambda c: c.edit_defect("D1", title="Shaft breaks"), "open"),
        (lambda c: c.edit_defect("D1", severity="minor", component="shaft", title="squeal"), "waived"),
        (lambda c: c.link_defect("D1", "T1", time=0.5), "waived"),
        (lambda c: c.void(c.log(defect="Squeal").id, reason="Rig."), "waived"),
    ],
)
def test_a_defect_s_waiver_covers_what_its_approver_saw(campaign, change, status):
    campaign.log(defect="Squeal")
    campaign.log(outcome="pass")
    campaign.edit_defect("D1", severity="medium")
    campaign.waive_defect("D1", **SIGNED)
    signed = campaign.revision()
    change(campaign)
    assert [campaign.defects(as_of=then)[0].status for then in (signed, None)] == ["waived", status]
    if status == "open":
        assert campaign.waive_defect("D1", **SIGNED).status == "waived"


def test_the_waiver_of_an_untitled_defect_does_not_pass_to_the_one_that_takes_its_place(campaign):
    campaign.log(defect="Shaft breaks")
    campaign.log(defects=1)
    campaign.waive_defect("D2", **SIGNED)
    assert campaign.link_defect("D1", "T2").status == "open"


LEAK = 'characteristic = "leak"'


@pytest.mark.parametrize(
    ("keys", "news", "verdict"),
    [
        (LEAK, {"measurements": {"leak": 5.5}}, "waived"),
        (LEAK, {"measurements": {"leak": 6}}, "waived"),
        (LEAK, {"defects": 1}, "waived"),
        (LEAK, {"measurements": {"leak": 6.1}}, "not-met"),
        (LEAK, {"measurements": {"leak": float("nan")}}, "not-met"),
        ("open_defects = 0", {"defect": "Drip"}, "waived"),
        ("open_defects = 0", {"defect": "Fire"}, "not-met"),
        (DEMONSTRATION, {"outcome": "pass"}, "waived"),
        (DEMONSTRATION, {"defect": "Drip"}, "not-met"),
        (DEMONSTRATION, {"outcome": "fail"}, "not-met"),
        ("coverage = 1", {"defects": 1}, "waived"),
    ],
)
def test_a_requirement_s_waiver_lapses_on_worse_evidence_or_another_kind(rig, keys, news, verdict):
    campaign = rig(keys)
    campaign.log(defect="Drip", measurements={"leak": 6})
    campaign.passes(2)
    campaign.approve(waive="R1", **SIGNED)
    campaign.log(**news)
    assert (campaign.result.verdict, campaign.result.waiver_lapsed) == (verdict, verdict != "waived")


def test_a_waiver_of_what_was_not_measured_does_not_cover_its_failing(rig):
    campaign = rig(LEAK)
    campaign.fixed_failure(configuration="A", measurements={"leak": 50})
    campaign.passes(1, configuration="B")
    assert campaign.approve(waive="R1", **SIGNED).qualified
    campaign.log(configuration="B", measurements={"leak": 6})
    assert campaign.standing == "not-met"


def test_the_same_failure_less_often_is_no_worse(rig):
    campaign = rig(DEMONSTRATION)
    campaign.log(defect="Drip")
    campaign.passes(2)
    campaign.approve(waive="R1", **SIGNED)
    campaign.passes(5)
    campaign.log(defect="Drip")
    assert campaign.standing == "qualified"


def test_a_first_date_that_takes_a_failure_off_the_current_configuration_is_a_concern(rig, write):
    campaign = rig(DEMONSTRATION)
    campaign.passes(22, configuration="A")
    campaign.import_file(write("test,configuration,defects,fixed\nF,B,1,1\n"))
    campaign.amend("F", date="2020-01-01", reason="Found its date.")
    assert "test:F" in [concern.id for concern in campaign.check().concerns]


def test_counting_defects_from_the_least_severity_up_is_no_loosening(rig):
    campaign = rig("open_defects = 0")
    campaign.log(defects=1)
    campaign.replan('open_defects = 0\nseverity = "minor"')
    assert campaign.check().concerns == ()


@pytest.mark.parametrize(("configuration", "standing"), [("A", "qualified"), ("B", "not-shown")])
def test_a_waiver_of_one_missing_test_does_not_cover_a_new_design(rig, configuration, standing):
    campaign = rig(DEMONSTRATION)
    campaign.passes(20, configuration="A")
    campaign.approve(waive="R1", **SIGNED)
    campaign.passes(1, configuration=configuration)
    assert campaign.standing == standing


def test_a_waiver_of_a_rare_value_does_not_cover_a_common_one(rig):
    campaign = rig(LEAK)
    campaign.passes(20, leak=1)
    campaign.log(measurements={"leak": 6})
    campaign.approve(waive="R1", **SIGNED)
    campaign.log(measurements={"leak": 5.9})
    assert campaign.standing == "not-met"


@pytest.mark.parametrize(("label", "concerns"), [({"stage": "bench"}, ["test:T1"]), ({"article": "SN1"}, [])])
def test_amending_a_failure_out_of_the_scope_is_a_concern(rig, label, concerns):
    campaign = rig(f'{DEMONSTRATION}\nstage = "flight"')
    campaign.fixed_failure(stage="flight")
    campaign.passes(22, stage="flight")
    campaign.amend("T1", reason="Slip.", **label)
    assert [concern.id for concern in campaign.check().concerns] == concerns
    campaign.amend("T1", reason="It was right.", stage="flight", note="Checked.")
    assert campaign.check().concerns == ()


@pytest.mark.parametrize(
    ("correct", "standing"),
    [
        (lambda c: c.void("worst", reason="Odd."), "test:worst"),
        (lambda c: c.amend("worst", drop="leak", reason="Odd."), "test:worst"),
        (lambda c: c.amend("worst", outcome="aborted", reason="Odd."), "test:worst"),
        (lambda c: c.amend("worst", note="Odd.", reason="Odd."), "not-shown"),
    ],
)
def test_taking_a_study_s_worst_result_away_is_a_concern_though_it_was_in_tolerance(rig, write, correct, standing):
    write('kind = "tolerance"\ncharacteristic = "leak"', "study.toml")
    campaign = rig('study = "study.toml"\nreliability = 0.99')
    for leak in (1.1, 2.9, 2.0, 2.6, 1.4, 2.3, 1.7, 2.1, 2.5, 1.6):
        campaign.log(measurements={"leak": leak})
    campaign.log(id="worst", measurements={"leak": 4.5})
    correct(campaign)
    assert campaign.standing == standing
