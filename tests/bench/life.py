"""How often the 90% lower bounds with survivors hold the truth on simulated tests: python -m tests.bench.life"""

import math
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy.special import ndtri

from tracker.assess import assess_stress_strength, distribution, fit_distribution
from tracker.assess.life import profile
from tracker.assess.life.assessment import LAWS
from tracker.assess.life.fitting import fitted
from tracker.assess.life.lives import Stress, checked_lives

CONFIDENCE, FEWEST = 0.9, 3
RUNS, RUNS_TO_A_FAILURE = 1000, 4000
# The law, the units, how the test stops, and at which failure or with what share expected to have failed.
SETTINGS = [
    ("weibull", 3, "at failure", 3),
    ("weibull", 6, "at failure", 3),
    ("weibull", 50, "at failure", 3),
    ("weibull", 20, "at failure", 10),
    ("lognormal", 6, "at failure", 3),
    ("weibull", 6, "at a set age", 0.5),
    ("weibull", 6, "at a set age", 0.9),
    ("weibull", 20, "at a set age", 0.25),
    ("weibull", 50, "at a set age", 0.08),
    ("lognormal", 12, "at a set age", 0.5),
    ("weibull", 15, "at random ages", 0.5),
    ("weibull", 15, "inspected 5 times", 0.7),
    ("lognormal", 12, "at a set age, at 3 stresses", 0.5),
]
LEVELS, POWER = np.array([1.5, 2, 3]), 3


def one_test(random, law, units, rule, stop):
    """The true life has μ = 0 and σ = 1/2, at a stress of 1."""
    lives, stress, last_good = np.exp(LAWS[law].quantile(random.random(units)) / 2), None, None
    end = np.sort(lives)[stop - 1] if rule == "at failure" else math.exp(LAWS[law].quantile(np.array(stop)) / 2)
    if rule == "at random ages":
        end *= random.uniform(0.4, 1.6, units)
    elif rule.endswith("stresses"):
        stress = Stress(np.resize(LEVELS, units), "power", 1)
        lives, end = lives / stress.levels**POWER, end / 2**POWER
    ages = np.minimum(lives, end)
    if rule.startswith("inspected"):
        ages = np.minimum(np.ceil(ages / end * 5) / 5, 1) * end
        last_good = np.maximum(ages - end / 5, 0).round(12)
    failed = lives <= end
    if failed.sum() < FEWEST or (stress and len(set(stress.levels[failed])) < 2):
        return None
    return fitted(checked_lives(ages, failed, None, last_good, stress), LAWS[law])


def held(setting, runs=None):
    """The shares for the calibrated bound, the plain likelihood ratio and Wald's, each as `fit_life` finds it."""
    random, z, found = np.random.default_rng(7), LAWS[setting[0]].quantile(np.array(0.1)), []
    b10, normal = [profile.quantile(float(z))], ndtri(CONFIDENCE)
    pivotal, roots = setting[2] == "at failure", None  # its calibration is then the same for every sample
    while len(found) < (runs or (RUNS_TO_A_FAILURE if pivotal else RUNS)):
        if fit := one_test(random, *setting):
            if roots is None or not pivotal:
                roots = np.vstack([profile.calibrated(fit, b10, CONFIDENCE), [normal, normal]])
            (value,), (error,) = profile.estimates(fit, b10)
            lowers = np.append(profile.bounds(fit, b10 * 2, roots)[:, 0], value - normal * error)
            found.append(fit.centre + fit.spread * lowers <= z / 2)
    return np.mean(found, axis=0)


def proof_held(units, runs=300):
    """A normal strength, of which the specimens that bear the median load are not broken."""
    random, stress, found = np.random.default_rng(7), distribution("normal", mean=120, sd=3), []
    truth = assess_stress_strength(distribution("normal", mean=150, sd=8), stress).reliability.value
    while len(found) < runs:
        if len(broken := (values := random.normal(150, 8, units))[values < 150]) >= FEWEST:
            strength = fit_distribution("normal", broken, survivors=[150] * (units - len(broken)))
            found.append(assess_stress_strength(strength, stress).reliability.lower <= truth)
    return np.mean(found)


if __name__ == "__main__":
    print("| life | units | stopped | calibrated | likelihood ratio | Wald |\n" + "| --- " * 6 + "|")
    with ProcessPoolExecutor() as pool:
        for (law, units, rule, stop), shares in zip(SETTINGS, pool.map(held, SETTINGS), strict=True):
            stopped = f"{rule} {stop}" if rule == "at failure" else f"{rule}, with about {stop:.0%} failed"
            print(f"| {law} | {units} | {stopped} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)
        for units, share in zip((8, 20), pool.map(proof_held, (8, 20)), strict=True):
            print(f"A strength from {units} proof tests, half of them unbroken, in 300 runs: {share:.1%}")
