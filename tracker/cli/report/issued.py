"""`tracker report list`, `fetch` and `diff`."""

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from tracker.cli.common import AsOf, Csv, Json, Name, open_campaign
from tracker.cli.evidence import Number, Target
from tracker.cli.output import day, exact, say, show, show_list, table, tell
from tracker.domain.estimate import UNDEFINED, format_reliability, reliability_in_words
from tracker.domain.signoff import IssuedReport

if TYPE_CHECKING:
    from tracker.campaigns.history.diff import Difference, Figures

_QUALIFIED = {True: "yes", False: "no", None: None}


def list_reports(
    context: typer.Context, name: Name, as_of: AsOf = None, as_json: Json = False, as_csv: Csv = False
) -> None:
    """List the issued reports."""

    def for_people(reports: Sequence[IssuedReport]) -> None:
        headers = ("number", "issued", "kind", "revision", "qualified", "file", "language", "version", "SHA-256 begins")
        rows = (
            (r.number, day(r.time), r.kind, r.revision, _QUALIFIED[r.qualified], r.name, r.language, r.version,
             r.hash[:16])
            for r in reports
        )  # fmt: skip
        table(headers, rows, "No report has been issued.")

    show_list(open_campaign(context, name).reports(as_of=as_of), IssuedReport, as_json, as_csv, for_people)


def fetch_report(context: typer.Context, name: Name, number: Number, output: Target, as_of: AsOf = None) -> None:
    """Write an issued report out again, byte for byte."""
    open_campaign(context, name).fetch_report(number, output, as_of=as_of)
    tell(f"Wrote {output}.")


def diff_reports(
    context: typer.Context,
    name: Name,
    start: Annotated[str, typer.Argument(metavar="FROM", help="A revision or a date.", show_default=False)],
    end: Annotated[str | None, typer.Argument(metavar="[TO]", help="Default: the latest revision.")] = None,
    as_json: Json = False,
) -> None:
    """Say what changed between two revisions, with the figures and verdicts before and after.

    Example: tracker report diff valve 12
    """
    show(open_campaign(context, name).diff(start, end), as_json, _print_difference)


def _print_difference(result: "Difference") -> None:
    first, last = f"revision {result.before.revision}", f"revision {result.after.revision}"
    say(f"{result.campaign}, from {first} to {last}{'' if result.changes else ': nothing differs'}")
    for area, changes in groupby(result.changes, lambda change: change.area):
        say(f"\n{area.capitalize()}")
        for change in changes:
            say(f"  {' '.join(change.text.split())}")
    before, after = _shown(result.before), _shown(result.after)
    rows = [(label, before[label], after[label]) for label in before]
    rows += [(f"Requirement {r.id}", r.before or UNDEFINED, r.after or UNDEFINED) for r in result.requirements]
    say()
    table(("", first, last, ""), ((*row, "changed" if row[1] != row[2] else "") for row in rows))


def _shown(figures: "Figures") -> dict[str, object]:
    return {
        "Tests": figures.tests,
        "Failed tests": figures.failed,
        "Defects found": figures.defects,
        "Defects open": figures.open_defects,
        "Measurements": figures.measurements,
        "Out of tolerance": figures.out_of_tolerance,
        "Reliability now": reliability_in_words(figures.present.value),
        "Its lower bound": reliability_in_words(figures.present.lower, "lower"),
        "Reliability, if the curve holds": reliability_in_words(figures.reliability),
        "Its lower bound, if the curve holds": reliability_in_words(figures.reliability_lower, "lower"),
        "Confidence": exact(figures.confidence),
        "Capped K_c, over all counted tests": format_reliability(figures.coverage),
        "Concerns to accept": figures.concerns,
        "Qualified": _QUALIFIED[figures.qualified],
    }
