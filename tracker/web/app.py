"""Puts the pages, the JSON API and their guards together."""

from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from tracker.api.database import Database
from tracker.domain.access import Link
from tracker.domain.errors import TrackerError
from tracker.web import api, pages, sign_in
from tracker.web.access import identify
from tracker.web.errors import answer_to
from tracker.web.guards import MB, Guard

_PATIENCE = 10  # seconds for which a write waits for another
_MOST_HELD_UP = 12  # of the 40 threads that answer requests


def create_app(
    database: Database,
    *,
    allow_hosts: Iterable[str] = (),
    upload_bytes: int = 64 * MB,
    link: Sequence[str] | None = None,
) -> FastAPI:
    """`allow_hosts` are its names besides loopback's. `link` is the token of the printed link, and its user."""
    database._serve(_PATIENCE, _MOST_HELD_UP)
    app = FastAPI(title="Campaign tracker", version=version("campaign-tracker"), openapi_url=None)
    app.state.database, app.state.link, app.state.failures = database, link and Link(*link), sign_in.Failures()
    app.add_middleware(Guard, hosts=tuple(allow_hosts), upload_bytes=upload_bytes)
    for kind in (HTTPException, RequestValidationError, TrackerError):
        app.add_exception_handler(kind, answer_to)
    app.add_api_route("/health", _health, include_in_schema=False)
    for router in (sign_in.router, api.router, pages.router):
        app.include_router(router)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static"), check_dir=False), name="static")
    return app


def _health(request: Request) -> dict[str, str]:
    identify(request, "", by_cookie=False)  # the least query that proves the database is there
    return {"status": "ok"}
