"""Templates to responses, and the notices that a write leaves for the next page."""

import json
import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Sequence
from gettext import NullTranslations
from http import HTTPStatus
from typing import Any
from urllib.parse import urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from tracker.domain.fields import ACTION_FIELDS, DEFECT_DETAILS, TEST_FIELDS
from tracker.domain.ledger import DefectResult, TestResult
from tracker.domain.notes import worded
from tracker.reporting.wording import brief, filters, in_full, reading
from tracker.web.public_text import on_page

_NOTICES = "tracker_notices"
_LINKED = ("planned", "article", "configuration")
_COOKIE_BYTES = 2700  # browsers keep 4,096, and base 64 adds a third


def address(path: str, **query: object) -> str:
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"{path}?{urlencode(given, doseq=True)}" if given else path


def _test_facts(test: TestResult) -> list[tuple[str, Any]]:
    """Those that are plain text. The page sets the others in its own way."""
    return [
        (field.label, getattr(test, field.name))
        for field in TEST_FIELDS
        if field.kind == "text" and field.name not in _LINKED
    ]


def _defect_facts(defect: DefectResult) -> list[tuple[str, Any]]:
    return [(field.label, getattr(defect, field.name)) for field in DEFECT_DETAILS if field not in ACTION_FIELDS]


_TEMPLATES = Environment(
    loader=PackageLoader("tracker.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    finalize=lambda value: "" if value is None else worded(value, on_page({})),
)
_TEMPLATES.filters |= filters(NullTranslations().gettext) | {"brief": brief}
_TEMPLATES.tests["web_address"] = lambda text: bool(re.fullmatch(r"(?i)https?://\S+", text or ""))
_TEMPLATES.globals |= {"address": address, "in_full": in_full, "reading": reading}
_TEMPLATES.globals |= {"test_facts": _test_facts, "defect_facts": _defect_facts}


def render(request: Request, template: str, code: int = 200, /, **context: Any) -> HTMLResponse:
    visitor = getattr(request.state, "visitor", None)
    shared = {"request": request, "visitor": visitor, "view": None, "notices": _left(request) if visitor else []}
    response = HTMLResponse(_TEMPLATES.get_template(f"{template}.html.j2").render(shared | context), code)
    if _NOTICES in request.cookies:
        response.delete_cookie(_NOTICES)
    return response


def error_page(request: Request, status: int, message: str) -> HTMLResponse:
    return render(request, "error", status, title=HTTPStatus(status).phrase.capitalize(), message=message)


def sign_in_page(request: Request, *, status: int = 200, error: str | None = None, next: str = "/") -> HTMLResponse:
    return render(request, "sign_in", status, title="Sign in", error=error, next=next, visitor=None)


def redirect(target: str, notices: Sequence[str]) -> RedirectResponse:
    """The notices go in a cookie, since another process may serve the next page."""
    kept = shown = [brief(notice, 600) for notice in notices]
    while len(packed := json.dumps(shown, ensure_ascii=False).encode(errors="replace")) > _COOKIE_BYTES:
        kept = kept[:-1]
        shown = [*kept, f"Further notices that did not fit here: {len(notices) - len(kept)}."]
    response = RedirectResponse(target, 303)
    response.set_cookie(_NOTICES, urlsafe_b64encode(packed).decode().rstrip("="), max_age=60, httponly=True)
    return response


def _left(request: Request) -> list[str]:
    try:
        return [str(notice) for notice in json.loads(urlsafe_b64decode(request.cookies.get(_NOTICES, "") + "=="))]
    except (ValueError, TypeError):
        return []
