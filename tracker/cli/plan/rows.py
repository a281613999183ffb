"""Printing a result that holds one list."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from tracker.cli.output import show, show_list, tell

T = TypeVar("T")


def show_with_rows(
    result: T,
    rows: Sequence[Any],
    caveats: Iterable[str],
    as_json: bool,
    as_csv: bool,
    for_people: Callable[[T], None],
    kind: type | None = None,
) -> None:
    """CSV holds only the rows, so the caveats go to standard error. `kind` is their type, where there may be none."""
    if not as_csv:
        show(result, as_json, for_people)
        return
    show_list(rows, kind or type(rows[0]), as_json, as_csv, print)
    for caveat in caveats:
        tell(caveat)
