"""What every request passes before its body is read: the host, the origin, the token and the size."""

import re
from collections.abc import Iterable
from urllib.parse import urlsplit

from fastapi import HTTPException, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tracker.web.access import SAFE_METHODS, credentials, identify
from tracker.web.api.paths import keep_escapes
from tracker.web.errors import answer_to
from tracker.web.sign_in import turned_away

LOOPBACK = ("localhost", "127.0.0.1", "::1")
MB = 2**20
_SIGN_IN_BYTES = 2**14
_BODY_BYTES = 4 * MB
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


class Guard:
    """A route is closed unless it is named here, so that a new one cannot be left open by mistake."""

    def __init__(self, app: ASGIApp, hosts: Iterable[str], upload_bytes: int) -> None:
        self.app, self.upload_bytes = app, upload_bytes
        self.hosts = {_host_name(host) or host.lower() for host in (*LOOPBACK, *hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        request, started = Request(scope), False
        request.state.visitor = None

        async def send_safely(message: Message) -> None:
            nonlocal started
            if message["type"] == "http.response.start":
                started = True
                _add_headers(scope, MutableHeaders(scope=message))
            await send(message)

        try:
            response = await self._stopped(request)
            if response is None:
                keep_escapes(scope)
                return await self.app(scope, _limited(request, receive, self._limit(request)), send_safely)
        except Exception as error:
            if started:
                raise
            response = answer_to(request, error)
        await response(scope, receive, send_safely)

    async def _stopped(self, request: Request) -> Response | None:
        if _host_name(request.headers.get("host", "")) not in self.hosts:
            raise HTTPException(400, "This server does not answer to that host name. Start it with --allow-host NAME.")
        if request.method not in SAFE_METHODS and _from_elsewhere(request):
            raise HTTPException(403, "This request came from another site.")
        path = request.scope["path"]
        if path in ("/sign-in", "/health") or path.startswith("/static/"):
            return None
        secret, by_cookie = credentials(request)
        if secret:
            request.state.visitor = await run_in_threadpool(identify, request, secret, by_cookie)
        return None if request.state.visitor else turned_away(request, tried=bool(secret))

    def _limit(self, request: Request) -> int:
        if request.state.visitor is None:
            return _SIGN_IN_BYTES
        is_upload = request.headers.get("content-type", "").lower().startswith("multipart/form-data")
        if is_upload and request.state.visitor.allows("write"):
            return self.upload_bytes
        return min(_BODY_BYTES, self.upload_bytes)


def _host_name(host: str) -> str | None:
    match = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::([0-9]{1,5}))?", host.lower())
    return (match[1] or match[2]) if match and int(match[3] or 0) < 2**16 else None


def _from_elsewhere(request: Request) -> bool:
    """By what a browser says. This also covers the sign-in form, which has no session to tie a value to."""
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("origin")
    try:
        return origin is not None and urlsplit(origin).netloc.lower() != request.headers["host"].lower()
    except ValueError:
        return True


def _limited(request: Request, receive: Receive, limit: int) -> Receive:
    size = f"{limit // MB} MB" if limit >= MB else f"{limit // 1024} kB"
    too_large = HTTPException(413, f"The request is larger than the limit of {size}.")
    declared, seen = request.headers.get("content-length", ""), 0
    if declared.isdecimal() and int(declared) > limit:
        raise too_large

    async def counting() -> Message:
        nonlocal seen
        message = await receive()
        seen += len(message.get("body", b""))
        if seen > limit:
            raise too_large
        return message

    return counting


def _add_headers(scope: Scope, headers: MutableHeaders) -> None:
    for name, value in _HEADERS.items():
        headers.setdefault(name, value)
    headers.setdefault("Cache-Control", "no-cache" if scope["path"].startswith("/static/") else "no-store")
    if scope["scheme"] == "https":
        headers.setdefault("Strict-Transport-Security", "max-age=31536000")
