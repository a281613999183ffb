"""The studies that requirements rest on."""

from collections.abc import Iterable
from dataclasses import dataclass

from tracker.assess.results import Assessment, Plot
from tracker.campaigns.qualification.reading import as_recorded
from tracker.campaigns.qualification.studies import assessed
from tracker.campaigns.record import Record
from tracker.domain.plan import Requirement
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.study import draw_plot

_MOST_PLOTS = 3


@dataclass(frozen=True, slots=True)
class StudyShown:
    requirement: Requirement
    assessment: Assessment | None  # None where it cannot be assessed
    charts: list[tuple[Plot, str]]


def studies_shown(record: Record, canvas: Canvas, requirements: Iterable[Requirement]) -> list[StudyShown]:
    shown = []
    for requirement in (requirement for requirement in requirements if requirement.study):
        result = assessed(as_recorded(record, requirement))
        found = result if isinstance(result, Assessment) else None
        plots = found.plots[:_MOST_PLOTS] if found else ()
        charts = [(p, canvas.embedded((7.2, 4 if p.y_ticks else 2.8), draw_plot, p)) for p in plots]
        shown.append(StudyShown(requirement, found, charts))
    return shown
