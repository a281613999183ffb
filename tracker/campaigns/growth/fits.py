"""Reliability growth of a campaign, or of a selection of its tests."""

from dataclasses import dataclass, replace

import numpy as np

from tracker.campaigns.growth.model_data import Prepared, default_axis, prepared
from tracker.campaigns.growth.series import Series, series
from tracker.campaigns.record import Record
from tracker.campaigns.selection import EVERYTHING, Selection
from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.growth import fitting
from tracker.growth.adaptive import present_after
from tracker.growth.model import Model
from tracker.growth.models import MODELS
from tracker.growth.results import FEWEST_TESTS, GrowthFit, Ranked

DEFAULT_MODEL = "exponential"
NEW_DEFECTS = "new defects"


@dataclass(frozen=True, slots=True)
class Curve:
    """Which curve to fit, and how. None is the model's own default."""

    model: str = DEFAULT_MODEL
    method: str | None = None
    axis: str | None = None


DEFAULT_CURVE = Curve()


def fit(
    record: Record, selection: Selection = EVERYTHING, curve: Curve = DEFAULT_CURVE, confidence: float | None = None
) -> GrowthFit:
    found, model = series(record, selection), fitting.model_named(curve.model)
    result = _fit(found, model, prepared(found, model, curve.axis), curve.method, confidence_of(record, confidence))
    return _with_present([result], found, [len(found.events)])[0]


def history(
    record: Record, selection: Selection = EVERYTHING, curve: Curve = DEFAULT_CURVE, confidence: float | None = None
) -> list[GrowthFit]:
    """The last fit is today's, so it alone is checked for adequacy and carries the caveats of today's record."""
    found, model, level = series(record, selection), fitting.model_named(curve.model), confidence_of(record, confidence)
    ready = prepared(found, model, curve.axis)
    fits = fitting.history_of(ready.data, model=model.name, method=curve.method, confidence=level)
    if not fits:
        return []
    return _with_present([*fits[:-1], _fit(found, model, ready, curve.method, level)], found, found.trials_by)


def compare(
    record: Record,
    selection: Selection = EVERYTHING,
    axis: str | None = None,
    confidence: float | None = None,
    *,
    only: str | None = None,
    backtested: bool = True,
) -> list[Ranked]:
    """Every model that suits the campaign's data, all on one axis; or `only` those of one group."""
    found, level = series(record, selection), confidence_of(record, confidence)
    axis = axis or default_axis(found, MODELS["weibull"])
    prepared(found, MODELS[DEFAULT_MODEL], axis)  # an axis that the campaign lacks is an error, not an empty list
    fits = []
    for model in MODELS.values():
        try:
            ready = prepared(found, model, axis)
        except InputError:
            continue
        group = _group(found, model, ready)
        if ready.grouped_by != "id" and only in (None, group):
            fits.append((_fit(found, model, ready, None, level, backtested), group))
    return fitting.compare_fits(fits)


def confidence_of(record: Record, confidence: float | None) -> float:
    return record.plan.settings.confidence if confidence is None else confidence


def caveats(found: Series) -> tuple[Note, ...]:
    """Those of a curve that counts each defect once."""
    repeats = sum(found.repeats)
    unseen = Note("The curve counts each defect once, and leaves out repeat sightings ({n} so far).", n=repeats).aside()
    return *found.notes, *([unseen] if repeats else []), *found.scope


def _fit(
    found: Series, model: Model, ready: Prepared, method: str | None, confidence: float, backtested: bool = True
) -> GrowthFit:
    result = fitting.fit_data(ready.data, model=model.name, method=method, confidence=confidence, backtested=backtested)
    notes = [*result.notes, *ready.notes]
    notes += caveats(found) if model.events == "defects" else (*found.notes, *found.scope)
    timed = any(seen.time for defect in found.defects for seen in defect.sightings)
    if result.axis == "test" and len(found.tests) < FEWEST_TESTS and timed:
        notes.append(
            Note("The failures have times, so the time axis can say more: {axis}.", axis=Option("axis", "time"))
        )
    return replace(
        result,
        tests=len(found.run if result.axis == "time" else found.tests),
        notes=tuple(notes),
        open_defects=found.open_defects,
        repeats=sum(found.repeats),
    )


def _with_present(fits: list[GrowthFit], found: Series, trials: list[int]) -> list[GrowthFit]:
    """The curve counts each defect once. The present reliability counts every event, as a requirement does."""
    if fits[0].axis != "test":
        return fits
    figures = present_after(np.array(found.events, dtype=np.float64), trials, fits[0].confidence)
    return [replace(fit, present=estimate) for fit, estimate in zip(fits, figures, strict=True)]


def _group(found: Series, model: Model, ready: Prepared) -> str:
    """A name for the data, which is the same only where the data are."""
    if model.events == "trials":
        return f"passes by {ready.grouped_by}"
    return "all failures" if model.events == "failures" and any(found.repeats) else NEW_DEFECTS
