"""`tracker programme`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from tracker.campaigns.programme.progress import Progress
from tracker.cli.common import AsOf, Csv, Json, Name, open_campaign
from tracker.cli.output import notes, say, show_list, table
from tracker.domain.plan import Requirement


def programme(
    context: typer.Context,
    name: Name,
    unserved: Annotated[
        bool, typer.Option("--unserved", help="List the requirements that no planned test serves instead.")
    ] = False,
    as_of: AsOf = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Show the planned tests: what is done, what remains and what is late."""
    campaign = open_campaign(context, name)
    left_out = campaign.unserved(as_of=as_of)
    if unserved:
        return show_list(left_out, Requirement, as_json, as_csv, _print_requirements)
    show_list(campaign.programme(as_of=as_of), Progress, as_json, as_csv, lambda lines: _print(lines, left_out))


def _print(lines: Sequence[Progress], unserved: Sequence[Requirement]) -> None:
    headers = ("id", "title", "planned", "run", "passed", "failed", "remaining", "due", "", "owner", "requirements")
    rows = (
        (p.id, p.title, p.count, p.run, p.passed, p.failed, p.remaining, p.due, "OVERDUE" if p.overdue else "",
         p.owner, ", ".join(p.requirements))
        for p in lines
    )  # fmt: skip
    table(headers, rows, "No tests are planned. Add them to the plan under [[planned]], or import a sheet of them.")
    if lines:
        total, remaining = sum(p.count for p in lines), sum(p.remaining for p in lines)
        say(f"\n{total - remaining:,} of {total:,} planned runs have passed on the current configuration.")
    remarks = [f"{p.id}: {note}" for p in lines for note in p.notes]
    if unserved:
        remarks.append(f"No planned test serves {', '.join(requirement.id for requirement in unserved)}.")
    notes(remarks)


def _print_requirements(requirements: Sequence[Requirement]) -> None:
    table(("requirement", "text"), ((r.id, r.text) for r in requirements), "No requirement lacks a planned test.")
