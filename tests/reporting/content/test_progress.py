"""What the progress report says."""

import json
import math
import re
from datetime import date

import pytest

import tracker
from tests.support import CASES, shared_data
from tracker import growth
from tracker.api.demo import load_demo


def row(text, label):
    line = next(line for line in text.splitlines() if line.startswith(f"| {label} |"))
    return [cell.strip() for cell in line.split("|")[2:-1]]


def test_valve_shows_its_worked_coverage_and_its_values_against_their_limits(valve, markdown):
    text = markdown(valve)
    expected = json.loads((CASES / "valve" / "expected.json").read_text())["coverage"]["programme"]
    tests, _failed, gaps, kc, capped = row(text, "Whole programme")
    assert (tests, gaps) == ("6", "1")
    assert [float(kc), float(capped)] == pytest.approx([expected["kc"], expected["kc_capped"]], abs=5e-4)
    assert row(text, "leak, mL/min") == ["0 to 5", "6", "0", "7.5", "**1**", "within (T6)"]
    assert "**Measure** what has no usable value yet: cycles." in text
    assert "**Verify these fixes** in later tests: D1, D2, D3, D4." in text


def test_every_caveat_of_every_result_is_shown(valve, markdown):
    valve.log(outcome="pass", measurements={"leak": 9})
    valve.log(outcome="fail")
    text = markdown(valve).replace("\\", "")
    results = (valve.status(), valve.growth(), valve.growth(method="lsq"), valve.coverage(), *valve.coverage().analogs)
    notes = [note for result in results for note in result.notes]
    assert len(notes) > 5
    assert [note for note in notes if note not in text] == []
    assert "too narrow" in text


def test_clean_run_gives_the_closed_form_bound_rounded_down_and_the_22_tests_that_show_0_9(db, tmp_path, markdown):
    plan = tmp_path / "plan.toml"
    plan.write_text('[campaign]\nname="rig"\n[[requirement]]\nid="R"\ntext="r"\nreliability=0.9\nbasis="growth"\n')
    rig = db.apply(plan)
    for _ in range(5):
        rig.log(outcome="pass")
    text = markdown(rig)
    assert "at least **0.630** at 90% confidence, short of the goal of 0.9." in text  # 0.1^(1/5) = 0.63096
    assert "after 17 more tests" in text
    assert "at least **0.549** at 95% confidence" in markdown(rig, confidence=0.95)


def test_tests_to_the_goal_are_the_fewest_that_reach_it(valve, markdown):
    more = int(re.search(r"after (\d+) more tests", markdown(valve))[1])
    bounds = [fit.reliability.lower for fit in growth.history([2, 1, 1, 0, 0, 0] + [0] * more)]
    assert bounds[-1] >= 0.9 > max(bound or 0 for bound in bounds[:-1])


def test_a_date_goes_by_the_dates_of_tests_and_fixes_and_includes_its_own_day(valve, markdown):
    text = markdown(valve, since="2026-03-16")
    assert "New tests: 4 (3 passed, 1 failed)." in text
    assert "Defects found: 1 (D4)." in text
    assert "Defects fixed: 2 (D3, D4)." in text
    assert row(text, "Tests completed") == ["2", "6"]
    assert "What changed since 2026-03-08" in markdown(valve)
    assert "No test was added in this period" in markdown(valve, since=date(2026, 5, 1))


def test_a_revision_goes_by_the_record(valve, markdown):
    before = valve.status().revision
    valve.log(id="late entry", date="2026-03-03", defect="Seat galling")
    valve.void("T5", reason="Gauge out of calibration")
    valve.amend("T4", reason="Misread", measurements={"leak": 1.5})
    valve.verify_defect("D1", test="T6")
    text = markdown(valve, since=before)
    for said in ("New tests: 1 ", "voided: 1 (T5)", "amended: 1 (T4)", "found: 1 (D5)", "verified: 1 (D1)"):
        assert said in text
    assert "Defects fixed" not in text
    assert row(text, "T5") == ["2026-03-30", "voided", "Gauge out of calibration"]


