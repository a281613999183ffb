"""The JSON API. Each route calls `tracker.api` once, and answers with the JSON of the command of the same name."""

from typing import Any

from fastapi import APIRouter, Depends, Request
from fastapi.security import HTTPBearer

from tracker.web.access import Reader
from tracker.web.api import analysis, articles, campaigns, defects, logbook, programme, transfers
from tracker.web.api.answers import known_parameters
from tracker.web.errors import Problem

router = APIRouter(
    prefix="/api",
    # The guard has checked the token already. HTTPBearer only puts the scheme into the OpenAPI document.
    dependencies=[Depends(HTTPBearer(auto_error=False)), Depends(known_parameters)],
    responses={"4XX": {"model": Problem}, "5XX": {"model": Problem}},
)
for part in (campaigns, logbook, defects, programme, articles, analysis, transfers):
    router.include_router(part.router)


@router.get("/openapi.json", include_in_schema=False)
def openapi(request: Request, _: Reader) -> Any:
    return request.app.openapi()
