"""Repaired articles, each by its own age: the mean cumulative number of failures, and Crow's power law for it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate, checked_confidence
from tracker.domain.notes import Note
from tracker.domain.shown import Shown
from tracker.growth.inputs import Floats

_FEW_ARTICLES, _FEWEST_FAILURES = 10, 3


@dataclass(frozen=True, slots=True)
class AtAge:
    age: float
    articles: int  # that reached it
    failures: int  # at it
    mean: Estimate  # of an article's failures so far; `sd` is Lawless and Nadeau's


@dataclass(frozen=True, slots=True)
class FailuresByAge(Shown):
    articles: int
    failures: int
    oldest: float
    confidence: float
    points: tuple[AtAge, ...]
    shape: float | None  # an article is expected to have had scale · age^shape failures; above 1 is wear
    scale: float | None
    notes: tuple[Note, ...]
    unit: str | None = None


@naming_wrong_types
def mean_cumulative(
    failures: Sequence[Sequence[float]], ends: Sequence[float], confidence: float = DEFAULT_CONFIDENCE
) -> FailuresByAge:
    """For each article: its ages at its failures, and the age that it has reached."""
    z, reached = float(ndtri(checked_confidence(confidence))), _checked(failures, ends)
    failing = defaultdict(list)
    for article, ages in enumerate(failures):
        for age in ages:
            failing[float(age)].append(article)
    mean, poisson, departures, points = 0.0, 0.0, np.zeros(len(reached)), []
    for age, which in sorted(failing.items()):
        running = reached >= age
        articles = int(running.sum())
        mean, poisson = mean + len(which) / articles, poisson + len(which) / articles**2
        departures += running * (np.bincount(which, minlength=len(reached)) - len(which) / articles) / articles
        sd = float(np.linalg.norm(departures))
        # A few articles that happen to fail alike would give bounds of no width.
        spread = math.exp(z * (max(sd, math.sqrt(poisson)) if articles < _FEW_ARTICLES or sd < 1e-9 else sd) / mean)
        points.append(AtAge(age, articles, len(which), Estimate(mean, mean / spread, mean * spread, sd)))
    few = next((point for point in points if point.articles < _FEW_ARTICLES), None)
    notes = (
        [Note("From the age of {age:g} on there are under 10 articles, so the bounds are rough.", age=few.age)]
        if few
        else []
    )
    every = np.array([age for ages in failures for age in ages], dtype=np.float64)
    return FailuresByAge(
        len(reached),
        len(every),
        float(reached.max()),
        confidence,
        tuple(points),
        *_power_law(every, reached),
        tuple(notes),
    )


def _checked(failures: Sequence[Sequence[float]], ends: Sequence[float]) -> Floats:
    if len(failures) != len(ends) or not len(ends):
        raise InputError("Each article needs a list of the ages of its failures, and the age that it has reached.")
    for number, (ages, end) in enumerate(zip(failures, ends, strict=True), 1):
        if not (0 <= end < math.inf and all(0 <= age <= end for age in ages)):
            raise InputError(f"The failures of article {number} must lie from 0 to its age, which is finite.")
    return np.array(ends, dtype=np.float64)


def _power_law(ages: Floats, ends: Floats) -> tuple[float | None, float | None]:
    """By maximum likelihood. Its equation for the shape falls steadily, so halving finds the root."""
    if len(ages) < _FEWEST_FAILURES or ages.min() <= 0 or ages.min() == ends.max():
        return None, None
    logs, early = np.log(ends[ends > 0] / ends.max()), float(np.log(ages / ends.max()).mean())
    low, high = 1e-6, 1e6
    for _ in range(70):
        shape = math.sqrt(low * high)
        weights = np.exp(shape * logs)
        low, high = (shape, high) if 1 / shape + early > weights @ logs / weights.sum() else (low, shape)
    log_scale = math.log(len(ages) / weights.sum()) - shape * math.log(ends.max())
    return shape, math.exp(log_scale) if abs(log_scale) < 700 else None
