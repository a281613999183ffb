"""Results as answers: JSON, a page of a list, and their schemas."""

import dataclasses
import json
import operator
from collections.abc import Mapping, Sequence
from functools import cache, reduce
from types import GenericAlias, NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import create_model

from tracker.domain.notes import worded
from tracker.formats.plain import plain, results_to_csv
from tracker.web.api.queries import Paging
from tracker.web.downloads import download
from tracker.web.public_text import in_http

_KINDS: dict[Any, type] = {}  # by each schema, the result that it describes


def answer(request: Request, result: Any, status: int = 200) -> Response:
    """Notices go in a header, as the command's go to standard error, so that the body is the command's JSON."""
    body = json.dumps(plain(result, in_http), ensure_ascii=False, allow_nan=False).encode(errors="replace")
    notices = [worded(notice, in_http)[:250] for notice in request.state.visitor.notices[:10]]
    while len(json.dumps(notices)) > 3000:  # proxies refuse long headers
        notices.pop()
    return Response(body, status, {"X-Notices": json.dumps(notices)} if notices else None, "application/json")


def page(request: Request, results: Sequence[Any], paging: Paging) -> Response:
    offset, limit = paging.offset, paging.limit
    response = (_as_csv if paging.format == "csv" else answer)(request, results[offset:][:limit])
    response.headers["X-Total-Count"] = str(len(results))
    if limit is not None:
        near = {"next": offset + limit} if offset + limit < len(results) else {}
        near |= {"prev": max(offset - limit, 0)} if offset else {}
        path = request.scope["raw_path"].decode("latin-1")
        links = (f'<{path}?{request.url.include_query_params(offset=at).query}>; rel="{to}"' for to, at in near.items())
        response.headers.update({"Link": ", ".join(links)} if near else {})
    return response


def _as_csv(request: Request, results: Sequence[Any]) -> Response:
    """Excel takes a file for UTF-8 only if it has the byte-order mark."""
    (model,) = get_args(request.scope["route"].response_model)
    text = results_to_csv(results, _KINDS[model], in_http)
    return download(text.encode("utf-8-sig", errors="replace"), f"{request.url.path.rpartition('/')[2]}.csv")


async def known_parameters(request: Request) -> None:
    """A query on a write would be ignored, and `?dry_run=true` must not look as if it had been obeyed."""
    if request.method != "GET" and request.query_params:
        cause = "A write takes its arguments in the body"
        raise RequestValidationError([{"loc": ("query", name), "msg": cause} for name in request.query_params])


@cache
def schema(kind: Any) -> Any:
    """The type of what `plain` makes of a `kind`, for the OpenAPI document."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Literal or kind in (NoneType, bool, int):
        return kind
    if origin in (Union, UnionType):
        return reduce(operator.or_, map(schema, parts))
    if origin is not None and issubclass(origin, Mapping):
        return GenericAlias(dict, (str, schema(parts[1])))
    if origin is not None:
        return GenericAlias(list, reduce(operator.or_, (schema(part) for part in parts if part is not ...)))
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        hints = get_type_hints(kind)
        shown = (field.name for field in dataclasses.fields(kind) if field.metadata.get("json", True))
        fields: dict[str, Any] = {name: (schema(hints[name]), ...) for name in shown}
        _KINDS[model := create_model(kind.__name__, **fields)] = kind
        return model
    if kind is float:
        return float | None
    return str if isinstance(kind, type) and issubclass(kind, str) else Any
