"""The facts of a progress report. Its words are in reports/progress.html.j2."""

from tracker.campaigns.coverage import coverage, grouped
from tracker.campaigns.growth import components, fits, forecasts
from tracker.campaigns.history.period import period
from tracker.campaigns.planning.against_actual import plan_against_actual
from tracker.campaigns.qualification.matrix import with_doubts_to_clear
from tracker.campaigns.record import AsOf, Record
from tracker.domain.verdicts import BY_SUCCESSES
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.planned import draw_plan
from tracker.reporting.content.common import WIDE_CHART, common_facts, growth_charts
from tracker.reporting.content.reliability import growth_of


def context(record: Record, canvas: Canvas, since: AsOf, confidence: float | None) -> dict[str, object]:
    """Plain data only: a template must not be able to reach the database."""
    shown = growth_of(record, confidence=confidence)
    changes = period(record, since, shown.fit.confidence)
    planned = plan_against_actual(record, confidence)
    return common_facts(record, canvas, shown) | {
        "period": changes,
        "classical": fits.fit(record, curve=fits.Curve(method="lsq"), confidence=confidence),
        "forecast": forecasts.forecast(record, shown.goal, confidence=confidence) if shown.goal else None,
        "components": components.by_component(record, confidence=confidence),
        "reliability_requirements": with_doubts_to_clear(record, BY_SUCCESSES),
        "growth_plan": planned,
        "charts": growth_charts(shown, canvas) | {"plan": planned and canvas.embedded(WIDE_CHART, draw_plan, planned)},
        "coverage": coverage(record),
        "groups": {label: grouped(record.ledger.counted, label) for label in ("stage", "kind", "category")},
    }
