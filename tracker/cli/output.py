"""Printing. Results go to standard output and all else to standard error; users' text is never taken as markup."""

import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from tracker.domain.controls import in_terminal
from tracker.domain.errors import InputError
from tracker.domain.estimate import UNDEFINED
from tracker.domain.notes import foremost, worded
from tracker.domain.text import counted
from tracker.formats.plain import results_to_csv, to_json

T = TypeVar("T")
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_NUMBER = re.compile(rf"[-+≥≤]? ?[\d.,]+(e[-+]?\d+)?%?|(above|under) [\d.]+|{UNDEFINED}|")


def say(text: str = "") -> None:
    print(_safe(text))


def tell(notice: str) -> None:
    print(_safe(notice), file=sys.stderr)


def show(result: T, as_json: bool, for_people: Callable[[T], None]) -> None:
    if as_json:
        print(to_json(result))
    else:
        for_people(result)


def show_list(
    results: Sequence[T], kind: Any, as_json: bool, as_csv: bool, for_people: Callable[[Sequence[T]], None]
) -> None:
    if as_json and as_csv:
        raise InputError("Choose either --json or --csv.")
    if as_csv:
        print_csv(results_to_csv(results, kind))
    else:
        show(results, as_json, for_people)


def print_csv(text: str) -> None:
    """A pipe may end in a terminal too, so only an export keeps control characters."""
    sys.stdout.write(_safe(text.replace("\r\n", "\n")))


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]], empty: str = "") -> None:
    """Columns with nothing in them are left out. No cell is ever cut short."""
    from rich.cells import cell_len

    cells = [["" if cell is None else " ".join(_safe(str(cell)).split()) for cell in row] for row in rows]
    if not cells:
        say(empty)
        return
    columns = []
    for header, *column in (column for column in zip(headers, *cells, strict=True) if any(column[1:])):
        width, numeric = max(map(cell_len, (header, *column))), all(map(_NUMBER.fullmatch, column))
        pads = ((text, " " * (width - cell_len(text))) for text in (header, "─" * width, *column))
        columns.append([pad + text if numeric else text + pad for text, pad in pads])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def facts(*pairs: tuple[str, Any]) -> None:
    """Labelled lines. One with nothing to say is left out."""
    given = [(label, value) for label, value in pairs if value not in (None, "")]
    width = max((len(label) for label, _ in given), default=0)
    for label, value in given:
        say(f"  {label:<{width}}  {value}")


def notes(lines: Iterable[str]) -> None:
    width = min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else 10_000
    for place, line in enumerate(lines):
        wrapped = textwrap.fill(worded(line, in_terminal), width, initial_indent="• ", subsequent_indent="  ")
        say(wrapped if place else f"\n{wrapped}")


def caveats(lines: Iterable[str], verbose: bool) -> None:
    """Those that could change a decision, or with `verbose` all."""
    every = list(dict.fromkeys(lines))
    shown = every if verbose else foremost(every)
    notes(shown)
    if left_out := len(every) - len(shown):
        gap, noun = ("", "more caveat") if shown else ("\n", "caveat")
        say(f"{gap}Add --verbose for {counted(left_out, noun)}.")


def exact(number: float | None) -> str:
    """A stored value, whole: rounding could move it to the other side of its limit."""
    return "" if number is None else f"{number:.12g}"


def day(moment: str | None) -> str | None:
    return moment and moment[:10]


def _safe(text: str) -> str:
    return _CONTROL.sub(lambda match: " " if match[0] in "\t\r" else "\ufffd", worded(text, in_terminal))
