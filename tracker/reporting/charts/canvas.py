"""The look of every chart, and how one becomes bytes."""

import warnings
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from threading import Lock
from typing import Any, TypeVarTuple

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, MaxNLocator

from tracker.reporting.wording import Translate, localised

INK, MUTED, FAINT = "#1c2733", "#5b6875", "#b9c4cf"
BLUE, GREEN, RED, AMBER = "#1f5a96", "#22764a", "#b3261e", "#a86400"

_STYLE: dict[str, Any] = {
    "font.size": 8.5,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": FAINT,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e9edf1",
    "xtick.color": FAINT,
    "ytick.color": FAINT,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "savefig.dpi": 150,
    "svg.hashsalt": "tracker",
}
_UNDATED: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}
_MEDIA = {"png": "image/png", "svg": "image/svg+xml"}
_DRAWING = Lock()  # matplotlib's settings belong to the whole process

Data = TypeVarTuple("Data")
Size = tuple[float, float]  # inches


@dataclass(frozen=True, slots=True)
class Canvas:
    format: str
    translate: Translate

    def picture(self, size: Size, draw: Callable[[Axes, Translate, *Data], None], *data: *Data) -> bytes:
        with styled():
            figure = Figure(figsize=size, layout="constrained")
            draw(figure.add_subplot(), self.translate, *data)
            return as_bytes(figure, self.format, self.translate)

    def embedded(self, size: Size, draw: Callable[[Axes, Translate, *Data], None], *data: *Data) -> str:
        return f"data:{_MEDIA[self.format]};base64,{b64encode(self.picture(size, draw, *data)).decode()}"


@contextmanager
def styled() -> Iterator[None]:
    with _DRAWING, style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from|Matplotlib currently does not support")
        yield


def as_bytes(figure: Figure, format: str, translate: Translate) -> bytes:
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        axis.set_major_formatter(_LocalTicks(axis.get_major_formatter(), translate))
    if layout := figure.get_layout_engine():
        layout.execute(figure)  # left to savefig, that would cost a second drawing
    figure.set_layout_engine(None)
    figure.savefig(content := BytesIO(), format=format, metadata=_UNDATED[format])
    return content.getvalue()


_LEGEND_SHARE = 0.88  # of the figure's width


class _LocalTicks(Formatter):
    """Another formatter's labels, with the language's decimal mark."""

    def __init__(self, plain: Formatter, translate: Translate) -> None:
        self.plain, self.translate = plain, translate

    def __call__(self, x: float, pos: int | None = None) -> str:
        return localised(self.plain(x, pos), self.translate)

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        return [localised(label, self.translate) for label in self.plain.format_ticks(list(values))]

    def get_offset(self) -> str:
        return localised(self.plain.get_offset(), self.translate)


def number_axis(axes: Axes, _: Translate) -> None:
    axes.set_xlabel(_("Test number"))
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def legend_above(axes: Axes, *, compact: bool = False) -> None:
    if axes.get_legend_handles_labels()[0]:
        gap, place = 1.1 if compact else 2.2, axes.get_subplotspec()
        room = axes.figure.bbox.width / (place.get_geometry()[1] if place else 1)
        for columns in (4, 3, 2, 1):  # one that is wider than its chart would squeeze it
            legend = axes.legend(
                loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderpad=0, columnspacing=gap, handlelength=gap
            )
            if legend.get_window_extent().width <= _LEGEND_SHARE * room:
                break
