"""Reads the manual, and follows a page as a user would: from top to bottom, in the current folder.

| block | is |
| --- | --- |
| `sh`, or no language | run; each line must exit 0, or as its `# exit status N` says |
| `console` | the same for each `$` line, which must print what stands under it; `…` stands for any text |
| `python` | run |

A comment in the page, which readers do not see, says the rest:

| comment | does |
| --- | --- |
| `<!-- save: FILE -->`, `<!-- append: FILE -->` | puts the next block into that file |
| `<!-- run: tracker … -->` | runs a command that the page's text takes for granted |
| `<!-- not run: WHY -->` | leaves out the next block |
"""

import re
import shlex
import sys
from contextlib import redirect_stderr
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
_COMMENT = re.compile(r"<!-- (save|append|run|not run|test command):? ?(.*?) ?-->")


@cache
def tokens(page):
    """The page's blocks, each followed by what is inside it."""
    blocks = MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))
    return [token for block in blocks for token in (block, *(block.children or ()))]


def lines(script):
    return [line for line in script.replace("\\\n", " ").splitlines() if line.strip()]


def follow(page, run, tested_elsewhere=()):
    """`tested_elsewhere` names the languages whose blocks another test runs. Returns how many steps were run."""
    action, argument, names, steps = None, "", {"__name__": "manual"}, 0
    for token in tokens(page):
        if token.type == "html_block":
            for action, argument in _COMMENT.findall(token.content):
                if action == "run":
                    steps += _command(argument, run)
        elif token.type == "fence":
            if action in ("save", "append"):
                Path(argument).parent.mkdir(exist_ok=True)
                with Path(argument).open("w" if action == "save" else "a", encoding="utf-8") as file:
                    file.write(token.content)
            elif action not in ("not run", "test command") and token.info not in tested_elsewhere:
                steps += _block(token.info, token.content, run, names)
            action = None
    return steps


def _block(language, text, run, names):
    if language in ("sh", ""):
        return sum(_command(line, run) for line in lines(text))
    if language == "console":
        steps = [step.split("\n", 1) for step in re.split(r"^\$ ", text.replace("\\\n", " "), flags=re.MULTILINE)[1:]]
        return sum(_command(line, run, shown) for line, shown in steps)
    assert language == "python", f"Nothing runs this block. Save it, or say why it is not run:\n{text}"
    exec(text, names)
    return 1


def _command(line, run, shown=None):
    program, *arguments = shlex.split(line, comments=True)
    assert program == "tracker", f"Only the tracker's commands can be run: {line}"
    with redirect_stderr(sys.stdout):  # in the order that a terminal shows them
        ran = run(*arguments)
    status = re.search(r"# exit status (\d)", line)
    assert ran.status == (int(status[1]) if status else 0), f"{line}\n{ran.out}"
    if shown is not None:
        pattern = ".*".join(map(re.escape, shown.strip().split("…")))
        printed = ran.out.strip()
        assert re.fullmatch(pattern, printed, re.DOTALL), f"{line}\nprints:\n{printed}\nThe page shows:\n{shown}"
    return 1
