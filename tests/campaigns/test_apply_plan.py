import pytest

from tests.support import CASES
from tracker import InputError

VALVE = (CASES / "valve" / "plan.toml").read_text()


def test_applying_a_plan_again_changes_only_what_differs(valve, db, write):
    db.apply(write(VALVE, "plan.toml"))
    assert valve.status().revision == 2
    db.apply(write(VALVE.replace("upper = 32", "upper = 28"), "plan.toml"))
    assert valve.audit()[-1].changes == ("characteristic pressure: upper 32 → 28",)
    assert valve.plan().characteristics[0].name == "pressure"
    assert (valve.test("T5").outcome, valve.test("T5", as_of=2).outcome) == ("fail", "pass")
    assert [requirement.id for requirement in valve.plan().requirements] == ["R1", "R2", "R3", "R4"]


def test_measurements_follow_their_characteristic_into_a_new_unit(valve, db, write):
    db.apply(write(VALVE.replace('"kg/s"', '"g/s"'), "plan.toml"))
    flow = valve.measurements("flow")[0]
    assert (flow.value, flow.unit, flow.entered_value, flow.entered_unit) == (1800, "g/s", 1.8, "kg/s")
    with pytest.raises(InputError, match="has measurements in g/s"):
        db.apply(write(VALVE.replace('"kg/s"', '"V"'), "plan.toml"))


def test_a_plan_that_comes_after_the_results_takes_them_over(db, write):
    db.import_file("valve", write("test,Pressure [bar],noise [dB]\n1,330,70\n"), create=True)
    valve = db.apply(CASES / "valve" / "plan.toml")
    assert {m.name: (m.value, m.verdict) for m in valve.test(1).measurements} == {
        "pressure": (33, "fail"),
        "noise": (70, None),
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("upper = 32", "uper = 32", 'characteristic "pressure": the key "uper" is unknown. Did you mean "upper"'),
        ("[[analog]]", "[[analogue]]", 'Did you mean "analog"'),
        ("confidence = 0.9", "confidence = 90", "between 0.5 and 1"),
        ("upper = 5", "upper = -1", "above the upper limit"),
        ("upper = 5", "upper = nan", "finite number"),
        ("upper = 5", 'upper = "5 mL"', "no quotes"),
        ("norm = 10\nrequired", "required", "needs a norm"),
        ("norm = 1\n", "norm = 0\n", "above zero"),
        ('name = "flow"', 'name = "leak"', "twice"),
        ("voltage = [22, 32]", "volts = [22, 32]", 'Did you mean "voltage"'),
        ("[22, 32]", "[32, 22]", "least, most"),
        ('characteristic = "leak"', 'characteristic = "leek"', 'Did you mean "leak"'),
        ("reliability = 0.9\n", "reliability = 1\n", "between 0 and 1"),
        ("coverage = 1", "coverage = 1\nopen_defects = 0", "Make it two"),
        ("[campaign]", '[[component]]\nname = "a"\nparent = "a"\n[campaign]', "part of itself"),
        ("[campaign]", "[campaign", "not valid TOML"),
    ],
)
def test_a_bad_plan_is_refused_and_makes_no_database(run, write, tmp_path, old, new, message):
    assert old in VALVE
    ran = run("campaign", "apply", write(VALVE.replace(old, new), "plan.toml"))
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert message in ran.err
    assert not (tmp_path / "tracker.db").exists()
