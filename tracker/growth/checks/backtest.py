"""Refit on the data so far, and see whether what came next broke the lower bound.

A step breaks the bound where a product exactly at the bound would do that badly with a chance of at most
1 − confidence. So a sound bound is broken in at most that share of the steps.
"""

import math

import numpy as np

from tracker.growth.data import Counts, Data, Stages, Times, length
from tracker.growth.inputs import Floats
from tracker.growth.model import Model
from tracker.growth.results import FEWEST_TESTS, SIGNIFICANCE, Backtest, GrowthFit

_REFITS_AT_ONCE = 60
_REFITS_ONE_BY_ONE = 12


def backtest(model: Model, data: Data, confidence: float, method: str) -> Backtest | None:
    """None where no earlier fit had a bound to break."""
    if isinstance(data, Stages) and data.trials is None:
        return None
    at_once = model.fit_prefixes is not None and isinstance(data, Counts) and data.axis == "test"
    sizes = _thinned(length(data), _REFITS_AT_ONCE if at_once else _REFITS_ONE_BY_ONE)
    fits = model.bounds_after(data, sizes, confidence, method)
    steps = (_chance_of_next(data, size, fit) for size, fit in zip(sizes, fits, strict=True))
    chances = [chance for chance in steps if chance is not None]
    if not chances:
        return None
    checks, risk = len(chances), 1 - confidence
    broken = sum(chance <= risk for chance in chances)
    held = _binomial_tail(broken, checks, risk) >= SIGNIFICANCE
    return Backtest(checks=checks, broken=broken, allowed=checks * risk, held=held)


def _thinned(steps: int, most: int) -> list[int]:
    sizes = np.linspace(FEWEST_TESTS, steps - 1, min(most, max(steps - FEWEST_TESTS, 0)))
    return [round(size) for size in sizes.tolist()]


def _chance_of_next(data: Data, size: int, fit: GrowthFit) -> float | None:
    """The chance, at the bound, of a step as bad as the one after `size`. A bound of 0 claims nothing."""
    reliability, mtbf = fit.reliability.lower, fit.mtbf.lower
    if isinstance(data, Times):
        return -math.expm1(float(data.times[size - 1] - data.times[size]) / mtbf) if mtbf else None
    if isinstance(data, Stages):
        if not reliability or data.trials is None:
            return None
        trials = int(data.trials[size])
        return _binomial_tail(round(trials * (1 - float(data.rates[size]))), trials, 1 - reliability)
    if data.axis == "test" and reliability:
        return _poisson_tail(int(data.counts[size]), -math.log(reliability))
    return _poisson_tail(int(data.counts[size]), float(data.ends[size] - data.ends[size - 1]) / mtbf) if mtbf else None


def _poisson_tail(count: int, mean: float) -> float:
    """P(X ≥ count), or 1 where the count is not above the mean. Summed here to spare a fit the import of scipy."""
    if count <= mean or mean <= 0:
        return float(count <= mean)
    first = math.exp(count * math.log(mean) - mean - math.lgamma(count + 1))
    return first * (1 + float(np.cumprod(mean / _above(count)).sum()))


def _binomial_tail(count: int, trials: int, chance: float) -> float:
    """P(X ≥ count), or 1 where the count is not above the mean."""
    if count <= trials * chance or chance <= 0:
        return float(count <= trials * chance)
    ways = math.lgamma(trials + 1) - math.lgamma(count + 1) - math.lgamma(trials - count + 1)
    first = math.exp(ways + count * math.log(chance) + (trials - count) * math.log1p(-chance))
    above = _above(count)[: trials - count]
    return first * (1 + float(np.cumprod((trials + 1 - above) / above * chance / (1 - chance)).sum()))


def _above(count: int) -> Floats:
    """The larger counts that still add to a tail."""
    return np.arange(count + 1.0, count + 30 + 8 * math.sqrt(count))
