"""Reliability growth: the new defects of each test go in, frozen results come out."""

from typing import TYPE_CHECKING

from tracker.domain.lazy import Lazy
from tracker.growth.results import Adequacy, Backtest, CurveFit, GrowthFit, Ranked, Trend

__all__ = [
    "Adequacy",
    "Backtest",
    "CurveFit",
    "Forecast",
    "GrowthFit",
    "Projection",
    "Ranked",
    "Trend",
    "compare",
    "expected_defects",
    "fit",
    "fit_curve",
    "fit_rates",
    "fit_stages",
    "fit_times",
    "forecast",
    "history",
    "mean_cumulative",
    "present",
    "project",
]

if TYPE_CHECKING:
    from tracker.growth.adaptive import present
    from tracker.growth.fitting import (
        compare,
        expected_defects,
        fit,
        fit_curve,
        fit_rates,
        fit_stages,
        fit_times,
        history,
    )
    from tracker.growth.forecasting import Forecast, forecast
    from tracker.growth.projection import Projection, project
    from tracker.growth.recurrent import mean_cumulative
else:
    # So that naming a result type does not load numpy.
    _LAZY = Lazy.of(
        __name__,
        {
            "adaptive": "present",
            "fitting": "compare expected_defects fit fit_curve fit_rates fit_stages fit_times history",
            "forecasting": "Forecast forecast",
            "projection": "Projection project",
            "recurrent": "mean_cumulative",
        },
    )
    __getattr__, __dir__ = _LAZY.attribute, _LAZY.listing
