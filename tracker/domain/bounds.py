"""A reading beyond an instrument's range, such as <0.02. It is stored as that text, with no value."""

import re
from dataclasses import dataclass

_STORED = re.compile(r"([<≤>≥])(-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)")


@dataclass(frozen=True, slots=True)
class Bound:
    sign: str  # <, ≤, > or ≥
    number: float

    @classmethod
    def stored_as(cls, text: str | None) -> "Bound | None":
        match = _STORED.fullmatch(text or "")
        return cls(match[1], float(match[2])) if match else None

    def __str__(self) -> str:
        return self.sign + repr(self.number).removesuffix(".0")
