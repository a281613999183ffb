"""Results as JSON and CSV."""

import csv
import dataclasses
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from tracker.domain.controls import Dialect, in_terminal
from tracker.domain.notes import worded

# What a spreadsheet would run. A leading apostrophe is doubled, so that the guard can be taken off again.
_FORMULA = re.compile(r"'*[\s]*[=+\-@＝＋－＠]|'*[\t\r]")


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


def to_json(value: Any) -> str:
    return json.dumps(plain(value), indent=2, ensure_ascii=False, allow_nan=False)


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


def results_to_csv(results: Iterable[Any], headers: Sequence[str]) -> str:
    """One row a result. `alpha.lower` becomes the column alpha_lower. `headers` serve where there are no rows."""
    rows = [_flat(plain(result)) for result in results]
    names = list(dict.fromkeys(name for row in rows for name in row)) or list(headers)
    return to_csv(names, ([row.get(name) for name in names] for row in rows))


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
