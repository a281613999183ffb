"""Sentences that travel with a result."""

from collections.abc import Iterable, Iterator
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


class Caution(Note):
    """A note that a result may be much too hopeful, or cannot be relied on. A study that has one is not sound."""


class Advice(Note):
    """A refusal or a notice that names an `Option` or a `Command`. No report shows it, so it is not translated.

    As a string it speaks Python. `worded` gives it for another surface.
    """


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
