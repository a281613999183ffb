"""From a record to a report's bytes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from gettext import NullTranslations
from importlib.util import find_spec
from pathlib import Path

from tracker.campaigns.record import AsOf, Record
from tracker.domain.errors import InputError, suggestion
from tracker.domain.verdicts import Check
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.content import progress, qualification
from tracker.reporting.document import Block, Frame, plain
from tracker.reporting.html.elements import read_html
from tracker.reporting.html.outline import outlined, with_contents
from tracker.reporting.html.parsing import parse, text_of
from tracker.reporting.html.pictures import with_pictures
from tracker.reporting.html.templates import render
from tracker.reporting.languages import translations
from tracker.reporting.wording import brief, printable
from tracker.reporting.writers.markdown import to_markdown

# Each ending, with the format of its charts.
ENDINGS = {".html": "svg", ".md": "png", ".pdf": "svg", ".docx": "png"}
_EXTRAS = {".pdf": "typst", ".docx": "docx"}
_CONTEXTS = {
    "progress": progress.context,
    "qualification": qualification.context,
}

Notify = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Request:
    kind: str
    ending: str
    since: AsOf
    confidence: float | None
    language: str
    templates: Path | None


@dataclass(frozen=True, slots=True)
class Report:
    data: bytes
    revision: int
    qualified: bool | None  # None in a report that gives no verdict


def report(record: Record, request: Request, notify: Notify) -> Report:
    """Depends on nothing but its arguments: not on the clock, nor on later revisions."""
    _check(request)
    words = NullTranslations() if request.language == "en" else translations(request.language)
    canvas = Canvas(ENDINGS[request.ending], words.gettext)
    context = _CONTEXTS[request.kind](record, canvas, request.since, request.confidence)
    check, settings = context.get("check"), record.plan.settings
    number = context["number"] = (settings.progress_number if check is None else None) or settings.report_number
    html = render(f"{request.kind}.html.j2", context, words, request.templates, notify)
    html = with_pictures(html, request.templates, notify)
    if request.ending == ".html":
        data = with_contents(html).encode()
    else:
        frame = _frame(record, html, number, request.language, words)
        data = _written(outlined(parse(html)), request.ending, frame, notify)
    return Report(data, record.revision, check.qualified if isinstance(check, Check) else None)


def _check(request: Request) -> None:
    if request.kind not in _CONTEXTS:
        raise InputError(f'There is no report "{request.kind}".{suggestion(request.kind, _CONTEXTS)}')
    if request.ending not in ENDINGS:
        raise InputError(f'There is no format "{request.ending[1:]}". Use one of {", ".join(e[1:] for e in ENDINGS)}.')
    if request.ending in _EXTRAS and find_spec(_EXTRAS[request.ending]) is None:
        raise InputError(
            f'{request.ending[1:].upper()} needs the extra "documents". In the tracker\'s folder, run: '
            'pip install ".[documents]"\nHTML and Markdown work without it.'
        )


def _written(blocks: Sequence[Block], ending: str, frame: Frame, notify: Notify) -> bytes:
    if ending == ".pdf":
        from tracker.reporting.writers import pdf

        return pdf.write(blocks, frame, notify)
    if ending == ".docx":
        from tracker.reporting.writers import word

        return word.write(blocks, frame, notify)
    return to_markdown(blocks).encode()


def _frame(record: Record, html: str, number: str | None, language: str, words: NullTranslations) -> Frame:
    _ = words.gettext
    name = printable(brief(record.name, 60))
    stamp = _("%(campaign)s, revision %(revision)s") % {"campaign": name, "revision": record.revision}
    stamp = " · ".join(filter(None, (printable(brief(number or "", 60)), stamp)))
    paging = _("Page %(page)s of %(pages)s") % {"page": "|page|", "pages": "|pages|"}
    title = plain(text_of(part for element in read_html(html).find("title") for part in element.children))
    recorded = datetime.fromisoformat(record.time)
    return Frame(title or stamp, stamp, tuple(paging.split("|")), language, int(recorded.timestamp()))
