"""A campaign's defects, each named by its id or its title."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from tracker.campaigns.corrective.ranking import Rank
from tracker.domain.ledger import DefectResult, TestResult
from tracker.web.access import Approver, Reader, Writer
from tracker.web.api import bodies, queries
from tracker.web.api.answers import answer, page, schema
from tracker.web.api.paths import CAMPAIGN

router = APIRouter(prefix=CAMPAIGN, tags=["defects"], route_class=bodies.StrictRoute)


@router.get("/defects", response_model=schema(list[DefectResult]))
def list_defects(
    request: Request, visitor: Reader, name: str, query: Annotated[queries.DefectList, Query()]
) -> Response:
    return page(request, visitor.db.campaign(name).defects(**query.keywords()), query)


@router.get("/defects/{id:segment}", response_model=schema(DefectResult))
def show_defect(
    request: Request, visitor: Reader, name: str, id: str, query: Annotated[queries.Moment, Query()]
) -> Response:
    return answer(request, visitor.db.campaign(name).defect(id, **query.keywords()))


@router.get("/defects/{id:segment}/retests", response_model=schema(list[TestResult]))
def retests(
    request: Request, visitor: Reader, name: str, id: str, query: Annotated[queries.Paging, Query()]
) -> Response:
    return page(request, visitor.db.campaign(name).retests(id, **query.keywords()), query)


@router.get("/defect-ranking", response_model=schema(list[Rank]))
def rank_defects(request: Request, visitor: Reader, name: str, query: Annotated[queries.Ranking, Query()]) -> Response:
    return page(request, visitor.db.campaign(name).rank_defects(**query.keywords()), query)


@router.post("/defects", response_model=schema(DefectResult), status_code=201)
def add_defect(request: Request, visitor: Writer, name: str, body: bodies.NewDefect) -> Response:
    return answer(request, visitor.db.campaign(name).add_defect(**body.keywords()), 201)


@router.post("/defects/{id:segment}/edit", response_model=schema(DefectResult))
def edit_defect(request: Request, visitor: Writer, name: str, id: str, body: bodies.DefectEdit) -> Response:
    return answer(request, visitor.db.campaign(name).seen_at(body.seen).edit_defect(id, **body.keywords()))


@router.post("/defects/{id:segment}/link", response_model=schema(DefectResult))
def link_defect(request: Request, visitor: Writer, name: str, id: str, body: bodies.Link) -> Response:
    return answer(request, visitor.db.campaign(name).link_defect(id, **body.keywords()))


@router.post("/defects/{id:segment}/fix", response_model=schema(DefectResult))
def fix_defect(request: Request, visitor: Writer, name: str, id: str, body: bodies.Step) -> Response:
    return answer(request, visitor.db.campaign(name).seen_at(body.seen).fix_defect(id, **body.keywords()))


@router.post("/defects/{id:segment}/verify", response_model=schema(DefectResult))
def verify_defect(request: Request, visitor: Writer, name: str, id: str, body: bodies.Step) -> Response:
    return answer(request, visitor.db.campaign(name).seen_at(body.seen).verify_defect(id, **body.keywords()))


@router.post("/defects/{id:segment}/reopen", response_model=schema(DefectResult))
def reopen_defect(request: Request, visitor: Writer, name: str, id: str, body: bodies.Reopening) -> Response:
    return answer(request, visitor.db.campaign(name).seen_at(body.seen).reopen_defect(id, **body.keywords()))


@router.post("/defects/{id:segment}/waive", response_model=schema(DefectResult))
def waive_defect(request: Request, visitor: Approver, name: str, id: str, body: bodies.Reason) -> Response:
    return answer(
        request, visitor.db.campaign(name).seen_at(body.seen).waive_defect(id, by=visitor.user, **body.keywords())
    )


@router.post("/defects/{id:segment}/unlink", status_code=204)
def unlink_defect(visitor: Writer, name: str, id: str, body: bodies.Unlink) -> None:
    visitor.db.campaign(name).seen_at(body.seen).unlink_defect(id, **body.keywords())
