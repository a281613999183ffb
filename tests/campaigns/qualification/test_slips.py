"""Slips of an honest user that must not qualify a product, each beside its deserved twin."""

import pytest

from tests.campaigns.qualification.campaigns import DEMONSTRATION, GROWTH
from tracker import InputError

FACTOR = '[[factor]]\nname = "heat"\nunit = "K"\n'


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize(
    ("given", "standing"),
    [
        ({"measurements": {"seepage": 50}}, "doubt"),
        ({"measurements": {"heat": 300}}, "doubt"),
        ({"measurements": {"seepage": 50}, "outcome": "pass"}, "qualified"),
        ({"measurements": {"seepage": 50, "leak": 1}}, "qualified"),
        ({"measurements": {"torque": 50}}, "qualified"),
    ],
)
def test_a_value_that_nothing_judges_supports_no_pass(rig, given, standing):
    campaign = rig(DEMONSTRATION, FACTOR)
    campaign.passes(21)
    campaign.log(**given)
    assert campaign.standing == standing


def test_a_value_with_its_own_limit_does(rig, write):
    campaign = rig(DEMONSTRATION)
    campaign.passes(21)
    campaign.import_file(write("test,characteristic,value,upper\nX,seepage,1,2\n"))
    assert campaign.standing == "qualified"


@pytest.mark.parametrize(
    ("again", "standing"),
    [
        ({"date": "2026-03-02 10:00", "article": "s1"}, "doubt"),
        ({"date": "2026-03-02 10:00", "article": "S2"}, "qualified"),
        ({"date": "2026-03-02 11:00", "article": "S1"}, "qualified"),
    ],
)
def test_a_pass_that_is_entered_twice_counts_once(rig, again, standing):
    campaign = rig(DEMONSTRATION)
    campaign.log(outcome="pass", date="2026-03-02 10:00", article="S1")
    campaign.log(outcome="pass", **again)
    campaign.passes(20)
    assert campaign.standing == standing


@pytest.mark.parametrize("date", [None, "2026-03-02"])
def test_quick_logs_on_one_article_are_separate_tests(rig, date):
    campaign = rig(DEMONSTRATION)
    for _ in range(22):
        campaign.log(outcome="pass", article="S1", date=date)
    assert campaign.standing == "qualified"


@pytest.mark.parametrize(("date", "standing"), [(None, "doubt"), ("2026-03-04", "qualified")])
def test_a_leftover_result_does_not_bring_back_an_older_configuration(rig, date, standing):
    campaign = rig(DEMONSTRATION)
    campaign.passes(21, configuration="A", date="2026-03-02")
    campaign.log(configuration="B", date="2026-03-03", defects=1, fixed=1)
    campaign.log(configuration="A", outcome="pass", date=date)
    assert campaign.standing == standing
    assert any('not on the newer "B"' in note for note in campaign.check().notes)


@pytest.mark.parametrize(
    ("retest", "standing"),
    [
        ({"kind": "visual"}, "doubt"),
        ({"kind": None}, "doubt"),
        ({"duration": 1}, "doubt"),
        ({"duration": None}, "doubt"),
        ({"configuration": "A"}, "doubt"),
        ({"configuration": "C", "duration": 600}, "qualified"),
        ({}, "qualified"),
    ],
)
@pytest.mark.parametrize("named", [True, False])
def test_a_critical_fix_needs_a_retest_that_could_have_shown_it(rig, retest, standing, named):
    campaign, burst = rig("open_defects = 0"), {"kind": "burst", "duration": 500, "configuration": "B"}
    campaign.passes(1, configuration="A", date="2026-03-02")
    campaign.fixed_failure(**burst)
    campaign.edit_defect("D1", severity="critical")
    test = campaign.log(outcome="pass", **burst | retest)
    campaign.verify_defect("D1", test=test.id if named else None)
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("failed_at", "retested_at", "standing"), [(900, 10, "doubt"), (900, 900, "qualified"), (2000, 10, "qualified")]
)
def test_a_level_is_lost_by_a_failure_at_it(rig, failed_at, retested_at, standing):
    campaign = rig("coverage = 1")
    campaign.log(measurements={"torque": 900})
    campaign.fixed_failure(measurements={"torque": failed_at})
    campaign.log(measurements={"torque": retested_at})
    assert campaign.standing == standing


@pytest.mark.parametrize(("kelvin", "standing"), [([293], "doubt"), ([293, 77], "qualified")])
def test_room_temperature_is_not_77_kelvin(rig, kelvin, standing):
    campaign = rig("coverage = 1", '[[characteristic]]\nname = "cold"\nunit = "K"\nnorm = 1\nrequired = 77')
    for value in kelvin:
        campaign.log(measurements={"torque": 900, "cold": value})
    assert campaign.standing == standing


