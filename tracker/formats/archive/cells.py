"""One table of a JSON export, read cell by cell into the types that its records need."""

import base64
import dataclasses
import json
import math
from collections.abc import Callable, Sequence
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from tracker.domain.errors import InputError
from tracker.domain.plan import Characteristic
from tracker.domain.text import storable
from tracker.formats.archive.rules import (
    RULES,
    Columns,
    Field,
    Form,
    refuse,
    shown,
)
from tracker.formats.size_limits import NESTING

NOT_FINITE = {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}
_KINDS = {str: "text", int: "a whole number", float: "a number", bool: "true or false", bytes: "base64"}


def read_columns(kind: type, form: Form, table: Any) -> Columns:
    place, table = f"table {form.name}", {"columns": [], "rows": []} if table is None else table
    if not isinstance(table, dict) or {k: type(v) for k, v in table.items()} != {"columns": list, "rows": list}:
        refuse(place, "it should have a list of columns and a list of rows")
    names, rows = table["columns"], table["rows"]
    for name in names:
        if not isinstance(name, str) or name not in form.fields or names.count(name) > 1:
            refuse(place, f"the column {shown(name)} is unknown or repeated")
    for number, row in enumerate(rows, 1):
        if type(row) is not list or len(row) != len(names):
            refuse(f"{place}, row {number}", f"it should be a list of {len(names)} values")
    given, hints, columns = dict(zip(names, zip(*rows, strict=True), strict=False)), get_type_hints(kind), Columns()
    for name, field in form.fields.items():
        if name not in given and field.nullable:
            columns[name] = (None,) * len(rows)
            continue
        reader = _reader(field, hints.get(name, Any), RULES.get(kind, {}).get(name), _is_open_ended(kind, name))
        cells = given.get(name) or (_default(kind, name),) * len(rows)
        columns[name] = _read(cells, reader, field.type, place, name)
    return columns


def _default(kind: type, name: str) -> Any:
    for field in dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ():
        if field.name == name:
            value = field.default_factory() if callable(field.default_factory) else field.default
            return None if value is dataclasses.MISSING else json.loads(json.dumps(value))
    return None


def _read(cells: Sequence[Any], reader: Callable[[Any], Any], kind: type, place: str, name: str) -> Sequence[Any]:
    try:
        if kind in (str, int, bool) and set(map(type, cells)) <= {kind, NoneType}:  # few differ, in a million rows
            values = {cell: reader(cell) for cell in set(cells)}
            return tuple(map(values.__getitem__, cells))
        return tuple(map(reader, cells))
    except InputError:
        for number, cell in enumerate(cells, 1):
            try:
                reader(cell)
            except InputError as error:
                refuse(f'{place}, row {number}, column "{name}"', str(error))
        raise


def _reader(field: Field, hint: Any, rule: Callable[[Any], Any] | None, open_ended: bool) -> Callable[[Any], Any]:
    def read(cell: Any) -> Any:
        if cell is None:
            if not field.nullable:
                raise InputError("a value is missing")
            return None
        if field.type is float and type(cell) is float and not rule and math.isfinite(cell):
            return cell
        try:
            if field.type is float and open_ended and cell in NOT_FINITE.values():
                return float(cell)
            if field.type is bytes:
                return base64.b64decode(cell, validate=True)
            value = _conformed(cell if field.type is object else _conformed(cell, field.type), hint)
            if rule:
                rule(value)
        except InputError:
            raise
        except (ValueError, TypeError, OverflowError):
            raise InputError(f"{shown(cell)} cannot stand here") from None
        return value

    return read


def _conformed(value: Any, hint: Any, depth: int = 0) -> Any:
    """`value`, which must be of the record's declared type. Some JSON writers turn 1.0 into 1, which is undone."""
    origin, parts = get_origin(hint), get_args(hint)
    if depth > NESTING:
        raise InputError(f"it is nested more than {NESTING} deep")
    if hint is Any:
        nested: dict[type, Any] = {dict: dict[str, Any], list: list[Any]}
        return value if type(value) is int else _conformed(value, nested.get(type(value), type(value)), depth)
    if origin in (Union, UnionType):
        options = [part for part in parts if part is not NoneType]
        return None if value is None else _conformed(value, options[0] if len(options) == 1 else Any, depth)
    if origin is Literal and value in parts:
        return value
    if origin is dict and type(value) is dict:
        return {storable(key): _conformed(item, parts[1], depth + 1) for key, item in value.items()}
    if origin in (tuple, list) and type(value) is list:
        each = parts[:1] * len(value) if origin is list or parts[-1] is ... else parts
        return [_conformed(item, part, depth + 1) for item, part in zip(value, each, strict=True)]
    if hint is float and type(value) in (int, float) and math.isfinite(value):
        return float(value)
    if hint is not float and type(value) is hint and not (hint is int and abs(value) >= 2**31 - 1):
        return storable(value) if isinstance(value, str) else value
    if origin is None and hint not in (*_KINDS, NoneType):  # a type of its own, which the store holds as JSON
        return _conformed(value, Any, depth)
    wanted = " or ".join(map(str, parts)) if origin is Literal else _KINDS.get(hint, "of the right form")
    raise InputError(f"{shown(value)} is not {wanted}")


def _is_open_ended(kind: type, name: str) -> bool:
    """Whether a number may be NaN or infinite."""
    return name not in RULES.get(kind, {}) and kind is not Characteristic
