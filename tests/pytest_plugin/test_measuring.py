import json
import math

import pytest

import tracker
from tracker.domain.plan import Characteristic, Plan
from tracker.formats.stations.pytest_run import FORMAT
from tracker.pytest_plugin.journal import Journal, recover
from tracker.pytest_plugin.measuring import Meter

PLAN = Plan(
    "rig",
    characteristics=(
        Characteristic("leak", "mL/min", upper=5),
        Characteristic("case temperature", "K", upper=350),
        Characteristic("thrust", "N", profile=((0, None, 10), (1, None, 20))),
    ),
)


@pytest.mark.parametrize(
    ("good", "bad", "given"),
    [
        (5, 5.01, {"name": "leak"}),
        ("<0.02", ">2", {"name": "leak"}),
        (2, math.nan, {"name": "leak"}),
        (2, 3, {"name": "leak", "upper": 2.5}),
        (4, 6, {"name": "leak", "upper": 50}),
        (76, 77, {"name": "case temperature", "unit": "°C"}),
        ("150 bar", "250 bar", {"name": "pressure", "unit": "MPa", "upper": 20}),
        ({0: 9, 0.5: 15}, {0: 9, 0.5: 16}, {"name": "thrust"}),
        ([1, 2], [1, 7], {"name": "leak"}),
    ],
)
def test_a_value_meets_its_own_limits_and_the_plans(good, bad, given):
    meter = Meter(PLAN)
    assert meter.measure(value=good, **given) is good
    before = len(meter.values)
    with pytest.raises(AssertionError, match="is not"):
        meter.measure(value=bad, **given)
    assert (len(meter.values), len(meter.faults)) == (2 * before, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("leek", 9), 'Did you mean "leak"'),
        (("leak [L/min]", 1), "unit apart"),
        (("leak_ml_per_min", 9), "unit apart"),
        (("leak", 1, "kg"), "kg"),
        (("leak", None), "must be a number"),
        (("leak", []), "no value"),
        (("thrust", 3), "depends on position"),
        (("case temperature", -300, "°C"), "absolute zero"),
    ],
)
def test_what_would_spoil_the_runs_file_fails_only_its_case(arguments, message):
    meter = Meter(PLAN)
    with pytest.raises(tracker.InputError, match=message):
        meter.measure(*arguments)
    assert meter.values == []


HEADING = {"format": FORMAT, "version": 1, "id": "a", "started": "2026-03-02T08:00", "per": "run"}
HEADING |= {"station": "bench", "labels": {}}


def phase(name, result):
    return {"case": "rig.test", "phase": name, "result": result, "started": "2026-03-02T08:00", "seconds": 1}


def attempt(*calls):
    return [phase("setup", "passed"), *calls, phase("teardown", "passed")]


PASSED, SKIPPED = phase("call", "passed"), phase("call", "skipped")
TOO_HIGH = phase("call", "rerun") | {"values": [{"name": "leak", "value": "9", "upper": 5}]}


@pytest.mark.parametrize(
    ("phases", "outcome", "out_of_tolerance"),
    [
        (attempt(TOO_HIGH) + attempt(SKIPPED), "fail", ("leak",)),
        (attempt(TOO_HIGH) + attempt(PASSED | {"values": [{"name": "leak", "value": "1"}]}), "pass", ()),
        (attempt(SKIPPED, SKIPPED, PASSED), "aborted", ()),
        (attempt(SKIPPED, PASSED, PASSED), "pass", ()),
    ],
    ids=["rerun skipped", "rerun passed", "all subtests skipped", "one subtest skipped"],
)
def test_a_skip_neither_undoes_a_failure_nor_makes_a_pass(campaign, write, phases, outcome, out_of_tolerance):
    lines = [HEADING, *phases, {"end": "finished", "seconds": 1}]
    campaign.import_file(write("\n".join(map(json.dumps, lines)), "run.jsonl"))
    assert [(test.outcome, test.out_of_tolerance) for test in campaign.tests()] == [(outcome, out_of_tolerance)]


def test_only_a_dead_runs_file_is_recovered_less_its_torn_line(tmp_path, campaign):
    folder = tmp_path / "results"
    folder.mkdir()
    alive = Journal(folder / "alive.jsonl", HEADING)
    lines = [HEADING, phase("setup", "passed"), phase("call", "rerun"), phase("setup", "passed")]
    (folder / ".dead.jsonl.unfinished").write_text("".join(f"{json.dumps(line)}\n" for line in lines) + '{"case": "ri')
    recover(folder)
    assert [(result.file, result.failed) for result in campaign.import_files(folder)] == [("dead.jsonl", 1)]
    alive.close({"end": "finished", "seconds": 0})


@pytest.mark.parametrize(
    ("lines", "message"),
    [([HEADING | {"version": 2}], "newer"), ([HEADING, {"case": 1}], "not as the"), ([HEADING, HEADING], "several")],
)
def test_a_spoilt_file_is_refused(campaign, write, lines, message):
    with pytest.raises(tracker.FileError, match=message):
        campaign.import_file(write("\n".join(map(json.dumps, lines)), "run.jsonl"))
