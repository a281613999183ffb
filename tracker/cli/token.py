"""`tracker token`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from tracker.cli.common import Csv, Json, group, open_database
from tracker.cli.output import day, say, show_list, table
from tracker.domain.access import Token

app = group("Give people and stations access to `tracker serve`.")


@app.command()
def create(
    context: typer.Context,
    user: Annotated[str, typer.Argument(metavar="USER", help="The author of what is written with it.")],
    role: Annotated[str, typer.Option(metavar="read|write|approve", help="Each includes those before it.")] = "read",
    campaign: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Limit it to this campaign. May be repeated.")
    ] = None,
) -> None:
    """Print a new token. It is not stored, so keep it."""
    say(open_database(context).create_token(user, role=role, campaigns=campaign or None))


@app.command("list")
def list_tokens(context: typer.Context, as_json: Json = False, as_csv: Csv = False) -> None:
    """List the tokens, without the tokens themselves."""
    show_list(open_database(context).tokens(), Token, as_json, as_csv, _print)


@app.command()
def revoke(
    context: typer.Context,
    which: Annotated[str, typer.Argument(metavar="ID_OR_USER", help="An id, a token, or a user for all of theirs.")],
) -> None:
    """End a token's access at once."""
    _print(open_database(context).revoke_token(which))


def _print(tokens: Sequence[Token]) -> None:
    rows = (
        (
            token.id,
            token.user,
            token.role,
            ", ".join(token.campaigns or ("all",)),
            day(token.created),
            day(token.revoked),
        )
        for token in tokens
    )
    table(("id", "user", "role", "campaigns", "created", "revoked"), rows, "No tokens.")
