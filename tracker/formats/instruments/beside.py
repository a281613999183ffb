"""Settings that stand in columns of their own beside the samples, as some oscilloscopes save them."""

from collections import Counter
from itertools import groupby

from tracker.formats.instruments.blocks import SUMMARY, Block
from tracker.formats.instruments.samples import is_figure
from tracker.formats.instruments.settings import settings_in
from tracker.formats.tables.grid import Grid, Rows
from tracker.formats.tables.header_row import with_units
from tracker.formats.tables.headers import key

_SAMPLE = 100  # rows


def blocks_beside_settings(grid: Grid) -> list[Block]:
    """One for each group of columns of samples, with the settings next to it. Empty for any other table."""
    rows = Rows.of(grid.rows)
    start = _first_wide_row(rows[:_SAMPLE])
    if start is None:
        return []
    top = Rows.of([row for row in rows[start : start + _SAMPLE] if sum(map(bool, row)) > 1])
    columns = [top.column(index) for index in range(max(top.widths()))]
    settings = _settings_columns(columns)
    if not settings:
        return []
    taken = {index for group in settings for index in group}
    by_kind = groupby(range(len(columns)), lambda index: index not in taken and any(columns[index]))
    samples = [list(group) for is_samples, group in by_kind if is_samples]
    if not samples or len(settings) not in (1, len(samples)):
        return []
    headed = not any(is_figure(columns[index][0]) for index in samples[0])
    # Where their names end with colons, they are only more settings, above the samples.
    if not all(_holds_figures(columns[group[0]]) and not columns[group[0]][0].endswith(":") for group in samples):
        return []
    if headed and not all(_is_set_apart(columns, group) for group in settings):
        return []
    stop = _end_of_samples(rows, samples[0][0])
    around = settings_in([*rows[:start], *rows[stop:]], grid.delimiter)
    blocks = [_block(rows[start:stop], group, start, headed) for group in samples]
    for place, block in enumerate(blocks):
        group = settings[place % len(settings)]
        beside = (row[group.start : group.stop] for row in rows[start:stop] if any(row[group.start : group.stop]))
        block.settings = around + settings_in(beside, None)
    return blocks


def _first_wide_row(rows: Rows) -> int | None:
    """Below any titles."""
    usual = Counter(len(row) for row in rows if any(row)).most_common(1)
    return next((place for place, row in enumerate(rows) if sum(map(bool, row)) > 2 and len(row) >= usual[0][0]), None)


def _settings_columns(columns: list[list[str]]) -> list[range]:
    """Each is a column of names, one of values, and perhaps one of units."""
    found: list[range] = []
    for index in range(len(columns) - 1):
        if not (found and index in found[-1]) and _are_settings(columns[index], columns[index + 1]):
            units = columns[index + 2] if index + 2 < len(columns) else []
            found.append(range(index, index + 2 + (any(units) and not any(map(is_figure, units)))))
    return found


def _are_settings(names: list[str], values: list[str]) -> bool:
    given = [name for name in names if name]
    if not names[0] or len(set(given)) < max(len(given), 2) or any(map(is_figure, given)):
        return False
    return any(values) and all(name or not value for name, value in zip(names, values, strict=True))


def _holds_figures(cells: list[str]) -> bool:
    return 2 * sum(map(is_figure, cells)) >= len(cells)


def _is_set_apart(columns: list[list[str]], group: range) -> bool:
    """Beside a header, settings end before the samples do, and a blank column stands between."""
    neighbours = [columns[index] for index in (group.start - 1, group.stop) if 0 <= index < len(columns)]
    return not all(columns[group.start]) and not any(map(any, neighbours))


def _end_of_samples(rows: Rows, column: int) -> int:
    stop = len(rows)
    while stop > 1 and _is_footer(rows[stop - 1], column):
        stop -= 1
    return stop


def _is_footer(row: list[str], column: int) -> bool:
    return not any(map(is_figure, row[column:])) or bool(SUMMARY.fullmatch(key(row[0])))


def _block(rows: Rows, group: list[int], start: int, headed: bool) -> Block:
    cells = [row[group[0] : group[-1] + 1] for row in rows]
    if not headed:
        return Block([], Rows.of(cells), start, start - 1)
    above = 1 if len(cells) < 2 or any(map(is_figure, cells[1])) else 2
    return Block(with_units(cells[0], cells[1] if above == 2 else []), Rows.of(cells[above:]), start + above, start)
