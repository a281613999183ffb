"""The least-squares curve through points at any x."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from tracker.domain.estimate import Estimate
from tracker.growth import wording
from tracker.growth.exponential.least_squares import solve_prefixes
from tracker.growth.inputs import Floats
from tracker.growth.results import FEWEST_TESTS, CurveFit, Status, finite

_ROUNDING = 1e-9  # of the largest y


def fit_points(x: Floats, y: Floats, confidence: float) -> CurveFit:
    """Every such curve passes through the origin, so a point at x = 0 tests nothing and is no degree of freedom."""
    points, x, y = len(x), x[x > 0], y[x > 0]
    if len(x) < FEWEST_TESTS or x.min() == x.max():
        return _without_numbers("too-few-tests", points, confidence)
    if not y.any():
        return _without_numbers("no-defects", points, confidence)
    order, x_unit, y_unit = np.argsort(x, kind="stable"), float(x.max()), float(np.abs(y).max())
    (best,) = solve_prefixes(x[order] / x_unit, y[order] / y_unit, [len(x)])
    result = _without_numbers(best.status, points, confidence)
    alpha, beta = best.alpha / x_unit, best.beta * y_unit
    if best.status != "ok":
        return replace(result, beta=Estimate(finite(beta)))
    scatter = math.sqrt(best.squares / (len(x) - 2))
    result = replace(result, residual_sd=finite(scatter * y_unit))
    if scatter < _ROUNDING:
        return replace(result, notes=(wording.NO_SCATTER,), alpha=Estimate(finite(alpha)), beta=Estimate(finite(beta)))
    t = float(stdtrit(len(x) - 2, confidence))
    return replace(
        result,
        notes=(wording.INDEPENDENT_ERRORS,),
        alpha=normal_estimate(alpha, best.alpha_sd / x_unit, t, floor=0.0),
        beta=normal_estimate(beta, best.beta_sd * y_unit, t),
    )


def normal_estimate(value: float, sd: float, z: float, floor: float = -math.inf) -> Estimate:
    return Estimate(finite(value), finite(max(value - z * sd, floor)), finite(value + z * sd), finite(sd))


def _without_numbers(status: Status, points: int, confidence: float) -> CurveFit:
    why = wording.CURVE[status]
    return CurveFit(status=status, points=points, confidence=confidence, explanation=why, notes=(why,))
