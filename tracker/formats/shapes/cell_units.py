"""Settles the units of a table's values against the plan, and names the row of each that cannot be right."""

from collections.abc import Sequence

from tracker.domain.bounds import Bound
from tracker.domain.entries import Measurements
from tracker.domain.errors import InputError
from tracker.domain.plan import Characteristic, Plan
from tracker.domain.temperatures import temperature_fault
from tracker.domain.text import fold
from tracker.domain.unit_prefixes import meant_unit, prefix_scale
from tracker.domain.units import Conversion, conversion, to_kelvin
from tracker.formats.tables.headers import Column
from tracker.formats.tables.table import Table

_Units = list[str | None]


class CellUnits:
    """Each method takes one column's values, with the name and the unit of each row."""

    def __init__(self, table: Table, plan: Plan) -> None:
        self.table = table
        self._exact = {c.name: c for c in plan.characteristics}
        self._folded = {fold(c.name): c for c in reversed(plan.characteristics)}
        headers = "".join(table.headers)
        self._capitals, self.one_case = headers.isupper(), headers.isupper() or headers.islower()

    def planned(self, name: str) -> Characteristic | None:
        return self._exact.get(name) or self._folded.get(fold(name))

    def planned_unit(self, name: str) -> str | None:
        planned = self.planned(name)
        return planned.unit if planned else None

    def take_prefixes(
        self,
        column: Column,
        names: Sequence[str],
        values: list[float | None],
        own: dict[int, str],
        stated: _Units,
        texts: dict[int, str],
    ) -> None:
        """Scales each value such as 4.7k, and takes its k out of `own`, the units that are written in the cells."""
        for row, written in list(own.items()):
            unit, value = stated[row] or column.unit or self.planned_unit(names[row]), values[row]
            try:
                if value is not None and (scale := self.scale(written, unit)):
                    values[row] = scale(value)
                    if bound := Bound.stored_as(texts.get(row)):
                        texts[row] = str(bound.converted(scale))
                    del own[row]
            except InputError as error:
                self.table.fault(row, column, error.message)

    def meant(self, column: Column, names: Sequence[str], units: _Units) -> _Units:
        """In a file typed in capitals, MA is no megampere."""
        distinct = set(filter(None, units))
        capitals = self._capitals and all(unit == unit.upper() for unit in distinct)
        if not any("M" in unit or "М" in unit for unit in distinct):
            return units
        first_rows = {kind: row for row, kind in reversed(list(enumerate(zip(names, units, strict=True))))}
        meant = {}
        for (name, unit), row in first_rows.items():
            try:
                meant[name, unit] = meant_unit(unit, self.planned_unit(name), capitals=capitals)
            except InputError as error:
                self.table.fault(row, column, error.message)
        return [meant.get(kind, kind[1]) for kind in zip(names, units, strict=True)]

    def limit(self, number: float, written: str | None, stated: str | None, unit: str | None) -> float:
        """A limit in `unit`, that of its value. It is `written` in its cell, and `stated` in its header."""
        if written and (scale := self.scale(written, stated or unit)):
            number, written = scale(number), None
        source = written or stated
        return conversion(meant_unit(source, unit, capitals=self._capitals) if unit else source, unit)(number)

    def check_temperatures(self, column: Column, given: Measurements) -> None:
        names, values = given.columns["characteristic"], given.columns["value"]
        if not any(map(to_kelvin, {*given.columns["unit"], *map(self.planned_unit, set(names))})):
            return
        rows = [row for row, value in enumerate(values) if value is not None and value < 0]
        for row, m in zip(rows, given.at(rows), strict=True):
            if cause := temperature_fault(m, self.planned(m.characteristic)):
                self.table.fault(row, column, cause)

    def scale(self, written: str, unit: str | None) -> Conversion | None:
        """That of a bare prefix, or None for anything else."""
        scale = prefix_scale(written, unit)
        if scale and self._capitals and written in ("M", "М"):
            raise InputError(f'in a file typed in capitals, "{written}" may be milli or mega. Write the whole number.')
        return scale
