"""`tracker import`."""

from pathlib import PurePath
from typing import Annotated

import typer

from tracker.api.database import Database
from tracker.api.imports import plan_to_import_by
from tracker.campaigns.importing.result import ImportResult
from tracker.cli import BAD_INPUT
from tracker.cli.common import Json, Name, OptionalReason, open_session
from tracker.cli.output import say, tell
from tracker.cli.progress import progress_shown
from tracker.domain.controls import in_terminal
from tracker.domain.errors import InputError
from tracker.domain.notes import worded
from tracker.domain.text import counted, listed
from tracker.formats.paths import expand
from tracker.formats.plain import to_json
from tracker.formats.values.arguments import split_pair


def import_files(
    context: typer.Context,
    name: Name,
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Files, folders or patterns; - for standard input.")
    ],
    create: Annotated[bool, typer.Option("--create", help="Make the campaign if there is none.")] = False,
    mapping: Annotated[
        list[str] | None, typer.Option("--map", metavar="FIELD=COLUMN", help="Say which column holds a field.")
    ] = None,
    duration: Annotated[float | None, typer.Option(metavar="HOURS", help="Of each test that gives none.")] = None,
    date_order: Annotated[str | None, typer.Option(metavar="dmy|mdy|ymd", help="Settles 03/04/2026.")] = None,
    timezone: Annotated[str | None, typer.Option(help="Of times that name none. Default: the campaign's.")] = None,
    test: Annotated[str | None, typer.Option(metavar="ID", help="The test that the whole file belongs to.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet, by name or number.")] = None,
    header_row: Annotated[int | None, typer.Option(metavar="N", help="The row of headers, from 1.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1251.")] = None,
    delimiter: Annotated[str | None, typer.Option(help="One character, or tab or space.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar="point|comma", help="Settles 1,234.")] = None,
    per: Annotated[str | None, typer.Option(metavar="file|case", help="What one test of a JUnit file is.")] = None,
    table: Annotated[
        str | None,
        typer.Option(
            metavar="characteristics|requirements|planned|configurations", help="It holds this part of the plan."
        ),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would happen, and store nothing.")] = False,
    update: Annotated[bool, typer.Option("--update", help="Amend the rows that have changed.")] = False,
    again: Annotated[bool, typer.Option("--again", help="Take rows with no ids that another file had.")] = False,
    totals: Annotated[
        str | None, typer.Option(metavar="continue|restart", help="Whether running totals include earlier files.")
    ] = None,
    reason: OptionalReason = None,
    as_json: Json = False,
) -> None:
    """Import results. Each file is stored whole or not at all.

    Example: tracker import valve tests.csv --create
    """
    session = open_session(context)
    database = Database(session)
    if not create:
        plan_to_import_by(session, name)
    columns = dict(map(split_pair, mapping or ()))
    results = []
    found, passed_over = expand(files)
    if passed_over:
        tell(f"Passed over, as their endings are not those of results: {listed(passed_over)}.")
    for file in found:
        try:
            with progress_shown(file):
                result = database.import_file(
                    name, file, create=create, map=columns, duration=duration, date_order=date_order, totals=totals,
                    timezone=timezone, test=test, sheet=sheet, header_row=header_row, encoding=encoding, per=per,
                    delimiter=delimiter, decimal=decimal, dry_run=dry_run, update=update, again=again, reason=reason,
                    table=table,
                )  # fmt: skip
        except InputError as error:
            tell(error.message)
            results.append(
                ImportResult.refused(PurePath(file).name, worded(error.message, in_terminal), dry_run=dry_run)
            )
            continue
        results.append(result)
        if not as_json:
            _print_result(result)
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
