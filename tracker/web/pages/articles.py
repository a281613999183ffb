"""The articles, one article's history, and their life."""

from typing import Any

from fastapi import APIRouter, Response

from tracker.api.campaign import pinned
from tracker.domain.errors import InputError
from tracker.formats.values.arguments import hours
from tracker.web.pages.view import View, Viewed

router = APIRouter()
_LIFE = ("at", "distribution", "configuration", "component")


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


@router.get("/life")
def life(view: Viewed) -> Response:
    try:
        result, error = view.campaign.life(as_of=view.revision, **life_keys(view)), None
    except InputError as refusal:
        result, error = None, refusal.message
    choices = {
        "distribution": ["weibull", "lognormal", "exponential"],
        "configuration": [build.name for build in view.campaign.configurations(as_of=view.revision)],
        "component": [component.name for component in view.plan.components],
    }
    asked = {name: view.asked(name) for name in _LIFE}
    return view.render("life", "Life", result=result, error=error, choices=choices, asked=asked)


def life_keys(view: View) -> dict[str, Any]:
    keys: dict[str, Any] = {name: view.asked(name) for name in _LIFE}
    try:
        age = float(keys["at"]) if keys["at"] else None
    except ValueError:
        raise InputError(f'The age must be a plain number of hours, such as 500; "{keys["at"]}" is not.') from None
    return keys | {"at": hours(age)}
