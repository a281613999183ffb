"""What the three shapes share: a table with its layout, and the columns that describe a test or a defect."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC
from functools import cached_property
from typing import Any, cast

from tracker.domain.entries import Finding, Measurements, places_of
from tracker.domain.fields import DEFECT_DETAILS, TEST_FIELDS, Field
from tracker.domain.plan import Plan
from tracker.domain.text import checked_name, fold
from tracker.formats.shapes.cell_units import CellUnits
from tracker.formats.shapes.limits import limits_of
from tracker.formats.source import ReadOptions
from tracker.formats.tables.headers import BY_COMPANY, Column
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.table import Table
from tracker.formats.values.dates import checked_order
from tracker.formats.values.overloads import no_reading_notice, void_codes
from tracker.formats.values.words import STATES, meaning, vocabulary_of

_NOT_YET_SET = re.compile(r"(?i)tb[acd]|asap|open|\?+")
_OTHER_TIME_UNIT = re.compile(r"[_ (](?:days?|weeks?|ms|s|sec(?:ond)?s?|min(?:ute)?s?|cycles|km)\)?$")


@dataclass(frozen=True)
class Sheet:
    table: Table
    layout: Layout
    stem: str
    plan: Plan
    options: ReadOptions

    def __getitem__(self, field: str) -> Column | None:
        return self.layout.fields.get(field)

    def names(self, field: str) -> list[str]:
        """A column of names that every row needs."""
        column = self.layout.fields[field]
        names = self.table.read(column, lambda cell: checked_name(cell, "A name"), dashes=False)
        if all(names):
            return cast("list[str]", names)
        for row in range(len(names)):
            self.table.fault_if_blank(row, column, f"the {field} is missing.")
        return [name or "" for name in names]

    def rows_by_test(self) -> Mapping[str, Sequence[int]]:
        if self["test"] is None:
            return {self.options.test or f"{self.stem}:1": range(len(self.table.rows))}
        rows_of: dict[str, Sequence[int]] = places_of(self.names("test"))
        spelling: dict[str, str] = {}
        for test in list(rows_of):
            if spelling.setdefault(fold(test), test) != test:
                rows_of[spelling[fold(test)]] = [*rows_of[spelling[fold(test)]], *rows_of.pop(test)]
        return rows_of

    @cached_property
    def units(self) -> CellUnits:
        return CellUnits(self.table, self.plan)

    def unit_of(self, column: Column) -> str | None:
        """Where every header is in one case, so are the units, and MV is the plan's mV."""
        planned = self.units.planned_unit(column.name)
        return planned if self.units.one_case and fold(planned or "") == fold(column.unit or "") else column.unit

    def values_in(self, column: Column, is_word: Callable[[str], bool] = lambda _: False) -> Measurements:
        """One for each row, with its limits, and as yet no test. A blank has the value None."""
        size, long = len(self.table.rows), column == self["value"]
        names = self.names("characteristic") if long and self["characteristic"] else [column.name] * size
        values, own, texts = self.table.readings(column, is_word)
        if rows := [row for row in void_codes(values, sampled=self.layout.shape == "curves") if row not in texts]:
            self.table.notices.append(no_reading_notice(column.name, "row", [str(self.table.rows[r]) for r in rows]))
        stated = self.table.read(self["unit"], str) if long else [self.unit_of(column)] * size
        self.units.take_prefixes(column, names, values, own, stated, texts)
        units = self.units.meant(column, names, self._units(column, stated, own))
        more = limits_of(self.table, self.layout, self.units, column, values, units)
        if texts:
            more["text"] = list(map(texts.get, range(size)))
        return Measurements(characteristic=names, value=values, unit=units, **more)

    def _units(self, column: Column, stated: list[str | None], own: dict[int, str]) -> list[str | None]:
        """That which is written with the value, or else in its row, or else in the header."""
        for row, unit in own.items():
            if column == self["value"] and stated[row] not in (None, unit):
                self.table.fault(row, self["unit"], f'the value is in "{unit}", but the unit is "{stated[row]}".')
            stated[row] = unit
        return [unit or column.unit for unit in stated] if column.unit and None in stated else stated

    def channel(self, column: Column) -> Measurements:
        """The values of a column that is one characteristic."""
        values = self.values_in(column)
        self.units.check_temperatures(column, values)
        return values

    def tell_of_time_unit(self) -> None:
        for column in (self["time"], self["duration"]):
            if not column or column.unit or not _OTHER_TIME_UNIT.search(fold(column.name)):
                continue
            self.table.notices.append(
                f'"{column.header}" is taken as written, so read its unit wherever the tracker says hours. '
                "A unit in brackets, as in `time [min]`, is converted."
            )

    def shared_fields(self, described: dict[str, list[Any]], rows: Sequence[int]) -> dict[str, Any]:
        """The fields of a test that has several rows, which must agree."""
        fields: dict[str, Any] = {}
        for name, column in described.items():
            given = list(dict.fromkeys(column[row] for row in rows if column[row] is not None))
            if name == "notes":
                given = ["; ".join(given)] if given else []
            if len(given) > 1 and name != "date":  # each value may have its own time, and the test has the first
                row = next(row for row in rows if column[row] == given[1])
                self.table.fault(row, self[name], f'this test has the {name} "{given[0]}" in an earlier row.')
            if given:
                fields[name] = min(given)
        if attributes := self.attributes(rows):
            fields["attributes"] = attributes
        return fields

    def test_columns(self) -> dict[str, list[Any]]:
        """The fields that describe a test, each with its column's values. Its results are the shape's to read."""
        described = (field for field in TEST_FIELDS if field.name not in ("outcome", "fixed"))
        return {field.name: self._values(field, column) for field in described if (column := self[field.header])}

    def attributes(self, rows: Sequence[int]) -> dict[str, str]:
        """Those of one test. Where its rows differ, each value is kept."""
        cells = {
            c.name if c.rank < 0 else c.header: dict.fromkeys(self.table.columns[c.index][r] for r in rows)
            for c in self.layout.attributes
        }
        return {header: text for header, values in cells.items() if (text := "; ".join(filter(None, values)))}

    def findings(self, times: list[float | None]) -> list[Finding]:
        table = self.table
        ids = table.read(self["defect"], lambda cell: None if fold(cell) in ("no", "нет") else cell)
        titles, states = table.read(self["title"], str), table.words(self["status"], STATES, "A defect's status")
        for row, resolution in enumerate(table.read(self["resolution"], str)):
            if resolution and meaning(resolution.replace("_", " "), STATES) == "open":  # closed, but with no fix
                states[row] = "open"
        details = {f.name: self._values(f, column) for f in DEFECT_DETAILS if (column := self[f.header])}
        return [
            Finding(
                *values, table.place(row), {n: cells[row] for n, cells in details.items() if cells[row] is not None}
            )
            for row, values in enumerate(zip(ids, titles, times, states, strict=True))
        ]

    def _values(self, field: Field, column: Column) -> list[Any]:
        match field.kind:
            case "word":
                return self.table.words(column, vocabulary_of(field), field.noun)
            case "date":
                return self.dates(column)
            case "day":
                cells = self.table.columns[column.index]
                self.table.columns[column.index] = ["" if _NOT_YET_SET.fullmatch(cell) else cell for cell in cells]
                return [day and day[:10] for day in self.dates(column)]
            case "hours":
                return self.table.hours(column)
            case "count":
                return self.table.counts(column)
            case "share":
                return self._shares(column, field.noun)
        return self.table.read(column, str) if field.name in BY_COMPANY else self.table.texts(column)

    def dates(self, column: Column | None) -> list[str | None]:
        if column is None:
            return [None] * len(self.table.rows)
        order = checked_order(self.options.date_order) or self.plan.settings.date_order
        zone = UTC if "utc" in fold(column.header) else self.options.zone(self.plan)
        return self.table.dates(column, self["clock"] if column == self["date"] else None, zone, order)

    def _shares(self, column: Column, what: str) -> list[float | None]:
        shares: list[float | None] = []
        numbers, units = self.table.quantities(column)
        for row, number in enumerate(numbers):
            percent = "%" in (units.get(row), column.unit)
            shares.append(number / 100 if number is not None and percent else number)
            if not 0 <= (shares[-1] or 0) <= 1:
                self.table.fault(row, column, f"{what} lies from 0 to 1, or from 0% to 100%.")
        return shares
