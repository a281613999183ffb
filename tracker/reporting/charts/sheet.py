"""A picture that stands alone: its charts under a title, with the caveats that it would otherwise lose."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from gettext import NullTranslations
from io import BytesIO
from textwrap import fill

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tracker.domain.errors import InputError, WrongTypeError
from tracker.reporting.charts.canvas import MUTED, Size, as_bytes, styled
from tracker.reporting.wording import Translate, brief, printable

Panel = Callable[[Axes, Translate], None]
_ENGLISH = NullTranslations().gettext


class _ShownFigure(Figure):
    """A notebook shows a plain figure only once pyplot has been set up."""

    def _repr_png_(self) -> bytes:
        self.savefig(content := BytesIO(), format="png", dpi=100)
        return content.getvalue()


@dataclass(frozen=True, slots=True)
class Sheet:
    title: str
    size: Size
    panels: Sequence[Panel]  # from the top
    caveats: Sequence[str] = ()
    heights: Sequence[float] | None = None
    main: int = 0  # the panel that a single axes gets

    def picture(self, ending: str) -> bytes:
        with styled():
            return as_bytes(self._drawn(), ending.removeprefix("."), _ENGLISH)

    def figure(self) -> Figure:
        with styled():
            return self._drawn()

    def draw_on(self, given: object) -> Figure:
        """One axes, or one for each panel in turn. They keep their own look, and get no title or caveats."""
        several = list(np.ravel(np.array(given, dtype=object)))
        if not several or not all(isinstance(axes, Axes) for axes in several):
            raise WrongTypeError(
                f"`ax` must be a matplotlib Axes or a list of them, not of the type {type(given).__name__}."
            )
        if len(several) > len(self.panels):
            raise InputError(f"There are {len(several)} axes, and charts for only {len(self.panels)}.")
        with rc_context({"text.parse_math": False}):
            for axes, panel in zip(several, self.panels[self.main if len(several) == 1 else 0 :], strict=False):
                panel(axes, _ENGLISH)
        figure: Figure = several[0].figure.figure  # it may lie in a subfigure
        return figure

    def _drawn(self) -> Figure:
        figure = _ShownFigure(figsize=self.size)
        figure.set_layout_engine("constrained", w_pad=0.12, h_pad=0.09)
        figure.suptitle(printable(self.title), x=0.012, ha="left", fontsize=10, fontweight="bold")
        if self.caveats:
            caveats = "\n".join(fill(printable(brief(note, 400)), 125) for note in self.caveats)
            figure.supxlabel(caveats, x=0.012, ha="left", fontsize=7.5, color=MUTED, linespacing=1.5)
        grid = figure.add_gridspec(len(self.panels) or 1, 1, height_ratios=self.heights or None)
        for place, panel in enumerate(self.panels):
            panel(figure.add_subplot(grid[place]), _ENGLISH)
        return figure
