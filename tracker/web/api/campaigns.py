"""Campaigns, their verdicts and their approvals."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from tracker.campaigns.history.audit import AuditEntry
from tracker.campaigns.views import Status
from tracker.domain.verdicts import Check
from tracker.web.access import Approver, Reader, Writer, require_every_campaign
from tracker.web.api import bodies, queries
from tracker.web.api.answers import answer, page, schema
from tracker.web.api.paths import CAMPAIGN

router = APIRouter(tags=["campaigns"], route_class=bodies.StrictRoute)


@router.get("/campaigns", response_model=schema(list[Status]))
def list_campaigns(request: Request, visitor: Reader, query: Annotated[queries.Paging, Query()]) -> Response:
    return page(request, visitor.db.campaigns(**query.keywords()), query)


@router.post("/campaigns", response_model=schema(Status), status_code=201)
def create_campaign(request: Request, visitor: Writer, body: bodies.NewCampaign) -> Response:
    require_every_campaign(visitor)
    return answer(request, visitor.db.create_campaign(**body.keywords()).status(), 201)


@router.get(CAMPAIGN + "/status", response_model=schema(Status))
def status(request: Request, visitor: Reader, name: str, query: Annotated[queries.Moment, Query()]) -> Response:
    return answer(request, visitor.db.campaign(name).status(**query.keywords()))


@router.get(CAMPAIGN + "/audit", response_model=schema(list[AuditEntry]))
def audit(request: Request, visitor: Reader, name: str, query: Annotated[queries.Paging, Query()]) -> Response:
    return page(request, visitor.db.campaign(name).audit(**query.keywords()), query)


@router.get(CAMPAIGN + "/check", response_model=schema(Check))
def check(request: Request, visitor: Reader, name: str, query: Annotated[queries.Moment, Query()]) -> Response:
    return answer(request, visitor.db.campaign(name).check(**query.keywords()))


@router.post(CAMPAIGN + "/approvals", response_model=schema(Check))
def approve(request: Request, visitor: Approver, name: str, body: bodies.Approval) -> Response:
    return answer(request, visitor.db.campaign(name).seen_at(body.seen).approve(by=visitor.user, **body.keywords()))
