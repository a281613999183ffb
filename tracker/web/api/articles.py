"""Articles, their failures by age, and their life."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from tracker.assess.life.results import Life
from tracker.campaigns.endurance.articles import Article, ArticleDetail
from tracker.growth.recurrent import FailuresByAge
from tracker.web.access import Reader
from tracker.web.api import bodies, queries
from tracker.web.api.answers import answer, page, schema
from tracker.web.api.paths import CAMPAIGN

router = APIRouter(prefix=CAMPAIGN, tags=["articles"], route_class=bodies.StrictRoute)


@router.get("/articles", response_model=schema(list[Article]))
def articles(request: Request, visitor: Reader, name: str, query: Annotated[queries.Paging, Query()]) -> Response:
    return page(request, visitor.db.campaign(name).articles(**query.keywords()), query)


@router.get("/articles/{id:segment}", response_model=schema(ArticleDetail))
def article(
    request: Request, visitor: Reader, name: str, id: str, query: Annotated[queries.Moment, Query()]
) -> Response:
    return answer(request, visitor.db.campaign(name).article(id, **query.keywords()))


@router.get("/failures-by-age", response_model=schema(FailuresByAge))
def failures_by_age(request: Request, visitor: Reader, name: str, query: Annotated[queries.Aged, Query()]) -> Response:
    return answer(request, visitor.db.campaign(name).failures_by_age(**query.keywords()))


@router.get("/life", response_model=schema(Life))
def life(request: Request, visitor: Reader, name: str, query: Annotated[queries.Life, Query()]) -> Response:
    return answer(request, visitor.db.campaign(name).life(**query.keywords()))
