"""What leaves as a file: charts, reports and evidence."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from tracker.domain.errors import NotFoundError
from tracker.reporting.languages import LANGUAGES
from tracker.web.downloads import download
from tracker.web.pages.view import Viewed

router = APIRouter()
# Some browsers hold a picture to its own policy, and a chart's colours are inline styles.
_CHART_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox"


@router.get("/charts/growth.svg")
def growth_chart(view: Viewed) -> Response:
    return _chart(view.campaign.growth_chart(as_of=view.revision))


@router.get("/charts/history.svg")
def history_chart(view: Viewed) -> Response:
    return _chart(view.campaign.history_chart(as_of=view.revision))


@router.get("/charts/characteristic.svg")
def characteristic_chart(view: Viewed, id: str, test: Annotated[list[str] | None, Query()] = None) -> Response:
    return _chart(view.campaign.characteristic_chart(id, tests=test, as_of=view.revision))


@router.get("/charts/failures.svg")
def failures_chart(view: Viewed) -> Response:
    return _chart(view.campaign.failures_chart(as_of=view.revision))


@router.get("/charts/article.svg")
def article_chart(view: Viewed, id: str, characteristic: str) -> Response:
    return _chart(view.campaign.article_chart(id, characteristic, as_of=view.revision))


@router.get("/reports")
def reports(view: Viewed) -> Response:
    issued, files = view.campaign.reports(as_of=view.revision), view.campaign.evidence(as_of=view.revision)
    return view.render("reports", "Reports", issued=issued[::-1], page=view.page(files[::-1]), languages=LANGUAGES)


@router.get("/reports/download")
def report(view: Viewed, kind: str, format: str = "html", lang: str = "en") -> Response:
    data = view.campaign.report_bytes(kind, format, lang=lang, as_of=view.revision)
    return download(data, f"{view.campaign.name}-{kind}-r{view.revision}-{lang}.{format}")


@router.get("/reports/issued")
def issued_report(view: Viewed, number: int) -> Response:
    for found in view.campaign.reports(as_of=view.revision):
        if found.number == number:
            return download(view.campaign.fetch_report(number, as_of=view.revision), found.name)
    raise NotFoundError(f"There is no issued report {number}.")


@router.get("/evidence")
def evidence(view: Viewed, number: int) -> Response:
    for found in view.campaign.evidence(as_of=view.revision):
        if found.number == number:
            return download(view.campaign.fetch_evidence(number, as_of=view.revision), found.name)
    raise NotFoundError(f"There is no evidence file {number}.")


def _chart(svg: bytes) -> Response:
    return Response(svg, media_type="image/svg+xml", headers={"Content-Security-Policy": _CHART_POLICY})
