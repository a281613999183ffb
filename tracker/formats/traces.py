"""One channel of a logger's file, for a study. The file is read as an import reads it."""

import re
from itertools import takewhile

from tracker.domain.entries import Batch, places_of
from tracker.domain.errors import InputError, suggestion
from tracker.domain.notes import worded
from tracker.domain.plan import Plan
from tracker.domain.text import fold, listed
from tracker.domain.units import conversion
from tracker.formats.instruments.channels import Channel
from tracker.formats.source import ReadOptions, Source
from tracker.formats.tables.header_units import name_and_unit, units_named
from tracker.formats.tables.numeric_table import in_a_study

_TOP = 8000  # bytes
_NUMBERS = re.compile(r"\s*[-+]?[\d.]")
_JOINED_TIME = re.compile(r"t(?:ime)?([mun]s)")  # as tMs and timeus
_COUNTER = re.compile(r"(?:sample|scan|point|record|row)s?(?:[ _](?:no|nr|number|#|index))?\.?|index|idx|[ink#]|no\.?")


def read_channel(source: Source, name: str | None, like: str, decimal: str | None, stated: str | None) -> Channel:
    """Its units are as the file gives them, known or not. `stated` is the study's for its plain numbers."""
    from tracker.formats.results import read_results

    try:
        batches = read_results(source, Plan(""), ReadOptions(test="trace", decimal=decimal))
        if not isinstance(batches, list) or any(batch.shape != "curves" for batch in batches):
            raise InputError("it should have a column of times, and one of values for each channel.")
        channel = _chosen([channel for batch in batches for channel in _channels(batch, like)], name)
        if not (channel.unit or stated):
            _refuse_a_unit_aside(source, like, "values")
        if not channel.position_unit:
            _refuse_a_unit_aside(source, "s", "times")
            if any(_COUNTER.fullmatch(fold(batch.headers.get("position") or "")) for batch in batches):
                raise InputError("its samples are numbered, not timed. Give a column such as time [s].")
        return channel
    except InputError as error:
        place = ", ".join(filter(None, (source.label, error.place)))
        raise InputError(worded(error.cause, in_a_study), place=place) from None


def _refuse_a_unit_aside(source: Source, like: str, what: str) -> None:
    """One in a remark above the table may or may not be that of a bare column."""
    top = source.data[:_TOP].decode(errors="ignore").replace("\0", "").splitlines()
    for line in list(takewhile(lambda line: not _NUMBERS.match(line), top))[:-1]:
        for unit in (unit for unit in units_named(line, like) if conversion(unit, like).changes):
            raise InputError(f"it speaks of {unit} above its header. Write the unit of its {what} in their header.")


def _channels(batch: Batch, like: str) -> list[Channel]:
    channels, axis = [], batch.headers.get("position")
    for values in (entry.measurements for entry in batch.entries if entry.measurements):
        for header, rows in places_of(values.columns["characteristic"]).items():
            own = values.at(rows)
            if len(units := set(own.column("unit"))) > 1:
                raise InputError(f'"{header}" is in several units. Give them in one.')
            name, unit = (header, stated) if (stated := units.pop()) else name_and_unit(header, like)
            per = batch.position_units.get(header) or (_time_unit(axis) if axis else None)
            channels.append(Channel(name, unit, own.columns["value"], own.columns.get("position"), per, header))
    return channels


def _time_unit(header: str) -> str | None:
    joined = _JOINED_TIME.fullmatch(fold(header))
    return joined[1] if joined else name_and_unit(header, "s")[1]


def _chosen(channels: list[Channel], wanted: str | None) -> Channel:
    names = [channel.name for channel in channels]
    given = {fold(wanted), fold(name_and_unit(wanted)[0])} if wanted else set()
    found = [c for c in channels if not wanted or fold(wanted) == fold(c.group)]
    found = found or [c for c in channels if fold(c.name) in given]
    if not found:
        raise InputError(
            f'it has no channel "{wanted}".{suggestion(wanted or "", names)}' if wanted else "it has no values."
        )
    if len(found) > 1:
        raise InputError(f'it has several channels: {listed(names, 12)}. Say which, as with column = "{names[-1]}".')
    if not found[0].positions or None in found[0].positions:
        raise InputError("it has no column of times. Put one first, headed such as time [s].")
    return found[0]
