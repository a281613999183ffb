"""`tracker import` and `tracker send`."""

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import PurePath
from typing import Annotated, Any

import typer

from tracker.api.database import Database
from tracker.api.folders import take_files
from tracker.api.imports import plan_to_import_by
from tracker.campaigns.importing.result import ImportResult
from tracker.cli import BAD_INPUT
from tracker.cli.common import Json, Name, OptionalReason, open_session
from tracker.cli.output import say, tell
from tracker.cli.progress import progress_shown
from tracker.domain.controls import in_terminal
from tracker.domain.errors import InputError, StoreError
from tracker.domain.notes import worded
from tracker.domain.signatures import spelling_out
from tracker.domain.text import counted
from tracker.formats.plain import to_json
from tracker.formats.source import Source
from tracker.formats.values.arguments import split_pair

Files = Annotated[
    list[str], typer.Argument(metavar="FILE...", help="Files, folders or patterns; - for standard input.")
]
Watch = Annotated[bool, typer.Option("--watch", help="Go on, and take each new or grown file once it is whole.")]


def _text(help: str, metavar: str | None = None, kind: Any = str) -> Any:
    return Annotated[kind | None, typer.Option(metavar=metavar, help=help)]


def _flag(name: str, help: str) -> Any:
    return Annotated[bool | None, typer.Option(name, help=help)]


_with_options = spelling_out(
    {
        "create": _flag("--create", "Make the campaign if there is none."),
        "map": _text("Say which column holds a field.", "FIELD=COLUMN", list[str]),
        "duration": _text("Of each test that gives none.", "HOURS", float),
        "date_order": _text("Settles 03/04/2026.", "dmy|mdy|ymd"),
        "timezone": _text("Of times that name none. Default: the campaign's."),
        "test": _text("The test that the whole file belongs to.", "ID"),
        "sheet": _text("The workbook's sheet, by name or number."),
        "header_row": _text("The row of headers, from 1.", "N", int),
        "encoding": _text("Such as cp1251."),
        "delimiter": _text("One character, or tab or space."),
        "decimal": _text("Settles 1,234.", "point|comma"),
        "per": _text("What one test of a JUnit file is.", "file|case"),
        "table": _text("It holds this part of the plan.", "characteristics|requirements|planned|configurations"),
        "dry_run": _flag("--dry-run", "Show what would happen, and store nothing."),
        "update": _flag("--update", "Amend the rows that have changed."),
        "again": _flag("--again", "Take rows with no ids that another file had."),
        "totals": _text("Whether running totals include earlier files.", "continue|restart"),
        "reason": OptionalReason,
    }
)


@_with_options
def import_files(
    context: typer.Context, name: Name, files: Files, *, watch: Watch = False, as_json: Json = False, **given: Any
) -> None:
    """Import results. Each file is stored whole or not at all.

    Example: tracker import valve tests.csv --create
    """
    session, options = open_session(context), _keywords(given)
    if not options.get("create"):
        plan_to_import_by(session, name)
    _take(files, lambda source: Database(session).import_file(name, source, **options), options, watch, as_json)


@_with_options
def send(
    url: Annotated[str, typer.Argument(metavar="URL", help="The server's address.", show_default=False)],
    name: Name,
    files: Files,
    *,
    watch: Watch = False,
    as_json: Json = False,
    **given: Any,
) -> None:
    """Send results to a server, with the token in $TRACKER_TOKEN. A file that is sent twice adds nothing.

    Example: tracker send https://tracker.example.org valve results/ --watch
    """
    from tracker.api.remote import Remote

    remote, options = Remote(url, name), _keywords(given)
    if not options.get("create"):
        with suppress(StoreError):  # a wrong token or name is better known before the first file comes
            remote.plan()

    def post(source: Source) -> ImportResult:
        result = remote.import_file(source, options)
        for notice in result.notices:
            tell(notice)
        return result

    _take(files, post, options, watch, as_json)


def _keywords(given: dict[str, Any]) -> dict[str, Any]:
    options = {name: value for name, value in given.items() if value is not None}
    return options | {"map": dict(map(split_pair, options.get("map", ())))}


def _take(
    files: list[str], take: Callable[[Source], ImportResult], options: dict[str, Any], watch: bool, as_json: bool
) -> None:
    def with_progress(source: Source) -> ImportResult:
        with progress_shown(source.label):
            return take(source)

    results = []
    for file, result in take_files(files, with_progress, tell, watch=watch):
        if isinstance(result, InputError):
            tell(result.message)
            cause = worded(result.message, in_terminal)
            result = ImportResult.refused(PurePath(file).name, cause, dry_run=bool(options.get("dry_run")))
        elif not as_json:
            _print_result(result)
        if not watch:
            results.append(result)
        elif as_json:
            print(to_json(result, indent=None))
        sys.stdout.flush()
    if as_json:
        print(to_json(results))
    if any(result.error for result in results):
        raise typer.Exit(BAD_INPUT)


def _print_result(result: ImportResult) -> None:
    new = {"test": result.added, "measurement": result.measurements, "defect": result.defects}
    added = ", ".join(counted(number, noun) for noun, number in new.items() if number)
    parts = [
        added and f"{'would add' if result.dry_run else 'added'} {added}",
        result.extended and f"more for {counted(result.extended, 'known test')}",
        result.amended and f"{'would amend' if result.dry_run else 'amended'} {counted(result.amended, 'test')}",
        result.defects_described and f"{counted(result.defects_described, 'known defect')} brought up to date",
        result.unchanged and result.shape != "defect list" and f"{counted(result.unchanged, 'test')} already on record",
    ]
    end = f"Revision {result.revision}." if result.revision else "Nothing was stored."
    otherwise = f"{'would change' if result.dry_run else 'changed'} the record" if result.changes else "nothing new"
    say(f"{result.file} ({result.shape}): {'; '.join(part for part in parts if part) or otherwise}. {end}")
    for line in filter(None, (result.outcomes, *(result.reading if result.dry_run else ()), *result.changes)):
        say(f"    {line}")
    if result.first_rows:
        say("    As it would be stored:")
    for line in result.first_rows:
        say(f"        {line}")
