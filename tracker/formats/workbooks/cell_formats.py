"""What the three formats share: number formats that change a cell's meaning, and the limit on a sheet's extent."""

import re
from decimal import Decimal

from tracker.domain.errors import InputError
from tracker.domain.units import is_unit
from tracker.formats import size_limits

Shown = dict[tuple[int, int], str]  # by row and column, from 0

_ID = re.compile(r"(?:[^\W\d_]+[- ]?)?0+(?:-0+)*")  # 00000, T-000 or 000-000
_WITH_UNIT = re.compile(r"(?:General|[#0,.]*[#0]) *(?P<unit>[^\d#.,;].*)")


def changes_meaning(number_format: str) -> bool:
    return _is_percent(number_format) or _is_id(number_format) or bool(_unit(number_format))


def as_formatted(value: float, number_format: str) -> str:
    if _is_percent(number_format):
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    plain = str(int(value)) if value == int(value) else repr(value)
    if unit := _unit(number_format):
        return f"{plain} {unit}"
    if not plain.isdecimal():
        return plain
    first, *rest = _literal(number_format).split("0")
    digits = plain.zfill(len(rest))
    spare = len(digits) - len(rest)
    return first + digits[:spare] + "".join(digit + text for digit, text in zip(digits[spare:], rest, strict=True))


def _literal(number_format: str) -> str:
    return re.sub(r'["\\]', "", number_format)


def _is_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def _is_id(number_format: str) -> bool:
    return number_format != "0" and bool(_ID.fullmatch(_literal(number_format)))


def _unit(number_format: str) -> str | None:
    match = _WITH_UNIT.fullmatch(_literal(number_format))
    return match["unit"].strip() if match and is_unit(match["unit"].strip()) else None


def check_extent(rows: int, columns: int) -> None:
    """A sheet is read as a full rectangle, so one stray cell far out could take all the memory."""
    if rows * columns > size_limits.SHEET_CELLS:
        raise InputError(
            f"a sheet spans {rows:,} rows by {columns:,} columns, over the limit of {size_limits.SHEET_CELLS:,} cells. "
            "Clear any stray cell far from the table."
        )
