"""The limits that come with a column's values: from the columns beside it, or from rows of limits."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from typing import Any

from tracker.domain.errors import InputError
from tracker.domain.tolerance import exclusive_sides
from tracker.domain.units import conversion
from tracker.formats.shapes.cell_units import CellUnits
from tracker.formats.tables.headers import Column, key
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.limit_rows import LimitRow, in_force
from tracker.formats.tables.table import Table
from tracker.formats.values.limits import LimitName, Role, unreadable_band, written_band
from tracker.formats.values.numbers import finite, is_missing, looks_numeric
from tracker.formats.values.words import OUTCOMES, meaning

_COMPARISON = re.compile(r"comp(?:arison)?(?: ?type| ?operator)?")
_AT_MOST = {"LT": "<", "<": "<", "LE": "≤", "<=": "≤"}
Quantity = Callable[[str], tuple[float, str | None]]
_Band = tuple[float | None, float | None, str | None]  # lower, upper, and which of them a value may not equal


@dataclass(frozen=True, slots=True)
class _Source:
    name: LimitName
    cells: list[str]  # one for each row of results
    unit: str | None
    read: Quantity
    column: Column  # where a fault is shown


def limits_of(
    table: Table,
    layout: Layout,
    cell_units: CellUnits,
    value: Column,
    values: list[float | None],
    units: list[str | None],
) -> dict[str, list[Any]]:
    """As columns of `Measurements`, in each value's unit. Empty where the table gives none."""
    sources = _sources(table, layout, value)
    if not sources.keys() - {"nominal"}:
        return {}

    @cache
    def band(unit: str | None, *cells: str) -> _Band | InputError:
        try:
            return _Limits(sources, dict(zip(sources, cells, strict=True)), unit, cell_units).band()
        except InputError as error:
            return error

    bands = list(map(band, units, *(source.cells for source in sources.values())))
    if any(isinstance(found, InputError) for found in set(bands)):
        blamed = next(source.column for role, source in sources.items() if role != "nominal")
        for row, found in enumerate(bands):
            if isinstance(found, InputError):
                bands[row] = (None, None, None)
                judged = meaning(table.columns[value.index][row], OUTCOMES) in ("pass", "fail")  # as by eye
                if values[row] is not None and not judged:
                    table.fault(row, blamed, found.message)
    columns = zip(("lower", "upper", "exclusive"), zip(*bands, strict=True), strict=True)
    return {name: list(cells) for name, cells in columns if cells.count(None) < len(cells)}


def _sources(table: Table, layout: Layout, value: Column) -> dict[Role, _Source]:
    rows: dict[Role, list[LimitRow]] = defaultdict(list)
    for row in (row for row in table.limit_rows if row.cells[value.index]):
        rows[row.name.role].append(row)
    sources = {}
    for role, found in rows.items():
        cells = [in_force(found, number).cells[value.index] for number in table.rows]
        sources[role] = _Source(found[0].name, cells, value.unit, table.quantity_reader(value), value)
    for role, column in layout.limits.get(value.index, {}).items():
        name, cells = column.limit or LimitName(role), list(table.columns[column.index])
        sources[role] = _Source(name, cells, column.unit, table.quantity_reader(column), column)
    return _with_comparisons(table, layout, sources)


def _with_comparisons(table: Table, layout: Layout, sources: dict[Role, _Source]) -> dict[Role, _Source]:
    """A station puts a step's only limit under `Low Limit`, even where its comparison is `LT` or `LE`."""
    column = next((c for c in layout.attributes if c.rank >= 0 and _COMPARISON.fullmatch(key(c.name))), None)
    if column is None or "lower" not in sources or "band" in sources:
        return sources
    low, high = sources["lower"], sources.get("upper")
    lows, bands = list(low.cells), [""] * len(low.cells)
    for row, code in enumerate(table.columns[column.index]):
        sign = _AT_MOST.get(code.partition("(")[0].strip().upper())
        if sign and looks_numeric(lows[row]) and (high is None or is_missing(high.cells[row])):
            lows[row], bands[row] = "", sign + lows[row]
    return sources | {"lower": replace(low, cells=lows), "band": replace(low, name=LimitName("band"), cells=bands)}


