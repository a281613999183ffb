"""A message names the way out in the terms of whoever is reading it."""

import ast
import pickle
import re

import pytest
from fastapi.testclient import TestClient
from typer.main import get_command

import tracker
from tests.support import ROOT
from tracker.cli.app import app
from tracker.domain.controls import Command, Option, in_python, in_terminal
from tracker.web.app import create_app

CHANGED = "test,outcome,stage\nT1,fail,--update\n"
SOURCES = [path for path in (ROOT / "tracker").rglob("*.py") if {"cli", "pytest_plugin"}.isdisjoint(path.parts)]


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "tracker.db")


@pytest.fixture
def changed(campaign, write):
    campaign.import_file(write("test,outcome\nT1,pass\n"))
    return write(CHANGED)


@pytest.fixture
def web(db, campaign):
    client = TestClient(create_app(db), base_url="http://localhost")
    client.headers["Authorization"] = f"Bearer {db.create_token('bench-1', role='write')}"
    return client


def test_python_gets_the_place_the_cause_and_its_keyword(campaign, changed):
    with pytest.raises(tracker.FileError, match="update=True amends it") as raised:
        campaign.import_file(changed)
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert (error.place, error.option) == ("row 2", "update")
        assert error.cause.startswith("test T1 is on record")
        assert '"--update"' in str(error)  # the user's own text stays as it is


def test_the_terminal_names_its_option_and_its_command(changed, run):
    assert "). --update amends it." in run("import", "rig", changed).err
    assert "`tracker test amend`" in run("log", "rig", "--id", "T1").err


def test_http_names_its_parameter_and_its_route(changed, web):
    problem = web.post("/api/campaigns/rig/import", files={"file": ("log.csv", CHANGED)}).json()
    assert "update=true amends it" in problem["error"]
    assert [(fault["place"], fault["option"]) for fault in problem["faults"]] == [("row 2", "update")]
    assert "`POST tests/ID/amend`" in web.post("/api/campaigns/rig/tests", json={"id": "T1"}).json()["error"]


def test_a_page_names_its_own_control(changed, web):
    page = web.post("/upload?campaign=rig", files={"file": ("log.csv", CHANGED)}).text
    assert "“Amend what differs from the record” amends it" in page
    assert "“Amend” on the test" in web.post("/tests/log?campaign=rig", data={"id": "T1", "outcome": "pass"}).text


def test_a_notice_is_worded_for_its_surface_too(campaign, write, run, notices):
    first, second = (write("outcome\npass\nfail\n", name) for name in ("a.csv", "b.csv"))
    campaign.import_file(first)
    campaign.import_file(second)
    assert notices[-1].endswith("use again=True.")
    assert run("import", "rig", second, "--json").json[0]["notices"][-1].endswith("use --again.")


def test_the_server_hides_the_database_whatever_a_campaign_is_called(web, url):
    error = web.get('/api/campaigns/x has no campaign "y/status').json()["error"]
    assert error.startswith('There is no campaign "x has no campaign "y"')
    assert url not in error


def nodes(kind):
    trees = ((path, ast.parse(path.read_text("utf-8"))) for path in SOURCES)
    return [(path, node) for path, tree in trees for node in ast.walk(tree) if isinstance(node, kind)]


def test_no_message_below_the_command_line_is_in_its_words():
    docstrings = {(path, node.lineno) for path, node in nodes(ast.Expr) if isinstance(node.value, ast.Constant)}
    texts = [node.value for path, node in nodes(ast.Constant) if (path, node.lineno) not in docstrings]
    found = [text for text in texts if isinstance(text, str) and re.search(r"(^| )--[a-z]|`tracker \w", text)]
    assert [text for text in found if "--allow-host" not in text] == []  # only the command starts a server


def test_every_control_that_a_message_names_exists():
    def commands(command, words=""):
        yield words.strip(), command
        for word, child in getattr(command, "commands", {}).items():
            yield from commands(child, f"{words} {word}")

    known = dict(commands(get_command(app)))
    flags = {flag for command in known.values() for parameter in command.params for flag in parameter.opts}
    calls = [node for _, node in nodes(ast.Call) if node.args and isinstance(node.args[0], ast.Constant)]
    named = {kind: {c.args[0].value for c in calls if ast.unparse(c.func) == kind} for kind in ("Option", "Command")}
    assert len(named["Option"]) > 20
    assert {in_terminal(Option(name)) for name in named["Option"]} <= flags
    assert {words.removesuffix(" DIR") for words in named["Command"]} <= known.keys()
    methods = {in_python(Command(words)).strip("`()") for words in named["Command"] - {"report templates DIR"}}
    assert methods <= {*dir(tracker.Campaign), *dir(tracker.Database)}
