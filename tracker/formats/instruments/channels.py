"""Channels whose file says exactly what they are, on their way to one test's curves."""

from collections import Counter
from dataclasses import dataclass, field, replace
from decimal import Decimal

from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry, Measurements
from tracker.domain.errors import InputError, suggestion
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.domain.text import fold, listed
from tracker.formats.instruments.settings import Setting, tell_of_settings
from tracker.formats.shapes.curve_columns import has_limits, told_apart, unit_on_record
from tracker.formats.tables.headers import ATTRIBUTE, FIELDS, Vocabulary
from tracker.formats.values.overloads import no_reading_notice, void_codes


@dataclass(slots=True)
class Channel:
    name: str
    unit: str | None
    values: list[float | None]  # None for a blank
    positions: list[float] | None = None
    position_unit: str | None = None
    group: str = ""

    @property
    def full_name(self) -> str:
        return f"{self.group}/{self.name}" if self.group else self.name


@dataclass(slots=True)
class Recording:
    kind: str  # such as "a TDMS file"
    channels: list[Channel] = field(default_factory=list)
    settings: list[Setting] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def evenly_spaced(start: float, step: float, count: int) -> list[float]:
    """Worked out in whole numbers, so that three steps of 0.1 are 0.3."""
    first, size, power = on_one_scale(Decimal(repr(start)), Decimal(repr(step)))
    scale: int = 10**-power
    return [(first + place * size) / scale for place in range(count)]


def on_one_scale(start: Decimal, step: Decimal) -> tuple[int, int, int]:
    """Both as whole multiples of one power of ten, and that power."""
    power = min(int(start.as_tuple().exponent), int(step.as_tuple().exponent), 0)
    return int(start.scaleb(-power)), int(step.scaleb(-power)), power


def to_batch(recording: Recording, vocabulary: Vocabulary, plan: Plan) -> Batch:
    if vocabulary.test is None:
        cause = "it is {kind}, which belongs to one test. Name that test with {id}."
        raise InputError(Advice(cause, kind=recording.kind, id=Option("test", "ID")))
    entry = Entry(vocabulary.test)
    batch = Batch("curves", [entry], reading=[recording.kind], notices=list(recording.notices))
    channels = _named(recording.channels, vocabulary, plan, batch.notices)
    if not channels:
        raise InputError(f"it is {recording.kind} with no values in it.")
    for channel in channels:
        _add(batch, entry, channel)
    if unplaced := [channel.name for channel in channels if channel.positions is None and len(channel.values) > 1]:
        batch.notices.append(f"No time or position was found, so these have no position: {listed(unplaced)}.")
    tell_of_settings(batch, recording.settings)
    return batch


def _named(channels: list[Channel], vocabulary: Vocabulary, plan: Plan, notices: list[str]) -> list[Channel]:
    """Those that have values, each under the name of its characteristic."""
    names = [name for channel in channels for name in (channel.name, channel.full_name)]
    for target, name in vocabulary.required.items():
        if target not in ("time", "position") and fold(name) not in map(fold, names):
            raise InputError(f'there is no channel "{name}" to map to {target}.{suggestion(name, names)}')
    filled = [channel for channel in channels if channel.values.count(None) < len(channel.values)]
    if empty := [channel.name for channel in channels if channel.values.count(None) == len(channel.values)]:
        notices.append(f"Channels with no values: {listed(empty)}.")
    groups = Counter(name for name, _ in {(channel.name, channel.group) for channel in filled})
    named = [_renamed(channel, groups[channel.name] > 1, vocabulary) for channel in filled]
    for name in (name for name, count in groups.items() if count > 1 and has_limits(name, plan)):
        if all(fold(channel.name) != fold(name) for channel in named):
            cause = 'several groups have a channel "{name}", and the plan has limits for it. Say which with {map}.'
            raise InputError(Advice(cause, name=name, map=Option("map", {name: f"GROUP/{name}"})))
    return [
        replace(channel, name=name, unit=channel.unit and unit_on_record(name, channel.unit, plan))
        for channel, name in zip(named, told_apart([c.name for c in named], plan, notices), strict=True)
    ]


def _renamed(channel: Channel, has_namesake: bool, vocabulary: Vocabulary) -> Channel:
    for name in (channel.full_name, channel.name):
        target = vocabulary.mapped.get(fold(name))
        if target and target not in FIELDS and not target.startswith(ATTRIBUTE):
            column = vocabulary.column(0, name)
            return replace(channel, name=column.name, unit=column.unit or channel.unit)
        if target and target in vocabulary.required:
            raise InputError(f'the channel "{name}" can be mapped to a characteristic, but not to {target}.')
    return replace(channel, name=channel.full_name) if has_namesake else channel


def _add(batch: Batch, entry: Entry, channel: Channel) -> None:
    count = len(channel.values)
    if places := void_codes(channel.values):
        batch.notices.append(no_reading_notice(channel.name, "sample", [str(place + 1) for place in places]))
    curve = Measurements(
        test=[entry.id] * count,
        characteristic=[channel.name] * count,
        value=channel.values,
        unit=[channel.unit] * count,
        position=channel.positions or [None] * count,
    )
    entry.measurements.extend(curve.without_blanks())
    if channel.position_unit:
        batch.position_units[channel.name] = channel.position_unit
    batch.reading.append(f"values of {channel.name}" + (f" in {channel.unit}" if channel.unit else ""))
