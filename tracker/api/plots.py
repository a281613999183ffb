"""A campaign's pictures. Each goes into a .png, .svg or .pdf file, onto `ax`, or else into a matplotlib figure."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Unpack

from tracker.api.pictures import plotted
from tracker.api.session import Handle
from tracker.campaigns.record import AsOf, Record
from tracker.campaigns.selection import Selection, checked_labels
from tracker.campaigns.values.details import Tests, chosen_curves
from tracker.domain.errors import NotFoundError
from tracker.domain.fields import LABELS, Filters, Labels
from tracker.domain.plan import Characteristic
from tracker.domain.signatures import spelling_out
from tracker.formats.output import PathLike

if TYPE_CHECKING:
    from tracker.campaigns.endurance.articles import Drift
    from tracker.reporting.charts.curves import Overlay
    from tracker.reporting.charts.sheet import Sheet
    from tracker.reporting.charts.values import ByTest


class Plots(Handle):
    def plot_growth(
        self,
        output: PathLike | None = None,
        *,
        ax: object = None,
        method: str = "mle",
        confidence: float | None = None,
        as_of: AsOf = None,
        **filters: Unpack[Filters],
    ) -> Any:
        """Draws the growth curve and the history of reliability. A single axes gets the history."""
        from tracker.reporting.plot import growth_sheet

        with self._reading(as_of) as record:
            return self._plotted(lambda: growth_sheet(record, Selection.of(**filters), method, confidence), output, ax)

    def plot_characteristic(
        self,
        name: str,
        output: PathLike | None = None,
        *,
        ax: object = None,
        article: str | None = None,
        as_of: AsOf = None,
    ) -> Any:
        """Draws its values against their limits: by test, as curves, or by the age of one `article`."""
        from tracker.reporting.plot import drift_sheet, values_sheet

        def sheet() -> "Sheet":
            known = record.plan.characteristic(name)
            if article is None:
                return values_sheet(record, known, picture_of_values(record, name, None))
            return drift_sheet(record, known, str(article), drift_of(record, str(article), known))

        with self._reading(as_of) as record:
            return self._plotted(sheet, output, ax)

    @spelling_out(dict.fromkeys(LABELS, str | None))
    def plot_curves(
        self,
        name: str,
        output: PathLike | None = None,
        *,
        ax: object = None,
        tests: Tests = None,
        as_of: AsOf = None,
        **labels: Unpack[Labels],
    ) -> Any:
        """Lays those that `curves` lists over each other, with their tolerance."""
        from tracker.reporting.content.characteristics import overlay_of
        from tracker.reporting.plot import values_sheet

        def sheet() -> "Sheet":
            if not (chosen := chosen_curves(record, name, tests, checked_labels(**labels))):
                raise NotFoundError(f'None of these tests has a curve of "{name}", so there is nothing to draw.')
            known = record.plan.characteristic(name)
            return values_sheet(record, known, overlay_of(record, known, chosen))

        with self._reading(as_of) as record:
            return self._plotted(sheet, output, ax)

    def plot_failures_by_age(
        self,
        output: PathLike | None = None,
        *,
        ax: object = None,
        age: str | None = None,
        confidence: float | None = None,
        as_of: AsOf = None,
        **filters: Unpack[Filters],
    ) -> Any:
        """Draws `failures_by_age`."""
        from tracker.campaigns.endurance.failures_by_age import failures_by_age
        from tracker.reporting.plot import failures_sheet

        def sheet() -> "Sheet":
            return failures_sheet(record, failures_by_age(record, Selection.of(**filters), age, confidence))

        with self._reading(as_of) as record:
            return self._plotted(sheet, output, ax)

    def _plotted(self, sheet: Callable[[], "Sheet"], output: PathLike | None, ax: object) -> Any:
        return plotted(sheet, output, ax, self._session.store.backend.file)


def picture_of_values(record: Record, characteristic: str, tests: Tests) -> "ByTest | Overlay":
    from tracker.reporting.content.characteristics import picture_of

    chosen = chosen_curves(record, characteristic, tests, {}) if tests else None
    if picture := picture_of(record, record.plan.characteristic(characteristic), chosen):
        return picture
    raise NotFoundError(f'No counted test has a number for "{characteristic}", so there is nothing to draw.')


def drift_of(record: Record, id: str, known: Characteristic) -> "Drift":
    from tracker.campaigns.endurance.articles import article

    for drift in (drift for drift in article(record, id).characteristics if drift.name == known.name):
        return drift
    raise NotFoundError(f'Article {id} has no value of "{known.name}", so there is nothing to draw.')
