"""A form's control for each field of a test or of a defect, and the way between its text and the field's value."""

from collections.abc import Iterable, Sequence
from typing import Any

from tracker.domain import fields
from tracker.formats.values.arguments import split_pair
from tracker.web.pages.forms import Field, Typed


def control(field: fields.Field, suggestions: Sequence[str] = (), *, required: bool = False) -> Field:
    label = f"{field.label}, hours" if field.kind == "hours" else field.label
    if field.kind == "word":
        return Field(field.keyword, label, field.help, "select", field.words, required)
    kind: Any = "lines" if field.kind in ("lines", "pairs") else "text"
    return Field(field.keyword, label, field.help, kind, suggestions, required)


def as_typed(field: fields.Field, value: Any) -> str:
    if field.kind == "pairs":
        return "\n".join(f"{name}={' '.join(text.splitlines())}" for name, text in value.items())
    return "" if value is None else str(value)


def entered(typed: Typed, chosen: Iterable[fields.Field], blank: str | None = None) -> dict[str, Any]:
    """Keywords for the API. A control left empty gives `blank`: None leaves its field out, and "" clears it."""
    return {field.keyword: _value(typed, field) if typed[field.keyword] else blank for field in chosen}


def _value(typed: Typed, field: fields.Field) -> Any:
    if field.kind == "pairs":
        return dict(map(split_pair, typed.lines(field.keyword)))
    return typed[field.keyword] if field.plain_type is str else typed.number(field.keyword)
