"""How many tests, how long, at which settings, and how fast reliability should grow. No database is needed."""

from tracker.planning.curve import PlannedCurve, planned_curve
from tracker.planning.demonstration import (
    DemonstrationLife,
    DemonstrationTests,
    DemonstrationTime,
    ShownReliability,
    demonstration_life,
    demonstration_tests,
    demonstration_time,
    shown_reliability,
    tests_to_demonstrate,
)
from tracker.planning.designs import Design, Factor, factor_design
from tracker.planning.monte_carlo import MonteCarloRuns, monte_carlo_runs
from tracker.planning.response import Regression, regression

__all__ = [
    "DemonstrationLife",
    "DemonstrationTests",
    "DemonstrationTime",
    "Design",
    "Factor",
    "MonteCarloRuns",
    "PlannedCurve",
    "Regression",
    "ShownReliability",
    "demonstration_life",
    "demonstration_tests",
    "demonstration_time",
    "factor_design",
    "monte_carlo_runs",
    "planned_curve",
    "regression",
    "shown_reliability",
    "tests_to_demonstrate",
]
