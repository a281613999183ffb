"""Limits, and the verdict on a value."""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any, Literal

from tracker.domain.bounds import Bound

Verdict = Literal["pass", "fail"]
Exclusive = Literal["lower", "upper", "both"]
ProfilePoint = tuple[float, float | None, float | None]  # position, lower, upper

_COMPARISONS = {"≥": operator.ge, ">": operator.gt, "≤": operator.le, "<": operator.lt}


@dataclass(frozen=True, slots=True)
class Tolerance:
    """It judges a value and words itself from the same conditions, so that the two cannot disagree."""

    lower: float | None = None
    upper: float | None = None
    exclusive: Exclusive | None = None  # the limits that a value may not equal
    outside: bool = False  # good values lie outside the band

    def conditions(self) -> list[tuple[str, float]]:
        """Each limit with its sign. A good value meets all of them, or with `outside` any."""
        found = []
        for side, limit, above in (("lower", self.lower, not self.outside), ("upper", self.upper, self.outside)):
            if limit is not None:
                strict, loose = (">", "≥") if above else ("<", "≤")
                found.append((strict if self.excludes(side) else loose, limit))
        return found

    def excludes(self, side: str) -> bool:
        return self.exclusive in (side, "both")

    def holds(self, values: Any) -> Any:
        """For one number, or for each of an array. There must be a limit."""
        met = [_COMPARISONS[sign](values, limit) for sign, limit in self.conditions()]
        return reduce(operator.or_ if self.outside else operator.and_, met)

    def broken_by(self, value: float) -> list[tuple[str, float]]:
        return [(sign, limit) for sign, limit in self.conditions() if not _COMPARISONS[sign](value, limit)]

    def verdict(self, value: float | Bound) -> Verdict | None:
        """A bound passes only where every value that it allows would."""
        if self.lower is None and self.upper is None:
            return None
        if isinstance(value, Bound):
            met = [value.implies(Bound(*condition)) for condition in self.conditions()]
            return "pass" if (any(met) if self.outside else all(met)) else "fail"
        return "pass" if math.isfinite(value) and self.holds(value) else "fail"

    def rules_out(self, bound: Bound) -> bool:
        """Whether every value that a bound allows would fail."""
        broken = [bound.implies(Bound(*condition).opposite()) for condition in self.conditions()]
        return bool(broken) and (all(broken) if self.outside else any(broken))

    def worded(self, number: Callable[[float], str], _: Callable[[str], str] = str) -> str:
        """Such as "≥ 4 and < 9", with `_` to translate the word. Empty where there is no limit."""
        word = _("or") if self.outside else _("and")
        return f" {word} ".join(f"{sign}\xa0{number(limit)}" for sign, limit in self.conditions())

    def within(self, other: "Tolerance") -> "Tolerance":
        """The band that lies inside both."""
        lower, upper = tightest([(self.lower, self.upper), (other.lower, other.upper)])
        open_below = lower is not None and any(t.lower == lower and t.excludes("lower") for t in (self, other))
        open_above = upper is not None and any(t.upper == upper and t.excludes("upper") for t in (self, other))
        return Tolerance(lower, upper, exclusive_sides(open_below, open_above))


def exclusive_sides(lower: bool, upper: bool) -> Exclusive | None:
    if lower:
        return "both" if upper else "lower"
    return "upper" if upper else None


def worst(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    given = set(verdicts)
    return "fail" if "fail" in given else "pass" if "pass" in given else None


def tightest(bands: Sequence[tuple[float | None, float | None]]) -> tuple[float | None, float | None]:
    return (
        max((lower for lower, _ in bands if lower is not None), default=None),
        min((upper for _, upper in bands if upper is not None), default=None),
    )


def band_at(profile: Sequence[ProfilePoint], position: float) -> tuple[float | None, float | None]:
    """The limits of a curve: straight between its points, the tighter side at a step, and none beyond its ends."""
    if on_points := [(lower, upper) for at, lower, upper in profile if at == position]:
        return tightest(on_points)
    for left, right in pairwise(profile):
        if left[0] < position < right[0]:
            share = (position - left[0]) / (right[0] - left[0])
            return _between(left[1], right[1], share), _between(left[2], right[2], share)
    return None, None


def _between(left: float | None, right: float | None, share: float) -> float | None:
    if left is None or right is None:
        return None
    # Binary rounding must not fail a value that lies exactly on the line.
    return float(f"{left + (right - left) * share:.14g}")
