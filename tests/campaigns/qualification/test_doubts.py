"""Each way to a verdict that was not deserved, beside its deserved twin."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from statistics import mean, stdev

import pytest
from scipy.stats import norm

from tests.campaigns.qualification.campaigns import DEMONSTRATION, GROWTH
from tracker.campaigns.qualification.judging import judge
from tracker.campaigns.qualification.reading import as_recorded

SIGNED = {"by": "chief", "reason": "Reviewed."}


def day(offset):
    return (datetime.now(UTC) + timedelta(days=offset)).date().isoformat()


@pytest.mark.parametrize(
    ("given", "standing"),
    [
        ({}, "doubt"),
        ({"note": "fine", "duration": 2}, "doubt"),
        ({"outcome": "pass"}, "qualified"),
        ({"defects": 0}, "qualified"),
        ({"measurements": {"leak": 1}}, "qualified"),
    ],
)
def test_a_test_that_says_nothing_is_no_success(rig, notices, given, standing):
    campaign = rig(DEMONSTRATION)
    campaign.passes(21)
    campaign.log(id="T22", **given)
    assert (campaign.result.verdict, campaign.standing) == ("met", standing)
    assert any("Nothing supports the pass of T22" in notice for notice in notices) == (standing == "doubt")


@pytest.mark.parametrize("mend", [{"outcome": "pass"}, {"defects": 0}])
def test_22_bare_logs_wait_until_each_is_given_its_outcome(rig, mend):
    campaign = rig(DEMONSTRATION)
    tests = [campaign.log().id for _ in range(22)]
    assert "Nothing supports the pass of T1, T2" in campaign.doubts
    for test in tests:
        campaign.amend(test, reason="It passed.", **mend)
    assert campaign.standing == "qualified"


def test_a_doubt_that_changes_no_verdict_raises_nothing(rig):
    campaign = rig(DEMONSTRATION)
    campaign.log()
    campaign.passes(22)
    assert (campaign.standing, campaign.check().concerns) == ("qualified", ())


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_an_export_does_not_make_a_bare_pass_a_stated_one(rig, db, write, tmp_path, ending):
    campaign = rig(DEMONSTRATION)
    campaign.import_file(write("test,defects\nT1,0\n"))
    campaign.log(id="T2")
    db.import_file("copy", campaign.export(tmp_path / f"copy.{ending}"), create=True)
    for name in ("rig", "copy"):
        assert db.campaign(name).status().notes[-1].startswith("A pass is counted for T2, though")
    assert campaign.import_file(write("test,defects\nT1,0\nT2,0\n")).extended == 1
    assert campaign.status().notes == ()


@pytest.mark.parametrize(
    ("label", "standing"),
    [(None, "doubt"), ("RevB", "doubt"), ("rev-b", "doubt"), ("B", "doubt"), ("Rev A", "qualified")],
)
def test_a_failure_that_may_be_of_the_current_configuration_is(rig, label, standing):
    campaign = rig(DEMONSTRATION)
    campaign.passes(22, configuration="Rev B")
    campaign.fixed_failure(configuration=label)
    campaign.passes(1, configuration="Rev B")
    assert campaign.result.evidence[0].endswith("23 of 23.")
    assert campaign.standing == standing


def test_an_unlabelled_failure_before_the_configuration_s_first_test_is_of_another(rig):
    campaign = rig(DEMONSTRATION)
    campaign.fixed_failure()
    campaign.passes(22, configuration="B")
    assert campaign.standing == "qualified"


def test_leaving_the_label_off_the_later_tests_makes_no_new_configuration(rig):
    campaign = rig(DEMONSTRATION)
    campaign.fixed_failure(configuration="B")
    campaign.passes(22)
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(
    ("key", "column", "right", "wrong"),
    [
        ('stage = "flight"', "stage", "Flight", "bench"),
        ('test_kind = "hot"', "kind", "hot", "cold"),
        ('category = "qualification"', "category", "qualification", ""),
        ("min_duration = 10", "duration", 10, 9.5),
        ("min_duration = 10", "duration", 12, ""),
    ],
)
def test_only_tests_in_scope_earn_credit(rig, key, column, right, wrong):
    campaign = rig(f"{DEMONSTRATION}\n{key}")
    campaign.passes(22, **{column: wrong})
    assert campaign.standing == "not-shown"
    campaign.passes(22, **{column: right})
    assert campaign.standing == "qualified"


@pytest.mark.parametrize("keys", ['characteristic = "leak"', "coverage = 1", "open_defects = 0", GROWTH])
def test_every_kind_of_requirement_has_a_scope(rig, keys):
    campaign = rig(f'{keys}\nstage = "flight"')
    campaign.passes(41, stage="bench", leak=1, torque=900)
    assert campaign.standing == "not-shown"
    campaign.passes(41, stage="flight", leak=1, torque=900)
    assert campaign.standing == "qualified"


def test_22_clean_tests_in_its_stage_qualify_after_failures_in_an_earlier_one(rig):
    campaign = rig(f'{DEMONSTRATION}\nstage = "flight"')
    for _ in range(3):
        campaign.fixed_failure(stage="bench")
    campaign.passes(22, stage="flight")
    assert campaign.standing == "qualified"


def test_a_failure_out_of_scope_since_its_first_test_in_scope_is_in_it(rig):
    campaign = rig(f'{DEMONSTRATION}\nstage = "flight"')
    campaign.passes(11, stage="flight")
    campaign.fixed_failure(stage="bench", id="B1")
    campaign.passes(11, stage="flight")
    assert campaign.standing == "doubt"
    assert "B1 lies outside" in campaign.doubts


@pytest.mark.parametrize("failure", [{"stage": "flight", "duration": 1}, {"stage": "fligth"}, {"duration": 10}])
def test_a_first_failure_is_not_put_out_of_scope_by_ending_early_or_by_a_slip(rig, failure):
    campaign = rig(f'{DEMONSTRATION}\nstage = "flight"\nmin_duration = 10')
    campaign.fixed_failure(**failure)
    campaign.passes(22, stage="flight", duration=10)
    assert campaign.standing == "doubt"


def test_a_value_out_of_tolerance_in_an_earlier_stage_needs_its_fix(rig):
    campaign = rig('characteristic = "leak"\nstage = "flight"')
    campaign.log(stage="bench", defects=1, measurements={"leak": 9})
    campaign.passes(1, stage="flight", leak=1)
    assert campaign.standing == "doubt"
    campaign.fix_defect("D1", test="T1")
    assert campaign.standing == "qualified"


@pytest.mark.parametrize(("entered_first", "standing"), [(False, "doubt"), (True, "qualified")])
def test_a_failure_entered_late_comes_where_it_was_entered(rig, entered_first, standing):
    campaign = rig(GROWTH)
    if not entered_first:
        campaign.passes(70)
    campaign.log(id="F", date=day(-1), defects=1, fixed=1)
    if entered_first:
        campaign.passes(70)
    campaign.verify_all()
    assert (campaign.test("F").number, campaign.standing) == (1, standing)
    assert ("F was entered later" in campaign.doubts) == (standing == "doubt")


def test_a_file_with_its_latest_row_on_top_has_no_late_failure(rig, write):
    campaign = rig(GROWTH)
    rows = [f"T{n},{day(-n)},0," for n in range(1, 71)]
    campaign.import_file(write("\n".join(["test,date,defects,fixed", *rows, f"F,{day(-80)},1,1"])))
    campaign.verify_all()
    assert campaign.standing == "qualified"


def test_a_pass_dated_in_the_future_has_not_been_run(rig):
    campaign = rig(DEMONSTRATION)
    campaign.passes(22, configuration="A", date=day(-3))
    campaign.log(outcome="pass", configuration="B")
    campaign.log(id="typo", outcome="pass", configuration="A", date=day(400))
    assert campaign.standing == "doubt"
    campaign.amend("typo", date=day(-2), reason="Typo.")
    assert campaign.standing == "not-shown"


def test_a_fix_that_no_test_follows_leaves_its_defect_open(rig):
    campaign = rig("open_defects = 0")
    campaign.log(defects=14)
    campaign.passes(1)
    for defect in campaign.defects():
        campaign.fix_defect(defect.id)
    campaign.verify_all()
    assert campaign.standing == "doubt"
    for no_retest in ({}, {"outcome": "aborted"}, {"outcome": "pass", "date": day(-2)}):
        campaign.log(**no_retest)
        assert campaign.standing == "doubt"
    campaign.log(outcome="pass")
    assert campaign.standing == "qualified"


def test_a_retest_that_was_logged_before_the_fix_serves_once_it_is_named(rig):
    campaign = rig("open_defects = 0")
    campaign.log(defects=1)
    campaign.log(outcome="pass")
    campaign.fix_defect("D1")
    assert campaign.standing == "doubt"
    campaign.verify_defect("D1", test="T2")
    assert campaign.standing == "qualified"


@pytest.mark.parametrize("keys", ["open_defects = 0", DEMONSTRATION, 'characteristic = "leak"'])
@pytest.mark.parametrize(("severity", "standing"), [("medium", "qualified"), ("high", "doubt"), ("critical", "doubt")])
def test_a_major_defect_is_open_until_it_is_verified(rig, keys, severity, standing):
    campaign = rig(keys)
    campaign.fixed_failure(configuration="A", measurements={"leak": 9})
    campaign.edit_defect("D1", severity=severity)
    campaign.passes(22, configuration="B", leak=1)
    assert campaign.standing == standing
    campaign.edit_defect("D1", severity="minor")
    assert campaign.standing == standing
    campaign.verify_all()
    assert campaign.standing == "qualified"


def test_a_level_reached_only_on_an_earlier_configuration_was_not_reached(rig):
    campaign = rig("coverage = 1")
    campaign.passes(1, configuration="A", torque=900)
    campaign.passes(1, configuration="B", torque=600)
    assert campaign.standing == "doubt"
    assert "torque" in campaign.check().concerns[0].to_close[0]
    campaign.passes(1, configuration="B", torque=900)
    assert campaign.standing == "qualified"


STUDIES = {
    "tolerance": 'kind = "tolerance"\ncharacteristic = "leak"',
    "stress": 'kind = "stress-strength"\nstrength = 5\nstress = { characteristic = "leak" }',
}
LEAKS = [2.0, 3.0, 1.4, 2.3, 1.7, 2.9, 1.1, 2.5, 1.5, 1.6, 1.3, 1.8, 2.2, 2.1, 1.9, 1.4]


@pytest.mark.parametrize(("study", "target"), [(STUDIES["tolerance"], 0.9995), (STUDIES["stress"], 0.999)], ids=STUDIES)
@pytest.mark.parametrize(("articles", "standing"), [(5, "doubt"), (16, "qualified")])
def test_results_that_share_an_article_are_one_specimen(rig, write, study, target, articles, standing):
    write(study, "study.toml")
    campaign = rig(f'study = "study.toml"\nreliability = {target}')
    rows = [f"T{n},SN{n % articles},{leak}" for n, leak in enumerate(LEAKS)]
    campaign.import_file(write("\n".join(["test,article,leak", *rows])))
    assert (campaign.result.verdict, campaign.standing) == ("met", standing)


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_of_one_article_s_results_the_worst_is_taken(rig, write, study):
    write(study, "study.toml")
    campaign = rig('study = "study.toml"\nreliability = 0.99')
    worst = [2.2, 3.9, 3.0, 1.6]
    rows = [
        f"T{n}-{k},SN{n},{leak}"
        for n in range(4)
        for k, leak in enumerate([worst[n], *(x / 2 - n / 20 for x in LEAKS)])
    ]
    campaign.import_file(write("\n".join(["test,article,leak", *rows])))
    with campaign._reading() as record:
        strict = judge(replace(as_recorded(record, record.plan.requirements[0]), one_per_article=True))
    assert strict.reliability.value == pytest.approx(norm.cdf(5, mean(worst), stdev(worst)))


def test_a_study_of_an_earlier_configuration_does_not_speak_for_this_one(rig, write):
    write(STUDIES["tolerance"], "study.toml")
    campaign = rig('study = "study.toml"\nreliability = 0.999')
    campaign.import_file(write("\n".join(["test,configuration,leak", *(f"T{n},A,{x}" for n, x in enumerate(LEAKS))])))
    assert campaign.standing == "qualified"
    campaign.passes(1, configuration="B")
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("when", "standing"), [("before", "qualified"), ("after", "doubt"), ("never", "doubt")])
def test_one_early_failure_in_38_tests_needs_their_number_fixed_in_advance(rig, when, standing):
    campaign = rig(DEMONSTRATION + "\ntests = 38" * (when == "before"))
    campaign.fixed_failure()
    if when == "after":
        campaign.replan(f"{DEMONSTRATION}\ntests = 38")
    campaign.passes(37)
    assert (campaign.result.verdict, campaign.standing) == ("met", standing)


def test_a_real_campaign_that_went_on_to_fail_does_not_qualify_on_its_curve(rig):
    campaign = rig(GROWTH)
    campaign.log(defects=4, fixed=4)
    campaign.log(defects=5, fixed=5)
    campaign.passes(7)
    campaign.verify_all()
    assert campaign.growth().reliability.lower > 0.9
    assert campaign.standing == "not-shown"


def test_the_curve_alone_leaves_a_doubt_until_the_outcomes_themselves_show_it(rig):
    campaign = rig(GROWTH)
    campaign.passes(40)
    (concern,) = campaign.check().concerns
    assert (concern.id, concern.to_close[0]) == ("doubt:R1", "It needs 1 more test without failure.")
    campaign.passes(1)
    assert campaign.standing == "qualified"


def test_three_defects_in_the_first_test_and_then_200_clean_ones_qualify(rig):
    campaign = rig(GROWTH)
    campaign.log(defects=3, fixed=3)
    campaign.passes(200)
    assert campaign.standing == "not-shown"
    campaign.verify_all()
    assert (campaign.growth().status, campaign.standing) == ("saturated", "qualified")


def test_the_closing_run_is_on_the_current_configuration(rig):
    campaign = rig(GROWTH)
    campaign.passes(60, configuration="A")
    campaign.passes(6, configuration="B")
    assert campaign.standing == "not-shown"
    campaign.passes(1, configuration="B")
    assert campaign.standing == "qualified"


def test_a_named_person_may_own_a_doubt_until_it_grows(rig):
    campaign = rig(DEMONSTRATION)
    campaign.passes(20)
    campaign.log()
    campaign.log()
    assert campaign.approve(accept="doubt:R1", **SIGNED).qualified
    campaign.log()
    assert campaign.standing == "doubt"
    campaign.approve(accept="doubt:R1", **SIGNED)
    campaign.replan("reliability = 0.901")
    assert campaign.standing == "doubt"
    assert campaign.approve(waive="R1", **SIGNED).qualified


def test_a_concern_names_only_the_doubts_that_made_the_difference(rig):
    campaign = rig(DEMONSTRATION)
    campaign.log(id="idle", configuration="A")
    campaign.passes(30, configuration="A")
    campaign.fixed_failure(id="lost")
    campaign.passes(1, configuration="A")
    assert "lost may have been" in campaign.doubts
    assert "idle" not in campaign.doubts


def test_loosening_a_requirement_is_no_way_round_its_doubt(rig):
    campaign = rig(GROWTH)
    campaign.passes(30)
    assert campaign.standing == "doubt"
    campaign.replan(DEMONSTRATION)
    assert campaign.standing == "requirement:R1"


def test_a_failure_on_an_old_configuration_does_not_bring_its_evidence_back(rig):
    campaign = rig('characteristic = "leak"')
    campaign.passes(1, configuration="A", leak=1)
    campaign.passes(1, configuration="B")
    campaign.log(outcome="fail", configuration="A")
    assert (campaign.result.verdict, campaign.standing) == ("met", "doubt")


def test_a_study_s_own_filter_does_not_hide_a_value_out_of_tolerance(rig, write):
    write(STUDIES["tolerance"] + '\nstage = "flight"', "study.toml")
    campaign = rig('study = "study.toml"\nreliability = 0.99')
    campaign.import_file(write("\n".join(["test,stage,leak", *(f"T{n},flight,{x}" for n, x in enumerate(LEAKS))])))
    campaign.log(measurements={"leak": 4.9})
    assert campaign.standing == "qualified"
    campaign.log(measurements={"leak": 9})
    assert campaign.standing == "doubt"


def test_the_readings_of_one_test_are_of_one_article(rig, write):
    write(STUDIES["tolerance"], "study.toml")
    campaign = rig('study = "study.toml"\nreliability = 0.99')
    campaign.log(measurements={"leak": LEAKS})
    assert campaign.standing == "doubt"


@pytest.mark.parametrize("keys", ['characteristic = "leak"', "reliability = 0.1"])
@pytest.mark.parametrize(("first", "standing"), [(9, "doubt"), (3, "qualified")])
def test_a_value_that_passed_only_on_a_retry_was_out_of_tolerance(rig, write, keys, first, standing):
    campaign = rig(keys)
    campaign.import_file(write(f"test,characteristic,value,attempt\nT1,leak,{first},1\nT1,leak,4,2\n"))
    assert campaign.standing == standing


@pytest.mark.parametrize(("kind", "standing"), [("visual", "doubt"), ("Pressure", "qualified")])
def test_a_critical_defect_is_retested_by_the_kind_of_test_that_found_it(rig, kind, standing):
    campaign = rig("open_defects = 0")
    campaign.fixed_failure(kind="pressure")
    campaign.edit_defect("D1", severity="critical")
    campaign.passes(1, kind=kind)
    campaign.verify_all()
    assert campaign.standing == standing


def test_old_history_that_comes_late_with_its_retest_named_is_no_doubt(rig):
    campaign = rig(DEMONSTRATION)
    campaign.passes(22, configuration="B", date=day(-5))
    campaign.log(defects=1, fixed=1, configuration="A", date=day(-50))
    campaign.verify_defect("D1", test="P1-1")
    assert campaign.standing == "qualified"


def test_a_tolerance_by_position_is_measured_from_end_to_end(rig):
    campaign = rig('characteristic = "error"', '[[characteristic]]\nname = "error"\npositions = [0, 60]\nupper = 2')
    campaign.log(measurements={"error": {0: 1, 20: 1}})
    assert campaign.standing == "doubt"
    campaign.log(measurements={"error": {40: 1, 59: 1}})
    assert campaign.standing == "qualified"
