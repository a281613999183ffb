"""What a sample leaves unknown about a law. A fit's errors, counted in scales, do not depend on the true parameters."""

import math
from functools import lru_cache

import numpy as np

from tracker.assess.life.simulation import simulated
from tracker.assess.strength.distributions import Distribution, censored_fit
from tracker.assess.strength.interference import Side
from tracker.assess.strength.standard_laws import NORMAL, Floats, StandardLaw
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note

HIGHEST_CONFIDENCE = 0.9999
_FEW_SPECIMENS = 20
_DOUBTED, _REJECTED = 0.05, 0.01
_LARGEST_SIMULATED = 500
_BATCH, _MOST_CENSORED = 1000, 20_000


def plausible(law: Distribution, draws: int, seed: int) -> Side:
    """Generalised pivotal quantities for the location and the scale. With no sample size they are known."""
    if law.n is None:
        return Side.of(law)
    if law.survivors:
        location, scale = _errors_with_survivors(law, draws, seed)
    else:
        location, scale = _errors(law.standard, law.n, law.by_moments and law.law != "exponential", draws, seed)
    return Side(law, law.location - law.scale * location / scale, law.scale / scale)


def rank_of_bound(draws: int, confidence: float) -> int:
    """Two standard errors further out than the quantile, so that the luck of one seed does not cost confidence."""
    return math.ceil(draws * confidence + 2 * math.sqrt(draws * confidence * (1 - confidence)))


def fit_notes(name: str, law: Distribution) -> list[Note]:
    """What its specimens say of a law. `name` is that of its variable."""
    notes, p = [], tested_fit(law)
    if p is not None:
        shown = format_number(p, digits=2)
        if p < _REJECTED:
            note: Note = Caution("{side}: the values reject this law (Anderson–Darling p = {p}).", side=name, p=shown)
        elif p < _DOUBTED:
            note = Note("{side}: the values fit this law poorly (Anderson–Darling p = {p}).", side=name, p=shown)
        else:
            note = Note("{side}: the values do not reject this law (Anderson–Darling p = {p}).", side=name, p=shown)
        notes.append(note)
    if law.survivors:
        note = Note(
            "{side}: {n} of {all} specimens did not break, and count as survivors. The law's fit is not tested.",
            side=name,
            n=len(law.survivors),
            all=law.n,
        )
        notes.append(note)
    if law.n and law.n < _FEW_SPECIMENS:
        notes.append(Note("{side}: a sample of {n} is too small to confirm a law.", side=name, n=law.n))
    return notes


def tested_fit(law: Distribution) -> float | None:
    return fit_p_value(law) if len(law.sample) > 2 and not law.survivors else None


def fit_p_value(law: Distribution) -> float:
    """Anderson and Darling's test of a fitted law, against simulated samples that are fitted in the same way."""
    reference = _simulated_distances(law.standard, min(len(law.sample), _LARGEST_SIMULATED))
    distance = _distance(law.standard, law.folded(law.sample)[None, :])[0]
    return float((1 + np.sum(reference >= distance - 1e-9)) / (1 + len(reference)))


def _errors_with_survivors(law: Distribution, draws: int, seed: int) -> tuple[Floats, Floats]:
    """These do depend a little on the true law, unless the test stopped at a failure. They are the fitted law's."""
    fit = censored_fit(law)
    w = simulated(fit, min(draws, _MOST_CENSORED), seed)[1].w
    scale = fit.w[-1] / w[:, -1]
    return np.resize(w[:, 0] * scale - fit.w[0], draws)[:, None], np.resize(scale, draws)[:, None]


@lru_cache(maxsize=16)
def _errors(standard: StandardLaw, n: int, by_moments: bool, draws: int, seed: int) -> tuple[Floats, Floats]:
    random = np.random.default_rng(seed)
    if standard is NORMAL:
        variances = random.chisquare(n - 1, (draws, 1)) / (n - 1)
        return random.standard_normal((draws, 1)) / math.sqrt(n), np.sqrt(variances)
    size, fit = min(n, _LARGEST_SIMULATED), standard.fit_moments if by_moments else standard.fit
    batches = (min(_BATCH, draws - done) for done in range(0, draws, _BATCH))
    location, scale = np.hstack([fit(standard.from_normal(random.standard_normal((rows, size)))) for rows in batches])
    shrink = math.sqrt(size / n)  # the errors of a larger sample fall at least as 1/√n
    return shrink * location[:, None], scale[:, None] ** shrink


@lru_cache(maxsize=16)
def _simulated_distances(standard: StandardLaw, n: int) -> Floats:
    return _distance(standard, standard.from_normal(np.random.default_rng(0).standard_normal((1999, n))))


def _distance(standard: StandardLaw, rows: Floats) -> Floats:
    location, scale = standard.fit(rows)
    z, n = (np.sort(rows) - location[:, None]) / scale[:, None], rows.shape[1]
    logs = np.log(np.maximum(standard.cdf(z) * standard.sf(z)[:, ::-1], 1e-300))
    return np.asarray(-n - logs @ np.arange(1, 2 * n, 2) / n)
