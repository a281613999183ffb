"""The facts of a progress report. Its words are in reports/progress.html.j2."""

from tracker.campaigns.coverage import coverage, grouped
from tracker.campaigns.growth import components, fits, forecasts
from tracker.campaigns.history.period import period
from tracker.campaigns.planning.against_actual import plan_against_actual
from tracker.campaigns.qualification.matrix import with_doubts_to_clear
from tracker.campaigns.qualification.studies import studies_lives
from tracker.campaigns.qualification.waivers import standing_waiver
from tracker.campaigns.record import AsOf, Record
from tracker.domain.verdicts import BY_SUCCESSES
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.growth import draw_present
from tracker.reporting.charts.planned import draw_plan
from tracker.reporting.content.common import WIDE_CHART, common_facts, growth_charts
from tracker.reporting.content.endurance import Endurance, endurance_of, mtbf_chart
from tracker.reporting.content.levels import levels_earned
from tracker.reporting.content.reliability import Growth, growth_of
from tracker.reporting.content.studies import studies_shown

_FIRST_CHART = (7.2, 1.95)  # it shares page one with much else


def context(record: Record, canvas: Canvas, since: AsOf, confidence: float | None) -> dict[str, object]:
    """Plain data only: a template must not be able to reach the database."""
    shown = growth_of(record, confidence=confidence)
    changes = period(record, since, shown.fit.confidence)
    planned = plan_against_actual(record, confidence)
    endurance = endurance_of(record, canvas, WIDE_CHART, shown.fit.confidence)
    asked = record.plan.requirements
    lives, waived = list(filter(studies_lives, asked)), [r for r in asked if standing_waiver(record, r)]
    charts = {
        "headline": _headline_chart(record, canvas, shown, endurance),
        "plan": planned and canvas.embedded(WIDE_CHART, draw_plan, planned),
    }
    return common_facts(record, canvas, shown, endurance) | {
        "period": changes,
        "classical": fits.fit(record, curve=fits.Curve(method="lsq"), confidence=confidence),
        "forecast": forecasts.forecast(record, shown.goal, confidence=confidence) if shown.goal else None,
        "components": components.by_component(record, confidence=confidence),
        "reliability_requirements": with_doubts_to_clear(record, (*BY_SUCCESSES, "study") if lives else BY_SUCCESSES),
        "growth_plan": planned,
        "charts": growth_charts(shown, canvas) | charts,
        "studies": studies_shown(record, canvas, lives),
        "earned": levels_earned(record),
        "coverage": coverage(record),
        "waived": waived,
        "conceded": {r.characteristic for r in waived} - {r.characteristic for r in asked if r not in waived},
        "groups": {label: grouped(record.ledger.counted, label) for label in ("stage", "kind", "category")},
    }


def _headline_chart(record: Record, canvas: Canvas, shown: Growth, endurance: Endurance) -> str | None:
    if endurance.leads:
        return mtbf_chart(record, canvas, _FIRST_CHART, endurance.goal, shown.fit.confidence)
    return canvas.embedded(_FIRST_CHART, draw_present, shown) if shown.history else None
