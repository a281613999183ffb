"""The plan as a whole: its page, its settings, and its file."""

from typing import Any

from fastapi import APIRouter, Response

from tracker.domain.errors import InputError, NotFoundError, OutdatedError, RepeatedError
from tracker.domain.notes import worded
from tracker.domain.plan import SIGNATORY_KEYS, Settings
from tracker.domain.plan_tables import PLAN_TABLES, REPORT_SETTINGS, SETTINGS
from tracker.web.access import Writer
from tracker.web.downloads import bare_name, download
from tracker.web.pages import forms
from tracker.web.pages.approvals import new_concerns
from tracker.web.pages.carried import chosen_or_carried, hidden_fields, seal
from tracker.web.pages.field_controls import as_typed, control, stated
from tracker.web.pages.forms import SHOW_AND_TAKE, WHY, Field, Form, Posted
from tracker.web.pages.rendering import redirect
from tracker.web.pages.view import Viewed
from tracker.web.public_text import public_text

router = APIRouter()

PLAN_FILES = Field("files", "Files", "The plan, as TOML, and with it any studies, data and logo that it names.", "file")
_LOGO = Field("file", "Logo", "A PNG or JPEG file. With none chosen, the present one stays.", "file")
_MOST_LISTED = 30


@router.get("/plan")
def plan(view: Viewed) -> Response:
    tables = [
        (table, len(items), [(getattr(item, table.key), stated(table, item)) for item in items[:_MOST_LISTED]])
        for table in PLAN_TABLES.values()
        for items in [table.items(view.plan)]
    ]
    typed = _as_typed(view.plan.settings)
    settings = [(field.label, getattr(view.plan.settings, field.name)) for field in SETTINGS]
    settings += [
        *((field.label, typed[field.name] or None) for field in REPORT_SETTINGS),
        ("Logo", view.plan.settings.logo),
    ]
    return view.render("plan", "Plan", tables=tables, settings=settings)


@router.get("/plan/study")
def study(view: Viewed, id: str, file: str) -> Response:
    """From the record, and never from the server's own files."""
    requirement = view.plan.requirement(id)
    texts = {**(requirement.study_files or {}), requirement.study or "": requirement.study_text}
    if not (text := texts.get(file)):
        raise NotFoundError(f'Requirement {requirement.id} has no file "{file}".')
    return download(text.encode(), bare_name(file))


@router.api_route("/plan/settings", methods=SHOW_AND_TAKE)
def settings(_: Writer, view: Viewed, typed: Posted) -> Response:
    before, back = _as_typed(view.campaign.plan(as_of=forms.opened_at(view, typed)).settings), view.link("/plan")

    def store() -> tuple[str, str]:
        changed = {name: typed[name] for name in typed.changed(before)}
        forms.as_opened(view, typed)._edit_settings(changed, typed["reason"], next(iter(typed.files("file")), None))
        return back, " ".join(["Saved the settings.", *new_concerns(view)])

    groups = {"": [*map(control, SETTINGS), WHY], "On the reports": [*map(control, REPORT_SETTINGS), _LOGO]}
    form = Form("Settings of the plan", "Save", back, groups, before, latest=_as_typed(view.plan.settings))
    return forms.handle(view, typed, form, store)


@router.api_route("/plan/upload", methods=SHOW_AND_TAKE)
def upload(visitor: Writer, view: Viewed, typed: Posted) -> Response:
    forms.present_only(view)
    lead = "It takes the place of the present plan. Nothing is stored until you have seen what it changes."
    form = Form("Upload the plan", "Preview", view.link("/plan"), {"": [PLAN_FILES, WHY]}, lead=lead)
    state: dict[str, Any] = {"carried": [], "changes": None, "seal": ""}
    if view.request.method != "POST":
        return forms.show(view, typed, form, "plan_upload", 200, **state)
    try:
        files, campaign = chosen_or_carried(typed, "files"), view.campaign.seen_at(view.revision)
        state["carried"] = hidden_fields(files)
        forms.store_once(view, typed)
        changes = campaign._upload_plan(files, typed["reason"], dry_run=True)
        said = [worded(notice, form.dialect) for notice in visitor.notices]
        if typed["store"] != (sealed := seal(files, changes)):
            shown = {"changes": changes, "seal": sealed, "said": said, "anew": bool(typed["store"])}
            return forms.show(view, typed, form, "plan_upload", 200, **state | shown)
        campaign._upload_plan(files, typed["reason"])
    except RepeatedError:
        return redirect(form.back, [forms.STORED_ONCE])
    except InputError as error:
        code = 409 if isinstance(error, OutdatedError) else 422
        return forms.show(view, typed, form, "plan_upload", code, **state, error=public_text(error, form.dialect))
    return redirect(form.back, ["Applied the plan.", *new_concerns(view), *said])


def _as_typed(settings: Settings) -> dict[str, str]:
    signing = (
        "; ".join(each.get(key, "") for key in SIGNATORY_KEYS).rstrip("; ") for each in settings.signatories or ()
    )
    plain = (field for field in (*SETTINGS, *REPORT_SETTINGS) if field.name != "signatories")
    typed = {field.name: as_typed(field, getattr(settings, field.name)) for field in plain}
    return typed | {"signatories": "\n".join(signing)}
