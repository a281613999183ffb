"""The rows that name a block of samples and give its units, told from the settings above and among them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from tracker.formats.instruments.samples import filled_width, is_figure
from tracker.formats.instruments.settings import COMMENT_MARK, Setting, settings_in, values_of
from tracker.formats.tables.grid import Grid
from tracker.formats.tables.header_row import read_header, states_unit, unit_in, with_units
from tracker.formats.tables.headers import Vocabulary, key
from tracker.formats.tables.position import is_time_unit, names_counter, names_time, unit_in_header
from tracker.formats.values.dates import has_clock
from tracker.formats.values.unit_words import symbol_of

SOURCE = re.compile(r"source|(?:channel|trace|signal|waveform) ?(?:name)?|kanal(?:name)?|quelle|voie|canal|канал")
_UNIT = re.compile(r"(?:vertical|v|y|y axis)? ?units?|einheit|unité|unidad|единицы|ед изм")
_OF_A_SETTING = re.compile(
    rf"source|(?:trace|channel|signal) ?name|model|operator|comment|label|{_UNIT.pattern}|\w+ units?"
)
_OF_A_LIFE = re.compile(r"\b(?:status|state|result|outcome|date|fail\w*|censor\w*)\b")  # beside `Unit`, the article
_CLOCK_FORMAT = re.compile(r"[\[(]?(?:[hmsdy]{1,4}[:./ -]+)+[hmsdyf0]{1,4}[\])]?", re.IGNORECASE)
_STAMP_AND_RECORD = ("TS", "RN")  # in a row of units
_MOST_BETWEEN = 6  # rows between the names and the samples


@dataclass(frozen=True, slots=True)
class Heading:
    names: list[str]  # each with its unit
    rows: tuple[int, ...]  # those that it is made of, the names first
    settings: list[Setting]  # that stand in it, to the right of the names


def find_heading(rows: Sequence[list[str]], gap: range, width: int, vocabulary: Vocabulary) -> Heading | None:
    """`gap` is the rows above the samples, and `width` that of the samples."""
    near = [place for place in gap if any(map(str.isalnum, "".join(rows[place])))][-_MOST_BETWEEN:]
    cells = {place: _uncommented(rows[place], width, rows[gap.stop]) for place in near}
    for above, place in reversed(list(pairwise(near))):
        if _may_be_names(cells[above], width, numbered=True) and _are_units(cells[place], cells[above], width):
            return _heading(rows, gap, (above, place), cells, width, vocabulary)
        if _may_be_names(cells[place], width) and any(map(names_time, cells[place])):
            break
    candidates = [place for place in near if _may_be_names(cells[place], width)]
    timed = [place for place in candidates if any(map(names_time, cells[place][:width]))]
    if timed and filled_width(cells[timed[-1]]) >= width:
        return _heading(rows, gap, (timed[-1],), cells, width, vocabulary)
    if candidates and candidates[-1] == near[-1]:
        return _heading(rows, gap, (near[-1],), cells, width, vocabulary)
    return None


def names_from_settings(settings: Sequence[Setting], count: int) -> list[str]:
    """For `count` channels that have no header."""
    sources, units = values_of(settings, SOURCE), values_of(settings, _UNIT)
    names = list(sources) if len(sources) == count else [f"channel {number + 1}" for number in range(count)]
    return with_units(names, list(units) if len(units) == count else [])


def describes_channels(settings: Sequence[Setting]) -> bool:
    return bool(values_of(settings, SOURCE) or values_of(settings, _UNIT))


def ends_with_units(rows: Sequence[list[str]]) -> bool:
    """As the file of a run that took no samples does."""
    last = next((row for row in reversed(rows) if any(row)), [])
    return len(last) > 1 and all(map(states_unit, filter(None, last)))


def _uncommented(row: list[str], width: int, sample: list[str]) -> list[str]:
    """A lone # heads a column that counts the samples, unless the row has a cell too many."""
    if row and COMMENT_MARK.fullmatch(row[0]):
        counts = len(row) == len(sample) and sample[0].isdecimal() and any(map(has_clock, sample[1:2]))
        return row[1:] if filled_width(row) > width and not counts else row
    return [COMMENT_MARK.sub("", row[0]), *row[1:]] if row else row


def _may_be_names(row: list[str], width: int, *, numbered: bool = False) -> bool:
    """Channels may go by their numbers, where a row of units or the name of a time shows that it is a header."""
    cells = [cell for cell in row[:width] if cell]
    if not cells or (len(cells) < 2 <= width and row[0]) or (filled_width(row) > width == 1 and is_figure(row[1])):
        return False
    if row[0].endswith(":") or re.search(r"\w(?:: | ?= ?)\S", row[0]):
        return False
    of_articles = key(row[0]) == "unit" and any(map(_OF_A_LIFE.search, map(key, cells[1:])))
    may_be_a_setting = _OF_A_SETTING.fullmatch(key(row[0])) and len(cells) > 1 and not of_articles
    if may_be_a_setting and not any(map(unit_in_header, cells[1:])):
        return False
    figures = [cell for cell in cells if is_figure(cell)]
    numbered = numbered or names_time(row[0]) or names_counter(row[0]) or key(row[0]) in ("x", "x axis")
    return not figures or (numbered and all(map(str.isdecimal, figures)) and len(set(figures)) == len(figures))


def _are_units(whole_row: list[str], names: list[str], width: int) -> bool:
    row = whole_row[:width]
    pairs = [(name, cell) for name, cell in zip([*names, *[""] * len(row)], row, strict=False) if unit_in(cell)]
    if any(is_figure(cell) and cell != "1" for _, cell in pairs) or any(cell == "t" for cell in row[:1]):
        return False
    if any(names_time(name) and is_time_unit(symbol_of(unit_in(cell))) for name, cell in pairs):
        return True
    if any(names_time(cell) and not states_unit(cell) and not names_time(name) for name, cell in pairs):
        return False
    stated = [states_unit(cell) for _, cell in pairs if states_unit(cell) or not _says_no_unit(cell)]
    if any(stated) and len(names) > width and any(map(is_figure, whole_row[width:])):  # it ends with settings
        return True
    return bool(stated) and 2 * sum(stated) + stated[0] > len(stated)


def _says_no_unit(cell: str) -> bool:
    return cell in _STAMP_AND_RECORD or names_counter(cell) or names_time(cell) or bool(_CLOCK_FORMAT.fullmatch(cell))


def _heading(
    rows: Sequence[list[str]],
    gap: range,
    places: tuple[int, ...],
    cells: dict[int, list[str]],
    width: int,
    vocabulary: Vocabulary,
) -> Heading:
    names, units = cells[places[0]], cells[places[1]] if len(places) > 1 else []
    # Beyond the samples, a name over a number is a setting, as is `name = number`.
    beyond = [[name, unit] for name, unit in zip(names[width:], units[width:], strict=False) if is_figure(unit)]
    beyond += [[name] for name in names[width:] if "=" in name]
    if beyond:
        names, units = names[:width], units[:width]
    units = ["" if unit in _STAMP_AND_RECORD else unit for unit in units]
    groups = places[0] - 1
    if groups in gap and _may_be_groups(rows[groups], width):
        joined = read_header(Grid([rows[groups], names]), vocabulary, 2).names
        if joined != [" ".join(name.split()) for name in names]:
            names, places = joined, (*places, groups)
    names = [" ".join(name.split()) for name in with_units(names, units)]
    return Heading(names[: filled_width(names)], places, settings_in(beyond, None))


def _may_be_groups(row: list[str], width: int) -> bool:
    return len(row) >= width - 1 and len(row) > 2 and _may_be_names(row, width)
