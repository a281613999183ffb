"""The figures of a fitted life with their bounds, as logarithms of age."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, logsumexp, ndtri

from tracker.assess.life import profile
from tracker.assess.life.fitting import Censored, Fit
from tracker.assess.life.likelihood import SMALLEST, Floats

SHARES = np.array([0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99])  # of units that have failed
B10, MEDIAN = 4, 7  # their places among those


@dataclass(frozen=True, slots=True)
class Answers:
    """Each figure is its estimate, its lower bound and its upper one. What the data do not give is not finite."""

    quantiles: Floats  # at `SHARES`
    location: Floats
    reduced: Floats | None  # the z of the age that was asked for
    scale: Floats
    slope: Floats | None = None


@dataclass(frozen=True, slots=True)
class Plain:
    """The same by a method that is not calibrated."""

    b10: Floats
    reduced: Floats | None


def by_known_shape(lives: Censored, shape: float, at: float | None, confidence: float) -> Answers:
    """Σ t^shape is then a total time on test, with χ² bounds. They hold with no failure too."""
    total, failures = logsumexp(shape * lives.least, b=lives.counts), lives.failures
    shared_by = [failures, gammaincinv(failures + 1, confidence), gammaincinv(failures, 1 - confidence)]
    with np.errstate(all="ignore"):
        location = (total - np.log(np.array(shared_by if failures else [math.nan, shared_by[1], 0]))) / shape
    z = None if at is None else shape * (math.log(at) - location[[0, 2, 1]])
    return Answers(location + SMALLEST.quantile(SHARES)[:, None] / shape, location, z, _known(1 / shape))


def by_likelihood(fit: Fit, at: float | None, confidence: float) -> tuple[Answers, dict[str, Plain]]:
    """Calibrated; and for comparison, by Wald's method and by the plain ratio of likelihoods."""
    z = fit.law.quantile(SHARES)
    named = {"b10": profile.quantile(z[B10]), "location": profile.quantile(0)}
    if at is not None:
        named["reduced"] = profile.reduced((math.log(at) - fit.centre) / fit.spread)
    if fit.parameters == len(fit.w):
        named["steepness"] = profile.STEEPNESS
    if fit.data.x is not None:
        named["slope"] = profile.SLOPE
    own = profile.calibrated(fit, list(named.values()), confidence)
    # The other quantiles take the roots of these two, and between them a blend.
    along = np.column_stack([np.interp(z, [z[B10], 0], own[:2, side]) for side in (0, 1)])
    plain = [name for name in ("b10", "reduced") if name in named]
    targets = [*named.values(), *map(profile.quantile, z), *(named[name] for name in plain)]
    roots = np.vstack([own, along, np.full((len(plain), 2), ndtri(confidence))])
    values, errors = profile.estimates(fit, targets)
    rows = np.column_stack([values, profile.bounds(fit, targets, roots)])
    wald = (values[:, None] + ndtri(confidence) * errors[:, None] * [0, -1, 1])[-len(plain) :]
    found = dict(zip(named, rows, strict=False))

    def ages(standard: Floats) -> Floats:
        return fit.centre + fit.spread * standard

    answers = Answers(
        ages(rows[len(named) : -len(plain)]),
        ages(found["location"]),
        found.get("reduced"),
        fit.spread / found["steepness"][[0, 2, 1]] if "steepness" in found else _known(fit.scale),
        found["slope"] * fit.spread / fit.reach if "slope" in found else None,
    )
    others = {"wald": wald, "likelihood-ratio": rows[-len(plain) :]}
    return answers, {name: Plain(ages(row[0]), None if at is None else row[1]) for name, row in others.items()}


def _known(value: float) -> Floats:
    return np.array([value, math.nan, math.nan])
