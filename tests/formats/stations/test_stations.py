"""Made-up station files, through the real import."""

import copy
import json
from contextlib import suppress
from xml.etree.ElementTree import canonicalize, fromstring, tostring

import pytest

import tracker
from tests.support import ROOT
from tracker.domain.errors import InputError
from tracker.domain.plan import Plan
from tracker.formats.size_limits import CELL_CHARACTERS, NESTING
from tracker.formats.source import ReadOptions
from tracker.formats.stations import read_station_file

SAMPLES = {path.name: path.read_text("utf-8") for path in sorted((ROOT / "tests/formats/stations/samples").iterdir())}
BODY = '[[characteristic]]\nname = "body"\n'


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "test.db")


@pytest.fixture
def load(db, write):
    def load_text(text, name="run.txt", plan=None, **options):
        if plan:
            db.apply(write(f'[campaign]\nname = "rig"\n{plan}', "plan.toml"))
        text = text if isinstance(text, str) else json.dumps(text)
        db.import_file("rig", write(text, name), create=True, **options)
        campaign = db.campaign("rig")
        return [campaign.test(test.id) for test in campaign.tests()]

    return load_text


def value(number, *validators, outcome="PASS", **more):
    return {"measured_value": number, "validators": list(validators), "outcome": outcome, **more}


def phase(name="p", outcome="PASS", **measurements):
    return {"name": name, "outcome": outcome, "measurements": measurements}


def record(*phases, outcome="PASS", start=1772634600000):
    return {"dut_id": "A", "start_time_millis": start, "outcome": outcome, "phases": list(phases)}


def suite(*cases, more='timestamp="2026-03-04T10:00:00"'):
    return f'<testsuite name="s" {more}>{"".join(cases)}</testsuite>'


def case(name, inside=""):
    return f'<testcase classname="c" name="{name}">{inside}</testcase>'


def unit(*steps, outcome="Passed", serial="A"):
    results = f'<ResultSet><Outcome value="{outcome}"/>{"".join(steps)}</ResultSet>'
    return f"<TestResults>{results}<UUT><SerialNumber>{serial}</SerialNumber></UUT></TestResults>"


def step(number, limits="", outcome='value="Passed"', units=""):
    data = f'<TestData><Datum value="{number}" nonStandardUnit="{units}"/></TestData>'
    result = f'<TestResult ID="Numeric">{data}<TestLimits><Limits>{limits}</Limits></TestLimits></TestResult>'
    return f'<Test name="v"><Outcome {outcome}/>{result}</Test>'


def pair(operator, **limits):
    parts = "".join(f'<Limit comparator="{key}"><Datum value="{at}"/></Limit>' for key, at in limits.items())
    return f'<LimitPair operator="{operator}">{parts}</LimitPair>'


@pytest.mark.parametrize("sample", SAMPLES)
def test_serial_keeps_its_zeros_and_celsius_converts(load, sample):
    (test,) = load(SAMPLES[sample], plan=BODY + 'unit = "K"')
    assert (test.article, test.attributes["station"], test.duration) == ("00123", "bench-1", 0.5)
    assert [m.value for m in test.measurements if m.name == "body"] == [278.15]


@pytest.mark.parametrize("sample", SAMPLES)
def test_resaved_and_renamed_file_adds_nothing(load, sample):
    text = SAMPLES[sample]
    first = load(text)
    if sample.endswith("json"):
        resaved = json.dumps(json.loads(text.replace("5.0", "5")), sort_keys=True)
    else:
        resaved = canonicalize(tostring(fromstring(text), "unicode"), strip_text=True)
    assert load(resaved, "other.txt") == first


@pytest.mark.parametrize("sample", ["junit.xml", "atml.xml"])
@pytest.mark.parametrize(("written", "stored"), [("", "+09:00"), ("Z", "+00:00")])
def test_time_without_zone_is_the_campaigns(load, sample, written, stored):
    (test,) = load(SAMPLES[sample].replace("14:30:00", "14:30:00" + written), plan='timezone = "Asia/Tokyo"')
    assert test.date == "2026-03-04T14:30:00" + stored