@pytest.mark.parametrize(("retest", "standing"), [({}, "doubt"), ({"leak": 1}, "qualified")])
def test_a_pump_that_never_ran_does_not_show_its_leak(rig, retest, standing):
    campaign = rig('characteristic = "leak"')
    campaign.fixed_failure(measurements={"leak": 0})
    campaign.log(outcome="pass", measurements=retest)
    assert campaign.standing == standing


@pytest.mark.parametrize(("leak", "concerns"), [(50, ["limit:Leak"]), (2, [])])
def test_a_tolerance_that_is_left_out_still_judges(plan, leak, concerns):
    campaign = plan(R1="open_defects = 0")
    campaign.log(measurements={"Leak": 1})
    plan(leak=None, R1="open_defects = 0").log(measurements={"Leak": leak})
    assert [concern.id for concern in campaign.check().concerns] == concerns


def test_open_defects_are_named_where_no_requirement_counts_them(rig):
    campaign = rig('characteristic = "leak"')
    campaign.log(measurements={"leak": 1})
    campaign.log(defect="Body bursts")
    assert "No requirement counts open defects, so the verdict takes no account of D1." in campaign.check().notes


def test_a_factor_at_one_value_is_told_that_its_level_is_a_width(rig):
    campaign = rig("coverage = 1", '[[factor]]\nname = "load"\nunit = "N"\nnorm = 1\nrequired = 25')
    campaign.log(measurements={"torque": 900, "load": 30})
    assert "No successful test has measured" not in campaign.result.reason
    assert 'the plan needs basis = "max"' in campaign.result.reason


def test_with_no_test_in_scope_the_labels_are_the_first_thing_to_check(rig):
    campaign = rig(f'{DEMONSTRATION}\nstage = "qual"')
    campaign.passes(22, stage="qualification")
    assert "amend its labels" in campaign.result.to_close[0]


@pytest.mark.parametrize(("retested", "standing"), [(False, "doubt"), (True, "qualified")])
def test_a_test_from_before_a_defect_was_known_does_not_verify_its_fix(rig, retested, standing):
    campaign = rig("open_defects = 0")
    test = campaign.log(outcome="pass")
    campaign.fix_defect(campaign.add_defect("Crack", severity="critical").id)
    campaign.verify_defect("D1", test=(campaign.log(outcome="pass") if retested else test).id)
    assert campaign.standing == standing


def test_nor_does_the_test_that_verified_a_fix_which_did_not_hold(rig):
    campaign = rig("open_defects = 0")
    campaign.log(defect="Crack")
    campaign.log(outcome="pass")
    campaign.verify_defect(campaign.fix_defect("D1").id, test="T2")
    assert campaign.standing == "qualified"
    campaign.reopen_defect("D1", reason="It is back.")
    campaign.verify_defect(campaign.fix_defect("D1").id, test="T2")
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("failed_at", "standing"), [(300, "doubt"), (2000, "qualified")])
def test_a_level_is_lost_by_an_unfixed_failure_below_it(rig, failed_at, standing):
    campaign = rig("coverage = 1")
    campaign.log(measurements={"torque": 900})
    campaign.log(measurements={"torque": failed_at}, defect="Shaft shears")
    assert campaign.standing == standing


@pytest.mark.parametrize(("last", "standing"), [({}, "doubt"), ({"leak": 3}, "qualified")])
def test_what_was_out_of_tolerance_is_measured_after_its_fix(rig, last, standing):
    campaign = rig('characteristic = "leak"')
    campaign.log(configuration="A", measurements={"leak": 9}, defects=1)
    campaign.log(configuration="B", measurements={"leak": 3})
    campaign.fix_defect("D1", test="T2")
    campaign.log(configuration="B", outcome="pass", measurements=last)
    assert campaign.standing == standing


@pytest.mark.parametrize(("stage", "standing"), [("Qualification", "doubt"), ("bench", "qualified")])
def test_a_failure_in_a_stage_that_is_spelt_out_is_in_scope(rig, stage, standing):
    campaign = rig(f'{DEMONSTRATION}\nstage = "qual"')
    campaign.fixed_failure(stage=stage, date="2026-03-02")
    campaign.passes(22, stage="qual")
    assert campaign.standing == standing


def test_rows_that_come_again_under_other_ids_count_once(rig, write):
    campaign = rig(DEMONSTRATION)
    for prefix in "AB":
        rows = "".join(f"{prefix}{day},2026-03-{day:02} 10:00,pass\n" for day in range(1, 12))
        campaign.import_file(write(f"test,date,outcome\n{rows}", f"{prefix}.csv"))
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("clean", "standing"), [(7, "doubt"), (90, "qualified")])
def test_an_old_design_s_successes_do_not_make_up_for_a_fall(rig, clean, standing):
    campaign = rig(GROWTH)
    campaign.passes(200, configuration="A", date="2026-03-02")
    for _ in range(5):
        campaign.fixed_failure(configuration="B", date="2026-03-03")
    campaign.passes(clean, configuration="B")
    campaign.verify_all()
    assert campaign.standing == standing


