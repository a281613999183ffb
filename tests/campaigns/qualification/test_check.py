import json

import pytest

from tests.support import CASES, assert_holds
from tracker import InputError
from tracker.formats.plain import plain

HEAD = '[campaign]\nname = "rig"\n[[characteristic]]\nname = "leak"\nupper = 5\nnorm = 1\nrequired = 3\n'
LEAK = 'characteristic = "leak"'
DEMONSTRATION = 'reliability = 0.9\nbasis = "demonstration"'
GROWTH = 'reliability = 0.9\nbasis = "growth"'
SIGNED = {"by": "chief engineer", "reason": "reviewed"}


@pytest.fixture
def require(db, write):
    def apply(rule, head=HEAD):
        return db.apply(write(f'{head}[[requirement]]\nid = "R1"\ntext = "It works."\n{rule}\n', "plan.toml"))

    return apply


@pytest.fixture
def add(write):
    """Adds tests with these counts of defects, each fixed and verified."""

    def add_tests(campaign, counts, configuration="A"):
        first, known = len(campaign.tests()), len(campaign.defects())
        rows = "".join(f"{first + n},{configuration},{count},1\n" for n, count in enumerate(counts, 1))
        campaign.import_file(write("test,configuration,defects,leak\n" + rows))
        if found := "".join(f"{d.test},{d.id},{d.id},verified\n" for d in campaign.defects()[known:]):
            campaign.import_file(write("test,defect,title,status\n" + found, "defects.csv"))

    return add_tests


def verdict(campaign):
    return campaign.check().requirements[0].verdict


def test_the_valve_gives_its_worked_verdicts(valve):
    assert_holds(plain(valve.check()), json.loads((CASES / "valve" / "expected.json").read_text())["check"])


def test_21_passes_do_not_show_0_9_at_90_percent_and_22_do(require, add):
    rig = require(DEMONSTRATION)
    add(rig, [0] * 21)
    assert (verdict(rig), rig.check().qualified) == ("not-shown", False)
    assert "1 more test without failure" in rig.check().requirements[0].reason
    add(rig, [0])
    assert rig.check().qualified
    assert "not fixed in advance" in rig.check().requirements[0].notes[-1]


@pytest.mark.parametrize(
    ("rule", "counts"),
    [
        (DEMONSTRATION, [1] + [0] * 12),
        (GROWTH, [3, 2, 2, 1, 0, 1, 0]),
        (GROWTH, [0, 0, 0, 1]),
        (GROWTH, [25, 4, 1, 0, 0]),
    ],
)
def test_an_open_line_says_exactly_what_would_close_it(require, add, rule, counts):
    rig = require(rule)
    add(rig, counts)
    more = rig.check().requirements[0].to_close[0].values["n"]
    add(rig, [0] * (more - 1))
    assert not rig.check().qualified
    add(rig, [0])
    assert rig.check().qualified


@pytest.mark.parametrize(
    ("rule", "counts", "expected"),
    [
        (DEMONSTRATION, [1, 0, 0], "not-met"),
        (GROWTH, [1] * 10, "not-met"),
        (GROWTH, [30, 0, 0], "not-shown"),
        (GROWTH, [30] + [0] * 40, "not-shown"),
        (GROWTH, [40, 0, 0, 0, 0, 0, 0, 0, 40] + [0] * 60, "met"),
        (DEMONSTRATION + "\ntests = 30", [0] * 29, "not-shown"),
        (DEMONSTRATION + "\ntests = 30", [0] * 30, "met"),
        ("open_defects = 0", [], "not-shown"),
    ],
)
def test_verdicts_on_counts(require, add, rule, counts, expected):
    rig = require(rule)
    if counts:
        add(rig, counts)
    assert verdict(rig) == expected


@pytest.mark.parametrize("rule", [DEMONSTRATION, GROWTH])
@pytest.mark.parametrize(
    "spoiler",
    [
        lambda rig: rig.log(outcome="pass", configuration="A", measurements={"leak": 9}),
        lambda rig: rig.log(outcome="pass", configuration="A", defects=1, fixed=1),
        lambda rig: rig.log(outcome="aborted", configuration="A", defects=1, fixed=1),
        lambda rig: rig.log(outcome="fail", configuration="A"),
        lambda rig: rig.add_defect("Found on inspection"),
    ],
)
def test_no_typed_outcome_makes_a_success(require, add, rule, spoiler):
    rig = require(rule)
    add(rig, [0] * 22)
    spoiler(rig)
    assert not rig.check().qualified


