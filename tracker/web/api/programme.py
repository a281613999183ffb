"""The plan, its tests, and the configurations."""

from typing import Annotated

from fastapi import APIRouter, File, Query, Request, Response, UploadFile
from pydantic import BaseModel, ConfigDict, Field

from tracker.campaigns.corrective.comparison import Comparison
from tracker.campaigns.corrective.configurations import Build
from tracker.campaigns.programme.progress import Progress
from tracker.domain.plan import Plan, Requirement
from tracker.web.access import Reader, Writer
from tracker.web.api import bodies, queries
from tracker.web.api.answers import answer, page, schema
from tracker.web.api.paths import CAMPAIGN
from tracker.web.downloads import uploaded

router = APIRouter(prefix=CAMPAIGN, tags=["programme"], route_class=bodies.StrictRoute)
Paging = Annotated[queries.Paging, Query()]


class PlanForm(BaseModel):
    model_config = ConfigDict(extra="forbid")

    file: list[UploadFile] = Field(description="The plan, as TOML, and any studies and data that it names.")
    reason: str | None = None
    seen: int | None = Field(None, description="The revision that you saw. If the plan has changed since, 409.")
    dry_run: bool = False


@router.get("/plan", response_model=schema(Plan))
def plan(request: Request, visitor: Reader, name: str, query: Annotated[queries.Moment, Query()]) -> Response:
    return answer(request, visitor.db.campaign(name).plan(**query.keywords()))


@router.post("/plan", response_model=list[str])
def apply_plan(request: Request, visitor: Writer, name: str, form: Annotated[PlanForm, File()]) -> Response:
    """Answers with what it changed."""
    campaign, files = visitor.db.campaign(name).seen_at(form.seen), [uploaded(file) for file in form.file]
    return answer(request, campaign._upload_plan(files, form.reason, dry_run=form.dry_run))


@router.get("/programme", response_model=schema(list[Progress]))
def programme(request: Request, visitor: Reader, name: str, query: Paging) -> Response:
    return page(request, visitor.db.campaign(name).programme(**query.keywords()), query)


@router.get("/programme/unserved", response_model=schema(list[Requirement]))
def unserved(request: Request, visitor: Reader, name: str, query: Paging) -> Response:
    return page(request, visitor.db.campaign(name).unserved(**query.keywords()), query)


@router.get("/configurations", response_model=schema(list[Build]))
def configurations(request: Request, visitor: Reader, name: str, query: Paging) -> Response:
    return page(request, visitor.db.campaign(name).configurations(**query.keywords()), query)


@router.get("/compare", response_model=schema(Comparison))
def compare(request: Request, visitor: Reader, name: str, query: Annotated[queries.Pair, Query()]) -> Response:
    return answer(request, visitor.db.campaign(name).compare(**query.keywords()))
