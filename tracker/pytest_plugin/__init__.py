"""Logs a run of pytest in a campaign. Every pytest loads this file, so it only declares the options and the fixture."""

from collections.abc import Callable
from typing import Any

import pytest

_LABELS = {
    "article": "The serial number of the article under test.",
    "configuration": "The design's configuration.",
    "stage": "The stage, such as bench.",
    "kind": "The kind of test, such as vibration.",
    "category": "The category, such as qualification.",
    "planned": "The planned test that this is a run of.",
    "operator": "Who ran it.",
}


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("tracker", "logging results in a test campaign").addoption
    add("--tracker", metavar="NAME", help="Log this run in that campaign.")
    add("--tracker-db", metavar="PATH_OR_URL", help="Its database. Default: $TRACKER_DB, or else ./tracker.db.")
    add("--tracker-server", metavar="URL", help="Its server, with the token in $TRACKER_TOKEN.")
    add("--tracker-per", choices=("run", "case"), default="run", help="What one test is. Default: the whole run.")
    add("--tracker-results", metavar="FOLDER", help="Where results are written first. Default: tracker-results.")
    for label, help in _LABELS.items():
        add(f"--tracker-{label}", metavar="ID" if label in ("article", "planned") else "TEXT", help=help)


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("tracker") is not None:
        from tracker.pytest_plugin.run import start

        start(config)


@pytest.fixture
def measure(request: pytest.FixtureRequest) -> Callable[..., Any]:
    """measure("leak", 3.1, unit="mL/min", upper=5) records a value, and fails the case if it breaks a limit."""
    from tracker.pytest_plugin.measuring import Meter

    return Meter.of(request.node).measure
