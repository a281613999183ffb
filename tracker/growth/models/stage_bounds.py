"""Bounds on a curve of success rates, from how each stage's scatter carries into the fit (the delta method)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import betainccinv, betaincinv, expit, logit, ndtri, stdtrit

from tracker.domain.estimate import Estimate
from tracker.growth.data import Stages
from tracker.growth.inputs import Floats
from tracker.growth.models.failure_results import exp_or_none
from tracker.growth.results import short_of_certain

# The weight that a method gives to each stage's squared miss in the rate, from (rates, trials).
Weighting = Callable[[Floats, Floats], Floats]


def evenly(rates: Floats, trials: Floats) -> Floats:
    return np.ones_like(rates)


def by_likelihood(rates: Floats, trials: Floats) -> Floats:
    return trials / (rates * (1 - rates))


@dataclass(frozen=True, slots=True)
class Spread:
    """The last stage's reliability, and how far each parameter's bounds lie from its value."""

    reliability: Estimate
    margins: list[float]


def from_trials(fitted: Floats, slopes: Floats, trials: Floats, weighting: Weighting, confidence: float) -> Spread:
    """`slopes` is d rate/d parameter, by stage.

    The fit is worth some number of trials at the last stage, and the bound is Clopper and Pearson's for that
    number (after Korn and Graubard, 1998). Unlike value ± z·sd, it still holds where hardly anything fails.
    """
    # Rates are drawn in from 0 and 1, where their variance would vanish, by what the fit is roughly worth.
    rough = 1 / max(float((slopes[-1] @ np.linalg.pinv(slopes)) ** 2 @ (1 / trials)), 1 / trials.sum())
    rates = (fitted * rough + 0.5) / (rough + 1)
    influence, variances = _influence(slopes, weighting(rates, trials)), rates * (1 - rates) / trials
    variance = max(float((slopes[-1] @ influence) ** 2 @ variances), 1e-300)
    worth = min(rates[-1] * (1 - rates[-1]) / variance, trials.sum())
    # A parameter's estimate is skewed where few trials fail. Simulation showed that this much more makes up for it.
    failures = max(float((1 - fitted) @ trials), 1.0)
    margins = (ndtri(confidence) + 1 / math.sqrt(failures)) * np.sqrt(influence**2 @ variances)
    return Spread(clopper_pearson(float(fitted[-1]), worth, confidence), margins.tolist())


def from_scatter(fitted: Floats, slopes: Floats, misses: Floats, confidence: float, *, logits: bool = False) -> Spread:
    """Student's bounds, on the log odds so that they stay within 0 and 1. With `logits`, the fit was on that scale."""
    freedom, influence = len(misses) - slopes.shape[1], _influence(slopes, np.ones_like(misses))
    reach = float(stdtrit(freedom, confidence)) * math.sqrt(misses @ misses / freedom)
    last = short_of_certain(max(float(fitted[-1]), 1e-300))
    margin = reach * float(np.linalg.norm(slopes[-1] @ influence)) / (1 if logits else last * (1 - last))
    lower, upper = (short_of_certain(float(expit(logit(last) + step))) for step in (-margin, margin))
    margins = reach * np.linalg.norm(influence, axis=1)
    return Spread(Estimate(last, min(lower, last), max(upper, last)), margins.tolist())


def spread(data: Stages, fitted: Floats, slopes: Floats, weighting: Weighting, confidence: float) -> Spread:
    if data.trials is None:
        return from_scatter(fitted, slopes, data.rates - fitted, confidence)
    return from_trials(fitted, slopes, data.trials, weighting, confidence)


def clopper_pearson(rate: float, trials: float, confidence: float) -> Estimate:
    passed, failed = rate * trials, (1 - rate) * trials
    lower = float(betainccinv(passed, failed + 1, confidence)) if passed > 0 else 0.0
    upper = float(betaincinv(passed + 1, failed, confidence)) if failed > 0 else 1.0
    return Estimate(*map(short_of_certain, (rate, lower, upper)))


def plus_minus(value: float, margin: float, least: float = -math.inf, most: float = math.inf) -> Estimate:
    return Estimate(value, max(value - margin, least), min(value + margin, most))


def from_log(log: float, margin: float) -> Estimate:
    return Estimate(exp_or_none(log), exp_or_none(log - margin), exp_or_none(log + margin))


def _influence(slopes: Floats, weights: Floats) -> Floats:
    """d parameter/d observed rate. Columns are scaled first, so that the units of x do not matter."""
    root, sizes = np.sqrt(weights), np.maximum(np.linalg.norm(slopes, axis=0), 1e-100)
    return np.asarray(np.linalg.pinv(slopes / sizes * root[:, None]) * root / sizes[:, None])