@pytest.mark.parametrize(("last", "standing"), [("A", "doubt"), ("B", "qualified")])
@pytest.mark.parametrize("verified", [True, False])
def test_a_fix_that_was_shown_on_a_newer_design_is_not_in_the_older(rig, last, standing, verified):
    campaign = rig("open_defects = 0")
    campaign.fixed_failure(configuration="A")
    campaign.log(configuration="B", outcome="pass")
    if verified:
        campaign.verify_defect("D1", test="T2")
    campaign.log(configuration=last, outcome="pass")
    assert campaign.standing == standing


@pytest.mark.parametrize(("on_b", "standing"), [({}, "doubt"), ({"leak": 2}, "qualified")])
def test_a_forgotten_configuration_does_not_revive_the_first_prototype(rig, on_b, standing):
    campaign = rig('characteristic = "leak"')
    campaign.log(measurements={"leak": 2})
    campaign.log(configuration="B", outcome="pass", measurements=on_b)
    campaign.log(outcome="pass")
    assert campaign.standing == standing


@pytest.mark.parametrize(("fixed_after", "standing"), [("T2", "doubt"), ("T1", "qualified")])
def test_a_value_out_of_scope_is_mended_only_by_a_fix_that_was_retested(rig, fixed_after, standing):
    campaign = rig('characteristic = "leak"\nstage = "qual"')
    campaign.log(stage="bench", measurements={"leak": 9}, defects=1)
    campaign.log(stage="qual", measurements={"leak": 3})
    campaign.fix_defect("D1", test=fixed_after)
    assert campaign.standing == standing


@pytest.mark.parametrize(("again", "standing"), [({}, "doubt"), ({30: 1}, "qualified")])
def test_the_position_that_failed_is_measured_again(rig, again, standing):
    campaign = rig('characteristic = "err"', '[[characteristic]]\nname = "err"\npositions = [0, 60]\nupper = [2, 2]')
    campaign.fixed_failure(configuration="A", measurements={"err": {0: 1, 30: 3, 60: 1}})
    campaign.log(configuration="B", measurements={"err": {0: 1, 60: 1} | again})
    assert campaign.standing == standing


@pytest.mark.parametrize(("retests", "standing"), [(["room"], "doubt"), (["room", "vibration"], "qualified")])
def test_a_critical_fix_is_retested_in_each_kind_that_showed_it_even_if_that_is_cleared(rig, retests, standing):
    campaign = rig("open_defects = 0")
    for kind in ("vibration", "room"):
        campaign.log(kind=kind, defect="Crack")
    campaign.fix_defect(campaign.edit_defect("D1", severity="critical").id)
    for kind in retests:
        campaign.log(kind=kind, outcome="pass")
    campaign.verify_all()
    campaign.amend("T1", kind="", reason="Tidying.")
    assert campaign.standing == standing


@pytest.mark.parametrize(("value", "standing"), [(9, "doubt"), (4, "qualified")])
def test_a_blank_limit_hides_no_bad_value(rig, write, value, standing):
    campaign = rig('characteristic = "gap"', '[[characteristic]]\nname = "gap"')
    campaign.import_file(write(f"test,characteristic,value,upper\nT1,gap,3,5\nT2,gap,{value},\n"))
    assert campaign.standing == standing


@pytest.mark.parametrize(("severity", "standing"), [("critical", "doubt"), ("minor", "qualified")])
def test_a_level_is_reached_again_after_a_critical_fix(rig, severity, standing):
    campaign = rig("coverage = 1")
    campaign.log(measurements={"torque": 900})
    campaign.fixed_failure(measurements={"torque": 300})
    campaign.edit_defect("D1", severity=severity)
    campaign.log(measurements={"torque": 300})
    assert campaign.standing == standing


@pytest.mark.parametrize(("label", "standing"), [(None, "doubt"), ("RevB", "doubt"), ("Prototype", "qualified")])
def test_a_slip_in_a_label_does_not_keep_values_from_a_study(rig, write, label, standing):
    write('kind = "tolerance"\ncharacteristic = "leak"\nconfiguration = "Rev B"', "study.toml")
    campaign = rig('study = "study.toml"\nreliability = 0.99')
    good = [("Rev B", 2 + n / 100) for n in range(6)]
    for configuration, leak in [*good, *[(label, 4.95)] * 3, *good]:
        campaign.log(configuration=configuration, measurements={"leak": leak})
    assert campaign.standing == standing


@pytest.mark.parametrize(("fixed", "standing"), [(0, "doubt"), (1, "qualified")])
def test_a_level_is_not_reached_by_testing_until_it_passes(rig, fixed, standing):
    campaign = rig("coverage = 1")
    campaign.log(measurements={"torque": 900}, defects=1, fixed=fixed)
    campaign.log(measurements={"torque": 900})
    assert campaign.standing == standing


