"""A campaign's failures against its planned growth curve."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Literal

from tracker.campaigns.record import Record
from tracker.domain.estimate import Estimate, checked_confidence
from tracker.domain.growth_plan import GrowthPlan, growth_plan
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Note
from tracker.domain.records import Test
from tracker.domain.shown import Shown
from tracker.domain.text import fold, listed
from tracker.domain.timeline import Timeline
from tracker.planning.curve import PlannedPoint, curve_of, failures_by, mtbf_at
from tracker.planning.demonstration import shown_mtbf

Standing = Literal["ahead", "consistent", "behind", "unknown"]
Cut = tuple[str | None, float]  # an interval's stage, and where it ends

_MOST_STAGES, _INTERVALS = 8, 4
_EXPLANATIONS: dict[Standing, Note] = {
    "ahead": Note("Ahead of the plan: in the latest interval, even the lower bound of MTBF is above the planned one."),
    "consistent": Note("Consistent with the plan: in the latest interval, the planned MTBF lies within the bounds."),
    "behind": Note("Behind the plan: in the latest interval, even the upper bound of MTBF is below the planned one."),
    "unknown": Note("The record cannot yet be set against the plan."),
}


@dataclass(frozen=True, slots=True)
class Interval:
    stage: str | None
    start: float
    end: float
    failures: int
    planned_failures: float
    mtbf: Estimate
    planned_mtbf: float  # its average over the interval
    standing: Standing


@dataclass(frozen=True, slots=True)
class PlanAgainstActual(Shown):
    plan: GrowthPlan
    points: tuple[PlannedPoint, ...]
    confidence: float
    intervals: tuple[Interval, ...]
    elapsed: float | None  # hours or tests; None where durations are missing
    failures: int
    planned_failures: float | None  # by now
    planned_mtbf: float | None  # now
    standing: Standing  # that of the latest interval
    explanation: Note
    notes: tuple[Note, ...]


def plan_against_actual(
    record: Record, confidence: float | None = None, plan: GrowthPlan | None = None
) -> PlanAgainstActual | None:
    """Against `plan`, or else the campaign's own; None where there is neither. Every sighting is a failure."""
    settings = record.plan.settings
    if plan is None and settings.growth_plan is None:
        return None
    curve = curve_of(plan or growth_plan(settings.growth_plan or {}))
    plan, confidence = curve.plan, checked_confidence(settings.confidence if confidence is None else confidence)
    tests = [test for test in record.ledger.tests if not test.voided]
    failures = sum(test.defects + test.repeats for test in tests)
    untimed = [
        t.id for t in tests if plan.axis == "time" and t.duration is None and (t.number or t.defects + t.repeats)
    ]
    intervals = () if untimed else _intervals(record, tests, plan, confidence)
    elapsed = None if untimed else intervals[-1].end if intervals else 0.0
    standing = intervals[-1].standing if intervals else "unknown"
    return PlanAgainstActual(
        plan=plan,
        points=curve.points,
        confidence=confidence,
        intervals=intervals,
        elapsed=elapsed,
        failures=failures,
        planned_failures=None if elapsed is None else failures_by(plan, elapsed),
        planned_mtbf=None if elapsed is None else mtbf_at(plan, elapsed),
        standing=standing,
        explanation=_EXPLANATIONS[standing],
        notes=(*curve.notes, *_record_notes(record, untimed), *_progress_notes(plan, intervals, confidence)),
    )


def _intervals(
    record: Record, tests: Sequence[TestResult], plan: GrowthPlan, confidence: float
) -> tuple[Interval, ...]:
    if plan.axis == "time":
        line = Timeline([record.tests[test.id] for test in tests], record.zone)
        stages, ends = [_one_stage(s.tests) for s in line.stretches], [s.end for s in line.stretches]
        places, timed = _failure_times(record, line)
    else:
        stages, ends = [test.stage for test in tests], list(accumulate(float(bool(test.number)) for test in tests))
        # An aborted test's failures go to the next counted one, as in the growth curve.
        after = {test.id: min(start + 1, ends[-1]) for test, start in zip(tests, (0.0, *ends), strict=False)}
        places, timed = [after[seen.test] for defect in record.ledger.defects for seen in defect.sightings], False
    if not any(ends):
        return ()
    cuts = _by_stage(stages, ends) or _evenly(ends, anywhere=timed)
    edges = [end for _, end in cuts]
    counts = Counter(bisect_left(edges, place) for place in places)
    return tuple(
        _interval(plan, stage, edges[n - 1] if n else 0.0, end, counts[n], confidence)
        for n, (stage, end) in enumerate(cuts)
    )


