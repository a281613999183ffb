"""How often the bounds of limit states, excursions and counted systems hold: python -m tests.bench.study_bounds"""

import numpy as np
from scipy import stats

from tracker.assess import (
    Segment,
    assess_system,
    counted_part,
    distribution,
    excursion_from_summary,
    excursion_from_values,
    fit_distribution,
    limit_state,
)


def limit_state_held(n, runs, *, product=False):
    """A strength from n specimens against a load from as many; or lognormal ones, with a known area."""
    random, law = np.random.default_rng(5), "lognormal" if product else "normal"
    strength, load = distribution(law, mean=120, sd=10), distribution(law, mean=80, sd=9)
    area = distribution("lognormal", log_mean=0, log_sd=0.03) if product else distribution("constant", value=1)
    truth = stats.norm.sf(
        (strength.location - load.location) / np.linalg.norm([strength.scale, load.scale, area.scale])
    )
    held = 0
    for _ in range(runs):
        r, s = (fit_distribution(law, true.from_normal(random.standard_normal(n))) for true in (strength, load))
        held += 1 - limit_state("r * a - s", {"r": r, "s": s, "a": area}).reliability.lower >= truth
    return held / runs


def excursion_held(n, offset, runs):
    """`offset` is the share of the variance that lies between the specimens. The truth is Q at the true parameters."""
    random, x, speeds = np.random.default_rng(5), np.linspace(0, 40, 201), np.linspace(0.1, 1.5, 60)
    waves = np.vstack([np.cos(np.outer(speeds, x)), np.sin(np.outer(speeds, x))]) * np.sqrt((1 - offset) / 60)
    band = [Segment(40, -4, 4)]
    truth = excursion_from_summary(0, 1, np.sqrt((1 - offset) * np.mean(speeds**2)), band).reliability.value
    curves = (
        random.standard_normal((n, 120)) @ waves + np.sqrt(offset) * random.standard_normal((n, 1)) for _ in range(runs)
    )
    return np.mean([excursion_from_values(rows, x, band).reliability.lower <= truth for rows in curves])


def counted_held(tests, reliabilities, runs):
    random = np.random.default_rng(5)
    failures = random.binomial(tests, 1 - np.array(reliabilities), (runs, len(tests))).tolist()
    systems = (
        assess_system([counted_part(str(i), *pair) for i, pair in enumerate(zip(tests, row, strict=True))])
        for row in failures
    )
    return np.mean([system.reliability.lower <= np.prod(reliabilities) for system in systems])


def rows():
    for n, product in ((5, False), (30, False), (10, True)):
        what = "lognormal strength × area − load" if product else "normal strength − load"
        yield f"`limit-state`: {what}, {n} specimens of each", 300, limit_state_held(n, 300, product=product)
    for n, offset in ((2, 0), (10, 0), (3, 0.3), (10, 0.3), (5, 0.95)):
        what = f"{n} curves, {offset:.0%} of the variance between them"
        yield f"`excursion`: {what}", 1000, excursion_held(n, offset, 1000)
    uneven = [20, 100, 500]
    for tests, truth in (([100] * 10, [0.995] * 10), (uneven, [0.99, 0.95, 0.98]), (uneven, [0.85, 0.999, 0.999])):
        what = f"{len(tests)} parts of {min(tests)}" + (f" to {max(tests)}" if len(set(tests)) > 1 else "")
        yield f"`system`: {what} tests, reliability {np.prod(truth):.2f}", 2000, counted_held(tests, truth, 2000)


if __name__ == "__main__":
    print("| study | runs | holds |\n| --- | --- | --- |")
    for what, runs, held in rows():
        print(f"| {what} | {runs} | {held:.1%} |", flush=True)
