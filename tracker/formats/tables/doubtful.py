"""Tables that can be read, but perhaps not as they were meant. Each is refused, with the way to say what it is."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from math import isfinite
from statistics import fmean, median, pvariance

from tracker.domain.controls import Option
from tracker.domain.errors import FileError, InputError
from tracker.domain.notes import Advice, joined
from tracker.domain.text import fold, listed, words_of
from tracker.formats.tables.body import SPILT
from tracker.formats.tables.columns import mostly_numeric
from tracker.formats.tables.defect_columns import JUDGING
from tracker.formats.tables.headers import ATTRIBUTE, Column, Vocabulary, key
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.table import Table
from tracker.formats.values.dates import clock_hours, has_clock, read_date
from tracker.formats.values.numbers import is_missing, looks_numeric

_MANY_ROWS, _MANY_COUNTED, _SAMPLE = 12, 100, 500
_SIGNAL, _SMOOTH = 30, 0.3  # rows; von Neumann's ratio, which is near 2 for independent values
_SAMPLING = 5  # seconds
_OF_FAILURE = re.compile(
    r"fail(?:ure|ures|ed)?|errors?|faults?|defects?|nonconform\w+|anomaly|problems?|fehler\w*|отказ\w*"
)
_MANY_COLUMNS = 15
_FEW, _SHORT = 8, 30  # distinct cells; characters
_DESCRIPTIVE = re.compile(
    r"material|werkstoff|alloy|supplier|vendor|manufacturer|customer|project|product|model|rig|bench|stand|station|"
    r"fixture|machine|lab|laboratory|site|location|room|shift|batch|lot|heat|group|type|form|shape|geometry|"
    r"orientation|direction|colou?r|fluid|medium|method|process|treatment|standard|reference|engineer|inspector|by|"
    r"firmware|software|revision|rev|материал|поставщик|стенд|партия|смена|группа"
)
_WHOLE = re.compile(r"[-+]?\d+")


def refuse_a_logger_s_file(table: Table, layout: Layout) -> None:
    """Each of its samples would become a passed test."""
    test = layout.fields.get("test")
    if layout.shape != "test log" or layout.fields.keys() & {*JUDGING, "defect", "title"} - {"outcome"}:
        return
    article = layout.fields.get("article")
    if article and (len(table.rows) < _MANY_ROWS or len(set(table.columns[article.index])) > 1):
        return
    if test and not (test.rank > 0 and key(test.name) in ("no", "nr", "id", "номер", "no п п")):
        return
    others = [c for c in (*layout.attributes, *layout.measurements, *layout.fields.values()) if c != test]
    others = [column for column in others if column.rank >= 0 or column.field in ("time", "position", "date")]
    named = any(column.field in ("time", "position") for column in others)
    if test and len(table.rows) < _MANY_ROWS:
        return
    if layout.fields.keys() & {"outcome", "article"}:  # only the pace of its rows can tell against those
        sampled = any(_is_seconds_apart(table.columns[c.index][:_SAMPLE], c) for c in others)
    else:
        sampled = named or (
            len(table.headers) > 1 and any(_is_an_axis(table.columns[c.index][:_SAMPLE], c) for c in others)
        )
        sampled |= not (test or layout.attributes or layout.fields) and _are_signals(table, layout.measurements)
    if sampled:
        raise InputError(
            Advice(
                "it looks like a logger's file. Attach it to its test with {id}; or, if each row is a test, name "
                "its ids with {map}.",
                id=Option("test", "ID"),
                map=Option("map", {"test": "COLUMN"}),
            )
        )


def _are_signals(table: Table, columns: Sequence[Column]) -> bool:
    """Each sample lies close to the one before, as no specimens do unless they are sorted."""
    smooth = []
    for column in (column for column in columns if column.rank >= 0):
        numbers = [x for x in map(_on_an_axis, table.columns[column.index][:_SAMPLE]) if x is not None and isfinite(x)]
        steps = [b - a for a, b in pairwise(numbers)]
        if len(numbers) >= _SIGNAL and any(steps):
            spread, unsorted = max(numbers) - min(numbers), min(steps) < 0 < max(steps)
            variance = pvariance([(x - numbers[0]) / spread for x in numbers]) if isfinite(spread) else 0
            smooth.append(unsorted and fmean((step / spread) ** 2 for step in steps) < _SMOOTH * variance)
    return any(smooth)


def _is_seconds_apart(cells: Sequence[str], column: Column) -> bool:
    if len(cells) < _MANY_ROWS or not (
        column.field == "date" or (column.field == "time" and column.unit in ("s", "ms"))
    ):
        return False
    times = [
        time for time in map(_on_an_axis, cells) if time is not None and (column.field == "time" or ":" in cells[0])
    ]
    steps = [(b - a) / (1000 if column.unit == "ms" else 1) for a, b in pairwise(times)]
    return len(times) == len(cells) and min(steps) >= 0 and 0 < median(steps) <= _SAMPLING


def _is_an_axis(cells: Sequence[str], column: Column) -> bool:
    """It rises or falls steadily. Specimens are also counted from 1, but seldom by the hundred."""
    if column.field == "date":
        minutes = [
            re.sub(r"(\d:\d\d):\d\d.*", r"\1", cell) for cell in cells if has_clock(cell) and "T00:00:00" not in cell
        ]
        if 2 * len(set(minutes)) < len(minutes):
            return True
    numbers = list(map(_on_an_axis, cells))
    if len(cells) < _MANY_ROWS or None in numbers:
        return False
    steps = [b - a for a, b in pairwise(x for x in numbers if x is not None)]
    usual = median(steps)
    if not usual or any(step * usual < 0 for step in steps) or (column.field == "date" and abs(usual) >= 3600):
        return False
    if usual == 1 and numbers[0] == 1 and not column.measured:
        return len(cells) >= _MANY_COUNTED
    return sum(abs(step / usual - 1) <= 0.5 for step in steps) >= 0.8 * len(steps)


def _on_an_axis(cell: str) -> float | None:
    """A number, or a time in seconds."""
    with suppress(ValueError):
        return float(cell.replace(",", "."))
    if (hours := clock_hours(cell)) is not None:
        return 3600 * hours
    for order in ("dmy", "mdy") if has_clock(cell) else ():
        with suppress(InputError):
            return datetime.fromisoformat(read_date(cell, UTC, order)).replace(tzinfo=UTC).timestamp()
    return None


def refuse_a_spilt_comma(table: Table, layout: Layout) -> None:
    """1,5 with no quotes is a whole number, and digits in the notes after it."""
    texts = {c.index: c for c in (*layout.attributes, layout.fields.get("notes")) if c and c.rank >= 0}
    for value in layout.values if table.delimiter == "," else ():
        after, numbers = texts.get(value.index + 1), table.columns[value.index]
        if after is None or (after.field != "notes" and mostly_numeric([c for c in table.columns[after.index] if c])):
            continue
        pairs = enumerate(zip(numbers, table.columns[after.index], strict=True))
        row = next((row for row, (a, b) in pairs if b.isdecimal() and _WHOLE.fullmatch(a)), None)
        if row is not None and not any("." in number for number in numbers):
            cause = Advice(
                '"{value}" is {whole} and "{after}" is {digits}. {spilt} If they are two cells, use {map}.',
                value=value.header,
                whole=numbers[row],
                after=after.header,
                digits=table.columns[after.index][row],
                spilt=SPILT,
                map=Option("map", {after.field or f"{ATTRIBUTE} {after.header}": after.header}),
            )
            raise FileError([(table.place(row), cause)])


def unexplained_columns(table: Table, layout: Layout, vocabulary: Vocabulary) -> list[tuple[str, str]]:
    """Where a file has no outcome or limits of its own, the columns left over that could hold them."""
    own = layout.fields.keys() & {*JUDGING, "defect", "title"} or layout.limits or table.limit_rows
    if own or layout.shape not in ("test log", "measurements") or _is_a_data_set(layout):
        return []
    faults: list[tuple[str, str]] = []
    for column in (column for column in (*layout.attributes, *layout.measurements) if column.rank >= 0):
        cells = [cell for cell in table.columns[column.index] if not is_missing(cell)]
        meanings = _other_meanings if column in layout.measurements else _likely_meanings
        targets = list(meanings(column, cells, table, layout, vocabulary)) if cells else []
        if targets:
            maps = [Advice("{map} {if_it}", map=Option("map", {to: column.header}), if_it=why) for to, why in targets]
            keep = Option("map", {f"{ATTRIBUTE} {column.header}": column.header})
            cause = Advice(
                "it holds {cells}, which may be bad news, and the file has no outcome or limits. "
                "Use {maps}; or {keep} if it only describes the test.",
                cells=listed(list(dict.fromkeys(cells)), 4),
                maps=joined(maps, "; "),
                keep=keep,
            )
            faults.append((f'column "{column.header}"', cause))
    return faults


def _is_a_data_set(layout: Layout) -> bool:
    """It describes its specimens at length, or the user has picked its readings out by hand."""
    return len(layout.attributes) >= _MANY_COLUMNS or ("value" in layout.fields and layout.fields["value"].rank < 0)


def _other_meanings(
    column: Column, cells: list[str], table: Table, layout: Layout, vocabulary: Vocabulary
) -> Iterator[tuple[str, str]]:
    """Of a column with a unit: `Required [N]`, or a `Failed at [h]` that only some rows have."""
    if fold(column.name) in vocabulary.planned:
        return
    if column.limit and column.limit.role == "band" and not column.limit.subject and len(layout.measurements) > 1:
        yield "upper", "if it is an upper limit"
        yield "lower", "if it is a lower one"
    elif len(cells) < len(table.rows) and any(map(_OF_FAILURE.fullmatch, words_of(column.name))):
        yield "failed", "if a row that has one failed"
    else:
        return
    yield f"{column.name} [{column.unit or ''}]", "if it was measured"


def _likely_meanings(
    column: Column, cells: list[str], table: Table, layout: Layout, vocabulary: Vocabulary
) -> Iterator[tuple[str, str]]:
    distinct = set(cells)
    of_failure = any(map(_OF_FAILURE.fullmatch, words_of(column.name))) and distinct != {"0"}
    if of_failure and not all(map(looks_numeric, distinct)):
        yield "failed", "if any entry but 0 or no is a failure"
        yield "defect", "if it names defects"
        return
    if any(map(_DESCRIPTIVE.fullmatch, words_of(column.name))) and not column.limit:
        return
    if not all(map(looks_numeric, distinct - {"0"})) and not mostly_numeric([cell for cell in cells if cell != "0"]):
        if _are_few_short_words(distinct, sparse=len(cells) < len(table.rows) or "0" in distinct):
            yield "outcome", "once its words are pass and fail"
            yield "failed", "if any entry but no is a failure"
            yield "passed", "if a yes is a pass"
            yield "defect", "if it names defects"
        return
    if all(map(str.isdecimal, distinct)) and len(distinct) <= _FEW and (distinct <= {"0", "1"} or "0" in distinct):
        yield "failed", "if any number but 0 is a failure"
        yield "passed", "if 1 is a pass"
        yield "defects", "if it counts defects"
    elif column.limit or _could_limit_a_value(column, cells, table, layout, vocabulary):
        yield "upper", "if it is an upper limit"
        yield "lower", "if it is a lower one"
        yield f"{column.header} [UNIT]", "if it was measured"
    elif planned := [name for name in vocabulary.limited if set(words_of(name)) <= set(words_of(column.name))]:
        yield min(planned), "if it is that characteristic, in the plan's unit"


def _are_few_short_words(distinct: set[str], *, sparse: bool) -> bool:
    """Codes with digits in every row are labels. In only some rows, they may be errors."""
    short = all(len(cell) <= _SHORT for cell in distinct)
    return len(distinct) <= _FEW and short and (sparse or not all(re.search(r"\d", cell) for cell in distinct))


def _could_limit_a_value(
    column: Column, cells: list[str], table: Table, layout: Layout, vocabulary: Vocabulary
) -> bool:
    """A limit stays the same for one characteristic, and stands near its value."""
    if names := layout.fields.get("characteristic"):
        unlimited = any(fold(name) not in vocabulary.limited for name in set(table.columns[names.index]))
        pairs = set(zip(table.columns[names.index], table.columns[column.index], strict=True))
        return unlimited and len(pairs) <= 2 * len(set(table.columns[names.index]))
    numeric = {c.index for c in layout.attributes if mostly_numeric(list(filter(None, table.columns[c.index][:50])))}
    near = [c for c in layout.values if abs(c.index - column.index) <= 2 and fold(c.name) not in vocabulary.limited]
    beside = any(abs(c.index - column.index) == 1 or (c.index + column.index) // 2 in numeric for c in near)
    return beside and len(set(cells)) <= max(1, len(cells) // 3)
