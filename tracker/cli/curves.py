"""Curves in the terminal: one line each."""

from collections.abc import Sequence

from tracker.campaigns.values.results import CurveSummary
from tracker.cli.output import exact, table


def print_curves(curves: Sequence[CurveSummary], by: str) -> None:
    """`by` is the field that tells them apart."""
    headers = ("curve" if by == "name" else by, "points", "over", "least", "greatest", "unit", "verdict", "remarks")
    rows = (
        (getattr(c, by), f"{c.points:,}", c.span(exact), c.extreme("least", exact), c.extreme("most", exact), c.unit,
         c.verdict, c.remarks(exact))
        for c in curves
    )  # fmt: skip
    table(headers, rows, "No curves.")
