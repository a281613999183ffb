"""Doubts on a value or a duration whose unit was logged apart from it, as an attribute."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.doubtful_attributes import field_meant_by, without_bad_news
from tracker.campaigns.qualification.doubtful_values import concerned_in, out_of_tolerance
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import studies_lives
from tracker.campaigns.record import Record
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement
from tracker.domain.text import listed, words_of
from tracker.domain.units import convertible, is_unit


def levels_in_other_units(reading: Reading) -> Settled | None:
    """A pass reaches no level, and proves no fix, if `pressure unit` makes its pressure a milder one."""
    record = reading.record
    if reading.kind != "coverage" and not any(d.status in ("fixed", "verified") for d in record.ledger.defects):
        return None
    loads = [c for c in record.plan.characteristics if c.required is not None or c.factor or not c.has_limits]
    milder = [
        test.id
        for test in reading.trials
        if test.attributes and any(_is_milder(c, *pair) for c in loads for pair in _in_stated_unit(record, test, c))
    ]
    if not (ids := without_bad_news(reading, milder)):
        return None
    note = Note(
        "In {ids}, an attribute gives a unit in which a level may be milder. Amend the value with its unit.",
        ids=listed(ids),
    )
    return Settled(reading.without(set(ids)), News(Fact.doubt(Fact.LEVEL_UNIT_IN_AN_ATTRIBUTE, ids), note))


def hours_in_other_units(reading: Reading) -> Settled | None:
    """A duration is in the unit of its test's `duration unit`, where that makes it shorter."""
    tests = [test for test in (*reading.trials, *reading.running) if test.duration and test.attributes]
    hours = {t.id: least for t in tests if (least := min(_durations(t))) < (t.duration or 0)}
    if not (ids := list(hours)):
        return None
    note = Note(
        "In {ids}, an attribute gives a unit in which the duration is shorter. Amend the duration to hours, and remove "
        "the attribute.",
        ids=listed(ids),
    )
    trials, running = (
        tuple(replace(test, duration=hours[test.id]) if test.id in hours else test for test in some)
        for some in (reading.trials, reading.running)
    )
    least = reading.requirement.min_duration or 0
    short = without_bad_news(reading, [test for test in ids if hours[test] < least])
    strict = replace(reading, trials=trials, running=running, in_scope=reading.in_scope - set(short))
    if studies_lives(reading.requirement) and reading.in_scope & set(ids):  # it reads the hours from the record
        strict = replace(strict, unmeasured=True)
    return Settled(strict, News(Fact.doubt(Fact.HOURS_UNIT_IN_AN_ATTRIBUTE, ids), note))


def units_in_attributes(reading: Reading) -> Settled | None:
    """A value that was given no unit is in that of its test's `unit`, or `leak unit`."""
    broken = defaultdict(list)
    limited = [c for c in concerned_in(reading, defects_too=True) if c.has_limits]
    for test in (test for test in reading.trials if test.attributes):
        for known in (c for c in limited if _is_out_in_its_stated_unit(reading.record, test, c)):
            broken[test.id].append(known.name)
    if not (ids := sorted(broken)):
        return None
    note = Note(
        "In {ids}, an attribute gives a unit in which a value is out of tolerance. Amend the value with its unit.",
        ids=listed(ids),
    )
    return Settled(out_of_tolerance(reading, broken), News(Fact.doubt(Fact.UNIT_IN_AN_ATTRIBUTE, ids), note))


def _is_out_in_its_stated_unit(record: Record, test: TestResult, known: Characteristic) -> bool:
    return any(
        known.tolerance(m.position).verdict(value) == "fail" for m, value in _in_stated_unit(record, test, known)
    )


def _in_stated_unit(record: Record, test: TestResult, known: Characteristic) -> Iterator[tuple[Measurement, float]]:
    """Each value that was given no unit, with what it comes to if it was in that of an attribute."""
    for name, unit in test.attributes.items():
        rest = " ".join(word for word in words_of(name) if word not in words_of(known.name))
        if (
            field_meant_by(rest) == "unit"
            and known.unit
            and is_unit(unit)
            and (convert := convertible(unit, known.unit))
        ):
            rows = record.values.rows(test=test.id, characteristic=known.name)
            yield from ((m, convert(m.value)) for m in rows if not (m.unit or m.text or m.superseded))


def _is_milder(known: Characteristic, logged: Measurement, level: float) -> bool:
    """Where no level is required, either side may be the milder."""
    if math.isclose(level, logged.value):
        return False
    if known.required is None or (known.basis == "range" and not known.required_range):
        return True
    low, high = known.required_range or (known.required, known.required)
    lower_is_harsher = 2 * logged.value < low + high if known.required_range else known.basis == "min"
    return level > max(logged.value, low) if lower_is_harsher else level < min(logged.value, high)


def _durations(test: TestResult) -> Iterator[float]:
    """In hours: as it was logged, and in each unit that an attribute gives it."""
    yield test.duration or 0
    for name, unit in test.attributes.items():
        *of, last = words_of(name) or [""]
        is_its_unit = field_meant_by(last) == "unit" and field_meant_by(" ".join(of)) in ("duration", "time")
        if is_its_unit and is_unit(unit) and (convert := convertible(unit, "h")):
            yield convert(test.duration or 0)
