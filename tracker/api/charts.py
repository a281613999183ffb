"""A campaign's charts as SVG. They carry no caveats, so show them beside those of `growth`."""

from gettext import NullTranslations
from typing import TYPE_CHECKING

from tracker.api.session import Handle
from tracker.campaigns import views
from tracker.campaigns.record import AsOf
from tracker.campaigns.selection import EVERYTHING
from tracker.domain.errors import NotFoundError

if TYPE_CHECKING:
    from tracker.reporting.charts.canvas import Canvas

_SIZE = (5.2, 3.1)  # inches; still legible at a phone's width


class Charts(Handle):
    def growth_chart(self, *, as_of: AsOf = None) -> bytes:
        """The defects found, and the fitted curve."""
        from tracker.campaigns.growth import fits
        from tracker.campaigns.growth.series import series
        from tracker.reporting.charts.growth import draw_curve
        from tracker.reporting.content.reliability import Growth

        with self._reading(as_of) as record:
            fit = fits.fit(record, EVERYTHING, fits.Curve(), None)
            shown = Growth(fit, series(record, EVERYTHING).counts, (), record.plan.goal)
        return _canvas().picture(_SIZE, draw_curve, shown)

    def history_chart(self, *, as_of: AsOf = None) -> bytes:
        """Reliability and its lower bound, as they stood after each test."""
        from tracker.reporting.charts.growth import draw_history
        from tracker.reporting.content.reliability import growth_of

        with self._reading(as_of) as record:
            shown = growth_of(record)
        return _canvas().picture(_SIZE, draw_history, shown)

    def characteristic_chart(self, characteristic: str, *, as_of: AsOf = None) -> bytes:
        """Its values against their limits: by test, or along the curve where they have positions."""
        from tracker.reporting.charts.values import draw_characteristic, is_drawn

        with self._reading(as_of) as record:
            planned = record.plan.characteristic(characteristic)
            values = [value for value in views.measurements(record, planned.name) if is_drawn(value)]
            numbers = {test.id: test.number or 0 for test in record.ledger.counted}
        if not values:
            raise NotFoundError(f'No counted test has a number for "{planned.name}", so there is nothing to draw.')
        return _canvas().picture(_SIZE, draw_characteristic, planned, values, numbers)


def _canvas() -> "Canvas":
    from tracker.reporting.charts.canvas import Canvas

    return Canvas("svg", NullTranslations().gettext)
