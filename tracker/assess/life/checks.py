"""What may be wrong with a fitted life."""

import math
from dataclasses import replace

import numpy as np

from tracker.assess.life.fitting import Censored, Fit
from tracker.assess.life.lives import Stress
from tracker.assess.life.results import Life
from tracker.assess.life.wording import law_name
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note

_FAR = 2  # times the oldest unit's age
_POORER, _REJECTED = 4, 10  # in AIC
_CONTRADICTED = 6.63  # χ² with one degree of freedom, at 0.99
_FEW = 10  # failures


def checked(result: Life, lives: Censored, fit: Fit | None, stress: Stress | None, *, known_shape: bool) -> Life:
    found = [*_of_the_law(result, known_shape), *_of_the_reach(result, lives, fit)]
    if stress and fit:
        found += _of_the_stress(lives, fit, stress)
    if result.failures < _FEW and not known_shape:
        found.append(Note("The failures are too few to confirm a distribution ({n} in all).", n=result.failures))
    return replace(result, notes=tuple(found))


def _of_the_law(result: Life, known_shape: bool) -> list[Note]:
    by_name = {candidate.distribution: candidate for candidate in result.comparison}
    if result.log_likelihood is None or "weibull" not in by_name:
        return []
    if known_shape:
        ratio = 2 * (by_name["weibull"].log_likelihood - result.log_likelihood)
        note: Note = Caution(
            "The failures contradict a shape of {shape}. Fit a Weibull with no shape given.",
            shape=format_number(result.shape.value),
        )
        return [note] if ratio > _CONTRADICTED + 10 / result.failures else []
    best, own = result.comparison[0], by_name.get(result.distribution)
    if own is None or own.aic - best.aic <= _POORER:
        return []
    note = Note("These lives fit {law} better. Assess them with that too.", law=law_name(best.distribution))
    return [note.grave_if(own.aic - best.aic > _REJECTED)]


def _of_the_reach(result: Life, lives: Censored, fit: Fit | None) -> list[Note]:
    """With a stress, an age is worth what it would be in use."""
    shift = fit.slope * lives.x if fit and lives.x is not None else 0
    oldest, found = float(np.max(lives.last - shift)), []
    for age, name, decides in ((result.at, Note("The age asked for"), True), (result.b10.value, Note("B10"), False)):
        if age and (times := math.exp(min(math.log(age) - oldest, 700))) > _FAR:
            note = Note(
                "{name} is {times} times the age of the oldest unit, a long extrapolation. "
                "A wear-out that has not yet begun would not show.",
                name=name,
                times=format_number(times, digits=2),
            )
            found.append(note.grave_if(decides))
    return found


def _of_the_stress(lives: Censored, fit: Fit, stress: Stress) -> list[Note]:
    if (fit.slope > 0) != (stress.law == "arrhenius"):
        return [Caution("Life does not shorten as this stress rises, so it is no accelerating stress.")]
    telling = np.asarray(lives.x)[~lives.survived]
    if telling.min() <= 0 <= telling.max():
        return []
    nearest = float(telling[np.abs(telling).argmin()])
    times = format_number(math.exp(min(-fit.slope * nearest, 700)), digits=2)
    if abs(nearest) > np.ptp(telling):
        note = Note(
            "Life in use is {times} times that at the nearest stress that gave a failure, a long extrapolation. "
            "Check that the product fails in the same way there.",
            times=times,
        )
    else:
        note = Note("Life in use is {times} times that at the nearest stress that gave a failure.", times=times)
    return [note]
