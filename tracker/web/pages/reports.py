"""Reports: drafts to read, and those that are issued."""

from typing import Literal

from fastapi import APIRouter, Response

from tracker.domain.errors import NotFoundError
from tracker.reporting.languages import LANGUAGES
from tracker.web.access import Writer, require_to_issue
from tracker.web.downloads import download
from tracker.web.pages.forms import SHOW_AND_TAKE, Field, Form, Posted, as_opened, handle
from tracker.web.pages.view import Viewed

router = APIRouter()

_FORMATS = {"pdf": "PDF", "docx": "Word", "html": "HTML", "md": "Markdown"}
_LANGUAGES = {lang: {"en": "English", "ru": "Russian"}.get(lang, lang) for lang in LANGUAGES}


@router.get("/reports")
def reports(view: Viewed) -> Response:
    issued, files = view.campaign.reports(as_of=view.revision), view.campaign.evidence(as_of=view.revision)
    return view.render(
        "reports", "Reports", issued=issued[::-1], page=view.page(files[::-1]), languages=_LANGUAGES, formats=_FORMATS
    )


@router.get("/reports/download")
def report(view: Viewed, kind: str, format: str = "html", lang: str = "en") -> Response:
    data = view.campaign.report_bytes(kind, format, lang=lang, as_of=view.revision)
    return download(data, f"{view.campaign.name}-{kind}-r{view.revision}-{lang}.{format}")


@router.get("/reports/issued")
def issued_report(view: Viewed, number: int) -> Response:
    for found in view.campaign.reports(as_of=view.revision):
        if found.number == number:
            return download(view.campaign.fetch_report(number, as_of=view.revision), found.name)
    raise NotFoundError(f"There is no issued report {number}.")


@router.api_route("/reports/issue", methods=SHOW_AND_TAKE)
def issue(visitor: Writer, view: Viewed, typed: Posted, kind: Literal["progress", "qualification"]) -> Response:
    require_to_issue(visitor, kind)
    back = view.link("/reports")

    def store() -> tuple[str, str]:
        issued = as_opened(view, typed).issue_report(kind, typed["format"] or "pdf", lang=typed["lang"] or "en")
        return back, f"Issued {issued.name}."

    fields = [
        Field("format", "Format", "", "select", _FORMATS, required=True),
        Field("lang", "Language", "", "select", _LANGUAGES, required=True),
    ]
    lead = f"It is kept with the record as it stands now, under your name, {visitor.user}, and cannot be taken back."
    form = Form(
        f"Issue the {kind} report", "Issue the report", back, {"": fields}, {"format": "pdf", "lang": "en"}, lead
    )
    return handle(view, typed, form, store, "issue", check=view.campaign.check(as_of=view.revision), kind=kind)
