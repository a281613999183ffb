"""Starting a campaign: an empty one, one from a plan's file, or a demo."""

from dataclasses import replace

from fastapi import APIRouter, Request, Response

from tracker.api.demo import load_demo
from tracker.domain.plan_tables import SETTINGS
from tracker.web.access import Writer, require, require_every_campaign
from tracker.web.pages.field_controls import control
from tracker.web.pages.forms import SHOW_AND_TAKE, Field, Form, Posted, handle
from tracker.web.pages.plan import PLAN_FILES
from tracker.web.pages.rendering import address
from tracker.web.pages.view import Visit

router = APIRouter()

_ASKED = ("title", "product", "timezone")


@router.api_route("/start", methods=SHOW_AND_TAKE)
def start(request: Request, visitor: Writer, typed: Posted) -> Response:
    require_every_campaign(visitor)

    def store() -> tuple[str, str]:
        if typed["demo"]:
            require(visitor, "approve", "The demo, which holds an approval,")
            demo = load_demo(visitor.db, endurance=typed["demo"] == "endurance")
            visitor.notices.clear()
            return address("/campaign", campaign=demo.name), "This is a demo, and its data are simulated."
        campaign = visitor.db.create_campaign(typed["name"], **typed.texts(*_ASKED))
        return address("/plan", campaign=campaign.name), "Started. Now plan it, or go straight to logging tests."

    name = Field("name", "Name", "Short, such as valve-2. It cannot be changed.", required=True)
    fields = [name, *(control(field) for field in SETTINGS if field.name in _ASKED)]
    form = Form("Start a campaign", "Start the campaign", "/", {"": fields})
    return handle(Visit(request, visitor), typed, form, store, "start")


@router.api_route("/start/plan", methods=SHOW_AND_TAKE)
def from_a_plan(request: Request, visitor: Writer, typed: Posted) -> Response:
    require_every_campaign(visitor)

    def store() -> tuple[str, str]:
        campaign = visitor.db._start(typed.files("files"), typed["name"] or None)
        return address("/plan", campaign=campaign.name), "Started from the plan."

    fields = [replace(PLAN_FILES, required=True), Field("name", "Name", "Left blank, the one in the plan.")]
    return handle(Visit(request, visitor), typed, Form("Start from a plan", "Start", "/", {"": fields}), store)
