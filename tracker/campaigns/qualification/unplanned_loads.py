"""Loads that the plan does not name: those in a test's attributes, and those that a retest calls something else."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from weakref import WeakKeyDictionary

from tracker.campaigns.qualification.strays import quantities, split_name, widened
from tracker.campaigns.record import Record
from tracker.domain.bounds import Bound
from tracker.domain.near_misses import may_stand_for, only_describes
from tracker.domain.plan import Characteristic
from tracker.domain.text import words_of
from tracker.domain.units import convertible, is_unit
from tracker.store.stored_values import Extent

_LOAD = re.compile(r"load|force|torque|pressure|stress|voltage|speed|нагрузка|сила|усилие|момент|давление|напряжение")
_TEMPERATURE = re.compile(r"temp|temperature?|температура")

_Stated = dict[Characteristic, dict[str, list[float]]]  # then by test
_FOUND = WeakKeyDictionary[Record, _Stated]()  # each defect asks again


def loads_in_attributes(record: Record, test: str) -> list[Characteristic]:
    """Each number with a unit, or with the name of a load, that is no stray of something planned or judged."""
    planned = [c for c in record.plan.characteristics if c.factor or c.counts_cycles or not _is_loose(c)]
    named = {known.name: known for known, _ in _attributes(record, test)}
    return [known for name, known in named.items() if not any(may_stand_for(name, c.name) for c in planned)]


def under_other_names(record: Record, failed: str, known: Characteristic) -> dict[str, Extent]:
    """By test, how far it went in what may be this load, under a name that the failed test did not use.

    A load that cannot be compared with it is NaN, which meets no level.
    """
    stated = _stated(record)
    used = {known.name, *(other.name for other, by_test in stated.items() if failed in by_test)}
    levels: dict[str, Extent] = {}
    unknown: dict[str, Extent] = {}
    for other in (other for other in stated if other.name not in used):
        loads = _is_a_load(known) and _is_a_load(other)
        if (loads or (known.unit and other.unit)) and (convert := convertible(other.unit, known.unit)):
            for test, values in stated[other].items():
                level = Extent(test, known.name, convert(min(values)), convert(max(values)), 0, 0)
                levels[test] = widened(level, levels.get(test))
        elif loads:
            unknown |= {test: Extent(test, known.name, math.nan, math.nan, 0, 0) for test in stated[other]}
    return unknown | levels


def _stated(record: Record) -> _Stated:
    """All the quantities that have no limits."""
    if record not in _FOUND:
        stated: _Stated = defaultdict(lambda: defaultdict(list))
        for test in record.ledger.tests:
            for known, value in _attributes(record, test.id):
                stated[known][test.id].append(value)
        for known in (c for c in record.plan.characteristics if not c.has_limits and not c.derived_from):
            for extent in record.extents_of(known.name):
                stated[known][extent.test] += extent.least, extent.most
        _FOUND[record] = stated
    return _FOUND[record]


def _attributes(record: Record, test: str) -> Iterator[tuple[Characteristic, float]]:
    for header, text in record.ledger.tests[record.ledger.place[test]].attributes.items():
        name, unit_in_name = split_name(header)
        for value, unit in () if only_describes(name, "") else quantities(text):
            known = Characteristic(name, unit or unit_in_name or _usual_unit(name))
            if known.counts_cycles or _is_a_load(known) or (known.unit and is_unit(known.unit)):
                yield known, value.number if isinstance(value, Bound) else value


def _usual_unit(name: str) -> str | None:
    return "degC" if any(map(_TEMPERATURE.fullmatch, words_of(name))) else None


def _is_loose(known: Characteristic) -> bool:
    return not known.has_limits and known.required is None


def _is_a_load(known: Characteristic) -> bool:
    return any(map(_LOAD.fullmatch, words_of(known.name)))
