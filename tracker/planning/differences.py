"""How far two samples differ, with one-sided bounds."""

import math
from collections.abc import Sequence
from statistics import fmean, variance

from scipy.special import ndtri, stdtrit

from tracker.domain.estimate import Estimate


def shift_of_mean(before: Sequence[float], after: Sequence[float], confidence: float) -> Estimate:
    """By Welch's t. There are no bounds with one value on a side, or with no scatter on either."""
    shift = fmean(after) - fmean(before)
    if min(len(before), len(after)) < 2:
        return Estimate(shift)
    parts = [(variance(sample) / len(sample), len(sample) - 1) for sample in (before, after)]
    total = sum(part for part, _ in parts)
    if total == 0:
        return Estimate(shift)
    freedom = 1 / sum((part / total) ** 2 / own for part, own in parts)
    reach = float(stdtrit(freedom, confidence)) * math.sqrt(total)
    return Estimate(shift, shift - reach, shift + reach, math.sqrt(total))


def shift_of_rate(before: tuple[int, int], after: tuple[int, int], confidence: float) -> Estimate:
    """Each is successes and tests. The bounds are Newcombe's, from Wilson's with the correction for continuity."""
    (old, old_least, old_most), (new, new_least, new_most) = (
        _wilson(*counts, confidence) for counts in (before, after)
    )
    shift = new - old
    return Estimate(
        shift, shift - math.hypot(new - new_least, old_most - old), shift + math.hypot(new_most - new, old - old_least)
    )


def _wilson(successes: int, tests: int, confidence: float) -> tuple[float, float, float]:
    z = float(ndtri(confidence))

    def least(count: int) -> float:
        corrected = count - 0.5
        reach = z * math.sqrt(corrected * (1 - corrected / tests) + z**2 / 4) if count else 0
        return (corrected + z**2 / 2 - reach) / (tests + z**2) if count else 0.0

    return successes / tests, least(successes), 1 - least(tests - successes)
