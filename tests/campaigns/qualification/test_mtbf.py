"""Requirements on an MTBF and on a life, each beside its deserved twin."""

from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from tracker import InputError
from tracker.growth import sequential

MTBF = "mtbf = 500"


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize("outcome", ["pass", "running"])
@pytest.mark.parametrize(("hours", "standing"), [(575, "not-shown"), (576, "qualified")])
def test_with_no_failure_it_takes_the_hours_of_the_chi_square_bound(rig, outcome, hours, standing):
    campaign = rig(MTBF)
    for article in "AB":
        campaign.log(outcome=outcome, duration=hours, article=article, configuration="A")
    assert (campaign.standing, campaign.result.mtbf.lower) == (standing, approx(4 * hours / stats.chi2.ppf(0.9, 2)))


@pytest.mark.parametrize(
    ("given", "standing"),
    [
        ({"outcome": "pass", "stage": "life"}, "qualified"),
        ({"stage": "life"}, "doubt"),
        ({"outcome": "pass"}, "not-shown"),
        ({"outcome": "aborted", "stage": "life"}, "not-shown"),
        ({"outcome": "running", "stage": "life", "date": "2099-01-01"}, "doubt"),
    ],
)
def test_hours_need_support_and_scope(rig, given, standing):
    campaign = rig(MTBF + '\nstage = "life"')
    campaign.log(duration=2000, **given)
    assert campaign.standing == standing


def failed_and_retested(campaign, *hours, at=None):
    test = campaign.log(outcome="fail", duration=hours[0], article="A")
    campaign.fix_defect(campaign.add_defect("Leak", test=test.id, time=at).id)
    campaign.log(outcome="pass", duration=hours[1], article="A")


@pytest.mark.parametrize(
    ("keys", "hours", "standing"),
    [
        ("", 300, "not-met"),
        ("", 1800, "not-shown"),
        ("", 1900, "doubt"),
        ("", 2900, "qualified"),
        ("hours = 2000", 1900, "qualified"),
    ],
)
def test_after_a_failure_the_hours_are_fixed_in_advance_or_show_it_at_any_moment(rig, keys, hours, standing):
    campaign = rig(f"{MTBF}\n{keys}")
    failed_and_retested(campaign, 100, hours)
    assert campaign.standing == standing


def test_hours_that_are_fixed_afterwards_leave_the_doubt(rig):
    campaign = rig(MTBF)
    failed_and_retested(campaign, 100, 1900)
    campaign.replan(MTBF + "\nhours = 2000")
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(
    ("at", "standing"), [(1100, "not-shown"), (1300, "not-shown"), (2000, "qualified"), (None, "not-shown")]
)
def test_the_first_hours_decide_and_later_ones_only_spoil(rig, at, standing):
    campaign = rig(MTBF + "\nhours = 1200")
    failed_and_retested(campaign, 2000, 9000, at=at)
    assert campaign.standing == standing


def test_it_is_not_judged_before_its_hours(rig):
    campaign = rig(MTBF + "\nhours = 2000")
    campaign.log(outcome="pass", duration=1999)
    assert (campaign.standing, campaign.result.to_close[0]) == (
        "not-shown",
        "It is not judged before 2000 hours; 1 remain.",
    )


def test_an_open_defect_and_an_unlabelled_failure_stand_in_its_way(rig):
    campaign = rig(MTBF)
    campaign.log(outcome="pass", duration=1200, configuration="B")
    campaign.log(defect="Leak")
    campaign.log(outcome="pass", configuration="B")
    assert campaign.standing == "not-shown"
    campaign.fix_defect("Leak")
    campaign.log(outcome="pass", configuration="B")
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("article", "standing"), [("A", "doubt"), ("B", "qualified")])
def test_a_running_test_that_is_logged_anew_does_not_count_twice(rig, article, standing):
    campaign = rig(MTBF)
    campaign.log(outcome="running", duration=500, article="A")
    campaign.log(outcome="running", duration=700, article=article)
    assert campaign.standing == standing


def test_lowering_it_raises_a_concern_and_a_waiver_lapses_on_a_failure(rig):
    campaign = rig(MTBF)
    campaign.log(outcome="running", duration=600)
    campaign.replan("mtbf = 200")
    assert campaign.standing == "requirement:R1"
    campaign.replan(MTBF)
    campaign.approve(waive="R1", by="Chief", reason="Agreed")
    campaign.amend("T1", duration=700)
    assert campaign.standing == "qualified"
    campaign.log(defects=1)
    assert campaign.standing == "not-shown"


@pytest.mark.parametrize("keys", ["mtbf = 0", "hours = 100\nreliability = 0.9", "mtbf = 5\ntests = 3", 'mtbf = "5 h"'])
def test_a_plan_that_makes_no_sense_is_refused(rig, keys):
    with pytest.raises(InputError):
        rig(keys)


def test_the_evidence_is_the_mean_ratio_of_likelihoods_and_holds_whenever_one_stops():
    needed = np.array([sequential.mtbfs_to_show(failures, 0.9) for failures in range(200)])
    assert integrate.quad(lambda rate: rate**3 * np.exp((1 - rate) * needed[3]), 0, 1)[0] == approx(10)
    failures = np.random.default_rng(1).exponential(size=(4000, 200)).cumsum(axis=1)
    assert (failures > needed).any(axis=1).mean() <= 0.1


LIFE = 'study = "life.toml"\nreliability = 0.9'


@pytest.mark.parametrize(("hours", "standing"), [(1900, "not-shown"), (1910, "qualified")])
def test_a_life_is_shown_by_the_test_that_plan_life_gives(rig, write, hours, standing):
    write('kind = "life"\nshape = 2\nat = 1000', "life.toml")
    campaign = rig(LIFE)
    for article in range(6):
        campaign.log(id=f"E{article}", outcome="running", duration=100, article=article)
    for article in range(6):
        campaign.amend(f"E{article}", duration=hours)
    assert campaign.standing == standing


def test_a_life_does_not_rest_on_an_earlier_configuration_or_on_a_lengthened_test(rig, write):
    write('kind = "life"\nshape = 2\nat = 1000', "life.toml")
    campaign = rig(LIFE)
    campaign.log(outcome="pass", duration=9000, article="A", configuration="A")
    assert campaign.standing == "qualified"
    campaign.log(outcome="running", duration=10, article="B", configuration="B")
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("hours", "standing"), [((168, 336, 504, 672), "doubt"), ((168,) * 8, "qualified")])
def test_an_hour_meter_s_readings_are_not_durations(rig, hours, standing):
    campaign = rig(MTBF)
    for week, reading in enumerate(hours):
        campaign.log(outcome="pass", article="A", duration=reading, date=date(2026, 3, 2) + timedelta(weeks=week))
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("later", "standing", "noted"),
    [
        ({"duration": 700, "date": "2026-03-02"}, "doubt", True),
        ({}, "not-shown", True),
        ({"kind": "inspection"}, "not-shown", False),
    ],
)
def test_a_running_row_is_doubted_once_its_test_is_logged_but_not_for_an_inspection(rig, write, later, standing, noted):
    campaign = rig(MTBF)
    campaign.import_file(write("article,hours,status\nG1,650,running\n"))
    campaign.log(outcome="pass", article="G1", **later)
    assert (campaign.standing, any("twice" in note for note in campaign.status().notes)) == (standing, noted)


def test_a_defect_that_is_named_again_in_a_test_of_hours_is_another_failure(rig):
    campaign = rig(MTBF)
    campaign.log(duration=900, defect=["Trip"] * 3)
    assert campaign.result.mtbf.value == 300
