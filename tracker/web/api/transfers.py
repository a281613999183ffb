"""Uploads and downloads. A file is always its bytes, and never a path."""

from collections.abc import Iterable
from typing import Annotated, Any

from fastapi import APIRouter, File, Path, Query, Request, Response, UploadFile
from pydantic import BaseModel, ConfigDict, Field
from starlette.concurrency import run_in_threadpool

from tracker.campaigns.attachments.evidence import EvidenceFile
from tracker.campaigns.importing.result import ImportResult
from tracker.domain.errors import InputError
from tracker.domain.signoff import IssuedReport
from tracker.formats.values.arguments import split_pair
from tracker.web.access import Reader, Writer, require_to_issue
from tracker.web.api import bodies, queries
from tracker.web.api.answers import answer, page, schema
from tracker.web.api.paths import CAMPAIGN
from tracker.web.downloads import download, uploaded
from tracker.web.uploads import import_upload

router = APIRouter(prefix=CAMPAIGN, tags=["files"], route_class=bodies.StrictRoute)
Number = Annotated[int, Path(ge=0, lt=2**31)]
Moment = Annotated[queries.Moment, Query()]
Paging = Annotated[queries.Paging, Query()]
_BYTES: dict[int | str, dict[str, Any]] = {200: {"content": {"application/octet-stream": {}}}}


class _Upload(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    test: str | None = None


class ImportForm(_Upload):
    file: UploadFile
    create: bool = False
    dry_run: bool = False
    update: bool = False
    again: bool = False
    map: list[str] = Field([], description="Each is FIELD=COLUMN.")
    duration: float | None = None
    date_order: str | None = None
    timezone: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    per: str | None = None
    table: str | None = None
    totals: str | None = None
    reason: str | None = None


class EvidenceForm(_Upload):
    file: list[UploadFile]
    defect: str | None = None
    requirement: str | None = None
    note: str | None = None


@router.post("/import", response_model=schema(ImportResult))
async def import_file(request: Request, visitor: Writer, name: str, form: Annotated[ImportForm, File()]) -> Response:
    if len((await request.form()).getlist("file")) > 1:  # all but the last would be dropped in silence
        raise InputError("Send one file with each import.")
    options = form.model_dump(exclude={"file", "map"}, exclude_none=True)
    options["map"] = dict(map(split_pair, form.map))
    result = await run_in_threadpool(lambda: import_upload(visitor, name, uploaded(form.file), **options))
    return answer(request, result)


@router.get("/evidence", response_model=schema(list[EvidenceFile]))
def list_evidence(request: Request, visitor: Reader, name: str, query: Paging) -> Response:
    return page(request, visitor.db.campaign(name).evidence(as_of=query.as_of), query)


@router.post("/evidence", response_model=schema(list[EvidenceFile]), status_code=201)
def add_evidence(request: Request, visitor: Writer, name: str, form: Annotated[EvidenceForm, File()]) -> Response:
    added = visitor.db.campaign(name).add_evidence(*map(uploaded, form.file), **form.model_dump(exclude={"file"}))
    return answer(request, added, 201)


@router.get("/evidence/{number}", response_class=Response, responses=_BYTES)
def fetch_evidence(visitor: Reader, name: str, number: Number, query: Moment) -> Response:
    campaign = visitor.db.campaign(name)
    data = campaign.fetch_evidence(number, as_of=query.as_of)
    return download(data, _name_of(number, campaign.evidence(as_of=query.as_of)))


@router.post("/evidence/{number}/remove", response_model=schema(EvidenceFile))
def remove_evidence(request: Request, visitor: Writer, name: str, number: Number, body: bodies.Reason) -> Response:
    return answer(request, visitor.db.campaign(name).seen_at(body.seen).remove_evidence(number, reason=body.reason))


@router.get("/report/{kind:segment}", response_class=Response, responses=_BYTES)
def report(visitor: Reader, name: str, kind: str, query: Annotated[queries.Report, Query()]) -> Response:
    return download(visitor.db.campaign(name).report_bytes(kind, **query.keywords()), f"{name}-{kind}.{query.format}")


@router.get("/reports", response_model=schema(list[IssuedReport]))
def list_reports(request: Request, visitor: Reader, name: str, query: Paging) -> Response:
    return page(request, visitor.db.campaign(name).reports(as_of=query.as_of), query)


@router.post("/reports", response_model=schema(IssuedReport), status_code=201)
def issue_report(request: Request, visitor: Writer, name: str, body: bodies.Issue) -> Response:
    require_to_issue(visitor, body.kind)
    return answer(request, visitor.db.campaign(name).seen_at(body.seen).issue_report(**body.keywords()), 201)


@router.get("/export", response_class=Response, responses=_BYTES)
def export(visitor: Reader, name: str, query: Annotated[queries.Export, Query()]) -> Response:
    return download(visitor.db.campaign(name).export_bytes(**query.keywords()), f"{name}.{query.format}")


@router.get("/reports/{number}", response_class=Response, responses=_BYTES)
def fetch_report(visitor: Reader, name: str, number: Number, query: Moment) -> Response:
    campaign = visitor.db.campaign(name)
    data = campaign.fetch_report(number, as_of=query.as_of)
    return download(data, _name_of(number, campaign.reports(as_of=query.as_of)))


def _name_of(number: int, files: Iterable[EvidenceFile | IssuedReport]) -> str:
    return next((file.name for file in files if file.number == number), f"file-{number}")
