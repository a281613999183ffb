"""A DataFrame as a workbook of one sheet, so that it is read by the rules of a file."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from typing import Any

import numpy as np

from tracker.domain.controls import Option
from tracker.domain.errors import InputError, WrongTypeError
from tracker.domain.notes import Advice
from tracker.domain.text import fold
from tracker.formats.frames import is_a_quantity, is_missing, is_of_pandas
from tracker.formats.tables.grid import Grid

_UNNAMED = re.compile(r"Unnamed: \d+(_level_\d+)?")  # what pandas calls a blank header
_REPEATED = re.compile(r"(.+)\.\d+")  # and one that stood in its file twice
_EXACT = 2**53  # beyond this, a float has lost the last digits of a whole number


class FrameBook:
    day_shift = 0

    def __init__(self, frame: Any) -> None:
        self.names = self.visible = ["frame"]
        columns = [*_of_the_index(frame), *(_cells(frame.iloc[:, place]) for place in range(frame.shape[1]))]
        self.rows = [*_headers(frame, len(columns)), *map(list, zip(*columns, strict=True))]

    def named(self, sheet: str) -> str:
        raise InputError(Advice("a DataFrame has no sheets. Leave out {sheet}.", sheet=Option("sheet")))

    def grid(self, name: str) -> Grid:
        return Grid([list(row) for row in self.rows], reading=["a DataFrame, whose headers are row 1"])


def text_of_cell(value: Any) -> str:
    if is_missing(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return str(bool(value)).upper()
    if isinstance(value, float | np.floating):
        # A column of ids turns into floats as soon as one is missing. And a float32's own digits are the ones meant.
        return (
            ""
            if value != value
            else str(int(value))
            if value.is_integer() and abs(float(value)) < _EXACT
            else str(value)
        )
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value) / timedelta(seconds=1), 60)
        return f"{'-' if value < timedelta() else ''}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if is_a_quantity(value):
        return f"{number} {value.units:~C}".strip() if (number := text_of_cell(value.magnitude)) else ""
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    return value.isoformat() if isinstance(value, date | time) else str(value).strip()


def unit_in_attrs(frame: Any, name: object) -> str | None:
    """Of a DataFrame or a Series. A name is matched as a header is, in any letter case."""
    units = frame.attrs.get("units")
    if units is None:
        return None
    if not (isinstance(units, Mapping) or is_of_pandas(units, "Series")):
        raise WrongTypeError('attrs["units"] must map names to units, as in {"leak": "mL/min"}.')
    given = {fold(text_of_cell(key)): unit for key, unit in units.items()}
    return text_of_cell(units[name] if name in units else given.get(fold(text_of_cell(name)))) or None


def _cells(column: Any) -> list[str]:
    narrow = getattr(column.dtype, "kind", "") == "f" and getattr(column.dtype, "itemsize", 8) < 8
    return list(map(text_of_cell, column.to_numpy(f"f{column.dtype.itemsize}", na_value=np.nan) if narrow else column))


def _kept_levels(frame: Any) -> list[Any]:
    """An index of bare whole numbers only counts rows. Any other may hold ids, dates or times."""
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    return [level for level in levels if _says_something(level) and not _is_also_a_column(level, frame)]


def _says_something(level: Any) -> bool:
    return level.name is not None or level.dtype.kind not in "iu"


def _is_also_a_column(level: Any, frame: Any) -> bool:
    places = (place for place, name in enumerate(frame.columns) if name == level.name)
    return any(_cells(frame.iloc[:, place]) == _cells(level) for place in places)


def _of_the_index(frame: Any) -> Iterable[list[str]]:
    return map(_cells, _kept_levels(frame))


def _headers(frame: Any, width: int) -> list[list[str]]:
    """A row for each level of its columns. One that was read with no header has its own among its rows."""
    if frame.columns.nlevels == 1 and list(frame.columns) == list(range(frame.shape[1])):
        return []
    rows = [_names(frame.columns.get_level_values(level)) for level in range(frame.columns.nlevels)]
    rows[0][:0] = [_name_of_index(level, rows[0]) for level in _kept_levels(frame)]
    rows[0] = [f"{n} [{unit}]" if (unit := unit_in_attrs(frame, n)) and "[" not in n else n for n in rows[0]]
    return [[""] * (width - len(row)) + row for row in rows]


def _names(labels: Iterable[Any]) -> list[str]:
    names: list[str] = []
    for name in map(text_of_cell, labels):
        repeated = _REPEATED.fullmatch(name)
        names.append("" if _UNNAMED.fullmatch(name) else repeated[1] if repeated and repeated[1] in names else name)
    return names


def _name_of_index(level: Any, headers: list[str]) -> str:
    if level.name is not None:
        return text_of_cell(level.name)
    name = {"M": "date", "m": "time", "f": "position"}.get(level.dtype.kind, "test")
    taken = {name, "id"} if name == "test" else {name}
    return name if taken.isdisjoint(map(fold, headers)) else "attribute: index"
