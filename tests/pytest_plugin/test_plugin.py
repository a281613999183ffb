"""Real runs of pytest, each in a process of its own."""

import os
import subprocess
import sys

import pytest

import tracker
from tests.web.serving import free_port, serving

PLAN = """
campaign = { name = "valve" }
characteristic = [{ name = "leak", unit = "mL/min", upper = 5 }]
planned = [{ id = "P1", measures = ["leak"] }]
"""
CASES = """
import pytest
from pathlib import Path

def test_tight(measure):
    measure("leak", 3.1)
    measure("gap", "0.2 mm", upper="300 µm")

def test_by_the_plan(measure):
    measure("Leak", 0.006, unit="L/min")

def test_caught(measure):
    try:
        measure("force", 2, unit="kN", lower=3)
    except AssertionError:
        pass

@pytest.mark.xfail
def test_known():
    assert False

def test_skipped(measure):
    measure("leak", 1)
    pytest.skip()

@pytest.mark.flaky(reruns=1)
def test_flaky(measure):
    first = not Path("once").exists()
    Path("once").touch()
    measure("leak", 9 if first else 4)
"""
GOOD = "def test_good(measure):\n    measure('leak', 3)\n"
FAILED = ["test_rig.test_by_the_plan", "test_rig.test_caught", "test_rig.test_known"]


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "tracker.db")


@pytest.fixture
def valve(db, write):
    return db.apply(write(PLAN, "plan.toml"))


@pytest.fixture
def station(tmp_path, write):
    def run_pytest(cases, *options, token="", plugins=()):
        write(cases, "test_rig.py")
        loaded = [word for name in ("tracker.pytest_plugin", *plugins) for word in ("-p", name)]
        environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "TRACKER_TOKEN": token}
        command = [sys.executable, "-m", "pytest", "-q", "--assert=plain", *loaded, *options]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)

    return run_pytest


@pytest.mark.parametrize("workers", [(), ("-n", "2")], ids=["alone", "xdist"])
def test_a_run_is_one_test_of_an_article(valve, station, workers):
    options = [
        "--tracker",
        "valve",
        "--tracker-article",
        "007",
        "--tracker-configuration",
        "B",
        "--tracker-planned",
        "P1",
    ]
    ran = station(CASES, *options, *workers, plugins=["pytest_rerunfailures", "xdist.plugin"])
    assert ran.returncode == 1, ran.stdout + ran.stderr
    assert "leak = 6 mL/min is not ≤ 5 mL/min." in ran.stdout
    (test,) = valve.tests()
    assert (test.outcome, test.article, test.configuration, test.planned) == ("fail", "007", "B", "P1")
    assert test.attributes["cases"] == "3 failed, 2 passed, 1 skipped"
    assert sorted(defect.title for defect in valve.defects()) == FAILED
    values = {(m.name, m.value, m.upper, m.verdict, m.superseded) for m in valve.test(test.id).measurements}
    assert values == {
        ("leak", 3.1, 5, "pass", False), ("leak", 6, 5, "fail", False), ("leak", 9, 5, "fail", True),
        ("leak", 4, 5, "pass", False), ("gap", 0.2, 0.3, "pass", False), ("force", 2, None, "fail", False),
    }  # fmt: skip


def test_each_case_may_be_its_own_test_and_a_failure_again_is_a_repeat(valve, station, tmp_path):
    for _ in range(2):
        station(CASES, "--tracker", "valve", "--tracker-per", "case", plugins=["pytest_rerunfailures"])
    assert [test.outcome for test in valve.tests()] == ["pass", "fail", "fail", "fail", "pass"] * 2
    assert [(defect.title, len(defect.sightings)) for defect in valve.defects()] == [(title, 2) for title in FAILED]
    assert [result.revision for result in valve.import_files(tmp_path / "tracker-results")] == [None, None]


