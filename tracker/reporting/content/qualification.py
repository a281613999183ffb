"""The facts of a qualification report. Its words are in reports/qualification.html.j2."""

from collections import defaultdict
from dataclasses import dataclass

from tracker.campaigns.attachments.evidence import evidence_list
from tracker.campaigns.coverage import grouped
from tracker.campaigns.history.amendments import amendments
from tracker.campaigns.qualification import check
from tracker.campaigns.qualification.margins import margin_of
from tracker.campaigns.qualification.reading import as_recorded
from tracker.campaigns.record import AsOf, Record
from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Advice
from tracker.domain.text import fold
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.growth import draw_present
from tracker.reporting.content.common import WIDE_CHART, common_facts, growth_charts
from tracker.reporting.content.endurance import endurance_of
from tracker.reporting.content.levels import levels_earned
from tracker.reporting.content.reliability import growth_of
from tracker.reporting.content.studies import studies_shown


@dataclass(frozen=True, slots=True)
class Group:
    """The counted tests that share a label."""

    name: str | None
    tests: int
    successes: int
    first: str
    last: str
    articles: list[str]


def context(record: Record, canvas: Canvas, since: AsOf, confidence: float | None) -> dict[str, object]:
    """Plain data only: a template must not be able to reach the database."""
    _refuse_options(record, since, confidence)
    ledger, shown, earned = record.ledger, growth_of(record), levels_earned(record)
    successes = [test for test in ledger.counted if test.success]
    endurance, checked = endurance_of(record, canvas, WIDE_CHART, shown.fit.confidence), check(record)
    grown = shown.history and any(result.kind == "growth" for result in checked.requirements)
    asked = zip(record.plan.requirements, checked.requirements, strict=True)
    return common_facts(record, canvas, shown, endurance) | {
        "check": checked,
        "margins": {result.id: margin_of(as_recorded(record, requirement), result) for requirement, result in asked},
        "revision": record.snapshot.revisions(number=record.revision)[0],
        "tests": ledger.counted,
        "successes": successes,
        "tested": {label: _groups(ledger.counted, label) for label in ("article", "configuration", "stage")},
        "charts": growth_charts(shown, canvas)
        | {"present": canvas.embedded(WIDE_CHART, draw_present, shown) if grown else None},
        "earned": earned,
        "coverage": earned.coverage,
        "groups": {label: grouped(successes, label) for label in ("stage", "kind", "category")},
        "all_defects": ledger.defects,
        "amendments": amendments(record),
        "studies": studies_shown(record, canvas, record.plan.requirements),
        "files": evidence_list(record),
    }


def _refuse_options(record: Record, since: AsOf, confidence: float | None) -> None:
    if since is not None:
        raise InputError(
            Advice("A qualification report covers the whole campaign. Leave out {since}.", since=Option("since"))
        )
    planned = record.plan.settings.confidence
    if confidence is not None and confidence != planned:
        raise InputError(
            Advice(
                "Requirements are judged at the campaign's confidence, {planned:g}, not at {confidence:g}. Leave out "
                "{confidence_option}, or change it in the plan.",
                planned=planned,
                confidence=confidence,
                confidence_option=Option("confidence"),
            )
        )


def _groups(tests: list[TestResult], label: str) -> list[Group]:
    """The one tested last comes first. There are none where no test has the label."""
    alike = defaultdict(list)
    for test in reversed(tests):
        alike[fold(getattr(test, label) or "")].append(test)
    return [_group(getattr(group[0], label), group[::-1]) for group in alike.values()] if any(alike) else []


def _group(name: str | None, tests: list[TestResult]) -> Group:
    articles = list(dict.fromkeys(test.article for test in tests if test.article))
    return Group(name, len(tests), sum(test.success for test in tests), tests[0].id, tests[-1].id, articles)
