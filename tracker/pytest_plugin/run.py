"""The hooks of a run with --tracker. Under xdist, workers measure and their reports carry the values to one writer."""

import os
import platform
import re
import time
import uuid
from collections.abc import Generator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from tracker.domain.controls import in_terminal
from tracker.domain.errors import InputError, TrackerError, suggestion
from tracker.domain.notes import worded
from tracker.domain.records import Measurement
from tracker.domain.text import fold
from tracker.formats.stations.pytest_run import FORMAT, RUN_LABELS, VERSION, as_written
from tracker.pytest_plugin.journal import Journal, keep_fault, recover
from tracker.pytest_plugin.measuring import METER, ON_FAULT, PLAN, plan_from

if TYPE_CHECKING:
    from tracker.api.folders import Outcome

_RUNS_NOTHING = ("collectonly", "setuponly", "setupplan", "showfixtures", "show_fixtures_per_test", "markers", "help")
_MARKS = pytest.StashKey[list[str]]()  # of the faults that were kept since the case was last reported


def start(config: pytest.Config) -> None:
    if any(config.getoption(name, None) for name in _RUNS_NOTHING):
        return
    if hasattr(config, "workerinput"):
        characteristics, journal = config.workerinput["tracker"], Path(config.workerinput["tracker_journal"])
    else:
        try:
            run = _Run(config)
        except (TrackerError, OSError) as error:
            raise pytest.UsageError(f"--tracker: {_worded(error)}") from None
        characteristics, journal = run.characteristics, run.path
        config.pluginmanager.register(run, "tracker-run")
    config.stash[PLAN] = plan_from(characteristics)
    config.pluginmanager.register(cases := _Cases(journal), "tracker-cases")
    config.stash[ON_FAULT] = cases.keep


class _Cases:
    def __init__(self, journal: Path) -> None:
        self._journal = journal

    def keep(self, item: pytest.Item, fault: str, values: list[Measurement]) -> None:
        """At once, since a case that is interrupted or killed while it cleans up is never reported."""
        line = {"case": _title(item.nodeid), "phase": "call", "result": "failed", "message": fault, "seconds": 0}
        worker = getattr(item.config, "workerinput", {}).get("workerid")
        rest = {"started": _moment(time.time()), "worker": worker, "values": list(map(as_written, values))}
        item.stash.setdefault(_MARKS, []).append(keep_fault(self._journal, line | rest))

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, Any]:
        report = yield
        if meter := item.stash.get(METER, None):
            report.tracker_values = list(map(as_written, meter.values))
            report.tracker_faults, item.stash[_MARKS] = item.stash.get(_MARKS, []), []
            if meter.faults and not (report.failed or hasattr(report, "wasxfail")):  # the case caught the error
                report.outcome, report.longrepr = "failed", meter.faults[0]
            meter.values, meter.faults = [], []
        return report


