"""`tracker campaign`, `status` and `audit`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from tracker.campaigns.history.audit import AuditEntry
from tracker.campaigns.views import Status
from tracker.cli.common import AsOf, Csv, Json, Name, OptionalReason, group, open_campaign, open_database
from tracker.cli.output import day, exact, facts, notes, say, show, show_list, table
from tracker.domain.derived import definition
from tracker.domain.estimate import DEFAULT_CONFIDENCE, at_least, format_figure, reliability_in_words
from tracker.domain.plan import Plan
from tracker.domain.text import counted
from tracker.formats.plain import plain, to_json

app = group("Create campaigns and keep their plans.")


@app.command()
def create(
    context: typer.Context,
    name: Name,
    title: Annotated[str | None, typer.Option(help="The title of its reports.")] = None,
    product: Annotated[str | None, typer.Option(help="What is being tested.")] = None,
    confidence: Annotated[float, typer.Option(help="Of each one-sided bound.")] = DEFAULT_CONFIDENCE,
    timezone: Annotated[str | None, typer.Option(help="Of times that name none. Default: UTC.")] = None,
) -> None:
    """Start a campaign with no plan, and the database if there is none."""
    database = open_database(context)
    made = database.create_campaign(name, title=title, product=product, confidence=confidence, timezone=timezone)
    say(f'Created the campaign "{made.name}".')


@app.command()
def apply(
    context: typer.Context,
    plan: Annotated[Path, typer.Argument(metavar="PLAN.toml", help="The plan.")],
    reason: OptionalReason = None,
) -> None:
    """Create a campaign from its plan, or change what differs from it."""
    campaign = open_database(context).apply(plan, reason=reason)
    say(f'The campaign "{campaign.name}" follows {plan.name} at revision {campaign.revision()}.')


@app.command("list")
def list_campaigns(context: typer.Context, as_of: AsOf = None, as_json: Json = False, as_csv: Csv = False) -> None:
    """List the campaigns."""

    def for_people(campaigns: Sequence[Status]) -> None:
        rows = ((c.name, c.title, c.tests, c.defects.found, c.defects.open, c.revision) for c in campaigns)
        table(("campaign", "title", "tests", "defects", "open", "revision"), rows, "No campaigns.")

    show_list(open_database(context).campaigns(as_of=as_of), Status, as_json, as_csv, for_people)


@app.command("show")
def show_campaign(context: typer.Context, name: Name, as_of: AsOf = None, as_json: Json = False) -> None:
    """Show a campaign's plan."""
    plan = open_campaign(context, name).plan(as_of=as_of)
    if as_json:
        parts = plain(plan)
        print(to_json({"name": parts.pop("name"), **parts.pop("settings"), **parts}))
    else:
        _print_plan(plan)


def status(context: typer.Context, name: Name, as_of: AsOf = None, as_json: Json = False) -> None:
    """Show where a campaign stands."""
    show(open_campaign(context, name).status(as_of=as_of), as_json, print_status)


def audit(context: typer.Context, name: Name, as_of: AsOf = None, as_json: Json = False, as_csv: Csv = False) -> None:
    """List every revision: who changed what, when and why."""

    def for_people(entries: Sequence[AuditEntry]) -> None:
        for entry in entries:
            what = " ".join(filter(None, (entry.action, entry.source)))
            say(f"Revision {entry.revision}, {entry.time[:19].replace('T', ' ')} UTC, {entry.author}: {what}")
            for line in (*([f"reason: {entry.reason}"] if entry.reason else []), *entry.changes):
                say(f"    {line}")

    show_list(open_campaign(context, name).audit(as_of=as_of), AuditEntry, as_json, as_csv, for_people)


