"""What the reports say in hours."""

from dataclasses import dataclass

from tracker.campaigns.endurance.articles import Article, articles
from tracker.campaigns.endurance.failures_by_age import failures_by_age
from tracker.campaigns.growth import fits
from tracker.campaigns.record import Record
from tracker.domain.estimate import Estimate
from tracker.domain.ledger import TestResult
from tracker.growth.recurrent import FailuresByAge
from tracker.growth.results import GrowthFit
from tracker.reporting.charts.articles import draw_failures_by_age
from tracker.reporting.charts.canvas import Canvas, Size


@dataclass(frozen=True, slots=True)
class Endurance:
    articles: list[Article]  # those that have hours
    running: list[TestResult]
    growth: GrowthFit | None  # the power law, where every failure has its time and they are getting rarer
    by_age: FailuresByAge | None
    chart: str | None


def endurance_of(record: Record, canvas: Canvas, size: Size, confidence: float) -> Endurance:
    aged = [article for article in articles(record) if article.hours]
    by_age = failures_by_age(record, confidence=confidence) if any(article.failures for article in aged) else None
    chart = canvas.embedded(size, draw_failures_by_age, by_age) if by_age else None
    return Endurance(aged, record.ledger.running, _growth(record, confidence), by_age, chart)


def _growth(record: Record, confidence: float) -> GrowthFit | None:
    sightings = [seen for defect in record.ledger.defects for seen in defect.sightings]
    if not (
        sightings and all(seen.time for seen in sightings) and all(test.duration for test in record.ledger.counted)
    ):
        return None
    fit = fits.fit(record, curve=fits.Curve("power-law", axis="time"), confidence=confidence)
    return fit if fit.status == "ok" and fit.adequate is not False and fit.mtbf != Estimate() else None
