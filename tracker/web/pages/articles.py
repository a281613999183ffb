"""The articles, and one article's history."""

from fastapi import APIRouter, Response

from tracker.api.campaign import pinned
from tracker.web.pages.view import Viewed

router = APIRouter()


@router.get("/articles")
def articles(view: Viewed) -> Response:
    with pinned(view.campaign, view.revision) as campaign:
        found = campaign.articles()
        by_age = campaign.failures_by_age() if any(article.hours and article.failures for article in found) else None
    return view.render("articles", "Articles", page=view.page(found), by_age=by_age)


@router.get("/article")
def article(view: Viewed, id: str) -> Response:
    found = view.campaign.article(id, as_of=view.revision)
    return view.render("article", f"Article {found.article}", article=found, page=view.page(found.history[::-1]))
