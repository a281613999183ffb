"""Pictures that stand alone: a campaign's growth, curves laid over each other, and failures by age."""

from collections.abc import Mapping
from gettext import NullTranslations
from textwrap import fill

from matplotlib.figure import Figure

from tracker.campaigns.record import Record
from tracker.campaigns.selection import Selection
from tracker.campaigns.values.values import Pieces
from tracker.domain.plan import Characteristic
from tracker.growth.recurrent import FailuresByAge
from tracker.reporting.charts.articles import draw_failures_by_age
from tracker.reporting.charts.canvas import MUTED, Canvas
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


def failures_plot(record: Record, ending: str, result: FailuresByAge) -> bytes:
    name = brief(record.plan.settings.title or record.name, 45)

    def draw(figure: Figure, _: Translate) -> None:
        draw_failures_by_age(figure, _, result)
        figure.suptitle(f"{name}: failures by age, revision {record.revision}", x=0.01, ha="left")
        figure.supxlabel("\n".join(fill(note, 125) for note in result.notes), x=0.01, ha="left", size=7.5, color=MUTED)

    return Canvas(ending.removeprefix("."), NullTranslations().gettext).picture((7.5, 4.5), draw)
