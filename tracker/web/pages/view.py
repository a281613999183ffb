"""What a page looks at: one campaign at one revision, and one page of a long list."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse
from markupsafe import Markup

from tracker.api.campaign import Campaign, pinned
from tracker.domain.plan import Plan
from tracker.web.access import Reader, Visitor
from tracker.web.pages.links import paths_of, with_links
from tracker.web.pages.rendering import address, render

PAGE_SIZE = 50


@dataclass(frozen=True, slots=True)
class Page:
    rows: Sequence[Any]
    number: int
    last: int
    total: int


@dataclass(frozen=True)
class Visit:
    """To a page that is of no one campaign."""

    request: Request
    visitor: Visitor
    as_of: str | None = None  # as it was asked for
    revision: int = 0  # every read of the page takes it, so that a write meanwhile cannot mix two states

    def render(self, template: str, title: str, code: int = 200, /, **context: Any) -> HTMLResponse:
        return render(self.request, template, code, title=title, **context)


@dataclass(frozen=True, kw_only=True)
class View(Visit):
    campaign: Campaign
    plan: Plan

    def link(self, path: str, **query: object) -> str:
        return address(path, **{"campaign": self.campaign.name, "as_of": self.as_of, **query})

    def may(self, role: Any) -> bool:
        return self.as_of is None and self.visitor.allows(role)

    def asked(self, name: str) -> str | None:
        return self.request.query_params.get(name, "").strip() or None

    def page(self, rows: Sequence[Any], size: int = PAGE_SIZE) -> Page:
        last, asked = max(-(-len(rows) // size), 1), (self.asked("page") or "")[:9]
        number = min(max(int(asked), 1), last) if asked.isdecimal() else 1
        return Page(rows[(number - 1) * size : number * size], number, last, len(rows))

    def render(self, template: str, title: str, code: int = 200, /, **context: Any) -> HTMLResponse:
        return super().render(template, title, code, view=self, **context)

    def linked(self, text: str | None) -> Markup:
        """With a link for each id in it."""
        return with_links(text or "", lambda id: (path := self._paths.get(id)) and self.link(path, id=id))

    @cached_property
    def _paths(self) -> dict[str, str | None]:
        with pinned(self.campaign, self.revision) as campaign:
            return paths_of(self.plan, campaign.tests(), campaign.defects(voided=True))


def _view(request: Request, visitor: Reader, campaign: str, as_of: str = "") -> View:
    opened, then = visitor.db.campaign(campaign), as_of.strip() or None
    revision = opened.revision(as_of=then)
    return View(request, visitor, then, revision, campaign=opened, plan=opened.plan(as_of=revision))


Viewed = Annotated[View, Depends(_view)]
