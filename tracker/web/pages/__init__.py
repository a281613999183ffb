"""The pages and forms. Names travel in the query, where a slash or a dot means nothing."""

from fastapi import APIRouter

from tracker.web.pages import (
    approvals,
    articles,
    bench,
    defect_forms,
    downloads,
    lists,
    logbook,
    overview,
    plan,
    plan_items,
    programme,
    reports,
    start,
    upload,
)
from tracker.web.pages.rendering import error_page, sign_in_page

router = APIRouter(include_in_schema=False)
_READING = (overview, lists, articles, programme, downloads, reports, plan)
for _part in (*_READING, start, plan_items, bench, logbook, defect_forms, approvals, upload):
    router.include_router(_part.router)

__all__ = ["error_page", "router", "sign_in_page"]
