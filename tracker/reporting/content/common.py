"""The facts that both reports give."""

from datetime import datetime

from tracker.campaigns.growth import fits
from tracker.campaigns.record import Record
from tracker.campaigns.views import status
from tracker.domain.order import day_of
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.growth import draw_curve, draw_history
from tracker.reporting.content.characteristics import characteristic_summary
from tracker.reporting.content.defects import defect_summary
from tracker.reporting.content.endurance import endurance_of
from tracker.reporting.content.reliability import Growth

WIDE_CHART = (7.2, 2.5)


def common_facts(record: Record, canvas: Canvas, shown: Growth) -> dict[str, object]:
    """Plain data only: a template must not be able to reach the database."""
    recorded = datetime.fromisoformat(record.time)
    zone, tests = record.zone, record.ledger.tests
    today = recorded.astimezone(zone).date()
    # A backtest adds only a note to a rival model, and no report shows those.
    ranking = fits.compare(
        record, axis="test", confidence=shown.fit.confidence, only=fits.NEW_DEFECTS, backtested=False
    )
    return {
        "plan": record.plan,
        "status": status(record, shown.fit.confidence),
        "recorded": recorded.strftime("%Y-%m-%d %H:%M UTC"),
        "today": today,
        "days": [day_of(test.date, zone) for test in record.ledger.counted if test.date],
        "day": lambda moment: day_of(moment, zone),
        "growth": shown,
        "ranking": [line for line in ranking if line.aic is not None],
        "defects": defect_summary(record, today),
        "characteristics": characteristic_summary(record, canvas),
        "flagged": [test for test in tests if test.flags and not test.voided],
        "uncounted": [test for test in tests if test.number is None and not test.running],
        "endurance": endurance_of(record, canvas, WIDE_CHART, shown.fit.confidence),
    }


def growth_charts(shown: Growth, canvas: Canvas) -> dict[str, str | None]:
    estimated = bool(shown.history)
    return {
        "curve": canvas.embedded(WIDE_CHART, draw_curve, shown) if shown.fit.defects else None,
        "history": canvas.embedded(WIDE_CHART, draw_history, shown) if estimated else None,
    }
