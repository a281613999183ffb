"""What the manual names exists, and what is public is in the manual."""

import re
import shlex
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from typer.main import get_command

import tracker
from tests.docs.manual import PAGES, lines, tokens
from tests.support import ROOT
from tracker import pytest_plugin
from tracker.cli.app import app

TRACKER = get_command(app)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def links(page):
    targets = (token.attrGet("href") or token.attrGet("src") for token in tokens(page))
    return [link for link in map(urlsplit, filter(None, targets)) if not link.scheme]


def anchors(page):
    found = tokens(page)
    titles = (found[place + 1].content for place, token in enumerate(found) if token.type == "heading_open")
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def code(page):
    for token in tokens(page):
        if token.type == "code_inline":
            yield token.content
        elif token.type == "fence" and token.info == "sh":
            yield from lines(token.content)
        elif token.type == "fence" and token.info == "console":
            yield from (line[2:] for line in lines(token.content) if line.startswith("$ "))


def options(command):
    return {name for each in command.params for name in (*each.opts, *each.secondary_opts) if name.startswith("-")}


def every_option(command):
    return options(command).union(*map(every_option, getattr(command, "commands", {}).values()))


def pytest_options():
    names = []
    group = SimpleNamespace(addoption=lambda name, **_: names.append(name))
    pytest_plugin.pytest_addoption(SimpleNamespace(getgroup=lambda *_: group))
    return names


def unknown_words(line):
    """The commands and options of a `tracker …` line that do not exist. A word in capitals is a placeholder."""
    command, words = TRACKER, iter(shlex.split(line, comments=True)[1:])
    for word in words:
        if re.match(r"--?[a-z]", word):
            if word not in options(command) | {"--help"}:
                yield word
            elif command is TRACKER:
                next(words, None)
        elif hasattr(command, "commands") and word.islower():
            if word not in command.commands:
                yield word
                return
            command = command.commands[word]


@each_page
def test_links_and_anchors_resolve(page):
    for link in links(page):
        target = page.parent / link.path if link.path else page
        assert target.exists(), link.geturl()
        assert not link.fragment or link.fragment in anchors(target), link.geturl()


def test_the_readme_leads_to_the_index_and_that_to_every_page():
    readme, index = ROOT / "README.md", ROOT / "docs" / "README.md"
    assert index in {ROOT / link.path for link in links(readme)}
    assert {index.parent / link.path for link in links(index)} >= set(PAGES) - {readme, index}


@each_page
def test_the_commands_and_options_exist(page):
    known = every_option(TRACKER) | {"--help", *pytest_options()}
    for text in code(page):
        if text.startswith("tracker "):
            assert list(unknown_words(text)) == [], text
        elif text.startswith("--") and page.stem != "speed":  # there they are the benchmark's
            assert set(re.findall(r"--[a-z-]+", text)) <= known, text


def test_a_wrong_command_or_option_is_caught():
    assert list(unknown_words("tracker --db a.db growth fit valve --target 0.9")) == ["--target"]
    assert list(unknown_words("tracker growth fits valve")) == ["fits"]


def test_every_option_is_in_the_reference():
    named = set(re.findall(r"--[a-z-]+", " ".join(code(ROOT / "docs" / "reference" / "commands.md"))))
    assert {option for option in every_option(TRACKER) - named if option.startswith("--")} <= {
        "--link",  # the default, whose opposite is listed
        "--measurement",  # listed as -m
        "--output",  # listed as -o
    }


@pytest.mark.parametrize("name", ["Campaign", "Database"])
def test_every_method_is_in_the_reference(name):
    reference = " ".join(code(ROOT / "docs" / "reference" / "python.md"))
    methods = [method for method in dir(getattr(tracker, name)) if not method.startswith("_")]
    assert [method for method in methods if f".{method}(" not in reference] == []


@pytest.mark.parametrize("name", ["tracker", "growth", "coverage", "planning", "assess"])
def test_every_public_name_is_in_the_manual(name):
    examples = [token.content for page in PAGES for token in tokens(page) if token.info == "python"]
    words = set(re.findall(r"\w+", " ".join([*examples, *(text for page in PAGES for text in code(page))])))
    assert set(getattr(tracker, name, tracker).__all__) - words == set()
