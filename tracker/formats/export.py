"""A campaign as tables in the shapes that the import reads, and those as CSV or XLSX."""

import io
import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from operator import attrgetter
from typing import Any

from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.fields import DEFECT_FIELDS, TEST_FIELDS
from tracker.domain.ledger import Ledger
from tracker.domain.notes import Advice
from tracker.domain.order import in_order
from tracker.domain.plan import Plan
from tracker.domain.plan_tables import PlanTable
from tracker.domain.records import Measurement, Test
from tracker.domain.text import counted, fold, listed
from tracker.formats.plain import to_csv
from tracker.formats.plan_tables.cells import values_of
from tracker.formats.tables.headers import ATTRIBUTE, Vocabulary

TABLES = ("tests", "measurements", "defects")

Columns = dict[str, list[Any]]  # by header

_SHEET_ROWS, _SHEET_COLUMNS, _CELL_CHARACTERS = 1_048_576, 16_384, 32_767  # Excel's limits
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_details = attrgetter("position", "lower", "upper", "recorded", "text", "attempt")
_PLACED_APART = ("date", "fixed", "notes", "attributes")
_FIRST_OF_A_DEFECT = ("title", "component", "severity", "status", "effectiveness")
_LATER = "9000-01-01T00:00:00+00:00"


@dataclass(slots=True)
class Tables:
    """Voided tests are left out, with all that was measured or seen in them."""

    plan: Plan
    ledger: Ledger
    stored: Mapping[str, Test]
    values: Sequence[Measurement]
    unsupported: Collection[str]  # the passes for which nothing speaks, which must not come back as stated ones
    notices: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if voided := [test.id for test in self.ledger.tests if test.voided]:
            self.notices.append(f"Voided tests are left out; only .json holds them: {listed(voided)}.")
            self.values = [m for m in self.values if self.stored[m.test].void_reason is None]

    def tests(self, *, alone: bool) -> Columns:
        """A log that stands `alone` also takes what it can of the other two tables."""
        tests = [test for test in self.ledger.tests if not test.voided]
        stored = [self.stored[test.id] for test in tests]
        seen: dict[str, list[str]] = defaultdict(list)
        for defect in self.ledger.by_number.values():
            for sighting in defect.sightings:
                seen[sighting.test].append(defect.id)
        columns: Columns = {
            "test": [test.id for test in tests],
            "date": [_day_or_time(test.date) for test in tests],
            "entered": self._entered(stored),
            **{f.header: [getattr(test, f.name) for test in tests] for f in TEST_FIELDS if f.name not in _PLACED_APART},
            "defects": [len(seen[test.id]) for test in tests],
            "defect ids": self._recurring([seen[test.id] for test in tests]) if alone else [],
            "fixed": self._fixed(stored, seen),
            "notes": [test.notes for test in tests],
            "unsupported": ["yes" if test.id in self.unsupported else None for test in tests],
        }
        columns = _used(columns, "test", "outcome", "defects")
        if alone:
            columns |= self._measured(columns)
            if any(d.title or d.component or d.severity or d.steps for d in self.ledger.defects):
                self.notices.append(
                    Advice(
                        "A test log only counts defects. {defects} or .xlsx describes them.",
                        defects=Option("table", "defects"),
                    )
                )
        return columns | self._attributes(stored, columns)

    def measurements(self) -> Columns:
        known = {characteristic.name: characteristic for characteristic in self.plan.characteristics}
        values = sorted(self.values, key=lambda m: self.ledger.place[m.test])
        units = {known[m.characteristic].position_unit for m in values if m.position is not None}
        if len(units) > 1:
            self.notices.append("Positions are each in their characteristic's own unit, which only .json states.")
        position = f"position [{unit}]" if len(units) == 1 and (unit := units.pop()) else "position"
        columns: Columns = {
            "test": [m.test for m in values],
            "characteristic": [m.characteristic for m in values],
            "value": [m.value for m in values],
            "unit": [known[m.characteristic].unit for m in values],
            position: [m.position for m in values],
            "lower": [m.lower for m in values],
            "upper": [m.upper for m in values],
            "exclusive": [m.exclusive for m in values],
            "outside": ["yes" if m.outside else None for m in values],
            "outcome": [m.recorded for m in values],
            "attempt": [m.attempt for m in values],
            "text": [str(bound) if (bound := m.bound(known[m.characteristic])) else m.text for m in values],
        }
        return _used(columns, "test", "characteristic", "value", "unit")

    def defects(self) -> Columns:
        defects = self.ledger.by_number.values()
        if unlinked := [defect.id for defect in defects if defect.test is None]:
            self.notices.append(f"Defects linked to no test are left out; only .json holds them: {listed(unlinked)}.")
        rows = [(defect, seen) for defect in defects for seen in defect.sightings]
        rows.sort(key=lambda row: (self.ledger.place[row[1].test], row[1].time or 0))
        described = {name: name for name in _FIRST_OF_A_DEFECT} | {field.header: field.name for field in DEFECT_FIELDS}
        columns: Columns = {"test": [seen.test for _, seen in rows], "time": [seen.time for _, seen in rows]}
        for header, name in {"defect": "id", **described}.items():
            columns[header] = [getattr(defect, name) for defect, _ in rows]
        return _used(columns, "test", "defect", "title", "status")

    def _entered(self, tests: list[Test]) -> list[str | None]:
        """An undated test stands at the time of its entry, which must go with it where the order depends on it."""
        afresh = [replace(test, entry=row, entered=_LATER) for row, test in enumerate(tests)]
        if in_order(afresh, self.plan.settings.zone) == afresh:
            return []
        times = iter(sorted(test.entered for test in tests if test.date is None))  # numbered tests may trade places
        return [None if test.date else next(times) for test in tests]

    def _recurring(self, seen: list[list[str]]) -> list[str | None]:
        """A bare count would turn a repeat into a new defect."""
        times = Counter(defect for defects in seen for defect in defects)
        return ["; ".join(d.replace(";", ",") for d in defects if times[d] > 1) or None for defects in seen]

    def _fixed(self, tests: list[Test], seen: Mapping[str, list[str]]) -> list[int | None]:
        """The import refuses a count that has too few defects to close, as when they were in a voided test."""
        bare = {defect.test: [defect.id] for defect in self.ledger.defects if defect.unexplained}
        backlog: dict[str, None] = {}
        counts, idle = [], []
        for test in tests:
            backlog |= dict.fromkeys(seen[test.id] or bare.get(test.id, []))
            possible = (test.fixed or 0) <= len(backlog)
            counts.append(test.fixed if possible else None)
            if not possible:
                idle.append(test.id)
            elif test.fixed:
                backlog = dict.fromkeys(list(backlog)[test.fixed :])
        if idle:
            self.notices.append(f"`fixed` is left blank where the log has too few open defects for it: {listed(idle)}.")
        return counts

    def _measured(self, log: Columns) -> Columns:
        """The characteristics that have one bare value in each of their tests."""
        values: dict[str, dict[str, float]] = defaultdict(dict)
        left, bare = set(), _details(Measurement("", "", 0))
        for m in self.values:
            if m.test in values[m.characteristic] or _details(m) != bare:
                left.add(m.characteristic)
            values[m.characteristic][m.test] = m.value
        columns = {}
        for c in (c for c in self.plan.characteristics if c.name in values and c.name not in left):
            header = f"{c.name} [{c.unit or ''}]"
            if self._read_as(header) == {(c.name, c.unit, True, None)}:
                columns[header] = [values[c.name].get(test) for test in log["test"]]
            else:
                left.add(c.name)
        if left:
            self.notices.append(
                Advice(
                    "A test log holds only single plain values, so it leaves out {sorted}. "
                    "{measurements} or .xlsx has them.",
                    sorted=listed(sorted(left)),
                    measurements=Option("table", "measurements"),
                )
            )
        return columns

    def _attributes(self, tests: list[Test], log: Columns) -> Columns:
        names = {fold(name): name for test in reversed(tests) for name in test.attributes}
        folded = [{fold(name): text for name, text in test.attributes.items()} for test in tests]
        columns = {}
        for key, name in sorted(names.items()):
            plain = key not in map(fold, log) and self._read_as(name) == {(name, None, False, None)}
            columns[name if plain else f"{ATTRIBUTE} {name}"] = [attributes.get(key) for attributes in folded]
        return columns

    def _read_as(self, header: str) -> set[tuple[str, str | None, bool, str | None]]:
        """What the import makes of a header, with this plan and with none."""
        columns = (Vocabulary(plan, {}).column(0, header) for plan in (self.plan, Plan("")))
        return {(column.name, column.unit, column.measured, column.field) for column in columns}


