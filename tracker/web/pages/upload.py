"""Importing a file after a preview. The page carries the file between the two steps, so the server keeps nothing."""

import hashlib
from base64 import b64decode, b64encode
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Response

from tracker.campaigns.importing.result import ImportResult
from tracker.domain.errors import InputError
from tracker.domain.notes import worded
from tracker.formats.source import Source
from tracker.formats.values.arguments import split_pair
from tracker.web.access import Writer
from tracker.web.pages.forms import SHOW_AND_TAKE, Field, Form, Posted, Typed, present_only, show
from tracker.web.pages.rendering import redirect
from tracker.web.pages.view import Viewed
from tracker.web.public_text import public_text
from tracker.web.uploads import import_upload

router = APIRouter()

_PART = 500_000  # characters; the form parser refuses a field of over 1 MB
_OPTIONS = (
    Field("date_order", "Order of dates", "Settles 03/04/2026.", "select", ("dmy", "mdy", "ymd")),
    Field("decimal", "Decimal mark", "Settles 1,234.", "select", ("point", "comma")),
    Field("totals", "Running totals", "Whether they include earlier files.", "select", ("continue", "restart")),
    Field("per", "One JUnit test is a", "", "select", ("file", "case")),
    Field("test", "Test that the file belongs to"),
    Field("sheet", "Sheet", "By name or number."),
    Field("header_row", "Header row", "Counted from 1."),
    Field("encoding", "Encoding", "Such as cp1251."),
    Field("delimiter", "Delimiter", "One character, or tab or space."),
    Field("timezone", "Time zone", "Of times that name none."),
    Field("duration", "Duration, hours", "Of each test that gives none."),
    Field("reason", "Reason", "It goes into the audit trail."),
    Field("map", "Meaning of columns", "One FIELD=COLUMN a line.", "lines"),
    Field("update", "Amend tests that differ", "", "check"),
    Field("again", "Import the same rows again", "", "check"),
)


@router.api_route("/upload", methods=SHOW_AND_TAKE)
def upload(visitor: Writer, view: Viewed, typed: Posted) -> Response:
    present_only(view)
    groups = {"": [Field("file", "File", "CSV, a spreadsheet, OpenHTF, JUnit or ATML.", "file")], "Options": _OPTIONS}
    form = Form(
        "Upload a file",
        "Preview",
        view.link("/tests"),
        groups,
        lead="Nothing is stored until you have seen the preview.",
    )
    state: dict[str, Any] = {"name": "", "parts": [], "result": None, "seen": ""}
    if view.request.method != "POST":
        return show(view, typed, form, 200, "upload", **state)
    try:
        source = _source(typed)
        text = b64encode(source.data).decode()
        state |= {"name": source.name, "parts": [text[at : at + _PART] for at in range(0, len(text), _PART)]}
        options = _options(typed)
        result = import_upload(visitor, view.campaign.name, source, **options, dry_run=True)
        seen = hashlib.sha256(repr((source.name, source.hash, options)).encode()).hexdigest()
        if typed["store"] != seen:  # another file or other options get a preview of their own
            return show(view, typed, form, 200, "upload", **state | {"result": _worded(result, form), "seen": seen})
        result = import_upload(visitor, view.campaign.name, Source(source.name, source.data), **options)
    except InputError as refusal:
        return show(view, typed, form, 422, "upload", **state, error=public_text(refusal, form.dialect))
    done = f"Imported {result.file} as revision {result.revision}." if result.revision else "The file held nothing new."
    return redirect(view.link("/tests"), [f"{done} {result.outcomes}".strip(), *_worded(result, form).notices])


def _worded(result: ImportResult, form: Form) -> ImportResult:
    return replace(result, notices=tuple(worded(notice, form.dialect) for notice in result.notices))


def _source(typed: Typed) -> Source:
    if len(files := typed.files("file")) == 1:
        return files[0]
    if files or not typed["name"]:
        raise InputError("Choose one file to upload.")
    try:
        return Source(typed["name"], b64decode("".join(map(str, typed.data.getlist("part"))), validate=True))
    except ValueError:
        raise InputError("The file did not come back whole. Choose it again.") from None


def _options(typed: Typed) -> dict[str, Any]:
    return typed.texts(*(option.name for option in _OPTIONS)) | {
        "map": dict(map(split_pair, typed.lines("map"))) or None,
        "header_row": typed.number("header_row"),
        "duration": typed.number("duration"),
        "update": bool(typed["update"]),
        "again": bool(typed["again"]),
    }
