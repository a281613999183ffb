"""The further tests that a campaign needs, and their dates."""

import math
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np

from tracker.campaigns.growth.fits import caveats, confidence_of
from tracker.campaigns.growth.series import series
from tracker.campaigns.record import Record
from tracker.campaigns.selection import EVERYTHING, Selection
from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice, Note
from tracker.domain.order import day_of
from tracker.growth import forecasting
from tracker.growth.forecasting import Forecast, Milestone

_LONGEST_WAIT = 36_500  # days


def forecast(
    record: Record,
    target: float | None,
    selection: Selection = EVERYTHING,
    confidence: float | None = None,
    now: datetime | None = None,
) -> Forecast:
    """Without `now`, it is made at the moment of the record's revision, and so comes out the same on any day."""
    target = record.plan.goal if target is None else target
    if target is None:
        raise InputError(
            Advice(
                "The plan has no reliability requirement to aim at. Give one with {target}, such as 0.9.",
                target=Option("target"),
            )
        )
    data = series(record, selection)
    counts, events = (np.array(each, dtype=np.float64) for each in (data.counts, data.events))
    result = forecasting.forecast_with_events(counts, events, target, confidence_of(record, confidence))
    result = replace(result, notes=(*result.notes, *caveats(data)))
    dated = [(place, day_of(test.date, record.zone)) for place, test in enumerate(data.tests) if test.date]
    if not dated or dated[0][1] == dated[-1][1]:
        note = Note("The tests do not span two dates, so there is no pace and no date.")
        return replace(result, notes=(*result.notes, note)) if result.status == "ok" else result
    (first, begun), (last, day) = dated[0], dated[-1]
    days_a_test = (day - begun).days / (last - first)
    now = now or datetime.fromisoformat(record.snapshot.revisions(number=record.revision)[0].time)
    start = max(day, now.astimezone(record.zone).date())
    estimate, bound = (_dated(milestone, start, days_a_test) for milestone in (result.estimate, result.bound))
    return replace(result, estimate=estimate, bound=bound, tests_per_week=7 / days_a_test, dates_from=start.isoformat())


def _dated(milestone: Milestone, start: date, days_a_test: float) -> Milestone:
    def after(tests: float | None) -> str | None:
        if tests is None or tests * days_a_test > _LONGEST_WAIT:
            return None
        return (start + timedelta(days=math.ceil(round(tests * days_a_test, 9)))).isoformat()

    tests = milestone.tests
    return replace(milestone, date=after(tests.value), earliest=after(tests.lower), latest=after(tests.upper))