def of_the_plan(plan: Plan, table: PlanTable) -> Columns:
    """With no items, it has every header, to be filled in."""
    rows = [values_of(table, item) for item in table.items(plan)]
    columns = {field.name: [row[field.name] for row in rows] for field in table.fields}
    return _used(columns, *list(columns)[: 5 if rows else None])


def _used(columns: Columns, *always: str) -> Columns:
    return {name: cells for name, cells in columns.items() if name in always or cells.count(None) < len(cells)}


def _day_or_time(text: str | None) -> date | str | None:
    """A time stays text, since a spreadsheet's own has no zone."""
    return date.fromisoformat(text) if text and "T" not in text else text


def _spelt(cell: Any) -> Any:
    return {"nan": "NaN"}.get(str(cell), str(cell)) if isinstance(cell, float) and not math.isfinite(cell) else cell


def as_csv(columns: Columns) -> bytes:
    """Excel takes a file for UTF-8 only if it has the byte-order mark."""
    rows = zip(*(map(_spelt, cells) for cells in columns.values()), strict=True)
    return to_csv(list(columns), rows).encode("utf-8-sig")


def as_workbook(sheets: Mapping[str, Columns], notices: list[str]) -> bytes:
    from openpyxl import Workbook

    for name, columns in sheets.items():
        if max(map(len, columns.values()), default=0) >= _SHEET_ROWS or len(columns) > _SHEET_COLUMNS:
            raise InputError(
                Advice(
                    "The {name} are more than a sheet can hold. Export them as .csv with {table}.",
                    name=name,
                    table=Option("table", name),
                )
            )
    book, file = Workbook(write_only=True), io.BytesIO()
    for name, columns in sheets.items():
        _fill(book.create_sheet(name), columns)
        texts = (cell for cells in columns.values() for cell in cells if isinstance(cell, str))
        if cut := sum(len(_cut(text)) < len(text) for text in texts):
            notices.append(
                f"Sheet {name}: {counted(cut, 'text')} too long for a cell, and cut. .csv and .json cut none."
            )
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, columns: Columns) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell_of(value: Any) -> Any:
        value = _spelt(value)
        if not isinstance(value, str | float):
            return value
        # Left to itself, openpyxl makes formulas and errors of some texts, and drops a number's 17th digit.
        cell = WriteOnlyCell(sheet, _escaped(_cut(value)) if isinstance(value, str) else repr(value))
        cell.data_type = "s" if isinstance(value, str) else "n"
        return cell

    for number, (header, cells) in enumerate(columns.items(), 1):
        widest = max(len(str(cell)) for cell in (header, *cells[:1000]))
        sheet.column_dimensions[get_column_letter(number)].width = min(max(widest, 8), 60) + 2
    sheet.freeze_panes = "B2"
    headers = [cell_of(header) for header in columns]
    for cell in headers:
        cell.font = Font(bold=True)
    sheet.append(headers)
    for row in zip(*columns.values(), strict=True):
        sheet.append([cell_of(value) for value in row])


def _escaped(text: str) -> str:
    """The format's own way to write what XML cannot."""
    return _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _cut(text: str) -> str:
    """To what a cell holds once it is escaped. Excel counts in UTF-16."""
    if len(text) * 7 <= _CELL_CHARACTERS:
        return text
    while (excess := len(_escaped(text).encode("utf-16-le")) // 2 - _CELL_CHARACTERS) > 0:
        text = text[: -math.ceil(excess / 7)]
    return text