class _Run:
    def __init__(self, config: pytest.Config) -> None:
        from tracker.pytest_plugin.delivery import ENDING, Destination

        self._option = config.option
        if self._option.tracker_db is not None and self._option.tracker_server is not None:
            raise InputError("Give either --tracker-db or --tracker-server.")
        self._labels = _labels(config)
        here, results = config.invocation_params.dir, self._option.tracker_results
        database = self._option.tracker_db or os.environ.get("TRACKER_DB") or "tracker.db"
        self._destination = Destination(
            self._option.tracker.strip(),
            here / Path(results).expanduser() if results else config.rootpath / "tracker-results",
            database if "://" in database else str(here / Path(database).expanduser()),  # a test may change folder
            self._option.tracker_server,
        )
        plan = self._destination.plan()
        self.characteristics = plan["characteristics"] if plan else []
        planned = [test["id"] for test in plan["planned"]] if plan else None
        if planned is not None and (wanted := self._labels.get("planned")) and fold(wanted) not in map(fold, planned):
            raise InputError(f'There is no planned test "{wanted}".{suggestion(wanted, planned)}')
        self._destination.folder.mkdir(parents=True, exist_ok=True)
        self._id, self._started = uuid.uuid4().hex, datetime.now(UTC)
        self.path = self._destination.folder / f"{self._started:%Y%m%d-%H%M%S-%f}-{self._id[:8]}{ENDING}"
        self._journal: Journal | None = None
        self._began, self._over, self._deselected, self._broken = time.monotonic(), 0, 0, False
        self._lines: list[str] = []

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput |= {"tracker": self.characteristics, "tracker_journal": str(self.path)}

    def pytest_sessionstart(self) -> None:
        heading = {"format": FORMAT, "version": VERSION, "id": self._id, "started": _moment(self._started.timestamp())}
        heading |= {"per": self._option.tracker_per, "station": platform.node(), "labels": self._labels}
        self._journal = Journal(self.path, heading)

    def pytest_deselected(self, items: Sequence[pytest.Item]) -> None:
        self._deselected += len(items)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        self._broken |= report.failed

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        result = _result(report)
        line = {"case": _title(report.nodeid), "phase": report.when, "result": result}
        given = {
            "worker": _worker(report),
            "message": result not in ("passed", "skipped") and _message(report),
            "values": getattr(report, "tracker_values", None),
            "faults": getattr(report, "tracker_faults", None),
        }
        timing = {"started": _moment(report.start or time.time()), "seconds": report.duration}
        self._over += report.when not in ("setup", "call") and result != "rerun"
        if self._journal:
            self._journal.write(line | timing | {k: v for k, v in given.items() if v}, durable=result != "passed")

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if not self._journal:
            return
        whole = exitstatus in (0, 1, 5) and not self._broken and self._over >= session.testscollected
        ending = "finished" if whole or session.shouldfail else "interrupted"
        self._journal.close({"end": ending, "seconds": time.monotonic() - self._began, "deselected": self._deselected})
        recover(self._destination.folder)
        try:
            for file, outcome in self._destination.deliver():
                self._lines += _described(file, outcome)
                if (
                    file == self._journal.path
                    and not exitstatus
                    and (isinstance(outcome, InputError) or outcome.failed)
                ):
                    session.exitstatus = pytest.ExitCode.TESTS_FAILED
        except TrackerError as error:
            self._lines.append(f"{_worded(error)} The results wait in {self._destination.folder} for the next run.")

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        terminalreporter.section(f"campaign {self._destination.name}")
        for line in (*self._destination.notices, *self._lines):
            terminalreporter.write_line(worded(line, in_terminal))


def _labels(config: pytest.Config) -> dict[str, str]:
    given = {name: text.strip() for name in RUN_LABELS if (text := config.getoption(f"tracker_{name}")) is not None}
    for name in (name for name, text in given.items() if not text):  # as from a variable that is not set
        raise InputError(f"--tracker-{name} is empty. Give it a value, or leave it out.")
    return given


def _title(nodeid: str) -> str:
    """As in pytest's JUnit XML, so that both routes name one defect."""
    address, bracket, parameters = nodeid.partition("[")
    file, *names = address.split("::")
    return ".".join([re.sub(r"\.py$", "", file).replace("/", "."), *names]) + bracket + parameters


def _worker(report: pytest.TestReport) -> str | None:
    """The report of a crash is not the worker's own, and names it only through its node."""
    node = getattr(report, "node", None)
    return getattr(report, "worker_id", None) or getattr(node, "workerinput", {}).get("workerid")


def _result(report: pytest.TestReport) -> str:
    """A failure that was expected is a failure all the same."""
    expected = getattr(report, "wasxfail", None)
    return "failed" if report.skipped and expected is not None and "[NOTRUN]" not in expected else report.outcome


def _message(report: pytest.TestReport) -> str:
    crash = getattr(report.longrepr, "reprcrash", None)
    return " ".join(str(getattr(crash, "message", None) or report.longrepr).split())[:300]


def _moment(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).astimezone().isoformat()


def _described(file: Path, outcome: "Outcome") -> list[str]:
    if isinstance(outcome, InputError):
        return [_worded(outcome)]
    stored = f"stored as revision {outcome.revision}" if outcome.revision else "already on record"
    return [f"{file.name}: {stored}. {outcome.outcomes}", *outcome.notices]


def _worded(error: Exception) -> str:
    return worded(error.message, in_terminal) if isinstance(error, TrackerError) else str(error)
