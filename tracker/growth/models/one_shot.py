"""Discrete Crow-AMSAA (MIL-HDBK-189C): scale · n^shape failures are expected in the first n trials."""

import math
from dataclasses import dataclass, fields, replace

import numpy as np

from tracker.domain.errors import InputError
from tracker.growth.data import Stages
from tracker.growth.inputs import Floats
from tracker.growth.model import Model
from tracker.growth.models import failure_wording
from tracker.growth.models.failure_results import judged_by_shape, with_status
from tracker.growth.models.power_likelihood import log_shares
from tracker.growth.models.stage_bounds import by_likelihood, from_log, from_trials
from tracker.growth.models.stage_results import no_growth, successes, trials_of, unfitted_stages, with_curve
from tracker.growth.models.stage_search import binomial_score, likeliest_level, peak
from tracker.growth.results import GrowthFit, short_of_certain

_LOG_SHAPES = (-12.0, 3.0)


@dataclass(frozen=True, slots=True, kw_only=True)
class OneShotFit(GrowthFit):
    """The curve runs over trials, so reading it at a stage needs the trials up to the end of each."""

    stages: tuple[float, ...]
    trials_so_far: tuple[int, ...]


def fit(data: Stages, confidence: float, method: str) -> GrowthFit:
    if data.trials is None:
        raise InputError("The one-shot model needs the trials of each stage. Give them, or use lloyd-lipow.")
    base = unfitted_stages("one-shot", "mle", data, confidence)
    if base.status != "ok":
        return base
    failures = data.trials - successes(data)
    if not failures[1:].any():
        return with_status(base, "no-convergence", failure_wording.ALL_AT_ONCE)
    log_shapes, chances = _solve(data.trials, failures[None])
    if log_shapes[0] > _LOG_SHAPES[1] - 1e-3 or not failures[:-1].any():
        return no_growth(base, data)
    if log_shapes[0] < _LOG_SHAPES[0] + 1e-3:
        return with_status(base, "no-convergence", failure_wording.UNSETTLED)
    result = judged_by_shape(_estimated(base, data, float(log_shapes[0]), chances[0]))
    return OneShotFit(
        **{field.name: getattr(result, field.name) for field in fields(result)},
        stages=tuple(data.x.tolist()),
        trials_so_far=tuple(map(int, np.cumsum(data.trials))),
    )


def curve(fitted: OneShotFit, x: Floats) -> Floats:
    """Stages yet to come are taken to be as long as the last."""
    assert fitted.scale.value is not None and fitted.shape.value is not None
    ends, shape = np.array(fitted.trials_so_far, dtype=np.float64), fitted.shape.value
    size = np.interp(x, fitted.stages, np.diff(ends, prepend=0))
    ahead = np.maximum(x - fitted.stages[-1], 0) / (fitted.stages[-1] - fitted.stages[-2])
    end = np.interp(x, fitted.stages, ends) + ahead * size
    chances = fitted.scale.value * (end**shape - (end - size) ** shape) / size
    return np.asarray(np.clip(1 - chances, 0, short_of_certain(1)))


def refit(data: Stages, fitted: GrowthFit, samples: Floats) -> Floats:
    return _solve(trials_of(data), samples)[1] * trials_of(data)


def _solve(trials: Floats, failures: Floats) -> tuple[Floats, Floats]:
    """The log of the shape, and each stage's chance of failure, for each row of failures."""
    ends = np.cumsum(trials)

    def chances(log_shape: Floats) -> Floats:
        profile = np.exp(log_shares(ends, np.exp(log_shape))) / trials
        profile /= profile.max(-1, keepdims=True)
        return likeliest_level(profile, failures, trials) * profile

    best = peak(lambda log_shape: binomial_score(chances(log_shape), failures, trials), *_LOG_SHAPES, len(failures))
    return best, chances(best)


def _estimated(base: GrowthFit, data: Stages, log_shape: float, chances: Floats) -> GrowthFit:
    trials, shape = trials_of(data), math.exp(log_shape)
    ends = np.cumsum(trials)
    log_scale = math.log(chances @ trials) - shape * math.log(ends[-1])
    by_shape = np.diff(np.cumsum(chances * trials) * shape * np.log(ends), prepend=0) / trials
    spread = from_trials(1 - chances, -np.column_stack([chances, by_shape]), trials, by_likelihood, base.confidence)
    return replace(
        with_curve(base, data, 1 - chances, spread),
        scale=from_log(log_scale, spread.margins[0]),
        shape=from_log(log_shape, spread.margins[1]),
        rough=("scale",),
    )


MODEL = Model("one-shot", "trials", (Stages,), fit, curve, refit)
