"""A campaign's charts as SVG. They carry no caveats, so show them beside those of `growth`."""

from gettext import NullTranslations
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from tracker.api.articles import Articles
from tracker.campaigns.record import AsOf
from tracker.campaigns.selection import EVERYTHING, checked_labels
from tracker.campaigns.values.details import Tests, chosen_curves
from tracker.domain.errors import NotFoundError
from tracker.domain.fields import LABELS, Labels
from tracker.domain.ledger import changes_of_build
from tracker.domain.signatures import spelling_out
from tracker.formats.output import PathLike, checked_output, write_atomically

if TYPE_CHECKING:
    from tracker.reporting.charts.canvas import Canvas

_SIZE = (5.2, 3.1)  # inches; still legible at a phone's width


class Charts(Articles):
    def growth_chart(self, *, as_of: AsOf = None) -> bytes:
        """The defects found, and the fitted curve."""
        from tracker.campaigns.growth import fits
        from tracker.campaigns.growth.series import series
        from tracker.reporting.charts.growth import draw_curve
        from tracker.reporting.content.reliability import Growth

        with self._reading(as_of) as record:
            fit = fits.fit(record, EVERYTHING, fits.Curve(), None)
            found = series(record, EVERYTHING)
            shown = Growth(fit, found.counts, (), record.plan.goal, changes_of_build(found.tests))
        return _canvas().picture(_SIZE, draw_curve, shown)

    def history_chart(self, *, as_of: AsOf = None) -> bytes:
        """Reliability and its lower bound, as they stood after each test."""
        from tracker.reporting.charts.growth import draw_history
        from tracker.reporting.content.reliability import growth_of

        with self._reading(as_of) as record:
            shown = growth_of(record)
        return _canvas().picture(_SIZE, draw_history, shown)

    def characteristic_chart(self, characteristic: str, *, tests: Tests = None, as_of: AsOf = None) -> bytes:
        """Its values against their limits: by test, or as curves. `tests` names the curves to lay over each other."""
        from tracker.reporting.content.characteristics import picture_of

        with self._reading(as_of) as record:
            chosen = chosen_curves(record, characteristic, tests, {}) if tests else None
            picture = picture_of(record, record.plan.characteristic(characteristic), chosen)
        if picture is None:
            raise NotFoundError(f'No counted test has a number for "{characteristic}", so there is nothing to draw.')
        return _canvas().picture(_SIZE, picture.draw)

    def failures_chart(self, *, as_of: AsOf = None) -> bytes:
        """The mean cumulative failures of an article, by its hours."""
        from tracker.campaigns.endurance.failures_by_age import failures_by_age
        from tracker.reporting.charts.articles import draw_failures_by_age

        with self._reading(as_of) as record:
            shown = failures_by_age(record)
        return _canvas().picture(_SIZE, draw_failures_by_age, shown)

    def article_chart(self, id: str | int, characteristic: str, *, as_of: AsOf = None) -> bytes:
        """How one characteristic moved as one article aged."""
        from tracker.campaigns.endurance.articles import article
        from tracker.reporting.charts.articles import draw_drift

        with self._reading(as_of) as record:
            known, drifts = record.plan.characteristic(characteristic), article(record, str(id)).characteristics
        for drift in (drift for drift in drifts if drift.name == known.name):
            return _canvas().picture(_SIZE, draw_drift, drift, known)
        raise NotFoundError(f'Article {id} has no value of "{known.name}", so there is nothing to draw.')

    def life_chart(self, *, as_of: AsOf = None, **keys: Any) -> bytes:
        """The probability plot of `life`, which takes the same keys."""
        from tracker.reporting.charts.study import draw_plot

        for plot in self.life(as_of=as_of, **keys).plots:
            return _canvas().picture((5.2, 3.8), draw_plot, plot)
        raise NotFoundError("No article has failed, so there is nothing to draw.")

    @spelling_out(dict.fromkeys(LABELS, str | None))
    def plot_curves(
        self, name: str, output: PathLike, *, tests: Tests = None, as_of: AsOf = None, **labels: Unpack[Labels]
    ) -> Path:
        """Lays those that `curves` lists over each other, with their tolerance, as .png, .svg or .pdf."""
        from tracker.reporting.plot import ENDINGS, curves_plot

        path = checked_output(output, ENDINGS, self._session.store.backend.file)
        with self._reading(as_of) as record:
            chosen = chosen_curves(record, name, tests, checked_labels(**labels))
            if not chosen:
                raise NotFoundError(f'None of these tests has a curve of "{name}", so there is nothing to draw.')
            content = curves_plot(record, path.suffix.lower(), record.plan.characteristic(name), chosen)
        write_atomically(path, content)
        return path


def _canvas() -> "Canvas":
    from tracker.reporting.charts.canvas import Canvas

    return Canvas("svg", NullTranslations().gettext)
