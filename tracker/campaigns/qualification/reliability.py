"""Verdicts on reliability: from its growth, or from counting successes."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import chain, dropwhile, islice, repeat, takewhile

from tracker import growth
from tracker.campaigns.growth.series import series
from tracker.campaigns.qualification import figures
from tracker.campaigns.qualification.defect_steps import defects_to_close
from tracker.campaigns.qualification.reading import Reading, fixed_in_advance
from tracker.domain.errors import InputError
from tracker.domain.estimate import Estimate
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Note
from tracker.domain.verdicts import Compliance, Judgement
from tracker.growth import sequential
from tracker.growth.forecasting import HORIZON
from tracker.planning.demonstration import shown_reliability, tests_to_demonstrate

NOT_IN_ADVANCE = Note(
    "The number of tests was not fixed in advance. Stopping at a good moment overstates the confidence."
)


def by_growth(reading: Reading) -> Judgement:
    trials, planned = reading.scoped, reading.requirement.tests
    judgement = _growth_over(reading, trials)
    if planned and len(trials) < planned:
        return not_yet_due(judgement, planned, len(trials))
    if planned and not _growth_is_shown(reading, trials[:planned]):
        decided = Note("The first {n} tests did not show it, and later ones cannot make up for that.", n=planned)
        verdict: Compliance = "not-met" if judgement.verdict == "not-met" else "not-shown"
        steps = (_demonstrate_instead(reading), *_defects_to_verify(reading))
        return replace(judgement, verdict=verdict, evidence=(*judgement.evidence, decided), to_close=steps)
    return judgement


def _growth_over(reading: Reading, trials: list[TestResult]) -> Judgement:
    events = [test.events for test in trials]
    present, shown = growth.present(events, _confidence(reading)), _growth_is_shown(reading, trials)
    run = _closing_run(reading, trials)
    evidence = (_figures(reading, present), _run(run))
    steps = [] if shown else _steps_to_show_growth(reading, trials)
    steps += _defects_to_verify(reading)
    contradicted = not shown and _curve_contradicts(reading, trials)
    notes = series(reading.record).notes
    return Judgement(_verdict(contradicted, steps), evidence, tuple(steps), notes, present)


def _growth_is_shown(reading: Reading, trials: list[TestResult]) -> bool:
    if _closing_run(reading, trials) < _run_needed(reading):
        return False
    if _clean_tests_to_show(reading, trials) == 0:
        return True
    return not reading.sequential_only and _curve_shows(reading, trials)


def first_fall(reading: Reading) -> TestResult | None:
    """The first failure after the evidence had shown the target, where the adaptive bound is now short of it."""
    trials, enough = reading.scoped, sequential.needed(_confidence(reading))
    evidence = sequential.evidence_after_each((test.success for test in trials), _target(reading))
    shown = dropwhile(lambda pair: pair[1] < enough, zip(trials, evidence, strict=True))
    fall = next((test for test, _ in shown if test.events), None)
    short = fall and (growth.present([t.events for t in trials], _confidence(reading)).lower or 0) < _target(reading)
    return fall if short else None


def _curve_shows(reading: Reading, trials: list[TestResult]) -> bool:
    """Both the curve's exact bound and the adaptive one reach the target, and the data do not reject the curve."""
    events, target, confidence = [test.events for test in trials], _target(reading), _confidence(reading)
    fit = growth.fit(events, confidence, adequacy=False)
    if fit.status not in ("ok", "no-defects") or min(fit.reliability.lower or 0, fit.present.lower or 0) < target:
        return False
    return not _curve_is_rejected(reading, trials)


def _curve_contradicts(reading: Reading, trials: list[TestResult]) -> bool:
    """Its own estimate is short; or with no growth, that of the mean rate."""
    events = [test.events for test in trials]
    fit = growth.fit(events, _confidence(reading), adequacy=False)
    expected = math.exp(-sum(events) / len(events)) if fit.status == "no-growth" else fit.reliability.value
    return expected is not None and expected < _target(reading) and not _curve_is_rejected(reading, trials)


def _curve_is_rejected(reading: Reading, trials: list[TestResult]) -> bool:
    """By the events, or by the new defects alone, which repeats must not smooth over."""
    both = {tuple(test.events for test in trials), tuple(test.defects for test in trials)}
    return any(_is_rejected(counts, _confidence(reading)) for counts in both)


@lru_cache(maxsize=16)
def _is_rejected(counts: tuple[int, ...], confidence: float) -> bool:
    """It takes a simulation, and each reading of one record asks again."""
    return growth.fit(counts, confidence).adequate is False


def _steps_to_show_growth(reading: Reading, trials: list[TestResult]) -> list[Note]:
    more = _clean_tests_to_show(reading, trials)
    if more is not None:
        more = max(more, _run_needed(reading) - _closing_run(reading, trials))
    if more is None or more > _tests_needed(reading, 0):
        return [*_more_tests(more), _demonstrate_instead(reading)]
    return _more_tests(more)


def _demonstrate_instead(reading: Reading) -> Note:
    return Note(
        "Instead, a demonstration would take {n:,} tests without failure. "
        'First give the requirement basis = "demonstration", '
        "tests = {n} and a stage that no test has yet.",
        n=_tests_needed(reading, 0),
    )


def _defects_to_verify(reading: Reading) -> list[Note]:
    defects = reading.record.ledger.defects
    return defects_to_close(d for d in defects if d.status not in ("verified", "waived") or d.id in reading.unproven)