def print_status(status: Status) -> None:
    defects = status.defects
    say(f"{status.title or status.name} ({status.name}, revision {status.revision})")
    facts(
        (
            "Tests",
            f"{status.tests:,}"
            + _parts(
                passed=status.successes,
                **{
                    "stated as passed despite bad news": status.passed - status.successes - status.incomplete,
                    "lacking a planned measurement": status.incomplete,
                },
                failed=status.failed,
            ),
        ),
        (
            "Planned runs",
            (
                status.planned
                and f"{status.planned:,}"
                + (_parts(remaining=status.remaining, overdue=status.overdue) or ", all passed")
            )
            or None,
        ),
        ("Still running", status.running or None),
        ("Hours", status.hours and f"{status.hours:,.10g}"),
        ("Not counted", _parts(aborted=status.aborted, voided=status.voided).removeprefix(": ")),
        ("Dates", status.first_date and f"{day(status.first_date)} to {day(status.last_date)}"),
        ("Configuration", status.configuration),
        (
            "Defects",
            f"{defects.found:,} found, {defects.open:,} open"
            + _parts(
                overdue=defects.overdue, fixed=defects.fixed, verified=defects.verified, waived=defects.waived
            ).replace(":", ","),
        ),
        ("Reliability now", _present(status)),
        ("MTBF", _mtbf(status)),
        ("Repeat sightings", defects.repeats or None),
        ("Measurements", f"{status.measurements:,}" + _parts(out_of_tolerance=status.out_of_tolerance)),
    )
    notes(status.notes)


def _present(status: Status) -> str | None:
    if status.present.lower is None:
        return None
    value, lower = reliability_in_words(status.present.value), at_least(status.present.lower)
    return f"{value}, and {lower} at {exact(100 * status.confidence)}% confidence"


def _mtbf(status: Status) -> str | None:
    if status.mtbf.lower is None:
        return None
    bound = (
        f"at least {format_figure(status.mtbf.lower, 'lower')} hours at {exact(100 * status.confidence)}% confidence"
    )
    basis = f"{counted(status.configuration_failures, 'failure')} in {status.configuration_hours:,.10g} hours"
    basis += f" on {status.configuration}" if status.configuration else ""
    return (
        f"{format_figure(status.mtbf.value)} hours, and {bound} ({basis})"
        if status.mtbf.value
        else f"{bound} ({basis})"
    )


def _parts(**counts: int) -> str:
    given = [f"{number:,} {label.replace('_', ' ')}" for label, number in counts.items() if number]
    return f": {', '.join(given)}" if given else ""


def _print_plan(plan: Plan) -> None:
    settings = plan.settings
    say(settings.title or plan.name)
    facts(
        ("Name", plan.name),
        ("Product", settings.product),
        ("Description", settings.description),
        ("Confidence", settings.confidence),
        ("Time zone", settings.timezone or "UTC"),
        ("Components", ", ".join(c.name + (f" (in {c.parent})" if c.parent else "") for c in plan.components)),
    )
    characteristics = [
        (c.name, "factor" if c.factor else "", c.unit, "by position" if c.profile else exact(c.lower), exact(c.upper),
         exact(c.norm), " to ".join(map(exact, c.required_range or (c.required,))),
         c.basis if c.norm is not None else "", c.derived_from and definition(c, plan.characteristic(c.derived_from)))
        for c in plan.characteristics
    ]  # fmt: skip
    analogs = [
        (a.name, a.source, ", ".join(f"{name} {low:g} to {high:g}" for name, (low, high) in a.ranges.items()))
        for a in plan.analogs
    ]
    for headers, rows in (
        (("characteristic", "", "unit", "lower", "upper", "norm", "required", "basis", "derived as"), characteristics),
        (("analog", "source", "ranges"), analogs),
        (("requirement", "text"), [(requirement.id, requirement.text) for requirement in plan.requirements]),
        (("planned", "title", "count", "due"), [(p.id, p.title, p.count, p.due) for p in plan.planned]),
        (("configuration", "what changed"), [(c.name, c.changes) for c in plan.configurations]),
    ):
        if rows:
            say()
            table(headers, rows)
