"""What a table says of its results outside its rows: limits in or above its header, and an overall verdict."""

import re
from itertools import takewhile

from tracker.domain.near_misses import mentions
from tracker.domain.text import fold, words_of
from tracker.domain.units import convertible, is_known, is_unit
from tracker.formats.tables.grid import Grid, Rows
from tracker.formats.tables.header_row import Header
from tracker.formats.tables.headers import Column, Vocabulary
from tracker.formats.tables.limit_rows import LimitRow, as_limit_row, refuse_if_passed
from tracker.formats.tables.verdict_columns import is_of_another_time
from tracker.formats.values.limits import LimitName, limit_named, written_band
from tracker.formats.values.numbers import looks_numeric
from tracker.formats.values.verdicts import tells_of_failure

_BAND_IN_A_HEADER = re.compile(r"(.+?)\s*(?:[\[(]([^\[\]()]+)[\])]|([<>≤≥][^\[\]()]+))")
_UNIT_FOR_ALL = re.compile(r"\W*(?:[^\d]{0,40}\b(?:in|в)|units?:?|einheit:?) ([^\s.]{1,12})\.?", re.IGNORECASE)
_UNIT_IN_A_LINE = re.compile(r"[\[(]([^\s\[\]()]{2,12})[\])]|\b(?:in|в) ([^\s.,;)]{2,12})")
_TEST_FAILED = re.compile(r"\W*(?:(?:test|unit|uut) )?failed\W*", re.IGNORECASE)


def _cells(row: list[str]) -> list[str]:
    """`Result: FAIL` is two, whether or not a delimiter follows the colon."""
    return [part.strip() for cell in row for part in re.split(r":(?!\d)", cell) if part.strip()]


def stated_failure(rows: list[list[str]]) -> str | None:
    """Of rows that hold no results, the first that says that something failed."""
    for cells in (cells for cells in map(_cells, rows) if cells and not is_of_another_time(cells[0])):
        if any(map(tells_of_failure, cells[1:])) or (len(cells) == 1 and _TEST_FAILED.fullmatch(cells[0])):
            return " ".join(cells)
    return None


def limits_above(grid: Grid, header: Header, vocabulary: Vocabulary) -> list[LimitRow]:
    """Rows straight over the header, whose cells are in its columns; and lines such as `Max leak: 5 mL/min`."""
    above = [(place + grid.first_number, grid.rows[place]) for place in reversed(range(header.row))]
    found = takewhile(bool, (as_limit_row(number, row) for number, row in above if any(row)))
    aligned = [row for row in found if row and len(row.cells) >= len(header.names)]
    lines = [(number, row) for number, row in above if all(number != taken.number for taken in aligned)]
    columns = [vocabulary.column(index, name) for index, name in enumerate(header.names)]
    aligned += filter(None, (_limit_line(number, row, columns) for number, row in lines))
    of_settings = filter(None, (_limit_line(grid.first_number - 1, row, columns) for row in grid.settings))
    for line in of_settings:  # an instrument's `Max force` is a statistic, unless a sample lies beyond it
        if not line.name.weak:
            aligned.append(line)
        elif line.name.role == "upper" and all(
            _unit_in(cell) in (None, c.unit) for cell, c in zip(line.cells, columns, strict=True)
        ):
            refuse_if_passed(line, Rows.of(grid.rows)[header.body :])
    return sorted(aligned, key=lambda row: row.number)


def _limit_line(number: int, row: list[str], columns: list[Column]) -> LimitRow | None:
    """One that names no column, such as `Spec: 11-13 Nm`, is for the only one that it can be for."""
    label, *given = _cells(row) or [""]
    label, _, unit = label.removesuffix("]").partition(" [")
    if given[:1] not in (["0"], ["1"]):  # those say whether an alarm went off
        label = re.sub(r"(?i)\balarm\b(?! (?:delay|time|count))", "limit", label)
    name, text = limit_named(label) if given else None, " ".join([*given, unit]).strip()
    if not name or not ((written_band(text) or {}).keys() & {"lower", "upper", "nominal"} or _is_one_limit(name, text)):
        return None
    if name.subject:
        own = [column for column in columns if "".join(words_of(column.name)) == name.subject]
    else:
        own = [
            c for c in columns if c.measured and c.field is None and not c.limit and _unit_in(text) in (None, c.unit)
        ]
    if not own or (not name.subject and (name.weak or len(own) > 1)):
        return None
    return LimitRow(number, name, [text if column in own else "" for column in columns])


def _unit_in(limit: str) -> str | None:
    if band := written_band(limit):
        return band.get("unit")
    return re.sub(r"^[-+−\d.,eE ]+", "", limit) or None


def _is_one_limit(name: LimitName, text: str) -> bool:
    return name.role in ("lower", "upper") and looks_numeric(text)


def with_units_stated_aside(names: list[str], rows: list[list[str]], vocabulary: Vocabulary) -> list[str]:
    """A title or remark such as `All pressures in bar` gives its unit to each bare planned name that it fits."""
    lines = [" ".join(filter(None, row)) for row in rows]
    stated = [(line, unit) for line in lines for unit in _units_in(line) if is_known(unit)]

    def named(name: str) -> str:
        known = vocabulary.characteristic(name) if fold(name) in vocabulary.planned else None
        fitting = [
            unit
            for line, unit in stated
            if known and known.unit and convertible(unit, known.unit)
            if _UNIT_FOR_ALL.fullmatch(line) or mentions(line, name)
        ]
        return f"{name} [{fitting[-1]}]" if fitting else name

    return list(map(named, names)) if stated else names


def _units_in(line: str) -> list[str]:
    """For all the values, or else in brackets or after `in`, as in `Leak test (L/min)`."""
    if match := _UNIT_FOR_ALL.fullmatch(line):
        return [match[1]]
    return [bracketed or after for bracketed, after in _UNIT_IN_A_LINE.findall(line[:200])]


def limits_in_headers(names: list[str], number: int) -> tuple[list[str], list[LimitRow]]:
    """`Vout (3.2-3.4 V)` is `Vout [V]` with a row of limits."""
    plain, bands = list(names), [""] * len(names)
    for index, name in enumerate(names):
        match = _BAND_IN_A_HEADER.fullmatch(name)
        band = written_band(match[2] or match[3]) or {} if match else {}
        if match and band.keys() & {"lower", "upper", "nominal"}:
            title, _, scale = match[1].rpartition(" ")
            if is_unit(band.get("unit", "")):
                plain[index], bands[index] = f"{match[1]} [{band['unit']}]", match[2] or match[3]
            elif "unit" not in band and title and len(scale) > 1 and is_unit(scale):  # `Hardness HRC (58-62)`
                plain[index], bands[index] = f"{title} [{scale}]", match[2] or match[3]
    return plain, [LimitRow(number, LimitName("band"), bands)] if any(bands) else []
