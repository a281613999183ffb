"""Sentences that travel with a result."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

from tracker.domain.controls import Control, Dialect


class Note(str):
    """A sentence that remembers its wording apart from its values, so that a report can set it another way.

    `Note("{n} tests were aborted.", n=2)` is the string "2 tests were aborted.".
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        note = super().__new__(cls, template.format(**values))
        note.template, note.values = template, values
        return note

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values

    def grave_if(self, grave: bool) -> "Note":
        """The same words, as a `Caution` if they are grave."""
        return Caution(self.template, **self.values) if grave else self

    def aside(self) -> "Aside":
        return Aside(self.template, **self.values)


class Caution(Note):
    """A note that a result may be much too hopeful, or cannot be relied on. A study that has one is not sound."""


class Aside(Note):
    """A note on how a result was reached, which would hardly change a decision. A brief output leaves it out."""


class Advice(Note):
    """A refusal or a notice that names an `Option` or a `Command`. No report shows it, so it is not translated.

    As a string it speaks Python. `worded` gives it for another surface.
    """


def foremost(notes: Sequence[str], most: int = 2) -> list[str]:
    """The caveats that could change a decision: every `Caution`, and then others that are no `Aside`, up to `most`."""
    grave: list[str] = [note for note in notes if isinstance(note, Caution)]
    others = [note for note in notes if not isinstance(note, Caution | Aside)]
    return grave + others[: max(most - len(grave), 0)]


def worded(text: str, dialect: Dialect) -> str:
    """`text`, with its options and commands as one surface names them."""
    if not isinstance(text, Note) or not any(controls_in(text)):
        return text
    values = {name: dialect(v) if isinstance(v, Control) else worded(v, dialect) for name, v in text.values.items()}
    return text.template.format(**values)


def controls_in(text: str) -> Iterator[Control]:
    for value in text.values.values() if isinstance(text, Note) else ():
        if isinstance(value, Control):
            yield value
        else:
            yield from controls_in(value)


def joined(parts: Iterable[str], between: str) -> Advice:
    """`between.join(parts)`, which keeps their options and commands."""
    values = {f"part{place}": part for place, part in enumerate(parts)}
    return Advice(between.join(f"{{{name}}}" for name in values), **values)
