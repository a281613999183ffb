"""What comes next for a campaign: the forecast, the projection after delayed fixes, and the weak components."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta

from tracker.campaigns.growth.fits import caveats, confidence_of
from tracker.campaigns.growth.model_data import running_hours, timed_sightings
from tracker.campaigns.growth.series import series
from tracker.campaigns.record import Record
from tracker.campaigns.selection import EVERYTHING, Selection
from tracker.domain.controls import Command, Option
from tracker.domain.errors import InputError
from tracker.domain.ledger import DefectResult
from tracker.domain.notes import Advice, Note
from tracker.domain.order import day_of
from tracker.domain.text import listed
from tracker.growth import components, forecasting, projection
from tracker.growth.components import Components, Part
from tracker.growth.forecasting import Forecast, Milestone
from tracker.growth.projection import Projection

_LONGEST_WAIT = 36_500  # days


def forecast(
    record: Record, target: float | None, selection: Selection = EVERYTHING, confidence: float | None = None
) -> Forecast:
    target = record.plan.goal if target is None else target
    if target is None:
        raise InputError(
            Advice(
                "The plan has no reliability requirement to aim at. Give one with {target}, such as 0.9.",
                target=Option("target"),
            )
        )
    data = series(record, selection)
    result = forecasting.forecast(data.counts, target, confidence_of(record, confidence))
    result = replace(result, notes=(*result.notes, *caveats(data)))
    dated = [(place, day_of(test.date, record.zone)) for place, test in enumerate(data.tests) if test.date]
    if not dated or dated[0][1] == dated[-1][1]:
        note = Note("The tests do not span two dates, so there is no pace and no date.")
        return replace(result, notes=(*result.notes, note)) if result.status == "ok" else result
    (first, begun), (last, day) = dated[0], dated[-1]
    days_a_test = (day - begun).days / (last - first)
    estimate, bound = (_dated(milestone, day, days_a_test) for milestone in (result.estimate, result.bound))
    return replace(result, estimate=estimate, bound=bound, tests_per_week=7 / days_a_test)


def _dated(milestone: Milestone, last_test: date, days_a_test: float) -> Milestone:
    def after(tests: float | None) -> str | None:
        if tests is None or tests * days_a_test > _LONGEST_WAIT:
            return None
        return (last_test + timedelta(days=math.ceil(round(tests * days_a_test, 9)))).isoformat()

    tests = milestone.tests
    return replace(milestone, date=after(tests.value), earliest=after(tests.lower), latest=after(tests.upper))


def project(record: Record, selection: Selection = EVERYTHING, confidence: float | None = None) -> Projection:
    data = series(record, selection)
    if not data.tests:
        raise InputError("There is no counted test to project from.")
    ends = running_hours(data)
    seen = timed_sightings(data, ends, repeats=True)
    for what, missing, how in (
        (
            "the time of every failure",
            [d.id for time, d in seen if time is None],
            Command("defect link", Option("time")),
        ),
        (
            "every defect's class",
            [d.id for _, d in seen if d.fix_class is None],
            Command("defect edit", Option("fix_class")),
        ),
    ):
        if missing:
            ids = listed(list(dict.fromkeys(missing)))
            raise InputError(
                Advice(
                    "A projection needs {what}, and these lack it: {ids}. Use {how}, or a defect list.",
                    what=what,
                    ids=ids,
                    how=how,
                )
            )
    failures = [(time or 0.0, defect.id, defect.fix_class or "", defect.effectiveness) for time, defect in seen]
    result = projection.project(failures, ends[-1], confidence=confidence_of(record, confidence))
    return replace(result, notes=(*result.notes, *data.scope))


def by_component(record: Record, selection: Selection = EVERYTHING, confidence: float | None = None) -> Components:
    """Each defect counts once, under the component that it names and not under that one's parents."""
    data = series(record, selection)
    groups: dict[str | None, list[DefectResult]] = defaultdict(list)
    for defect in data.defects:
        if defect.test in data.slots and data.tests:
            groups[defect.component].append(defect)
    run_by = _tests_run_by(record, {test.id for test in data.tests})
    fixed_at = record.ledger.fix_places()
    parts = []
    for name, defects in groups.items():
        counts = [0] * len(data.tests)
        for defect in defects:
            counts[data.slots[defect.test or ""]] += 1
        fixes = [run_by[fixed_at[defect.id] + 1] for defect in defects if defect.id in fixed_at]
        parts.append(Part(name, counts, fixes, sum(defect.status == "open" for defect in defects)))
    result = components.by_component(parts, confidence_of(record, confidence))
    return replace(result, notes=(*result.notes, *caveats(data)))


def _tests_run_by(record: Record, selected: set[str]) -> list[int]:
    """How many of the selected tests lie before each place in the whole campaign."""
    before = [0]
    for test in record.ledger.tests:
        before.append(before[-1] + (test.id in selected))
    return before
