"""Days as a report's language writes them."""

from datetime import date
from typing import Self

from tracker.reporting.wording import Translate


class Day(date):
    """A date like any other, which prints in its language's order wherever a template puts it."""

    _text: str

    @classmethod
    def of(cls, day: date, _: Translate) -> Self:
        """The order is read from the language's translation of a sample."""
        made = cls(day.year, day.month, day.day)
        form = _("2026-12-31").replace("2026", "{0.year}").replace("12", "{0.month:02}").replace("31", "{0.day:02}")
        made._text = form.format(day)
        return made

    def __str__(self) -> str:
        return getattr(self, "_text", None) or self.isoformat()
