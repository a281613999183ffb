"""Splits a logger's rows into blocks of samples, each with its names and the settings above it."""

import re
from dataclasses import dataclass, field
from statistics import mode

from tracker.domain.text import fold
from tracker.formats.instruments.heading import SOURCE, Heading, find_heading
from tracker.formats.instruments.samples import filled_width, is_figure, runs_of_samples
from tracker.formats.instruments.settings import Setting, settings_in
from tracker.formats.tables.grid import Grid, Rows
from tracker.formats.tables.header_row import states_unit
from tracker.formats.tables.headers import Vocabulary, key
from tracker.formats.tables.position import is_time, names_time, unit_in_header

_SAMPLE = 200  # rows
_FEW = 3  # rows
_MOST_CHANNELS = 100  # rows, in a table of the channels' settings
_OPENS_A_BLOCK = re.compile(rf"(?:segment|block|sweep|record|abschnitt|{SOURCE.pattern})(?: no| nr| number)?(?: \d+)?")
SUMMARY = re.compile(r"m(?:in|ax|ean|ittel|oyen)|av(?:g|erage)|total|sum|count|samples|points|мин|макс|сред|итог")
_A_LIMIT = re.compile(r"\b(?:limits?|[lu]sl|tol|tolerance|spec|nominal|\w*grenze|допуск|предел|норма)\b")

_Span = tuple[Heading | None, range]  # the rows of a block, under any heading of its own


@dataclass(slots=True)
class Block:
    names: list[str]  # empty where it has no header
    rows: Rows
    start: int  # the place of its first row in the file, from 0
    header: int  # and that of its names
    settings: list[Setting] = field(default_factory=list)

    def seen(self, index: int) -> list[str]:
        """The first figures of a column."""
        return [cell for cell in self.rows[:_SAMPLE].column(index) if is_figure(cell)]

    @property
    def width(self) -> int:
        return _width(self.rows)

    @property
    def time_column(self) -> int | None:
        return next((index for index, name in enumerate(self.names) if is_time(name, self.seen(index))), None)


def split_blocks(grid: Grid, vocabulary: Vocabulary) -> tuple[list[Block], list[Setting]]:
    """The blocks, and the footer. There are none where the rows are not plainly samples among settings."""
    rows = Rows.of(grid.rows)
    spans = _spans(rows, grid.delimiter, vocabulary)
    blocks: list[Block] = []
    end = 0
    for heading, run in spans:
        names = heading.names if heading else blocks[-1].names if blocks else []
        first = max(heading.rows) + 1 if heading else run.start
        if _has_labelled_rows(rows, run, first, names):
            return [], []
        run = _with_limits(rows, run, first)
        above = [rows[place] for place in range(end, run.start) if not heading or place not in heading.rows]
        settings = settings_in(above, grid.delimiter) + (heading.settings if heading else [])
        header = heading.rows[0] if heading else run.start - 1
        blocks.append(Block(names, rows[run.start : run.stop], run.start, header, settings))
        end = run.stop
    return _without_tables_of_settings(blocks, vocabulary), settings_in(rows[end:], grid.delimiter) if blocks else []


def _width(rows: Rows) -> int:
    """Of the samples. A remark at the end of a few rows does not count."""
    sample = [row for row in rows[:_SAMPLE] if any(row)]
    figures = max((place + 1 for row in sample for place, cell in enumerate(row) if is_figure(cell)), default=0)
    return max(figures, mode(map(filled_width, sample))) if sample else 0