@pytest.mark.parametrize(
    ("validator", "number", "expected"),
    [
        ("4.75 <= x <= 5.25", 5.25, (4.75, 5.25, "pass")),
        ("0 <= x <= 10", "nan", (0, 10, "fail")),
        ("1 <= x", "inf", (1, None, "fail")),
        ("x <= 0", 0.1, (None, 0, "fail")),
        ("x == 0", 1, (0, 0, "fail")),
        ("5 <= Marginal:9 <= x <= Marginal:11 <= 17", 13, (5, 17, "pass")),
        ("x <= Marginal:8 <= 10", 9, (None, 10, "pass")),
        ("'x' is within 5% of 100", 95, (95, 105, "pass")),
        ("'x' is within 10% of 3.3.", 3.63, (2.97, 3.63, "pass")),
        ("'x' is within 5% of -100. Marginal: 2% of -100", -106, (-105, -95, "fail")),
        ("'x' is within 5% of 100. Marginal: None% of 100", 104, (95, 105, "pass")),
        ("'x' is within 5% of 0.", 0.001, (0, 0, "fail")),
        ("0 <= x <= 10", "11", (0, 10, "fail")),
        ("<function custom>", 4, (None, None, "pass")),
    ],
)
def test_openhtf_limits(load, validator, number, expected):
    (m,) = load(record(phase(v=value(number, validator))))[0].measurements
    assert (m.lower, m.upper, m.verdict, m.recorded_verdict) == (*expected, "pass")


def test_unreadable_limit_keeps_a_recorded_failure(load, notices):
    (test,) = load(record(phase(v=value(4, "is prime", outcome="FAIL")), outcome="FAIL"))
    assert test.out_of_tolerance == ("v",)
    assert any("could not be read" in notice for notice in notices)


def test_last_attempt_decides_and_earlier_ones_are_kept(load):
    (test,) = load(record(phase("p", "SKIP", v=value(7, "9 <= x", outcome="FAIL")), phase(v=value(10, "9 <= x"))))
    assert [(m.value, m.attempt, m.superseded) for m in test.measurements] == [(7, 1, True), (10, 2, False)]
    assert test.success


def test_phase_run_again_later_does_not_hide_its_failure(load):
    failed = phase("p", "FAIL", v=value(7, outcome="FAIL"))
    assert load(record(failed, phase("soak"), phase(v=value(10)), outcome="FAIL"))[0].out_of_tolerance == ("v",)


def test_only_a_shared_name_is_qualified(load):
    (test,) = load(record(phase("cold", v=value(1), w=value(2)), phase("hot", v=value(3))))
    assert {m.name: m.value for m in test.measurements} == {"cold.v": 1, "w": 2, "hot.v": 3}


@pytest.mark.parametrize(
    ("said", "measurement", "outcome", "out"),
    [
        ("PASS", {"outcome": "UNSET", "validators": ["0 <= x"]}, "pass", ()),
        ("FAIL", value(1), "fail", ()),
        *((said, value(1), "aborted", ()) for said in ("ERROR", "TIMEOUT", "ABORTED")),
        ("ERROR", value(1, outcome="FAIL"), "fail", ("v",)),
    ],
)
def test_openhtf_outcomes(load, said, measurement, outcome, out):
    (test,) = load(record(phase(v=measurement), outcome=said))
    assert (test.outcome, test.out_of_tolerance) == (outcome, out)


def test_aborted_run_fails_on_the_plans_tolerance_too(load):
    assert load(record(phase(body=value(9)), outcome="ERROR"), plan=BODY + "upper = 5")[0].outcome == "fail"


@pytest.mark.parametrize(
    "text", [record(phase("trigger_phase")), suite(more='tests="6"'), suite(case("a", "<skipped/>")), unit()]
)
def test_run_that_executed_nothing_is_aborted(load, text):
    assert [test.outcome for test in load(text)] == ["aborted"]


def test_layout_of_2016(load):
    declared = {"v": {"outcome": "PASS", "validators": ["1 <= x <= 4"], "units": {"uom_suffix": "V"}}}
    (m,) = load(record({"name": "p", "measurements": declared, "measured_values": {"v": 3}}))[0].measurements
    assert (m.value, m.unit, m.upper) == (3, "V", 4)


