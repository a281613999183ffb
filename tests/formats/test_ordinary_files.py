"""One small file of each kind that is easily misread, against its right answer in tests/cases/files/index.json."""

import json
import math

import pytest
from pytest import approx

import tracker
from tests.support import CASES

FOLDER = CASES / "files"
INDEX = json.loads((FOLDER / "index.json").read_text(encoding="utf-8"))["files"]
REFUSED = {
    name: case["or_refused_naming"]
    for name, case in INDEX.items()
    if "status" not in case and "or_refused_naming" in case
}


@pytest.fixture
def take(run):
    def take(name, *more):
        case = INDEX[name]
        if "apply_first" in case:
            assert run("campaign", "apply", FOLDER / case["apply_first"]).status == 0
        if "command" in case:
            return run(*case["command"].split()[:-1], FOLDER / name)
        return run("import", "c", FOLDER / name, *case.get("options", ()), *more, "--create")

    return take


def on_record(campaign):
    """What `also` may ask for, each worked out only when it is asked."""
    tests, defects, named = campaign.tests(), campaign.defects(), campaign.plan().characteristics
    curves = [campaign.measurements(characteristic.name) for characteristic in named]

    def at(name, position):
        return next(m.value for m in campaign.measurements(name) if m.position == approx(position))

    return {
        "articles": lambda: [test.article for test in tests],
        "article_of_T2": lambda: tests[1].article,
        "stage_of_T2": lambda: tests[1].stage,
        "dates": lambda: [test.date for test in tests],
        "duration": lambda: tests[0].duration,
        "durations_s": lambda: [3600 * test.duration for test in tests],
        "defect": lambda: defects[0].title or defects[0].id,
        "defect_ids": lambda: [defect.id for defect in defects],
        "statuses": lambda: {defect.id: defect.status for defect in defects},
        "times": lambda: [sighting.time for defect in defects for sighting in defect.sightings],
        "characteristics": lambda: len(named),
        "unit": lambda: "/".join({characteristic.unit for characteristic in named}),
        "position_unit": lambda: named[0].position_unit,
        "limits": lambda: [curves[0][0].lower, curves[0][0].upper],
        "first": lambda: [curves[0][0].position, curves[0][0].value],
        "values": lambda: [m.value for m in curves[0]],
        "values_ohm": lambda: [m.value for m in curves[0]],
        "positions_s": lambda: [m.position for m in curves[0]],
        "channel_101": lambda: [m.value for m in campaign.measurements("101")],
        "force_N_at_0_2_s": lambda: at("Force", 0.2),
        "thrust_N_at_0_02_s": lambda: at("Thrust", 0.02),
        "thrust_N_at_0_6_s": lambda: at("thrust", 0.6),
    }


@pytest.mark.parametrize("name", [name for name, case in INDEX.items() if "status" in case])
def test_an_ordinary_file_is_read_rightly(name, take, run):
    case, ran = INDEX[name], take(name)
    assert ran.status == 0, ran.err
    status = run("status", "c", "--json").json
    status["defects"] = status["defects"]["found"]
    assert {field: status[field] for field in case["status"]} == case["status"]
    with tracker.connect("tracker.db") as db:
        found = on_record(db.campaign("c"))
        for what, right in case.get("also", {}).items():
            assert found[what]() == approx(right), what
    again = take(name, "--json")
    assert [result["revision"] for result in again.json] == [None]


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_cannot_be_read_rightly_is_refused_with_the_way_out(name, take):
    ran = take(name)
    assert ran.status == 2
    assert REFUSED[name] in ran.err


def test_an_overload_code_is_no_reading(take):
    assert take("overload-code.csv").status == 0
    with tracker.connect("tracker.db") as db:
        values = [m.value for m in db.campaign("c").measurements("winding")]
    assert [value for value in values if value is not None and math.isfinite(value)] == [41.2, 43]
    assert len(values) == 3


def test_one_junit_file_does_not_count_per_file_and_per_case(take, run):
    assert take("junit-twice.xml").status == 0
    ran = take("junit-twice.xml", *INDEX["junit-twice.xml"]["then_import_again_with"])
    assert (ran.status, "--per" in ran.err) == (2, True)
    assert run("status", "c", "--json").json["tests"] == 1
