import pytest

import tracker

PLAN = """
[campaign]
name = "pump"

[[characteristic]]
name = "leak"
unit = "mL/min"
upper = 5

[[characteristic]]
name = "flow"

[[requirement]]
id = "R1"
text = "Reliable."
reliability = 0.5

[[requirement]]
id = "R2"
text = "Tight."
characteristic = "leak"

[[planned]]
id = "P1"
count = 2
requirements = ["r1"]
measures = ["Leak", "flow"]
stage = "cold"
due = 2020-01-31

[[planned]]
id = "P2"
due = 2099-01-01
"""
WHOLE = {"leak": 1, "flow": 2}


@pytest.fixture
def pump(db, write):
    return db.apply(write(PLAN, "plan.toml"))


def counts(campaign, **when):
    first = campaign.programme(**when)[0]
    return first.run, first.passed, first.remaining, first.overdue


def test_done_against_planned(pump):
    assert counts(pump) == (0, 0, 2, True)
    assert not pump.programme()[1].overdue
    assert [requirement.id for requirement in pump.unserved()] == ["R2"]
    first = pump.log(planned="p1", measurements=WHOLE)
    assert (first.planned, first.stage) == ("P1", "cold")
    pump.log(planned="P1", measurements=WHOLE | {"leak": 9})
    pump.log(planned="P1", measurements=WHOLE, outcome="aborted")
    assert counts(pump) == (2, 1, 1, True)
    pump.log(planned="P1", measurements=WHOLE)
    assert counts(pump) == (3, 2, 0, False)
    assert pump.programme()[0].failed == 1 and "T2" in pump.programme()[0].notes[0]
    assert counts(pump, as_of=first.revision) == (1, 1, 1, True)
    status = pump.status()
    assert (status.planned, status.remaining, status.overdue) == (3, 1, 0)


def test_a_new_configuration_starts_it_again(pump):
    for configuration in "AAB":
        pump.log(planned="P1", measurements=WHOLE, configuration=configuration)
    assert counts(pump) == (3, 1, 1, True)
    assert "T1, T2, run on another configuration" in pump.programme()[0].notes[0]


def test_a_failure_on_an_earlier_configuration_is_accounted_for(pump):
    pump.log(planned="P1", measurements=WHOLE | {"leak": 9}, configuration="A")
    pump.log(planned="P1", measurements=WHOLE, configuration="B")
    assert counts(pump) == (2, 1, 1, True)
    assert pump.programme()[0].notes == ("The count leaves out T1, run on another configuration.",)


def test_a_run_in_another_stage_or_with_nothing_to_show_earns_nothing(pump):
    pump.log(planned="P1", measurements=WHOLE, stage="warm")
    pump.log(planned="P2")
    assert [(row.run, row.passed) for row in pump.programme()] == [(1, 0), (1, 0)]


@pytest.mark.parametrize("values", [{"leak": 1}, {"leak": 1, "flow": float("nan")}])
def test_a_run_that_lacks_a_measurement_is_no_success_until_it_is_amended(pump, values):
    for _ in range(6):
        test = pump.log(planned="P1", outcome="pass", measurements=values, duration=10)
    status = pump.status()
    assert test.lacks == ("flow",)
    assert (status.successes, status.failed, status.incomplete) == (0, 0, 6)
    assert not status.present.lower and not status.configuration_hours
    assert [row.verdict for row in pump.check().requirements] == ["not-shown", "met"]  # the leak was measured
    assert pump.growth(model="lloyd-lipow").reliability.value in (None, 0)
    assert b"flow" in pump.report_bytes("qualification", "html")
    assert pump.report_bytes("progress", "html")
    for test in pump.tests():
        pump.amend(test.id, reason="Copied from the sheet.", measurements={"flow": 2})
    assert pump.check().qualified


@pytest.mark.parametrize("way", ["plan", "test"])
def test_excusing_a_missing_measurement_is_a_concern(db, write, pump, way):
    for _ in range(6):
        pump.log(planned="P1", outcome="pass", measurements={"leak": 1})
    if way == "plan":
        db.apply(write(PLAN.replace('["Leak", "flow"]', '["leak"]'), "plan.toml"))
    for test in pump.tests() if way == "test" else ():
        pump.amend(test.id, reason="Unplanned.", planned="")
    check = pump.check()
    assert not check.qualified and [concern.id for concern in check.concerns] == ["planned:P1"]
    pump.approve(accept="planned:P1", by="chief", reason="Flow is not needed.")
    assert pump.check().qualified


def test_an_unknown_planned_test_is_refused(pump, write):
    with pytest.raises(tracker.InputError, match="P9"):
        pump.log(planned="P9", outcome="pass")
    with pytest.raises(tracker.FileError, match=r"row 2.*P9"):
        pump.import_file(write("test,Planned test,outcome\nT1,P9,pass\n", "log.csv"))
    assert pump.tests() == []


def test_an_imported_run_takes_the_labels_and_goes_out_again(db, pump, write, tmp_path):
    pump.import_file(write("test,Plan ID,leak,flow\nT1,p1,1,2\nT2,P1,1,\nT3,,1,2\n", "log.csv"))
    seen = [(test.planned, test.stage, test.lacks) for test in pump.tests()]
    assert seen == [("P1", "cold", ()), ("P1", "cold", ("flow",)), (None, None, ())]
    twin = db.apply(write(PLAN.replace('"pump"', '"twin"'), "plan.toml"))
    twin.import_file(pump.export(tmp_path / "out.xlsx"))
    assert twin.programme() == pump.programme()


def test_with_no_programme_a_column_named_planned_is_an_attribute(campaign, write):
    campaign.import_file(write("test,planned,outcome\nT1,week 3,pass\n", "log.csv"))
    assert campaign.test("T1").attributes == {"planned": "week 3"}


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('["r1"]', '["R9"]', "not a requirement"),
        ('"Leak", "flow"', '"lead"', "not a characteristic"),
        ("count = 2", "count = 0", "count"),
        ("count = 2", "runs = 2", "runs"),
        ('id = "P2"', 'id = "p1"', "(?i)p1"),
        ("2020-01-31", '"soon"', "soon"),
    ],
)
def test_a_faulty_planned_test_is_refused(db, write, old, new, said):
    with pytest.raises(tracker.InputError, match=said):
        db.apply(write(PLAN.replace(old, new), "plan.toml"))
