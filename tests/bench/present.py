"""The adaptive bound beside the curve's exact bound, simulated and on real records: python -m tests.bench.present"""

import argparse
import math

import numpy as np
from scipy import stats

from tests.bench import real_campaigns
from tracker import growth
from tracker.growth import adaptive

CONFIDENCE, SEED, TESTS = 0.9, 1, 40
FIRST_CHECK = 5  # tests of a real record before its bounds are scored
SIZES, RELIABILITIES = (10, 20, 40, 200), [tenths / 10 for tenths in range(1, 10)]  # of records of passes and failures


def decaying(beta, alpha, start=0):
    """The rate in each test, and in the one after the last."""
    since = np.arange(TESTS + 1) - start
    return np.where(since >= 0, beta * -math.expm1(-alpha) * np.exp(-alpha * since), 0)


def poisson(rates):
    """Each truth gives the new defects and the events of each test, and the true chance that the next has no event."""

    def draw(random):
        counts = random.poisson(rates[:-1])
        return counts, counts, math.exp(-rates[-1])

    return draw


def fixed_when_seen(rates, left, random):
    """A defect shows in a test with the chance 1 − e^(−rate), and each fix leaves the share `left` of its rate."""
    known, new, events = np.zeros(len(rates), bool), [], []
    for _ in range(TESTS):
        seen = random.random(len(rates)) < -np.expm1(-rates)
        new.append((seen & ~known).sum())
        events.append(seen.sum())
        known, rates = known | seen, np.where(seen, left * rates, rates)
    return new, events, math.exp(-rates.sum())


def with_repeats_as_new(truth):
    def draw(random):
        _, events, reliability = truth(random)
        return events, events, reliability

    return draw


def pass_or_fail(reliability):
    def draw(random):
        failed = (random.random(TESTS) >= reliability).astype(int)
        return failed, failed, reliability

    return draw


def partly_fixed(random):
    return fixed_when_seen(np.full(12, 0.25), 0.3, random)


TRUTHS = {
    "The curve, with β = 20 and α = 0.08": poisson(decaying(20, 0.08)),
    "β = 20, α = 0.15; harsher tests after the 30th bring 6 more defects at α = 0.08": poisson(
        decaying(20, 0.15) + decaying(6, 0.08, 30)
    ),
    "12 defects, each of rate 0.25; a fix removes 70% of the rate": partly_fixed,
    "The same, with each repeat logged as a new defect": with_repeats_as_new(partly_fixed),
    "100 defects of unequal rates (gamma, shape 0.2, scale 0.4); perfect fixes": lambda random: fixed_when_seen(
        random.gamma(0.2, 0.4, 100), 0, random
    ),
    "β = 20, α = 0.2, on top of 0.15 defects a test that never stop": poisson(decaying(20, 0.2) + 0.15),
    "No growth, at a reliability of 0.89": poisson(np.full(TESTS + 1, -math.log(0.89))),
    **{f"Only pass or fail is logged, with no growth, at {p}": pass_or_fail(p) for p in (0.8, 0.5, 0.2)},
}


def simulated(truth, runs):
    """Columns of the curve's bound, the adaptive bound and the true reliability."""
    random = np.random.default_rng(SEED)
    campaigns = (truth(random) for _ in range(runs))
    return np.array(
        [
            (growth.fit(new, CONFIDENCE, adequacy=False).reliability.lower, growth.present(events, CONFIDENCE).lower, p)
            for new, events, p in campaigns
        ]
    ).T


def held_on_passes_and_failures(reliability, runs):
    """The share of steady campaigns in which the adaptive bound held, after each of `SIZES` tests."""
    campaigns = np.random.default_rng(SEED).random((runs, max(SIZES))) >= reliability
    broken = [adaptive.reaches(failed.astype(float), reliability, CONFIDENCE) for failed in campaigns]
    return 1 - np.mean(broken, axis=0)[np.array(SIZES) - 1]


def scored(bounds, counts):
    """How many of the counts broke the bound that stood before them, and their mean 0.9-quantile loss.

    A bound foretells at most the 0.9 quantile of a Poisson count at its rate. Its loss is infinite where it is 0.
    """
    most = stats.poisson.ppf(CONFIDENCE, -np.log(bounds))
    return (counts > most).sum(), np.maximum(CONFIDENCE * (counts - most), (1 - CONFIDENCE) * (most - counts)).mean()


def backtest(counts):
    """The steps scored, then each bound's score. A step at which either bound is 0 is left out for both."""
    fits = growth.history(counts, CONFIDENCE)[FIRST_CHECK - 1 : -1]
    bounds = np.array([(fit.reliability.lower, fit.present.lower) for fit in fits])
    given = (bounds > 0).all(axis=1)
    return given.sum(), *(figure for own in bounds[given].T for figure in scored(own, counts[FIRST_CHECK:][given]))


def print_coverage(runs):
    print("| truth | curve held | adaptive held | median truth | median curve bound | median adaptive bound |")
    print("| --- " + "| ---: " * 5 + "|")
    for name, truth in TRUTHS.items():
        curve, mixture, real = simulated(truth, runs)
        held = [f"{np.mean(bound <= real):.0%}" for bound in (curve, mixture)]
        print("|", " | ".join([name, *held, *(f"{np.median(x):.2f}" for x in (real, curve, mixture))]), "|")


def print_passes_and_failures(runs):
    print("| tests |", " | ".join(map(str, RELIABILITIES)), "|")
    print("| ---: " * (len(RELIABILITIES) + 1) + "|")
    held = np.array([held_on_passes_and_failures(reliability, runs) for reliability in RELIABILITIES])
    for size, shares in zip(SIZES, held.T, strict=True):
        print(f"| {size} |", " | ".join(f"{share:.0%}" for share in shares), "|")


def print_backtest():
    print("| bound | steps | broken | records where over 10% broke | mean loss | records with the lower loss |")
    print("| --- " + "| ---: " * 5 + "|")
    steps, *scores = np.array([backtest(counts) for _, counts in real_campaigns.campaigns()]).T
    for name, (broken, loss), other in (("curve", scores[:2], scores[3]), ("adaptive", scores[2:], scores[1])):
        often, better = (broken > (1 - CONFIDENCE) * steps).sum(), (loss < other).sum()
        print(
            f"| {name} | {steps.sum():.0f} | {broken.sum() / steps.sum():.1%} | {often} of {len(steps)} "
            f"| {loss.mean():.3f} | {better} |"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500, help="campaigns for each truth")
    runs = parser.parse_args().runs
    print_coverage(runs)
    print()
    print_passes_and_failures(4 * runs)
    print()
    print_backtest()
