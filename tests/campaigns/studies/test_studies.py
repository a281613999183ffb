import pytest

import tracker
from tests.support import CASES

PLAN = '[campaign]\nname = "rig"\n[[characteristic]]\nname = "burst"\nunit = "MPa"\nlower = 20\n'
REQUIREMENT = '[[requirement]]\nid = "R1"\nstudy = "burst.toml"\nreliability = {}\n'
LOGGED = 'kind = "tolerance"\ncampaign = "rig"\ncharacteristic = "burst"\n'
GIVEN = (CASES / "studies" / "stress-strength.toml").read_text()


@pytest.fixture
def rest_on(db, write):
    def apply(study, reliability=0.99, more=""):
        write(study, "burst.toml")
        return db.apply(write(PLAN + REQUIREMENT.format(reliability) + more, "plan.toml"))

    return apply


def line(campaign, **as_of):
    return campaign.check(**as_of).requirements[0]


def test_a_requirement_follows_the_study_s_lower_bound_as_values_are_logged(rest_on, db, tmp_path):
    rig = rest_on(LOGGED)
    assert (line(rig).verdict, "cannot be assessed" in line(rig).reason) == ("not-shown", True)
    for number, value in enumerate([24, 25, 26] * 4, 1):
        rig.log(measurements={"burst": value}, article=number)
        if number == 3:
            assert (line(rig).verdict, line(rig).reliability.value > 0.99) == ("not-shown", True)
    assert line(rig).verdict == "met"
    assert tracker.assess_study(tmp_path / "burst.toml", database=db).reliability == line(rig).reliability
    assert (
        tracker.assess_study(tmp_path / "burst.toml", database=db, as_of=4).reliability
        == line(rig, as_of=4).reliability
    )
    rig.log(measurements={"burst": 15})
    assert line(rig).verdict == "not-met"


def test_a_study_with_no_bound_closes_only_an_analysis(rest_on):
    assert (found := line(rest_on(GIVEN))).verdict == "not-shown"
    assert "no confidence bound" in found.reason
    assert (found := line(rest_on(GIVEN, more='basis = "analysis"'))).verdict == "met"
    assert "The basis is analysis" in found.reason


def test_a_study_cannot_lower_the_campaign_s_confidence(rest_on):
    study = 'kind = "tolerance"\nlower = 0\nn = 5\nmean = 3\nsd = 1\n'
    assert line(rest_on(study + "confidence = 0.51")).reliability == line(rest_on(study)).reliability


def test_the_study_and_its_parts_are_kept_with_the_plan_and_shown_in_the_report(rest_on, write, tmp_path):
    part = write(GIVEN, "parts/bolt.toml")
    rig = rest_on('kind = "system"\n[[part]]\nstudy = "parts/bolt.toml"\n', more='basis = "analysis"')
    part.unlink()
    (tmp_path / "burst.toml").unlink()
    assert line(rig).reliability.value == pytest.approx(1 - 3.9013791614859656e-05, abs=1e-10)
    assert "| 3.9e-5 |" in rig.report_bytes("qualification", "md").decode().partition("The study's result")[2]


def test_an_easier_study_after_the_evidence_is_a_concern(rest_on):
    rig = rest_on(LOGGED)
    for value in (20.5, 21, 25):
        rig.log(measurements={"burst": value})
    assert [concern.id for concern in rest_on(LOGGED + "lower = 1").check().concerns] == ["requirement:R1"]


def test_a_value_that_is_no_number_is_not_left_out(rest_on):
    rig = rest_on(LOGGED)
    rig.log(measurements={"burst": [24, 25, 26, 25, 25, float("nan")]})
    assert "not a finite number in T1." in line(rig).reason


def test_a_study_that_needs_no_campaign_needs_no_database(run, tmp_path):
    study = CASES / "studies" / "safety-factor.toml"
    assert run("assess", study, "--json").json["reliability"]["lower"] == pytest.approx(0.9997997589055537, rel=1e-9)
    assert "0.99979" in run("assess", study, "--plot", "study.png").out
    assert [file.name for file in tmp_path.iterdir()] == ["study.png"]


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ('kind = "tolerence"', 'Did you mean "tolerance"'),
        (LOGGED, "There is no database"),
        ('kind = "system"\n[[part]]\nstudy = "bad.toml"', "circle"),
        ('kind = "system"\n[[part]]\nstudy = "absent.toml"', "cannot be read"),
        (GIVEN + "corelation = 1", 'Did you mean "correlation"'),
    ],
)
def test_a_bad_study_is_refused_in_one_line(run, write, study, message):
    ran = run("assess", write(study, "bad.toml"))
    assert (ran.status, ran.err.count("\n"), message in ran.err) == (2, 1, True)


@pytest.mark.parametrize(
    ("name", "more"), [("capacity", ""), ("fatigue", "required_life = 3600\nscatter = 0.05\n"), ("excursion", "")]
)
def test_a_study_of_loads_is_evidence_for_an_analysis_in_either_language(rest_on, write, name, more):
    write((CASES / "studies" / "load.csv").read_text(), "load.csv")
    rig = rest_on(more + (CASES / "studies" / f"{name}.toml").read_text(), 0.5, 'basis = "analysis"')
    assert (line(rig).verdict, line(rig).reliability.lower) == ("met", None)
    assert "подтверждается анализом" in rig.report_bytes("qualification", "html", lang="ru").decode()


def test_a_wider_limit_under_a_study_is_a_concern_and_a_comment_is_not(rest_on, db, write):
    rig = rest_on(LOGGED)
    for value in (20.5, 21, 25):
        rig.log(measurements={"burst": value})
    assert rest_on("# Reviewed.\n" + LOGGED).check().concerns == ()
    db.apply(write(PLAN.replace("lower = 20", "lower = 1") + REQUIREMENT.format(0.99), "plan.toml"))
    assert [concern.id for concern in rig.check().concerns] == ["requirement:R1"]


def test_a_study_waits_for_the_tests_that_were_fixed_in_advance(rest_on):
    rig = rest_on(LOGGED, more="tests = 6")
    for value in (40, 41, 42, 40.5, 41.5):
        rig.log(measurements={"burst": value})
    assert (line(rig).verdict, line(rig).reliability.lower > 0.99) == ("not-shown", True)
    rig.log(measurements={"burst": 41})
    assert line(rig).verdict == "met"
