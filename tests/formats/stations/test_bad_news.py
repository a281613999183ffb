"""Station files whose bad news is easily lost."""

import json

import pytest

from tests.formats.stations.test_stations import case, phase, record, step, suite, unit, value
from tracker.domain.errors import InputError

PLAN = '[campaign]\nname = "c"\n[[characteristic]]\nname = "v"\nunit = "V"\nupper = 5\n'


@pytest.fixture
def url():
    return "sqlite://"


@pytest.fixture
def load(db, write):
    campaign = db.apply(write(PLAN, "plan.toml"))

    def load_text(text, name="run.txt", **options):
        campaign.import_file(write(text if isinstance(text, str) else json.dumps(text), name), **options)
        return [campaign.test(test.id) for test in campaign.tests()]

    return load_text


def stated(text):
    return f'<properties><property name="v" value="{text}"/></properties>'


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (record(phase(v=value("< 20", units="mV"))), "pass"),
        (record(phase(v=value("<20 mV", "x <= 0.01", units="V"))), "fail"),
        (record(phase(v=value(["<0.02"], "x <= 0.01"))), "fail"),
        (record(phase(v=value([[1, "<0.02"]], "x <= 1", dimensions=[{"suffix": "s"}]))), "pass"),
        (suite(case("a", stated("&lt;20 mV"))), "pass"),
        (unit(step("&lt;20", '<SingleLimit comparator="GE"><Datum value="1"/></SingleLimit>', units="mV")), "fail"),
        (unit(step("&lt;0.02").replace("<Datum ", '<Datum type="double" ')), "pass"),
    ],
)
def test_a_station_s_bound_is_judged(load, text, verdict):
    load(text)
    (test,) = load(text)
    assert [(m.text, m.verdict) for m in test.measurements] == [("<0.02", verdict)]


@pytest.mark.parametrize(
    ("first", "retry"),
    [
        ({"outcome": "FAIL", "result": {"phase_result": "CONTINUE"}}, False),
        ({"outcome": None}, False),
        ({"outcome": "PASS", "options": {"force_repeat": True}}, False),
        ({"outcome": "SKIP", "result": {"phase_result": "REPEAT"}}, True),
        ({"outcome": "FAIL", "options": {"repeat_on_measurement_fail": True}}, True),
        ({"outcome": "ERROR", "result": {"phase_result": None}, "options": {"repeat_on_timeout": True}}, True),
    ],
)
def test_only_a_retry_supersedes_a_phase(load, first, retry):
    (test,) = load(record(phase(v=value(9)) | first, phase(v=value(1))))
    assert (test.measurements[0].superseded, test.success) == (retry, retry)


def test_a_namesake_does_not_supersede_a_case_s_value(load):
    assert load(suite(case("a", stated(9)), case("a", stated(1))))[0].out_of_tolerance == ("v",)


@pytest.mark.parametrize("more", ['timestamp="2026-03-04T10:00:00"', ""])
@pytest.mark.parametrize(("first", "then"), [("file", "case"), ("case", "file")])
def test_a_junit_file_counts_in_one_way(load, more, first, then):
    text = suite(case("a"), case("b"), more=more)
    tests = load(text, per=first)
    with pytest.raises(InputError, match=f"count twice.*{first}"):
        load(text + "\n", "copy.xml", per=then)
    assert len(load(text, "copy.xml", per=first)) == len(tests)


def test_a_junit_file_under_an_id_of_the_user_s_counts_once(load):
    load(suite(case("a"), case("b")), test="T1")
    with pytest.raises(InputError, match="count twice"):
        load(suite(case("a"), case("b")), per="case")


@pytest.mark.parametrize(
    ("text", "way_out"),
    [
        ("<robot><suite/></robot>", "--xunit.*rebot"),
        ('<TestRun xmlns="http://microsoft.com/schemas/VisualStudio/TeamTest/2010"/>', "trx2junit"),
        ("<test-run><test-suite/></test-run>", "nunit3-junit.xslt"),
        ("<test-results/>", "NUnit"),
        ("<Reports><Report><Prop/></Report></Reports>", "Report Format"),
    ],
)
def test_another_tool_s_xml_is_refused_with_the_way_out(load, text, way_out):
    with pytest.raises(InputError, match=way_out):
        load(text)
