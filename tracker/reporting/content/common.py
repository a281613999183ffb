"""The facts that both reports give."""

from datetime import datetime

from tracker.campaigns.corrective.configurations import configurations
from tracker.campaigns.corrective.ranking import ranking
from tracker.campaigns.growth import fits
from tracker.campaigns.programme.progress import programme, unserved
from tracker.campaigns.record import Record
from tracker.campaigns.views import status
from tracker.domain.order import day_of
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.growth import draw_curve, draw_history
from tracker.reporting.content.characteristics import characteristic_summary
from tracker.reporting.content.defects import defect_summary
from tracker.reporting.content.endurance import Endurance
from tracker.reporting.content.pictures import logo_of, photographs_of
from tracker.reporting.content.reliability import Growth
from tracker.reporting.dates import Day

WIDE_CHART = (7.2, 2.5)


def common_facts(record: Record, canvas: Canvas, shown: Growth, endurance: Endurance) -> dict[str, object]:
    """Plain data only: a template must not be able to reach the database."""
    recorded = datetime.fromisoformat(record.time)
    zone, tests = record.zone, record.ledger.tests
    today = Day.of(recorded.astimezone(zone).date(), canvas.translate)
    photographs, unshown = photographs_of(record)

    def day(moment: str) -> Day:
        return Day.of(day_of(moment, zone), canvas.translate)

    # A backtest adds only a note to a rival model, and no report shows those.
    models = fits.compare(record, axis="test", confidence=shown.fit.confidence, only=fits.NEW_DEFECTS, backtested=False)
    return {
        "plan": record.plan,
        "status": status(record, shown.fit.confidence),
        "recorded": f"{Day.of(recorded, canvas.translate)} {recorded:%H:%M} UTC",
        "today": today,
        "days": [day(test.date) for test in record.ledger.counted if test.date],
        "day": day,
        "growth": shown,
        "ranking": [line for line in models if line.aic is not None],
        "defects": defect_summary(record, today),
        "characteristics": characteristic_summary(record, canvas),
        "flagged": [test for test in tests if test.flags and not test.voided],
        "uncounted": [test for test in tests if test.number is None and not test.running],
        "endurance": endurance,
        "programme": programme(record),
        "unserved": unserved(record.plan),
        "builds": configurations(record, shown.fit.confidence),
        "causes": ranking(record, "cause"),
        "logo": logo_of(record),
        "photographs": photographs,
        "more_photographs": unshown,
    }


def growth_charts(shown: Growth, canvas: Canvas) -> dict[str, str | None]:
    estimated = bool(shown.history)
    return {
        "curve": canvas.embedded(WIDE_CHART, draw_curve, shown) if shown.fit.defects else None,
        "history": canvas.embedded(WIDE_CHART, draw_history, shown) if estimated else None,
    }
