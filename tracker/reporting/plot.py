"""A campaign's pictures that stand alone."""

from dataclasses import replace
from functools import partial

from tracker.campaigns.endurance.articles import Drift
from tracker.campaigns.planning.against_actual import PlanAgainstActual
from tracker.campaigns.record import Record
from tracker.campaigns.selection import Selection
from tracker.domain.plan import Characteristic
from tracker.growth.recurrent import FailuresByAge
from tracker.planning.curve import PlannedCurve
from tracker.reporting.charts.articles import draw_drift, draw_failures_by_age
from tracker.reporting.charts.curves import Overlay
from tracker.reporting.charts.growth import draw_curve, draw_history
from tracker.reporting.charts.planned import draw_plan
from tracker.reporting.charts.sheet import Sheet
from tracker.reporting.charts.values import ByTest
from tracker.reporting.content.reliability import growth_of
from tracker.reporting.wording import brief, translated

_SINGLE = (7.5, 4.6)


def growth_sheet(record: Record, selection: Selection, method: str, confidence: float | None) -> Sheet:
    shown = growth_of(record, selection, method, confidence)
    panels = [partial(draw, shown=shown) for draw in (draw_curve, draw_history)]
    notes = [translated(note, str) for note in shown.fit.notes]
    return Sheet(_title(record, "reliability growth"), (7.5, 7.5), panels, notes, main=1)


def values_sheet(record: Record, known: Characteristic, picture: ByTest | Overlay) -> Sheet:
    if isinstance(picture, ByTest):
        picture = replace(picture, label=", ".join(filter(None, (brief(known.name, 40), known.unit))))
    return Sheet(_title(record, brief(known.name, 40)), _SINGLE, [picture.draw])


def drift_sheet(record: Record, known: Characteristic, article: str, drift: Drift) -> Sheet:
    subject = f"{brief(known.name, 30)} of {brief(article, 20)}"
    return Sheet(_title(record, subject), _SINGLE, [partial(draw_drift, drift=drift, known=known)])


def failures_sheet(record: Record, result: FailuresByAge) -> Sheet:
    return Sheet(
        _title(record, "failures by age"), _SINGLE, [partial(draw_failures_by_age, result=result)], result.notes
    )


def plan_sheet(record: Record, shown: PlanAgainstActual) -> Sheet:
    notes = [translated(note, str) for note in (shown.explanation, *shown.notes)]
    return Sheet(_title(record, "plan against actual"), _SINGLE, [partial(draw_plan, shown=shown)], notes)


def planned_curve_sheet(curve: PlannedCurve) -> Sheet:
    return Sheet("Planned growth", _SINGLE, [partial(draw_plan, shown=curve)], curve.notes)


def _title(record: Record, subject: str) -> str:
    return f"{brief(record.plan.settings.title or record.name, 45)}: {subject}, revision {record.revision}"
