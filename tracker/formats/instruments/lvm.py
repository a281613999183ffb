"""A LabVIEW measurement file (.lvm), after NI's "Specification for the LabVIEW Measurement File"."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from datetime import date

from tracker.domain.errors import FileError, InputError
from tracker.domain.text import listed
from tracker.domain.units import is_unit
from tracker.formats.instruments.channels import Channel, Recording, evenly_spaced
from tracker.formats.instruments.lvm_segments import Segment, split_segments, unescaped
from tracker.formats.instruments.settings import Setting
from tracker.formats.values.dates import clock_seconds
from tracker.formats.values.numbers import bare_numbers, read_number
from tracker.formats.values.overloads import code_value
from tracker.formats.values.unit_words import symbol_of

_X_UNITS = {"": "s", "time": "s", "frequency": "Hz"}
_OF_THE_FORMAT = re.compile(r"LabVIEW.*|\w+_Version|\w*Separator|Multi_Headings|[XY]_\w+|Time_Pref|Channels|Samples|X0")
_NAME_AND_UNIT = re.compile(r"(.+?)\s*[\[(]([^\[\]()]+)[\])]")


@dataclass(slots=True)
class _Part:
    """What one segment holds of one channel."""

    channel: Channel
    began: float | None  # seconds on the calendar


def is_lvm(text: str) -> bool:
    return bool(re.match(r'\s*"?LabVIEW Measurement"?[\t,; ]*[\r\n]', text[:200]))


def read_lvm(text: str) -> Recording:
    header, segments = split_segments(text)
    recording = Recording("a LabVIEW measurement file")
    for tags in (header, segments[0].tags):
        stated = ((name, cells) for name, cells in tags.items() if not _OF_THE_FORMAT.fullmatch(name))
        recording.settings += [Setting(name, _distinct(cells[1:])) for name, cells in stated]
    parts: dict[tuple[str, int], list[_Part]] = {}
    for segment in segments:
        namesakes: Counter[str] = Counter()
        for column in _channel_columns(segment):
            part = _Part(_channel(segment, column, recording.notices), _began(segment, column))
            namesakes[part.channel.name] += 1
            parts.setdefault((part.channel.name, namesakes[part.channel.name]), []).append(part)
    recording.channels = [_joined(of_one, recording.notices) for of_one in parts.values()]
    if comments := _distinct([cell for segment in segments for cell in _comments(segment)]):
        recording.settings.append(Setting("Comment", comments))
        recording.notices.append(f"Comments in its rows, which are not stored: {listed(comments)}.")
    recording.notices = list(dict.fromkeys(recording.notices))
    return recording


def _distinct(cells: list[str]) -> tuple[str, ...]:
    return tuple(map(unescaped, filter(None, dict.fromkeys(cells))))


def _width(segment: Segment) -> int:
    """The columns before the comments."""
    last = max((place for place, name in enumerate(segment.names) if name), default=-1)
    return last if segment.names[last:][:1] == ["Comment"] else last + 1


def _channel_columns(segment: Segment) -> list[int]:
    return [column for column in range(_width(segment)) if segment.names[column] != "X_Value"]


def _comments(segment: Segment) -> list[str]:
    width = _width(segment)
    return [cell for row in segment.rows for cell in row[width:]]


def _channel(segment: Segment, column: int, notices: list[str]) -> Channel:
    name, unit = _name_and_unit(segment.names[column] or f"column {column + 1}", segment.tag("Y_Unit_Label", column))
    values = _numbers(segment, column)
    rows = [row for row, value in enumerate(values) if value is not None]
    stated = segment.tag("Samples", column)
    if stated.isdecimal() and len(rows) < int(stated):
        notices.append(f'"{name}" has {len(rows):,} of the {int(stated):,} samples that its header states.')
    positions, position_unit = _positions(segment, column, rows, notices)
    return Channel(name, unit, [values[row] for row in rows], positions, position_unit)


def _name_and_unit(header: str, label: str) -> tuple[str, str | None]:
    """Brackets that repeat the unit, or give the only one, are no part of the name."""
    match = _NAME_AND_UNIT.fullmatch(header)
    if match and (symbol_of(match[2]) == symbol_of(label) or (not label and is_unit(symbol_of(match[2])))):
        return match[1], match[2]
    return header, unescaped(label) or None


def _positions(
    segment: Segment, column: int, rows: list[int], notices: list[str]
) -> tuple[list[float] | None, str | None]:
    label, dimension = segment.tag("X_Unit_Label", column), segment.tag("X_Dimension", column)
    unit = symbol_of(label) or _X_UNITS.get(dimension.casefold())
    x_column = max(place for place in range(column) if segment.names[place] == "X_Value")
    written, spacing = _numbers(segment, x_column), _spacing(segment, column)
    # One column of X is valid only for the first channel, and for those that were sampled like it.
    if written.count(None) < len(written) and (spacing is None or spacing == _spacing(segment, x_column + 1)):
        return [_x_at(segment, written, row) for row in rows], unit
    if spacing is None:
        return None, None
    if segment.tag("Samples", column) == "1" and len(rows) > 1 and spacing[1] == 1:
        notices.append("Its rows were written one by one with no time, so their positions only count them.")
        unit = None
    spaced = evenly_spaced(*spacing, len(segment.rows))
    return [spaced[row] for row in rows], unit


def _x_at(segment: Segment, written: list[float | None], row: int) -> float:
    if (x := written[row]) is None or not math.isfinite(x):
        raise FileError([(f"row {segment.numbers[row]}", "the time or position is missing.")])
    return x


def _spacing(segment: Segment, column: int) -> tuple[float, float] | None:
    """The first position, and the step."""
    start, step = segment.tag("X0", column) or "0", segment.tag("Delta_X", column)
    numbers = bare_numbers([start.replace(",", "."), step.replace(",", ".")], ".")
    return (numbers[0], numbers[1]) if numbers and numbers[1] else None


def _numbers(segment: Segment, column: int) -> list[float | None]:
    """LabVIEW writes no thousands marks, so a comma in a number is its decimal mark."""
    cells = [row[column].replace(",", ".") if column < len(row) else "" for row in segment.rows]
    if all(cells) and (numbers := bare_numbers(cells, ".")) is not None:
        return list(numbers)
    values: list[float | None] = []
    for number, cell in zip(segment.numbers, cells, strict=True):
        try:
            code = code_value(cell)
            values.append(code if code is not None or not cell else read_number(cell, "."))
        except InputError as error:
            raise FileError([(f'row {number}, column "{segment.names[column]}"', error.message)]) from None
    return values


def _began(segment: Segment, column: int) -> float | None:
    try:
        day = date.fromisoformat(segment.tag("Date", column).replace("/", "-"))
    except ValueError:
        return None
    seconds = clock_seconds(segment.tag("Time", column))
    return None if seconds is None else (day - date(2000, 1, 1)).days * 86_400 + seconds


def _joined(parts: list[_Part], notices: list[str]) -> Channel:
    """A segment whose X starts again is placed by the time at which it began."""
    first, *others = [part for part in parts if part.channel.values] or parts[:1]
    whole = first.channel
    for part in others:
        more = part.channel
        if (more.unit, more.position_unit, not more.positions) != (
            whole.unit,
            whole.position_unit,
            not whole.positions,
        ):
            raise InputError(f'the segments of "{whole.name}" differ in their units. Save them as separate files.')
        whole.values += more.values
        if whole.positions is None or more.positions is None:
            continue
        later = part.began - first.began if part.began and first.began and whole.position_unit == "s" else 0
        if more.positions[0] > whole.positions[-1]:
            whole.positions += more.positions
        elif later > 0:
            shift = round(later, 6) + whole.positions[0] - more.positions[0]
            whole.positions += [round(position + shift, 12) for position in more.positions]
        else:
            notices.append(f'The segments of "{whole.name}" each start again, so their points share positions.')
            whole.positions += more.positions
    return whole
