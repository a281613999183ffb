"""Crow Extended (MIL-HDBK-189C): the MTBF to expect once the fixes put off until after the test are in."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import NormalDist, fmean
from typing import Literal

import numpy as np

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate
from tracker.domain.notes import Note
from tracker.domain.shown import Shown
from tracker.growth.data import Times
from tracker.growth.inputs import checked_level
from tracker.growth.models import crow, failure_wording
from tracker.growth.models.classed_defects import ClassedDefect, Failure, checked_defects, checked_end

ProjectionStatus = Literal["ok", "no-defects", "too-few-tests", "no-projection"]

_UNDEFINED = Estimate()
_FEW_DELAYED = 5

_PROJECTED = Note("The projection is the MTBF to expect once the fixes of the BD defects are in.")
_NOTHING_DELAYED = Note("No defect is of class BD, so no fix is still to come: the projection is the MTBF shown.")
_TOO_FEW_DELAYED = Note(
    "A projection needs at least 2 BD defects, one of them seen before the end of the test, to tell how many are "
    "still unseen. The growth potential leaves the unseen ones out and is no projection. Test on."
)
_NO_RATE_LEFT = Note(
    "The BD fixes would remove the whole failure rate shown at the end of the test, or more, which cannot be. "
    "Check each defect's class and effectiveness: one fixed during the test is of class BC."
)
_NO_CEILING = Note("The fixes are taken to remove every failure seen, so the growth potential has no finite value.")
_JUDGED = Note(
    "The projected MTBF, any bound on it and the growth potential rest on the effectiveness given for each fix, "
    "which is a judgement that only further tests can confirm."
)
_NO_BOUND = Note(
    "The projected MTBF has no bound, because some defects were fixed during the test (class BC): in simulation the "
    "usual formula then held as seldom as half the time. Go by the lower bound on the demonstrated MTBF."
)
_ROUGH_UPPER = Note(
    "The upper bound on the projected MTBF is rough: the true MTBF lies above it more often than the confidence says."
)
_FEW = Note("With fewer than {few} BD defects the rate of unseen ones is very uncertain.", few=_FEW_DELAYED)
_STILL_COMING = Note("New BD defects are not getting rarer, so the fixes may gain little or nothing. Test on.")


@dataclass(frozen=True, slots=True, kw_only=True)
class DelayedFix:
    """A BD defect, with its failure rate before and after the fix."""

    defect: str | int
    first_seen: float
    failures: int
    effectiveness: float
    rate: float
    rate_after_fix: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Projection(Shown):
    """Times, rates and MTBFs are in the unit of `end`."""

    status: ProjectionStatus
    explanation: Note
    notes: tuple[Note, ...] = ()
    failures: int
    end: float
    confidence: float
    demonstrated_mtbf: Estimate = _UNDEFINED
    projected_mtbf: Estimate = _UNDEFINED
    growth_potential_mtbf: Estimate = _UNDEFINED
    mean_effectiveness: float | None = None
    unseen_bd_rate: float | None = None
    bd_shape: float | None = None  # under 1 where new BD defects are getting rarer
    bd_defects: tuple[DelayedFix, ...] = ()

    _brief = "status demonstrated_mtbf projected_mtbf"


@naming_wrong_types
def project(failures: Iterable[Failure], end: float, *, confidence: float = DEFAULT_CONFIDENCE) -> Projection:
    """Each failure is (time, defect, class, effectiveness of the fix or None), in any order."""
    confidence, end = checked_level(confidence), checked_end(end)
    defects = checked_defects(failures, end)
    data = Times(np.sort([time for defect in defects for time in defect.times]), end)
    fixes = tuple(_delayed_fix(defect, end) for defect in defects if defect.fix_class == "BD")
    fixed_during_test = any(defect.fix_class == "BC" for defect in defects)
    base = Projection(
        status="ok",
        explanation=_PROJECTED,
        failures=len(data.times),
        end=end,
        confidence=confidence,
        demonstrated_mtbf=_demonstrated(data, fixed_during_test, confidence),
        mean_effectiveness=fmean(fix.effectiveness for fix in fixes) if fixes else None,
        bd_defects=fixes,
    )
    shown = base.demonstrated_mtbf.value
    if not defects:
        return _stopped(base, "no-defects", failure_wording.NO_FAILURES)
    if shown is None:
        few = base.failures < crow.FEWEST_FAILURES
        why = failure_wording.too_few_failures(crow.FEWEST_FAILURES) if few else failure_wording.ALL_AT_ONCE
        return _stopped(base, "too-few-tests", why)
    if not fixes:
        same = replace(base, projected_mtbf=base.demonstrated_mtbf, growth_potential_mtbf=Estimate(shown))
        return _stopped(same, "ok", _NOTHING_DELAYED)
    return _after_fixes(base, 1 / shown, fixed_during_test)


def _delayed_fix(defect: ClassedDefect, end: float) -> DelayedFix:
    assert defect.effectiveness is not None
    rate = len(defect.times) / end
    return DelayedFix(
        defect=defect.name,
        first_seen=min(defect.times),
        failures=len(defect.times),
        effectiveness=defect.effectiveness,
        rate=rate,
        rate_after_fix=rate * (1 - defect.effectiveness),
    )


def _demonstrated(data: Times, fixed_during_test: bool, confidence: float) -> Estimate:
    if not fixed_during_test:
        return crow.steady_mtbf(data, confidence)
    if len(data.times) < crow.FEWEST_FAILURES or math.isclose(data.times[0], data.times[-1]):
        return _UNDEFINED
    return replace(crow.exact_mtbf(data, confidence), value=data.end / (len(data.times) * crow.corrected_shape(data)))


def _after_fixes(base: Projection, shown_rate: float, fixed_during_test: bool) -> Projection:
    fixes = base.bd_defects
    removed = math.fsum(fix.effectiveness * fix.rate for fix in fixes)
    floor = 0.0 if math.isclose(shown_rate, removed) else shown_rate - removed
    if floor < 0:
        return _stopped(base, "no-projection", _NO_RATE_LEFT)
    notes = [_JUDGED] if floor else [_JUDGED, _NO_CEILING]
    base = replace(base, notes=tuple(notes), growth_potential_mtbf=Estimate(1 / floor if floor else None))
    span = sum(math.log(base.end / fix.first_seen) for fix in fixes)
    if len(fixes) < 2 or span == 0:
        return _stopped(base, "too-few-tests", _TOO_FEW_DELAYED)
    shape = (len(fixes) - 1) / span
    unseen = len(fixes) * shape / base.end
    if len(fixes) < _FEW_DELAYED:
        notes.append(_FEW)
    if shape >= 1:
        notes.append(_STILL_COMING)
    assert base.mean_effectiveness is not None
    rate = floor + base.mean_effectiveness * unseen
    notes.append(_NO_BOUND if fixed_during_test else _ROUGH_UPPER)
    projected = Estimate(1 / rate) if fixed_during_test else score_bounds(rate, base.end, base.confidence)
    return replace(base, notes=tuple(notes), projected_mtbf=projected, unseen_bd_rate=unseen, bd_shape=shape)


def score_bounds(rate: float, end: float, confidence: float) -> Estimate:
    """On an MTBF. Its rate lies within λ + C²/2 ± √(λC² + C⁴/4), with C = z/√T, as if counted over the test."""
    square = NormalDist().inv_cdf(confidence) ** 2 / end
    highest = rate + square / 2 + math.sqrt(square) * math.sqrt(rate + square / 4)
    return Estimate(1 / rate, 1 / highest, highest / rate / rate)  # the two roots multiply to λ²


def _stopped(base: Projection, status: ProjectionStatus, explanation: Note) -> Projection:
    return replace(base, status=status, explanation=explanation, notes=(explanation, *base.notes))
