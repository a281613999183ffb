"""The pages and forms. Names travel in the query, where a slash or a dot means nothing."""

from fastapi import APIRouter

from tracker.web.pages import approvals, articles, defect_forms, downloads, lists, logbook, overview, upload
from tracker.web.pages.rendering import error_page, sign_in_page

router = APIRouter(include_in_schema=False)
for _part in (overview, lists, articles, downloads, logbook, defect_forms, approvals, upload):
    router.include_router(_part.router)

__all__ = ["error_page", "router", "sign_in_page"]
