"""A start and an increment that have columns of their own before the channels."""

from dataclasses import replace
from itertools import pairwise

from tracker.formats.instruments.increments import states_spacing, states_start
from tracker.formats.instruments.samples import filled_width, is_figure
from tracker.formats.instruments.settings import Setting
from tracker.formats.tables.grid import Grid, Rows

_SEARCHED = 40  # rows


def without_spacing_columns(grid: Grid) -> tuple[Grid, list[Setting]]:
    """The grid less those two columns, and what they say. Any other grid is returned as it is."""
    top = list(grid.rows[:_SEARCHED])
    for place, (names, values) in enumerate(pairwise(top)):
        pairs = enumerate(zip(names, values, strict=False))
        stated = {index: Setting(name, (value,)) for index, (name, value) in pairs if name[:1].isalpha() and value}
        own = {i: s for i, s in stated.items() if is_figure(values[i]) and (states_start([s]) or states_spacing([s]))}
        settings = list(own.values())
        if not (states_start(settings) and states_spacing(settings)) or max(own) + 1 >= filled_width(names):
            continue
        below = Rows.of(grid.rows)[place + 1 :]
        if all(set(below.column(index)) <= {"", values[index]} for index in own):
            kept = [[cell for index, cell in enumerate(row) if index not in own] for row in (names, *below)]
            return replace(grid, rows=Rows.of([*top[:place], *kept])), settings
    return grid, []
