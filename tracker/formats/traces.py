"""One channel of a logger's file, for a study. The file is read as an import reads it."""

from tracker.domain.entries import Batch, places_of
from tracker.domain.errors import InputError, suggestion
from tracker.domain.notes import worded
from tracker.domain.plan import Plan
from tracker.domain.text import fold, listed
from tracker.formats.instruments.channels import Channel
from tracker.formats.source import ReadOptions, Source
from tracker.formats.tables.header_units import name_and_unit
from tracker.formats.tables.numeric_table import in_a_study


def read_channel(source: Source, name: str | None, like: str, decimal: str | None) -> Channel:
    """Its units are as the file gives them, known or not."""
    from tracker.formats.results import read_results

    try:
        batches = read_results(source, Plan(""), ReadOptions(test="trace", decimal=decimal))
        if not isinstance(batches, list) or any(batch.shape != "curves" for batch in batches):
            raise InputError("it should have a column of times, and one of values for each channel.")
        return _chosen([channel for batch in batches for channel in _channels(batch, like)], name)
    except InputError as error:
        place = ", ".join(filter(None, (source.label, error.place)))
        raise InputError(worded(error.cause, in_a_study), place=place) from None


def _channels(batch: Batch, like: str) -> list[Channel]:
    channels, axis = [], batch.headers.get("position")
    for values in (entry.measurements for entry in batch.entries if entry.measurements):
        for header, rows in places_of(values.columns["characteristic"]).items():
            own = values.at(rows)
            if len(units := set(own.column("unit"))) > 1:
                raise InputError(f'"{header}" is in several units. Give them in one.')
            name, unit = (header, stated) if (stated := units.pop()) else name_and_unit(header, like)
            per = batch.position_units.get(header) or (name_and_unit(axis, "s")[1] if axis else None)
            channels.append(Channel(name, unit, own.columns["value"], own.columns.get("position"), per, header))
    return channels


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
