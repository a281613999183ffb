"""The options and commands that a message may point to. Each surface names them in its own way."""

import json
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Option:
    name: str  # its Python keyword
    value: Any = None  # True for a flag, a mapping for `map`, and None where any value may follow

    def __str__(self) -> str:
        return in_python(self)


@dataclass(frozen=True, slots=True)
class Command:
    words: str  # as typed after `tracker`
    option: Option | None = None

    def __str__(self) -> str:
        return in_python(self)


Control = Option | Command
Dialect = Callable[[Control], str]

_FLAGS = {"database": "db", "fix_class": "class", "factors": "factor"}
_METHODS = {
    "campaign apply": "apply",
    "campaign create": "create_campaign",
    "check": "check",
    "db copy": "copy",
    "db verify": "verify",
    "defect add": "add_defect",
    "defect edit": "edit_defect",
    "defect link": "link_defect",
    "defect reopen": "reopen_defect",
    "defect unlink": "unlink_defect",
    "evidence add": "add_evidence",
    "evidence fetch": "fetch_evidence",
    "evidence list": "evidence",
    "export": "export",
    "import": "import_file",
    "report list": "reports",
    "test amend": "amend",
    "test list": "tests",
    "test show": "test",
    "token list": "tokens",
}


def in_terminal(control: Control) -> str:
    if isinstance(control, Command):
        return f"`tracker {control.words}{f' {in_terminal(control.option)}' if control.option else ''}`"
    flag = "--" + _FLAGS.get(control.name, control.name).replace("_", "-")
    return flag if control.value is None or control.value is True else f"{flag} {shlex.quote(as_typed(control.value))}"


def in_python(control: Control) -> str:
    if isinstance(control, Option):
        return f"`{_keyword(control)}`" if control.value is None else _keyword(control)
    if control.words not in _METHODS:
        return in_terminal(control)
    return f"`{_METHODS[control.words]}({_keyword(control.option) if control.option else ''})`"


def _keyword(option: Option) -> str:
    if option.value is None:
        return f"{option.name}="
    return f"{option.name}={True if option.value is True else json.dumps(option.value, ensure_ascii=False)}"


def as_typed(value: Any) -> str:
    """An option's value, as a command or a form takes it."""
    return " ".join(f"{name}={text}" for name, text in value.items()) if isinstance(value, Mapping) else str(value)
