"""Makes plain tables of a logger's blocks: every column named, a column of time, and one header."""

import re
from array import array
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise

from tracker.domain.errors import InputError
from tracker.domain.text import fold, listed
from tracker.domain.units import is_known
from tracker.formats.instruments.blocks import Block
from tracker.formats.instruments.heading import SOURCE, names_from_settings
from tracker.formats.instruments.increments import Spacing, axis_unit, find_spacing, states_start
from tracker.formats.instruments.samples import filled_width, is_figure, is_sample
from tracker.formats.instruments.settings import Setting, values_of
from tracker.formats.tables.grid import Grid, Rows
from tracker.formats.tables.headers import Vocabulary, key
from tracker.formats.tables.position import (
    count_in,
    is_counter,
    is_steady,
    is_time_unit,
    names_counter,
    names_time,
    unit_in_header,
)
from tracker.formats.values.numbers import decimal_clues
from tracker.formats.values.overloads import code_value

_AN_AXIS = re.compile(r"(?:x|freq\w*|fréq\w*|frecuencia|angle|winkel|wavelength|position|distance|частота|угол)\b.*")


def plain_grids(
    blocks: list[Block], like: Grid, vocabulary: Vocabulary, decimal: str | None, notices: list[str]
) -> list[Grid]:
    """Blocks that share their first column make one table. Its rows keep the numbers that they have in the file."""
    settings: list[Setting] = []
    counted: Counter[tuple[str, ...]] = Counter()
    plain = []
    for block in _named_for_sources(blocks, vocabulary):
        settings += block.settings
        spacing = find_spacing(settings, _decimal_mark(block, like.delimiter, decimal))
        block = _widened(block, like.delimiter, notices) if block.names else _named(block, settings, spacing, notices)
        if spacing and not _has_axis(block, spacing, vocabulary):
            before = 0 if states_start(block.settings) else counted[tuple(block.names)]
            counted[tuple(block.names)] = before + len(block.rows)
            block = _timed(block, spacing, before)
            notices.append(f"Positions are worked out from {spacing.start} in steps of {spacing.step} {spacing.unit}.")
        plain.append(block)
    _tell_of_restarts(plain, notices)
    return [_grid(group, like) for group in _groups(plain)]


def _decimal_mark(block: Block, delimiter: str | None, stated: str | None) -> str | None:
    if stated:
        return "," if stated.lower() in (",", "comma") else "."
    clues = decimal_clues(cell for row in block.rows[:50] for cell in row)
    return clues.pop() if len(clues) == 1 and delimiter != "," else None


def _named_for_sources(blocks: list[Block], vocabulary: Vocabulary) -> list[Block]:
    """Blocks under one header are different channels where their settings say so."""
    sources = [" ".join(values_of(block.settings, SOURCE)) for block in blocks]
    if len(set(filter(None, sources))) < 2 or any(block.names != blocks[0].names for block in blocks):
        return blocks
    time = blocks[0].time_column

    def own(name: str, index: int, source: str) -> str:
        shared = index == time or (time is None and index == 0 < len(blocks[0].names) - 1)
        planned = fold(vocabulary.column(index, name).name) in vocabulary.planned
        return name if shared or planned else f"{source} {name}".strip()

    return [
        replace(block, names=[own(name, index, source) for index, name in enumerate(block.names)])
        for block, source in zip(blocks, sources, strict=True)
    ]


def _named(block: Block, settings: list[Setting], spacing: Spacing | None, notices: list[str]) -> Block:
    """With no header, a first column that is blank or steady is no channel, unless the increment speaks against it."""
    first = [cell for cell in block.seen(0) if code_value(cell) is None] or block.seen(0)
    width = block.width
    unit = axis_unit(settings) or (spacing.unit if spacing else None)
    if not first:
        lead = [""]
    elif width > 1 and is_steady(first) and (spacing is None or _steps_by(first, spacing)):
        lead = [_axis_name(unit)]
    else:
        lead = ["sample"] if width > 1 and is_counter("sample", first) else []
    names = names_from_settings(settings, width - len(lead))
    notices.append(f"The samples have no header, so their channels are called {listed(names)}.")
    return replace(block, names=lead + names)


def _axis_name(unit: str | None) -> str:
    return "position" if not unit else f"time [{unit}]" if is_time_unit(unit) else f"position [{unit}]"


def _steps_by(cells: list[str], spacing: Spacing) -> bool:
    try:
        span = float(cells[-1].replace(",", ".")) - float(cells[0].replace(",", "."))
    except ValueError:
        return False
    return len(cells) > 1 and abs(span / (len(cells) - 1) / float(spacing.step) - 1) < 0.05


