"""A campaign's charts as SVG. They carry no caveats, so show them beside those of `growth`."""

from collections.abc import Callable
from gettext import NullTranslations
from typing import Any

from tracker.api.articles import Articles
from tracker.api.plots import drift_of, picture_of_values
from tracker.campaigns.record import AsOf
from tracker.campaigns.selection import EVERYTHING
from tracker.campaigns.values.details import Tests
from tracker.domain.errors import NotFoundError
from tracker.domain.ledger import changes_of_build
from tracker.domain.shown import Svg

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
        return _svg(draw_curve, shown)

    def history_chart(self, *, as_of: AsOf = None) -> bytes:
        """Reliability and its lower bound, as they stood after each test."""
        from tracker.reporting.charts.growth import draw_history
        from tracker.reporting.content.reliability import growth_of

        with self._reading(as_of) as record:
            shown = growth_of(record)
        return _svg(draw_history, shown)

    def characteristic_chart(self, characteristic: str, *, tests: Tests = None, as_of: AsOf = None) -> bytes:
        """Its values against their limits: by test, or as curves. `tests` names the curves to lay over each other."""
        with self._reading(as_of) as record:
            picture = picture_of_values(record, characteristic, tests)
        return _svg(picture.draw)

    def failures_chart(self, *, as_of: AsOf = None) -> bytes:
        """The mean cumulative failures of an article, by its hours."""
        from tracker.campaigns.endurance.failures_by_age import failures_by_age
        from tracker.reporting.charts.articles import draw_failures_by_age

        with self._reading(as_of) as record:
            shown = failures_by_age(record)
        return _svg(draw_failures_by_age, shown)

    def article_chart(self, id: str | int, characteristic: str, *, as_of: AsOf = None) -> bytes:
        """How one characteristic moved as one article aged."""
        from tracker.reporting.charts.articles import draw_drift

        with self._reading(as_of) as record:
            known = record.plan.characteristic(characteristic)
            return _svg(draw_drift, drift_of(record, str(id), known), known)

    def life_chart(self, *, as_of: AsOf = None, **keys: Any) -> bytes:
        """The probability plot of `life`, which takes the same keys."""
        from tracker.reporting.charts.study import draw_plot

        for plot in self.life(as_of=as_of, **keys).plots:
            return _svg(draw_plot, plot, size=(5.2, 3.8))
        raise NotFoundError("No article has failed, so there is nothing to draw.")


def _svg(draw: Callable[..., None], *data: Any, size: tuple[float, float] = _SIZE) -> bytes:
    from tracker.reporting.charts.canvas import Canvas

    return Svg(Canvas("svg", NullTranslations().gettext).picture(size, draw, *data))
