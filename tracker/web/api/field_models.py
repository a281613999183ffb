"""Models with an optional member for each field of a test, of a defect or of a filter."""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, create_model

from tracker.domain.fields import Field


def with_fields(base: type[BaseModel], fields: Iterable[Field]) -> Any:
    members: dict[str, Any] = {field.keyword: (field.plain_type | None, None) for field in fields}
    return create_model(base.__name__, __base__=base, **members)
