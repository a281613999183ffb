"""A curve as correlated margins, one for each limit at each position, and the failure probabilities that they give."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from tracker.assess.margin import Floats, classical_lower_margin, lower_margins
from tracker.assess.measured.exceedance import any_exceeds
from tracker.assess.results import Alternative, reliability_from
from tracker.domain.notes import Note

_BLOCK = 256  # rows of a correlation matrix held at once


@dataclass(frozen=True, slots=True)
class Margins:
    h: Floats
    factor: Floats  # a unit row for each margin
    places: NDArray[np.intp]  # the position of each


def most_failure(margins: Margins, n: int, confidence: float, seed: int, accuracy: float = 0.005) -> float:
    """The upper bound on Q. Each tail rises towards its exact bound, as far as their errors move together."""
    tails, bounds = special.ndtr(-margins.h), special.ndtr(-lower_margins(margins.h, n, confidence))
    rises = np.maximum(bounds - tails, 0)
    share = _together(margins, rises / rises.sum()) if rises.any() else 1.0
    raised = -special.ndtri(np.minimum(tails + share * rises, 1 - 1e-16))
    return max(any_exceeds(raised, margins.factor, seed, accuracy)[0], float(bounds.max()))


def _together(margins: Margins, weights: Floats) -> float:
    """The sd of a weighted sum of the margins' errors, over what it would be if they moved as one."""
    of_mean = 1 / np.hypot(1, margins.h / math.sqrt(2))
    of_sd, variance = of_mean * margins.h / math.sqrt(2), 0.0
    for start in range(0, weights.size, _BLOCK):
        rows = slice(start, start + _BLOCK)
        r = margins.factor[rows] @ margins.factor.T
        errors = r * np.outer(of_mean[rows], of_mean) + r**2 * np.outer(of_sd[rows], of_sd)
        variance += float(weights[rows] @ np.maximum(errors, 0) @ weights)
    return min(math.sqrt(variance), 1.0)


def sudakov(margins: Margins, n: int | None, confidence: float) -> Alternative:
    """Two limits at a position count as one position with both tails."""
    method = Note("Sudakov's approximation")
    _, first, places = np.unique(margins.places, return_index=True, return_inverse=True)
    tails = np.minimum(np.bincount(places, special.ndtr(-margins.h)), 1 - 1e-16)
    k, worst = _mean_arcsine(margins.factor[first]), int(tails.argmax())
    independent = -math.expm1(np.log1p(-tails).sum())
    failure, most = min(float(independent + (tails[worst] - independent) * k), 1.0), None
    if n is not None:
        bounds = np.minimum(np.bincount(places, special.ndtr(-classical_lower_margin(margins.h, n, confidence))), 1)
        d = (bounds - tails) / (1 - tails)
        others = (1 - k) * ((1 - independent) / max(1 - failure, 1e-16)) ** 2 * (np.delete(d, worst) ** 2).sum()
        most = min(failure + (1 - failure) * math.sqrt(d[worst] ** 2 + others), 1.0)
    return Alternative(method=method, failure_probability=failure, reliability=reliability_from(failure, most))


def _mean_arcsine(factor: Floats) -> float:
    size = len(factor)
    blocks = (np.triu(factor[start : start + _BLOCK] @ factor.T, start + 1) for start in range(0, size, _BLOCK))
    total = sum(float(np.arcsin(np.clip(block, -1, 1)).sum()) for block in blocks)
    return min(4 * total / (math.pi * size * (size - 1)), 1.0) if size > 1 else 1.0
