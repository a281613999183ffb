"""What leaves as a file: charts, photographs, evidence and exports."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from tracker.domain.errors import NotFoundError
from tracker.reporting.photographs import as_jpeg
from tracker.web.downloads import download
from tracker.web.pages.articles import life_keys
from tracker.web.pages.view import Viewed

router = APIRouter()
# Some browsers hold a picture to its own policy, and a chart's colours are inline styles.
_CHART_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox"
_SIDE = 1600  # pixels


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


@router.get("/charts/life.svg")
def life_chart(view: Viewed) -> Response:
    return _chart(view.campaign.life_chart(as_of=view.revision, **life_keys(view)))


@router.get("/export")
def export(view: Viewed, format: str, table: str | None = None) -> Response:
    data = view.campaign.export_bytes(format, table=table, as_of=view.revision)
    return download(data, "-".join(filter(None, (view.campaign.name, table, f"r{view.revision}.{format}"))))


@router.get("/photograph")
def photograph(view: Viewed, number: int) -> Response:
    picture = as_jpeg(view.campaign.fetch_evidence(number, as_of=view.revision), _SIDE)
    if picture is None:
        raise NotFoundError(f"Evidence file {number} is no picture that can be shown.")
    return Response(picture, media_type="image/jpeg", headers={"Content-Security-Policy": _CHART_POLICY})


@router.get("/evidence")
def evidence(view: Viewed, number: int) -> Response:
    for found in view.campaign.evidence(as_of=view.revision):
        if found.number == number:
            return download(view.campaign.fetch_evidence(number, as_of=view.revision), found.name)
    raise NotFoundError(f"There is no evidence file {number}.")


def _chart(svg: bytes) -> Response:
    return Response(svg, media_type="image/svg+xml", headers={"Content-Security-Policy": _CHART_POLICY})
