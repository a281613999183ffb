"""What is computed from a campaign. The numerics load on first use, so that logging stays quick."""

from __future__ import annotations

from datetime import UTC, datetime
from typing import TYPE_CHECKING, Unpack

from tracker.api.session import Handle
from tracker.campaigns.record import AsOf
from tracker.campaigns.selection import Selection
from tracker.domain.fields import Filters

if TYPE_CHECKING:
    from tracker.campaigns.coverage import Coverage
    from tracker.growth.components import Components
    from tracker.growth.forecasting import Forecast
    from tracker.growth.projection import Projection
    from tracker.growth.results import GrowthFit, Ranked


class Analysis(Handle):
    def growth(
        self,
        *,
        model: str = "exponential",
        method: str | None = None,
        axis: str | None = None,
        confidence: float | None = None,
        as_of: AsOf = None,
        **filters: Unpack[Filters],
    ) -> GrowthFit:
        """A growth curve through the counted tests, with the checks of whether it can be trusted."""
        from tracker.campaigns.growth import fits

        with self._reading(as_of) as record:
            return fits.fit(record, Selection.of(**filters), fits.Curve(model, method, axis), confidence)

    def growth_history(
        self,
        *,
        model: str = "exponential",
        method: str | None = None,
        axis: str | None = None,
        confidence: float | None = None,
        as_of: AsOf = None,
        **filters: Unpack[Filters],
    ) -> list[GrowthFit]:
        """The fit as it stood after each counted test."""
        from tracker.campaigns.growth import fits

        with self._reading(as_of) as record:
            return fits.history(record, Selection.of(**filters), fits.Curve(model, method, axis), confidence)

    def growth_compare(
        self,
        *,
        axis: str | None = None,
        confidence: float | None = None,
        as_of: AsOf = None,
        **filters: Unpack[Filters],
    ) -> list[Ranked]:
        """The models that suit the campaign's data, best first."""
        from tracker.campaigns.growth import fits

        with self._reading(as_of) as record:
            return fits.compare(record, Selection.of(**filters), axis, confidence)

    def growth_forecast(
        self,
        target: float | None = None,
        *,
        confidence: float | None = None,
        as_of: AsOf = None,
        **filters: Unpack[Filters],
    ) -> Forecast:
        """The further tests that a reliability will take: by default the plan's goal.

        Its dates run from today, or with `as_of` from the day of that revision.
        """
        from tracker.campaigns.growth import forecasts

        with self._reading(as_of) as record:
            now = datetime.now(UTC) if as_of is None else None
            return forecasts.forecast(record, target, Selection.of(**filters), confidence, now)

    def growth_project(
        self, *, confidence: float | None = None, as_of: AsOf = None, **filters: Unpack[Filters]
    ) -> Projection:
        """The MTBF after the delayed fixes, by Crow Extended."""
        from tracker.campaigns.growth import projection

        with self._reading(as_of) as record:
            return projection.project(record, Selection.of(**filters), confidence)

    def growth_components(
        self, *, confidence: float | None = None, as_of: AsOf = None, **filters: Unpack[Filters]
    ) -> Components:
        """Growth and fix rates by component, the weakest first."""
        from tracker.campaigns.growth import components

        with self._reading(as_of) as record:
            return components.by_component(record, Selection.of(**filters), confidence)

    def coverage(self, *, as_of: AsOf = None) -> Coverage:
        from tracker.campaigns.coverage import coverage

        with self._reading(as_of) as record:
            return coverage(record)
