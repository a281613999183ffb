"""How often each 90% bound holds the truth on simulated campaigns: python -m tests.bench.bounds"""

import argparse
import itertools
import math

import numpy as np

from tests.growth.curves import TRUE, simulated, truth_of
from tracker import growth
from tracker.growth.fitting import fit_data

CONFIDENCE = 0.9
SEED = 1


def simulate(tests, beta, span, runs):
    """Poisson counts from the curve with αK = `span`, and the true α, β, remaining and reliability."""
    alpha = span / tests
    means = -beta * math.expm1(-alpha) * np.exp(-alpha * np.arange(tests + 1))
    counts = np.random.default_rng([SEED, tests, beta, span]).poisson(means[:-1], (runs, tests))
    return counts, {
        "alpha": alpha,
        "beta": beta,
        "remaining": beta * math.exp(-span),
        "reliability": math.exp(-means[-1]),
    }


def share_held(fits, name, side, truth):
    """Among the fits that give the figure. An upper bound that never closes holds."""
    estimates = [getattr(fit, name) for fit in fits if name == "reliability" or fit.status == "ok"]
    if side == "lower":
        return np.mean([estimate.lower <= truth[name] for estimate in estimates])
    return np.mean([estimate.upper is None or estimate.upper >= truth[name] for estimate in estimates])


COLUMNS = [
    ("mle", "reliability", "lower"),
    ("mle", "alpha", "lower"),
    ("mle", "beta", "upper"),
    ("mle", "remaining", "upper"),
    ("lsq", "beta", "upper"),
    ("lsq", "remaining", "upper"),
]


PROFILED = [(name, side) for name in ("alpha", "beta", "shape", "remaining", "mtbf") for side in ("lower", "upper")]
PROFILED.append(("reliability", "lower"))


def by_test(runs):
    print("| K | β | αK |", " | ".join(f"{method} {name}.{side}" for method, name, side in COLUMNS), "|")
    print("| ---: " * (3 + len(COLUMNS)) + "|")
    for tests, beta, span in itertools.product((10, 30, 100), (5, 15, 50), (1, 3)):
        counts, truth = simulate(tests, beta, span, runs)
        fits = {
            method: [growth.fit(row, CONFIDENCE, method=method, adequacy=False) for row in counts]
            for method in ("mle", "lsq")
        }
        shares = [f"{share_held(fits[method], name, side, truth):.1%}" for method, name, side in COLUMNS]
        print(f"| {tests} | {beta} | {span} |", " | ".join(shares), "|", flush=True)


def profiled(runs):
    print("| model | data | β | ok | α | β | c | remaining | mtbf | reliability | defects present |")
    print("| --- | --- " + "| ---: " * 9 + "|")
    settings = [*itertools.product(TRUE, ("tests", "times"), (20, 100)), ("weibull", "intervals", 20)]
    for row, (model, kind, beta) in enumerate(settings):
        kind = "intervals" if (model, kind) == ("exponential", "tests") else kind
        random = np.random.default_rng([SEED, row])
        campaigns = (simulated(model, kind, beta, random) for _ in range(runs))
        fits = [fit_data(data, model=model, confidence=CONFIDENCE, adequacy=False) for data in campaigns]
        fits, truth, cells = [fit for fit in fits if fit.status == "ok"], truth_of(model, beta), {}
        for name, side in PROFILED:
            given = getattr(fits[0], name).value is not None
            cells.setdefault(name, []).extend([f"{100 * share_held(fits, name, side, truth):.0f}"] if given else [])
        really = [fit.defects + random.poisson(truth["remaining"]) for fit in fits]
        held = np.mean([fit.beta.lower <= count for fit, count in zip(fits, really, strict=True)])
        cells["present"] = [f"{100 * held:.0f}"]
        shares = " | ".join(" / ".join(cell) or "–" for cell in cells.values())
        print(f"| {model} | {kind} | {beta} | {len(fits)} | {shares} |", flush=True)


TABLES = {"by-test": (by_test, 500), "profiled": (profiled, 300)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, help="campaigns for each row")
    parser.add_argument("--table", choices=TABLES, help="only this table")
    options = parser.parse_args()
    for name, (table, runs) in TABLES.items():
        if options.table in (None, name):
            table(options.runs or runs)
            print()


if __name__ == "__main__":
    main()
