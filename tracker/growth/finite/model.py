"""From a family of curves to a model: the status of each fit, its curve, and the refits of the bootstrap."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from tracker.domain.estimate import Estimate
from tracker.domain.notes import Note
from tracker.growth import wording
from tracker.growth.data import Counts, Times, length
from tracker.growth.finite.family import LARGEST_LOG, Family
from tracker.growth.finite.search import Peak, climb, find_peak
from tracker.growth.finite.surface import Surface
from tracker.growth.inputs import Floats
from tracker.growth.model import Model
from tracker.growth.results import GrowthFit, Status

# A peak must stand this far, per event, over the curves that never level off. Less is rounding.
_CLEAR = 1e-10


def model_of(family: Family) -> Model:
    return Model(
        family.name,
        "defects",
        (Counts, Times),
        partial(fit, family),
        partial(curve, family),
        partial(refit, family),
        fit_bound=partial(fit, family, only_bound=True),
    )


@np.errstate(all="ignore")
def fit(family: Family, data: Counts | Times, confidence: float, method: str, *, only_bound: bool = False) -> GrowthFit:
    blank = GrowthFit(
        model=family.name,
        method=method,
        status="ok",
        axis=data.axis if isinstance(data, Counts) else "time",
        tests=length(data),
        defects=int(data.counts.sum()) if isinstance(data, Counts) else length(data),
        confidence=confidence,
        explanation=wording.FITTED,
    )
    if refused := _too_little(blank, family, data):
        return refused
    surface = Surface.of(family, data)
    peak = find_peak(surface)
    if peak.height - peak.endless < _CLEAR:
        return _without_curve(blank, "no-growth", wording.NEVER_LEVELS_OFF)
    if _one_burst(family, data) or not _converged(surface, peak):
        return _without_curve(blank, "no-convergence", wording.NO_CONVERGENCE)
    # The bounds need scipy.optimize, which the default fit must not load.
    from tracker.growth.finite.estimates import with_bound, with_estimates

    return (with_bound if only_bound else with_estimates)(blank, surface, peak)


@np.errstate(all="ignore")
def curve(family: Family, fit: GrowthFit, x: Floats) -> Floats:
    if fit.alpha.value is None or fit.beta.value is None:
        raise ValueError("The fit has no curve.")
    form = family.form_of(fit.shape.value or 0.0) if family.form_of else 0.0
    return -fit.beta.value * np.expm1(-family.hazard(x, np.log([fit.alpha.value])[0], np.array(form)))


@np.errstate(all="ignore")
def refit(family: Family, data: Counts | Times, fit: GrowthFit, samples: Floats) -> Floats:
    """A sample with no finite β gets the limiting curve, which is the best that the model can do for it."""
    surface = Surface.of(family, data)
    starts = np.tile(find_peak(surface).point, (len(samples), 1))
    resampled = surface.resampled(data, samples)
    points = climb(resampled, starts, *family.limits, tolerance=1e-4 / surface.events)[0]
    reached = resampled.reached(points, resampled.x)
    if isinstance(data, Times):
        return reached
    return np.asarray(np.diff(reached, prepend=0) * samples.sum(axis=1, keepdims=True))


def _too_little(blank: GrowthFit, family: Family, data: Counts | Times) -> GrowthFit | None:
    if not blank.defects:
        return _clean_run(blank, float(data.ends.max(initial=0)) if isinstance(data, Counts) else data.end)
    fewest = len(family.grid) + 2
    if blank.tests < fewest:
        return _without_curve(blank, "too-few-tests", wording.too_few(fewest))
    if isinstance(data, Counts) and not data.counts[1:].any():
        return _without_curve(blank, "saturated", wording.ALL_AT_ONCE)
    return None


def _clean_run(blank: GrowthFit, span: float) -> GrowthFit:
    if not span:
        return _without_curve(blank, "no-defects", wording.NO_TESTS)
    rate = -math.log1p(-blank.confidence) / span
    if blank.axis == "test":
        return replace(
            _without_curve(blank, "no-defects", wording.NO_DEFECTS), reliability=Estimate(lower=math.exp(-rate))
        )
    return replace(_without_curve(blank, "no-defects", wording.NO_DEFECTS_IN_TIME), mtbf=Estimate(lower=1 / rate))


def _one_burst(family: Family, data: Counts | Times) -> bool:
    """A curve with a shape fits two neighbouring intervals, or one moment, ever better as it turns into a step."""
    if family.shape_of is None:
        return False
    return bool(np.ptp(np.flatnonzero(data.counts)) <= 1 if isinstance(data, Counts) else np.ptp(data.times) == 0)


def _converged(surface: Surface, peak: Peak) -> bool:
    """The search came to rest inside its limits, at parameters that a float can hold."""
    log_alpha, form = surface.family.parameters(peak.point)
    in_data_units = log_alpha - surface.family.power(form) * math.log(surface.unit)
    held = max(abs(float(in_data_units)), float(form)) < LARGEST_LOG
    return peak.settled and held and not surface.family.at_limit(peak.point)


def _without_curve(blank: GrowthFit, status: Status, explanation: Note) -> GrowthFit:
    return replace(blank, status=status, explanation=explanation, notes=(explanation,))
