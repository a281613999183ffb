"""A retest must be as long and as harsh as what showed a critical defect. Each slip has its deserved twin."""

import pytest

MORE = """
[[factor]]
name = "heat"
unit = "degC"
[[planned]]
id = "shaker"
[[planned]]
id = "visual"
"""


@pytest.fixture
def url():
    return "sqlite://"


@pytest.fixture
def standing_after(rig):
    """That of a campaign with these passes, then a critical defect that is fixed, and retests that verify it."""

    def run(before, failure, retests):
        campaign = rig("open_defects = 0", MORE)
        for test in before:
            campaign.log(outcome="pass", **test)
        campaign.fixed_failure(**failure)
        campaign.edit_defect("D1", severity="critical")
        for test in retests:
            campaign.log(outcome="pass", **test)
        campaign.verify_all()
        return campaign.standing

    return run


def values(**measurements):
    return {"measurements": measurements}


@pytest.mark.parametrize("ran", [lambda n: {"duration": n}, lambda n: values(cycles=n)], ids=["hours", "cycles"])
@pytest.mark.parametrize(
    ("retests", "standing"),
    [
        ([("G2", 20)], "doubt"),
        ([("G1", 20)], "doubt"),
        ([("G2", 210), ("G3", 210)], "doubt"),
        ([(None, 210), (None, 210)], "doubt"),
        ([("G2", 210), ("G2", 210)], "qualified"),
        ([(None, 420)], "qualified"),
    ],
)
def test_one_article_must_reach_the_age_of_the_failure(standing_after, ran, retests, standing):
    again = [{"article": article, **ran(amount)} for article, amount in retests]
    assert standing_after([{"article": "G1", **ran(400)}], {"article": "G1", **ran(20)}, again) == standing


def test_hours_in_another_kind_of_test_are_not_part_of_that_age(standing_after):
    shaken = {"article": "G1", "kind": "vibration", "duration": 2}
    assert standing_after([{"article": "G1", "kind": "life", "duration": 400}], shaken, [shaken]) == "qualified"


@pytest.mark.parametrize(("earlier", "standing"), [("B", "doubt"), (None, "doubt"), ("A", "qualified")])
def test_nor_are_those_before_a_rebuild(standing_after, earlier, standing):
    short = {"article": "G1", "configuration": "B", "duration": 2}
    assert standing_after([{"article": "G1", "configuration": earlier, "duration": 400}], short, [short]) == standing


def test_a_retest_that_states_no_cycles_ran_none(standing_after):
    assert standing_after([], values(cycles=50_000), [{}]) == "doubt"


@pytest.mark.parametrize(("load", "standing"), [(5, "doubt"), (24, "qualified"), (40, "qualified")])
def test_a_value_that_nothing_judges_may_be_the_load(standing_after, load, standing):
    assert standing_after([], values(load="25 kN"), [values(load=f"{load} kN")]) == standing


@pytest.mark.parametrize(
    ("usual", "again", "standing"),
    [(-40, 20, "doubt"), (85, 20, "doubt"), (85, 125, "qualified"), (-40, -55, "qualified")],
)
def test_a_failure_at_the_usual_level_is_not_retested_nearer_to_rest(standing_after, usual, again, standing):
    assert standing_after([values(heat=usual)] * 3, values(heat=usual), [values(heat=again)]) == standing


@pytest.mark.parametrize(("hot_hours", "standing"), [(1, "doubt"), (100, "qualified")])
def test_the_hours_are_run_in_the_conditions_that_failed(standing_after, hot_hours, standing):
    retests = [{"duration": 100, **values(heat=20)}, {"duration": hot_hours, **values(heat=120)}]
    assert standing_after([], {"duration": 100, **values(heat=120)}, retests) == standing


@pytest.mark.parametrize(("planned", "standing"), [("visual", "doubt"), ("shaker", "qualified"), (None, "qualified")])
def test_a_run_of_another_planned_test_is_no_retest(standing_after, planned, standing):
    assert standing_after([], {"planned": "shaker"}, [{"planned": planned}]) == standing
