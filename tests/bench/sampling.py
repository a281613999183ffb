"""A million samples of RP22, beside plain numpy: `python -m tests.bench.sampling`."""

import sys
from timeit import timeit

import numpy as np

from tracker.assess import limit_state
from tracker.assess.strength.distributions import distribution

SAMPLES = 1_000_000
MOST_RATIO = 1.5


def ours():
    variables = dict.fromkeys(("x1", "x2"), distribution("normal", mean=0, sd=1))
    margin = "2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)**2"
    return limit_state(margin, variables, method="monte-carlo", samples=SAMPLES, seed=1).failure_probability


def plain():
    x1, x2 = np.random.default_rng(1).standard_normal((2, SAMPLES))
    return np.mean(2.5 - (x1 + x2) / np.sqrt(2) + 0.1 * (x1 - x2) ** 2 < 0)


def measure():
    """Seconds for ours and for plain numpy: the best of 15, taken in turn."""
    assert abs(ours() / plain() - 1) < 0.1
    times = [(timeit(ours, number=1), timeit(plain, number=1)) for _ in range(15)]
    return min(pair[0] for pair in times), min(pair[1] for pair in times)


if __name__ == "__main__":
    ours_seconds, plain_seconds = measure()
    ratio = ours_seconds / plain_seconds
    print(f"tracker {ours_seconds:.4f} s, plain numpy {plain_seconds:.4f} s, ratio {ratio:.2f} (at most {MOST_RATIO})")
    sys.exit(ratio > MOST_RATIO)
