"""A long file of bare numbers. Its first rows are read as any table is, and numpy reads the rest in the same way."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from tracker.domain.entries import Batch, Measurements, places_of
from tracker.domain.errors import InputError
from tracker.formats.instruments.samples import Opening
from tracker.formats.source import ReadOptions
from tracker.formats.values.overloads import LEAST_CODE

if TYPE_CHECKING:
    from tracker.curves.packing import Floats

_LONG = 1_000_000  # characters; a shorter file is read before numpy has loaded
_FIRST_ROWS = 250


def read_long_file(text: str, options: ReadOptions, read: Callable[[str], list[Batch]]) -> list[Batch] | None:
    """None wherever the rest may hold what the first rows do not. `read` then reads it all, and names any fault."""
    if len(text) < _LONG or options.test is None or options.header_row is not None:
        return None
    opening = Opening(text, options.delimiter)
    if len(opening.run) <= _FIRST_ROWS or opening.run.stop < len(opening.lines):
        return None
    start, end = (opening.offsets[opening.run.start + rows] for rows in (0, _FIRST_ROWS))
    try:
        batches = read(text[:end])
    except InputError:
        return None
    if len(batches) != 1 or not _is_only_samples(batches[0]):
        return None
    entry, numbers = batches[0].entries[0], _numbers(text[start:], opening.delimiter, text[start:end])
    whole = None if numbers is None else _continued(entry.measurements, numbers)
    if whole is None:
        return None
    entry.measurements = whole
    return batches


def _is_only_samples(batch: Batch) -> bool:
    if batch.shape != "curves" or len(batch.entries) != 1 or batch.entries[0].fields.keys() - {"outcome"}:
        return False
    columns = batch.entries[0].measurements.columns
    return columns.keys() == {"test", "characteristic", "value", "unit", "position"}


def _numbers(body: str, delimiter: str, first_rows: str) -> "Floats | None":
    """A row for each column."""
    import numpy as np

    if delimiter != "," and "," in first_rows:
        if "." in body:
            return None
        body = body.replace(",", ".")
    elif delimiter == ";" and "." not in first_rows and "." in body:  # 1.234 may then be over a thousand
        return None
    lines = body.split("\n")
    if delimiter != " " and re.match(rf".*{re.escape(delimiter)}\r?\n", first_rows):
        lines = [line.rstrip("\r").removesuffix(delimiter) for line in lines]
    try:
        columns = np.loadtxt(lines, delimiter=None if delimiter == " " else delimiter, comments=None, ndmin=2).T
    except ValueError:
        return None
    return columns if np.abs(columns).max() < LEAST_CODE else None


def _continued(first: Measurements, columns: "Floats") -> Measurements | None:
    """Each column must begin as the position or as one of the channels was read, and in their order."""
    import numpy as np

    channels = [first.at(rows).columns for rows in places_of(first.columns["characteristic"]).values()]
    beginnings = columns[:, :_FIRST_ROWS].tolist()
    if not channels or (positions := channels[0]["position"]) not in beginnings:
        return None
    place = beginnings.index(positions)
    read = [(channel["position"], channel["value"]) for channel in channels]
    if beginnings.count(positions) > 1 or read != [(positions, b) for b in beginnings if b != positions]:
        return None
    if not (np.diff(columns[place]) >= 0).all():
        return None
    whole, size, positions = Measurements(), columns.shape[1], columns[place].tolist()
    for channel, values in zip(channels, np.delete(columns, place, axis=0), strict=True):
        alike = {name: [channel[name][0]] * size for name in ("test", "characteristic", "unit")}
        whole.extend(Measurements(**alike, position=positions, value=values.tolist()))
    return whole