def _closing_run(reading: Reading, trials: list[TestResult]) -> int:
    return sum(1 for _ in takewhile(lambda t: t.success and t.id in reading.on_configuration, reversed(trials)))


def _run_needed(reading: Reading) -> int:
    """As many as a product at the target passes running one time in two."""
    return math.ceil(round(math.log(0.5) / math.log(_target(reading)), 9))


def by_demonstration(reading: Reading) -> Judgement:
    trials, planned = reading.current, reading.requirement.tests
    deciding = _deciding(reading, trials)
    tests, failures = len(deciding), sum(test.events > 0 for test in deciding)
    shown = shown_reliability(tests, failures, _confidence(reading)).reliability if tests else Estimate()
    evidence = [Note("Successes on the current configuration: {n} of {tests}.", n=tests - failures, tests=tests)]
    if tests < len(trials):
        evidence.append(Note("Those tests decide it, so the {n} that came later cannot count.", n=len(trials) - tests))
    steps = [*_steps_to_demonstrate(reading, deciding), *defects_to_close(reading.open_defects)]
    contradicted = tests > 0 and (tests - failures) / tests < _target(reading)
    judgement = Judgement(
        _verdict(contradicted, steps),
        (*evidence, _figures(reading, shown)),
        tuple(steps),
        _caveats(reading, trials),
        shown,
    )
    return not_yet_due(judgement, planned, len(trials)) if planned and len(trials) < planned else judgement


def _caveats(reading: Reading, trials: list[TestResult]) -> tuple[Note, ...]:
    sound = fixed_in_advance(reading, trials) or _clean_tests_to_show(reading, trials) == 0
    return () if sound else (NOT_IN_ADVANCE,)


def _deciding(reading: Reading, trials: list[TestResult]) -> list[TestResult]:
    """With `tests = N`, they end where the bound first falls short, from test N on. Nothing later rescues it."""
    planned, failures = reading.requirement.tests, 0
    for size, test in enumerate(trials if planned else (), 1):
        failures += test.events > 0
        looked_at = size == planned or (size > (planned or 0) and test.events > 0)
        if looked_at and size < _tests_needed(reading, failures):
            return trials[:size]
    return trials


def _steps_to_demonstrate(reading: Reading, trials: list[TestResult]) -> list[Note]:
    planned, clean_run = reading.requirement.tests or 0, _tests_needed(reading, 0)
    needed = _tests_needed(reading, sum(test.events > 0 for test in trials))
    if 0 < planned < clean_run:
        return [
            Note("Even without failure, {planned} tests cannot show it. Set tests = {n}.", planned=planned, n=clean_run)
        ]
    afresh = Note(
        "After a change of design, {n:,} tests without failure on the new configuration would show it.",
        n=planned or clean_run,
    )
    if planned and needed > max(planned, len(trials)):
        return [Note("With tests = {n}, more tests cannot make up for these failures.", n=planned), afresh]
    more = needed - len(trials)
    if reading.sequential_only:
        if (to_show := _clean_tests_to_show(reading, trials)) is None:
            return [*_more_tests(None), afresh]
        more = max(more, to_show)
    if more > (planned or clean_run):
        return [*_more_tests(more), afresh]
    return _more_tests(more)


def not_yet_due(found: Judgement, planned: int, tests: int) -> Judgement:
    wait = Note("It is not judged before {planned} tests, with {n} still to run.", planned=planned, n=planned - tests)
    return replace(found, verdict="not-shown", to_close=(wait, *found.to_close))


def _clean_tests_to_show(reading: Reading, trials: list[TestResult]) -> int | None:
    """Until the sequential evidence shows the target: 0 where it does now, and None beyond the horizon."""
    outcomes = chain((test.success for test in trials), repeat(True, HORIZON))
    evidence = chain([1.0], sequential.evidence_after_each(outcomes, _target(reading)))
    enough = sequential.needed(_confidence(reading))
    return next((more for more, then in enumerate(islice(evidence, len(trials), None)) if then >= enough), None)


def _tests_needed(reading: Reading, failures: int) -> int:
    """For the Clopper–Pearson bound to reach the target."""
    try:
        return tests_to_demonstrate(_target(reading), _confidence(reading), failures)
    except InputError:  # more than can be counted
        return 10**18


def _verdict(contradicted: bool, to_close: list[Note]) -> Compliance:
    if contradicted:
        return "not-met"
    return "not-shown" if to_close else "met"


def _more_tests(more: int | None) -> list[Note]:
    if more is None:
        return [Note("Even {n:,} more tests without failure would not show it.", n=HORIZON)]
    if more == 1:
        return [Note("It needs 1 more test without failure.")]
    return [Note("It needs {n:,} more tests without failure.", n=more)] if more > 0 else []


def _figures(reading: Reading, reliability: Estimate) -> Note:
    if reliability.lower is None:
        return Note("There is no lower bound yet.")
    return figures.of_reliability(reliability, _target(reading))


def _run(tests: int) -> Note:
    if tests > 1:
        return Note("The last {n} tests were successes on the current configuration.", n=tests)
    if tests:
        return Note("The record ends with a single success on the current configuration.")
    return Note("The record does not end with a success on the current configuration.")


def _target(reading: Reading) -> float:
    return reading.requirement.reliability or 0.0


def _confidence(reading: Reading) -> float:
    return reading.record.plan.settings.confidence
