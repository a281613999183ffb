"""The growth of a campaign as a picture that stands alone."""

from gettext import NullTranslations

from tracker.campaigns.record import Record
from tracker.campaigns.selection import Selection
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.growth import draw_sheet
from tracker.reporting.content.reliability import growth_of
from tracker.reporting.wording import brief, translated

ENDINGS = (".png", ".svg", ".pdf")


def growth_plot(record: Record, ending: str, selection: Selection, method: str, confidence: float | None) -> bytes:
    _ = NullTranslations().gettext
    shown = growth_of(record, selection, method, confidence)
    name = brief(record.plan.settings.title or record.name, 45)
    title = _("{campaign}: reliability growth, revision {revision}").format(campaign=name, revision=record.revision)
    notes = [translated(note, _) for note in shown.fit.notes]
    return Canvas(ending.removeprefix("."), _).picture((7.5, 7.5), draw_sheet, shown, title, notes)
