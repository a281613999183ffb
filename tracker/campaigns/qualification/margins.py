"""How near each requirement came to its limit: the limit, the worst figure, and what lies between them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tracker.assess.results import Assessment
from tracker.campaigns.coverage import coverage
from tracker.campaigns.qualification.judging import counted_open_defects
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.studies import assessed, tests_taken
from tracker.campaigns.values.values import Pieces
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement, PackedCurve
from tracker.domain.tolerance import Tolerance
from tracker.domain.verdicts import Judgement, Margin, RequirementResult

_AMPLE = 1e6  # times a required level; a ratio may be infinite


def margin_of(reading: Reading, judged: Judgement | RequirementResult) -> Margin:
    """On the tests that the verdict was given on."""
    asked, kind = reading.requirement, reading.kind
    if kind == "characteristic":
        return _of_values(reading)
    if kind == "manual":
        return Margin()
    counted = sum(test.number is not None for test in reading.scoped)
    if kind == "open-defects":
        return _against(Tolerance(upper=asked.open_defects or 0), len(counted_open_defects(reading)), counted)
    if kind == "coverage":
        return _of_levels(reading)
    if kind == "mtbf":
        return _against(Tolerance(asked.mtbf), judged.mtbf.lower, len(reading.with_hours(current=True)))
    shown = judged.reliability.value if asked.basis == "analysis" else judged.reliability.lower
    if kind == "study":
        study = assessed(reading)
        sound = isinstance(study, Assessment) and study.sound
        return _against(Tolerance(asked.reliability), shown if sound else None, len(tests_taken(reading)) or None)
    return _against(Tolerance(asked.reliability), shown, len(reading.scoped if kind == "growth" else reading.current))


def _of_levels(reading: Reading) -> Margin:
    """Where every level is required, the worst is the one that falls shortest, as a share of what is required."""
    successes = [test for test in reading.scoped if test.success]
    found = coverage(reading.record, successes)
    shares = [level.ratio or 0 for level in found.characteristics if level.required is not None]
    if reading.requirement.coverage == 1 and shares:
        return replace(
            _against(Tolerance(100), math.floor(100 * min(*shares, _AMPLE) + 1e-9), len(successes)), unit="%"
        )
    return _against(Tolerance(reading.requirement.coverage), found.programme.kc_capped, len(successes))


def _against(limits: Tolerance, worst: float | None, tests: int | None) -> Margin:
    return Margin(limits, worst, None if worst is None else _room(limits, worst), tests=tests)


def _room(limits: Tolerance, value: float) -> float | None:
    """Negative beyond a limit."""
    rooms = [value - limit if sign in "≥>" else limit - value for sign, limit in limits.conditions()]
    return (max if limits.outside else min)(rooms) if rooms and math.isfinite(value) else None


@dataclass(frozen=True, slots=True)
class _Candidate:
    value: Measurement
    limits: Tolerance
    room: float | None
    failed: bool

    @property
    def rank(self) -> tuple[bool, float]:
        """A failure with no number comes before any other."""
        return not self.failed, self.room if self.room is not None else -math.inf if self.failed else math.inf


def _of_values(reading: Reading) -> Margin:
    """On the current configuration; or, where that is clean, in the earlier tests whose faults have no fix."""
    record = reading.record
    known = record.plan.characteristic(reading.requirement.characteristic or "")
    out = {test.id for test in reading.scoped if test.number and known.name in test.out_of_tolerance}
    tests = {test.id for test in reading.current if test.number}
    if not out & tests:
        tests = out - reading.mended("fixed", "verified") or tests
    values = [m for m in record.values.single(known.name) if m.test in tests]
    curves = [curve for curve in record.values.curves if curve.characteristic == known.name and curve.test in tests]
    points = [point for curve in curves for point in _nearest_points(reading, curve, known)]
    judged = [candidate for m in (*values, *points) if (candidate := _judged(m, known))]
    if not judged:
        return Margin(None if known.profile else known.tolerance(), unit=known.unit, tests=0)
    worst = min(judged, key=lambda candidate: candidate.rank)
    value, bound = worst.value, worst.value.bound(known)
    return Margin(
        limits=worst.limits,
        worst=value.value if math.isfinite(value.value) else None,
        margin=worst.room,
        unit=known.unit,
        tests=len({candidate.value.test for candidate in judged}),
        text=None if math.isfinite(value.value) else str(bound or value.text or value.value),
        test=value.test,
        position=value.position,
        position_unit=known.position_unit,
        limit=None if worst.room is None else _nearest_limit(worst.limits, bound.number if bound else value.value),
    )


def _nearest_limit(limits: Tolerance, value: float) -> float:
    return min((limit for _, limit in limits.conditions()), key=lambda limit: abs(limit - value))


def _judged(m: Measurement, known: Characteristic) -> _Candidate | None:
    if (verdict := m.verdict(known)) is None:
        return None
    limits, bound = m.limits(known), m.bound(known) if m.text else None
    room = _room(limits, bound.number if bound else m.value)
    unexplained = verdict == "fail" and room is not None and room > 0  # by its file's word, or as an open bound
    return _Candidate(m, limits, None if unexplained else room, verdict == "fail")


def _nearest_points(reading: Reading, curve: PackedCurve, known: Characteristic) -> Iterator[Measurement]:
    """Of a packed curve, the nearest to each limit. Its extremes serve, unless the limits change along it."""
    if not known.profile:
        ends = [curve.least, curve.most, math.nan if curve.finite < curve.points else None]
        yield from (Measurement(curve.test, known.name, end) for end in ends if end is not None)
        return
    import numpy as np

    trace = reading.record.values.trace(Pieces([], [curve]))
    for room in (trace.values - trace.lower, trace.upper - trace.values):
        place = int(np.argmin(np.where(np.isnan(room), np.where(trace.failed, -np.inf, np.inf), room)))
        yield Measurement(curve.test, known.name, float(trace.values[place]), position=float(trace.positions[place]))
