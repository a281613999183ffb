"""A campaign's tables as DataFrames."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from tracker.campaigns import views
from tracker.campaigns.record import Record
from tracker.campaigns.values.results import judged
from tracker.campaigns.values.values import Pieces
from tracker.domain.fields import LABELS
from tracker.domain.ledger import DefectResult, TestResult
from tracker.formats.frames.out import Column, columns_from, to_frame
from tracker.formats.values.words import word

if TYPE_CHECKING:
    import pandas as pd

_OF_A_VALUE = {
    "test": str, "name": str, "value": float, "unit": str, "position": float, "lower": float, "upper": float,
    "verdict": str, "text": str,
}  # fmt: skip
_OF_ITS_TEST = ("number", "date", *LABELS, "planned", "outcome")


def frame(record: Record, table: str) -> "pd.DataFrame":
    makers = {"tests": _tests, "measurements": _measurements, "defects": _defects, "history": _history}
    chosen = word(table, {name: name for name in makers}, "A frame's table")
    return makers[chosen](record)


def _tests(record: Record) -> "pd.DataFrame":
    tests = record.ledger.tests
    success = {"success": ([test.success for test in tests], bool)}
    return to_frame(columns_from(tests, TestResult) | success, record.plan.settings.zone)


def _defects(record: Record) -> "pd.DataFrame":
    defects = views.select_defects(record, None, None, voided=False)
    return to_frame(columns_from(defects, DefectResult), record.plan.settings.zone)


def _history(record: Record) -> "pd.DataFrame":
    from tracker.campaigns.growth import fits
    from tracker.growth.results import GrowthFit

    history, counted = fits.history(record), record.ledger.counted
    after = [counted[fit.tests - 1] for fit in history]
    tests: dict[str, Column] = {"test": ([t.id for t in after], str), "date": ([t.date for t in after], str)}
    return to_frame(tests | columns_from(history, GrowthFit), record.plan.settings.zone)


def _measurements(record: Record) -> "pd.DataFrame":
    """The values that decide, in each test that is not void."""
    tests = _tests(record).rename(columns={"id": "test"})
    parts = list(_values(record))
    columns: dict[str, Column] = {
        name: (np.concatenate([part[name] for part in parts]), kind) for name, kind in _OF_A_VALUE.items()
    }
    values = to_frame(columns, record.plan.settings.zone)
    joined = tests.loc[~tests["voided"], ["test", *_OF_ITS_TEST]].merge(values, on="test")
    return joined[[*_OF_A_VALUE, *_OF_ITS_TEST]]


def _values(record: Record) -> Iterator[dict[str, Any]]:
    """Arrays by column: the single values, and then each packed curve, for which no object is made for a point."""
    values = record.values
    single = judged(values, [*(m for m in values.every_row if not m.superseded), *values.derived()])
    yield {
        name: np.array([getattr(value, name) for value in single], dtype=float if kind is float else object)
        for name, kind in _OF_A_VALUE.items()
    }
    for curve in values.curves:
        trace, known = values.trace(Pieces([], [curve])), values.known[curve.characteristic]
        finite = np.isfinite(trace.values)
        alike = {"test": curve.test, "name": known.name, "unit": known.unit, "verdict": None, "text": None}
        part: dict[str, Any] = {name: np.repeat(np.array([x], dtype=object), curve.points) for name, x in alike.items()}
        part["verdict"][trace.judged], part["verdict"][trace.failed] = "pass", "fail"
        part["text"][~finite] = [str(value) for value in trace.values[~finite]]
        numbers = {"position": trace.positions, "lower": trace.lower, "upper": trace.upper}
        yield part | numbers | {"value": np.where(finite, trace.values, np.nan)}
