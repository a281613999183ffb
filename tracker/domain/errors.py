"""What can go wrong, sorted by who can mend it."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from tracker.domain.controls import Option
from tracker.domain.notes import controls_in, joined


class TrackerError(Exception):
    """The base of every error that the tracker raises on purpose. Decide by its fields, never by its text.

    `public` stands in for a cause that names the database, which a visitor to the server may not see.
    """

    def __init__(self, cause: str = "", *more: object, place: str = "", public: str | None = None) -> None:
        self.cause, self.place, self.public = cause, place, public
        super().__init__(self.message, *more)

    @property
    def message(self) -> str:
        """As `str(error)`, but `worded` can still give it for another surface."""
        return joined((self.place, self.cause), ": ") if self.place else self.cause

    @property
    def option(self) -> str | None:
        """The keyword of the option that it names as the way out."""
        return option_in(self.cause)


class InputError(TrackerError, ValueError):
    """The input was refused, and nothing of it was stored."""

    def within(self, place: str) -> "InputError":
        """The same refusal, as part of something larger."""
        return InputError(self.message, place=place)


class WrongTypeError(InputError, TypeError):
    """An argument is not of a type that is taken there."""


class DestinationError(InputError):
    """The server's address, the token or the campaign's name is wrong, so no file can get there."""


class NotFoundError(InputError):
    """No campaign, test, defect or revision has that name."""


class ConflictError(InputError):
    """The request contradicts one that was already carried out."""


class OutdatedError(ConflictError):
    """What was to be approved or amended has changed since it was shown."""


class RepeatedError(ConflictError):
    """The same form came again, as on a double click."""


class FileError(InputError):
    """The faults of one file, each with its place there. The message lists the first of them."""

    SHOWN = 20

    def __init__(self, faults: Sequence[tuple[str, str]], file: str = "") -> None:
        self.faults, self.file = list(faults), file
        place, cause = self.faults[0] if self.faults else ("", "")
        super().__init__(cause, place=place)
        self.args = (self.faults, file)

    def __str__(self) -> str:
        return str(self.message)

    @property
    def message(self) -> str:
        lines: list[str] = []
        for place, cause in self.faults[: self.SHOWN]:
            where = ", ".join(part for part in (self.file, place) if part)
            lines.append(joined((where, cause), ": ") if where else cause)
        if len(self.faults) > self.SHOWN:
            lines.append("More faults follow these.")
        if self.file:
            lines.append("Nothing was imported from this file.")
        return joined(lines, "\n")


class StoreError(TrackerError):
    """The database or the system failed, and the write was rolled back."""


def option_in(cause: str) -> str | None:
    return next((control.name for control in controls_in(cause) if isinstance(control, Option)), None)


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name most like `word`, whatever its letter case."""
    folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word.casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown `word`: the nearest known name, or else a few of them."""
    names = list(known)
    if match := nearest(word, names):
        return f' Did you mean "{match}"?'
    if not names:
        return ""
    return f" Known: {', '.join(names[:12])}{', …' if len(names) > 12 else ''}."