def test_series_are_judged_by_point_at_the_plans_positions(load):
    body = value([[0, 1], [500, 11]], "All values pass: x <= 10", outcome="FAIL", dimensions=[{"suffix": "ms"}])
    settling = value([[0, 2], [1, 10]], "Once pass, rest must also pass: 9 <= x", dimensions=[{}])
    grid = value([[100, "A", 1.5], [100, "B", 1.4]], dimensions=[{"suffix": "Hz"}, {"name": "channel"}])
    (test,) = load(record(phase(body=body, s=settling, g=grid), outcome="FAIL"), plan=BODY + 'position_unit = "s"')
    assert {(m.name, m.position, m.value, m.verdict) for m in test.measurements} == {
        ("body", 0, 1, "pass"), ("body", 0.5, 11, "fail"), ("s", 0, 2, "pass"), ("s", 1, 10, "pass"),
        ("g (channel A)", 100, 1.5, "pass"), ("g (channel B)", 100, 1.4, "pass"),
    }  # fmt: skip


def test_list_and_lines_of_records_are_the_same_runs(load):
    records = [record(phase(), start=1772634600000 + n) for n in range(2)]
    assert len(load(records)) == len(load("\n".join(map(json.dumps, records)), "lines.txt")) == 2
    with pytest.raises(InputError, match="holds 2 runs"):
        load(records, test="T1")
    assert "T1" in [test.id for test in load(record(phase()), test="T1")]


def test_failing_case_in_a_later_file_is_a_repeat(load, db):
    load(SAMPLES["junit.xml"])
    tests = load(SAMPLES["junit.xml"].replace("03-04", "03-05"))
    assert [(test.defects, test.repeats) for test in tests] == [(1, 0), (0, 1)]
    assert [defect.title for defect in db.campaign("rig").defects()] == ["valve.seals"]
    assert tests[0].attributes["cases"] == "1 failed, 1 passed, 1 skipped"


def test_per_case(load):
    tests = load(SAMPLES["junit.xml"], per="case")
    assert [(test.outcome, test.article) for test in tests] == [(o, "00123") for o in ("pass", "fail", "aborted")]


@pytest.mark.parametrize(
    ("attempts", "outcome"),
    [
        (["", "", "<failure/>"], "fail"),
        (["<failure/>", ""], "fail"),
        (["<failure/>", "<skipped/>"], "fail"),
        (["<failure/>", "<flakyFailure/>"], "pass"),
    ],
)
def test_only_a_marked_rerun_supersedes_a_failed_case(load, attempts, outcome):
    assert [test.outcome for test in load(suite(*(case("a", inside) for inside in attempts)), per="case")] == [outcome]


@pytest.mark.parametrize(
    "text",
    [
        suite(suite(case("a", "<failure/>"), more='hostname="x"'), suite(case("a"), more='hostname="y"')),
        suite('<testcase name="a" config="x"><failure/></testcase><testcase name="a" config="y"/>'),
    ],
)
def test_same_case_on_two_configurations_is_two_runs(load, text):
    assert [test.outcome for test in load(text, per="case")] == ["fail", "pass"]


def test_case_failing_on_two_configurations_is_one_defect(load):
    (test,) = load(suite(suite(case("a", "<failure/>")), suite(case("a", "<error/>"))))
    assert (test.defects, test.repeats) == (1, 1)


@pytest.mark.parametrize("per", ["file", "case"])
def test_untimed_copy_needs_again_but_other_results_do_not(load, notices, per):
    text = suite(case("a"), more="")
    assert len(load(text, "a.xml", per=per)) == len(load(text, "b.xml", per=per)) == 1
    assert any("again=True" in notice for notice in notices)
    assert len(load(text, "b.xml", per=per, again=True)) == 2
    assert len(load(suite(case("b"), more=""), "a.xml", per=per)) == 3


@pytest.mark.parametrize(
    ("limits", "passing", "failing"),
    [
        (pair("AND", GT=0, LT=10), [5], [0, 10, "NaN"]),
        (pair("AND", GE=0, LE=10), [0, 10], [-1, "INF"]),
        (pair("OR", LT=9, GE=11), [8, 11], [9, 10]),
        ('<Expected comparator="NE"><Datum value="0"/></Expected>', [1, -1], [0]),
        ('<Expected comparator="EQ"><Datum value="0"/></Expected>', [0], [1]),
        ('<SingleLimit comparator="LE"><Datum value="500" standardUnit="mV"/></SingleLimit>', [0.5], [0.6]),
        (
            pair("AND", GE=10, LE=10).replace("</LimitPair>", "<Nominal/></LimitPair>")
            + "<Extension><ThresholdType>PERCENTAGE</ThresholdType>"
            '<RawLimits><Nominal value="5"/><Low value="10"/><High value="10"/></RawLimits></Extension>',
            [4.5, 5.5],
            [4.4, 10],
        ),
    ],
)
def test_atml_limits(load, limits, passing, failing):
    (test,) = load(unit(*(step(number, limits, units="V") for number in passing + failing)))
    assert [m.verdict for m in test.measurements] == ["pass"] * len(passing) + ["fail"] * len(failing)


