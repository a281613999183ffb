"""Files that real tools wrote, against the index that was published with them."""

import json
from collections import Counter
from datetime import datetime

import pytest

from tests.support import shared_data

# The index counts elements. Where a name is repeated, these are the cases.
RERUN = {
    "pytest9_generated.xml": {"passed": 4, "failed": 1, "error": 2, "skipped": 2},
    "pytest9_rerun_always_fails.xml": {"failed": 1},
    "jenkins_bad_duration.xml": {"passed": 1},
}


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "test.db")


def indexed(folder):
    files = json.loads(shared_data("results/index.json").read_text("utf-8"))["files"]
    found = [(shared_data(f"results/{name}"), f["expected"]) for name, f in files.items() if name.startswith(folder)]
    assert len(found) == len(list(shared_data(f"results/{folder}").iterdir()))
    return found


def imported(db, path, **options):
    name = path.stem.replace(".", "-") + options.get("per", "")
    db.import_file(name, path, create=True, **options)
    return [db.campaign(name).test(test.id) for test in db.campaign(name).tests()]


def counts(text):
    return {part.split()[1]: int(part.split()[0]) for part in text.split(", ") if part != "none"}


def test_openhtf(db):
    for path, expected in indexed("openhtf"):
        (test,) = imported(db, path)
        assert test.outcome == {"PASS": "pass", "FAIL": "fail"}.get(expected["outcome"], "aborted"), path
        assert test.article == expected["dut_id"]
        assert round(datetime.fromisoformat(test.date).timestamp() * 1000) == expected["start_time_millis"]
        for wanted in expected["measurements"]:
            check_openhtf(wanted, [m for m in test.measurements if m.name.split(" (")[0] == wanted["name"]])


def check_openhtf(wanted, found):
    if wanted["recorded"] == "UNSET":
        assert not found
        return
    if isinstance(wanted["value"], list) and not any("equals" in limit for limit in wanted["limits"]):
        assert sorted(m.value for m in found) == sorted(v[-1] if isinstance(v, list) else v for v in wanted["value"])
    elif type(wanted["value"]) in (int, float):
        (m,) = found = [m for m in found if m.value == wanted["value"]]
        lows, highs = (
            [float(limit[key]) for limit in wanted["limits"] for key in (side, "equals") if key in limit]
            for side in ("low", "high")
        )
        assert (m.lower, m.upper, m.unit) == (max(lows, default=None), min(highs, default=None), wanted["unit"])
    assert found
    # An infinity passes no limit here, whatever the station said.
    fails = wanted["recomputed"] == "FAIL" or wanted["value"] == "inf"
    assert any(m.verdict == "fail" for m in found) == fails, wanted


def test_junit(db):
    for path, expected in indexed("junit"):
        cases = Counter(RERUN.get(path.name, expected["outcomes"]))
        failing = cases["failed"] + cases["error"]
        (test,) = imported(db, path)
        assert counts(test.attributes["cases"]) == cases, path
        assert test.outcome == ("fail" if failing else "pass" if cases["passed"] else "aborted")
        assert len(test.sighted) == failing
        outcomes = Counter(test.outcome for test in imported(db, path, per="case"))
        assert outcomes == Counter({"pass": cases["passed"], "fail": failing, "aborted": cases["skipped"] or not cases})


def test_atml(db):
    for path, expected in indexed("atml"):
        runs = sorted(expected["run_list"], key=lambda run: run["start"])
        for test, run in zip(imported(db, path), runs, strict=True):
            assert (test.article, test.date[:23]) == (run["serial"], run["start"])
            assert test.outcome == (run["outcome"][:4].lower() if run["tests"] else "aborted")
            steps = counts(test.attributes["steps"])
            assert sum(steps.values()) == run["tests"]
            assert steps.get("failed") == run["test_outcomes"].get("Failed")
            assert steps.get("passed") == run["test_outcomes"].get("Passed")
            for wanted in run["measurements"]:
                name = wanted["test"] + ("" if wanted["result"] in ("Numeric", "String") else f".{wanted['result']}")
                found = [m for m in test.measurements if name[:200] in m.name]
                shown = {(m.text or f"{m.value:.15g}").lower() for m in found}
                assert (wanted["value"].lower() or "(empty)") in shown, wanted


def test_atml_limits_agree_with_teststand(db, notices):
    (test,) = imported(db, shared_data("results/atml/atml_2.02_fat.xml"))
    assert sum(m.lower is not None or m.upper is not None for m in test.measurements) > 70
    assert not [notice for notice in notices if "differs" in notice or "could not be read" in notice]


@pytest.mark.parametrize(("folder", "runs"), [("openhtf", 18), ("junit", 18), ("atml", 8)])
def test_whole_folder_goes_into_one_campaign_once(db, folder, runs):
    paths = [path for path, _ in indexed(folder)]
    assert sum(db.import_file("all", path, create=True).added for path in paths) == runs
    assert {db.import_file("all", path).revision for path in paths} == {None}
