"""Pictures that stand alone: a campaign's growth, and curves laid over each other."""

from collections.abc import Mapping
from gettext import NullTranslations

from matplotlib.figure import Figure

from tracker.campaigns.record import Record
from tracker.campaigns.selection import Selection
from tracker.campaigns.values.values import Pieces
from tracker.domain.plan import Characteristic
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.growth import draw_sheet
from tracker.reporting.content.characteristics import overlay_of
from tracker.reporting.content.reliability import growth_of
from tracker.reporting.wording import Translate, brief, translated

ENDINGS = (".png", ".svg", ".pdf")


def growth_plot(record: Record, ending: str, selection: Selection, method: str, confidence: float | None) -> bytes:
    _ = NullTranslations().gettext
    shown = growth_of(record, selection, method, confidence)
    name = brief(record.plan.settings.title or record.name, 45)
    title = _("{campaign}: reliability growth, revision {revision}").format(campaign=name, revision=record.revision)
    notes = [translated(note, _) for note in shown.fit.notes]
    return Canvas(ending.removeprefix("."), _).picture((7.5, 7.5), draw_sheet, shown, title, notes)


def curves_plot(record: Record, ending: str, known: Characteristic, chosen: Mapping[str, Pieces]) -> bytes:
    name = brief(record.plan.settings.title or record.name, 45)
    overlay = overlay_of(record, known, chosen)

    def draw(figure: Figure, _: Translate) -> None:
        overlay.draw(figure, _)
        figure.suptitle(f"{name}: {brief(known.name, 40)}, revision {record.revision}", x=0.01, ha="left")

    return Canvas(ending.removeprefix("."), NullTranslations().gettext).picture((7.5, 4.5), draw)
