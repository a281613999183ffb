"""`tracker evidence`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from tracker.campaigns.attachments.evidence import EvidenceFile
from tracker.cli.common import AsOf, Csv, Json, Name, Reason, group, open_campaign
from tracker.cli.output import say, show, show_list, table, tell

app = group("Attach photographs, procedures and other files to tests, defects and requirements.")

Number = Annotated[int, typer.Argument(metavar="NUMBER", help="As `list` shows it.", show_default=False)]
Target = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Where to write it.", show_default=False)]


@app.command()
def add(
    context: typer.Context,
    name: Name,
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Each of 50 MB at most.", show_default=False)],
    test: Annotated[str | None, typer.Option(metavar="ID", help="The test that they belong to.")] = None,
    defect: Annotated[str | None, typer.Option(metavar="ID", help="Or the defect.")] = None,
    requirement: Annotated[str | None, typer.Option(metavar="ID", help="Or the requirement.")] = None,
    note: Annotated[str | None, typer.Option(help="What they show.")] = None,
    as_json: Json = False,
) -> None:
    """Store files in the database, with their hashes.

    Example: tracker evidence add valve seat.jpg --defect D2 --note 'The seat after T3'
    """
    campaign = open_campaign(context, name)
    show(campaign.add_evidence(*files, test=test, defect=defect, requirement=requirement, note=note), as_json, _print)


@app.command("list")
def list_evidence(
    context: typer.Context, name: Name, as_of: AsOf = None, as_json: Json = False, as_csv: Csv = False
) -> None:
    """List the evidence files."""
    show_list(open_campaign(context, name).evidence(as_of=as_of), EvidenceFile, as_json, as_csv, _print)


@app.command()
def fetch(context: typer.Context, name: Name, number: Number, output: Target, as_of: AsOf = None) -> None:
    """Write a file out again, once it has been checked against its hash."""
    open_campaign(context, name).fetch_evidence(number, output, as_of=as_of)
    tell(f"Wrote {output}.")


@app.command()
def remove(context: typer.Context, name: Name, number: Number, reason: Reason) -> None:
    """Take a file off the list. It stays in the history."""
    file = open_campaign(context, name).remove_evidence(number, reason=reason)
    say(f"Removed evidence {file.number}, {file.name}, from {file.subject} {file.id}. It stays in the history.")


def _print(files: Sequence[EvidenceFile]) -> None:
    rows = ((f.number, f"{f.subject} {f.id}", f.name, f"{f.size:,}", f.hash[:16], f.note) for f in files)
    table(("number", "of", "file", "bytes", "SHA-256 begins", "note"), rows, "No evidence files.")
