"""Whether a strength exceeds a stress."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from tracker.assess.margin import classical_lower_margin
from tracker.assess.results import NO_SAMPLE_SIZE, Alternative, Assessment, Figure, Line, Plot, reliability_from
from tracker.assess.signs import is_a_negative_load, sign_caution
from tracker.assess.strength.distributions import Distribution
from tracker.assess.strength.interference import Side, failure, is_closed_form, rough_failures
from tracker.assess.strength.pivots import (
    HIGHEST_CONFIDENCE,
    fit_notes,
    plausible,
    rank_of_bound,
    tested_fit,
)
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence
from tracker.domain.notes import Note


@dataclass(frozen=True, slots=True)
class Variable:
    distribution: str
    mean: float
    sd: float
    n: int | None
    fit_p_value: float | None
    survivors: int = 0  # among `n`


@dataclass(frozen=True, slots=True, kw_only=True)
class StressStrength(Assessment):
    strength: Variable
    stress: Variable
    unit: str | None
    correlation: float
    safety_factor: float | None


@naming_wrong_types
def assess_stress_strength(
    strength: Distribution, stress: Distribution, *, correlation: float = 0.0, confidence: float = DEFAULT_CONFIDENCE
) -> StressStrength:
    """Q = P(strength < stress). `correlation` is that of the two normal scores."""
    confidence = checked_confidence(confidence)
    stress = _in_unit(stress, strength.unit)
    h = _normal_margin(strength, stress, correlation)
    q = failure(Side.of(strength), Side.of(stress), correlation)
    specimens = min((law.n for law in (strength, stress) if law.n), default=None)
    bounded = specimens is not None and confidence <= HIGHEST_CONFIDENCE
    sides = _variable(strength), _variable(stress)
    factor = strength.mean / stress.mean if min(strength.mean, stress.mean) > 0 else None
    closed = is_closed_form(strength, stress)
    return StressStrength(
        kind="stress-strength",
        method=Note("stress and strength in closed form") if closed else Note("stress and strength by quadrature"),
        failure_probability=q,
        reliability=reliability_from(q, _most_failure(strength, stress, correlation, confidence) if bounded else None),
        confidence=confidence,
        specimens=specimens,
        alternatives={} if h is None else {"classical": _classical(h, specimens, confidence)},
        assumptions=_assumptions(strength, stress, correlation),
        notes=(
            *([sign_caution(Note("Stress"))] if is_a_negative_load("stress", stress) else []),
            *_bound_notes(strength, stress, bounded),
            *fit_notes(Note("Strength"), strength),
            *fit_notes(Note("Stress"), stress),
            *_zero_note(q),
        ),
        figures=_figures(*sides, factor, h, stress.unit),
        plots=(_plot(strength, stress),),
        strength=sides[0],
        stress=sides[1],
        unit=stress.unit,
        correlation=correlation,
        safety_factor=factor,
    )


def _in_unit(stress: Distribution, unit: str | None) -> Distribution:
    try:
        return stress.to(unit)
    except InputError as error:
        raise InputError(f"The units of the stress and the strength do not agree: {error}") from None


def _normal_margin(strength: Distribution, stress: Distribution, correlation: float) -> float | None:
    if not -1 <= correlation <= 1:
        raise InputError(f"A correlation lies between -1 and 1; {correlation:g} does not.")
    sd = math.sqrt((strength.sd - stress.sd) ** 2 + 2 * (1 - correlation) * strength.sd * stress.sd)
    if sd > 1e-12 * strength.sd:
        return (strength.mean - stress.mean) / sd
    if is_closed_form(strength, stress):
        raise InputError("The strength less the stress has zero scatter, so there is no probability to find.")
    return None


def _most_failure(strength: Distribution, stress: Distribution, correlation: float, confidence: float) -> float:
    draws = max(40_000 if is_closed_form(strength, stress) else 4000, round(20 / (1 - confidence)))
    one, other = plausible(strength, draws, seed=1), plausible(stress, draws, seed=2)
    row = int(np.argsort(rough_failures(one, other, correlation), kind="stable")[rank_of_bound(draws, confidence)])
    return failure(one.row(row), other.row(row), correlation)


def _classical(h: float, specimens: int | None, confidence: float) -> Alternative:
    most = None
    if specimens:
        most = float(ndtr(-classical_lower_margin(h, specimens, confidence)))
    q = float(ndtr(-h))
    method = Note("both taken as normal (Rzhanitsyn)")
    return Alternative(method=method, failure_probability=q, reliability=reliability_from(q, most))


def _variable(law: Distribution) -> Variable:
    return Variable(law.law, law.mean, law.sd, law.n, tested_fit(law), len(law.survivors))


def _assumptions(strength: Distribution, stress: Distribution, correlation: float) -> tuple[Note, ...]:
    laws = Note(
        "Far into the tails, the strength follows {strength} and the stress {stress}.",
        strength=_law_name(strength),
        stress=_law_name(stress),
    )
    if not correlation:
        return laws, Note("The strength and the stress are independent.")
    joined = Note("Their normal scores have a correlation of exactly {r}.", r=correlation)
    if strength.n and stress.n:
        return laws, joined, Note("The two samples were taken independently, not in pairs.")
    return laws, joined


def _law_name(law: Distribution) -> Note:
    return {
        "normal": Note("the normal law"),
        "lognormal": Note("the lognormal law"),
        "weibull": Note("the Weibull law"),
        "gumbel": Note("the Gumbel law"),
        "uniform": Note("the uniform law"),
        "exponential": Note("the exponential law"),
        "constant": Note("a fixed value"),
    }[law.law]


def _bound_notes(strength: Distribution, stress: Distribution, bounded: bool) -> list[Note]:
    if not (strength.n or stress.n):
        return [NO_SAMPLE_SIZE]
    if not bounded:
        return [Note("No bound is computed at a confidence above {most}.", most=HIGHEST_CONFIDENCE)]
    notes = []
    if not strength.n:
        notes.append(Note("The bound takes the law of the strength as exactly known, since it has no sample size."))
    if not stress.n:
        notes.append(Note("The bound takes the law of the stress as exactly known, since it has no sample size."))
    if any(law.n and law.by_moments and law.law in ("lognormal", "weibull") for law in (strength, stress)):
        notes.append(Note("From the mean and sd of a lognormal or Weibull sample the bound is rough. Give the values."))
    return notes


def _zero_note(q: float) -> list[Note]:
    return [] if q > 1e-300 else [Note("The two laws do not overlap, or by too little to compute.")]


def _figures(
    strength: Variable, stress: Variable, factor: float | None, h: float | None, unit: str | None
) -> tuple[Figure, ...]:
    return (
        Figure(Note("Mean strength"), strength.mean, unit),
        Figure(Note("Standard deviation of the strength"), strength.sd, unit),
        Figure(Note("Mean stress"), stress.mean, unit),
        Figure(Note("Standard deviation of the stress"), stress.sd, unit),
        Figure(Note("Safety factor, mean over mean"), factor),
        Figure(Note("Mean strength less mean stress, in standard deviations"), h),
    )


def _plot(strength: Distribution, stress: Distribution) -> Plot:
    laws = (strength, stress)
    x = np.unique([law.from_normal(np.linspace(-4, 3.5, 150)) for law in laws])
    x = np.union1d(x, np.linspace(x[0], x[-1], 200))
    top = max(float(law.pdf(x).max()) for law in laws if law.sd)
    lines = []
    for label, law in ((Note("Strength"), strength), (Note("Stress"), stress)):
        across, up = (x.tolist(), law.pdf(x).tolist()) if law.sd else ([law.mean] * 2, [0.0, top])
        lines.append(Line(label, tuple(across), tuple(up), "result" if law is strength else "limit"))
    if measured := (*strength.sample, *stress.sample):
        lines.append(Line(Note("Values in the samples"), measured, (0.0,) * len(measured), "points"))
    if borne := (*strength.survivors, *stress.survivors):
        lines.append(Line(Note("Suspensions"), borne, (0.0,) * len(borne), "survivors"))
    axis = Note("Stress or strength, {unit}", unit=stress.unit) if stress.unit else Note("Stress or strength")
    return Plot(Note("Stress against strength"), axis, Note("Density of probability"), tuple(lines))
