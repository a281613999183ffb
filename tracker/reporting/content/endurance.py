"""What the reports say in hours."""

from collections import defaultdict
from dataclasses import dataclass

from tracker.campaigns.endurance.articles import Article, articles
from tracker.campaigns.endurance.failures_by_age import failures_by_age
from tracker.campaigns.endurance.mtbf import Exposure, on_current_configuration
from tracker.campaigns.growth import fits
from tracker.campaigns.qualification.studies import studies_lives
from tracker.campaigns.record import Record
from tracker.domain.estimate import Estimate
from tracker.domain.ledger import TestResult
from tracker.domain.text import fold
from tracker.growth.recurrent import FailuresByAge
from tracker.growth.results import GrowthFit
from tracker.reporting.charts.articles import draw_failures_by_age
from tracker.reporting.charts.canvas import Canvas, Size
from tracker.reporting.charts.mtbf import draw_mtbf

_MOST_BUILDS = 5


@dataclass(frozen=True, slots=True)
class Endurance:
    articles: list[Article]  # where any has hours: those, and those that failed with none
    running: list[TestResult]
    growth: GrowthFit | None  # the power law, where every failure has its time and they are getting rarer
    by_age: FailuresByAge | None
    chart: str | None
    goal: float | None  # the highest MTBF that is required
    leads: bool  # the campaign is judged by the hour, more than by the test


def endurance_of(record: Record, canvas: Canvas, size: Size, confidence: float) -> Endurance:
    every = articles(record)
    aged = [article for article in every if article.hours]
    goal = max((asked.mtbf for asked in record.plan.requirements if asked.mtbf), default=None)
    leads = bool(on_current_configuration(record).hours and (goal or not record.plan.goal))
    aging = leads or record.ledger.running or any(map(studies_lives, record.plan.requirements))
    by_age = failures_by_age(record, confidence=confidence) if aging and any(a.failures for a in aged) else None
    chart = canvas.embedded(size, draw_failures_by_age, by_age) if by_age else None
    shown = [article for article in every if article.hours or article.failures] if aged else []
    return Endurance(shown, record.ledger.running, _growth(record, confidence), by_age, chart, goal, leads)


def mtbf_chart(record: Record, canvas: Canvas, size: Size, goal: float | None, confidence: float) -> str:
    """Of the latest configurations, and always of the current one."""
    tests = defaultdict(list)
    for test in record.ledger.tests:
        tests[fold(test.configuration or "")].append(test)
    current = fold(record.ledger.configuration or "")
    tests[current] = tests.pop(current)
    shown = [(some[0].configuration or "–", Exposure.of(some).mtbf(confidence)) for some in tests.values()]
    return canvas.embedded(size, draw_mtbf, [pair for pair in shown if pair[1].lower][-_MOST_BUILDS:], goal, confidence)


def _growth(record: Record, confidence: float) -> GrowthFit | None:
    sightings = [seen for defect in record.ledger.defects for seen in defect.sightings]
    if not (
        sightings and all(seen.time for seen in sightings) and all(test.duration for test in record.ledger.counted)
    ):
        return None
    fit = fits.fit(record, curve=fits.Curve("power-law", axis="time"), confidence=confidence)
    rarer = fit.status == "ok" and (fit.shape.upper or 1) < 1
    return fit if rarer and fit.adequate is not False and fit.mtbf != Estimate() else None
