"""A TDMS file: groups of channels, each timed by its own start and increment or by a channel of its group."""

import math
from typing import Any

from tracker.domain.errors import InputError
from tracker.domain.text import fold, listed
from tracker.domain.units import is_unit
from tracker.formats.instruments.channels import Channel, Recording, evenly_spaced
from tracker.formats.instruments.settings import Setting
from tracker.formats.instruments.tdms_file import Stored, open_tdms
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.tables.position import is_counter, is_time, unit_in_header
from tracker.formats.values.numbers import looks_numeric, read_number
from tracker.formats.values.overloads import code_value
from tracker.formats.values.unit_words import symbol_of

_SAMPLE = 2_000  # values
_EPOCH = 1e9  # seconds; no test runs for thirty years


def is_tdms(data: bytes) -> bool:
    return data.startswith((b"TDSm", b"TDSh")) and b"\0" in data[4:12]


def read_tdms(data: bytes, vocabulary: Vocabulary) -> Recording:
    properties, stored = open_tdms(data)
    recording = Recording("a TDMS file", settings=[Setting(name, (str(value),)) for name, value in properties])
    for group in dict.fromkeys(channel.group for channel in stored):
        _read_group([channel for channel in stored if channel.group == group], vocabulary, recording)
    return recording


def _read_group(group: list[Stored], vocabulary: Vocabulary, recording: Recording) -> None:
    clocks = [stored for stored in group if _is_clock(stored, vocabulary)]
    for stored in group:
        if any(stored is clock for clock in clocks) or _is_counter(stored, vocabulary):
            continue
        values = _values(stored)
        if values is None:
            texts = tuple(dict.fromkeys(map(str, stored.data)))
            recording.settings.append(Setting(stored.name, texts))
            recording.notices.append(f'"{stored.name}" holds text, which is not stored: {listed(texts)}.')
            continue
        clock = _clock_of(stored, group, clocks)
        positions, unit = _from_clock(clock) if clock else _from_waveform(stored)
        recording.channels.append(Channel(_name(stored), _unit(stored), values, positions, unit, stored.group))


def _unit(stored: Stored) -> str | None:
    stated = stored.properties.get("unit_string") or stored.properties.get("NI_UnitDescription")
    in_name = unit_in_header(stored.name) if stored.name.endswith(("]", ")")) else ""
    return str(stated).strip() if stated else in_name if is_unit(in_name) else None


def _name(stored: Stored) -> str:
    """Less the brackets that give its unit."""
    unit = _unit(stored)
    if unit and stored.name.endswith(("]", ")")) and unit_in_header(stored.name) == symbol_of(unit):
        return stored.name[: max(map(stored.name.rfind, "[("))].strip() or stored.name
    return stored.name


def _first_cells(stored: Stored) -> list[str]:
    return [str(value) for value in stored.data[:_SAMPLE].tolist()]


def _is_clock(stored: Stored, vocabulary: Vocabulary) -> bool:
    if not len(stored.data) or stored.data.dtype.kind not in "Mfiu":
        return False
    if stored.data.dtype.kind == "M" or vocabulary.mapped.get(fold(stored.name)) in ("time", "position"):
        return True
    if len(stored.data) == 1 or fold(_name(stored)) in vocabulary.planned:
        return False
    # A delay that happens to grow has a unit of time too, so beside a waveform's own timing the name must say it.
    header = stored.name if _has_timing(stored) else f"{_name(stored)} [{_unit(stored) or ''}]"
    return is_time(header, _first_cells(stored))


def _is_counter(stored: Stored, vocabulary: Vocabulary) -> bool:
    cells = _first_cells(stored)
    free = fold(stored.name) not in vocabulary.planned and not _unit(stored)
    return free and len(cells) > 1 and is_counter(stored.name, cells)


def _has_timing(stored: Stored) -> bool:
    return "wf_increment" in stored.properties


def _clock_of(stored: Stored, group: list[Stored], clocks: list[Stored]) -> Stored | None:
    """Of the time channels that are as long as it, the nearest before it, or else the first."""
    places = {channel.name: place for place, channel in enumerate(group)}
    fitting = [clock for clock in clocks if len(clock.data) == len(stored.data)]
    before = [clock for clock in fitting if places[clock.name] < places[stored.name]]
    return before[-1] if before else next(iter(fitting), None)


def _from_clock(clock: Stored) -> tuple[list[float], str | None]:
    if clock.data.dtype.kind == "M":
        microseconds = (clock.data - clock.data[0]).astype("timedelta64[us]").astype("int64")
        return (microseconds / 1e6).tolist(), "s"
    times, unit = _floats(clock.data), symbol_of(_unit(clock) or "") or None
    if not math.isfinite(sum(times)):
        raise InputError(f'the time channel "{clock.name}" has a value that is no number.')
    if unit in ("s", None) and _EPOCH <= times[0] < 5 * _EPOCH:
        return [round(time - times[0], 6) for time in times], "s"
    return times, unit


def _from_waveform(stored: Stored) -> tuple[list[float] | None, str | None]:
    properties = stored.properties
    start, step = properties.get("wf_start_offset", 0.0), properties.get("wf_increment")
    if not step or not all(isinstance(number, int | float) and math.isfinite(number) for number in (start, step)):
        return None, None
    in_time = fold(str(properties.get("wf_xname") or "time")) == "time"
    unit = symbol_of(str(properties.get("wf_xunit_string") or "")) or ("s" if in_time else None)
    return evenly_spaced(float(start), float(step), len(stored.data)), unit


def _values(stored: Stored) -> list[float | None] | None:
    """None for a channel of words."""
    if stored.data.dtype.kind in "fiub" or not len(stored.data):
        return list(_floats(stored.data)) if len(stored.data) else []
    if stored.data.dtype.kind == "c":
        raise InputError(f'the channel "{stored.name}" holds complex numbers. Save its magnitude or its parts.')
    cells = [str(cell).strip() for cell in stored.data]
    if not any(map(looks_numeric, cells)):
        return None
    try:
        return [code if (code := code_value(cell)) is not None or not cell else read_number(cell) for cell in cells]
    except InputError as error:
        if 2 * sum(map(looks_numeric, cells)) <= len(cells):
            return None
        raise error.within(f'channel "{stored.name}"') from None


def _floats(data: Any) -> list[float]:
    """A single-precision 0.1 is taken as 0.1, so that it meets a limit of 0.1."""
    exact = data.astype(str) if data.dtype.kind == "f" and data.dtype.itemsize == 4 else data
    numbers: list[float] = exact.astype(float).tolist()
    return numbers
