"""Rows of limits, of nominals and of units, which stand among the results or above their header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from tracker.domain.errors import FileError, InputError
from tracker.formats.tables.grid import Rows
from tracker.formats.values.limits import LimitName, limit_named, written_band
from tracker.formats.values.numbers import is_missing, looks_numeric, read_quantity
from tracker.formats.values.verdicts import verdicts_in

_UNITS = re.compile(r"(?:units?|uom|einheit|единиц[аы]|ед\.? ?изм\.?):?", re.IGNORECASE)
_LONGEST_LABEL = 40


@dataclass(frozen=True, slots=True)
class LimitRow:
    number: int  # in the file
    name: LimitName
    cells: list[str]  # with its label blanked


def as_limit_row(number: int, cells: list[str]) -> LimitRow | None:
    """It has a label such as `USL` as its first word, with figures, and no verdict."""
    place = next((index for index, cell in enumerate(cells) if cell and not looks_numeric(cell)), None)
    if place is None or not (name := as_limit_label(cells[place])):
        return None
    rest = [cell if index != place else "" for index, cell in enumerate(cells)]
    given = [cell for cell in rest if not is_missing(cell)]
    figures = any(looks_numeric(cell) or written_band(cell) or cell.startswith("#") for cell in given)
    return LimitRow(number, name, rest) if figures and not verdicts_in(given) else None


def as_limit_label(cell: str) -> LimitName | None:
    name = limit_named(cell) if 0 < len(cell) <= _LONGEST_LABEL and not cell[-1].isdigit() else None
    return name if name and not name.subject else None


def is_units_row(cells: list[str]) -> bool:
    return bool(cells and _UNITS.fullmatch(cells[0])) and not any(map(looks_numeric, cells))


def refuse_if_passed(row: LimitRow, results: Rows) -> None:
    """A `Max` under the results is a statistic. One that a result passes cannot be, and may be a limit."""
    side = 1 if row.name.role == "upper" else -1
    for index, cell in enumerate(row.cells):
        extreme, values = (
            _number(cell),
            [x for x in map(_number, results.column(index)) if x is not None] if cell else [],
        )
        rounding = 10.0 ** -len(re.split("[.,]", cell)[-1]) if re.search("[.,]", cell) else 1
        if extreme is not None and values and max(side * (x - extreme) for x in values) > 0.51 * rounding:
            cause = (
                f"a result lies beyond its {cell}, so it is no summary of them. "
                f'If it is a limit, label it "{row.name.role} limit"; if it is out of date, remove it.'
            )
            raise FileError([(f"row {row.number}", cause)])


def in_force(rows: Sequence[LimitRow], number: int) -> LimitRow:
    """Of several that give one limit, each holds for the results under it, and the first also for those above."""
    return next((row for row in reversed(rows) if row.number < number), rows[0])


def _number(cell: str) -> float | None:
    try:
        return read_quantity(cell, "," if "," in cell else ".")[0]
    except InputError:
        return None
