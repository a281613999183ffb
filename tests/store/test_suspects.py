"""The index of doubtful values leaves out none that is out of tolerance."""

import pytest

PLAN = '[campaign]\nname = "rig"\n[[characteristic]]\nname = "gap"\n'
BAND = 'lower = 1\nupper = 5\nexclusive = "both"\n'
ON_THE_LIMITS = {"within": (), "low": ("gap",), "high": ("gap",)}


def values(within, own_limits=",,"):
    rows = [("within", 3)] * within + [("low", 1), ("high", 5)]
    return "test,characteristic,value,lower,upper,exclusive\n" + "".join(f"{t},gap,{x},{own_limits}\n" for t, x in rows)


def excursions(campaign):
    return {test.id: test.out_of_tolerance for test in campaign.tests()}


@pytest.mark.parametrize("within", [1, 1_500], ids=["few", "many"])
@pytest.mark.parametrize(("planned", "own"), [(BAND, ",,"), ("", "1,5,both")], ids=["the plan's", "its own"])
def test_a_value_exactly_on_an_exclusive_limit_fails_its_test(db, write, within, planned, own):
    rig = db.apply(write(PLAN + planned, "plan.toml"))
    rig.import_file(write(values(within, own)))
    assert excursions(rig) == ON_THE_LIMITS
    assert [rig.test(test).outcome for test in ("low", "high")] == ["fail", "fail"]


def test_it_fails_too_where_the_limit_came_after_the_value(db, write):
    db.apply(write(PLAN, "plan.toml")).import_file(write(values(1)))
    assert excursions(db.apply(write(PLAN + BAND, "plan.toml"))) == ON_THE_LIMITS