@pytest.mark.parametrize(
    "skipped", ['value="Aborted" qualifier="Skipped"', 'value="UserDefined" qualifier="Skipped"', 'value="NotStarted"']
)
def test_atml_skipped_step_measures_nothing(load, skipped):
    (test,) = load(unit(step(0, pair("AND", GE=1, LE=2), skipped)))
    assert (test.outcome, test.measurements, test.attributes["steps"]) == ("aborted", (), "1 skipped")


def test_atml_batch_holds_several_runs(load):
    units = unit(step(1)) + unit(step(2, outcome='value="Failed"'), outcome="Aborted", serial="B")
    tests = load(f"<TestResultsCollection>{units}</TestResultsCollection>")
    assert [(test.article, test.outcome) for test in tests] == [("A", "pass"), ("B", "fail")]


def test_one_name_with_unconvertible_units_is_kept_apart(load):
    text = unit(step(1, units="V"), step(2, units="widgets"), step(500, units="mV"))
    (test,) = load(text)
    assert sorted((m.name, m.value) for m in test.measurements) == [("v", 0.5), ("v", 1), ("v [widgets]", 2)]
    assert load(text) == [test]


def test_wrong_unit_does_not_slip_past_the_plans_tolerance(load):
    with pytest.raises(InputError, match="cannot be converted"):
        load(SAMPLES["atml.xml"], plan=BODY + 'unit = "V"\nupper = 1')


REFUSED = {
    "DOCTYPE": '<!DOCTYPE t [<!ENTITY a "aa">]><testsuite name="&a;"/>',
    "entities": '<!DOCTYPE testsuite SYSTEM "absent.dtd"><testsuite/>',
    "nested": "<testsuite>" * (NESTING + 1),
    "levels deep": '{"a":' * (NESTING + 1) + "1" + "}" * (NESTING + 1),
    "the limit": '{"a":' * 100_000,
    "XML is broken": SAMPLES["junit.xml"][:-30],
    "JSON is broken": SAMPLES["openhtf.json"][:-30],
    "neither JUnit": "<html/>",
    "neither an OpenHTF": '{"a": 1}',
    "two values": '{"a": 1, "a": 2}',
    "characters": json.dumps(record(phase(v=value("x" * (CELL_CHARACTERS + 1))))),
    "record 2": json.dumps([record(phase()), record(3)]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_bad_file_is_refused_with_its_cause(load, db, cause):
    with pytest.raises(InputError, match=cause):
        load(REFUSED[cause])
    with pytest.raises(tracker.NotFoundError):
        db.campaign("rig").tests()


def places(node, path=()):
    for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield (*path, key)
        yield from places(node[key], (*path, key))


def test_wrong_type_anywhere_is_read_or_refused_but_never_a_crash():
    series = value([[1, "A", 2]], "0 <= x", dimensions=[{"suffix": "s"}, {"name": "n"}])
    whole = json.loads(SAMPLES["openhtf.json"]) | {"outcome_details": [{"code": "E", "description": "d"}]}
    whole["phases"] += [phase(s=series) | {"options": {}, "attachments": {}, "measured_values": {"s": 1}}] * 2
    read = tried = 0
    for *parents, last in places(whole):
        for wrong in (None, True, -1, 10**400, float("nan"), "", "\0\ud800", [], [[]], [None], {}, {"": {}}):
            holder = damaged = copy.deepcopy(whole)
            for key in parents:
                holder = holder[key]
            holder[last] = wrong
            tried += 1
            with suppress(InputError):
                read += len(read_station_file(json.dumps(damaged), "x", Plan("rig"), ReadOptions()).entries)
    assert 0 < read < tried


def test_numbers_saved_as_text_and_other_spaces_are_the_same_run(load):
    text = SAMPLES["openhtf.json"]
    resaved = text.replace("5.0", '"5.0"').replace("1772634600000", '"1772634600000"').replace("up v", "up\u00a0v")
    assert load(text) == load(resaved, "other.txt")


def test_time_in_seconds_is_not_taken_for_1970(load, notices):
    assert load(record(phase(), start=1772634600))[0].date is None
    assert any("undated" in notice for notice in notices)
