"""A fit with its checks, and with what they mean in its notes."""

from dataclasses import replace

from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note
from tracker.growth.checks.backtest import backtest
from tracker.growth.checks.bootstrap import bootstrap
from tracker.growth.checks.trend import laplace
from tracker.growth.data import Data, Stages
from tracker.growth.model import Model
from tracker.growth.results import SIGNIFICANCE, GrowthFit, Trend

TOO_FEW = Note("The data are too few to tell whether the curve fits them, so its figures rest on an untested shape.")
NO_TRIALS = Note("Without the number of trials in each stage, it cannot be tested whether the curve fits the data.")
NOT_TESTED = Note("It could not be tested whether this curve fits the data, so its figures rest on an untested shape.")
UNCONFIRMED = Note("A growth curve could be fitted, but the tests do not confirm that reliability is growing.")
MISSED_GROWTH = Note(
    "This curve does not follow the growth that the trend test finds, so it gives no estimate. Compare other models."
)


def judged(model: Model, data: Data, fit: GrowthFit, *, backtested: bool = True) -> GrowthFit:
    # The classical method has neither a likelihood nor a bound, so the same curve's default fit stands in.
    classical = model.name == "exponential" and fit.method == "lsq"
    basis = model.fit(data, fit.confidence, "mle") if classical else fit
    testable = fit.status == basis.status == "ok"
    adequacy = bootstrap(model, data, basis) if testable else None
    bounded = fit.status == "ok" or fit.reliability.lower or fit.mtbf.lower
    record = backtest(model, data, fit.confidence, basis.method) if bounded and backtested else None
    adequate = adequacy.p_value >= SIGNIFICANCE if adequacy else None
    notes = list(fit.notes)
    if adequacy and not adequate:
        notes.insert(0, _rejected(model.name, adequacy.p_value))
    if fit.status == "ok" and not adequacy:
        notes.append(_why_untested(data, testable and model.refit is not None))
    if record and not record.held:
        notes.append(_broken(record.broken, record.checks, record.allowed))
    trend = laplace(data)
    explanation = _explanation(fit, trend)
    notes = [explanation if note == fit.explanation else note for note in notes]
    checked = replace(fit, adequate=adequate, adequacy=adequacy, trend=trend, backtest=record)
    return replace(checked, explanation=explanation, notes=tuple(notes))


def _explanation(fit: GrowthFit, trend: Trend | None) -> Note:
    """A curve can bend by chance, so the trend test has the last word on whether there is growth."""
    growing = trend is not None and trend.direction == "growth"
    if fit.status == "ok" and not growing:
        return UNCONFIRMED
    return MISSED_GROWTH if fit.status == "no-growth" and growing else fit.explanation


def _why_untested(data: Data, testable: bool) -> Note:
    if isinstance(data, Stages) and data.trials is None:
        return NO_TRIALS
    return TOO_FEW if testable else NOT_TESTED


def _rejected(model: str, p_value: float) -> Note:
    return Caution(
        "The {model} curve is rejected: it does not fit these data (p = {p}). Do not rely on its figures or their "
        "bounds. Compare other models, or fit each stage or kind of test on its own.",
        model=model,
        p=format_number(p_value, digits=2),
    )


def _broken(broken: int, checks: int, allowed: float) -> Note:
    return Caution(
        "The lower bound has been too hopeful in this campaign: what came next broke it in {broken} of {checks} "
        "earlier fits, where its confidence allows about {allowed}.",
        broken=broken,
        checks=checks,
        allowed=format_number(allowed, digits=2),
    )
