"""A life distribution from failures and survivors."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from tracker.assess.life import checks, plots, wording
from tracker.assess.life.answers import B10, MEDIAN, SHARES, Answers, Plain, by_known_shape, by_likelihood
from tracker.assess.life.fitting import Censored, Fit, fitted
from tracker.assess.life.likelihood import NORMAL, SMALLEST, Floats, Law
from tracker.assess.life.lives import Stress, checked_lives
from tracker.assess.life.results import Candidate, Life, PlainBounds, SnCurve
from tracker.assess.results import reliability_from
from tracker.assess.strength.system_parts import counted_part
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError, suggestion
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate, checked_confidence

LAWS = {"weibull": SMALLEST, "lognormal": NORMAL, "exponential": SMALLEST}


@naming_wrong_types
def fit_life(
    times: ArrayLike,
    failed: ArrayLike,
    *,
    distribution: str = "weibull",
    confidence: float = DEFAULT_CONFIDENCE,
    at: float | None = None,
    shape: float | None = None,
    counts: ArrayLike | None = None,
    last_good: ArrayLike | None = None,
    stress: Stress | None = None,
    unit: str | None = None,
) -> Life:
    """Each unit failed or was suspended at its time. One with a `last_good` age failed between that and its time."""
    distribution, confidence = str(distribution).lower(), checked_confidence(confidence)
    shape = _checked_shape(distribution, shape)
    if at is not None and not 0 < at < math.inf:
        raise InputError(f"at is an age above zero; {at:g} is not.")
    lives, law = checked_lives(times, failed, counts, last_good, stress), LAWS[distribution]
    blank = Life(
        kind="life",
        method=wording.method(distribution, "calibrated"),
        failure_probability=None,
        reliability=Estimate(),
        confidence=confidence,
        specimens=int(lives.counts.sum()),
        distribution=distribution,
        failures=lives.failures,
        suspensions=int(lives.counts.sum()) - lives.failures,
        at=at,
        unit=unit,
    )
    fit = _fit(lives, law, shape)
    others: dict[str, Plain] = {}
    if shape and not stress and (lives.exact | lives.survived).all():
        answers = by_known_shape(lives, shape, at, confidence)
        blank = replace(blank, method=wording.method(distribution, "known shape"))
    elif fit:
        answers, others = by_likelihood(fit, at, confidence)
    elif stress:
        raise InputError("These failures are too few, or too alike, to fit a stress law. It needs at least three.")
    elif shape:
        raise InputError("These inspections set no limit to the life. Give the ages of the failures, or test on.")
    else:
        return wording.described(_by_counting(blank, lives))
    result = _with_figures(blank, law, answers, others)
    result = replace(result, log_likelihood=_log_likelihood(fit, lives) if fit else None, comparison=_comparison(lives))
    if stress and fit and answers.slope is not None:
        result = _with_stress(result, stress, fit, answers.slope)
    result = checks.checked(result, lives, fit, stress, known_shape=shape is not None)
    return wording.described(replace(result, plots=plots.of_life(result, lives, law, answers, fit, stress)))


def _checked_shape(distribution: str, shape: float | None) -> float | None:
    if distribution not in LAWS:
        raise InputError(
            f'A life is {", ".join(LAWS)}; "{distribution}" is none of them.{suggestion(distribution, LAWS)}'
        )
    if shape is not None and distribution != "weibull":
        raise InputError("A known shape goes only with the Weibull distribution.")
    if shape is not None and not 0.05 <= shape <= 200:
        raise InputError(f"A Weibull shape lies from 0.05 to 200; {shape:g} does not.")
    return 1.0 if distribution == "exponential" else shape


def _fit(lives: Censored, law: Law, shape: float | None) -> Fit | None:
    """It takes a failure for each parameter."""
    needed = 1 + (shape is None) + (lives.x is not None)
    return fitted(lives, law, shape and 1 / shape) if lives.failures >= needed else None


def _log_likelihood(fit: Fit, lives: Censored) -> float:
    """Of the ages, and not of their logarithms."""
    return fit.log_likelihood - float(lives.counts[lives.exact] @ lives.least[lives.exact])


def _comparison(lives: Censored) -> tuple[Candidate, ...]:
    found = []
    for name, law in LAWS.items():
        if fit := _fit(lives, law, _checked_shape(name, None)):
            value, b10 = _log_likelihood(fit, lives), fit.location + fit.scale * law.quantile(SHARES)[B10]
            found.append(Candidate(name, value, 2 * fit.parameters - 2 * value, _age(np.array([b10])).value))
    return tuple(sorted(found, key=lambda candidate: candidate.aic))


def _by_counting(blank: Life, lives: Censored) -> Life:
    """With no fit, the units that reached the age still show a reliability. One that may have failed by then did."""
    result = replace(blank, method=wording.COUNTING, notes=(wording.NO_FIT,))
    if blank.at is None:
        return result
    age = math.log(blank.at)
    reached = np.where(lives.exact, lives.least > age, lives.least >= age - 1e-12)
    failures = int(lives.counts[~lives.survived & ~reached].sum())
    if not (units := failures + int(lives.counts[reached].sum())):
        return replace(result, notes=(*result.notes, wording.NONE_REACHED))
    shown = counted_part("", units, failures).assess(blank.confidence).reliability
    return replace(
        result,
        specimens=units,
        failure_probability=failures / units if failures else None,
        reliability=Estimate(shown.value if failures else None, shown.lower),
    )


def _with_figures(blank: Life, law: Law, answers: Answers, others: dict[str, Plain]) -> Life:
    failure, reliability = _reliability(law, answers.reduced)
    alternatives = {}
    for name, plain in others.items():
        alternatives[name] = PlainBounds(
            method=wording.method(blank.distribution, name),
            failure_probability=failure,
            reliability=_reliability(law, plain.reduced)[1],
            b10=_age(plain.b10),
        )
    result = replace(
        blank,
        failure_probability=failure,
        reliability=reliability,
        b10=_age(answers.quantiles[B10]),
        median=_age(answers.quantiles[MEDIAN]),
        alternatives={**alternatives},
    )
    if law is NORMAL:
        return replace(result, mu=_estimate(answers.location), sigma=_estimate(answers.scale))
    with np.errstate(divide="ignore"):
        return replace(result, shape=_estimate(1 / answers.scale[[0, 2, 1]]), scale=_age(answers.location))


def _with_stress(result: Life, stress: Stress, fit: Fit, slope: Floats) -> Life:
    if stress.law == "arrhenius":
        return replace(result, activation_energy=_estimate(slope))
    k, median = -fit.slope, fit.location + fit.scale * float(fit.law.quantile(np.array(0.5)))
    c = _age(np.array([median + k * math.log(stress.use)])).value
    scatter = fit.scale * (1 if fit.law is NORMAL else math.pi / math.sqrt(6))
    curve = SnCurve(c, k, scatter / k, stress.unit, stress.name) if c and k > 0 else None
    return replace(result, exponent=_estimate(-slope[[0, 2, 1]]), sn=curve)


def _reliability(law: Law, z: Floats | None) -> tuple[float | None, Estimate]:
    if z is None:
        return None, Estimate()
    failure, least, most = law.failed_by(np.nan_to_num(z, nan=-1e3).clip(-1e3, 1e3)).tolist()
    found = reliability_from(failure, most)
    if math.isnan(z[0]):
        return None, Estimate(lower=found.lower)
    return failure, replace(found, upper=1 - least)


def _estimate(numbers: Floats) -> Estimate:
    return Estimate(*(number if math.isfinite(number) else None for number in numbers.tolist()))


def _age(logarithms: Floats) -> Estimate:
    with np.errstate(over="ignore"):
        return _estimate(np.exp(logarithms))
