"""Which part of a campaign a question is about."""

from dataclasses import dataclass
from typing import Self

from tracker.domain.fields import LABELS


@dataclass(frozen=True, slots=True)
class Selection:
    labels: tuple[tuple[str, str], ...] = ()  # each with its value; they select tests
    component: str | None = None  # selects defects, with those of its parts

    @classmethod
    def of(cls, *, component: str | None = None, **labels: str | None) -> Self:
        return cls(tuple(checked_labels(**labels).items()), component)

    def describe(self) -> str:
        values = [*(value for _, value in self.labels), self.component]
        return ", ".join(f"“{value}”" for value in values if value is not None)


def checked_labels(**labels: str | None) -> dict[str, str]:
    """Those that were given. A misspelt one would otherwise select every test."""
    for name in labels.keys() - LABELS:
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    return {name: value for name in LABELS if (value := labels.get(name)) is not None}


EVERYTHING = Selection()