def test_growth_counts_repeats_and_needs_every_defect_verified(require, add):
    rig = require(GROWTH)
    add(rig, [2, 1, 1] + [0] * 30)
    assert verdict(rig) == "met"
    rig.reopen_defect("D1")
    rig.fix_defect("D1")
    assert "Retest D1. Then verify its fix." in rig.check().requirements[0].reason
    for test in (7, 8, 9):
        rig.link_defect("D1", test)
    rig.verify_defect("D1")
    assert (rig.growth().reliability.lower > 0.9, verdict(rig)) == (True, "not-shown")


def test_a_demonstration_counts_only_the_current_configuration(require, add):
    rig = require(DEMONSTRATION)
    add(rig, [0] * 22)
    add(rig, [0], "B")
    assert "1 of 1" in rig.check().requirements[0].reason
    rig.log()
    assert "names no configuration" in rig.check().notes[0]


def test_a_characteristic_s_way_from_not_met_to_met(require):
    rig = require(LEAK)
    steps = [
        (lambda: rig.log(configuration="A", outcome="pass", measurements={"leak": 9}), "not-met"),
        (lambda: rig.log(configuration="A", measurements={"leak": 1}), "not-met"),
        (lambda: rig.log(configuration="B"), "not-met"),
        (lambda: rig.add_defect("Seal", test="T1"), "not-met"),
        (lambda: rig.fix_defect("Seal"), "not-shown"),
        (lambda: rig.log(configuration="B", outcome="aborted", measurements={"leak": 1}), "not-shown"),
        (lambda: rig.log(configuration="b", measurements={"leak": 5}), "met"),
    ]
    for number, (step, expected) in enumerate(steps):
        step()
        assert verdict(rig) == expected, number


def test_a_characteristic_with_no_limits_shows_nothing(require):
    rig = require(LEAK, HEAD.replace("upper = 5\n", ""))
    rig.log(measurements={"leak": 1})
    assert verdict(rig) == "not-shown"


def test_coverage_counts_only_successes_and_gives_the_plain_ratio(require):
    rig = require("coverage = 1")
    rig.log(measurements={"leak": 4}, defects=1)
    rig.log(measurements={"leak": 1})
    assert (verdict(rig), "Leak reached 33% of its required level." in rig.check().requirements[0].reason) == (
        "not-shown",
        True,
    )
    rig.log(measurements={"leak": 3})
    assert verdict(rig) == "met"


def test_open_defects_from_a_severity_up(require):
    rig = require('open_defects = 0\nseverity = "major"')
    rig.log(defect=["a", "b"])
    rig.log(outcome="pass")
    rig.edit_defect("a", severity="minor")
    assert verdict(rig) == "not-met"
    rig.edit_defect("b", severity="critical")
    rig.edit_defect("b", severity="minor")
    assert (verdict(rig), rig.check().qualified, rig.check().concerns[0].id) == ("met", False, "defect:D2")
    rig.waive_defect("b", **SIGNED)
    assert rig.check().qualified


def test_a_close_out_needs_evidence_and_reopens_when_anything_changes(require, write):
    rig = require("")
    rig.log(configuration="A")
    with pytest.raises(InputError, match="needs evidence"):
        rig.approve(close="R1", **SIGNED)
    assert rig.approve(close="r1", evidence=[write("ok", "analysis.txt")], **SIGNED).requirements[0].files == (
        "analysis.txt",
    )
    assert rig.check().qualified
    rig.log(configuration="B")
    assert "lapsed" in rig.check().requirements[0].reason
    assert rig.approve(close="R1", **SIGNED).qualified
    rig.add_evidence(write("other", "swapped.txt"), requirement="R1")
    rig.remove_evidence(1, reason="swapped")
    assert "was removed" in rig.check().requirements[0].reason
    assert rig.approve(close="R1", **SIGNED).qualified
    assert verdict(require('method = "inspection"')) == "not-shown"


def test_a_waiver_is_signed_stays_visible_and_holds_only_for_its_requirement(require):
    rig = require(DEMONSTRATION)
    for unsigned in ({"by": " ", "reason": "x"}, {"by": "x", "reason": ""}):
        with pytest.raises(InputError, match="name and a reason"):
            rig.approve(waive="R1", **unsigned)
    with pytest.raises(InputError, match="cannot be closed by hand"):
        rig.approve(close="R1", reference="memo", **SIGNED)
    result = rig.approve(waive="R1", **SIGNED)
    assert (result.qualified, result.requirements[0].waiver.approver) == (True, "chief engineer")
    assert not rig.approve(withdraw="R1", **SIGNED).qualified
    rig.approve(waive="R1", **SIGNED)
    assert verdict(require("reliability = 0.99")) == "not-shown"


def test_a_campaign_with_no_requirements_is_not_qualified(campaign):
    campaign.log()
    assert not campaign.check().qualified