@pytest.mark.parametrize(
    ("then", "outcome"),
    [
        ("def test_stop():\n    raise KeyboardInterrupt", "aborted"),
        ("def test_stop():\n    import pytest; pytest.exit('enough', returncode=0)", "aborted"),
        ("def test_bad():\n    assert False\ndef test_stop():\n    raise KeyboardInterrupt", "fail"),
        ("import absent", "aborted"),
        ("import pytest\npytestmark = pytest.mark.skip", "aborted"),
    ],
    ids=["Ctrl-C", "exit", "after a failure", "not collected", "all skipped"],
)
def test_a_run_that_did_not_end_is_no_pass(valve, station, then, outcome):
    station(GOOD + then, "--tracker", "valve")
    assert [test.outcome for test in valve.tests()] == [outcome]


def test_a_failure_before_a_crash_comes_in_with_the_next_run(valve, station):
    station("import os\ndef test_bad():\n    assert False\ndef test_crash():\n    os._exit(9)", "--tracker", "valve")
    assert valve.tests() == []
    assert station(GOOD, "--tracker", "valve").returncode == 0
    assert [(test.outcome, test.attributes.get("interrupted")) for test in valve.tests()] == [
        ("fail", "yes"),
        ("pass", None),
    ]


STOPPED = """
import os
def test_stopped(measure):
    try:
        measure("leak", 9)
    finally:
        {}
"""


@pytest.mark.parametrize(
    ("stop", "workers"),
    [
        ("raise KeyboardInterrupt", ()),
        ("os._exit(9)", ()),
        ("pass", ()),
        ("raise KeyboardInterrupt", ("-n", "1")),
        ("os._exit(9)", ("-n", "1")),
    ],
    ids=["Ctrl-C", "killed", "reported", "Ctrl-C in a worker", "crashed worker"],
)
def test_a_value_out_of_tolerance_is_stored_once_however_its_case_ends(valve, station, tmp_path, stop, workers):
    station(STOPPED.format(stop), "--tracker=valve", "--tracker-per=case", *workers, plugins=["xdist.plugin"])
    station(GOOD, "--tracker=valve")
    assert [test.outcome for test in valve.tests()] == ["fail", "pass"]
    assert [value.value for value in valve.measurements("leak")] == [9, 3]
    assert [defect.title for defect in valve.defects()] == ["test_rig.test_stopped"]
    assert sorted(file.name for file in (tmp_path / "tracker-results" / "valve").iterdir()) == [".plan.json", "stored"]


def test_a_run_waits_in_its_folder_while_the_server_is_down(valve, db, url, station, tmp_path):
    token, bad = db.create_token("bench-2", role="write"), GOOD.replace("3", "8")
    down = station(bad, "--tracker", "valve", "--tracker-server", f"http://127.0.0.1:{free_port()}", token=token)
    assert "The results wait in" in down.stdout
    with serving(url, tmp_path, "--no-link") as server:
        assert (
            "does not know this token"
            in station(GOOD, "--tracker=valve", "--tracker-server", server.url, token="x").stderr
        )
        assert station(GOOD, "--tracker", "valve", "--tracker-server", server.url, token=token).returncode == 0
    assert [test.success for test in valve.tests()] == [False, True]
    assert valve.audit()[-1].author == "bench-2"
    assert station(bad, "--tracker", "valve", "--tracker-server", server.url, token=token).returncode == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--tracker", "vlave"], 'Did you mean "valve"'),
        (["--tracker", "valve", "--tracker-article="], "is empty"),
        (["--tracker", "valve", "--tracker-planned", "P2"], "no planned test"),
    ],
)
def test_a_slip_stops_it_before_any_case_runs(valve, station, options, message):
    ran = station(GOOD, *options)
    assert (ran.returncode, message in ran.stderr, valve.tests()) == (4, True, [])


def test_without_the_option_it_loads_and_writes_nothing(valve, station, tmp_path):
    light = """
import sys
def test_light():
    assert {"sqlalchemy", "numpy", "typer", "tracker.api", "tracker.formats"}.isdisjoint(sys.modules)
def test_own_limit(measure):
    measure("leak", 9, upper=5)
"""
    assert "1 failed, 1 passed" in station(light).stdout
    station(GOOD, "--tracker", "valve", "--collect-only")
    assert (valve.tests(), (tmp_path / "tracker-results").exists()) == ([], False)


def test_it_is_installed_as_a_plugin(pytestconfig):
    assert pytestconfig.pluginmanager.get_plugin("tracker") is tracker.pytest_plugin
