"""A form's control for each field of a test, a defect or the plan, and the way from its text to its value."""

from collections.abc import Iterable, Sequence
from typing import Any

from tracker.domain import fields
from tracker.domain.plan_tables import PlanTable
from tracker.formats.plan_tables.cells import values_of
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
    return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def texts_of(table: PlanTable, item: Any) -> dict[str, str]:
    """An item of the plan, as its form has it."""
    values = values_of(table, item)
    names = {field.name: "\n".join(getattr(item, field.name)) for field in table.fields if field.kind == "names"}
    return {field.name: as_typed(field, values[field.name]) for field in table.fields} | names


def stated(table: PlanTable, item: Any) -> list[tuple[fields.Field, str]]:
    """What the plan says of it besides its name."""
    texts = texts_of(table, item)
    return [(field, texts[field.name]) for field in table.fields[1:] if texts[field.name]]


def entered(typed: Typed, chosen: Iterable[fields.Field], blank: str | None = None) -> dict[str, Any]:
    """Keywords for the API. A control left empty gives `blank`: None leaves its field out, and "" clears it."""
    return {field.keyword: _value(typed, field) if typed[field.keyword] else blank for field in chosen}


def _value(typed: Typed, field: fields.Field) -> Any:
    if field.kind == "pairs":
        return dict(map(split_pair, typed.lines(field.keyword)))
    return typed[field.keyword] if field.plain_type is str else typed.number(field.keyword)