def test_a_value_that_is_no_number_supports_no_pass(rig):
    campaign = rig(DEMONSTRATION)
    campaign.passes(21)
    campaign.log(measurements={"torque": float("nan")})
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("middle", "standing"), [({}, "doubt"), ({30: 0.5}, "qualified")])
def test_a_tolerance_is_measured_at_its_steps(rig, middle, standing):
    more = '[[characteristic]]\nname = "err"\npositions = [0, 30, 30, 60]\nupper = [2, 2, 1, 4]'
    campaign = rig('characteristic = "err"', more)
    campaign.log(measurements={"err": {0: 1.9, 60: 3.9} | middle})
    assert campaign.standing == standing


@pytest.mark.parametrize(("order", "standing"), [("AB", "qualified"), ("BAB", "requirement:R1")])
def test_a_study_may_be_kept_to_a_redesign_but_not_to_an_older_design(rig, write, order, standing):
    study, keys = 'kind = "tolerance"\ncharacteristic = "leak"\n', 'study = "study.toml"\nreliability = 0.99'
    write(study, "study.toml")
    campaign = rig(keys)
    for configuration in order:
        for n in range(6):
            campaign.log(
                configuration=configuration, measurements={"leak": {"A": 4.9, "B": 2}[configuration] + n / 100}
            )
    assert 'configuration = "B"' in campaign.check().requirements[0].to_close[0]
    write(study + 'configuration = "B"', "study.toml")
    assert rig(keys).standing == standing


@pytest.mark.parametrize(("leak", "standing"), [(9, "doubt"), (1, "qualified")])
def test_a_critical_fix_is_not_verified_by_a_test_that_fails_alike(rig, leak, standing):
    campaign = rig('open_defects = 0\nseverity = "major"')
    campaign.log(measurements={"leak": 9}, defect=["Seat leaks"])
    campaign.edit_defect("D1", severity="critical")
    campaign.fix_defect("D1")
    campaign.log(measurements={"leak": leak}, defect=["Paint flakes"])
    campaign.edit_defect("D2", severity="minor")
    campaign.verify_defect("D1", test="T2")
    campaign.fix_defect("D2")
    campaign.passes(1)
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("logged", "row", "standing"),
    [
        ({"date": "2026-03-02"}, "2026-03-02,SN-1,2.1", "doubt"),
        ({"date": "2026-03-02"}, "2026-03-02,SN1,2.2", "qualified"),
        ({"date": "2026-03-02 10:00", "kind": "bench"}, "2026-03-02 10:00,SN1,2.1", "doubt"),
        ({"date": "2026-03-02 10:00", "kind": "bench"}, "2026-03-02 11:00,SN1,2.1", "qualified"),
    ],
)
def test_a_test_that_was_logged_and_then_imported_counts_once(rig, write, logged, row, standing):
    campaign = rig(DEMONSTRATION)
    campaign.log(article="SN1", measurements={"leak": 2.1}, **logged)
    campaign.import_file(write(f"date,article,leak\n{row}\n"))
    campaign.passes(20)
    assert campaign.standing == standing


@pytest.mark.parametrize(("seepage", "standing"), [(50, "doubt"), (3, "qualified")])
def test_limits_from_a_file_bear_on_reliability_too(rig, write, seepage, standing):
    campaign = rig(DEMONSTRATION)
    campaign.import_file(write("test,characteristic,value,upper\nX,seepage,2,5\n"))
    campaign.passes(21, seepage=seepage)
    assert campaign.standing == standing


@pytest.mark.parametrize(("seepage", "standing"), [(50, "doubt"), (2, "qualified")])
def test_a_study_does_not_lose_the_value_that_stopped_a_test(rig, write, seepage, standing):
    write('kind = "tolerance"\ncharacteristic = "seepage"\nupper = 5', "study.toml")
    campaign = rig('study = "study.toml"\nreliability = 0.99', '[[characteristic]]\nname = "seepage"')
    for value in (2, 2.1, 1.9, 2.2, 1.8):
        campaign.log(measurements={"seepage": value})
    campaign.log(outcome="aborted", measurements={"seepage": seepage})
    assert campaign.standing == standing


@pytest.mark.parametrize(("retests", "standing"), [(0, "doubt"), (1, "qualified")])
def test_a_second_fix_needs_a_retest_of_its_own(rig, retests, standing):
    campaign = rig("open_defects = 0")
    campaign.fixed_failure()
    campaign.log(outcome="pass")
    campaign.reopen_defect("D1")
    campaign.fix_defect("D1", test="T1")
    for _ in range(retests):
        campaign.log(outcome="pass")
    assert campaign.standing == standing


@pytest.mark.parametrize(("leak", "status"), [(51, "open"), (5.05, "waived")])
def test_a_defect_s_waiver_lapses_on_a_worse_value(rig, leak, status):
    campaign = rig("open_defects = 0")
    campaign.log(measurements={"leak": 5.1}, defect="Leaks")
    campaign.approve(by="chief", reason="Only 2% over", waive_defect="D1")
    campaign.amend("T1", reason="Typo", measurements={"leak": leak})
    assert campaign.defects()[0].status == status