OUT = {"measurements": {"leak": 9}}
HIDDEN = {
    "voided failure": ({"outcome": "fail"}, lambda rig: rig.void("X", reason="r")),
    "voided defect": ({"defects": 1}, lambda rig: rig.void("X", reason="r")),
    "voided stated pass": ({"outcome": "pass", **OUT}, lambda rig: rig.void("X", reason="r")),
    "amended to a pass": ({"outcome": "fail"}, lambda rig: rig.amend("X", outcome="pass", reason="r")),
    "outcome cleared": ({"outcome": "fail"}, lambda rig: rig.amend("X", outcome="", reason="r")),
    "amended to aborted": ({"outcome": "fail"}, lambda rig: rig.amend("X", outcome="aborted", reason="r")),
    "count cut": ({"defects": 1}, lambda rig: rig.amend("X", defects=0, reason="r")),
    "value corrected": (OUT, lambda rig: rig.amend("X", measurements={"leak": 1}, reason="r")),
    "value dropped": (OUT, lambda rig: rig.amend("X", drop="leak", reason="r")),
    "moved away": ({"defects": 1, "fixed": 1}, lambda rig: rig.amend("X", configuration="old", reason="r")),
    "aborted out of tolerance": ({"outcome": "aborted", **OUT}, lambda rig: None),
}


@pytest.mark.parametrize("way", HIDDEN)
def test_bad_news_does_not_vanish_until_someone_accepts_it(require, add, way):
    logged, hide = HIDDEN[way]
    rig = require(DEMONSTRATION)
    rig.log(id="X", configuration="A", **logged)
    add(rig, [0] * 22)
    hide(rig)
    result = rig.check()
    assert (verdict(rig), result.qualified, [concern.id for concern in result.concerns]) == ("met", False, ["test:X"])
    assert rig.approve(accept="X", **SIGNED).qualified
    assert rig.check(as_of=result.revision) == result


def test_an_import_that_amends_or_waives_is_no_way_round(require, write):
    rig = require("open_defects = 0")
    rig.import_file(write("test,outcome\n1,fail\n2,fail\n"))
    rig.import_file(write("test,outcome\n1,pass\n2,fail\n"), update=True)
    rig.import_file(write("test,defect,status\n2,D7,waived\n", "defects.csv"))
    assert (verdict(rig), [concern.id for concern in rig.check().concerns]) == ("met", ["test:1", "defect:D7"])


def test_an_acceptance_does_not_cover_later_news(require):
    rig = require("open_defects = 9")
    rig.log(defects=3)
    rig.log(outcome="pass")
    rig.amend("T1", defects=2, reason="r")
    assert rig.approve(accept="test:T1", **SIGNED).qualified
    rig.amend("T1", defects=1, reason="r")
    assert not rig.check().qualified


def test_harmless_corrections_raise_no_concern(require, add):
    rig = require(DEMONSTRATION, HEAD.replace("upper = 5", 'upper = 5\nunit = "L"'))
    rig.log(id="X", configuration="old", defects=1, fixed=1, **OUT)
    add(rig, [0] * 23)
    rig.void("2", reason="logged twice")
    rig.amend("X", note="typo", measurements={"leak": 8}, reason="r")
    rig.amend("3", measurements={"leak": 2}, reason="r")
    require("reliability = 0.8", HEAD.replace("upper = 5", 'upper = 6000\nunit = "mL"'))
    assert rig.check().qualified


@pytest.mark.parametrize(
    ("rule", "leak", "new_rule", "new_head", "concern"),
    [
        (LEAK, 9, LEAK, HEAD.replace("upper = 5", "upper = 10"), "limit:leak"),
        (DEMONSTRATION, 1, "reliability = 0.5", HEAD, "requirement:R1"),
        (DEMONSTRATION, 1, "open_defects = 0", HEAD, "requirement:R1"),
        (
            "reliability = 0.8",
            1,
            "reliability = 0.8",
            HEAD.replace('"rig"', '"rig"\nconfidence = 0.6'),
            "requirement:R1",
        ),
        ("reliability = 0.5\ntests = 30", 1, "reliability = 0.5", HEAD, "requirement:R1"),
        ("coverage = 1", 1, "coverage = 1", HEAD.replace("required = 3", "required = 1"), "requirement:R1"),
    ],
)
def test_loosening_after_the_evidence_needs_accepting(require, add, rule, leak, new_rule, new_head, concern):
    rig = require(rule)
    add(rig, [0] * 5)
    rig.log(configuration="A", measurements={"leak": leak})
    result = require(new_rule, new_head).check()
    assert (verdict(rig), result.qualified, [found.id for found in result.concerns]) == ("met", False, [concern])
    assert require(rule).check().concerns == ()
    assert require(new_rule, new_head).approve(accept=concern, **SIGNED).qualified


