"""The figures that Dunaev and Krivobokov derive from the least-squares curve."""

import math

import numpy as np

from tracker.domain.estimate import Estimate
from tracker.growth import wording
from tracker.growth.exponential.curve import normal_estimate
from tracker.growth.exponential.least_squares import Solution
from tracker.growth.inputs import Floats
from tracker.growth.results import GrowthFit, finite, short_of_certain


def classical_fit(best: Solution, counts: Floats, totals: Floats, confidence: float, z: float) -> GrowthFit:
    tests, defects = len(counts), int(totals[-1])
    initial, latest = _reliability(best, 1), _reliability(best, tests)
    caveats = {
        wording.NARROW_BOUNDS: True,
        wording.NO_INITIAL_RELIABILITY: initial is None,
        wording.NO_RELIABILITY: latest is None,
        wording.BETA_UNDER_FOUND: best.beta < defects,
    }
    return GrowthFit(
        method="lsq",
        status="ok",
        tests=tests,
        defects=defects,
        confidence=confidence,
        explanation=wording.GROWING,
        notes=tuple(note for note, applies in caveats.items() if applies),
        alpha=normal_estimate(best.alpha, best.alpha_sd, z, floor=0.0),
        beta=normal_estimate(best.beta, best.beta_sd, z, floor=0.0),
        remaining=Estimate(_remaining(best, tests, 0), _remaining(best, tests, -z), _remaining(best, tests, z)),
        reliability=Estimate(latest),
        initial_reliability=Estimate(initial),
        observed_effectiveness=_observed_effectiveness(best.beta, counts, totals),
        rough=("alpha", "beta", "remaining"),
    )


def _reliability(best: Solution, test: int) -> float | None:
    """1 − (1 − P₀) e^(−α(ξ−1)) with P₀ = 1 − αβ e^(−α)."""
    reliability = 1 - best.alpha * best.beta * math.exp(-best.alpha * test)
    return short_of_certain(reliability) if reliability >= 0 else None


def _remaining(best: Solution, tests: int, z: float) -> float | None:
    """β e^(−αK), with both parameters moved `z` deviations towards more defects."""
    try:
        return finite(max(best.beta + z * best.beta_sd, 0.0) * math.exp(-(best.alpha - z * best.alpha_sd) * tests))
    except OverflowError:
        return None


def _observed_effectiveness(beta: float, counts: Floats, totals: Floats) -> float:
    left = beta - (totals - counts)
    return float(np.mean(counts[left > 0] / left[left > 0]))
