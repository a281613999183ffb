"""How many simulation runs estimate a probability closely enough."""

import math
from dataclasses import dataclass

from scipy.special import ndtri

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence
from tracker.domain.notes import Note
from tracker.domain.shown import Shown
from tracker.planning import checks


@dataclass(frozen=True, slots=True)
class MonteCarloRuns(Shown):
    runs: int
    accuracy: float
    probability: float
    confidence: float  # that the error is within ± accuracy, so two-sided
    notes: tuple[Note, ...]


@naming_wrong_types
def monte_carlo_runs(
    accuracy: float, confidence: float = DEFAULT_CONFIDENCE, *, probability: float = 0.5
) -> MonteCarloRuns:
    """z² p(1 − p)/ε². The default probability needs the most runs."""
    p = checks.probability(probability, "A probability")
    if not 1e-15 <= accuracy < 1:
        raise InputError(f"An accuracy is an error in probability, from 1e-15 to under 1; {accuracy:g} is not.")
    z = float(ndtri((1 - checked_confidence(confidence)) / 2))
    runs, rarer = math.ceil(z**2 * p * (1 - p) / accuracy**2), min(p, 1 - p)
    notes = [Note("The accuracy is absolute, and the confidence is that of the error lying within it on both sides.")]
    if runs * rarer < 10:
        notes.append(
            Note(
                "So few runs would see the rarer outcome under 10 times, where the formula is unsound. "
                "Ask for an accuracy well under {rarer:g}.",
                rarer=rarer,
            )
        )
    return MonteCarloRuns(runs, accuracy, p, confidence, tuple(notes))
