"""Adding, changing and removing a characteristic, a requirement, a planned test or a configuration."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from fastapi import APIRouter, Response

from tracker.api.plans import item_named
from tracker.domain.errors import InputError
from tracker.domain.plan import Plan
from tracker.domain.plan_tables import CHARACTERISTICS, CONFIGURATIONS, PLAN_TABLES, PLANNED, REQUIREMENTS, PlanTable
from tracker.domain.units import convertible
from tracker.formats.values.arguments import required_reason
from tracker.web.access import Writer
from tracker.web.pages.approvals import new_concerns
from tracker.web.pages.field_controls import control, texts_of
from tracker.web.pages.forms import REASON, SHOW_AND_TAKE, WHY, Field, Form, Posted, as_opened, handle, opened_at
from tracker.web.pages.view import Viewed

router = APIRouter()

Table = Literal["characteristics", "requirements", "planned", "configurations"]
_MORE = "More"
_FIRST = {CHARACTERISTICS.name: 5, REQUIREMENTS.name: 8}  # how many fields are never folded away
_MOST_TICKED = 40
_LEADS = {
    REQUIREMENTS.name: "Give one thing to judge it by: a characteristic, a reliability, an MTBF, a coverage or a "
    "number of open defects. With none, an approver closes it out.",
    CHARACTERISTICS.name: "Its limits apply to the tests already logged too.",
}
_STUDY = Field("files", "Study to upload", "The file named above, and any data that it reads.", "file")


@router.api_route("/plan/edit", methods=SHOW_AND_TAKE)
def edit(_: Writer, view: Viewed, typed: Posted, table: Table, id: str = "") -> Response:
    """With no id, it adds one. So too for a configuration that so far only tests have named."""
    kind, then = PLAN_TABLES[table], view.campaign.plan(as_of=opened_at(view, typed))
    old = (kind.find(then, id) if kind is CONFIGURATIONS else item_named(then, kind, id)) if id else None
    before = texts_of(kind, old) if old else {field.name: "" for field in kind.fields} | {kind.key: id}
    now = kind.find(view.plan, id) if old else None

    def store() -> tuple[str, str]:
        texts = {name: typed[name] for name in typed.changed(before) if name != kind.key}
        files = typed.files("files")
        if files and not typed["study"]:
            texts["study"] = _study_among([file.name for file in files])
        _refuse_a_new_unit_for_old_limits(before, texts)
        if "unit" in texts:  # the numbers that stand beside a new unit are in that unit
            texts = {name: typed[name] for name in ("lower", "upper", "norm", "required") if name in typed.data} | texts
        texts |= {} if old else {kind.key: id or typed[kind.key]}
        known = before[kind.key] if old else None
        name = as_opened(view, typed)._put_in_plan(kind, known, texts, files, typed["reason"])
        said = [f"{'Saved' if old else 'Added'} the {kind.noun} {name}.", *new_concerns(view)]
        return view.link(f"/{table.removesuffix('s')}", id=name) if id else view.link("/plan"), " ".join(said)

    fields = _controls(kind, view.plan, before)
    cut = _FIRST.get(table, len(fields))
    more = [*fields[cut:], *([_STUDY] if kind is REQUIREMENTS else [])]
    groups = {"": fields[bool(id) : cut], _MORE: more, "Why": [WHY] if old else []}
    title = f"Edit {kind.noun} {id}" if id else f"Add a {kind.noun}"
    folded = [] if any(before.get(field.name) for field in more) else [_MORE]
    latest = texts_of(kind, now) if now else {}
    form = Form(title, "Save", view.link("/plan"), groups, before, _LEADS.get(table, ""), latest, folded)
    return handle(view, typed, form, store)


@router.api_route("/plan/remove", methods=SHOW_AND_TAKE)
def remove(_: Writer, view: Viewed, typed: Posted, table: Table, id: str) -> Response:
    kind, back = PLAN_TABLES[table], view.link("/plan")
    name = getattr(item_named(view.campaign.plan(as_of=opened_at(view, typed)), kind, id), kind.key)

    def store() -> tuple[str, str]:
        as_opened(view, typed)._remove_from_plan(kind, name, required_reason(typed["reason"]))
        return back, " ".join([f"Removed the {kind.noun} {name}.", *new_concerns(view)])

    lead = "It stays in the audit trail. If removing it hides a failure, an approver must accept that."
    return handle(view, typed, Form(f"Remove {kind.noun} {name}", "Remove", back, {"": [REASON]}, lead=lead), store)


def _refuse_a_new_unit_for_old_limits(before: Mapping[str, str], changed: Mapping[str, str]) -> None:
    """Whoever changes only the unit may expect the limits to be converted with the values."""
    convert = convertible(before.get("unit") or None, changed.get("unit") or None)
    for key in ("lower", "upper") if convert and convert.changes else ():
        if key not in changed and before[key] not in ("", "0"):
            raise InputError(
                f"Is {before[key]} still in {before['unit']}, or now in {changed['unit']}? "
                f"Type the unit beside each limit, as in {before[key]} {before['unit']}."
            )


def _controls(table: PlanTable, plan: Plan, before: Mapping[str, str]) -> list[Field]:
    measured = [known.name for known in plan.characteristics]
    offered = {"requirements": [r.id for r in plan.requirements], "measures": measured} if table is PLANNED else {}
    offered |= {"characteristic": measured, "from": measured}
    controls = []
    for field in table.fields:
        names = offered.get(field.name, [])
        made = control(field, names, required=field.name in (table.key, "text"))
        if field.kind == "names" and 0 < len(names) <= _MOST_TICKED:
            made = replace(made, kind="checks", options=list(dict.fromkeys((*before[field.name].splitlines(), *names))))
        elif field.kind == "names":
            made = replace(made, kind="lines", hint=f"{made.hint} One a line.")
        controls.append(replace(made, kind="select") if field.name == "characteristic" else made)
    return controls


def _study_among(names: list[str]) -> str:
    studies = [name for name in names if name.lower().endswith(".toml")]
    if len(studies) != 1:
        raise InputError("Say under “Study file” which of the files is the study.")
    return studies[0]
