"""The arguments of writes. An unknown field is refused, and no type is taken for another."""

import json
from collections.abc import Awaitable, Callable
from typing import Any

from fastapi import HTTPException, Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel, ConfigDict, Field

from tracker.domain.fields import DEFECT_DETAILS, DEFECT_FIELDS, TEST_FIELDS
from tracker.web.api.field_models import with_fields


class _StrictRequest(Request):
    async def json(self) -> Any:
        try:
            value = json.loads(await self.body(), object_pairs_hook=_without_repeats)
            json.dumps(value, allow_nan=False, ensure_ascii=False).encode()  # NaN, 1e999 and half a character fail
        except (ValueError, RecursionError) as error:
            raise HTTPException(400, f"The body is not strict JSON: {error}.") from None
        return value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise ValueError("a name is repeated, so one of its values would be lost")
    return fields


class StrictRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Any]:
        handle: Callable[[Request], Awaitable[Response]] = super().get_route_handler()

        async def handle_strictly(request: Request) -> Response:
            return await handle(_StrictRequest(request.scope, request.receive))

        return handle_strictly


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    def keywords(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True, exclude={"seen"})


class Change(Body):
    """Of something that is on record."""

    seen: int | None = Field(None, description="The revision that you saw. If its subject has changed since, 409.")


class Reason(Change):
    reason: str


class NewCampaign(Body):
    name: str
    title: str | None = None
    product: str | None = None
    confidence: float | None = None
    timezone: str | None = None


class _TestFields(with_fields(Body, TEST_FIELDS)):  # type: ignore[misc]
    defects: int | None = None
    measurements: dict[str, Any] | list[str] | None = None


class NewTest(_TestFields):
    id: str | int | None = None
    defect: str | list[str] | None = None


class Amendment(_TestFields, Change):
    reason: str | None = None
    drop: str | list[str] | None = None


class NewDefect(with_fields(Body, DEFECT_DETAILS)):  # type: ignore[misc]
    title: str
    id: str | None = None
    test: str | None = None
    time: float | None = None


class DefectEdit(with_fields(Change, DEFECT_FIELDS)):  # type: ignore[misc]
    reason: str | None = None


class Link(Body):
    test: str
    time: float | None = None


class Unlink(Reason):
    test: str


class Step(Change):
    test: str | None = None
    date: str | None = None
    note: str | None = None


class Reopening(Change):
    reason: str | None = None


class Approval(Reason):
    waive: str | list[str] | None = None
    close: str | list[str] | None = None
    accept: str | list[str] | None = None
    waive_defect: str | list[str] | None = None
    withdraw: str | list[str] | None = None
    reference: str | None = None


class Issue(Change):
    kind: str
    format: str = "pdf"
    lang: str = "en"
    since: str | int | None = None