def _failure_times(record: Record, line: Timeline) -> tuple[list[float], bool]:
    """Where each failure lies on the axis, and whether all have a time. One with none lies at its stretch's end."""
    sightings, places = [seen for defect in record.ledger.defects for seen in defect.sightings], []
    for seen in sightings:
        stretch = line.stretches[line.stretch_of(seen.test)]
        time = stretch.end if seen.time is None else line.at(seen.test, seen.time)
        places.append(min(max(time, math.nextafter(stretch.start, math.inf)), stretch.end))
    return places, all(seen.time is not None for seen in sightings)


def _one_stage(tests: Sequence[Test]) -> str | None:
    return tests[0].stage if len({fold(test.stage or "") for test in tests}) == 1 else None


def _by_stage(stages: Sequence[str | None], ends: Sequence[float]) -> list[Cut]:
    """Nothing where there is only one stage, or where stages alternate too often to be phases."""
    staged = [(stage, end) for stage, start, end in zip(stages, (0.0, *ends), ends, strict=False) if end > start]
    cuts = [list(run)[-1] for _, run in groupby(staged, key=lambda cut: fold(cut[0] or ""))]
    return cuts if 1 < len(cuts) <= _MOST_STAGES else []


def _evenly(ends: Sequence[float], *, anywhere: bool) -> list[Cut]:
    """A test is cut in two only where the failures' times say on which side they fell."""
    edges = [ends[-1] * part / _INTERVALS for part in range(1, _INTERVALS)]
    if not anywhere:
        edges = [ends[bisect_left(ends, edge * (1 - 1e-12))] for edge in edges]
    return [(None, edge) for edge in sorted({*edges, ends[-1]})]


def _interval(
    plan: GrowthPlan, stage: str | None, start: float, end: float, failures: int, confidence: float
) -> Interval:
    expected = failures_by(plan, end) - failures_by(plan, start)
    planned = (end - start) / expected if expected > 0 else mtbf_at(plan, end)
    mtbf = shown_mtbf(end - start, failures, confidence)
    standing: Standing = "consistent"
    if mtbf.upper is not None and mtbf.upper < planned:
        standing = "behind"
    elif mtbf.lower is not None and mtbf.lower > planned:
        standing = "ahead"
    return Interval(stage, start, end, failures, expected, mtbf, planned, standing)


def _record_notes(record: Record, untimed: Sequence[str]) -> list[Note]:
    notes = []
    if untimed:
        notes.append(
            Note(
                "The plan is in hours, but no duration is given for {tests}. Give it, or plan by test.",
                tests=listed(untimed),
            )
        )
    if unlinked := sum(defect.test is None for defect in record.ledger.defects):
        notes.append(Note("A defect that is linked to no test is not counted as a failure ({n} in all).", n=unlinked))
    return notes


def _progress_notes(plan: GrowthPlan, intervals: Sequence[Interval], confidence: float) -> list[Note]:
    if not intervals:
        return []
    notes, latest = [], intervals[-1]
    whole = _interval(plan, None, 0.0, latest.end, sum(interval.failures for interval in intervals), confidence)
    if whole.standing == "behind" and latest.standing != "behind":
        notes.append(Note("Over the whole campaign, failures exceed the plan by more than chance explains."))
    if latest.standing == "consistent" and latest.planned_failures < 3:
        notes.append(Note("The plan expects under 3 failures in the latest interval, so only a large gap would show."))
    if latest.end > plan.length:
        notes.append(Note("The campaign has outrun the plan's length. From there on it is set against the goal."))
    return notes
