"""Loads under loose names, longer labels, repeated values and hours that were never run. Each has its deserved twin."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from tracker.domain.near_misses import is_spelt_longer

ELEVEN, MTBF = "reliability = 0.8", "mtbf = 100"
FINE, COARSE = [2.1, 2.2, 2.3, 2.4, 2.5, 2.6], [1, 1, 2, 2, 3, 4]


@pytest.fixture
def url():
    return "sqlite://"


def noted(**attributes):
    return {"attributes": attributes}


def measured(**values):
    return {"measurements": values}


def ago(days):
    return str(datetime.now(UTC).date() - timedelta(days))


@pytest.mark.parametrize(
    ("failure", "mild", "harsh"),
    [
        (noted(load="500 N"), noted(load="5 N"), noted(load="0.5 kN")),
        (noted(load="500 N"), measured(load="5 N"), measured(load="500 N")),
        (noted(load="500"), noted(load="5"), noted(load="500")),
        (noted(cycles="5000"), noted(cycles="50"), noted(cycles="5000")),
        (noted(**{"pull [N]": "500"}), noted(**{"pull [N]": "5"}), noted(pull="500 N")),
        (noted(chamber="-40 degC"), noted(oven="20 degC"), noted(oven="-40 degC")),
        (measured(load="500 N"), measured(force="5 N"), measured(force="0.5 kN")),
        (measured(load="500 N"), noted(force="5 kg"), noted(load="500 N", mass="5 kg")),
        (measured(torque=800), noted(moment="8 N*m"), noted(moment="800 N*m")),
        (noted(load="500 N", bench="30 A", lot="17"), noted(load="5 N"), noted(load="500 N", bench="2 A", lot="3")),
    ],
)
def test_a_retest_is_held_to_the_load_however_either_test_states_it(rig, failure, mild, harsh):
    campaign = rig("open_defects = 0")
    campaign.fixed_failure(**failure)
    campaign.edit_defect("D1", severity="major")
    campaign.log(outcome="pass", **mild)
    campaign.verify_all()
    assert campaign.standing == "doubt"
    campaign.log(outcome="pass", **harsh)
    assert campaign.standing == "qualified"


@pytest.mark.parametrize("label", ["Rev B (prod)", "RevB_prod", "flight B", "B-2", "Rve B"])
@pytest.mark.parametrize(("before", "standing"), [(5, "doubt"), (0, "qualified")])
def test_a_failure_under_a_longer_label_counts_only_amid_the_current_tests(rig, label, before, standing):
    campaign = rig(ELEVEN)
    if before:
        campaign.passes(before, configuration="Rev B")
    campaign.fixed_failure(configuration=label)
    for _ in range(11 - before):
        campaign.log(outcome="pass", configuration="Rev B")
    campaign.verify_all()
    assert campaign.standing == standing


@pytest.mark.parametrize("pair", [("Rev C (prod)", "Rev B"), ("Rev 2.1", "Rev 1"), ("v1.10", "v1.1"), ("", "B")])
def test_another_design_is_no_longer_spelling(pair):
    assert not is_spelt_longer(*pair)


def sheet(campaign, name, values, article="S{}", day="2025-02-0{}"):
    rows = (f"{name}{n},{day.format(n)},{article.format(n)},pass,{value}" for n, value in enumerate(values, 1))
    campaign.import_file(campaign.write("\n".join(["test,date,article,result,leak", *rows]), f"{name}.csv"))


@pytest.mark.parametrize(
    ("first", "second", "labels", "standing"),
    [
        (FINE, FINE, {"article": "SN-{}"}, "doubt"),
        (FINE, FINE, {"article": ""}, "doubt"),
        (FINE, FINE, {"day": ""}, "doubt"),
        (FINE, FINE, {"article": "valve 10{}", "day": ""}, "doubt"),
        (FINE, FINE[::-1], {"article": "", "day": ""}, "doubt"),
        (FINE, [*FINE, 2.7], {"article": "", "day": ""}, "doubt"),
        (FINE, [2.3, 2.1, 2.2, 2.7, 2.5, 2.6], {"article": "", "day": ""}, "qualified"),
        (COARSE, COARSE, {"article": "S1{}"}, "qualified"),
        ([2.5] * 6, [2.5] * 6, {"article": "", "day": ""}, "qualified"),
    ],
)
def test_a_run_of_values_counts_once(rig, first, second, labels, standing):
    campaign = rig(ELEVEN)
    sheet(campaign, "T", first)
    sheet(campaign, "Run-", second, **labels)
    assert campaign.standing == standing


@pytest.mark.parametrize("readings", [[1, 2], [1, 2, 3, 4], [2.1, 2.2, 2.3, 2.4, 2.5, 2.6, 2.7, 2.8]])
def test_coarse_readings_repeat_by_chance_in_a_long_campaign(rig, readings):
    campaign = rig("reliability = 0.99")  # it takes all 230
    sheet(campaign, "T", random.Random(1).choices(readings, k=230), "", "")
    assert campaign.standing == "qualified"


@pytest.mark.parametrize(("drift", "standing"), [(0, "doubt"), (0.001, "qualified")])
def test_so_does_a_curve(rig, drift, standing):
    campaign = rig("reliability = 0.3")  # it takes two
    for n in range(2):
        rows = (f"C{n},{second},{1 + second / 10 + n * drift}" for second in range(10))
        campaign.import_file(campaign.write("\n".join(["test,position,leak", *rows]), f"{n}.csv"))
    assert campaign.standing == standing


@pytest.mark.parametrize("keys", [MTBF, "reliability = 0.05\nmin_duration = 250"])
@pytest.mark.parametrize(("days", "standing"), [(5, "doubt"), (13, "qualified"), (0, "qualified")])
def test_an_ended_test_has_no_more_hours_than_have_passed_unless_it_is_dated_as_it_is_entered(
    rig, keys, days, standing
):
    campaign = rig(keys)
    campaign.log(outcome="pass", duration=300, date=ago(days))
    assert campaign.standing == standing


@pytest.mark.parametrize(("days", "standing"), [(0, "doubt"), (5, "doubt"), (13, "qualified")])
def test_a_running_one_never_has(rig, days, standing):
    campaign = rig(MTBF)
    campaign.log(outcome="running", duration=300, article="S1", date=ago(days))
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("article", "entry", "standing"),
    [
        ("S1", {}, "doubt"),
        ("S1", {"date": None}, "doubt"),
        ("S1", {"date": "2025-01-09"}, "doubt"),
        ("S1", {"outcome": "running"}, "doubt"),
        ("S1", {"article": "SN-1"}, "doubt"),
        (None, {"article": "S1"}, "doubt"),
        (None, {}, "doubt"),
        ("S1", {"article": "S2"}, "qualified"),
        ("S1", {"date": "2024-12-01"}, "qualified"),
        ("S1", {"duration": 115}, "qualified"),
        ("S1", {"kind": "soak"}, "qualified"),
    ],
)
def test_a_running_test_that_a_new_entry_may_have_ended_earns_no_hours(rig, article, entry, standing):
    campaign = rig(MTBF)
    campaign.log(outcome="running", duration=120, article=article, date="2025-01-01", kind="endurance")
    campaign.log(**{"outcome": "pass", "duration": 200, "date": "2025-01-01"} | entry)
    assert campaign.standing == standing
