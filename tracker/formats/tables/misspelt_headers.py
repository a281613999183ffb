"""Columns that would be kept as attributes, though they seem meant for a field that a verdict rests on."""

from collections.abc import Iterator

from tracker.domain.controls import Option
from tracker.domain.near_misses import is_near_miss
from tracker.domain.notes import Advice
from tracker.formats.tables.headers import ATTRIBUTE, Column, headers_of, key
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.table import Table

_JUDGED = ("outcome", "defects", "defect", "title", "severity", "configuration", "article", "duration", "unit")
_SHORTEST = 6  # under that, one letter makes another word: `model` is no slip for `mode`


def misspelt_headers(table: Table, layout: Layout) -> list[tuple[str, str]]:
    faults: list[tuple[str, str]] = []
    for column in (c for c in layout.attributes if c.rank >= 0 and not (c.field or c.measured)):
        if (meant := next(_perhaps_meant(column, layout), None)) and any(table.columns[column.index]):
            cause = Advice(
                'it may be a slip for "{name}". Correct it, or use {keep} if it is not.',
                name=meant,
                keep=Option("map", {f"{ATTRIBUTE} {column.header}": column.header}),
            )
            faults.append((f'column "{column.header}"', cause))
    return faults


def _perhaps_meant(column: Column, layout: Layout) -> Iterator[str]:
    written = key(column.name)
    lacking = [header for field in _JUDGED if field not in layout.fields for header in headers_of(field)]
    units = [f"{key(value.name)} units" for value in layout.values if not value.unit]
    for header in (*lacking, *units):
        telling = len(header) >= _SHORTEST or (len(header) == _SHORTEST - 1 and sorted(written) == sorted(header))
        if telling and written[:1] == header[0] and is_near_miss(written, header):
            yield header
