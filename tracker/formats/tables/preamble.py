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
from tracker.formats.values.limits import LimitName, gives_limits, limit_named, split_at_a_band, written_band
from tracker.formats.values.numbers import looks_numeric
from tracker.formats.values.verdicts import tells_of_failure

_BRACKETS = re.compile(r"(.+?)\s*[\[(]([^\[\]()]+)[\])]")
_PLAINLY_A_LIMIT = re.compile(r"(?i)±|\+/?-|\b(?:max|min)\D*\d|\bmax|не [бм]")  # 1-5 and >18 may only describe
_A_CONDITION = re.compile(r"(?i)(?:\b(?:at|after|for|bei|nach|при|после)|@)$")
_A_DEMAND = re.compile(
    r"(?i)\b(?:must|shall|accept\w*|criteri\w+|require\w+|spec|specification|limits?|muss|anforderung|"
    r"долж\w+|требовани\w+|норма)\b"
)
_UNIT_FOR_ALL = re.compile(r"\W*(?:[^\d]{0,40}\b(?:in|в)|units?:?|einheit:?) ([^\s.]{1,12})\.?", re.IGNORECASE)
_UNIT_IN_A_LINE = re.compile(r"[\[(]([^\s\[\]()]{2,12})[\])]|\b(?:in|в) ([^\s.,;)]{2,12})")
_TEST_FAILED = re.compile(r"\W*(?:(?:test|unit|uut) )?failed\W*", re.IGNORECASE)

_Lines = list[tuple[int, list[str]]]  # each with its number in the file


def _cells(row: list[str]) -> list[str]:
    """`Result: FAIL` is two, whether or not a delimiter follows the colon."""
    return [part.strip() for cell in row for part in re.split(r":(?!\d)", cell) if part.strip()]


def stated_failure(rows: list[list[str]]) -> str | None:
    """Of rows that hold no results, the first that says that something failed."""
    for cells in (cells for cells in map(_cells, rows) if cells and not is_of_another_time(cells[0])):
        if any(map(tells_of_failure, cells[1:])) or (len(cells) == 1 and _TEST_FAILED.fullmatch(cells[0])):
            return " ".join(cells)
    return None


def limits_aside(grid: Grid, header: Header, remarks: _Lines, vocabulary: Vocabulary) -> list[LimitRow]:
    """Rows straight over the header, in its columns; and lines such as `Max leak: 5 mL/min`, above or in remarks."""
    above = [(place + grid.first_number, grid.rows[place]) for place in reversed(range(header.row))]
    found = takewhile(bool, (as_limit_row(number, row) for number, row in above if any(row)))
    aligned = [row for row in found if row and len(row.cells) >= len(header.names)]
    lines = [(number, row) for number, row in above if all(number != taken.number for taken in aligned)]
    columns = [vocabulary.column(index, name) for index, name in enumerate(header.names)]
    aligned += filter(None, (_limit_line(n, row, columns) or _demand(n, row, columns) for n, row in lines))
    for number, row in remarks:  # there a `Max force` is a statistic
        line = _limit_line(number, row, columns)
        aligned += filter(None, [line if line and not line.name.weak else _demand(number, row, columns)])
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
    match = _BRACKETS.fullmatch(label)
    label, unit = match.groups() if match and (label.endswith("]") or is_unit(match[2])) else (label, "")
    if given[:1] not in (["0"], ["1"]):  # those say whether an alarm went off
        label = re.sub(r"(?i)\balarm\b(?! (?:delay|time|count))", "limit", label)
    name, text = limit_named(label) if given else None, " ".join([*given, unit]).strip()
    if not name or not (gives_limits(text) or _is_one_limit(name, text)):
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


def _demand(number: int, row: list[str], columns: list[Column]) -> LimitRow | None:
    """A sentence such as `The force must be at least 50 N`, which names one column and ends in its limits."""
    line = " ".join(filter(None, row)).rstrip(".")
    if not _A_DEMAND.search(line) or not (parts := split_at_a_band(line)) or _A_CONDITION.search(parts[0]):
        return None
    words, band = parts
    unit = _unit_in(band)
    own = [c for c in columns if c.measured and c.field is None and not c.limit and mentions(words, c.name)]
    own = [c for c in own if unit in (None, c.unit) or (unit and is_known(unit) and convertible(unit, c.unit))]
    cells = [band if column in own else "" for column in columns]
    return LimitRow(number, LimitName("band"), cells) if len(own) == 1 else None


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
    parts = [_name_and_band(name) or (name, "") for name in names]
    bands = [band for _, band in parts]
    return [name for name, _ in parts], [LimitRow(number, LimitName("band"), bands)] if any(bands) else []


def _name_and_band(header: str) -> tuple[str, str] | None:
    if (match := _BRACKETS.fullmatch(header)) and gives_limits(match[2]):
        name, band = match.groups()
    elif match and is_unit(match[2]):  # in `Flow 23 ±2 °C (L/s)` the band is a condition
        parts = split_at_a_band(match[1])
        return _name_and_band(f"{match[1]} {match[2]}") if parts and not _unit_in(parts[1]) else None
    elif (parts := split_at_a_band(header)) and (parts[1][0] in "<>≤≥" or _PLAINLY_A_LIMIT.search(parts[1])):
        name, band = parts
    else:
        return None
    if _A_CONDITION.search(name):
        return None
    title, _, scale = name.rpartition(" ")
    unit, plainly = _unit_in(band), _PLAINLY_A_LIMIT.search(band)
    if (own := _BRACKETS.fullmatch(name)) and is_unit(own[2]) and unit in (None, own[2]):
        return name, band
    if unit:
        return (f"{name} [{unit}]", band) if is_unit(unit) else None
    if title and (len(scale) > 1 or scale in "NV%") and is_unit(scale):  # `Hardness HRC (58-62)`, but not `Gauge A`
        return f"{title} [{scale}]", band
    return (name, band) if plainly else None
