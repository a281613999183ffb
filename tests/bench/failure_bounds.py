"""How often each 90% bound of the failure and stage models holds: python -m tests.bench.failure_bounds"""

import argparse
import itertools
import math
from collections import defaultdict
from functools import partial

import numpy as np

from tracker.growth.data import Counts, Stages, Times
from tracker.growth.models import duane, gompertz, lloyd_lipow, logistic, one_shot, power_law
from tracker.growth.projection import project, score_bounds

CONFIDENCE = 0.9
SEED = 1
END = 20
PROCESSES = list(itertools.product((8, 40), (0.4, 0.7)))  # failures expected, shape
PROGRAMMES = list(itertools.product((10, 50), (0.8, 0.97)))  # trials a stage, last reliability
STAGES = np.arange(1.0, 7)


def power_truth(total, shape, end=END):
    scale = total / END**shape
    return {"shape": shape, "scale": scale, "mtbf": end ** (1 - shape) / (scale * shape)}


def timed(rng, total, shape):
    return Times(np.sort(END * rng.random(rng.poisson(total)) ** (1 / shape)), END), power_truth(total, shape)


def until_failure(rng, total, shape):
    times = END * (np.cumsum(rng.exponential(size=total)) / total) ** (1 / shape)
    return Times(times, times[-1]), power_truth(total, shape, times[-1])


def grouped(rng, total, shape):
    means = np.diff(total * (np.arange(END + 2) / END) ** shape)
    data = Counts(np.arange(1.0, END + 1), rng.poisson(means[:-1]).astype(float))
    return data, power_truth(total, shape) | {"reliability": math.exp(-means[-1])}


def one_shot_curve(trials, last):
    chances = np.diff((np.arange(len(STAGES) + 1) * trials) ** 0.6) / trials
    scale = (1 - last) / chances[-1]
    return 1 - scale * chances, {"shape": 0.6, "scale": scale}


def lloyd_lipow_curve(trials, last):
    limit = last + 0.15 / STAGES[-1]
    return limit - 0.15 / STAGES, {"limit": limit, "a": 0.15}


def gompertz_curve(trials, last):
    a = last / 0.3 ** (0.5 ** STAGES[-1])
    return a * 0.3 ** (0.5**STAGES), {"a": a, "b": 0.3, "c": 0.5}


def logistic_curve(trials, last):
    c = math.log(1.5 * last / (1 - last)) / STAGES[-1]
    return 1 / (1 + 1.5 * np.exp(-c * STAGES)), {"b": 1.5, "c": c}


def staged(curve, counted, rng, trials, last):
    rates, truth = curve(trials, last)
    data = Stages(
        STAGES, rng.binomial(trials, rates) / trials, np.full(len(STAGES), float(trials)) if counted else None
    )
    return data, {"reliability": last} | truth


def fitted(module, method, draw, rng, *setting):
    data, truth = draw(rng, *setting)
    fit = module.fit(data, CONFIDENCE, method)
    return [(name, fit.parameters.get(name) or getattr(fit, name, None), value) for name, value in truth.items()]


def demonstrated(fix_class, rng, total, shape):
    data, truth = timed(rng, total, shape if fix_class == "BC" else 1)
    result = project([(time, 1, fix_class, None) for time in data.times], END, confidence=CONFIDENCE)
    return [("demonstrated_mtbf", result.demonstrated_mtbf, truth["mtbf"])]


def projected(fixed_early, overrated, rng, total, shape):
    """40 BD defects of unequal rates give 70% of the failures. `shape` is that of the gamma law of their rates."""
    rates, kept = rng.gamma(shape, 0.7 * total / END / 40 / shape, 40), 0.3 * total / END
    effects, seen = rng.uniform(0.5, 0.8, 40), rng.poisson(rates * END)
    failures = [(time, "a", "A", None) for time in END * rng.random(rng.poisson(kept * END))]
    for defect, count in enumerate(seen):
        failures += [(time, defect, "BD", effects[defect] + overrated) for time in END * rng.random(count)]
    true_rate = kept + rates @ (1 - effects * (seen > 0))
    if fixed_early:
        early, truth = timed(rng, total, shape)
        failures += [(time, "c", "BC", None) for time in early.times]
        true_rate += 1 / truth["mtbf"]
    mtbf = project(failures, END, confidence=CONFIDENCE).projected_mtbf.value
    # Both of the formula's bounds, also where a projection withholds them.
    return [("projected_mtbf", mtbf and score_bounds(1 / mtbf, END, CONFIDENCE), 1 / true_rate)]


def by_stage(module, method, curve, counted=True):
    return partial(fitted, module, method, partial(staged, curve, counted)), PROGRAMMES


CASES = {
    "power-law, stopped at a time": (partial(fitted, power_law, "mle", timed), PROCESSES),
    "power-law, stopped at a failure": (partial(fitted, power_law, "mle", until_failure), PROCESSES),
    "power-law, counts": (partial(fitted, power_law, "mle", grouped), PROCESSES),
    "duane": (partial(fitted, duane, "lsq", timed), PROCESSES),
    "projection, no BC defect": (partial(demonstrated, "A"), PROCESSES),
    "projection, BC defects": (partial(demonstrated, "BC"), PROCESSES),
    "projection, all fixes delayed": (partial(projected, False, 0), PROCESSES),
    "projection, effectiveness overrated by 0.2": (partial(projected, False, 0.2), PROCESSES),
    "projection, BC and BD defects": (partial(projected, True, 0), PROCESSES),
    "one-shot": by_stage(one_shot, "mle", one_shot_curve),
    "lloyd-lipow, lsq": by_stage(lloyd_lipow, "lsq", lloyd_lipow_curve),
    "lloyd-lipow, mle": by_stage(lloyd_lipow, "mle", lloyd_lipow_curve),
    "lloyd-lipow, rates only": by_stage(lloyd_lipow, "lsq", lloyd_lipow_curve, counted=False),
    "gompertz": by_stage(gompertz, "lsq", gompertz_curve),
    "gompertz, rates only": by_stage(gompertz, "lsq", gompertz_curve, counted=False),
    "logistic": by_stage(logistic, "lsq", logistic_curve),
    "logistic, rates only": by_stage(logistic, "lsq", logistic_curve, counted=False),
}


def shares_held(simulate, setting, runs, seed=SEED):
    """For each figure and side, among the runs that give that bound, where at least a tenth of them do."""
    rng, held = np.random.default_rng(seed), defaultdict(list)
    for _ in range(runs):
        for name, estimate, truth in simulate(rng, *setting):
            if estimate and estimate.lower is not None:
                held[name, "lower"].append(estimate.lower <= truth)
            if estimate and estimate.upper is not None:
                held[name, "upper"].append(estimate.upper >= truth)
    return {key: np.mean(outcomes) for key, outcomes in held.items() if len(outcomes) >= runs / 10}


def span(shares, key):
    found = [100 * share[key] for share in shares if key in share]
    return f"{min(found):.0f}–{max(found):.0f}%"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400, help="campaigns for each setting")
    parser.add_argument("--seed", type=int, default=SEED + 1, help="by default not the one that set the widening")
    options = parser.parse_args()
    print("| model | figure | lower bound held | upper bound held |\n| --- | --- | ---: | ---: |")
    for case, (simulate, settings) in CASES.items():
        shares = [shares_held(simulate, setting, options.runs, options.seed) for setting in settings]
        for name in dict.fromkeys(name for share in shares for name, _ in share):
            print(
                f"| {case} | {name} | {span(shares, (name, 'lower'))} | {span(shares, (name, 'upper'))} |", flush=True
            )


if __name__ == "__main__":
    main()
