"""A failure that is made earlier, or taken off its configuration, is a concern. No other move is."""

import pytest

from tests.campaigns.qualification.reading import concerns


@pytest.fixture
def logged(campaign, write):
    """Imports, or amends, the tests T1, T2, … from each one's outcome and its day in March."""

    def import_tests(*tests, configuration="A"):
        rows = [f"T{n},{outcome},2026-03-{day:02},{configuration}\n" for n, (outcome, day) in enumerate(tests, 1)]
        campaign.import_file(write("test,outcome,date,configuration\n" + "".join(rows)), update=True)
        return campaign

    return import_tests


@pytest.mark.parametrize(
    "amended", [{"date": "2026-03-03"}, {"date": "2026-03-09"}, {"date": "2026-03-03", "configuration": "a"}]
)
def test_a_failure_may_keep_its_place_or_become_later(logged, amended):
    rig = logged(("pass", 1), ("fail", 4), ("pass", 6))
    rig.amend("T2", **amended, reason="r")
    assert "test:T2" not in concerns(rig)


def test_a_new_configuration_does_not_make_an_earlier_amendment_a_concern(logged):
    rig = logged(("fail", 1), ("pass", 4))
    rig.amend("T2", date="2026-03-05", reason="r")
    rig.log(outcome="pass", configuration="B")
    assert "test:T1" not in concerns(rig)


def test_a_pass_that_is_moved_to_the_end_leaves_only_the_last_failure_behind(logged):
    rig = logged(("fail", 1), ("pass", 2), ("fail", 3))
    rig.amend("T2", date="2026-03-04", reason="r")
    assert concerns(rig) & {"test:T1", "test:T3"} == {"test:T3"}


def test_one_import_may_move_two_failures(logged):
    logged(("pass", 2), ("fail", 3), ("pass", 4), ("fail", 5))
    rig = logged(("pass", 2), ("fail", 1), ("pass", 6), ("fail", 5))
    assert {"test:T2", "test:T4"} <= concerns(rig)


def test_passes_that_come_with_an_amendment_move_no_failure(logged):
    logged(("pass", 1), ("fail", 4))
    assert "test:T2" not in concerns(logged(("pass", 2), ("fail", 4), ("pass", 5)))


@pytest.mark.parametrize("configuration", ["A", ""])
def test_a_first_date_moves_nothing(campaign, write, configuration):
    campaign.import_file(write(f"test,outcome,configuration\nT1,pass,{configuration}\nT2,fail,{configuration}\n"))
    campaign.amend("T2", date="2020-03-01", reason="r")
    assert [test.id for test in campaign.tests()] == ["T2", "T1"]
    assert "test:T2" not in concerns(campaign)


def test_the_log_of_a_test_that_was_only_named_before_moves_nothing(plan, logged, write):
    rig = plan()
    rig.import_file(write("test,characteristic,value\nT1,Leak,9\n", "values.csv"))
    logged(("fail", 1))
    assert (rig.test("T1").configuration, "test:T1" in concerns(rig)) == ("A", False)
