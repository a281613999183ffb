"""Verdicts on reliability: from the growth curve, or from counting successes."""

import math
from dataclasses import replace
from itertools import takewhile

from tracker import growth
from tracker.campaigns.growth.series import Series, series
from tracker.campaigns.record import Record
from tracker.domain.errors import InputError
from tracker.domain.estimate import Estimate, format_reliability
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Note
from tracker.domain.plan import Requirement
from tracker.domain.text import listed
from tracker.domain.verdicts import Compliance, Judgement
from tracker.growth.forecasting import HORIZON, clean_tests_to_reach
from tracker.planning.demonstration import shown_reliability, tests_to_demonstrate


def by_growth(record: Record, requirement: Requirement) -> Judgement:
    target, confidence, found = requirement.reliability or 0.0, record.plan.settings.confidence, series(record)
    events = _bad_events(found)
    fit = growth.fit(events, confidence)
    rejected = fit.adequate is False or (
        events != found.counts and growth.fit(found.counts, confidence).adequate is False
    )
    run = sum(1 for _ in takewhile(lambda count: count == 0, reversed(events)))
    run_needed = math.ceil(round(math.log(0.5) / math.log(target), 9))
    evidence = [_figures(fit.reliability), Note("Successes running at the end: {n}.", n=run)]
    steps = []
    if rejected:
        evidence.append(Note("The data reject the growth curve."))
        steps.append(Note("Show the reliability by demonstration instead."))
    elif any(events) and not any(events[1:]):
        evidence.append(Note("Every defect came in the first test, which gives no curve."))
        steps.append(Note("Show the reliability by demonstration instead."))
    else:
        if fit.status not in ("ok", "no-defects"):
            evidence.append(fit.explanation)
        more = _clean_tests_needed(events, target, confidence)
        steps += _more_tests(None if more is None else max(more, run_needed - run))
    if unverified := [defect.id for defect in record.ledger.defects if defect.status not in ("verified", "waived")]:
        steps.append(Note("Verify or waive these defects: {ids}.", ids=listed(unverified)))
    expected = math.exp(-sum(events) / len(events)) if fit.status == "no-growth" else fit.reliability.value
    contradicted = expected is not None and expected < target and not rejected
    notes = [*found.notes, *found.scope, *(note for note in fit.notes if note != fit.explanation)]
    if any(found.repeats):
        notes.insert(0, Note("Repeat sightings are counted as failures here."))
    verdict = _verdict(contradicted, steps)
    return in_due_time(
        record,
        requirement,
        Judgement(verdict, tuple(evidence), tuple(steps), tuple(notes), fit.reliability),
        found.tests,
    )


def by_demonstration(record: Record, requirement: Requirement) -> Judgement:
    target, confidence, found = requirement.reliability or 0.0, record.plan.settings.confidence, series(record)
    current = {test.id for test in record.ledger.on_current_configuration()}
    events = [count for test, count in zip(found.tests, _bad_events(found), strict=True) if test.id in current]
    tests, failures = len(events), sum(map(bool, events))
    shown = shown_reliability(tests, failures, confidence).reliability if tests else Estimate()
    count = Note("Successes on the current configuration: {n} of {tests}.", n=tests - failures, tests=tests)
    try:
        steps = _more_tests(tests_to_demonstrate(target, confidence, failures) - tests)
    except InputError:  # more than can be counted
        steps = _more_tests(None)
    if still_open := [defect.id for defect in record.ledger.defects if defect.status == "open"]:
        steps.append(Note("Fix or waive these defects: {ids}.", ids=listed(still_open)))
    contradicted = tests > 0 and (tests - failures) / tests < target
    verdict = _verdict(contradicted, steps)
    return in_due_time(
        record,
        requirement,
        Judgement(verdict, (count, _figures(shown)), tuple(steps), (), shown),
        record.ledger.on_current_configuration(),
    )


def _verdict(contradicted: bool, to_close: list[Note]) -> Compliance:
    if contradicted:
        return "not-met"
    return "not-shown" if to_close else "met"


def _bad_events(found: Series) -> list[int]:
    """Every sighting, an aborted test's too; and one for a test that was no success, whatever outcome was typed."""
    rows = zip(found.tests, found.counts, found.repeats, strict=True)
    return [max(first + again, int(not test.success)) for test, first, again in rows]


def _clean_tests_needed(events: list[int], target: float, confidence: float) -> int | None:
    """Until the bound reaches the target, and the defects have thinned enough for there to be a curve."""
    more, defects = clean_tests_to_reach(events, target, confidence), sum(events)
    if more is None or not defects:
        return more
    delay = sum(place * count for place, count in enumerate(events))
    return max(more, max(3, 2 * delay // defects + 2) - len(events))


def _more_tests(more: int | None) -> list[Note]:
    if more is None:
        return [Note("Even {n:,} more tests without failure would not show it.", n=HORIZON)]
    if more == 1:
        return [Note("It needs 1 more test without failure.")]
    return [Note("It needs {n:,} more tests without failure.", n=more)] if more > 0 else []


def _figures(reliability: Estimate) -> Note:
    value, lower = format_reliability(reliability.value), format_reliability(reliability.lower, "lower")
    if reliability.lower is None:
        return Note("There is no lower bound yet.")
    if reliability.value in (None, 1):
        return Note("The lower bound is {lower}.", lower=lower)
    return Note("The estimate is {value}, and the lower bound {lower}.", value=value, lower=lower)


def in_due_time(record: Record, requirement: Requirement, found: Judgement, judged_on: list[TestResult]) -> Judgement:
    """Stopping at the first good moment overstates confidence."""
    planned, tests = requirement.tests, len(judged_on)
    if planned and tests < planned:
        wait = Note("It is not judged before {planned} tests; {n} remain.", planned=planned, n=planned - tests)
        return replace(found, verdict="not-shown", to_close=(wait, *found.to_close))
    if planned and not _fixed_in_advance(record, requirement, judged_on):
        planned = None
    if planned == tests:
        return found
    caveat = (
        Note(
            "Testing went on beyond the {planned} tests fixed in advance, so the confidence is overstated.",
            planned=planned,
        )
        if planned
        else Note("The number of tests was not fixed in advance. Stopping at a good moment overstates the confidence.")
    )
    return replace(found, notes=(*found.notes, caveat))


def _fixed_in_advance(record: Record, requirement: Requirement, judged_on: list[TestResult]) -> bool:
    versions = reversed(record.snapshot.versions(Requirement, id=requirement.id))
    since = min((v.added for v in takewhile(lambda v: v.record.tests == requirement.tests, versions)), default=1)
    fixed_at = record.snapshot.revisions(number=since)[0].time
    return all(record.tests[test.id].entered >= fixed_at for test in judged_on)
