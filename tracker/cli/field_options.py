"""An option for each field of a test, of a defect or of a filter."""

from collections.abc import Callable, Iterable
from typing import Annotated, Any

import typer

from tracker.domain.fields import Field
from tracker.domain.signatures import F, spelling_out

_METAVARS = {"hours": "HOURS", "count": "N", "day": "DAY", "pairs": "NAME=TEXT"}


def with_options(fields: Iterable[Field]) -> Callable[[F], F]:
    """They reach the command as its `**keywords`."""
    return spelling_out({field.keyword: _option(field) for field in fields})


def _option(field: Field) -> Any:
    metavar = "|".join(field.words) or _METAVARS.get(field.kind)
    option = typer.Option(f"--{field.option.replace('_', '-')}", metavar=metavar, help=field.help)
    given = list[str] if field.kind == "pairs" else field.plain_type
    return Annotated[given | None, option]
