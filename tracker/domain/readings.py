"""How a measured value and its limit are printed."""

import math

from tracker.domain.estimate import format_number
from tracker.domain.tolerance import Tolerance


def in_full(value: float | None) -> str:
    """A limit or a measured value. Rounding could move either to the wrong side of the other."""
    return format_number(value, digits=12)


def reading(value: float | None, limits: Tolerance | None = None) -> str:
    """A value as it was typed, or else in five digits; in more where that would blur it against a limit."""
    if value is None or not math.isfinite(value) or in_full(value) == format_number(value, digits=7):
        return in_full(value)
    ends = [end for end in ((limits.lower, limits.upper) if limits else ()) if end is not None]
    slack = min([abs(value - end) / 4 for end in ends] + [(max(ends) - min(ends)) / 200 for _ in ends[1:]] + [math.inf])
    shown = (format_number(value, digits=digits) for digits in range(5, 18))
    return next((text for text in shown if abs(float(text) - value) <= slack), in_full(value))
