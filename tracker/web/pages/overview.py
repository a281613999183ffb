"""The campaigns at a glance, and one campaign's standing."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from tracker.api.campaign import pinned
from tracker.web.access import Reader
from tracker.web.pages.rendering import render
from tracker.web.pages.view import Viewed

router = APIRouter()


@router.get("/")
def campaigns(request: Request, visitor: Reader, as_of: str = "") -> Response:
    then, rows = as_of.strip() or None, []
    for status in visitor.db.campaigns(as_of=then):
        with pinned(visitor.db.campaign(status.name), status.revision) as campaign:
            rows.append((status, campaign.check()))
    if not rows and not then and visitor.may_start:
        return RedirectResponse("/start", 303)
    return render(request, "campaigns", title="Campaigns", rows=rows)


@router.get("/campaign")
def standing(view: Viewed) -> Response:
    with pinned(view.campaign, view.revision) as campaign:
        return view.render(
            "campaign",
            "Overview",
            status=campaign.status(),
            check=campaign.check(),
            fit=campaign.growth(),
            forecast=campaign.growth_forecast(as_of=view.as_of and view.revision) if view.plan.goal else None,
            coverage=campaign.coverage(),
        )
