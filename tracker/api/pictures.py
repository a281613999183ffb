"""Where a picture goes: into a file, onto the caller's axes, or into a figure of its own."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tracker.domain.errors import InputError
from tracker.formats.output import PathLike, checked_output, write_atomically

if TYPE_CHECKING:
    from tracker.reporting.charts.sheet import Sheet

_ENDINGS = (".png", ".svg", ".pdf")


def plotted(sheet: Callable[[], "Sheet"], output: PathLike | None, ax: object, database: Path | None = None) -> Any:
    """The file's path, or else the matplotlib figure. A bad path is refused before the sheet is worked out."""
    if output is None:
        return sheet().figure() if ax is None else sheet().draw_on(ax)
    if ax is not None:
        raise InputError("Give either a file or `ax`. The figure that `ax` gives back can be saved.")
    path = checked_output(output, _ENDINGS, database)
    write_atomically(path, sheet().picture(path.suffix.lower()))
    return path
