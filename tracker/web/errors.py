"""Every failure as a status and a message: JSON under /api, and a page elsewhere."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from tracker.domain.errors import ConflictError, FileError, InputError, NotFoundError, StoreError, option_in
from tracker.domain.notes import worded
from tracker.web import pages
from tracker.web.public_text import in_http, on_page, public_text

log = logging.getLogger("tracker")
_MOST_FAULTS = 100


class Fault(BaseModel):
    place: str
    cause: str
    option: str | None = None  # the parameter that mends it


class Problem(BaseModel):
    status: int
    error: str
    option: str | None = None
    faults: list[Fault]


def is_api(request: Request) -> bool:
    return f"{request.scope['path']}/".startswith(("/api/", "/health/"))


def refusal(
    request: Request,
    status: int,
    message: str,
    faults: Sequence[tuple[str, str]] = (),
    headers: Mapping[str, str] | None = None,
    option: str | None = None,
) -> Response:
    response: Response
    message = _encodable(message)
    if is_api(request):
        listed = [
            Fault(place=_encodable(place), cause=_encodable(worded(cause, in_http)), option=option_in(cause))
            for place, cause in faults[:_MOST_FAULTS]
        ]
        response = JSONResponse(
            Problem(status=status, error=message, option=option, faults=listed).model_dump(exclude_none=True), status
        )
    else:
        response = pages.error_page(request, status, message)
    response.headers.update(headers or {})
    return response


def answer_to(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        bare = error.status_code == 404 and error.detail == HTTPStatus.NOT_FOUND.phrase
        message = "There is nothing at this address." if bare else error.detail
        return refusal(request, error.status_code, message, headers=error.headers)
    if isinstance(error, RequestValidationError):
        faults = [(".".join(map(str, fault["loc"])), fault["msg"]) for fault in error.errors()]
        return refusal(request, 422, "; ".join(f"{place}: {cause}" for place, cause in faults[:5]), faults)
    dialect = in_http if is_api(request) else on_page({})
    if isinstance(error, InputError):
        status = 404 if isinstance(error, NotFoundError) else 409 if isinstance(error, ConflictError) else 400
        faults = error.faults if isinstance(error, FileError) else []
        return refusal(request, status, public_text(error, dialect), faults, option=error.option)
    if isinstance(error, StoreError):
        return refusal(request, 503, public_text(error, dialect), headers={"Retry-After": "5"})
    log.error("A request failed.", exc_info=error)
    return refusal(request, 500, "The tracker failed. The server's log says where.")


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()
