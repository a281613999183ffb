"""The arguments and options that commands share, and the way to the database."""

from contextlib import closing
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from tracker.cli.output import tell

if TYPE_CHECKING:
    from tracker.api.campaign import Campaign
    from tracker.api.database import Database
    from tracker.api.session import Session

Name = Annotated[str, typer.Argument(metavar="NAME", help="The campaign.", show_default=False)]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV.")]
AsOf = Annotated[str | None, typer.Option(metavar="REVISION_OR_DATE", help="Read the record as it stood then.")]
Confidence = Annotated[float | None, typer.Option(help="Of each one-sided bound. Default: the campaign's.")]
Reason = Annotated[str, typer.Option(help="Why. It goes into the audit trail.", show_default=False)]
Approver = Annotated[str, typer.Option("--by", "--approver", help="Who approves.", show_default=False)]
Seen = Annotated[
    int | None,
    typer.Option(metavar="REVISION", help="The revision that you saw. Refused if its subject has changed since."),
]
OptionalReason = Annotated[str | None, typer.Option(help="Why. It goes into the audit trail.")]


class Globals(NamedTuple):
    db: str | None
    author: str | None


def group(help: str) -> typer.Typer:
    return typer.Typer(
        help=help,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )


def open_session(context: typer.Context) -> "Session":
    """The database is closed when the command ends."""
    from tracker.api.session import Session

    options: Globals = context.obj
    session = Session.open(options.db, options.author, tell)
    context.with_resource(closing(session.store))
    return session


def open_database(context: typer.Context) -> "Database":
    from tracker.api.database import Database

    return Database(open_session(context))


def open_campaign(context: typer.Context, name: str, seen: int | None = None) -> "Campaign":
    return open_database(context).campaign(name).seen_at(seen)
