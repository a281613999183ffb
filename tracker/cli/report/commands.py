"""`tracker report`."""

from pathlib import Path
from typing import Annotated

import typer

from tracker.api.reports import copy_templates
from tracker.cli.common import AsOf, Confidence, Name, group, open_campaign
from tracker.cli.output import tell
from tracker.cli.report.issued import diff_reports, fetch_report, list_reports

app = group("Write, issue and compare reports.")

Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="FILE", help="Ends in .html, .md, .pdf or .docx.", show_default=False)
]
Since = Annotated[
    str | None,
    typer.Option(metavar="DATE_OR_REVISION", help='Where "What changed" starts. Default: the last 30 days of testing.'),
]
Language = Annotated[str, typer.Option(metavar="en|ru", help="The report's language.")]
Template = Annotated[Path | None, typer.Option(metavar="DIR", help="A folder of your own templates.")]
Issue = Annotated[bool, typer.Option("--issue", help="Also keep the report in the database, with its hash.")]


@app.command()
def progress(
    context: typer.Context,
    name: Name,
    output: Output,
    since: Since = None,
    confidence: Confidence = None,
    as_of: AsOf = None,
    lang: Language = "en",
    template: Template = None,
    issue: Issue = False,
) -> None:
    """Write the progress report, as one file.

    Example: tracker report progress valve -o progress.html --since 2026-03-16
    """
    path = open_campaign(context, name).report(
        "progress", output, since=since, confidence=confidence, as_of=as_of, lang=lang, template=template, issue=issue
    )
    tell(f"Wrote {path}.")


@app.command()
def qualification(
    context: typer.Context,
    name: Name,
    output: Output,
    as_of: AsOf = None,
    lang: Language = "en",
    template: Template = None,
    issue: Issue = False,
) -> None:
    """Write the qualification report, to be signed.

    Example: tracker report qualification valve -o qualification.pdf --issue
    """
    campaign = open_campaign(context, name)
    tell(f"Wrote {campaign.report('qualification', output, as_of=as_of, lang=lang, template=template, issue=issue)}.")


@app.command()
def templates(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to.", show_default=False)]) -> None:
    """Copy the built-in templates out, to start your own from. Nothing is overwritten."""
    written, kept = copy_templates(folder)
    tell(f"Files copied to {folder}: {len(written)}. Edit those you need, delete the rest, and use --template.")
    if kept:
        tell(f"Files that were there already, and stay as they are: {len(kept)}.")


app.command("list")(list_reports)
app.command("fetch")(fetch_report)
app.command("diff")(diff_reports)