def _widened(block: Block, delimiter: str | None, notices: list[str]) -> Block:
    """Columns past the header are kept under their numbers, where it is clear that the named ones come first."""
    named, rows = len(block.names), block.rows
    bounds = zip(rows.starts, rows.ends, strict=True) if max(rows.widths()) > named else ()
    extra = [cells for start, end in bounds if any(cells := rows.cells[start + named : end])]
    if not extra or delimiter is None:
        return block
    if any(is_figure(cell) for cells in extra for cell in cells):
        if len(extra) < sum(map(is_sample, rows)) or delimiter == " " or (delimiter == "," and _may_be_split(rows)):
            return block  # the table's reader refuses these rows, each by its number
        if is_steady(block.seen(0)) and not _names_first_column(block.names[0]):
            raise InputError(
                f"its header, row {block.header + 1}, names {named} columns, but its rows have more. "
                "The first may be the one with no name. Give each column one."
            )
    names = [f"column {index + 1}" for index in range(named, named + max(map(filled_width, extra)))]
    notices.append(f"Its rows are wider than its header. The rest is read as {listed(names)}.")
    return replace(block, names=block.names + names)


def _may_be_split(rows: Rows) -> bool:
    """Decimal commas and thousands marks also make a row wider."""
    lines = [",".join(row) for row in rows[:200] if is_sample(row)]
    return not any("." in line for line in lines) or all(
        re.search(r"(?:^|,)[-+]?\d{1,3},\d{3}\b", line) for line in lines
    )


def _names_first_column(name: str) -> bool:
    return not name or names_time(name) or names_counter(name) or bool(_AN_AXIS.fullmatch(key(name)))


def _may_count(name: str) -> bool:
    """An X whose unit is a word such as Sequence, in whatever language."""
    return key(name.partition(" [")[0]) in ("", "x") and not is_known(unit_in_header(name))


def _counter(block: Block) -> bool:
    name = block.names[0]
    return len(block.names) > 1 and is_counter("sample" if _may_count(name) else name, block.seen(0))


def _has_axis(block: Block, spacing: Spacing, vocabulary: Vocabulary) -> bool:
    if block.time_column is not None or any(vocabulary.field_of(n) in ("time", "position") for n in block.names):
        return True
    first = block.seen(0)
    if len(block.names) < 2 or _counter(block) or not is_steady(first):
        return False
    return _names_first_column(block.names[0]) or (_steps_by(first, spacing) and not vocabulary.known(block.names[:1]))


def _timed(block: Block, spacing: Spacing, before: int) -> Block:
    """`before` is how many samples of these channels the earlier blocks had."""
    counts: list[int | None] = []
    if counter := _counter(block):
        numbers = list(map(count_in, block.rows.column(0)))
        first = int(count_in(block.seen(0)[0]) in (1, before + 1))  # some count from 1, and some from 0
        counts = [None if number is None else number - first for number in numbers]
    else:
        for row in block.rows:  # a row of blank cells is a sample that is missing, and keeps its place in time
            is_counted = is_sample(row) or (len(row) > 1 and not any(row))
            counts.append(before if is_counted else None)
            before += is_counted
    times = spacing.cells(counts)
    rows = [
        [time, *row[counter:]] if time and any(row) else row if counter or not any(row) else [row[0], *row]
        for time, row in zip(times, block.rows, strict=True)
    ]
    return replace(block, names=[_axis_name(spacing.unit), *block.names[counter:]], rows=Rows.of(rows))


def _tell_of_restarts(blocks: list[Block], notices: list[str]) -> None:
    for before, block in pairwise(blocks):
        time = block.time_column
        if time is not None and before.names == block.names and before.seen(time)[:1] == block.seen(time)[:1]:
            notices.append("Its blocks each start again, so their points share positions.")
            return


def _groups(blocks: list[Block]) -> list[list[Block]]:
    """Blocks that lie side by side cannot share rows."""
    if len({block.start for block in blocks}) < len(blocks):
        return [[block] for block in blocks]
    return [list(group) for _, group in groupby(blocks, lambda block: block.names[0])]


def _grid(blocks: list[Block], like: Grid) -> Grid:
    first = blocks[0]
    keys = [_numbered(block.names) for block in blocks]
    columns = list(dict.fromkeys(column for own in keys for column in own))
    if len(blocks) == 1:
        rows = _under_header(first)
    else:
        rows = Rows.of([[name for name, _ in columns]])
        for block, own in zip(blocks, keys, strict=True):
            rows.extend((), [0] * (block.start - first.header - len(rows)))
            spread = list(block.rows) if own == columns else [_spread(row, own, columns) for row in block.rows]
            rows.extend((cell for row in spread for cell in row), map(len, spread))
    number = like.first_number + first.header
    return Grid(rows, like.delimiter, [], list(like.reading), number, like.longest, marked=like.marked)


def _numbered(names: list[str]) -> list[tuple[str, int]]:
    return [(name, names[:index].count(name)) for index, name in enumerate(names)]


def _spread(row: list[str], own: list[tuple[str, int]], columns: list[tuple[str, int]]) -> list[str]:
    cells = dict(zip(own, row, strict=False))
    return [cells.get(column, "") for column in columns] + row[len(own) :]


def _under_header(block: Block) -> Rows:
    """The samples' cells are shared, since there may be millions."""
    cells, blanks = block.rows.cells, [0] * (block.start - block.header - 1)
    starts, ends = array("I", [len(cells), *blanks]), array("I", [len(cells) + len(block.names), *blanks])
    cells += block.names
    return Rows(cells, starts + block.rows.starts, ends + block.rows.ends)
