"""Doubts on values that no limit judges, though they may be out of tolerance."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.breaking_strays import ON_THE_CURVES_SCALE, breaking_strays, lies_beyond
from tracker.campaigns.qualification.doubtful_failures import unfinished_tests
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import names_studied
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic
from tracker.domain.text import listed
from tracker.domain.tolerance import Tolerance
from tracker.domain.units import convertible
from tracker.domain.verdicts import BY_SUCCESSES


def values_without_their_limits(reading: Reading) -> Settled | None:
    """Where only files give a characteristic's limits, a value that came with none is held to those of the others."""
    record = reading.record
    if not (concerned := concerned_in(reading)):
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
    for known in concerned_in(reading):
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
    """A stray that breaks a characteristic's limits is out of tolerance, in a test that did not finish too."""
    trials, unfinished = {test.id for test in reading.trials}, {test.id for test in unfinished_tests(reading)}
    names, broken, tests = set(), defaultdict(list), trials | unfinished
    for known in concerned_in(reading, defects_too=True):
        for stray in (s for s in breaking_strays(reading.record, known) if s.test in tests):
            broken[stray.test].append(known.name)
            names.add(stray.name)
    if not (ids := sorted(broken)):
        return None
    note = Note(
        "A value in {ids} may be out of tolerance. It is logged as {names}, which has no limits, and breaks those of a "
        "characteristic with nearly that name. "
        "Amend the name, or give it its own limits in the plan.",
        ids=listed(ids),
        names=listed(sorted(names)),
    )
    strict = out_of_tolerance(reading, broken)
    if broken.keys() - trials:  # no verdict reads such a test
        strict = replace(strict, unmeasured=True)
    return Settled(strict, News(Fact.doubt(Fact.OTHER_NAME, ids), note))


def readings_that_give_no_value(reading: Reading) -> Settled | None:
    """A curve that misses its window is out of tolerance, if its readings break the limits of what it should give."""
    record, current, broken = reading.record, {test.id for test in reading.current}, defaultdict(list)
    for known in (c for c in concerned_in(reading) if c.has_limits and c.take in ON_THE_CURVES_SCALE):
        source = record.plan.characteristic(known.derived_from or "")
        convert, gaps = convertible(source.unit, known.unit), {gap.test for gap in record.values.gaps([known.name])}
        for extent in (e for e in record.values.extents([source.name]) if e.test in gaps & current) if gaps else ():
            if convert and lies_beyond(known, convert(extent.least), convert(extent.most)):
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


def concerned_in(reading: Reading, *, defects_too: bool = False) -> list[Characteristic]:
    """Those whose tolerances bear on the requirement."""
    plan, wanted = reading.record.plan, reading.requirement.characteristic
    if reading.kind in ("coverage", *BY_SUCCESSES) or (defects_too and reading.kind == "open-defects"):
        return list(plan.characteristics)
    return [plan.characteristic(name) for name in ([wanted] if wanted else names_studied(reading))]


def out_of_tolerance(reading: Reading, broken: Mapping[str, Collection[str]]) -> Reading:
    """`broken` has the characteristics, by test. A study cannot take such a value, and shows nothing without it."""
    studied = set(names_studied(reading))
    hidden = any(studied.intersection(broken.get(test.id, ())) for test in reading.current)
    return replace(reading.with_excursions(broken), unmeasured=reading.unmeasured or hidden)
