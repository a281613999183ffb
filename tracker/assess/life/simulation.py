"""The same test run again on the fitted law, and stopped by the same rule."""

import numpy as np

from tracker.assess.life.fitting import Censored, Fit
from tracker.assess.life.likelihood import Block, Floats, Peak, Samples, maximised

TOLERANCE = 1e-5  # of a simulated likelihood
_MOST = 200  # failures, and ages of stopping; a larger test is simulated as a smaller one, which is more cautious


def stopped_at_a_failure(data: Censored) -> bool:
    """Every survivor was stopped at the last failure."""
    if data.x is not None or not (data.exact | data.survived).all():
        return False
    return bool((data.least[data.survived] == data.least[data.exact].max()).all())


def simulated(fit: Fit, draws: int, seed: int = 0) -> tuple[Samples, Peak]:
    """With the fit of each. Those that allow none are left out, as the real one would have been."""
    random = np.random.default_rng(seed)
    samples = (_to_a_count if stopped_at_a_failure(fit.data) else _to_the_same_ages)(fit, draws, random)
    start = np.tile(fit.w, (len(samples.failed.design), 1))
    return samples, maximised(samples, start, fit.free, TOLERANCE)


def _to_a_count(fit: Fit, draws: int, random: np.random.Generator) -> Samples:
    """The first failures of many, from the gaps between ordered exponential variables."""
    failures = min(fit.data.failures, _MOST)
    units = round(fit.data.counts.sum() * failures / fit.data.failures)
    hazards = np.cumsum(random.standard_exponential((draws, failures)) / (units - np.arange(failures)), axis=1)
    y = (fit.law.quantile(-np.expm1(-hazards)) + fit.w[0]) / fit.w[-1]
    survivors = np.array([units - failures], dtype=np.float64)
    return Samples(fit.law, Block.of(y, None, np.ones(failures)), Block.of(y[:, -1:], None, survivors))


def _to_the_same_ages(fit: Fit, draws: int, random: np.random.Generator) -> Samples:
    plan = _planned_ends(fit.data)
    shift = np.full(len(plan.least), fit.w[0]) + (0 if plan.x is None else fit.w[1] * plan.x)
    chance = fit.law.failed_by(fit.w[-1] * plan.least - shift)
    failures = random.binomial(plan.counts.astype(np.int64), chance, (draws, len(chance)))
    usable = failures.sum(axis=1) >= fit.parameters
    if plan.x is not None:
        usable &= np.where(failures, plan.x, np.inf).min(axis=1) < np.where(failures, plan.x, -np.inf).max(axis=1)
    failures = failures[usable]
    held = np.arange(failures.sum(axis=1).max()) < failures.sum(axis=1)[:, None]
    group = np.zeros(held.shape, dtype=np.intp)
    group[held] = np.repeat(np.tile(np.arange(len(chance)), len(failures)), failures.ravel())
    share = np.clip(random.random(held.shape) * chance[group], 1e-300, 1 - 1e-16)
    y = (fit.law.quantile(share) + shift[group]) / fit.w[-1]
    failed = Block.of(np.where(held, y, 0), None if plan.x is None else plan.x[group], held.astype(np.float64))
    return Samples(fit.law, failed, Block.of(np.nan_to_num(plan.least, posinf=0), plan.x, plan.counts - failures))


def _planned_ends(data: Censored) -> Censored:
    """The age at which each unit was to stop. One that failed takes the middle one of those that outlived it."""
    ends, level = data.last.copy(), np.zeros(len(data.last)) if data.x is None else data.x
    for alike in (level == value for value in np.unique(level)):
        stops, broke = np.sort(data.least[alike & data.survived]), alike & ~data.survived
        if len(stops):
            middle = (np.searchsorted(stops, data.last[broke]) + len(stops)) // 2
            ends[broke] = np.append(stops, data.last[alike].max())[middle]
        else:
            ends[broke] = np.inf
    plan = Censored(_coarsened(ends), ends, data.counts, None if data.x is None else _coarsened(data.x))
    plan = Censored(plan.least, plan.least, plan.counts, plan.x).merged()
    return Censored(plan.least, plan.most, _scaled(plan.counts, min(1, _MOST / data.failures)), plan.x)


def _coarsened(values: Floats) -> Floats:
    kept = np.unique(values)[:: -(-len(np.unique(values)) // _MOST)]
    return np.asarray(kept[np.searchsorted(kept, values, "right") - 1])


def _scaled(counts: Floats, share: float) -> Floats:
    """Whole numbers, whose running total stays in proportion."""
    return np.diff(np.round(np.cumsum(counts) * share), prepend=0)