@pytest.mark.parametrize(
    ("first", "second", "standing"),
    [
        ("X1,2026-03-02,S1,pass,2.1", "Y7,2026-03-02,S1,pass,2.1", "doubt"),
        ("X1,2026-03-02,,pass,2.1", "X-1,2026-03-02,,pass,2.1", "doubt"),
        ("X1,2026-03-02,S1,pass,", "X01,2026-03-02,S1,pass,", "doubt"),
        ("X1,2026-03-02,S1,pass,", "X2,2026-03-02,S1,pass,", "qualified"),
        ("X1,2026-03-02,S1,pass,2.1", "X-1,2026-03-02,S2,pass,2.1", "qualified"),
    ],
)
def test_a_row_that_comes_again_under_another_id_counts_once(rig, write, first, second, standing):
    campaign = rig(DEMONSTRATION)
    for name, row in (("a.csv", first), ("b.csv", second)):
        campaign.import_file(write(f"test,date,article,outcome,leak\n{row}\n", name))
    campaign.passes(20)
    assert campaign.standing == standing


@pytest.mark.parametrize(("burst", "standing"), [("<800", "doubt"), (">2000", "qualified")])
def test_a_failure_at_a_bound_undoes_a_level_as_one_at_its_number_does(rig, burst, standing):
    campaign = rig("coverage = 1")
    campaign.log(outcome="pass", measurements={"torque": 900})
    campaign.log(defects=1, measurements={"torque": burst})
    campaign.log(outcome="pass", measurements={"torque": 100})
    assert campaign.standing == standing


@pytest.mark.parametrize(("early", "standing"), [(50, "doubt"), (5.5, "qualified")])
def test_a_value_from_before_a_tolerance_by_position_is_held_to_its_widest_limits(rig, db, write, early, standing):
    db.create_campaign("rig").log(measurements={"err": early})
    campaign = rig('characteristic = "err"', '[[characteristic]]\nname = "err"\npositions = [0, 10]\nupper = [5, 6]')
    campaign.log(measurements={"err": {0: 1, 10: 2}})
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("failure", "retest", "standing"),
    [({}, {}, "doubt"), ({}, {"leak": 2}, "qualified"), ({"kind": "drop"}, {}, "qualified")],
)
def test_a_study_of_the_survivors_waits_for_a_value_after_the_failure(rig, write, failure, retest, standing):
    write('kind = "tolerance"\ncharacteristic = "leak"', "study.toml")
    campaign = rig('study = "study.toml"\nreliability = 0.99')
    for value in (2, 2.1, 1.9, 2.2, 1.8):
        campaign.log(measurements={"leak": value})
    campaign.fixed_failure(**failure)
    campaign.log(outcome="pass", measurements=retest)
    assert campaign.standing == standing


def test_test_1_of_a_sheet_may_be_the_t1_that_was_logged(rig, write):
    campaign = rig(DEMONSTRATION)
    campaign.log(date="2026-03-02", measurements={"leak": 2.17})
    campaign.import_file(write("test,date,leak\n1,2026-03-02,2.17\n"))
    campaign.passes(20)
    assert campaign.standing == "doubt"


@pytest.mark.parametrize(("kind", "standing"), [("room", "doubt"), ("cold", "qualified"), (None, "qualified")])
def test_a_value_that_was_out_is_measured_again_in_that_kind_of_test(rig, kind, standing):
    campaign = rig('characteristic = "leak"')
    campaign.fixed_failure(configuration="A", kind="cold", measurements={"leak": 50})
    campaign.log(configuration="B", kind=kind, measurements={"leak": 2})
    assert campaign.standing == standing


@pytest.mark.parametrize(("resolved", "standing"), [("2026-09-01", "doubt"), ("2026-03-02", "qualified")])
def test_a_fix_in_a_list_of_defects_is_made_on_its_date(rig, write, resolved, standing):
    campaign = rig("open_defects = 0")
    campaign.import_file(write("test,date,outcome\nT1,2026-03-01,fail\nT2,2026-03-03,pass\n"))
    campaign.import_file(write(f"test,defect,title,status,resolved\nT1,D1,Burst,fixed,{resolved}\n", "d.csv"))
    assert campaign.standing == standing


