"""How often a forecast's bounds held, simulated and on real records: python -m tests.bench.forecasts"""

import itertools
import math
from collections import defaultdict

import numpy as np

from tests.bench import real_campaigns
from tracker import growth

TARGET, CAMPAIGNS = 0.95, 100
SETTINGS = ((15, 0.15, 15), (50, 0.1, 30), (20, 0.08, 40))  # β, α, tests
CUTS, TARGETS = (0.25, 0.5, 0.75), (0.5, 0.8, 0.9, 0.95)  # of a real record


def arrival(history, tests, side, target):
    """The further tests after which the refitted curve's figure was first at the target."""
    there = (fit.tests - tests for fit in history[tests - 1 :] if (getattr(fit.reliability, side) or 0) >= target)
    return next(there, math.inf)


def judged(tests, truth):
    """Whether each bound held, and the upper number."""
    upper = math.inf if tests.upper is None else tests.upper
    return tests.lower is not None and tests.lower <= truth, truth <= upper, upper, truth


def simulated(beta, alpha, tests, random):
    rates = beta * np.exp(-alpha * np.arange(tests + round(9 / alpha))) * -math.expm1(-alpha)
    true_need = max(math.ceil(math.log(rates[tests] / -math.log(TARGET)) / alpha), 0)
    found = defaultdict(list)
    while len(found["estimate"]) < CAMPAIGNS:
        counts = random.poisson(rates)
        result = growth.forecast(counts[:tests], TARGET, adequacy=False)
        if result.reliability.value is not None and result.status != "reached":
            found["estimate"].append(judged(result.estimate.tests, true_need))
            found["bound"].append(judged(result.bound.tests, arrival(growth.history(counts), tests, "lower", TARGET)))
    for name, rows in found.items():
        lower, upper, most, truth = np.array(rows).T
        shares = " | ".join(f"{np.mean(each):.0%}" for each in (lower, upper, np.isfinite(most)))
        print(f"| {beta} | {alpha} | {tests} | {name} | {shares} | {np.median(truth):.0f} | {np.median(most):.0f} |")


def outcome(number, needed, left):
    """What a record with `left` more tests shows of a forecast `number`. A missing number is neither met nor passed."""
    if number is None:
        return "none"
    if needed <= number:
        return "met"
    return "overrun" if number <= left else "open"


def trickle():
    """An early burst over defects that never stop, which the curve takes for the end of them."""
    random, found = np.random.default_rng(2026), []
    for counts in random.poisson(6 * 0.75 ** np.arange(150) + 0.2, (CAMPAIGNS, 150)):
        if needed := arrival(growth.history(counts), 15, "lower", TARGET):
            found.append(outcome(growth.forecast(counts[:15], TARGET, adequacy=False).bound.tests.upper, needed, 135))
    print_outcomes("bound, upper", "simulated trickle", found)


def print_outcomes(number, records, found):
    none, unknown, met, overrun = map(found.count, ("none", "open", "met", "overrun"))
    share = f"{overrun / (met + overrun):.0%}" if met + overrun else "–"
    print(f"| {number} | {records} | {len(found)} | {none} | {unknown} | {met} | {overrun} | {share} |")


def cases(counts):
    """(milestone, its tests, the tests really needed, the tests left) wherever a curve was still short of a target."""
    history = growth.history(counts)
    for cut, target in itertools.product(CUTS, TARGETS):
        tests = round(cut * len(counts))
        if history[tests - 1].status == "ok" and arrival(history, tests, "lower", target):
            result = growth.forecast(counts[:tests], target, adequacy=False)
            for name, side in (("bound", "lower"), ("estimate", "value")):
                if needed := arrival(history, tests, side, target):
                    yield name, getattr(result, name).tests, needed, len(counts) - tests


def real():
    outcomes = defaultdict(list)
    for kind, counts in real_campaigns.campaigns() + real_campaigns.others():
        for name, tests, needed, left in cases(counts):
            for side in ("upper", "value"):
                outcomes[side, name, kind].append(outcome(getattr(tests, side), needed, left))
    for (side, name, kind), found in sorted(outcomes.items()):
        print_outcomes(f"{name}, {side}", kind, found)


if __name__ == "__main__":
    generator = np.random.default_rng(2026)
    print("| β | α | tests | milestone | lower held | upper held | upper given | median need | median upper |")
    print("| ---: | ---: | ---: | --- " + "| ---: " * 5 + "|")
    for setting in SETTINGS:
        simulated(*setting, generator)
    print("\n| number | records | cases | no number | open | met | overrun | overrun, of those decided |")
    print("| --- | --- " + "| ---: " * 6 + "|")
    real()
    trickle()
