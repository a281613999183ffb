"""How a result shows itself: briefly at a prompt, and as a table in a notebook."""

import dataclasses
from collections.abc import Iterable
from typing import Any, ClassVar, TypeVar

from tracker.domain.estimate import Estimate, Side, format_number, format_reliability
from tracker.domain.lazy import Lazy

T = TypeVar("T")

# A notebook asks the result itself for its table, so this alone reaches up through the layers, and only when asked.
_NOTEBOOK = Lazy("tracker", {"html": "reporting.notebook:as_html"})
_LONGEST_TEXT, _FIRST_FIELDS, _FIRST_ITEMS = 40, 6, 3


class Shown:
    """The base of a dataclass that users get. `_brief` names its telling fields; by default they are its first."""

    __slots__ = ()
    _brief: ClassVar[str] = ""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        cls.__repr__ = _short  # type: ignore[method-assign, assignment]  # a dataclass keeps only its class's own

    def _repr_html_(self) -> str:
        return str(_NOTEBOOK["html"](self))


class Results(list[T]):
    """A list like any other, which a notebook shows as a table."""

    __slots__ = ()

    def __getitem__(self, place: Any) -> Any:
        found = super().__getitem__(place)
        return Results(found) if isinstance(place, slice) else found

    def __repr__(self) -> str:
        if len(self) <= 2 * _FIRST_ITEMS:
            return super().__repr__()
        ends = (", ".join(map(repr, part)) for part in (self[:_FIRST_ITEMS], self[-_FIRST_ITEMS:]))
        return f"[{next(ends)}, … {len(self) - 2 * _FIRST_ITEMS:,} more …, {next(ends)}]"

    def _repr_html_(self) -> str:
        return str(_NOTEBOOK["html"](self))


class Svg(bytes):
    """A picture's bytes, which a notebook shows."""

    __slots__ = ()

    def _repr_svg_(self) -> str:
        return self.decode()

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(f"<an SVG picture of {len(self):,} bytes>")


def fields_of(result: Any) -> list[str]:
    return [field.name for field in dataclasses.fields(result) if field.repr and field.metadata.get("json", True)]


def telling_fields(result: Any) -> list[str]:
    return getattr(result, "_brief", "").split() or fields_of(result)[:_FIRST_FIELDS]


def is_empty(value: Any) -> bool:
    if isinstance(value, Estimate):
        return value == Estimate()
    return value is None or (isinstance(value, str | tuple | list | dict) and not value)


def number_text(number: float, side: Side = "value") -> str:
    """A number that was typed stays whole, since rounding could move it to the other side of its limit."""
    if len(whole := repr(float(number)).removesuffix(".0")) <= 12:
        return whole
    return format_reliability(number, side) if 0.99 < number < 1 else format_number(number, side)


def estimate_text(estimate: Estimate) -> str:
    sides: Iterable[tuple[str, Side]] = (("≥ ", "lower"), ("≤ ", "upper"))
    bounds = [sign + number_text(bound, side) for sign, side in sides if (bound := getattr(estimate, side)) is not None]
    value = "none" if estimate.value is None else number_text(estimate.value)
    return f"{value} ({', '.join(bounds)})" if bounds else value


def _short(result: Shown) -> str:
    given = ((name, getattr(result, name)) for name in telling_fields(result))
    said = [f"{name}={_briefly(value)}" for name, value in given if not is_empty(value)]
    return f"{type(result).__name__}({', '.join([*said, '…'] if len(said) < len(fields_of(result)) else said)})"


def _briefly(value: Any) -> str:
    if isinstance(value, Estimate):
        return estimate_text(value)
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, str):
        return repr(str(value) if len(value) <= _LONGEST_TEXT else f"{value[:_LONGEST_TEXT]}…")
    if len(text := repr(value)) <= _LONGEST_TEXT:
        return text
    return f"<{len(value):,} of them>" if isinstance(value, tuple | list | dict) else f"{type(value).__name__}(…)"
