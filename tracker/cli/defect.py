"""`tracker defect`."""

from collections.abc import Sequence
from typing import Annotated, Any, Unpack

import typer

from tracker.campaigns.corrective.ranking import Rank
from tracker.cli.common import Approver, AsOf, Csv, Json, Name, OptionalReason, Reason, Seen, group, open_campaign
from tracker.cli.field_options import with_options
from tracker.cli.output import day, facts, say, show, show_list, table
from tracker.domain.fields import DEFECT_DETAILS, DEFECT_FIELDS, DefectFields
from tracker.domain.ledger import DefectResult
from tracker.domain.text import listed

app = group("Name defects, link them to tests, and take them from open to fixed and verified.")

Defect = Annotated[str, typer.Argument(metavar="DEFECT", help="Its id or its title.", show_default=False)]
Test = Annotated[str, typer.Argument(metavar="TEST", help="The test's id.", show_default=False)]
Time = Annotated[float | None, typer.Option(metavar="HOURS", help="When it was seen, from the start of the test.")]
Date = Annotated[str | None, typer.Option(help="When. Default: now.")]
Remark = Annotated[str | None, typer.Option("--note", "--reason", help="What was done.")]


@app.command("list")
def list_defects(
    context: typer.Context,
    name: Name,
    status: Annotated[str | None, typer.Option(metavar="open|fixed|verified|waived", help="Only these.")] = None,
    component: Annotated[str | None, typer.Option(help="The component, with its parts.")] = None,
    owner: Annotated[str | None, typer.Option(help="Only this person's.")] = None,
    overdue: Annotated[bool, typer.Option("--overdue", help="Only those that are open after their due day.")] = False,
    voided: Annotated[bool, typer.Option("--voided", help="Add those seen only in voided tests.")] = False,
    as_of: AsOf = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """List the defects, oldest first."""
    defects = open_campaign(context, name).defects(
        status=status, component=component, owner=owner, overdue=overdue, voided=voided, as_of=as_of
    )
    show_list(defects, DefectResult, as_json, as_csv, _print_defects)


@app.command("show")
def show_defect(context: typer.Context, name: Name, defect: Defect, as_of: AsOf = None, as_json: Json = False) -> None:
    """Show one defect, with its cause, its action and its history."""
    campaign = open_campaign(context, name)
    found = campaign.defect(defect, as_of=as_of)
    retests = campaign.retests(found.id, as_of=as_of) if found.status == "fixed" else []
    show(found, as_json, lambda _: _print_defect(found, [test.id for test in retests]))


@app.command()
def rank(
    context: typer.Context,
    name: Name,
    by: Annotated[str, typer.Option(metavar="cause|component", help="What to rank them by.")] = "cause",
    as_of: AsOf = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Rank the causes, or the components, by their defects."""

    def for_people(ranks: Sequence[Rank]) -> None:
        rows = (
            (r.name or "(not stated)", r.defects, f"{r.share:.0%}", r.sightings, r.open, ", ".join(r.ids))
            for r in ranks
        )
        table((by, "defects", "share", "sightings", "open", "ids"), rows, "No defects.")

    show_list(open_campaign(context, name).rank_defects(by, as_of=as_of), Rank, as_json, as_csv, for_people)


@app.command()
@with_options(DEFECT_DETAILS)
def add(
    context: typer.Context,
    name: Name,
    title: Annotated[str, typer.Argument(metavar="TITLE", help="What is wrong.", show_default=False)],
    test: Annotated[str | None, typer.Option(metavar="ID", help="The test that showed it.")] = None,
    id: Annotated[str | None, typer.Option("--id", help="Default: the next of D1, D2 and so on.")] = None,
    time: Time = None,
    *,
    as_json: Json = False,
    **fields: Unpack[DefectFields],
) -> None:
    """Add a defect.

    Example: tracker defect add valve 'Seat leaks when cold' --test T3 --component seat
    """
    confirm(open_campaign(context, name).add_defect(title, id=id, test=test, time=time, **fields), as_json)


@app.command()
@with_options(DEFECT_FIELDS)
def edit(
    context: typer.Context,
    name: Name,
    defect: Defect,
    *,
    reason: OptionalReason = None,
    seen: Seen = None,
    as_json: Json = False,
    **fields: Any,
) -> None:
    """Name or describe a defect."""
    confirm(open_campaign(context, name, seen).edit_defect(defect, reason=reason, **fields), as_json)


@app.command()
def link(
    context: typer.Context, name: Name, defect: Defect, test: Test, time: Time = None, as_json: Json = False
) -> None:
    """Record that a defect was seen in a test. Seen after its fix, it reopens."""
    confirm(open_campaign(context, name).link_defect(defect, test, time=time), as_json)


@app.command()
def unlink(context: typer.Context, name: Name, defect: Defect, test: Test, reason: Reason) -> None:
    """Take back a sighting that was recorded in error."""
    open_campaign(context, name).unlink_defect(defect, test, reason=reason)
    say(f"{defect} is no longer linked to test {test}.")


@app.command()
def fix(
    context: typer.Context,
    name: Name,
    defect: Defect,
    test: Annotated[str | None, typer.Option(metavar="ID", help="The last test before the fix.")] = None,
    date: Date = None,
    note: Remark = None,
    as_json: Json = False,
) -> None:
    """Mark a defect as fixed."""
    confirm(open_campaign(context, name).fix_defect(defect, test=test, date=date, note=note), as_json)


@app.command()
def verify(
    context: typer.Context,
    name: Name,
    defect: Defect,
    test: Annotated[str | None, typer.Option(metavar="ID", help="The test that showed the fix to work.")] = None,
    date: Date = None,
    note: Remark = None,
    as_json: Json = False,
) -> None:
    """Mark a fix as shown to work."""
    confirm(open_campaign(context, name).verify_defect(defect, test=test, date=date, note=note), as_json)


@app.command()
def waive(
    context: typer.Context,
    name: Name,
    defect: Defect,
    by: Approver,
    reason: Reason,
    seen: Seen = None,
    as_json: Json = False,
) -> None:
    """Let a defect stay in the product, with a named person's consent."""
    confirm(open_campaign(context, name, seen).waive_defect(defect, by=by, reason=reason), as_json)


@app.command()
def reopen(
    context: typer.Context, name: Name, defect: Defect, reason: OptionalReason = None, as_json: Json = False
) -> None:
    """Open a defect again."""
    confirm(open_campaign(context, name).reopen_defect(defect, reason=reason), as_json)


def confirm(defect: DefectResult, as_json: bool) -> None:
    show(defect, as_json, lambda _: say(f"{defect.id} {_title(defect)}: {_status(defect)}."))


def _title(defect: DefectResult) -> str:
    return defect.title or ("(a failure with no defect linked)" if defect.unexplained else "(untitled)")


def _status(defect: DefectResult) -> str:
    return "not counted" if not defect.counted else "open again" if defect.reopened else defect.status


def _due(defect: DefectResult) -> str | None:
    return f"{defect.due} OVERDUE" if defect.overdue else defect.due


def _print_defects(defects: Sequence[DefectResult]) -> None:
    headers = ("id", "status", "test", "date", "repeats", "component", "severity", "owner", "due", "title")
    rows = (
        (d.id, _status(d), d.test, day(d.date), len(d.sightings[1:]) or None, d.component, d.severity, d.owner, _due(d),
         _title(d))
        for d in defects
    )  # fmt: skip
    table(headers, rows, "No defects.")


def _print_defect(defect: DefectResult, retests: Sequence[str]) -> None:
    confirm(defect, as_json=False)
    facts(
        *(
            (field.label, _due(defect) if field.name == "due" else getattr(defect, field.name))
            for field in DEFECT_DETAILS
        ),
        ("Seen in", ", ".join(seen.test for seen in defect.sightings)),
        *(
            (
                step.state.capitalize(),
                ", ".join(filter(None, (day(step.date), step.test, step.approver, step.note))) or "yes",
            )
            for step in defect.steps
        ),
        ("Could be verified by", listed(retests)),
    )
