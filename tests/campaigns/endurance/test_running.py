"""Tests that are still running, and what a campaign says in hours."""

import pytest
from pytest import approx
from scipy import stats

from tracker import InputError


def test_it_is_neither_a_success_nor_a_failure_and_its_hours_count(rig):
    rig.log(duration=100, defects=1)
    test = rig.log(outcome="still running", duration=400)
    status = rig.status()
    assert (test.number, test.outcome, test.success) == (None, "running", False)
    assert (status.tests, status.passed, status.failed, status.running, status.hours) == (1, 0, 1, 1, 500)
    assert (status.mtbf.value, status.mtbf.lower) == approx((500, 1000 / stats.chi2.ppf(0.9, 4)))


def test_it_is_updated_and_ended_with_no_reason_and_no_concern(rig):
    rig.log(id="E", outcome="running", duration=100, measurements={"cycles": 5})
    rig.amend("E", duration=200, measurements={"cycles": 10})
    rig.add_defect("Noise", test="E", time=250)
    assert rig.test("E").duration == 250
    rig.amend("E", duration=300, outcome="fail")
    assert rig.check().concerns == ()
    with pytest.raises(InputError, match="needs a reason"):
        rig.amend("E", duration=400)


def test_a_failure_does_not_vanish_into_a_running_test(rig):
    rig.log(id="E", outcome="fail", duration=100)
    rig.amend("E", outcome="running", reason="Restarted")
    assert [concern.id for concern in rig.check().concerns] == ["test:E"]


def test_nor_does_a_value_out_of_tolerance(rig, load):
    load("test,hours,outcome,leak [mL/min],max | E,100,running,9,5")
    assert (rig.status().configuration_failures, [concern.id for concern in rig.check().concerns]) == (1, ["test:E"])


def test_it_verifies_no_fix(rig):
    rig.log(defect="Leak")
    rig.fix_defect("Leak")
    with pytest.raises(InputError, match="still running"):
        rig.verify_defect("Leak", test=rig.log(outcome="running", duration=5).id)


@pytest.mark.parametrize(("running", "current"), [("C", "C"), ("A", "B"), (None, "B")])
def test_it_makes_only_a_new_configuration_the_current_one(rig, running, current):
    for configuration in "AB":
        rig.log(outcome="pass", configuration=configuration)
    rig.log(outcome="running", duration=5, configuration=running)
    assert rig.status().configuration == current


@pytest.mark.parametrize(
    ("table", "outcomes"),
    [
        ("Serial,Hours,F/S | A,10,F | B,20,S", ["fail", "pass"]),
        ("Unit,Hours,Status | A,10,Failed | B,20,Still running | C,30,Suspended", ["fail", "running", "pass"]),
        ("Unit,Hours,Status | A,10,running | B,20,running", ["running", "running"]),
        ("Unit,Hours,Status | A,10,run-out | B,20,run-out", ["pass", "pass"]),
        ("Test,Hours,Result | 1,10,pass | 2,20,in progress | 3,,in progress", ["pass", "running"]),
        ("Изделие,Длительность,Результат | А,10,отказ | Б,20,продолжается", ["fail", "running"]),
    ],
)
def test_sheets_say_it_in_many_ways(rig, load, table, outcomes):
    load(table)
    assert [test.outcome for test in rig.tests()] == outcomes
    assert rig.status().hours == sum(10 * (n + 1) for n in range(len(outcomes)))


def test_next_week_s_sheet_updates_the_same_tests(rig, load):
    load("Unit,Hours,Status | A,100,running | B,100,running | C,50,failed", "week1.csv")
    load("Unit,Hours,Status | C,50,failed | B,260,running | A,180,failed", "week2.csv")
    assert [(a.hours, a.failures, a.running) for a in rig.articles()] == [
        (180, 1, False),
        (260, 0, True),
        (50, 1, False),
    ]
    assert rig.check().concerns == ()
    with pytest.raises(InputError, match="260 → 100"):
        load("Unit,Hours,Status | B,100,running", "week0.csv")


def test_it_comes_back_from_a_table_export(rig, db, tmp_path):
    rig.log(outcome="running", together="rack")
    rig.log(outcome="running", duration=7, together="rack")
    db.import_file("copy", rig.export(tmp_path / "rig.csv"), create=True)
    assert [(t.outcome, t.duration, t.together) for t in db.campaign("copy").tests()] == [
        ("running", None, "rack"),
        ("running", 7, "rack"),
    ]


@pytest.mark.parametrize("kind", ["progress", "qualification"])
def test_the_reports_speak_in_hours_while_nothing_has_ended(rig, load, kind):
    load("Unit,Hours,Status | A,1000,running | B,1303,running")
    text = " ".join(rig.report_bytes(kind, "md").decode().split())
    assert "has run for 2303 hours without failure, so its MTBF is at least **1000** hours" in text
