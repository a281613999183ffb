"""A campaign's tests."""

from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response

from tracker.campaigns.values.details import TestDetail
from tracker.campaigns.values.results import Curve, CurveSummary, MeasurementResult
from tracker.domain.ledger import TestResult
from tracker.web.access import Reader, Writer
from tracker.web.api import bodies, queries
from tracker.web.api.answers import answer, page, schema
from tracker.web.api.paths import CAMPAIGN

router = APIRouter(prefix=CAMPAIGN, tags=["logbook"], route_class=bodies.StrictRoute)


@router.get("/tests", response_model=schema(list[TestResult]))
def list_tests(request: Request, visitor: Reader, name: str, query: Annotated[queries.TestList, Query()]) -> Response:
    return page(request, visitor.db.campaign(name).tests(**query.keywords()), query)


@router.post("/tests", response_model=schema(TestDetail), status_code=201)
def log(
    request: Request,
    visitor: Writer,
    name: str,
    body: bodies.NewTest,
    idempotency_key: Annotated[str | None, Header()] = None,
) -> Response:
    """The same request again, under the same Idempotency-Key, logs nothing and gets the first answer."""
    return answer(request, visitor.db._logbook(name).log(idempotency_key=idempotency_key, **body.keywords()), 201)


@router.get("/tests/{id:segment}", response_model=schema(TestDetail))
def show_test(
    request: Request, visitor: Reader, name: str, id: str, query: Annotated[queries.Points, Query()]
) -> Response:
    return answer(request, visitor.db.campaign(name).test(id, **query.keywords()))


@router.post("/tests/{id:segment}/amend", response_model=schema(TestDetail))
def amend(request: Request, visitor: Writer, name: str, id: str, body: bodies.Amendment) -> Response:
    return answer(request, visitor.db.campaign(name).seen_at(body.seen).amend(id, **body.keywords()))


@router.post("/tests/{id:segment}/void", response_model=schema(TestDetail))
def void(request: Request, visitor: Writer, name: str, id: str, body: bodies.Reason) -> Response:
    return answer(request, visitor.db.campaign(name).seen_at(body.seen).void(id, **body.keywords()))


@router.get("/measurements/{characteristic:segment}", response_model=schema(list[MeasurementResult]))
def measurements(
    request: Request, visitor: Reader, name: str, characteristic: str, query: Annotated[queries.Paging, Query()]
) -> Response:
    return page(request, visitor.db.campaign(name).measurements(characteristic, **query.keywords()), query)


@router.get("/curves/{characteristic:segment}", response_model=schema(list[CurveSummary]))
def curves(
    request: Request, visitor: Reader, name: str, characteristic: str, query: Annotated[queries.CurveList, Query()]
) -> Response:
    return page(request, visitor.db.campaign(name).curves(characteristic, **query.keywords()), query)


@router.get("/tests/{id:segment}/curves/{characteristic:segment}", response_model=schema(Curve))
def curve(
    request: Request,
    visitor: Reader,
    name: str,
    id: str,
    characteristic: str,
    query: Annotated[queries.Moment, Query()],
) -> Response:
    """With its positions and values, as two lists."""
    return answer(request, visitor.db.campaign(name).curve(id, characteristic, **query.keywords()))
