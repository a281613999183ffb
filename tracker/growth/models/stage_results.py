"""The statuses that the models of a success rate per stage share."""

from dataclasses import replace

import numpy as np
from scipy.special import gammaln

from tracker.domain.estimate import Estimate
from tracker.growth.data import Stages
from tracker.growth.inputs import Floats
from tracker.growth.models import failure_wording
from tracker.growth.models.failure_results import with_likelihood, with_notes, with_status
from tracker.growth.models.stage_bounds import Spread, clopper_pearson
from tracker.growth.models.stage_search import binomial_score
from tracker.growth.results import GrowthFit


def successes(data: Stages) -> Floats:
    return np.round(data.rates * trials_of(data))


def trials_of(data: Stages) -> Floats:
    assert data.trials is not None
    return data.trials


def unfitted_stages(model: str, method: str, data: Stages, confidence: float, fewest: int = 3) -> GrowthFit:
    """The result before any estimate. Its status is ok where the stages allow a fit."""
    counted = data.trials is not None
    base = GrowthFit(
        model=model,
        method=method,
        status="ok",
        axis="stage",
        tests=int(trials_of(data).sum()) if counted else len(data.x),
        defects=int((trials_of(data) - successes(data)).sum()) if counted else 0,
        confidence=confidence,
        explanation=failure_wording.GROWING,
    )
    if len(data.x) and (data.rates == 1).all():
        shown = clopper_pearson(1, base.tests, confidence).lower if counted else None
        return with_status(replace(base, reliability=Estimate(lower=shown)), "no-defects", failure_wording.NO_FAILURES)
    if len(data.x) < fewest:
        return with_status(base, "too-few-tests", failure_wording.too_few_stages(fewest))
    return no_growth(base, data) if np.ptp(data.rates) == 0 else base


def no_growth(base: GrowthFit, data: Stages) -> GrowthFit:
    if data.trials is not None:
        shown = clopper_pearson(float(data.rates[-1]), float(data.trials[-1]), base.confidence).lower
        base = with_notes(replace(base, reliability=Estimate(lower=shown)), failure_wording.LAST_STAGE_BOUND)
    return with_status(base, "no-growth", failure_wording.NO_GROWTH)


def with_curve(base: GrowthFit, data: Stages, fitted: Floats, spread: Spread, **parameters: Estimate) -> GrowthFit:
    result = replace(base, reliability=spread.reliability, parameters=parameters)
    if data.trials is None:
        return _from_rates_alone(result, exact=np.allclose(fitted, data.rates, rtol=0, atol=1e-7))
    if base.method == "mle":
        passed = successes(data)
        ways = gammaln(data.trials + 1) - gammaln(passed + 1) - gammaln(data.trials - passed + 1)
        result = with_likelihood(result, float(binomial_score(fitted, passed, data.trials) + ways.sum()))
    return with_notes(result, failure_wording.ROUGH_PARAMETERS)


def _from_rates_alone(fit: GrowthFit, *, exact: bool) -> GrowthFit:
    """Rates that lie exactly on the curve have no scatter to set bounds by."""
    if exact:
        bare = {name: Estimate(estimate.value) for name, estimate in fit.parameters.items()}
        fit = replace(fit, reliability=Estimate(fit.reliability.value), parameters=bare)
    return with_notes(replace(fit, rough=("reliability", *fit.parameters)), failure_wording.RATES_ONLY)


def values(fit: GrowthFit, *names: str) -> list[float]:
    """The named parameters of a fit whose status is ok."""
    return [value for name in names if (value := fit.parameters[name].value) is not None]
