"""How notes, numbers and users' text are set in a report."""

import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from string import Formatter
from typing import Any

from tracker.domain.controls import Control, in_terminal
from tracker.domain.estimate import FOUR_NINES, Side, format_number, format_reliability
from tracker.domain.fields import TEST_FIELDS
from tracker.domain.notes import Note
from tracker.domain.readings import in_full as in_full
from tracker.domain.readings import reading as reading
from tracker.domain.text import listed

Translate = Callable[[str], str]

# Control characters, and the marks that would turn the text after them back to front.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LEFT_OUT = re.compile(r"(?<= … \(\+)[\d,]+(?=\)$)")  # as `listed` ends
_FIGURES = re.compile(r"^[-+\d.,e]+%?$|(?<= \()[-\d.e]+(?=\)(?:, |$| …))")  # alone, or as in "a (0.5), b (0.3)"


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def brief(text: str, most: int = 120) -> str:
    """`text` on one line, cut to `most` characters."""
    line = " ".join(text.split())
    return line if len(line) <= most else line[: most - 1] + "…"


def gist(text: str, most: int) -> str:
    """As many whole sentences as fit in `most` characters. The first is cut only if it is far too long."""
    first, *others = re.split(r"(?<=\.) (?=[^\W\d_])", " ".join(text.split()))
    for sentence in others:
        if len(first) + len(sentence) >= most:
            break
        first = f"{first} {sentence}"
    return brief(first, 2 * most)


def stopped(sentence: str) -> str:
    """With a full stop, which one that ends in a user's words may lack."""
    return f"{sentence}." if sentence[-1:].isalnum() else sentence


def localised(number: str, _: Translate) -> str:
    """A printed number with the language's own marks, which are read from its translation of a sample."""
    sample = _("1,234.5")
    return number.translate({ord(","): sample[1:-5], ord("."): sample[-2]})


def translated(note: str, _: Translate) -> str:
    return _NoteFormatter(_).format(_(note.template), **note.values) if isinstance(note, Note) else note


class _NoteFormatter(Formatter):
    """A text value may be a user's, such as the id "1.5", so it changes only where the translation asks:
    {x!n} holds printed numbers, and {x!t} is one of the program's own words.
    """

    def __init__(self, translate: Translate) -> None:
        self.translate = translate

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        if conversion == "n":
            return _FIGURES.sub(lambda found: localised(found[0], self.translate), str(value))
        return self.translate(value) if conversion == "t" else super().convert_field(value, conversion)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Control):
            return in_terminal(value)
        text = format(translated(value, self.translate) if isinstance(value, Note) else value, format_spec)
        return (
            localised(text, self.translate) if isinstance(value, int | float) else _tail_localised(text, self.translate)
        )


def _tail_localised(names: str, _: Translate) -> str:
    return _LEFT_OUT.sub(lambda found: localised(found[0], _), names)


def filters(_: Translate) -> dict[str, Callable[..., str]]:
    """The templates' filters whose result depends on the language."""

    def local(printed: Callable[..., str]) -> Callable[..., str]:
        return lambda *values, **options: localised(printed(*values, **options), _)

    def names(items: Sequence[str], most: int = 8) -> str:
        return _tail_localised(listed([brief(item, 60) for item in items], most), _)

    def reliability(value: float | None, side: Side = "value", needed: float | None = None) -> str:
        """Nines beyond the fourth are given only where a requirement has `needed` them."""
        if value is not None and FOUR_NINES < value < 1 and (needed or 0) < FOUR_NINES:
            return "1" if side == "upper" else _("above 0.9999")
        if value is not None and value < 0.001 and side == "lower":
            return "0"
        return localised(format_reliability(value, side), _)

    defects = local(lambda count, side: format_number(count, side, 2 if (count or 0) < 10 else 4))
    return {
        "number": local(format_number),
        "reliability": reliability,
        "defects": lambda count, side="value": _("under 0.01") if 0 < (count or 0) < 0.01 else defects(count, side),
        "coefficient": local(coefficient),
        "field_label": lambda name: next((_(field.label) for field in TEST_FIELDS if field.name == name), name),
        "in_full": local(in_full),
        "reading": local(reading),
        "limits": lambda tolerance: tolerance.worded(local(in_full), _),
        "bound": local(lambda bound: f"{bound.sign}\xa0{in_full(bound.number)}"),
        "percent": local(percent),
        "share": local(share),
        "margin": local(margin),
        "doubt": "doubt:{}".format,
        "whole": local("{:,}".format),
        "listed": names,
        "note": partial(translated, _=_),
    }


def share(ratio: float | None) -> str:
    """In whole percent, rounded down."""
    return f"{format_number(round(100 * (ratio or 0), 9), 'lower', 2)}%"


def margin(room: float, kind: str) -> str:
    """With its sign, and rounded to the safe side. A probability's has three places."""
    if kind in ("growth", "demonstration", "study", "coverage") and abs(room) >= 0.001:
        room = math.floor(1000 * room + 1e-9) / 1000
    return f"{'+' if room > 0 else ''}{format_number(float(f'{room:.12g}'), 'lower', 3)}"


def percent(fraction: float) -> str:
    return f"{format_number(100 * fraction, digits=10)}%"


def coefficient(value: float | None) -> str:
    """A share or a ratio. One that falls short of 1 never prints as 1."""
    return format_reliability(value) if value is not None and 0 <= value <= 1 else format_number(value)
