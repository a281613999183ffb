"""Which column of a table of samples is their time or position, and which only counts them."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from tracker.domain.text import fold
from tracker.domain.unit_names import meanings
from tracker.formats.tables.headers import Column, Vocabulary, key
from tracker.formats.values.dates import clock_seconds, has_clock, is_day
from tracker.formats.values.unit_words import symbol_of

_ELAPSED = "elapsed|laufzeit|verstrichene?|écoulé|transcurrido|trascorso|прошло|経過時間"
_TIME = re.compile(
    rf"{_ELAPSED}|time|timestamp|datetime|runtime|uptime|epoch|unixtime|millis|seconds?|secs?|"
    r"(?:uhr|mess|prüf|test|versuchs)?zeit|zeitstempel|temps|heure|horodatage|tiempo|hora|tempo|ora|tijd|tid|aika|"
    r"czas|čas|idő|zaman|время|час|时间|時間|時刻|시간"
)
_QUALIFIER = re.compile(
    r"test|total|rel|relative?|abs|absolute?|run|sample|log|date|stamp|unix|utc|local|of|day|in|de|d|essai|ensayo|"
    r"prova|datum|дата|испытания|t|s|ms|us|min|h|с|\d+"
)
_COUNTER = re.compile(
    r"(?:scan|sweep|seq|sequence|sample|samples|index|idx|point|record|row|line|reading|data ?point|messpunkt|punkt|"
    r"échantillon|muestra|отсчет|точка)(?: (?:no|nr|num|number|index))?|(?:lfd )?(?:no|nr|n|num|number|nummer)|"
    r"номер|no п п|序号|番号|column 1"
)
_COUNT = re.compile(r"([0-9]{1,15})(?:[.,]0+)?")
_BRACKETS = re.compile(r"\s*(?:[\[(]([^\[\]()]*)[\])]|[/,]\s*(\w{1,3}))$")


def find_position(columns: list[Column], seen: Sequence[Sequence[str]], vocabulary: Vocabulary) -> Column | None:
    """For a table with no column named for one. `seen` has the first cells of each column, less the blanks."""
    if len(columns) < 2:
        return None
    free = [column for column in columns if may_be_position(column, vocabulary.planned)]
    first = columns[0] if columns[0] in free and is_steady(seen[0]) else None
    if first and not is_counter(first.header, seen[0]):
        return find_time([c for c in free if c == first or names_time(c.header)], seen) or first
    return find_time(free, seen) or first


def may_be_position(column: Column, planned: Collection[str]) -> bool:
    """A characteristic is none, unless it is named for time: an import that missed the time put it in the plan."""
    timed = names_time(column.header) or (column.index == 0 and is_time_unit(unit_in_header(column.header)))
    return column.rank >= 0 and (fold(column.name) not in planned or timed)


def find_time(columns: Sequence[Column], seen: Sequence[Sequence[str]]) -> Column | None:
    """The one that is named for time in some language, or else the first that holds times."""
    times = [column for column in columns if is_time(column.header, seen[column.index])]
    return min(times, key=lambda column: not names_time(column.header), default=None)


def is_time(header: str, cells: Sequence[str]) -> bool:
    if not cells:
        return False
    if all(clock_seconds(cell) is not None or (is_day(cell) and has_clock(cell)) for cell in cells[:20]):
        return names_time(header) or len(set(cells)) > 1
    steps = _steps(cells)
    if steps is None:
        return False
    if names_time(header):  # it may start again, with each sweep
        return 2 * sum(step >= 0 for step in steps) > len(steps) and any(steps) if steps else True
    return is_time_unit(unit_in_header(header)) and bool(steps) and min(steps) > 0


def names_time(header: str) -> bool:
    name, unit = _BRACKETS.sub("", header), unit_in_header(header)
    if name == "t" or (name == "T" and is_time_unit(unit)):
        return True
    words = key(name).split()
    return any(map(_TIME.fullmatch, words)) and all(_TIME.fullmatch(w) or _QUALIFIER.fullmatch(w) for w in words)


def names_elapsed_time(header: str) -> bool:
    return bool(re.search(_ELAPSED, key(header)))


def unit_in_header(header: str) -> str:
    match = _BRACKETS.search(header)
    return symbol_of((match[1] or match[2] or "").strip()) if match else ""


def is_time_unit(unit: str) -> bool:
    return any(name.endswith(("second", "minute", "hour", "day")) and "/" not in name for name in meanings(fold(unit)))


def names_counter(header: str) -> bool:
    """By its name, or by what stands for its unit, as in `X [Sequence]`."""
    unit = unit_in_header(header)
    return bool(_COUNTER.fullmatch(key(unit or header))) and header != "N" and unit != "N"


def is_counter(header: str, cells: Sequence[str]) -> bool:
    if not (cells and names_counter(header) and None not in map(count_in, cells)):
        return False
    steps = _steps(cells) or []
    return 2 * steps.count(1) >= len(steps)


def count_in(cell: str) -> int | None:
    match = _COUNT.fullmatch(cell)
    return int(match[1]) if match else None


def is_steady(cells: Sequence[str]) -> bool:
    """Its numbers only rise, or only fall."""
    steps = _steps(cells)
    return bool(cells) and steps is not None and (not steps or (any(steps) and not min(steps) < 0 < max(steps)))


def _steps(cells: Sequence[str]) -> list[float] | None:
    try:
        return [after - before for before, after in pairwise(float(cell.replace(",", ".")) for cell in cells)]
    except ValueError:
        return None
