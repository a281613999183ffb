"""Who is asking, and what they may do. A cookie holds a sign-in that the database keeps, so a server keeps none."""

import hmac
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.datastructures import FormData

from tracker.api.database import Database
from tracker.domain.access import Role, Token
from tracker.domain.errors import InputError, StoreError

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


@dataclass(frozen=True, slots=True)
class Visitor:
    token: Token
    db: Database  # acting as this user
    csrf: str = field(repr=False)
    by_cookie: bool
    notices: list[str]

    @property
    def user(self) -> str:
        return self.token.user

    @property
    def role(self) -> Role:
        return self.token.role

    def allows(self, role: Role) -> bool:
        return self.token.allows(role)

    @property
    def may_start(self) -> bool:
        """A campaign."""
        return self.allows("write") and self.token.campaigns is None


def cookie_name(request: Request) -> str:
    """The prefix stops a neighbouring host from planting one. Browsers share cookies between a host's ports."""
    return "__Host-tracker" if request.url.scheme == "https" else f"tracker-{request.url.port or 80}"


def credentials(request: Request) -> tuple[str, bool]:
    """The secret that came, and whether it came in the cookie."""
    scheme, _, secret = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return secret.strip(), False
    return request.cookies.get(cookie_name(request), ""), True


def identify(request: Request, secret: str, by_cookie: bool) -> Visitor | None:
    database: Database = request.app.state.database
    try:
        token = database._holder(secret, request.app.state.link, by_cookie=by_cookie)
    except InputError as error:  # the database is absent or foreign, which is no fault of the request
        raise StoreError(error.message) from None
    if token is None:
        return None
    notices: list[str] = []
    csrf = hmac.new(secret.encode(), b"csrf", "sha256").hexdigest()
    return Visitor(token, database._for(token, notices.append), csrf, by_cookie, notices)


def same(given: str, expected: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())


def require(visitor: Visitor, role: Role, deed: str = "This") -> None:
    if not visitor.allows(role):
        raise HTTPException(403, f"{deed} needs the role {role}, and your token has the role {visitor.role}.")


def require_to_issue(visitor: Visitor, kind: str) -> None:
    if kind != "progress":
        require(visitor, "approve", "Issuing a qualification report")


def require_every_campaign(visitor: Visitor) -> None:
    if visitor.token.campaigns is not None:
        raise HTTPException(403, "Your token is limited to some campaigns, and so cannot start another.")


async def form_of(request: Request) -> FormData:
    """A plan may have thousands of characteristics, and a form a field for each."""
    return await request.form(max_fields=20_000)


def _with_role(role: Role) -> Callable[[Request], Awaitable[Visitor]]:
    async def admitted(request: Request) -> Visitor:
        visitor: Visitor = request.state.visitor
        require(visitor, role)
        if visitor.by_cookie and request.method not in SAFE_METHODS:
            given = request.headers.get("x-csrf-token") or (await form_of(request)).get("csrf")
            if not (isinstance(given, str) and same(given, visitor.csrf)):
                raise HTTPException(403, "This form is out of date, or came from another site. Load the page again.")
        return visitor

    return admitted


Reader = Annotated[Visitor, Depends(_with_role("read"))]
Writer = Annotated[Visitor, Depends(_with_role("write"))]
Approver = Annotated[Visitor, Depends(_with_role("approve"))]
