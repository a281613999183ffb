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
    assert "2303 hours without failure, so its mean time between failures (MTBF) is at least **1000** hours" in text


def test_the_last_sheet_has_no_survivor_and_still_updates_them(rig, load):
    load("Serial,Hours,Status | A,336,still running | B,300,failed")
    load("Serial,Hours,Status | A,800,failed | B,300,failed")
    assert [(a.hours, a.failures, a.running) for a in rig.articles()] == [(800, 1, False), (300, 1, False)]


def test_a_sheet_s_date_does_not_move_a_running_test(rig, load):
    load("Date,Serial,Hours,Status | 2026-03-02,A,500,running")
    load("Date,Serial,Hours,Status | 2026-03-09,A,668,running")
    assert [(t.date, t.duration) for t in rig.tests()] == [("2026-03-02", 668)]


@pytest.mark.parametrize(("when", "first", "second"), [("Date", "2026-03-02", "2026-03-09"), ("Week", 1, 2)])
def test_weekly_reports_in_one_sheet_count_once(rig, load, when, first, second):
    load(
        f"{when},Serial,Hours,Status | {first},A,310,failed | {first},B,500,running | {first},C,500,running | "
        f"{second},A,310,failed | {second},B,640,failed | {second},C,668,running"
    )
    assert [(a.hours, a.failures) for a in rig.articles()] == [(310, 1), (640, 1), (668, 0)]


def test_a_table_of_ages_updates_a_running_test_and_is_not_added_to_others(rig, load):
    rig.log(id="E1", article="A", outcome="running", duration=300)
    rig.log(id="E2", article="B", outcome="pass", duration=700)
    load("article,hours,status | A,450,failed | B,700,suspended")
    assert [(t.id, t.duration, t.outcome) for t in rig.tests()] == [("E1", 450, "fail"), ("E2", 700, "pass")]
    with pytest.raises(InputError, match="already has 700 hours in E2"):
        load("article,hours,status | B,900,suspended", "later.csv")


def test_a_later_table_of_failures_takes_over_the_last_hours(rig, load):
    load("failed_article,hours_1,hours_2 | 1,100,90 | 2,400,380", duration=900)
    load("failed_article,hours_1,hours_2 | 1,100,90 | 2,400,380 | 1,600,550", update=True)
    assert (rig.status().hours, rig.status().running) == (1150, 0)


def test_a_unit_that_runs_for_cycles_is_not_left_out(rig, load):
    load("article,cycles,status | A,50000,failed | C,200000,still running")
    load("article,cycles,status | A,50000,failed | C,260000,still running", "next.csv")
    assert [(a.cycles, a.running) for a in rig.articles()] == [(50000, False), (260000, True)]


@pytest.mark.parametrize("header", ["Run time (h)", "Total hours", "Hours to date", "Hour meter", "Laufzeit [h]"])
def test_a_table_of_lives_has_its_hours_under_many_headers(rig, load, header):
    load(f"Prüfling,{header},Status | A,10,F | B,20,running")
    assert [article.hours for article in rig.articles()] == [10, 20]


def test_a_failure_is_at_its_own_time_and_a_survivor_has_no_mode(rig, load):
    load("Serial,Hours,Failed at [h],Status,Failure mode | A,1000,300,failed,seal | B,1000,,suspended,no failure")
    assert [(d.id, [seen.time for seen in d.sightings]) for d in rig.defects()] == [("seal", [300])]


def test_tests_that_ran_together_show_no_growth_whatever_their_order(db, write):
    found = []
    for name, marks in (("one", "FFFSSS"), ("other", "SSSFFF")):
        rows = [
            f"{article},{100 if mark == 'F' else 900},{mark}" for article, mark in zip("ABCDEF", marks, strict=True)
        ]
        db.import_file(name, write("\n".join(["article,hours,status", *rows])), create=True)
        found.append((db.campaign(name).status().present, db.campaign(name).growth().status))
    assert found[0] == found[1]
    assert found[0][1] == "no-growth"