def _spans(rows: Rows, delimiter: str | None, vocabulary: Vocabulary) -> list[_Span]:
    """Rows between samples that open no new block stay in theirs, to be skipped or refused as in any table."""
    spans: list[_Span] = []
    end = 0
    for run in _less_numbered_names(rows, runs_of_samples(rows)):
        if spans and not any(any(rows[place]) for place in range(end, run.start)):
            spans[-1], end = _lengthened(spans[-1], run), run.stop
            continue
        heading = find_heading(rows, range(end, run.start), _width(rows[run.start : run.stop]), vocabulary)
        if heading and all(not above and len(span) <= max(len(run), _FEW) for above, span in spans):
            # Any figures so far were among the settings.
            spans = [(heading, run)]
        elif heading and _is_new(heading, spans):
            spans.append((heading, run))
        elif not spans or _opens_a_block(settings_in(rows[end : run.start], delimiter)):
            spans.append((None, run))
        else:
            spans[-1] = _lengthened(spans[-1], run)
        end = run.stop
    return spans


def _lengthened(span: _Span, run: range) -> _Span:
    return span[0], range(span[1].start, run.stop)


def _less_numbered_names(rows: Rows, runs: list[range]) -> list[range]:
    """Channels' numbers look like a row of samples, but have a row of units under them."""

    def over_units(run: range) -> bool:
        below = [cell for cell in rows[run.stop] if cell] if run.stop < len(rows) else []
        return len(run) == 1 and bool(below) and all(map(states_unit, below))

    return [run for run in runs if not over_units(run)]


def _is_new(heading: Heading, spans: list[_Span]) -> bool:
    """A remark with commas in it is no header."""
    same_start = any(earlier and fold(heading.names[0]) == fold(earlier.names[0]) for earlier, _ in spans[:1])
    with_units = len(heading.rows) > 1 or any(name.endswith(("]", ")")) for name in heading.names)
    return same_start or with_units or any(map(names_time, heading.names))


def _opens_a_block(settings: list[Setting]) -> bool:
    return any(_OPENS_A_BLOCK.fullmatch(setting.key) for setting in settings)


def _has_labelled_rows(rows: Rows, run: range, first: int, names: list[str]) -> bool:
    """Where the first column is no time or quantity, a row next to the samples that begins with a word may be one."""
    if len(names) < 2 or unit_in_header(names[0]) or is_time(names[0], rows[run.start : run.stop][:20].column(0)):
        return False
    beside = [rows[place] for place in (run.start - 1, run.stop) if first <= place < len(rows)]
    shaped = [row for row in beside if len(row) == len(names) and is_figure(row[-1])]
    return any(not (SUMMARY.match(key(row[0])) or _A_LIMIT.search(key(row[0]))) for row in shaped)


def _with_limits(rows: Rows, run: range, first: int) -> range:
    """Rows of limits next to the samples belong to the table."""

    def is_limit(place: int) -> bool:
        row = rows[place]
        return len(row) == len(rows[run.start]) and bool(_A_LIMIT.search(key(row[0]))) and any(map(is_figure, row))

    start, stop = run.start, run.stop
    while start > first and is_limit(start - 1):
        start -= 1
    while stop < len(rows) and is_limit(stop):
        stop += 1
    return range(start, stop)


def _without_tables_of_settings(blocks: list[Block], vocabulary: Vocabulary) -> list[Block]:
    """Settings may be a table too, above the samples: one row of values, or a row for each channel."""
    while len(blocks) > 1 and _is_table_of_settings(blocks[0], blocks[1:], vocabulary):
        table, *blocks = blocks
        columns = [Setting(name, tuple(filter(None, table.rows.column(i)))) for i, name in enumerate(table.names)]
        blocks[0].settings[:0] = table.settings + columns
    return blocks


def _is_table_of_settings(block: Block, later: list[Block], vocabulary: Vocabulary) -> bool:
    if not block.names or len(block.rows) > _MOST_CHANNELS or any(other.names == block.names for other in later):
        return False
    if any(fold(vocabulary.column(0, name).name) in vocabulary.planned for name in block.names):
        return False
    if len(block.rows) == 1:
        return block.names[0] != later[0].names[0]
    has_words = any(cell and not is_figure(cell) for cell in block.rows[0])
    under_a_title = len(block.names) == 1 < len(later[0].names) and len(block.rows) <= _FEW
    return under_a_title or (has_words and block.time_column is None)
