"""The mean capacity that a target needs, and the sharing of one target among parts."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import brentq, minimize
from scipy.special import ndtr, softmax

from tracker.assess.loads.crossings import TINY, Exposure
from tracker.assess.strength.standard_laws import Floats
from tracker.domain.errors import InputError


def least_failure(cv: float) -> float:
    """What is left of Q at any mean: the chance that a normal capacity is under zero."""
    return float(ndtr(-1 / cv)) if cv > 0 else 0.0


def required_capacity(exposure: Exposure, cv: float, target: float) -> float:
    found = None
    if target > least_failure(cv):
        low = 1e-9 * exposure.load.envelope(8)
        if low <= 0 or exposure.failure(low, cv) <= target:
            raise InputError("The load is so seldom above zero that it needs no capacity. Check its sign.")
        found = _root(lambda mean: exposure.failure(mean, cv), target, low, exposure.load.envelope(8))
    if found is None:
        raise InputError(
            f"No capacity reaches a failure probability of {target:g} at cv = {cv:g}: however large the mean,"
            f" {least_failure(cv):.3g} remains. Reduce the scatter or relax the target."
        )
    return found


def classical_capacity(exposure: Exposure, cv: float, target: float) -> float | None:
    """None where no mean above the load's gives as many crossings as the target."""
    high = exposure.load.envelope(8)
    low = max(exposure.load.envelope(0), 1e-9 * high)
    if exposure.classical(low, cv) <= target:
        return None
    return _root(lambda mean: exposure.classical(mean, cv), target, low, high)


def least_total_shares(parts: Sequence[tuple[Exposure, float]], target: float) -> list[float]:
    """The shares of `target` that make the sum of the required means least. A part is its exposure and its cv."""
    floors = np.array([least_failure(cv) for _, cv in parts])
    if (spare := target - floors.sum()) <= 0:
        raise InputError(
            f"No capacities reach a failure probability of {target:g} at these scatters: however large the means,"
            f" {floors.sum():.3g} remains. Reduce the scatter or relax the target."
        )

    def means(extra: Floats) -> Floats:
        return np.array([required_capacity(*part, q) for part, q in zip(parts, floors + extra, strict=True)])

    scale = means(np.full(len(parts), spare / len(parts))).sum()

    def total(x: Floats) -> tuple[float, Floats]:
        shares = softmax(x)
        found = means(spare * shares)
        slopes = (found - means(spare * shares * math.exp(-1e-3))) / 1e-3  # against the logarithm of each share
        return found.sum() / scale, (slopes - shares * slopes.sum()) / scale

    best = minimize(total, np.zeros(len(parts)), jac=True, bounds=[(-6, 6)] * len(parts), method="L-BFGS-B")
    return [float(share) for share in floors + spare * softmax(best.x)]


def _root(failure: Callable[[float], float], target: float, low: float, high: float) -> float | None:
    for _ in range(40):
        if failure(high) < target:
            return float(brentq(lambda x: math.log(max(failure(x), TINY) / target), low, high, xtol=1e-12 * high))
        low, high = high, 2 * high
    return None