class _Limits:
    """Those of one row."""

    def __init__(
        self, sources: Mapping[Role, _Source], cells: Mapping[Role, str], unit: str | None, units: CellUnits
    ) -> None:
        self.sources, self.unit, self.units = sources, unit, units
        self.cells = {role: cell for role, cell in cells.items() if not is_missing(cell)}
        self.nominal = self._number("nominal") if looks_numeric(self.cells.get("nominal", "")) else None

    def band(self) -> _Band:
        lower, upper = self._number("lower"), self._number("upper")
        sign = ""
        if self._are_deviations(lower, upper):
            lower, upper = self._about_the_nominal("lower", "upper")
        elif lower is None and upper is None and self.cells.keys() & {"below", "above"}:
            lower, upper = self._by_deviations()
        elif lower is None and upper is None and "band" in self.cells:
            lower, upper, sign = self._as_written(self.cells["band"])
        if lower is not None and upper is not None and lower > upper:
            raise InputError(f"the lower limit {lower:g} is above the upper limit {upper:g}.")
        return lower, upper, exclusive_sides(sign == ">", sign == "<")

    def _are_deviations(self, lower: float | None, upper: float | None) -> bool:
        """Limits of −0.01 and 0.02 are not the ends of a band round 16."""
        if self.nominal is None or lower is None or upper is None:
            return False
        return max(abs(lower), abs(upper)) < abs(self.nominal) / 10

    def _by_deviations(self) -> tuple[float | None, float | None]:
        """An `upper tolerance` is itself the limit where there is no nominal, or where the two lie round it."""
        signed = any(source.name.magnitude for source in self.sources.values())
        if self.nominal is None and signed:
            raise InputError("it gives deviations, but no nominal for them to be added to.")
        if "%" not in "".join(self.cells.values()) and not signed:
            ends = self._number("below"), self._number("above")
            near = self.nominal and all(end is None or abs(end / self.nominal - 1) < 0.5 for end in ends)
            if self.nominal is None or near:
                return ends
        return self._about_the_nominal("below", "above")

    def _about_the_nominal(self, low: Role, high: Role) -> tuple[float | None, float | None]:
        below, above = (self._deviation(role, self.cells[role]) if role in self.cells else None for role in (low, high))
        if below and below > 0 and not self.cells[low].startswith("+"):
            source = self.sources[low]
            if source.name.magnitude or above is None or below >= above:
                below = -below
            elif not any(cell.startswith(("-", "−")) for cell in source.cells):
                raise InputError(f"the lower deviation {below:g} has no sign. Write it as -{below:g} or +{below:g}.")
        return self._plus(below), self._plus(above)

    def _as_written(self, cell: str) -> tuple[float | None, float | None, str]:
        parts = written_band(cell) or ({"both": cell} if looks_numeric(cell) and self.nominal is not None else None)
        if parts is None:
            raise unreadable_band(cell)
        unit = parts.get("unit", "")
        if "lower" in parts or "upper" in parts:
            lower, upper = (
                self._number("band", f"{parts[end]} {unit}") if end in parts else None for end in ("lower", "upper")
            )
            return lower, upper, parts.get("sign", "")
        if "nominal" in parts:
            self.nominal = self._number("band", f"{parts['nominal']} {'' if unit == '%' else unit}")
        if self.nominal is None:
            raise InputError(f"{cell} needs a nominal to be added to.")
        if "both" in parts:
            both = abs(self._deviation("band", f"{parts['both']} {unit}"))
            return self._plus(-both), self._plus(both), ""
        below, above = (self._deviation("band", f"{parts[side]} {unit}") for side in ("below", "above"))
        return self._plus(below), self._plus(above), ""

    def _number(self, role: Role, text: str | None = None) -> float | None:
        """An infinite limit on its own side is no limit."""
        if role not in self.cells:
            return None
        source = self.sources[role]
        number, unit = source.read(text or self.cells[role].lstrip("≤≥<>= "))
        if number == {"lower": -math.inf, "upper": math.inf}.get(role):
            return None
        if not math.isfinite(number):
            raise InputError(f"{number} cannot be a limit.")
        return self.units.limit(number, unit, source.unit, self.unit)

    def _deviation(self, role: Role, text: str) -> float:
        number, unit = self.sources[role].read(text)
        number, unit = finite(number, "A deviation"), unit or self.sources[role].unit
        if unit == "%" and self.unit != "%":
            return float(Decimal(repr(abs(self.nominal or 0))) * Decimal(repr(number)) / 100)
        return conversion(unit, self.unit).difference(number)

    def _plus(self, deviation: float | None) -> float | None:
        """In decimal, so that 16 − 0.01 is the 15.99 that was measured."""
        return None if deviation is None else float(Decimal(repr(self.nominal)) + Decimal(repr(deviation)))
