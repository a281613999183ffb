"""Doubts on values that no limit judges, though they may be out of tolerance."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import names_studied
from tracker.domain.near_misses import is_another_reading, is_near_miss, mentions
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic
from tracker.domain.text import fold, listed
from tracker.domain.tolerance import Tolerance
from tracker.domain.units import convertible, is_known
from tracker.domain.verdicts import BY_SUCCESSES


def values_without_their_limits(reading: Reading) -> Settled | None:
    """Where only files give a characteristic's limits, a value that came with none is held to those of the others."""
    record = reading.record
    if not (concerned := _concerned(reading)):
        return None
    current, broken = {test.id for test in reading.current}, defaultdict(list)
    for name in sorted(record.values.limited_by_files([c.name for c in concerned if not c.has_limits])):
        known, values = record.values.known[name], [m for m in record.values.single(name) if m.test in current]
        bands = {m.own_limits for m in values if m.computed_verdict(known)}
        bare = [(m.test, m.value) for m in values if not m.verdict(known)]
        curves = (c for c in record.values.curves if c.characteristic == name and c.test in current)
        bare += [(curve.test, end) for curve in curves for end in (curve.least, curve.most) if end is not None]
        for test in {test for test, value in bare if bands and all(band.verdict(value) == "fail" for band in bands)}:
            broken[test].append(name)
    if not (ids := sorted(broken)):
        return None
    note = Note(
        "In {ids}, a value has no limits, and breaks those of the others. Put them in the plan.", ids=listed(ids)
    )
    return Settled(out_of_tolerance(reading, broken), News(Fact.doubt(Fact.NO_LIMITS, ids), note))


def values_without_their_positions(reading: Reading) -> Settled | None:
    """A value from before its tolerance went by position is out of it, if it would be at every position."""
    record = reading.record
    current, broken = {test.id for test in reading.current}, defaultdict(list)
    for known in _concerned(reading):
        if not known.profile:
            continue
        lowers, uppers = ([x for point in known.profile if (x := point[side]) is not None] for side in (1, 2))
        widest = Tolerance(min(lowers, default=None), max(uppers, default=None), known.exclusive)
        unplaced = (m for m in record.values.rows(characteristic=known.name, position=None) if m.test in current)
        for test in {
            m.test for m in unplaced if not m.superseded and widest.verdict(m.bound(known) or m.value) == "fail"
        }:
            broken[test].append(known.name)
    if not (ids := sorted(broken)):
        return None
    note = Note("In {ids}, a value has no position, and would be out of tolerance at any. Amend it.", ids=listed(ids))
    return Settled(out_of_tolerance(reading, broken), News(Fact.doubt(Fact.NO_POSITION, ids), note))


def values_under_other_names(reading: Reading) -> Settled | None:
    """An unplanned `leak rate` is the `leak` in a test that has no other, and a `leak hot` is in any."""
    record, current, broken = reading.record, {test.id for test in reading.current}, defaultdict(list)
    loose = [c for c in record.plan.characteristics if c.is_only_a_name and not c.factor and not c.derived_from]
    names, attributes = set(), {name for test in reading.current for name in test.attributes}
    for known in (c for c in _concerned(reading) if c.has_limits and not c.derived_from):
        for other in (c for c in loose if mentions(c.name, known.name) or is_near_miss(c.name, known.name)):
            convert, doubted = convertible(other.unit, known.unit), current - record.values.tests_judged()
            if not is_another_reading(other.name, known.name):
                doubted -= record.values.tests_measured([known.name])
            for extent in (e for e in record.values.extents([other.name]) if e.test in doubted):
                unjudgeable = not convert and not is_known(other.unit or "")  # in sccm, say, which is never converted
                if unjudgeable or (convert and not known.allows(convert(extent.least), convert(extent.most))):
                    broken[extent.test].append(known.name)
                    names.add(other.name)
        for name in (
            name for name in attributes if fold(name) == fold(known.name) or is_another_reading(name, known.name)
        ):
            for test in (test for test in reading.current if _breaks(known, test.attributes.get(name, ""))):
                broken[test.id].append(known.name)
                names.add(name)
    if not (ids := sorted(broken)):
        return None
    note = Note(
        "A value in {ids} may be out of tolerance. It is logged as {names}, which has no limits, and breaks those of a "
        "characteristic with nearly that name. "
        "Amend the name, or give it its own limits in the plan.",
        ids=listed(ids),
        names=listed(sorted(names)),
    )
    return Settled(out_of_tolerance(reading, broken), News(Fact.doubt(Fact.OTHER_NAME, ids), note))


def _breaks(known: Characteristic, text: str) -> bool:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return False
    return math.isfinite(value) and not known.allows(value, value)


def readings_that_give_no_value(reading: Reading) -> Settled | None:
    """A curve that misses its window is out of tolerance, if its readings break the limits of what it should give."""
    record, current, broken = reading.record, {test.id for test in reading.current}, defaultdict(list)
    for known in (c for c in _concerned(reading) if c.has_limits and c.take in ("max", "min", "mean", "rms", "at")):
        source = record.plan.characteristic(known.derived_from or "")
        convert, gaps = convertible(source.unit, known.unit), {gap.test for gap in record.values.gaps([known.name])}
        for extent in (e for e in record.values.extents([source.name]) if e.test in gaps & current) if gaps else ():
            if convert and _lies_beyond(known, convert(extent.least), convert(extent.most)):
                broken[extent.test].append(known.name)
    if not (ids := sorted(broken)):
        return None
    note = Note(
        "In {ids}, the readings give no value of {names}, and go beyond its limits. Amend the test with its whole "
        "curve, or have this accepted.",
        ids=listed(ids),
        names=listed(sorted({name for names in broken.values() for name in names})),
    )
    return Settled(out_of_tolerance(reading, broken), News(Fact.doubt(Fact.BEYOND_WITH_NO_VALUE, ids), note))


def _lies_beyond(derived: Characteristic, least: float, most: float) -> bool:
    """For a greatest or a least value, one reading is enough. For the others, every reading must."""
    over, under = most if derived.take == "max" else least, least if derived.take == "min" else most
    return (derived.upper is not None and over > derived.upper) or (derived.lower is not None and under < derived.lower)


def _concerned(reading: Reading) -> list[Characteristic]:
    """Those whose tolerances bear on the requirement."""
    plan, wanted = reading.record.plan, reading.requirement.characteristic
    if reading.kind in ("coverage", *BY_SUCCESSES):
        return list(plan.characteristics)
    return [plan.characteristic(name) for name in ([wanted] if wanted else names_studied(reading))]


def out_of_tolerance(reading: Reading, broken: Mapping[str, Collection[str]]) -> Reading:
    """`broken` has the characteristics, by test. A study cannot take such a value, and shows nothing without it."""
    studied = set(names_studied(reading))
    hidden = any(studied.intersection(broken.get(test.id, ())) for test in reading.current)
    return replace(reading.with_excursions(broken), unmeasured=reading.unmeasured or hidden)
