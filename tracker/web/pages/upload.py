"""Importing a file, after a preview."""

from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Response

from tracker.campaigns.importing.result import ImportResult
from tracker.domain.controls import Control, Dialect, Option
from tracker.domain.errors import InputError, RepeatedError
from tracker.domain.notes import worded
from tracker.domain.plan_tables import PLAN_TABLES
from tracker.formats.source import ReadOptions, Source
from tracker.formats.tables.choices import Choice, choices
from tracker.formats.values.arguments import split_pair
from tracker.web.access import Writer
from tracker.web.pages.approvals import new_concerns
from tracker.web.pages.carried import chosen_or_carried, hidden_fields, seal
from tracker.web.pages.forms import (
    SHOW_AND_TAKE,
    STORED_ONCE,
    Field,
    Form,
    Posted,
    Typed,
    present_only,
    show,
    store_once,
)
from tracker.web.pages.rendering import redirect
from tracker.web.pages.view import Viewed
from tracker.web.public_text import public_text
from tracker.web.uploads import import_upload

router = APIRouter()

_COLUMN = "column:"  # before a header
_FOLDED = "Options for reading the file"
_HOLDS = {"": "Results or defects"} | {name: f"{table.noun.capitalize()}s" for name, table in PLAN_TABLES.items()}
_FIRST = (
    Field("file", "File", "CSV, a spreadsheet, a logger's file, OpenHTF, JUnit or ATML.", "file"),
    Field("table", "It holds", "", "select", _HOLDS),
)
_OPTIONS = (
    Field("date_order", "Order of dates", "Whether 03/04/2026 is in April or March.", "select", ("dmy", "mdy", "ymd")),
    Field("decimal", "Decimal mark", "Whether 1,234 has a decimal comma.", "select", ("point", "comma")),
    Field("totals", "Running totals", "Whether they include earlier files.", "select", ("continue", "restart")),
    Field("per", "One JUnit test is a", "", "select", ("file", "case")),
    Field("test", "Test that the file belongs to"),
    Field("sheet", "Sheet", "By name or number."),
    Field("header_row", "Header row", "Counted from 1."),
    Field("encoding", "Encoding", "Such as cp1251."),
    Field("delimiter", "Delimiter", "One character, or tab or space."),
    Field("timezone", "Time zone", "For times written without one."),
    Field("duration", "Duration, hours", "For each test that has none."),
    Field("reason", "Reason", "It goes into the audit trail."),
    Field("map", "Meaning of columns", "One FIELD=COLUMN a line.", "lines"),
    Field("update", "Amend what differs from the record", "", "check"),
    Field("again", "Import the same rows again", "", "check"),
)


@router.api_route("/upload", methods=SHOW_AND_TAKE)
def upload(visitor: Writer, view: Viewed, typed: Posted, table: str = "") -> Response:
    present_only(view)
    lead = "Nothing is stored until you have seen the preview."
    back = view.link("/plan" if table else "/tests")
    groups = {"": _FIRST, _FOLDED: _OPTIONS}
    form = Form("Upload a file", "Preview", back, groups, {"table": table}, lead, folded=[_FOLDED])
    state: dict[str, Any] = {"name": "", "carried": [], "columns": [], "result": None, "seal": "", "chosen": typed}
    if view.request.method != "POST":
        return show(view, typed, form, "upload", 200, **state)
    try:
        source, options = _source(typed), _options(typed)
        state |= {"name": source.name, "carried": hidden_fields([source])}
        state["columns"] = choices(source, view.plan, _how_to_read(options))
        options["map"] = _mapping(typed, state["columns"]) or None
        store_once(view, typed)
        trial = import_upload(visitor, view.campaign.name, source, **options, dry_run=True)
        sealed = seal([source], options, trial.changes, trial.added, trial.amended, trial.passed, trial.failed)
        if typed["store"] != sealed:
            shown = {"result": _worded(trial, form, state["columns"]), "seal": sealed, "anew": bool(typed["store"])}
            return show(view, typed, form, "upload", 200, **state | shown)
        result = import_upload(visitor, view.campaign.name, Source(source.name, source.data), **options)
    except RepeatedError:
        return redirect(back, [STORED_ONCE])
    except InputError as refusal:
        error = public_text(refusal, _dialect(form, state["columns"]))
        return show(view, typed, form, "upload", 422, **state, error=error)
    done = f"Imported {result.file} as revision {result.revision}." if result.revision else "The file held nothing new."
    target = "/tests" if result.outcomes else "/plan" if view.campaign.plan() != view.plan else "/defects"
    said = [f"{done} {result.outcomes}".strip(), *new_concerns(view), *_worded(result, form, state["columns"]).notices]
    return redirect(view.link(target) if result.revision else back, said)


def _worded(result: ImportResult, form: Form, columns: list[Choice]) -> ImportResult:
    dialect = _dialect(form, columns)
    return replace(result, notices=tuple(worded(notice, dialect) for notice in result.notices))


def _dialect(form: Form, columns: list[Choice]) -> Dialect:
    """Advice names the entry of a drop-down where there is one, so that nobody has to type FIELD=COLUMN."""

    def named(control: Control) -> str:
        match control:
            case Option("table", str(table)):
                return f"“{_HOLDS[table]}” under “It holds”"
            case Option("map", dict(mapping)) if len(mapping) == 1:
                ((meaning, header),) = mapping.items()
                return _entry(columns, meaning, header) or form.dialect(control)
        return form.dialect(control)

    return named


def _entry(columns: list[Choice], meaning: str, header: str) -> str | None:
    """Advice says COLUMN where the user is to choose the column, and KEY where the meaning."""
    for column in (column for column in columns if header in (column.header, "COLUMN")):
        labels = {offered: label for group in column.meanings.values() for offered, label in group.items()}
        where = f"the drop-down “{header}”" if header == column.header else "its drop-down"
        if meaning in labels:
            return f"“{labels[meaning]}” in {where}"
        if meaning == "KEY":
            return where
    return None


def _source(typed: Typed) -> Source:
    if len(files := chosen_or_carried(typed, "file")) != 1:
        raise InputError("Choose one file to upload.")
    return files[0]


def _options(typed: Typed) -> dict[str, Any]:
    return typed.texts("table", *(option.name for option in _OPTIONS)) | {
        "header_row": typed.number("header_row"),
        "duration": typed.number("duration"),
        "update": bool(typed["update"]),
        "again": bool(typed["again"]),
    }


def _how_to_read(options: dict[str, Any]) -> ReadOptions:
    return ReadOptions(**{name: options[name] for name in ReadOptions.__match_args__ if name != "map"})


def _mapping(typed: Typed, columns: list[Choice]) -> dict[str, str]:
    chosen = [(meaning, column.header) for column in columns if (meaning := typed[_COLUMN + column.header])]
    mapping: dict[str, str] = {}
    for meaning, header in (*chosen, *map(split_pair, typed.lines("map"))):
        if mapping.setdefault(meaning, header) != header:
            raise InputError(f'The columns "{mapping[meaning]}" and "{header}" cannot both be {meaning}.')
    return mapping