@pytest.mark.parametrize(
    "keys", ['study = "study.toml"\nreliability = 0.99', 'characteristic = "leak"', "coverage = 1"]
)
@pytest.mark.parametrize(
    ("kind", "fixed", "standing"), [("leak", False, "doubt"), ("leak", True, "qualified"), ("drop", False, "qualified")]
)
def test_a_failure_with_no_reading_counts_against_what_its_kind_measures(rig, write, keys, kind, fixed, standing):
    write('kind = "tolerance"\ncharacteristic = "leak"', "study.toml")
    campaign = rig(keys)
    (campaign.fixed_failure if fixed else campaign.log)(kind=kind, outcome="fail")
    for value in (2, 2.1, 1.9, 2.2, 1.8):
        campaign.log(kind="leak", measurements={"leak": value, "torque": 900})
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("rows", "standing"),
    [
        ("T1,pass,100,\nT2,,900,", "doubt"),
        ("T1,pass,100,1\nT2,,900,1", "qualified"),
        ("T1,,100,\nT2,,900,", "qualified"),
    ],
)
def test_a_blank_outcome_among_stated_ones_earns_no_level(rig, write, rows, standing):
    campaign = rig("coverage = 1")
    text = f"test,outcome,torque,leak\n{rows}\n"
    campaign.import_file(write(text if rows[-1] != "," else text.replace(",\n", "\n").replace(",leak", "")))
    assert campaign.standing == standing


COLD = '[[factor]]\nname = "heat"\nunit = "degC"\nnorm = 1\nrequired = [-50, 70]\n'


@pytest.mark.parametrize(
    ("name", "failed", "retested", "standing"),
    [
        ("torque", 800, 200, "doubt"),
        ("torque", 800, 790, "qualified"),
        ("torque", 2000, 900, "qualified"),
        ("heat", -50, 20, "doubt"),
        ("heat", -40, -50, "qualified"),
        ("heat", 20, 70, "qualified"),
    ],
)
def test_a_retest_goes_as_far_as_the_failure_did(rig, name, failed, retested, standing):
    campaign = rig("open_defects = 0", COLD)
    campaign.fixed_failure(measurements={name: failed})
    campaign.log(outcome="pass", measurements={name: retested})
    assert campaign.standing == standing


@pytest.mark.parametrize(("first", "standing"), [(9, "doubt"), (2, "qualified")])
def test_a_study_does_not_forget_a_first_attempt_that_failed(rig, write, first, standing):
    write('kind = "tolerance"\ncharacteristic = "leak"', "study.toml")
    campaign = rig('study = "study.toml"\nreliability = 0.99')
    rows = [f"T0,leak,{first},1", "T0,leak,2,2", *(f"T{n},leak,{2 + n / 20},1" for n in range(1, 8))]
    campaign.import_file(write("\n".join(["test,characteristic,value,attempt", *rows])))
    assert campaign.standing == standing


@pytest.mark.parametrize(("title", "standing"), [("Gross leak, off scale", "doubt"), ("Paint peels", "qualified")])
def test_an_open_defect_that_names_a_characteristic_speaks_against_it(rig, title, standing):
    campaign = rig('characteristic = "leak"')
    campaign.log(defect=title)
    campaign.log(measurements={"leak": 2})
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("table", "standing"),
    [
        ("test,date,torque,leak\nT1,2026-03-04,100,2\nT2,,900,", "not-shown"),
        ("test,date,torque,leak\nT1,2026-03-04,100,2\nT2,2026-03-05,900,", "qualified"),
        ("All torques in lbf*in\ntest,outcome,torque\nT1,pass,1000", "not-shown"),
        ("All torques in kN*m\ntest,outcome,torque\nT1,pass,1", "qualified"),
        ("test,outcome,torque,Eng. units\nT1,pass,1000,lbf*in", "not-shown"),
    ],
)
def test_a_level_is_reached_only_by_a_row_that_was_run_and_in_its_unit(rig, write, table, standing):
    campaign = rig("coverage = 1")
    campaign.import_file(write(table))
    assert campaign.standing == standing


@pytest.mark.parametrize(
    "table",
    [
        "test,date,outcome,notes\nT1,2026-03-01,pass,\nT2,2026-03-02,,housing burst",
        "test,outcome,leak,leak after vibration\nT1,pass,2,9",
    ],
)
def test_bad_news_beside_the_columns_that_are_read_stops_the_import(rig, write, table):
    with pytest.raises(InputError, match=r"may tell of a failure|breaks the limits"):
        rig(DEMONSTRATION).import_file(write(table))


@pytest.mark.parametrize(("article", "standing"), [("S1", "doubt"), ("S2", "qualified")])
def test_an_undated_row_that_comes_again_under_a_respelt_id_counts_once(rig, write, article, standing):
    campaign = rig(DEMONSTRATION)
    for name, row in (("a.csv", "T1,S1,pass"), ("b.csv", f"T01,{article},pass")):
        campaign.import_file(write(f"test,article,outcome\n{row}\n", name))
    campaign.passes(20)
    assert campaign.standing == standing