def test_a_defect_seen_after_its_fix_is_reported_as_reopened(valve, markdown):
    before = valve.status().revision
    valve.link_defect("D1", "T6")
    assert "Defects reopened: 1 (D1)." in markdown(valve, since=before)
    assert "Defects reopened: 1 (D1)." in markdown(valve, since="2026-04-01")


def test_page_one_has_the_three_worst_risks_what_is_late_and_the_gravest_step_first(db, markdown):
    rig = db.create_campaign("rig")
    for title, severity in (("Scuff", "minor"), ("Rattle", ""), ("Leak", "major"), ("Crack", "critical")):
        rig.add_defect(title, test=rig.log(outcome="fail").id, severity=severity)
    rig.edit_defect("Scuff", due="2020-01-31", owner="Paint shop", cause="Handling", action="Pad the rack")
    rig.fix_defect("Crack")
    first, _, rest = markdown(rig).partition("\n---\n")
    assert re.findall(r"^\| \*\*D\d\*\* (\w+)", first, re.MULTILINE) == ["Crack", "Rattle", "Leak"]
    assert "- **0** reliability, lower bound" in first
    assert (
        "1. **Verify the fix** of D4, “Crack” (critical) in a retest.\n2. **Fix** D2, “Rattle” (severity not" in first
    )
    assert first.index("**Fix** D3") < first.index("**Fix** D1")
    assert "The fix of D1, “Scuff” (minor), due on 2020-01-31." in first
    assert "only once the open defects are fixed" in first
    assert "too narrow" not in rest.partition("# Annexes")[0]
    assert row(rest, "**D1** Scuff")[2:] == [
        "Handling",
        "Pad the rack<br>*Paint shop*<br>**due on 2020-01-31**",
        "open",
    ]


def test_a_campaign_by_the_hour_leads_with_its_mtbf_and_does_not_forget_its_life(db, markdown):
    first = markdown(load_demo(db, endurance=True)).partition("\n---\n")[0]
    assert "at least **2864** hours at 90% confidence. That reaches the goal of 2500 hours." in first  # 6595/ln 10
    assert "**Meet R2**: Nine gearboxes in ten last 1000 hours." in first


def test_bad_news_is_listed(valve, markdown):
    valve.log(id="P", outcome="pass", measurements={"leak": 5.0000001})
    valve.log(id="A", outcome="aborted", note="Power cut", measurements={"pressure": 40})
    text = markdown(valve)
    assert row(text, "P")[1] == "stated as a pass, but out of tolerance: leak"
    assert row(text.partition("Tests that do not count")[2], "A")[1:] == [
        "aborted",
        "Power cut. **Out of tolerance: pressure.**",
    ]
    assert row(text, "leak, mL/min")[-1] == "**out** (P)"
    assert "out when last measured: leak." in text


def test_empty_campaign_claims_nothing(db, markdown):
    text = markdown(db.create_campaign("rig"))
    assert "No test has been counted yet" in text
    assert "Log the first tests" in text
    assert "|" not in text


def test_campaign_without_growth_gets_no_estimate(load, markdown):
    text = markdown(load("test,defects", "1,0", "2,1", "3,1", "4,2", "5,3"))
    assert "**New defects are not yet getting rarer.**" in text
    assert row(text, "Reliability, if the curve holds")[0] == "–"
    assert "β" not in text


def test_tohma_shows_its_published_fit(db, markdown):
    db.import_file("tohma", shared_data("growth/tohma.csv"), create=True)
    text = markdown(db.campaign("tohma"))
    assert row(text, "Defects at the start, β")[0] == "497"
    assert row(text, "Effectiveness of testing, α")[0] == "0.0308"
    assert "over the last 10 tests" in text
    assert len(text.splitlines()) < 120


