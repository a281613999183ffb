"""The tree of commands. Only the one that is called gets loaded."""

from functools import cache
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from tracker.cli.common import Globals, group
from tracker.domain.lazy import Lazy

# Each command's function, or its group of commands, within tracker.cli; in the order of the help.
_HOMES = {
    "demo": "demo:demo",
    "log": "logbook:log",
    "import": "importing:import_files",
    "send": "importing:send",
    "export": "export:export",
    "status": "campaign:status",
    "programme": "programme:programme",
    "compare": "configuration:compare",
    "coverage": "coverage:coverage",
    "assess": "assess:assess",
    "check": "qualification:check",
    "approve": "qualification:approve",
    "audit": "campaign:audit",
    "serve": "serve:serve",
    "campaign": "campaign:app",
    "test": "logbook:app",
    "defect": "defect:app",
    "article": "article:app",
    "configuration": "configuration:app",
    "evidence": "evidence:app",
    "growth": "growth.commands:app",
    "plan": "plan.commands:app",
    "report": "report.commands:app",
    "db": "db:app",
    "token": "token:app",
}


class _Commands(Lazy):
    def __getitem__(self, name: str) -> Any:
        return _command(name, super().__getitem__(name))


@cache
def _command(name: str, found: Any) -> Any:
    parent = group("")
    if isinstance(found, typer.Typer):
        parent.add_typer(found, name=name)
    else:
        parent.command(name)(found)
    return typer.main.get_group(parent).commands[name]


class _Root(TyperGroup):
    def __init__(self, **settings: Any) -> None:
        settings["commands"] = _Commands("tracker.cli", _HOMES)
        super().__init__(**settings)


app = group("Keep the record of a test campaign, and see how reliability has grown. Start with: tracker demo")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"campaign-tracker {version('campaign-tracker')}")
        raise typer.Exit


@app.callback(cls=_Root)
def options(
    context: typer.Context,
    db: Annotated[
        str | None,
        typer.Option(metavar="PATH_OR_URL", help="The database. Default: $TRACKER_DB, or else ./tracker.db."),
    ] = None,
    author: Annotated[
        str | None, typer.Option(help="Who is writing. Default: $TRACKER_AUTHOR, or else the login name.")
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    context.obj = Globals(db, author)
