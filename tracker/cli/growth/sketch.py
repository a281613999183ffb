"""A small plot of a probability against the test number, in characters."""

from collections.abc import Mapping, Sequence

_ROWS, _COLUMNS = 10, 60


def sketch(lines_by_mark: Mapping[str, Sequence[float | None]]) -> str:
    """Where marks meet, the first shows."""
    count = max(map(len, lines_by_mark.values()))
    width = min(_COLUMNS, 3 * count - 2)
    grid = [[" "] * width for _ in range(_ROWS + 1)]
    shown = {round(test * (width - 1) / max(count - 1, 1)): test for test in range(count)}
    for mark, series in reversed(list(lines_by_mark.items())):
        for column, test in shown.items():
            if (probability := series[test]) is not None:
                grid[round(probability * _ROWS)][column] = mark
    lines = [f"{row / _ROWS:3.1f} ┤" if row % 2 == 0 else "    │" for row in range(_ROWS + 1)]
    plot = [(label + "".join(cells)).rstrip() for label, cells in zip(lines, grid, strict=True)]
    axis = "1" + (f" {count}".rjust(width - 1) if count > 1 else "")
    return "\n".join([*reversed(plot), "    └" + "─" * width, f"     {axis}"])
