"""The JSON export: a campaign's whole history as text, and back. Nothing in such a file is taken on trust."""

import base64
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from tracker.domain.controls import Command
from tracker.domain.errors import FileError, InputError
from tracker.domain.notes import Advice
from tracker.domain.records import Revision
from tracker.formats.archive.cells import NOT_FINITE, read_columns
from tracker.formats.archive.rules import (
    Form,
    History,
    check_plan,
    check_references,
    check_revisions,
    refuse,
    shown,
)
from tracker.formats.size_limits import NESTING

FORMAT = "campaign-tracker export"
VERSION = 1

_MARK = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def is_archive(text: str) -> bool:
    return bool(re.match(r"[\s\ufeff]*\{", text) and _MARK.search(text))


def write_archive(history: History, forms: Mapping[type, Form], schema: str) -> bytes:
    """One row a line. It holds no time of export and no campaign name, so one history is always the same file."""
    tables = []
    for kind, form in forms.items():
        used = {name: cells for name, cells in history[kind].items() if cells.count(None) < len(cells)}
        rows = zip(*(_written(cells, form.fields[name].type) for name, cells in used.items()), strict=True)
        body = ",".join(f"\n{_encode(row)}" for row in rows)
        tables.append(f'"{form.name}": {{"columns": {_encode(list(used))}, "rows": [{body}]}}')
    head = f'{{"format": "{FORMAT}", "version": {VERSION}, "schema": "{schema}", "tables": {{\n'
    return (head + ",\n".join(tables) + "\n}}\n").encode()


def _written(cells: Sequence[Any], kind: type) -> Iterable[Any]:
    if kind is float:
        return (cell if cell is None or math.isfinite(cell) else NOT_FINITE[repr(cell)] for cell in cells)
    return (None if cell is None else base64.b64encode(cell).decode() for cell in cells) if kind is bytes else cells


def read_archive(text: str, forms: Mapping[type, Form], schema: str, chained_since: str) -> History:
    """Every column of `forms`, with its default where an older export lacks it."""
    made, tables = _tables(text, schema)
    for name in tables.keys() - {form.name for form in forms.values()}:
        refuse("", f"it has an unknown table {shown(name)}")
    history = {kind: read_columns(kind, form, tables.get(form.name)) for kind, form in forms.items()}
    check_revisions(history, forms)
    check_references(history, forms)
    check_plan(history)
    if made >= chained_since and None in history[Revision]["hash"]:
        refuse("table revision", "a revision has no hash")
    return history


def check_hashes(history: History, computed: Sequence[str]) -> None:
    for number, (stated, due) in enumerate(zip(history[Revision]["hash"], computed, strict=True), 1):
        if stated not in (None, due):
            cause = Advice(
                "its rows do not match its hash. The export was edited, or its database was: run {verify} there, "
                "and export it again.",
                verify=Command("db verify"),
            )
            raise FileError([(f"revision {number}", cause)])


def _tables(text: str, schema: str) -> tuple[str, dict[str, Any]]:
    try:
        document = json.loads(text.removeprefix("\ufeff"))
    except RecursionError:
        refuse("", f"it is nested more than {NESTING} deep")
    except json.JSONDecodeError as error:
        refuse(f"line {error.lineno}", f"this is not JSON: {error.msg}")
    except ValueError:
        refuse("", "it holds a number that is too long")
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(Advice("it is not a file that {export} wrote.", export=Command("export")))
    version, made = document.get("version"), document.get("schema")
    if type(version) is not int or version < 1:
        refuse("", "it has no version")
    if version > VERSION:
        raise InputError(f"it is version {version} of the export format, and this release reads {VERSION}. Upgrade.")
    if not (isinstance(made, str) and re.fullmatch("[0-9]{4}", made) and isinstance(document.get("tables"), dict)):
        refuse("", "it has no schema number or no tables")
    if made > schema:
        raise InputError(f"it is from a newer release, with schema {made} where this one has {schema}. Upgrade.")
    for key in document.keys() - {"format", "version", "schema", "tables"}:
        refuse("", f"it has an unknown key {shown(key)}")
    return made, dict(document["tables"])