def test_hundreds_of_characteristics_are_capped_with_the_failing_one_first(load, markdown):
    values = (f"{test},c{n},{9 if n == 299 else math.sin(n)},2" for test in (1, 2) for n in range(300))
    text = markdown(load("test,characteristic,value,upper", *values))
    assert re.search(r"^\| c\d+", text, re.MULTILINE)[0] == "| c299"
    assert "260 more characteristics are not shown" in text
    assert text.count("![") < 12


@pytest.mark.parametrize(
    ("options", "message"),
    [({"since": 99}, "revisions 1 to"), ({"since": "lately"}, "lately"), ({"confidence": 1.5}, "between 0.5 and 1")],
)
def test_bad_options_are_refused(valve, markdown, options, message):
    with pytest.raises(tracker.InputError, match=message):
        markdown(valve, **options)


HOT_AND_HEAVY = """
characteristic = [{ name = "mass", unit = "kg", upper = 2.5 }]
factor = [{ name = "temperature", unit = "degC", norm = 10, required = [-40, 70] }]
requirement = [{ id = "R1", text = "Light", characteristic = "mass" }, { id = "R2", text = "Sure", reliability = 0.8 }]
campaign = { name = "rig" }
"""


def test_only_a_success_reaches_a_required_level_as_in_the_verdict(db, write, markdown):
    rig = db.apply(write(HOT_AND_HEAVY, "plan.toml"))
    for outcome, temperature in (("pass", -40), ("pass", 20), ("fail", 70)):
        rig.log(outcome=outcome, measurements={"temperature": temperature})
    text = markdown(rig).replace("\xa0", " ").replace("\\", "")
    assert "**0** of 1 required levels reached" in text
    assert "temperature has covered -40 to 20 degC, against -40 to 70 degC" in text
    assert row(text.partition("Levels reached")[2], "temperature, degC")[-3:] == ["-40 to 20", "-40 to 70", "**54%**"]
    rig.log(outcome="pass", measurements={"temperature": 70})
    assert "Every required level has been reached in a successful test." in markdown(rig)


def test_a_waived_value_is_named_as_waived_and_is_no_longer_work_to_do(db, write, markdown):
    rig = db.apply(write(HOT_AND_HEAVY, "plan.toml"))
    rig.log(measurements={"mass": 2.6})
    assert "Bring back into tolerance" in markdown(rig)
    rig.approve(waive="R1", by="Chief engineer", reason="Agreed")
    text = markdown(rig)
    assert "Waived requirements: R1." in text
    assert "Bring back into tolerance" not in text
    assert "mass was out of tolerance when last measured" not in text


def test_page_one_gives_the_bound_that_a_demonstration_is_judged_by(db, write, load, markdown):
    db.apply(write(HOT_AND_HEAVY, "plan.toml"))
    rig = load("test,configuration,outcome", "A1,A,fail", *(f"B{n},B,pass" for n in range(5)))
    assert "on the current configuration, which show at least 0.630." in markdown(rig)  # 0.1^(1/5)


def test_one_late_defect_is_no_trend_and_its_article_is_listed_without_hours(load, markdown):
    text = markdown(load("test,article,duration,outcome", "1,S1,100,pass", "2,S1,100,pass", "3,S2,,fail"))
    assert "getting rarer" not in text.partition("What changed")[0]
    assert row(text, "S2")[:2] == ["not stated", "**1**"]


def test_a_level_that_only_an_earlier_configuration_reached_is_still_to_reach(db, write, load, markdown):
    db.apply(write(HOT_AND_HEAVY, "plan.toml"))
    head = "test,configuration,outcome,temperature [degC]"
    step = "**Reach on the current configuration** the required level of temperature."
    assert step in markdown(load(head, "1,A,pass,-40", "2,B,pass,70"))
    assert step not in markdown(load(head, "3,B,pass,-40"))


def test_page_one_does_not_pass_over_a_life_that_is_not_shown(db, markdown):
    first = markdown(load_demo(db, endurance=True)).partition("What changed")[0]
    assert "That reaches the goal of 2500 hours. **The tests have not yet shown R2: Nine gearboxes" in first
