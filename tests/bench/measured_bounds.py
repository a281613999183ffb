"""How often the 90% bounds of tolerance and curve studies hold the truth: python -m tests.bench.measured_bounds"""

import numpy as np
from scipy import special

from tracker.assess.margin import classical_lower_margin, lower_margins
from tracker.assess.measured.curve_margins import Margins, most_failure, sudakov
from tracker.assess.measured.exceedance import any_exceeds, correlation_factor
from tracker.assess.measured.specimens import specimens

CONFIDENCE = 0.9


def tolerance_bounds(n, margins, runs, repeats=1, shared=0.0):
    """The true Q, and each run's default and classical bound. `shared` is the article's part of the variance."""
    rng, h, found = np.random.default_rng(1), np.array(margins, float), []
    sources = np.repeat(np.arange(n), repeats)
    for _ in range(runs):
        x = shared**0.5 * rng.normal(size=n)[sources] + (1 - shared) ** 0.5 * rng.normal(size=sources.size)
        sample = specimens(x[:, None], list(sources))
        seen = (h - sample.mean * [1, -1][: h.size]) / sample.sd
        bounds = (bound(seen, sample.n, CONFIDENCE) for bound in (lower_margins, classical_lower_margin))
        found.append([special.ndtr(-bound).sum() for bound in bounds])
    return special.ndtr(-h).sum(), np.array(found)


def curve_bounds(n, margins, neighbours, runs, sides=(1,)):
    """The same for a curve whose correlation falls as `neighbours` to the power of the distance squared."""
    rng, h, places = np.random.default_rng(1), np.array(margins, float), np.arange(len(margins))
    factor, found = correlation_factor(neighbours ** (np.subtract.outer(places, places) ** 2.0), h.size), []

    def stacked(mean, sd, rows):
        seen = np.concatenate([(h - side * mean) / sd for side in sides])
        return Margins(seen, np.vstack([side * rows for side in sides]), np.tile(places, len(sides)))

    for run in range(runs):
        sample = specimens(rng.normal(size=(n, factor.shape[1])) @ factor.T)
        seen = stacked(sample.mean, sample.sd, sample.factor)
        classical = 1 - sudakov(seen, n, CONFIDENCE).reliability.lower
        found.append([most_failure(seen, n, CONFIDENCE, run, accuracy=0.04), classical])
    true = stacked(0, 1, factor)
    return any_exceeds(true.h, true.factor, 0)[0], np.array(found)


SETTINGS = {
    "One limit, h = 3; 5 specimens": lambda: tolerance_bounds(5, [3], 2000),
    "Two limits, h = 3 and 3; 12": lambda: tolerance_bounds(12, [3, 3], 2000),
    "Two limits, h = 2 and 3; 30": lambda: tolerance_bounds(30, [2, 3], 2000),
    "h = 3; 8 articles, 5 values each, r = 0.2": lambda: tolerance_bounds(8, [3], 2000, 5, 0.2),
    "h = 3; 8 articles, 5 values each, r = 0.9": lambda: tolerance_bounds(8, [3], 2000, 5, 0.9),
    "Curve, 20 positions, h = 3, r = 0; 12": lambda: curve_bounds(12, [3] * 20, 0.0, 300),
    "The same, r = 0.95, two limits; 12": lambda: curve_bounds(12, [3] * 20, 0.95, 200, (1, -1)),
    "The same, r = 0.9999, one limit; 12": lambda: curve_bounds(12, [3] * 20, 0.9999, 500),
    "Curve, 10 positions, h = 3, r = 0.99; 4": lambda: curve_bounds(4, [3] * 10, 0.99, 500),
    "Curve, h = 2.5, 4, 4, 4, 4, r = 0.5; 12": lambda: curve_bounds(12, [2.5, 4, 4, 4, 4], 0.5, 1000),
    "Curve, 5 positions, h = 2.5, r = 0.8; 100": lambda: curve_bounds(100, [2.5] * 5, 0.8, 1000),
}

if __name__ == "__main__":
    print("| setting; specimens | runs | default holds | classical holds | true Q | median bound on Q |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, simulate in SETTINGS.items():
        truth, bounds = simulate()
        default, classical = (bounds >= truth).mean(axis=0)
        median = np.median(bounds[:, 0])
        print(f"| {name} | {len(bounds)} | {default:.1%} | {classical:.1%} | {truth:.2g} | {median:.2g} |")
