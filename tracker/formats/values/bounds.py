"""Readings written as bounds: <0.02, >= 2 GΩ."""

import re

from tracker.domain.bounds import Bound
from tracker.formats.values.numbers import finite, read_quantity, read_typed

_SIGNS = {"<=": "≤", "=<": "≤", ">=": "≥", "=>": "≥", "⩽": "≤", "⩾": "≥", "＜": "<", "＞": ">", "≦": "≤", "≧": "≥"}
_SIGNED = re.compile(r"\s*(<=|=<|>=|=>|[<≤>≥⩽⩾＜＞≦≧])\s*(?=[-+−.,]?[0-9])")


def is_bound(text: str) -> bool:
    return bool(_SIGNED.match(text))


def read_bound(text: str, decimal: str | None = None) -> tuple[Bound, str | None] | None:
    """The bound, and the unit after it if any. None where the text begins with no such sign."""
    if not (match := _SIGNED.match(text)):
        return None
    number, unit = read_quantity(text[match.end() :], decimal)
    return Bound(_SIGNS.get(match[1], match[1]), finite(number, "A bound")), unit


def read_typed_bound(text: str) -> tuple[Bound, str | None] | None:
    """The same where a point is always a decimal point, as on a command line or in a station's file."""
    if not (match := _SIGNED.match(text)):
        return None
    number, unit = read_typed(text[match.end() :])
    return Bound(_SIGNS.get(match[1], match[1]), finite(number, "A bound")), unit
