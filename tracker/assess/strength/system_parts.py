"""The parts of a system."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.special import betaincinv

from tracker.assess.results import Assessment, reliability_from
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import Estimate, checked_confidence
from tracker.domain.notes import Note

UNTESTED = "untested"


@dataclass(frozen=True, slots=True)
class Part:
    name: str
    assess: Callable[[float], Assessment]  # at a confidence
    count: int = 1  # how many alike
    fixed_confidence: float | None = None  # of a stated bound, which cannot be raised
    counted: tuple[int, int] | None = None  # its tests and its failures, where it rests on those alone
    weight: float | None = None  # its claim on the risk that a target allows

    def __post_init__(self) -> None:
        if self.count < 1 or self.count % 1:
            raise InputError(f"count is a whole number from 1 up; {self.count:g} is not.")
        if self.weight is not None and not 0 < self.weight < math.inf:
            raise InputError("A part's weight is above zero.")


@naming_wrong_types
def counted_part(name: str, tests: int, failures: int, *, count: int = 1, weight: float | None = None) -> Part:
    """From passes and failures, with Clopper and Pearson's bound."""
    if tests < 1 or not 0 <= failures <= tests or tests % 1 or failures % 1:
        raise InputError(f"There cannot be {failures:g} failures in {tests:g} tests.")

    def assess(confidence: float) -> Assessment:
        return Assessment(
            kind="pass-fail",
            method=Note("passes and failures (Clopper–Pearson)"),
            failure_probability=failures / tests,
            reliability=reliability_from(failures / tests, most_failure(tests, failures, confidence)),
            confidence=confidence,
            specimens=tests,
            notes=() if failures else (Note("No test failed, so the estimate of Q is 0. Rely on the bound."),),
        )

    return Part(name, assess, count, counted=(tests, failures), weight=weight)


def most_failure(tests: float, failures: float, confidence: float) -> float:
    """Clopper and Pearson's bound on Q. The numbers need not be whole."""
    return float(betaincinv(failures + 1, tests - failures, confidence)) if failures < tests else 1.0


def untested_part(name: str, *, count: int = 1, weight: float | None = None) -> Part:
    """It has only its share of a target as yet."""

    def assess(confidence: float) -> Assessment:
        method = Note("no evidence yet")
        return Assessment(
            kind=UNTESTED, method=method, failure_probability=None, reliability=Estimate(), confidence=confidence
        )

    return Part(name, assess, count, weight=weight)


@naming_wrong_types
def stated_part(
    name: str,
    *,
    reliability: float | None = None,
    failure_probability: float | None = None,
    lower: float | None = None,
    confidence: float | None = None,
    count: int = 1,
    weight: float | None = None,
) -> Part:
    """From figures found elsewhere. A `lower` bound comes with its `confidence`."""
    for key, value in (("reliability", reliability), ("failure_probability", failure_probability), ("lower", lower)):
        if value is not None and not 0 <= value <= 1:
            raise InputError(f"{key} lies between 0 and 1; {value:g} does not.")
    if reliability is not None and failure_probability is not None:
        raise InputError("Give reliability or failure_probability, not both.")
    if (lower is None) != (confidence is None):
        raise InputError("A stated lower bound and its confidence go together. Give both.")
    q = failure_probability if reliability is None else 1 - reliability
    if q is None and lower is None:
        raise InputError("A part needs a study, a kind, tests and failures, or a reliability.")
    if q is not None and lower is not None and lower > 1 - q + 1e-15:
        raise InputError(f"The lower bound {lower:g} is above the reliability.")
    fixed = None if confidence is None else checked_confidence(confidence)

    def assess(asked: float) -> Assessment:
        return Assessment(
            kind="stated",
            method=Note("stated figures"),
            failure_probability=q,
            reliability=Estimate(None if q is None else reliability_from(q).value, lower),
            confidence=fixed or asked,
        )

    return Part(name, assess, count, fixed, weight=weight)
