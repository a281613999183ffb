"""Simulated futures of a campaign, each run until the curve's exact lower bound first reaches a target."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from tracker.growth.exponential import geometric
from tracker.growth.exponential.exact_bound import log_rate_upper
from tracker.growth.inputs import Floats

HORIZON = 10_000  # further tests; what takes longer is not within reach
FUTURES = 300

# (further tests done, tests in this step): the new defects of the step, in each future.
Draw = Callable[[int, int], NDArray[np.int64]]


@dataclass(frozen=True, slots=True)
class Arrivals:
    """For each future. Both are infinite in one that had not got there when enough of the others had."""

    tests: Floats
    defects: Floats  # new ones on the way


def arrivals(found: Floats, draw: Draw, target: float, confidence: float, spacing: float) -> Arrivals:
    """The bound is looked at after each test at first, and then whenever the further tests have grown by `spacing`."""
    defects, delay = np.full(FUTURES, found.sum()), np.full(FUTURES, found @ np.arange(len(found)))
    reached, done = np.full(FUTURES, np.inf), 0
    while done < HORIZON and np.isfinite(reached).mean() < confidence:
        step, going = min(1 + int(done * spacing), HORIZON - done), np.isinf(reached)
        new = going * draw(done, step)
        defects, delay = defects + new, delay + np.round(new * (len(found) + done + (step - 1) / 2))
        done += step
        near = going & (_likely_rate(len(found) + done, defects, delay, confidence) < -math.log(target))
        there = bound_reaches(len(found) + done, defects[near], delay[near], target, confidence)
        reached[near] = np.where(there, done, np.inf)
    return Arrivals(reached, np.where(np.isfinite(reached), defects - found.sum(), np.inf))


def tests_until(target: float, rate: Floats, pace: Floats) -> Floats:
    """Until the next test's rate λ, which falls by e^(−pace) with each test, gives the target."""
    return np.maximum(np.ceil(np.log(np.maximum(rate, 1e-300) / -math.log(target)) / pace), 0)


def bound_reaches(tests: int, defects: Floats, delay: Floats, target: float, confidence: float) -> NDArray[np.bool_]:
    log_rate = log_rate_upper(np.full(len(defects), float(tests)), defects, delay, confidence)
    return log_rate < math.log(-math.log(target))


def _likely_rate(tests: int, defects: Floats, delay: Floats, confidence: float) -> Floats:
    """λ on a slow curve that the data do not rule out. The exact bound lies above it, and costs far more."""
    sizes, reach = np.full(len(defects), float(tests)), 0.9 * NormalDist().inv_cdf(confidence)
    best = geometric.solve_alpha(np.clip(delay, 1e-9, defects * (tests - 1) / 2), defects, sizes)
    spread = 1 / np.sqrt(defects * geometric.cumulants(best, sizes)[0])
    slow = best / (1 + 0.9 * reach * spread / best)
    fall = defects * (geometric.log_norm(slow, sizes) - geometric.log_norm(best, sizes)) + delay * (slow - best)
    alpha = np.where(fall < reach * reach / 2, slow, best)
    return np.asarray(defects * np.exp(-alpha * tests - geometric.log_norm(alpha, sizes)))
