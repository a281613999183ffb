"""A study of life in words and tables."""

from dataclasses import replace

from tracker.assess.life.results import Life, PlainBounds
from tracker.assess.results import Figure, Table
from tracker.domain.estimate import Estimate, Side, format_figure, format_number
from tracker.domain.notes import Note

COUNTING = Note("the units that reached the age, by the binomial law")
NO_FIT = Note(
    "No distribution is fitted: that takes two failures at different ages. If the Weibull shape is known, give it."
)
NONE_REACHED = Note("No unit has yet reached the age asked for.")
_SIDES: tuple[Side, ...] = ("value", "lower", "upper")

_NO_AGE = Note('For the reliability at an age, add that age to the study, such as at = "1000 h".')


def law_name(distribution: str) -> Note:
    return {
        "weibull": Note("the Weibull law"),
        "lognormal": Note("the lognormal law"),
        "exponential": Note("the exponential law"),
    }[distribution]


def method(distribution: str, bounds: str) -> Note:
    law = law_name(distribution)
    return {
        "calibrated": Note("{law}, with calibrated bounds", law=law),
        "known shape": Note("{law}, with χ² bounds", law=law)
        if distribution == "exponential"
        else Note("{law} of a known shape, with χ² bounds", law=law),
        "wald": Note("Wald's bounds"),
        "likelihood-ratio": Note("plain likelihood-ratio bounds"),
    }[bounds]


def with_unit(label: Note, unit: str | None) -> Note:
    return Note("{label}, {unit}", label=label, unit=Note("hours") if unit == "h" else unit) if unit else label


def described(result: Life) -> Life:
    figures = [
        Figure(Note("Units that failed"), result.failures),
        Figure(Note("Units that had not failed"), result.suspensions),
    ]
    if result.at is not None:
        figures.append(Figure(with_unit(Note("Age at which the reliability is given"), result.unit), result.at))
    if curve := result.sn:
        figures.append(Figure(Note("S–N curve: c in median life = c · stress^(−k)"), curve.c))
        figures.append(Figure(Note("Its scatter in the logarithm of stress"), curve.scatter))
    asked = () if result.at is not None else (_NO_AGE,)
    return replace(
        result,
        figures=tuple(figures),
        tables=tuple(table for table in (_estimates(result), _comparison(result)) if table.rows),
        assumptions=_assumptions(result),
        notes=(*result.notes, *asked),
    )


def _estimates(result: Life) -> Table:
    others = (other for other in result.alternatives.values() if isinstance(other, PlainBounds))
    rows = [
        (with_unit(Note("B10, by which 10% fail"), result.unit), result.b10),
        (with_unit(Note("Median life"), result.unit), result.median),
        (Note("Weibull shape"), result.shape),
        (with_unit(Note("Weibull scale"), result.unit), result.scale),
        (Note("μ of the logarithm"), result.mu),
        (Note("σ of the logarithm"), result.sigma),
        (Note("Activation energy, eV"), result.activation_energy),
        (Note("Exponent of the stress, k"), result.exponent),
        *((Note("For comparison, B10 with {bounds}", bounds=other.method), other.b10) for other in others),
    ]
    title = Note("Life, with each bound one-sided at {level}%", level=format_number(100 * result.confidence, digits=6))
    headings = Note("Figure"), Note("Estimate"), Note("Lower bound"), Note("Upper bound")
    return Table(title, headings, tuple((label, _rounded(found)) for label, found in rows if found != Estimate()))


def _rounded(estimate: Estimate) -> tuple[float | None, ...]:
    numbers = ((getattr(estimate, side), side) for side in _SIDES)
    return tuple(None if number is None else float(format_figure(number, side)) for number, side in numbers)


def _comparison(result: Life) -> Table:
    headings = Note("Distribution"), Note("Log-likelihood"), Note("AIC"), Note("B10")
    rows = tuple((law_name(c.distribution), (c.log_likelihood, c.aic, c.b10)) for c in result.comparison)
    return Table(Note("The distributions compared; the least AIC fits best"), headings, rows if len(rows) > 1 else ())


def _assumptions(result: Life) -> tuple[Note, ...]:
    found = [Note("The units are alike, and none was taken off test because it was about to fail.")]
    if result.distribution == "exponential":
        found.append(Note("The rate of failures is steady: there is no wear-out."))
    elif result.shape.value and result.shape.lower is None and result.shape.upper is None:
        found.append(Note("The Weibull shape is exactly {shape}.", shape=format_number(result.shape.value)))
    if result.activation_energy != Estimate() or result.exponent != Estimate():
        found.append(Note("The stress only scales the life. The figures are for the stress in use."))
    return tuple(found)
