"""The reliability of one characteristic against its limits."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from tracker.assess.margin import (
    Floats,
    band,
    check_scatter,
    checked_specimens,
    classical_lower_margin,
    finite,
    lower_margins,
)
from tracker.assess.measured.capability import capability
from tracker.assess.measured.curve_plot import value_label
from tracker.assess.measured.specimens import observed_outside, specimens
from tracker.assess.results import NO_SAMPLE_SIZE, Alternative, Assessment, Figure, Line, Plot, reliability_from
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence, format_number
from tracker.domain.notes import Note

DISTRIBUTIONS = ("normal", "lognormal")
_FEWEST_TO_CONFIRM = 20
_MOST_FOR_SHAPIRO = 5000
_BASIS_CONFIDENCE = 0.95
_MOST_FOR_A_BASIS = 100_000  # specimens; the library's quantile is not to be trusted beyond, and fewer are safe


@dataclass(frozen=True, slots=True, kw_only=True)
class ToleranceAssessment(Assessment):
    distribution: str
    mean: float
    sd: float
    lower: float | None
    upper: float | None
    unit: str | None
    margin: float  # to the nearer limit, in standard deviations
    cpk: float | None = None
    ppk: float | None = None
    normality_p: float | None = None
    # At 95% confidence, 99% (A) and 90% (B) of the population lie above the first two, and under the last two.
    a_basis: float | None = None
    b_basis: float | None = None
    a_basis_upper: float | None = None
    b_basis_upper: float | None = None


@naming_wrong_types
def tolerance_from_summary(
    mean: float,
    sd: float,
    n: float | None = None,
    *,
    lower: float | None = None,
    upper: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    distribution: str = "normal",
    unit: str | None = None,
) -> ToleranceAssessment:
    """From the mean and sd (divisor n − 1) of the values themselves, whatever the distribution."""
    check_scatter(sd)
    count, notes = checked_specimens(n), [Note("Without the values, normality cannot be confirmed.")]
    centre, scatter = float(_scaled(finite("mean", mean), distribution)), sd
    if distribution == "lognormal":
        scatter = math.sqrt(math.log1p((sd / mean) ** 2))
        centre -= scatter**2 / 2
    bounded = count if distribution == "normal" else None
    result = _assessed(centre, scatter, bounded, (lower, upper), confidence, distribution, unit)
    if bounded is None:
        notes.append(NO_SAMPLE_SIZE if count is None else Note("A lognormal bound needs the values themselves."))
    ppk = result.margin / 3 if distribution == "normal" else None
    return replace(
        result,
        mean=mean,
        sd=sd,
        specimens=count,
        ppk=ppk,
        notes=tuple(notes),
        plots=(_plot(result, None),),
        figures=(*_figures(mean, sd, unit), *result.figures, *([] if ppk is None else [Figure(Note("Ppk"), ppk)])),
    )


@naming_wrong_types
def tolerance_from_values(
    values: ArrayLike,
    *,
    lower: float | None = None,
    upper: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    distribution: str = "normal",
    unit: str | None = None,
    groups: Sequence[Hashable] | None = None,
    sources: Sequence[Hashable] | None = None,
) -> ToleranceAssessment:
    """`groups` labels each value's subgroup, for Cpk, and `sources` its article, for the count of specimens."""
    x = finite("values", values)
    if x.ndim > 1:
        raise InputError("values should be one list of numbers.")
    scaled = _scaled(x.ravel(), distribution)
    sample = specimens(scaled[:, None], sources)
    centre, scatter = float(sample.mean[0]), float(sample.sd[0])
    result = _assessed(centre, scatter, sample.n, (lower, upper), confidence, distribution, unit)
    chance, doubts = _normality((scaled - centre) / scatter, sample.n)
    agrees, outside = observed_outside(x[:, None], *band(lower, upper, 1), 1 - (result.reliability.lower or 0))
    # Capability is defined for a normal characteristic, so a lognormal one has that of its logarithms.
    limits = (float(limit) if np.isfinite(limit) else None for limit in _limits(lower, upper, distribution))
    index = capability(scaled, next(limits), next(limits), groups)
    mean, sd = float(x.mean()), float(x.std(ddof=1))
    checks = (Figure(Note("Cpk"), index.cpk), Figure(Note("Ppk"), index.ppk), Figure(Note("Normality, p"), chance))
    return replace(
        result,
        mean=mean,
        sd=sd,
        cpk=index.cpk,
        ppk=index.ppk,
        normality_p=chance,
        sound=agrees and (chance is None or chance >= 0.01),
        notes=(*outside, *doubts, *sample.notes),
        figures=(*_figures(mean, sd, unit), *result.figures, *checks),
        plots=(_plot(result, x),),
    )


def _scaled(x: Floats, distribution: str) -> Floats:
    if distribution not in DISTRIBUTIONS:
        raise InputError(f'The distribution is normal or lognormal, not "{distribution}".')
    if distribution == "lognormal" and (x <= 0).any():
        raise InputError(f"A lognormal characteristic is above zero; {x.min():g} is not.")
    return np.log(x) if distribution == "lognormal" else x


def _limits(lower: float | None, upper: float | None, distribution: str) -> Floats:
    limits = np.concatenate(band(lower, upper, 1))
    if distribution == "normal":
        return limits
    if limits[1] <= 0 or (limits[0] <= 0 and upper is None):
        raise InputError("A lognormal characteristic is above zero, so it needs a limit above zero.")
    return np.array([math.log(limit) if limit > 0 else -math.inf for limit in limits])


