"""Values that may be a characteristic's, though they stand under another name or in an attribute.

A stray can speak against the product, and never for it.
"""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from tracker.campaigns.record import Record
from tracker.domain.bounds import Bound
from tracker.domain.errors import InputError
from tracker.domain.near_misses import is_a_reading_of, may_stand_for, only_describes
from tracker.domain.plan import Characteristic
from tracker.domain.text import fold
from tracker.domain.units import convertible, is_known, is_unit
from tracker.formats.tables.header_units import name_and_unit
from tracker.formats.values.bounds import read_bound
from tracker.formats.values.numbers import read_quantity
from tracker.formats.values.unit_words import symbol_of
from tracker.store.stored_values import Extent

_ROUGHLY = re.compile(r"(?i)^\s*(?:[~≈=]|about|approx\w*\.?|ca\.?|около)\s*")
_REMARK = re.compile(r"\s+(?:at|after|при|после)\s.*|\s+[(@].*|[;,]\s.*")


class Stray(NamedTuple):
    test: str
    name: str  # under which it stands
    value: float | Bound | None  # in the characteristic's unit; None where it cannot be converted


_FOUND = WeakKeyDictionary[Record, dict[Characteristic, list[Stray]]]()  # each reading of one record asks again


def strays(record: Record, known: Characteristic) -> list[Stray]:
    """An unplanned `leak rate` is the `leak` in a test that has no other, and a `leak hot` is in any."""
    found = _FOUND.setdefault(record, {})
    if known not in found:
        every = all_strays(record, known)
        measured = record.values.tests_measured([known.name]) if every else set()
        beside = {name for name in {stray.name for stray in every} if is_a_reading_of(split_name(name)[0], known.name)}
        found[known] = [stray for stray in every if stray.name in beside or stray.test not in measured]
    return found[known]


def all_strays(record: Record, known: Characteristic) -> list[Stray]:
    """Also those in tests that have a value under the right name."""
    return [*_among_values(record, known), *_among_attributes(record, known)]


def stray_levels(record: Record, known: Characteristic) -> dict[str, Extent]:
    """By test, how far its strays went."""
    return _levels(known, ((s.test, s.value) for s in strays(record, known) if s.value is not None))


def own_levels(record: Record, known: Characteristic) -> dict[str, Extent]:
    """The same, of the values under its own name."""
    return _levels(known, _stated(record, known))


def _levels(known: Characteristic, values: Iterable[tuple[str, float | Bound]]) -> dict[str, Extent]:
    """A bound went as far as its number."""
    levels: dict[str, Extent] = {}
    for test, value in values:
        level = value.number if isinstance(value, Bound) else value
        levels[test] = widened(Extent(test, known.name, level, level, 0, 0), levels.get(test))
    return levels


def _stated(record: Record, known: Characteristic) -> Iterator[tuple[str, float | Bound]]:
    """Each test's least and greatest value, and its bounds."""
    yield from ((e.test, end) for e in record.extents_of(known.name) for end in {e.least, e.most})
    yield from ((test, bound) for test, bounds in record.bounds_of([known.name]).items() for _, bound in bounds)


def widened(extent: Extent, other: Extent | None) -> Extent:
    if other is None:
        return extent
    return extent._replace(least=min(extent.least, other.least), most=max(extent.most, other.most))


def _among_values(record: Record, known: Characteristic) -> Iterator[Stray]:
    loose = (c for c in record.plan.characteristics if c.is_only_a_name and not c.factor and not c.derived_from)
    for other in (c for c in loose if c.name != known.name and may_stand_for(c.name, known.name)):
        judged = {m.test for m in record.values.rows(characteristic=other.name) if m.verdict(other)}
        for test, value in (pair for pair in _stated(record, other) if pair[0] not in judged):
            yield from _converted(Stray(test, other.name, value), other.unit, known)


def _among_attributes(record: Record, known: Characteristic) -> Iterator[Stray]:
    names = {name for test in record.ledger.tests for name in test.attributes}
    for name in sorted(name for name in names if may_stand_for(name, known.name)):
        plainly = is_a_reading_of(split_name(name)[0], known.name)
        for test in (test for test in record.ledger.tests if name in test.attributes):
            for value, unit in quantities(test.attributes[name]):
                if plainly or (is_unit(unit) if unit else not only_describes(name, known.name)):
                    yield from _converted(Stray(test.id, name, value), unit, known)


def quantities(text: str) -> set[tuple[float | Bound, str | None]]:
    """Both, where 1,234 may be either."""
    text, found = _REMARK.sub("", _ROUGHLY.sub("", text)), set[tuple[float | Bound, str | None]]()
    for decimal in ".," if "," in text else ".":
        try:
            value, unit = read_bound(text, decimal) or read_quantity(text, decimal)
        except InputError:
            continue
        if isinstance(value, Bound) or math.isfinite(value):
            found.add((value, unit and symbol_of(unit)))
    return found


def _converted(stray: Stray, unit: str | None, known: Characteristic) -> Iterator[Stray]:
    """Nothing, where its unit shows it to be another quantity, as that of a `leak temperature` does."""
    name, unit_in_name = split_name(stray.name)
    unit = unit or unit_in_name
    if convert := convertible(unit, known.unit):
        value = stray.value
        yield stray._replace(value=value.converted(convert) if isinstance(value, Bound) else convert(value or 0.0))
    elif known.unit is None and is_a_reading_of(name, known.name):
        yield stray
    elif not is_known(unit or "") or fold(name) == fold(known.name):  # in sccm, say, which is never converted
        yield stray._replace(value=None)


def split_name(name: str) -> tuple[str, str | None]:
    """`leak [L/min]` has a unit, and `leak (hot)` has none."""
    bare, unit = name_and_unit(name)
    return (bare, unit) if unit and is_unit(unit) else (name, None)
