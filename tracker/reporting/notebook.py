"""A result as HTML for a notebook: its fields, its lists as small tables, its notes and any charts."""

import dataclasses
from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from gettext import NullTranslations
from html import escape
from typing import Any

from tracker.assess.results import Assessment
from tracker.domain.estimate import Estimate
from tracker.domain.shown import estimate_text, fields_of, is_empty, number_text, telling_fields
from tracker.reporting.wording import brief, printable

_MOST_ROWS, _MOST_NUMBERS, _LONGEST = 20, 6, 600
_NOTES = ("notes", "notices")
_LEFT = 'style="text-align: left"'


def as_html(result: Any) -> str:
    """The classes keep a dollar in users' text from being set as mathematics."""
    parts = [_rows(result)] if isinstance(result, list) else _parts(result)
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def as_image(svg: bytes, title: str) -> str:
    source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
    return f'<img alt="{_text(title)}" src="{source}" style="max-width: 100%">'


def _parts(result: Any) -> Iterator[str]:
    names = dict.fromkeys([*telling_fields(result), *fields_of(result)])
    values = {name: value for name in names if not is_empty(value := getattr(result, name))}
    notes = [note for name in _NOTES if isinstance(values.get(name), tuple) for note in values.pop(name)]
    lists = {name: values.pop(name) for name in list(values) if _is_a_table(values[name])}
    telling = {name: values.pop(name) for name in telling_fields(result) if name in values}
    yield _pairs(telling, type(result).__name__)
    if notes:
        yield f"<ul>{''.join(f'<li>{_text(note)}</li>' for note in notes)}</ul>"
    yield from (_rows(items, name) for name, items in lists.items())
    if isinstance(result, Assessment):
        yield from _charts(result)
    if values:
        yield f"<details><summary>More fields</summary>{_pairs(values)}</details>"


def _is_a_table(value: Any) -> bool:
    return isinstance(value, tuple | list) and dataclasses.is_dataclass(value[0]) and not isinstance(value[0], Estimate)


def _pairs(values: Mapping[str, Any], caption: str = "") -> str:
    rows = (f"<tr><th {_LEFT}>{name}</th><td {_LEFT}>{_text(value)}</td></tr>" for name, value in values.items())
    return f"<table>{_caption(caption)}{''.join(rows)}</table>"


def _rows(items: Sequence[Any], caption: str = "") -> str:
    """The first and the last of a long list."""
    if not items:
        return "<p>None.</p>"
    if not all(type(item) is type(items[0]) and dataclasses.is_dataclass(item) for item in items):
        return f"<ul>{''.join(f'<li>{_text(item)}</li>' for item in items)}</ul>"
    hidden, half = len(items) - _MOST_ROWS, _MOST_ROWS // 2
    shown = [*items[:half], *items[-half:]] if hidden > 0 else items
    names = [name for name in telling_fields(items[0]) if not all(is_empty(getattr(item, name)) for item in shown)]
    rows = ["".join(f"<td {_LEFT}>{_text(getattr(item, name))}</td>" for name in names) for item in shown]
    if hidden > 0:
        rows.insert(half, f'<td {_LEFT} colspan="{len(names)}">… {hidden:,} more …</td>')
    header = "".join(f"<th {_LEFT}>{name}</th>" for name in names)
    return f"<table>{_caption(caption)}{''.join(f'<tr>{row}</tr>' for row in (header, *rows))}</table>"


def _caption(text: str) -> str:
    return f'<caption style="text-align: left; caption-side: top; font-weight: bold">{text}</caption>' if text else ""


def _charts(result: Assessment) -> Iterator[str]:
    from tracker.reporting.charts.canvas import Canvas
    from tracker.reporting.charts.study import draw_plot

    canvas = Canvas("svg", NullTranslations().gettext)
    for plot in result.plots:
        yield f"<p>{_text(plot.title)}</p>"
        yield as_image(canvas.picture((6, 3.8 if plot.y_ticks or plot.field else 3), draw_plot, plot), plot.title)


def _text(value: Any) -> str:
    return escape(printable(brief(_worded(value), _LONGEST)))


def _worded(value: Any) -> str:
    if is_empty(value):
        return ""
    if isinstance(value, Estimate):
        return estimate_text(value)
    if isinstance(value, float):
        return number_text(value)
    if dataclasses.is_dataclass(value):
        value = {name: getattr(value, name) for name in getattr(value, "_brief", "").split() or fields_of(value)}
    if isinstance(value, Mapping):
        return ", ".join(f"{name}: {_worded(item)}" for name, item in value.items() if not is_empty(item))
    if isinstance(value, tuple | list):
        more = f" … and {len(value) - _MOST_NUMBERS:,} more" if len(value) > _MOST_NUMBERS else ""
        parts = list(map(_worded, value[:_MOST_NUMBERS]))
        return (" " if all(part.endswith(".") for part in parts) else "; ").join(parts) + more
    return str(value)