def _assessed(
    mean: float,
    sd: float,
    n: int | None,
    limits: tuple[float | None, float | None],
    confidence: float,
    distribution: str,
    unit: str | None,
) -> ToleranceAssessment:
    """On the scale where the characteristic is normal."""
    confidence = checked_confidence(confidence)
    gaps = (_limits(*limits, distribution) - mean) * [-1, 1]
    margins = finite("The margin", gaps[np.isfinite(gaps)] / sd)
    failure = _tails(margins)
    # Both tails at the full confidence: their errors add at worst in step, which the sum allows for.
    exact, classical = (
        None if n is None else _tails(bound(margins, n, confidence))
        for bound in (lower_margins, classical_lower_margin)
    )
    normal = distribution == "normal"
    basis = _basis_values(mean, sd, n, logarithmic=not normal) if n else {}
    return ToleranceAssessment(
        kind="tolerance",
        method=Note("Tail probability, with the noncentral t bound"),
        failure_probability=failure,
        reliability=reliability_from(failure, exact),
        confidence=confidence,
        specimens=n,
        alternatives={
            "classical": Alternative(
                method=Note("Classical large-sample bound"),
                failure_probability=failure,
                reliability=reliability_from(failure, classical),
            )
        },
        assumptions=(
            Note("The characteristic is normal, out to its limits.")
            if normal
            else Note("The characteristic is lognormal. The margin and the checks are those of its logarithm."),
            Note("The specimens are independent and stand for production."),
        ),
        figures=(
            Figure(Note("Margin to the nearest limit, in standard deviations"), float(margins.min())),
            *_basis_figures(basis, limits, unit),
        ),
        distribution=distribution,
        mean=mean,
        sd=sd,
        lower=limits[0],
        upper=limits[1],
        unit=unit,
        margin=float(margins.min()),
        **basis,  # type: ignore[arg-type]
    )


def _basis_values(mean: float, sd: float, n: int, *, logarithmic: bool) -> dict[str, float]:
    """One-sided tolerance limits, by the noncentral t distribution."""
    found: dict[str, float] = {}
    for name, covered in (("a_basis", 0.99), ("b_basis", 0.9)):
        root = math.sqrt(size := min(n, _MOST_FOR_A_BASIS))
        reach = sd * float(special.nctdtrit(size - 1, special.ndtri(covered) * root, _BASIS_CONFIDENCE)) / root
        found |= {name: mean - reach, f"{name}_upper": mean + reach}
    return {name: math.exp(min(value, 700)) for name, value in found.items()} if logarithmic else found


def _basis_figures(
    basis: dict[str, float], limits: tuple[float | None, float | None], unit: str | None
) -> list[Figure]:
    """Those on each side that has a limit, rounded to that side."""
    labels = {
        "a_basis": Note("A-basis: 99% lie above, at 95% confidence"),
        "b_basis": Note("B-basis: 90% lie above, at 95% confidence"),
        "a_basis_upper": Note("99% lie under, at 95% confidence"),
        "b_basis_upper": Note("90% lie under, at 95% confidence"),
    }
    return [
        Figure(labels[name], float(format_number(value, "upper" if upper else "lower")), unit)
        for name, value in basis.items()
        if limits[upper := name.endswith("upper")] is not None
    ]


def _tails(margins: Floats) -> float:
    return min(float(special.ndtr(-margins).sum()), 1.0)


def _figures(mean: float, sd: float, unit: str | None) -> tuple[Figure, ...]:
    return Figure(Note("Mean of the values"), mean, unit), Figure(Note("Scatter of the values (sd)"), sd, unit)


def _normality(scores: Floats, n: int) -> tuple[float | None, list[Note]]:
    test = stats.shapiro if scores.size <= _MOST_FOR_SHAPIRO else stats.normaltest
    chance, notes = float(test(scores).pvalue) if scores.size > 2 else None, []
    if chance is not None and chance < 0.05:
        notes.append(Note("The values fail the normality check (p = {p}).", p=format_number(chance, digits=2)))
    if n < _FEWEST_TO_CONFIRM:
        notes.append(Note("With fewer than 20 specimens, normality cannot be confirmed."))
    return chance, notes


def _plot(result: ToleranceAssessment, values: Floats | None) -> Plot:
    """A probability plot: values that follow the distribution lie along its line."""
    logarithmic = result.distribution == "lognormal"
    reach = min(max(abs(result.margin), 3) + 0.5, 8)
    scores = np.linspace(-reach, reach, 41)
    fitted = result.mean + result.sd * scores
    lines = [Line(Note("Fitted distribution"), tuple(np.exp(fitted) if logarithmic else fitted), tuple(scores))]
    if values is not None:
        ranks = np.unique(np.linspace(0, values.size - 1, 500).round().astype(int))
        expected = special.ndtri((ranks + 0.625) / (values.size + 0.25))
        lines.append(Line(Note("Measured values"), tuple(np.sort(values)[ranks]), tuple(expected), "points"))
    limits = [limit for limit in (result.lower, result.upper) if limit is not None]
    for number, limit in enumerate(limits):
        lines.append(Line(None if number else Note("Tolerance limit"), (limit, limit), (-reach, reach), "limit"))
    return Plot(Note("Probability plot"), value_label(result.unit), Note("Normal score"), tuple(lines))
