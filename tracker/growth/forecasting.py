"""How many more tests it will take for the exponential curve, and for its exact lower bound, to reach a target."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, SupportsFloat

import numpy as np

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate, format_reliability
from tracker.domain.notes import Note
from tracker.domain.shown import Shown
from tracker.growth import adaptive
from tracker.growth.fitting import fit
from tracker.growth.inputs import Floats, checked_counts
from tracker.growth.outlook.by_curve import Curves
from tracker.growth.outlook.by_mixture import Forecasters
from tracker.growth.outlook.futures import HORIZON as HORIZON
from tracker.growth.outlook.futures import bound_reaches
from tracker.growth.results import GrowthFit

Outlook = Literal["ok", "reached", "not-within-reach", "too-few-tests"]


@dataclass(frozen=True, slots=True)
class Milestone:
    """When one figure reaches the target. A number that is None lies beyond the horizon.

    Values and lower bounds follow the curve. An upper bound is the later of the curve's and the adaptive mixture's.
    """

    tests: Estimate = field(default_factory=Estimate)  # further ones
    defects: Estimate = field(default_factory=Estimate)  # to expect on the way
    date: str | None = None  # at the campaign's pace, as are the next two
    earliest: str | None = None
    latest: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Forecast(Shown):
    target: float
    confidence: float
    status: Outlook  # of the curve's lower bound
    explanation: Note
    reliability: Estimate  # now, if the curve holds
    estimate: Milestone = field(default_factory=Milestone)
    bound: Milestone = field(default_factory=Milestone)
    clean_tests: int | None = None  # the best case for the bound: no further test reveals a new defect
    tests_per_week: float | None = None
    adequate: bool | None = None
    notes: tuple[Note, ...] = ()
    present: Estimate = field(default_factory=Estimate)  # the headline reliability now
    present_clean_tests: int | None = None  # the run with no event that takes its lower bound to the target
    dates_from: str | None = None  # the later of the last test's day and today


@naming_wrong_types
def forecast(
    counts: Iterable[SupportsFloat], target: float, confidence: float = DEFAULT_CONFIDENCE, *, adequacy: bool = True
) -> Forecast:
    """The further tests that `target` needs, from the new defects of each test so far."""
    found = checked_counts(counts)
    return forecast_with_events(found, found, target, confidence, adequacy=adequacy)


def forecast_with_events(
    found: Floats, events: Floats, target: float, confidence: float, *, adequacy: bool = True
) -> Forecast:
    """The curve and the milestones count new defects. The headline counts `events`, which take in repeats too."""
    if not 0 < target < 1:
        raise InputError(f"A target reliability lies between 0 and 1, such as 0.9; {target:g} does not.")
    now = fit(found, confidence, adequacy=adequacy)
    clean = clean_tests_to_reach(found, target, now.confidence)
    present, present_clean = adaptive.present(events, confidence), _clean_run(events, target, now.confidence)
    estimate = bound = Milestone()
    if now.status == "ok":
        curves, mixture = Curves(found, now), Forecasters(found, now.confidence)
        estimate = _until_reliable(curves, mixture, target, now)
        bound = _ALREADY if clean == 0 else _until_shown(curves, mixture, target)
    elif now.status in ("no-defects", "saturated") or clean == 0:
        bound = _ALREADY if clean == 0 else Milestone(Estimate(clean, clean))
    status, explanation = _reached(present, present_clean) if clean == 0 else _outlook(now, bound)
    return Forecast(
        target=target,
        confidence=now.confidence,
        status=status,
        explanation=explanation,
        reliability=now.reliability,
        estimate=estimate,
        bound=bound,
        clean_tests=clean,
        adequate=now.adequate,
        notes=tuple(note for note in now.notes if note != now.explanation),
        present=present,
        present_clean_tests=present_clean,
    )


def clean_tests_to_reach(counts: Iterable[SupportsFloat], target: float, confidence: float) -> int | None:
    """How many more tests with no new defect take the lower bound to `target`. None is beyond the horizon."""
    found = checked_counts(counts)
    defects, delay = found.sum(), found @ np.arange(len(found))

    def enough(more: int) -> bool:
        tests = len(found) + more
        if defects == 0:
            return tests > 0 and (1 - confidence) ** (1 / tests) >= target
        return tests >= 3 and bool(bound_reaches(tests, np.array([defects]), np.array([delay]), target, confidence)[0])

    needed = 0 if enough(0) else bisect_left(range(HORIZON + 1), True, key=enough)
    return needed if needed <= HORIZON else None


_ALREADY = Milestone(Estimate(0, 0, 0), Estimate(0, 0, 0))


def _clean_run(events: Floats, target: float, confidence: float) -> int | None:
    """The tests with no event that take the adaptive bound to `target`. A short run is tried first, being cheaper."""
    if len(events) and adaptive.reaches(events, target, confidence)[-1]:
        return 0
    for most in (HORIZON // 100, HORIZON // 10, HORIZON):
        there = adaptive.reaches(np.append(events, np.zeros(most)), target, confidence)[len(events) :]
        if there.any():
            return int(there.argmax()) + 1
    return None


def _until_reliable(curves: Curves, mixture: Forecasters, target: float, now: GrowthFit) -> Milestone:
    best, soonest, latest = curves.until_reliable(target)
    latest = max(latest, _quantile(mixture.until_reliable(target), now.confidence))
    tests = Estimate(*map(_within_reach, (best, soonest, latest)))
    found = None if tests.value is None else (now.remaining.value or 0) * -math.expm1(-curves.peak * best)
    return Milestone(tests, Estimate(found))


def _until_shown(curves: Curves, mixture: Forecasters, target: float) -> Milestone:
    by_curve, level = curves.until_shown(target), curves.confidence
    by_mixture = mixture.until_shown(target) if math.isfinite(_quantile(by_curve.tests, level)) else by_curve

    def spread(own: Floats, other: Floats) -> Estimate:
        ends = _quantile(own, 0.5), _quantile(own, 1 - level), max(_quantile(own, level), _quantile(other, level))
        return Estimate(*(int(end) if math.isfinite(end) else None for end in ends))

    return Milestone(spread(by_curve.tests, by_mixture.tests), spread(by_curve.defects, by_mixture.defects))


def _quantile(futures: Floats, share: float) -> float:
    return float(np.quantile(futures, share, method="inverted_cdf"))


def _within_reach(tests: float) -> int | None:
    return int(tests) if tests <= HORIZON else None


def _reached(present: Estimate, present_clean: int | None) -> tuple[Outlook, Note]:
    if present_clean == 0:
        return "reached", Note("The lower bound has already reached the target.")
    return "reached", Note(
        "Only the curve's lower bound has reached the target, and it holds only if the curve does. "
        "The bound on the present reliability is still short, at {bound}.",
        bound=format_reliability(present.lower, "lower"),
    )


def _outlook(now: GrowthFit, bound: Milestone) -> tuple[Outlook, Note]:
    if now.status == "too-few-tests":
        return "too-few-tests", Note("There are too few tests for a forecast. It needs at least three.")
    if now.status == "no-growth":
        return "not-within-reach", Note("Not within reach: new defects are not getting rarer, so no curve leads there.")
    if bound.tests.value is None:
        return "not-within-reach", Note("Not within reach: it would take over {n:,} more tests.", n=HORIZON)
    if now.status == "ok":
        return "ok", Note(
            "The forecast holds if defects keep coming as the curve expects, and each is fixed. Real campaigns mostly "
            "take longer, and only the upper end of each range allows for that."
        )
    return "ok", Note("There is no curve to follow, so the forecast holds only if no further test finds a defect.")
