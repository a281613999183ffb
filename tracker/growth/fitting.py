"""The public functions: each checks its input and hands it to a model."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import SupportsFloat

import numpy as np

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError, suggestion
from tracker.domain.estimate import DEFAULT_CONFIDENCE
from tracker.growth import inputs
from tracker.growth.adaptive import present_after
from tracker.growth.checks.verdict import judged
from tracker.growth.data import Counts, Data, Stages, Times, length
from tracker.growth.exponential import curve
from tracker.growth.inputs import Floats
from tracker.growth.model import Model
from tracker.growth.models import MODELS
from tracker.growth.ranking import compare_fits as compare_fits
from tracker.growth.results import METHODS, CurveFit, GrowthFit, Ranked

Numbers = Iterable[SupportsFloat]

_KINDS = {Counts: "counts per test or interval", Times: "failure times", Stages: "success rates per stage"}


@naming_wrong_types
def fit(
    counts: Numbers,
    confidence: float = DEFAULT_CONFIDENCE,
    *,
    method: str | None = None,
    model: str = "exponential",
    ends: Numbers | None = None,
    adequacy: bool = True,
) -> GrowthFit:
    """Fit the new defects of each test, in test order, or of the intervals of test time that close at `ends`."""
    data = _counts(counts, ends)
    return _with_present([fit_data(data, model=model, method=method, confidence=confidence, adequacy=adequacy)], data)[
        0
    ]


@naming_wrong_types
def history(
    counts: Numbers,
    confidence: float = DEFAULT_CONFIDENCE,
    *,
    method: str | None = None,
    model: str = "exponential",
    ends: Numbers | None = None,
) -> Sequence[GrowthFit]:
    """The fit as it stood after each test, without the checks of adequacy."""
    data = _counts(counts, ends)
    return _with_present(history_of(data, model=model, method=method, confidence=confidence), data)


@naming_wrong_types
def fit_times(
    times: Numbers,
    end: float | None = None,
    *,
    model: str = "power-law",
    method: str | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    adequacy: bool = True,
) -> GrowthFit:
    """Fit the accumulated test time at each failure. Without `end`, testing stopped at the last of them."""
    data = Times(*inputs.checked_times(times, end))
    return fit_data(data, model=model, method=method, confidence=confidence, adequacy=adequacy)


@naming_wrong_types
def fit_stages(
    trials: Numbers,
    successes: Numbers,
    *,
    model: str = "one-shot",
    method: str | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    adequacy: bool = True,
) -> GrowthFit:
    """Fit the trials and successes of each stage or configuration, in order."""
    tried, passed = inputs.checked_stages(trials, successes)
    data = Stages(np.arange(1.0, len(tried) + 1), passed / tried, tried)
    return fit_data(data, model=model, method=method, confidence=confidence, adequacy=adequacy)


@naming_wrong_types
def fit_rates(
    rates: Numbers,
    x: Numbers | None = None,
    *,
    model: str = "gompertz",
    method: str | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    adequacy: bool = True,
) -> GrowthFit:
    """Fit success rates whose numbers of trials are not known, at `x` or at stages 1, 2, …"""
    data = Stages(*inputs.checked_rates(rates, x))
    return fit_data(data, model=model, method=method, confidence=confidence, adequacy=adequacy)


@naming_wrong_types
def compare(counts: Numbers, *, ends: Numbers | None = None, confidence: float = DEFAULT_CONFIDENCE) -> list[Ranked]:
    """Every model that takes counts, fitted to these and ranked by AIC."""
    data = _counts(counts, ends)
    return compare_fits((fit_data(data, model=name, confidence=confidence), "counts") for name in _suited(data))


@naming_wrong_types
def fit_curve(x: Numbers, y: Numbers, *, confidence: float = DEFAULT_CONFIDENCE) -> CurveFit:
    """Fit y = β(1 − e^(−αx)) by least squares. It needs no starting guess."""
    return curve.fit_points(*inputs.checked_points(x, y), inputs.checked_level(confidence))


@naming_wrong_types
def expected_defects(fit: GrowthFit | CurveFit, x: Numbers) -> Floats | None:
    """The fitted running total at each `x` (for stages, the success rate), or None where the fit has no curve."""
    return curve_of(fit, inputs.checked_axis(x))


def fit_data(
    data: Data,
    *,
    model: str = "exponential",
    method: str | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    adequacy: bool = True,
    backtested: bool = True,
) -> GrowthFit:
    """`adequacy=False` leaves out the bootstrap, the trend test and the backtest; `backtested=False` only the last."""
    chosen, method = _chosen(data, model, method)
    fitted = chosen.fit(data, inputs.checked_level(confidence), method)
    return judged(chosen, data, fitted, backtested=backtested) if adequacy else fitted


def history_of(
    data: Data, *, model: str = "exponential", method: str | None = None, confidence: float = DEFAULT_CONFIDENCE
) -> list[GrowthFit]:
    """The fit after each interval, event or stage. The last is the fit to all the data."""
    chosen, method = _chosen(data, model, method)
    return chosen.fits_after(data, range(1, length(data) + 1), inputs.checked_level(confidence), method)


def curve_of(fit: GrowthFit | CurveFit, x: Floats) -> Floats | None:
    if fit.status != "ok":
        return None
    return MODELS[fit.model if isinstance(fit, GrowthFit) else "exponential"].curve(fit, np.asarray(x, np.float64))


def _counts(counts: Numbers, ends: Numbers | None) -> Counts:
    return Counts(*inputs.checked_intervals(counts, ends), "test" if ends is None else "time")


def _with_present(fits: list[GrowthFit], data: Counts) -> list[GrowthFit]:
    if data.axis != "test" or not fits:
        return fits
    found = present_after(data.counts, [fit.tests for fit in fits], fits[0].confidence)
    return [replace(fit, present=estimate) for fit, estimate in zip(fits, found, strict=True)]


def _suited(data: Data) -> list[str]:
    return [name for name, model in MODELS.items() if isinstance(data, model.accepts)]


def model_named(name: str) -> Model:
    if not isinstance(name, str) or name not in MODELS:
        raise InputError(f'There is no growth model "{name}".{suggestion(str(name), list(MODELS))}')
    return MODELS[name]


def _chosen(data: Data, name: str, method: str | None) -> tuple[Model, str]:
    model = model_named(name)
    if not isinstance(data, model.accepts):
        needs = " or ".join(_KINDS[kind] for kind in model.accepts)
        raise InputError(
            f"The {name} model needs {needs}, and these are {_KINDS[type(data)]}. "
            f"Choose one of: {', '.join(_suited(data))}."
        )
    if method is None:
        return model, model.methods[0]
    if not isinstance(method, str) or method not in (*METHODS, *model.methods):
        raise InputError(f'There is no fitting method "{method}".{suggestion(str(method), METHODS)}')
    if method not in model.methods:
        raise InputError(f'The {name} model is not fitted by "{method}". Use {" or ".join(model.methods)}.')
    return model, method