@pytest.mark.parametrize(("raised", "standing"), [("2026-04-02", "doubt"), ("2026-03-04", "qualified")])
def test_a_test_from_before_a_defect_was_raised_is_no_retest(rig, write, raised, standing):
    campaign = rig("open_defects = 0")
    campaign.import_file(write(f"ID,title,status,created\nB-1,Body cracks,Done,{raised}\n", "list.csv"))
    campaign.passes(2, date="2026-03-04")
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("retests", "standing"),
    [
        ([{"leak": 1, "torque": 100}, {"torque": 900}], "doubt"),
        ([{"leak": 1, "torque": 100}, {"leak": 1}], "doubt"),
        ([{"leak": 1, "torque": 100}, {"leak": 1, "torque": 900}], "qualified"),
        ([{"leak": 1}], "qualified"),
    ],
)
def test_what_was_out_of_tolerance_is_measured_again_under_the_load_that_it_failed_at(rig, retests, standing):
    campaign = rig("open_defects = 0")
    campaign.fixed_failure(measurements={"leak": 9, "torque": 900}, configuration="A")
    for values in retests:
        campaign.log(outcome="pass", measurements=values, configuration="B")
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("values", "standing"),
    [
        ({"leak rate": 9}, "doubt"),
        ({"Leakage": 9}, "doubt"),
        ({"leak rate": 4}, "qualified"),
        ({"leak": 1, "leak test pressure": 9}, "qualified"),
        ({"flow": 9}, "qualified"),
    ],
)
def test_a_value_under_nearly_the_name_of_a_limited_one_is_held_to_its_limits(rig, values, standing):
    campaign = rig('characteristic = "leak"')
    campaign.log(measurements={"leak": 1})
    campaign.log(outcome="pass", measurements=values)
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("take", "thrust", "standing"),
    [
        ('"max"', 1400, "doubt"),
        ('"max"', 800, "qualified"),
        ('"mean"\nover = [0, 2]', {0: 1500, 1.99: 1500}, "doubt"),
        ('"mean"\nover = [0, 2]', {0: 500, 1.99: 500}, "qualified"),
    ],
)
def test_readings_that_give_no_derived_value_are_still_held_to_its_limits(rig, take, thrust, standing):
    derived = f'[[characteristic]]\nname = "most"\nfrom = "thrust"\nupper = 1000\ntake = {take}\n'
    campaign = rig('characteristic = "most"', f'[[characteristic]]\nname = "thrust"\n{derived}')
    campaign.log(measurements={"thrust": {0: 0, 1: 900, 2: 0}})
    campaign.log(outcome="pass", measurements={"thrust": thrust})
    assert campaign.standing == standing


@pytest.mark.parametrize(("title", "standing"), [("Leakage on SN4", "doubt"), ("Label peels", "qualified")])
def test_an_open_defect_with_no_test_speaks_against_what_it_names(rig, title, standing):
    campaign = rig('characteristic = "leak"')
    campaign.log(measurements={"leak": 1})
    campaign.add_defect(title)
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("again", "standing"),
    [
        ({"id": "E-1"}, "doubt"),
        ({}, "doubt"),
        ({"duration": 900}, "doubt"),
        ({"date": "2026-03-03"}, "doubt"),
        ({"date": "2026-03-27"}, "qualified"),
        ({"article": "G2"}, "qualified"),
    ],
)
def test_hours_that_one_article_cannot_have_run_twice_count_once(rig, again, standing):
    campaign = rig("mtbf = 500")
    first = {"outcome": "pass", "article": "G1", "date": "2026-03-02", "duration": 600}
    campaign.log(id="E1", **first)
    campaign.log(**first | again)
    assert campaign.standing == standing


@pytest.mark.parametrize(("hours", "standing"), [(8, "qualified"), (30, "doubt")])
def test_shifts_of_one_day_add_up(rig, hours, standing):
    campaign = rig(f"mtbf = {hours}")
    for _ in range(3):
        campaign.log(outcome="pass", article="G1", date="2026-03-02", duration=hours)
    assert campaign.standing == standing


@pytest.mark.parametrize("outcome", ["aborted", "pass"])
@pytest.mark.parametrize(
    ("article", "date", "standing"),
    [("G1", "2026-05-04", "doubt"), ("G1", "2026-03-01", "qualified"), ("G2", "2026-05-04", "qualified")],
)
def test_any_later_test_of_its_article_may_have_ended_a_running_one(rig, outcome, article, date, standing):
    campaign = rig("mtbf = 500")
    campaign.log(outcome="running", article="G1", date="2026-03-02", duration=1200)
    campaign.log(outcome=outcome, article=article, date=date)
    assert campaign.standing == standing


@pytest.mark.parametrize(("breakdowns", "standing"), [(3, "not-shown"), (0, "qualified")])
def test_the_breakdowns_of_a_unit_that_still_runs_are_open_defects(rig, write, breakdowns, standing):
    campaign = rig("mtbf = 500")
    campaign.import_file(write(f"article,hours,status,breakdowns\nG1,800,running,{breakdowns}\nG2,800,running,0"))
    assert (len(campaign.defects(status="open")), campaign.standing) == (breakdowns, standing)


