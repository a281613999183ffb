"""Results as JSON and CSV."""

import csv
import dataclasses
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from tracker.domain.controls import Dialect, in_terminal
from tracker.domain.notes import worded

# What a spreadsheet would run. A leading apostrophe is doubled, so that the guard can be taken off again.
_FORMULA = re.compile(r"'*[\s]*[=+\-@＝＋－＠]|'*[\t\r]")
_UNESCAPED_CONTROL = re.compile("[\x7f-\x9f\u202a-\u202e\u2066-\u2069]")  # JSON allows these, and terminals obey them


def plain(value: Any, dialect: Dialect = in_terminal) -> Any:
    """Dictionaries, lists and scalars. A number that is not finite becomes None."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, str):
        return worded(value, dialect)
    if value is None or isinstance(value, int):
        return value
    if dataclasses.is_dataclass(value):
        shown = (field.name for field in dataclasses.fields(value) if field.metadata.get("json", True))
        return {name: plain(getattr(value, name), dialect) for name in shown}
    if hasattr(value, "tolist"):  # a numpy array
        return plain(value.tolist(), dialect)
    if isinstance(value, Mapping):
        return {key: plain(item, dialect) for key, item in value.items()}
    return [plain(item, dialect) for item in value]


def to_json(value: Any, indent: int | None = 2) -> str:
    text = json.dumps(plain(value), indent=indent, ensure_ascii=False, allow_nan=False)
    return _UNESCAPED_CONTROL.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def to_csv(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    file = io.StringIO()
    writer = csv.writer(file)
    for row in (headers, *rows):
        writer.writerow([guarded(cell) if isinstance(cell, str) else cell for cell in row])
    return file.getvalue()


def results_to_csv(results: Iterable[Any], kind: type, dialect: Dialect = in_terminal) -> str:
    """One row a result. Their `kind` gives the headers where there are none."""
    rows = flat_rows(results, dialect)
    names = list(dict.fromkeys(name for row in rows for name in row) or columns_of(kind))
    return to_csv(names, ([row.get(name) for name in names] for row in rows))


def flat_rows(results: Iterable[Any], dialect: Dialect = in_terminal) -> list[dict[str, Any]]:
    """`alpha.lower` becomes the column alpha_lower, and a list one text."""
    return [_flat(plain(result, dialect)) for result in results]


def columns_of(kind: type, prefix: str = "") -> dict[str, Any]:
    """Those that `flat_rows` gives for every result of a kind, with their types."""
    columns: dict[str, Any] = {}
    hints = get_type_hints(kind)
    for name in (field.name for field in dataclasses.fields(kind) if field.metadata.get("json", True)):
        kinds = get_args(hints[name]) if get_origin(hints[name]) in (Union, UnionType) else [hints[name]]
        if isinstance(hints[name], type) and dataclasses.is_dataclass(hints[name]):
            columns |= columns_of(hints[name], f"{prefix}{name}_")
        elif not any(dataclasses.is_dataclass(each) or get_origin(each) is dict for each in kinds):
            columns[prefix + name] = hints[name]
    return columns


def _flat(fields: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for name, value in fields.items():
        if isinstance(value, dict):
            cells |= _flat(value, f"{prefix}{name}_")
        else:
            cells[prefix + name] = "; ".join(map(_in_one_cell, value)) if isinstance(value, list) else value
    return cells


def _in_one_cell(item: Any) -> str:
    parts = item.values() if isinstance(item, dict) else [item]
    return " ".join(str(part) for part in parts if part is not None)
