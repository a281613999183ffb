"""What it takes to show a reliability or an MTBF, and what a finished series of tests has shown."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from decimal import MIN_EMIN, Decimal, localcontext

from scipy.special import betaincinv, gammaincinv, pdtr

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate, checked_confidence
from tracker.domain.notes import Advice, Note
from tracker.domain.shown import Shown
from tracker.planning.checks import positive, probability, whole

_MOST_FAILURES = 10_000  # that a plan may allow; the binomial sum has a term for each
_MOST_TESTS = 10**15
_ALIKE = Note("This holds for independent tests of one unchanged design.")


@dataclass(frozen=True, slots=True)
class DemonstrationTests(Shown):
    tests: int
    failures: int  # allowed
    reliability: float
    confidence: float
    true_reliability: float | None
    pass_probability: float | None  # of a product that has the true reliability
    notes: tuple[Note, ...]


@dataclass(frozen=True, slots=True)
class DemonstrationTime(Shown):
    time: float  # over all articles, in the unit of the MTBF
    failures: int
    mtbf: float
    confidence: float
    true_mtbf: float | None
    pass_probability: float | None
    notes: tuple[Note, ...]


@dataclass(frozen=True, slots=True)
class ShownReliability(Shown):
    tests: int
    failures: int
    confidence: float
    reliability: Estimate
    notes: tuple[Note, ...]


@dataclass(frozen=True, slots=True)
class DemonstrationLife(Shown):
    units: int
    lives: float  # that each must run, as a multiple of the life required
    failures: int
    reliability: float  # at one life
    shape: float
    confidence: float
    notes: tuple[Note, ...]


@naming_wrong_types
def tests_to_demonstrate(reliability: float, confidence: float, failures: int = 0) -> int:
    """The fewest tests that show `reliability` at `confidence` if no more than `failures` of them fail."""
    reliability, risk = probability(reliability, "A reliability"), _risk(confidence)
    failures = whole(failures, "The failures allowed", 0, _MOST_FAILURES)

    def enough(tests: int) -> bool:
        return tests > failures and _pass_probability(tests, failures, reliability) <= risk

    most = failures + 1
    while not enough(most):
        most *= 2
        if most > _MOST_TESTS:
            raise InputError(f"No number of tests that could be run shows a reliability of {reliability!r}.")
    return bisect_left(range(most), True, lo=most // 2, key=enough)


@naming_wrong_types
def demonstration_tests(
    reliability: float,
    confidence: float = DEFAULT_CONFIDENCE,
    failures: int = 0,
    *,
    true_reliability: float | None = None,
) -> DemonstrationTests:
    tests, chance = tests_to_demonstrate(reliability, confidence, failures), None
    if true_reliability is not None:
        true = 1.0 if true_reliability == 1 else probability(true_reliability, "A true reliability")
        chance = float(_pass_probability(tests, int(failures), true))
    notes = (_ALIKE, Note("Fix the number of tests and of failures allowed before the first test."))
    return DemonstrationTests(tests, int(failures), reliability, confidence, true_reliability, chance, notes)


@naming_wrong_types
def shown_reliability(tests: int, failures: int, confidence: float = DEFAULT_CONFIDENCE) -> ShownReliability:
    """1 − failures/tests, with Clopper–Pearson bounds."""
    tests, risk = whole(tests, "The number of tests", 1, _MOST_TESTS), _risk(confidence)
    failures = whole(failures, "The number of failures", 0, tests)
    passes = tests - failures
    lower = float(betaincinv(passes, failures + 1, float(risk))) if passes else 0.0
    upper = float(betaincinv(passes + 1, failures, confidence)) if failures else 1.0
    # A bound that is exactly a round number must not miss a requirement of that number by its last bit.
    short = round(lower, 12)
    if short and failures <= _MOST_FAILURES and _pass_probability(tests, failures, short) == risk:
        lower = short
    return ShownReliability(tests, failures, confidence, Estimate(passes / tests, lower, upper), (_ALIKE,))


@naming_wrong_types
def demonstration_time(
    mtbf: float, confidence: float = DEFAULT_CONFIDENCE, failures: int = 0, *, true_mtbf: float | None = None
) -> DemonstrationTime:
    """MTBF · χ²(confidence; 2·failures + 2)/2, for a test that ends at a set time."""
    failures = whole(failures, "The failures allowed", 0, _MOST_FAILURES)
    time = positive(mtbf, "An MTBF") * float(gammaincinv(failures + 1, checked_confidence(confidence)))
    chance = None if true_mtbf is None else float(pdtr(failures, time / positive(true_mtbf, "A true MTBF")))
    note = Note("The time is the sum over all articles. It holds for a constant failure rate: no wear-out, no growth.")
    return DemonstrationTime(time, failures, mtbf, confidence, true_mtbf, chance, (note,))


@naming_wrong_types
def demonstration_life(
    reliability: float,
    shape: float,
    confidence: float = DEFAULT_CONFIDENCE,
    failures: int = 0,
    *,
    units: int | None = None,
    lives: float | None = None,
) -> DemonstrationLife:
    """With no failure, units · lives^shape = ln(1 − confidence)/ln(reliability). Give either, and get the other."""
    reliability, failures = (
        probability(reliability, "A reliability"),
        whole(failures, "The failures allowed", 0, _MOST_FAILURES),
    )
    if not 0.05 <= shape <= 200:
        raise InputError(f"A Weibull shape lies from 0.05 to 200; {shape:g} does not.")
    if units is not None and lives is None:
        units = whole(units, "The number of units", failures + 1, 10**9)
        hazard = -math.log1p(-float(betaincinv(failures + 1, units - failures, checked_confidence(confidence))))
        lives = math.exp(min(math.log(hazard / -math.log(reliability)) / shape, 700))
    elif lives is not None and units is None:
        survival = reliability ** math.exp(min(shape * math.log(positive(lives, "The number of lives")), 700))
        if survival == 1:
            raise InputError(f"No number of units that could be tested shows it in {lives:g} lives.")
        units = tests_to_demonstrate(max(survival, 1e-300), confidence, failures)
    else:
        cause = "Give one of {units} and {lives}, and the plan gives the other."
        raise InputError(Advice(cause, units=Option("units"), lives=Option("lives")))
    risk = "a lower one" if lives > 1 else "a higher one"
    note = Advice("This holds for a Weibull life of exactly that shape. With {risk} it shows less.", risk=risk)
    return DemonstrationLife(units, lives, failures, reliability, shape, confidence, () if lives == 1 else (note,))


def shown_mtbf(exposure: float, failures: int, confidence: float) -> Estimate:
    """With χ² bounds. With no failure there is only a lower one."""
    lower = exposure / float(gammaincinv(failures + 1, confidence))
    if not failures:
        return Estimate(None, lower)
    return Estimate(exposure / failures, lower, exposure / float(gammaincinv(failures, 1 - confidence)))


def _risk(confidence: float) -> Decimal:
    return 1 - Decimal(repr(checked_confidence(confidence)))


def _pass_probability(tests: int, failures: int, reliability: float) -> Decimal:
    """The binomial sum, in decimal: in binary 0.8⁴ is not quite 1 − 0.5904, and a plan would gain a test."""
    with localcontext(prec=120, Emin=MIN_EMIN):
        passing = Decimal(repr(reliability))
        total = term = passing**tests
        for failed in range(failures):
            term = term * (tests - failed) * (1 - passing) / ((failed + 1) * passing)
            total += term
        return total
