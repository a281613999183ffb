"""A reading beyond an instrument's range, such as <0.02. It is stored as that text, with no value."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

_STORED = re.compile(r"([<≤>≥])(-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)")
_OPPOSITE = {"<": "≥", "≤": ">", ">": "≤", "≥": "<"}


@dataclass(frozen=True, slots=True)
class Bound:
    sign: str  # <, ≤, > or ≥
    number: float

    @classmethod
    def stored_as(cls, text: str | None) -> "Bound | None":
        match = _STORED.fullmatch(text or "")
        return cls(match[1], float(match[2])) if match else None

    @property
    def below(self) -> bool:
        """The true value lies below its number."""
        return self.sign in "<≤"

    @property
    def strict(self) -> bool:
        return self.sign in "<>"

    @property
    def ends(self) -> tuple[float, float]:
        """The least and the most that the true value may be."""
        return (-math.inf, self.number) if self.below else (self.number, math.inf)

    def implies(self, other: "Bound") -> bool:
        """Whether every value that it allows is one that `other` allows."""
        if self.below != other.below:
            return False
        if self.number == other.number:
            return self.strict or not other.strict
        return (self.number < other.number) == self.below

    def opposite(self) -> "Bound":
        """All the values that it rules out."""
        return Bound(_OPPOSITE[self.sign], self.number)

    def converted(self, convert: Callable[[float], float]) -> "Bound":
        return Bound(self.sign, convert(self.number))

    def __str__(self) -> str:
        return self.sign + repr(float(self.number)).removesuffix(".0")


def extreme(numbers: Sequence[float], bounds: Sequence[Bound], *, least: bool) -> float | Bound | None:
    """The least or the greatest of some readings, which is itself a bound where a bound may hide it."""
    side = 1 if least else -1
    known = min(numbers, key=lambda number: side * number, default=None)
    outward = [bound for bound in bounds if bound.below == least]
    furthest = min(outward or bounds, key=lambda b: (side * b.number, b.strict != bool(outward)), default=None)
    if furthest is None or known is None:
        return known if furthest is None else furthest
    if outward:
        return Bound("≤" if least else "≥", known) if side * known < side * furthest.number else furthest
    if side * known <= side * furthest.number:
        return known
    return furthest