@pytest.mark.parametrize(("leak", "standing"), [(9, "doubt"), (1, "qualified")])
def test_typing_pass_hides_no_open_defect(rig, leak, standing):
    campaign = rig("open_defects = 0")
    campaign.passes(1, leak=1)
    campaign.log(outcome="pass", measurements={"leak": leak})
    assert campaign.standing == standing


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("test,outcome,Leak max\nT1,pass,9\nT2,pass,8", "breaks the limits"),
        ("test,leak,issues\nT1,2,\nT2,3,The stem stuck open after the second cycle", "may be bad news"),
        ("test,leak,Bemerkung 2\nT1,2,\nT2,3,The stem cracked after the second cycle", "may be bad news"),
        ("article,hours,status\nG1,300,running\nG2,300,running\nFleet,600,running", "all the others"),
        ("article,hours,status\nBoth rigs,700,running\nA,300,running\nB,400,running", "all the others"),
    ],
)
def test_a_column_or_a_row_that_may_mislead_stops_the_import(rig, write, table, said):
    with pytest.raises(InputError, match=said):
        rig(DEMONSTRATION).import_file(write(table))


@pytest.mark.parametrize(
    ("table", "tests"),
    [
        ("test,outcome,Leak max\nT1,pass,5\nT2,pass,5", 2),
        ("article,hours,status,breakdowns\nG1,800,running,0\nG2,800,running,0", 2),
        ("article,hours,status\nG1,300,running\nG2,300,running\nG3,600,running", 3),
        ("test,date,defects,torque,leak\nT1,2026-03-02,-,10,3\nT2,,-,900,\nT3,,,900,", 1),
        ("article,check,result\nS1,visual,pass\nS1,proof,pass\nS2,visual,pass\nS2,proof,pass", 2),
        ("article,shot,result\nS1,1,pass\nS1,2,pass\nS2,1,pass\nS2,2,pass", 4),
    ],
)
def test_only_what_was_run_counts_and_only_once(rig, write, table, tests):
    campaign = rig(DEMONSTRATION)
    campaign.import_file(write(table))
    assert len(campaign.tests()) == tests


@pytest.mark.parametrize("header", ["rev", "Revision", "HW rev", "Design"])
def test_a_revision_of_the_design_is_its_configuration(rig, write, header):
    campaign = rig(DEMONSTRATION)
    rows = [f"T{n},pass,{'A' if n < 22 else 'B'}" for n in range(23)]
    campaign.import_file(write("\n".join([f"test,outcome,{header}", *rows])))
    assert campaign.standing == "not-shown"


@pytest.mark.parametrize(("second", "standing"), [("1", "doubt"), ("2", "qualified")])
def test_rows_pasted_twice_in_one_file_count_once(rig, write, second, standing):
    campaign = rig(DEMONSTRATION)
    rows = [f"2026-03-02 10:{n:02},S{n},pass,{leak}" for leak in ("1", second) for n in range(11)]
    campaign.import_file(write("\n".join(["date,article,outcome,leak", *rows])))
    assert campaign.standing == standing


@pytest.mark.parametrize("as_attribute", [False, True])
@pytest.mark.parametrize(
    ("name", "value", "standing"),
    [("leak hot", 9, "doubt"), ("leak hot", 4, "qualified"), ("leak port", 9, "qualified")],
)
def test_a_second_reading_under_another_name_is_judged(rig, name, value, standing, as_attribute):
    campaign = rig(DEMONSTRATION)
    campaign.passes(21)
    more = {"attributes": {name: str(value)}} if as_attribute else {}
    campaign.log(outcome="pass", measurements={"leak": 1, **({} if more else {name: value})}, **more)
    assert campaign.standing == standing


@pytest.mark.parametrize(("severity", "standing"), [("critical", "doubt"), ("minor", "qualified")])
def test_a_severity_beside_a_count_rates_those_defects(rig, write, severity, standing):
    campaign = rig("open_defects = 0")
    campaign.import_file(write(f"test,defects,fixed,severity\n1,1,0,{severity}\n2,0,1,\n3,0,0,\n"))
    assert ([d.severity for d in campaign.defects()], campaign.standing) == ([severity], standing)
    campaign.import_file(write("test,title\n1,Seat cracks\n", "list.csv"))
    assert [(d.title, d.severity) for d in campaign.defects()] == [("Seat cracks", severity)]


@pytest.mark.parametrize(("newer", "standing"), [("B", "doubt"), ("0", "qualified")])
def test_the_order_of_one_day_s_rows_does_not_choose_the_configuration(rig, write, newer, standing):
    campaign = rig(DEMONSTRATION)
    rows = [f"N,2026-03-02,{newer},pass", *(f"T{n},2026-03-02,A1,pass" for n in range(22))]
    campaign.import_file(write("\n".join(["test,date,build,outcome", *rows])))
    assert campaign.standing == standing
