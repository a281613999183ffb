"""Signing in and out, and the answer to whoever has not."""

import re
import time
from threading import Lock
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse

from tracker.web import pages
from tracker.web.access import Reader, cookie_name, credentials, identify, same
from tracker.web.errors import is_api, refusal

router = APIRouter(include_in_schema=False)
MOST_FAILURES = 10
_WINDOW = 60  # seconds
_MOST_CLIENTS = 10_000
_COOKIE_SECONDS = 14 * 24 * 3600


class Failures:
    """Wrong tokens by client, minute by minute. A valid token is never counted, so nobody can be locked out."""

    def __init__(self) -> None:
        self._counts: dict[str, int] = {}
        self._since = time.monotonic()
        self._lock = Lock()

    def too_many(self, client: str) -> bool:
        with self._lock:
            if time.monotonic() - self._since > _WINDOW or len(self._counts) > _MOST_CLIENTS:
                self._counts, self._since = {}, time.monotonic()
            self._counts[client] = self._counts.get(client, 0) + 1
            return self._counts[client] > MOST_FAILURES


def turned_away(request: Request, *, tried: bool, next: str | None = None) -> Response:
    status, headers = 401, {"WWW-Authenticate": "Bearer"}
    message = "That token is unknown or revoked." if tried else "Send a token, as Authorization: Bearer TOKEN."
    if tried and next is None and credentials(request)[1]:
        message = "Your sign-in has ended. Sign in again, or open the link that the server printed."
    if tried and request.app.state.failures.too_many(request.client.host if request.client else ""):
        status, headers = 429, {"Retry-After": str(_WINDOW)}
        message = "Too many wrong tokens came from this address. A valid one still works."
    if is_api(request):
        return refusal(request, status, message, headers=headers)
    lost = next is None and request.method == "POST" and request.url.path != "/sign-out"
    if lost and status == 401:
        message = "You are not signed in, so nothing was stored. Sign in, and fill in the form again."
    if lost or (next is None and request.method == "GET"):
        path, query = request.scope["raw_path"].decode("latin-1"), request.scope["query_string"].decode("latin-1")
        next = f"{path}?{query}" if query else path
    error = message if tried or lost else None
    response = pages.sign_in_page(request, status=status, error=error, next=_local(next or "/"))
    response.headers.update(headers)
    return response


@router.get("/sign-in")
def form(request: Request, next: str = "/", token: str = "") -> Response:
    """Only the token of the link that `tracker serve` printed is taken from an address."""
    if not token:
        return pages.sign_in_page(request, status=200, error=None, next=_local(next))
    link = request.app.state.link
    return (
        sign_in(request, token, next)
        if link and same(token, link.secret)
        else turned_away(request, tried=True, next=next)
    )


@router.post("/sign-in")
def sign_in(request: Request, token: Annotated[str, Form()] = "", next: Annotated[str, Form()] = "/") -> Response:
    token = token.strip()
    if identify(request, token, by_cookie=False) is None:
        return turned_away(request, tried=True, next=next)
    response = RedirectResponse(_local(next), 303)
    secure, secret = request.url.scheme == "https", request.app.state.database._sign_in(token, _COOKIE_SECONDS)
    response.set_cookie(cookie_name(request), secret, _COOKIE_SECONDS, secure=secure, httponly=True, samesite="lax")
    return response


@router.post("/sign-out")
def sign_out(request: Request, _: Reader) -> Response:
    if secret := request.cookies.get(cookie_name(request)):
        request.app.state.database._sign_out(secret)
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(cookie_name(request), secure=request.url.scheme == "https", httponly=True)
    return response


def _local(address: str) -> str:
    """Browsers read //host and /\\host as another site, and drop control characters first."""
    is_local = re.fullmatch(r"/(?!/)[^\\\x00-\x20]*", address)
    return quote(address, safe="/%?&=+:,@", errors="replace") if is_local else "/"
