"""The plots that a study describes."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.ticker import LogLocator

from tracker.assess.results import Assessment, Field, Plot, Table
from tracker.domain.estimate import format_number, format_reliability
from tracker.reporting.charts.canvas import AMBER, BLUE, FAINT, GREEN, INK, MUTED, RED, legend_above
from tracker.reporting.charts.sheet import Sheet
from tracker.reporting.wording import Translate, brief, localised, percent, printable, translated

_STYLES: dict[str, dict[str, Any]] = {
    "result": {"lw": 1.7},
    "alternative": {"lw": 1.2, "ls": "--", "color": MUTED},
    "limit": {"lw": 1.3, "ls": "--", "color": AMBER},
    "faint": {"lw": 0.7, "color": FAINT, "zorder": 1},
    "points": {"ls": "", "marker": "o", "ms": 3, "color": INK},
    "survivors": {"ls": "", "marker": ">", "ms": 4, "mfc": "white", "color": MUTED},
    "mark": {"ls": "", "marker": "X", "ms": 8, "color": RED, "mec": "white", "mew": 0.7, "zorder": 4},
}


def draw_plot(axes: Axes, _: Translate, plot: Plot) -> None:
    if plot.field:
        _draw_field(axes, _, plot.field)
    axes.set_prop_cycle(color=[BLUE, GREEN, RED, INK, AMBER])
    for line in plot.lines:
        axes.plot(line.x, line.y, label=line.label and _text(line.label, _), **_STYLES[line.style])
    for axis, scale, logarithmic in (
        (axes.xaxis, axes.set_xscale, plot.log_x),
        (axes.yaxis, axes.set_yscale, plot.log_y),
    ):
        least, most = axis.get_data_interval()
        if logarithmic and (most > 20 * least or plot.y_ticks):  # a narrower axis could have no decade on it to label
            scale("log")
            axis.set_minor_formatter("")
            if plot.y_ticks and most < 300 * least:
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        # The usual labels are mathematics, which is switched off for users' text, or hide a factor under the legend.
        axis.set_major_formatter(lambda value, _place: f"{value + 0.0:.8g}")
    if plot.y_ticks:
        axes.set_yticks([height for height, _number in plot.y_ticks], [f"{n:g}" for _height, n in plot.y_ticks])
        axes.grid(True, "minor", axis="x", lw=0.4)
    axes.set_xlabel(_text(plot.x_label, _))
    axes.set_ylabel(_text(plot.y_label, _))
    legend_above(axes)


def _draw_field(axes: Axes, _: Translate, field: Field) -> None:
    values = [np.array(patch.values).T for patch in field.patches]
    if field.worst == "least":
        low = min(float(cells.min()) for cells in values)
        scale, palette, beyond = LogNorm(low, low * 1e6), "RdYlBu", "max"
    else:
        high = max(float(cells.max()) for cells in values)
        scale, palette, beyond = LogNorm(high / 100, high), "RdYlBu_r", "min"
    for patch, cells in zip(field.patches, values, strict=True):
        shown = np.clip(cells, scale.vmin, scale.vmax)  # zero and infinity would be left blank
        colours = axes.pcolormesh(patch.x, patch.y, shown, norm=scale, cmap=palette, rasterized=True)
        left, right, low, high = min(patch.x), max(patch.x), min(patch.y), max(patch.y)
        axes.plot([left, right, right, left, left], [low, low, high, high, low], color=INK, lw=0.6)
        backing = {"facecolor": "white", "alpha": 0.75, "lw": 0, "pad": 1}
        label = _text(patch.label, _)
        axes.annotate(label, (left, high), (3, -3), textcoords="offset points", va="top", size=7, bbox=backing)
    axes.set_aspect("equal", adjustable="datalim")
    axes.grid(False)
    axes.use_sticky_edges = False
    bar = axes.figure.colorbar(colours, cax=axes.inset_axes((1.02, 0, 0.025, 1)), extend=beyond)
    bar.set_label(_text(field.label, _))
    bar.ax.yaxis.set_major_formatter(lambda value, _place: localised(f"{value:g}", _))
    bar.minorticks_off()


def _draw_table(axes: Axes, _: Translate, table: Table) -> None:
    axes.set_axis_off()
    rows = [[_text(label, _), *map(format_number, numbers)] for label, numbers in table.rows]
    drawn = axes.table([[_text(heading, _) for heading in table.headings], *rows], loc="upper left", edges="B")
    drawn.auto_set_font_size(False)
    drawn.auto_set_column_width(list(range(len(table.headings))))
    for (_row, column), cell in drawn.get_celld().items():
        cell.set(edgecolor=FAINT, height=1 / (len(rows) + 1))
        cell.set_text_props(size=8, ha="right" if column else "left")
    axes.set_title(_text(table.title, _), loc="left", fontsize=9)


def _heights(result: Assessment) -> list[float]:
    """In inches: the plots, then the tables."""
    plots = [4.8 if plot.field or plot.y_ticks else 3.2 for plot in result.plots]
    return [*plots, *(0.4 + 0.22 * len(table.rows) for table in result.tables)]


def study_sheet(result: Assessment) -> Sheet:
    title, estimate = f"{result.kind.capitalize()} study", result.reliability
    if estimate.value is not None:
        title += f": Q = {format_number(result.failure_probability)}, reliability {format_reliability(estimate.value)}"
    if estimate.lower is not None:
        title += ": reliability " if estimate.value is None else ", "
        title += f"at least {format_reliability(estimate.lower, 'lower')} at {percent(result.confidence)}"
    panels = [
        *(partial(_draw_titled, plot=plot) for plot in result.plots),
        *(partial(_draw_table, table=table) for table in result.tables),
    ]
    caveats, heights = [translated(note, str) for note in (result.method, *result.notes[:6])], _heights(result)
    return Sheet(title, (7.5, 1.4 + sum(heights)), panels, caveats, heights)


def _draw_titled(axes: Axes, _: Translate, plot: Plot) -> None:
    draw_plot(axes, _, plot)
    rows = -(-len(axes.get_legend_handles_labels()[0]) // 4)  # of its legend
    axes.set_title(_text(plot.title, _), loc="left", fontsize=9, pad=8 + 12 * max(rows, 1))


def _text(note: str, _: Translate, most: int = 100) -> str:
    return printable(brief(translated(note, _), most))
