"""These values are in users' databases, and must never change."""

import math

from tracker.campaigns import digests
from tracker.campaigns.digests import Fact
from tracker.domain.entries import Entry, Finding, Measurements
from tracker.domain.plan import Requirement
from tracker.domain.records import Measurement

REQUIREMENT = Requirement(
    id="R1", text="Text", method="test", stage="bench", characteristic="leak", reliability=0.9, basis="growth",
    tests=22, coverage=1.0, open_defects=0, severity="major", study="s.toml", study_text="kind = 1",
    study_files={"a.csv": "1"},
)  # fmt: skip


def test_a_row():
    fields = {
        "date": "2026-03-01", "stage": "Bench", "kind": "flow", "category": "dev", "article": "007",
        "configuration": "Б", "duration": 1.5, "outcome": "fail", "fixed": 1, "operator": "O'Hara", "notes": 'a "b"',
        "attributes": {"Rig": "2"},
    }  # fmt: skip
    values = [
        Measurement("T1", "Leak", 0.1, "mL/min", 2.0, 0.0, 5.0, recorded="pass"),
        Measurement("T1", "mode", math.nan, text="on"),
    ]
    entry = Entry("T1", fields, 2, [Finding("D1", "Leak", 0.5)], Measurements.of(values))
    assert digests.of_row(entry) == "a23718fe966df4d1576413e3b0ba54c9"


def test_a_listed_defect():
    fields = {"title": "Leak", "component": "Seat", "severity": "major", "fix_class": "BD", "effectiveness": 0.7}
    seen = [("T1", Finding(time=0.5, status="fixed"))]
    assert digests.of_listed_defect(seen, fields) == "139285da3640daf8d9c5436a590a41d3"


def test_approvals():
    assert digests.of_waiver(REQUIREMENT) == "1a71f321efb3ac62c15c5cade02d903a"
    assert digests.of_close_out(REQUIREMENT, "Rev B") == "04263348955513ea93d214fa07de5a20"
    assert digests.of_concern([Fact.VOIDED, Fact.defects_cut(2, 1)]) == "202eb6acc7319bfd2a46ff0159d4b661"


def test_a_request():
    digest = digests.of_request({"id": "T1", "measurements": {"a": [1, 2.5]}})
    assert digest == "336527efd4bcf1f07dbc2a93fd36232ccf1cd43f7eebf9c194f1d3a608306ea0"


def test_the_facts_of_concerns():
    assert [Fact.VOIDED, Fact.AMENDED_TO_PASS, Fact.AMENDED_TO_ABORTED] == ["voided", "passed", "now aborted"]
    assert Fact.WAIVED_BY_NOBODY == "waived"
    assert Fact.aborted_out_of_tolerance(("leak", "flow")) == "aborted ['flow', 'leak']"
    assert Fact.values_corrected(["leak"]) == "corrected ['leak']"
    assert Fact.defects_lost([3]) == "lost [3]"
    assert Fact.failure_moved(11) == "moved 11"
    assert Fact.severity_lowered("minor") == "lowered minor"
    assert Fact.limit_loosened(13, ["T9"]) == "13 ['T9']"
    assert Fact.requirement_loosened(13) == "13"


def test_the_facts_of_doubts():
    assert Fact.doubt(Fact.UNSUPPORTED, ["T2", "Т1"]) == 'doubt unsupported ["T2", "\\u04221"]'
    kinds = [
        Fact.IN_THE_FUTURE, Fact.ENTERED_LATE, Fact.CONFIGURATION, Fact.SCOPE, Fact.UNPROVEN_FIX,
        Fact.EARLIER_CONFIGURATION, Fact.SHARED_ARTICLE, Fact.STOPPING, Fact.MODEL, Fact.UNFIXED_FAILURE,
        Fact.RETRIED, Fact.PART_OF_A_CURVE, Fact.FILTERED_OUT,
    ]  # fmt: skip
    words = "future late configuration scope unproven earlier article stopping model unfixed retried part filtered"
    assert " ".join(kinds) == words
    assert (Fact.left_scope(["R1"]), Fact.result_removed(4)) == ('left ["R1"]', "removed 4")