def test_loosening_before_any_test_needs_nothing(require):
    require(DEMONSTRATION)
    rig = require(LEAK, HEAD.replace("upper = 5", "upper = 10"))
    rig.log(**OUT)
    assert rig.check().qualified


def test_check_gates_a_pipeline(run):
    run("campaign", "apply", CASES / "valve" / "plan.toml")
    run("import", "valve", CASES / "valve" / "tests.csv")
    ran = run("check", "valve")
    assert (ran.status, ran.out.count("To close:") >= 2, "NOT QUALIFIED" in ran.out) == (1, True, True)
    assert run("approve", "valve", "--waive", "R2", "--waive", "R3", "--by", "chief", "--reason", "agreed").status == 0
    assert (run("check", "valve").status, run("check", "valve", "--as-of", 2, "--json").status) == (0, 1)


def concerns(campaign):
    return [concern.id for concern in campaign.check().concerns]


@pytest.mark.parametrize("amended", ["T2", "T3"])
def test_a_failure_cannot_be_labelled_away_nor_left_behind_by_moving_the_passes(require, amended):
    rig = require(DEMONSTRATION)
    for defects in (0, 1, 0)[: 3 if amended == "T3" else 2]:
        rig.log(defects=defects, fixed=defects)
    rig.amend(amended, configuration="other", reason="r")
    rig.log(configuration="other" if amended == "T3" else None)
    assert concerns(rig) == ["test:T2"]


@pytest.mark.parametrize(("amended", "date"), [("T3", "2026-03-02 08:00"), ("T2", "2026-03-03")])
def test_a_failure_cannot_be_made_earlier(require, amended, date):
    rig = require(GROWTH)
    for hour, defects in ((9, 0), (10, 0), (17, 1)):
        rig.log(date=f"2026-03-02 {hour}:00", defects=defects)
    rig.amend(amended, date=date, reason="r")
    assert concerns(rig) == ["test:T3"]


def test_one_defect_cannot_be_swapped_for_another(require):
    rig = require('open_defects = 0\nseverity = "critical"')
    rig.log(defects=1)
    rig.log(outcome="pass")
    rig.edit_defect("D1", severity="critical")
    rig.unlink_defect("D1", "T1", reason="r")
    rig.add_defect("Scratch", test="T1", severity="minor")
    assert (verdict(rig), concerns(rig)) == ("met", ["test:T1"])


def test_evidence_against_a_requirement_needs_no_counted_test(require):
    require("open_defects = 0").log(outcome="aborted", defect="Burst")
    assert concerns(require("open_defects = 5")) == ["requirement:R1"]


def test_coverage_cannot_be_diluted_but_may_be_restated_in_another_unit(require):
    head = HEAD.replace("upper = 5", 'unit = "L"')
    require("coverage = 0.9", head).log(measurements={"leak": 1, "q": 1000})
    restated = (
        head.replace('"leak"', '"Leak"').replace('"L"', '"mL"').replace("= 1\n", "= 1e3\n").replace("= 3", "= 3e3")
    )
    assert concerns(require("coverage = 0.9", restated)) == []
    rig = require("coverage = 0.9", restated + '[[characteristic]]\nname = "q"\nnorm = 1e-6\nrequired = 1000\n')
    assert (verdict(rig), concerns(rig)) == ("met", ["requirement:R1"])


def test_what_was_a_pass_when_it_was_corrected_is_no_concern(require):
    rig = require(LEAK)
    for _ in range(2):
        rig.log(configuration="a1", measurements={"leak": 4})
    rig.amend("T1", configuration="A", outcome="pass", reason="typo")
    rig.void("T2", reason="logged twice")
    rig.add_defect("Found later", test="T1")
    assert concerns(require(LEAK, HEAD.replace("upper = 5", "upper = 3"))) == []


def test_a_number_of_tests_counts_as_fixed_only_if_it_came_first(require, add):
    rig = require(DEMONSTRATION + "\ntests = 22")
    add(rig, [0] * 22)
    assert rig.check().requirements[0].notes == ()
    add(rig, [0])
    assert "not fixed in advance" in require(DEMONSTRATION + "\ntests = 23").check().requirements[0].notes[-1]


def test_no_run_of_tests_is_promised_where_none_would_do(require, add):
    rig = require("reliability = 0.999999999999999")
    add(rig, [1, 0])
    assert "would not show it" in rig.check().requirements[0].reason
    assert "a demonstration would take 22" in require(GROWTH).check().requirements[0].reason
