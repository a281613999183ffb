"""Messages in words that suit a visitor: with this server's own controls, and never the database's path or address."""

import logging
from collections.abc import Mapping

from tracker.domain.controls import Command, Control, Dialect, as_typed, in_terminal
from tracker.domain.errors import StoreError, TrackerError
from tracker.domain.notes import worded

# For each command that the server has, its route within a campaign and its place on the pages.
_COMMANDS = {
    "campaign apply": ("POST plan", "The page “Plan”"),
    "defect add": ("POST defects", "“Add a defect”"),
    "defect edit": ("POST defects/ID/edit", "“Edit” on the defect's page"),
    "defect link": ("POST defects/ID/link", "“Seen again” on the defect's page"),
    "defect reopen": ("POST defects/ID/reopen", "“Reopen”"),
    "defect unlink": ("POST defects/ID/unlink", "“Remove a sighting” on the defect's page"),
    "evidence add": ("POST evidence", "“Attach evidence”"),
    "evidence fetch": ("GET evidence/NUMBER", None),
    "evidence list": ("GET evidence", "The page “Reports”"),
    "import": ("POST import", "“Upload a file”"),
    "report list": ("GET reports", "The page “Reports”"),
    "test amend": ("POST tests/ID/amend", "“Amend” on the test's page"),
    "test list": ("GET tests", "The page “Tests”"),
}
_UNAVAILABLE = "The database is not available, or failed. A write is stored whole or not at all. Try again shortly."
_ELSEWHERE = {"as_of": "See this page as of", "defects": "Defects seen", "fixed": "Defects fixed"}


def public_text(error: TrackerError, dialect: Dialect) -> str:
    if isinstance(error, StoreError):
        logging.getLogger("tracker").error("%s", worded(error.message, in_terminal))
        return worded(error.public or _UNAVAILABLE, dialect)
    return worded(error.public or error.message, dialect)


def in_http(control: Control) -> str:
    if not isinstance(control, Command):
        if control.value is None:
            return f"`{control.name}`"
        return f"{control.name}={'true' if control.value is True else as_typed(control.value)}"
    if control.words not in _COMMANDS:
        return in_terminal(control)
    return f"`{_COMMANDS[control.words][0]}`" + (f" with {in_http(control.option)}" if control.option else "")


def on_page(labels: Mapping[str, str]) -> Dialect:
    """`labels` gives those of the page's controls, by name. What no page can do is named as its command."""

    def named(control: Control) -> str:
        if isinstance(control, Command):
            return _COMMANDS.get(control.words, ("", None))[1] or in_terminal(control)
        label = labels.get(control.name) or _ELSEWHERE.get(control.name)
        if label is None:
            return in_terminal(control)
        return f"“{label}”" + ("" if control.value is None or control.value is True else f": {as_typed(control.value)}")

    return named
