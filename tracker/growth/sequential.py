"""Evidence for a reliability that may be looked at after every test, provided that reliability never falls.

It is a mixture of likelihood ratios over the test at which the product became good, so by Ville's inequality a product
that is no better than the target ever shows it with a chance of at most 1 − confidence.
"""

import math
from collections.abc import Iterable, Iterator

from scipy.special import gammainc, gammaln

_BETTER = 5  # the good product fails this many times less often than the target allows
_PATIENCE = 20  # half the prior is on its having become good within this many tests
_LARGEST = 1e300


def evidence_after_each(successes: Iterable[bool], target: float) -> Iterator[float]:
    after_success, after_failure = (1 - (1 - target) / _BETTER) / target, 1 / _BETTER
    mixed = 0.0
    for test, success in enumerate(successes, 1):
        good_from_here = _PATIENCE / (_PATIENCE + test - 1) - _PATIENCE / (_PATIENCE + test)
        mixed = min((mixed + good_from_here) * (after_success if success else after_failure), _LARGEST)
        yield mixed + _PATIENCE / (_PATIENCE + test)


def needed(confidence: float) -> float:
    """The evidence at which the target is shown."""
    return 1 / (1 - confidence)


def mtbfs_to_show(failures: int, confidence: float) -> float:
    """The hours, as a multiple x of an MTBF, at which the same kind of evidence shows it with these failures.

    The evidence is the ratio of likelihoods θ^failures · e^((1 − θ)x), averaged over all better rates θ from 0 to 1.
    """

    def shows(x: float) -> bool:
        mean = x + gammaln(failures + 1) + math.log(gammainc(failures + 1, x)) - (failures + 1) * math.log(x)
        return bool(mean >= math.log(needed(confidence)))

    low, high = failures + 1e-9, 3.0 * failures + 100
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if shows(middle) else (middle, high)
    return high
