"""A defect's waiver covers the defect as its approver saw it."""

import math
from collections import Counter
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from tracker.domain.records import SEVERITY_RANK, Defect, Sighting, Step, assumed_rank
from tracker.domain.text import fold
from tracker.domain.units import SAME, convertible

if TYPE_CHECKING:
    from tracker.campaigns.record import Record

_ROUNDING = 1e-9  # of a change of unit


def lapsed_waivers(record: "Record", sightings: Iterable[Sighting]) -> set[int]:
    """The defects that have a new sighting, a higher severity, another title or a worse value since their waiver."""
    waived_at = {v.record.defect: v.added for v in record.snapshot.versions(Step, state="waived") if not v.retired}
    standing = Counter((s.defect, s.test) for s in sightings if record.tests[s.test].void_reason is None)
    lapsed = set()
    for revision in set(waived_at.values()):
        then = record.at(revision)
        seen_then = Counter((s.defect, s.test) for s in then.snapshot.all(Sighting))
        seen_since = {number for number, _ in standing - seen_then}
        for was in (was for was in then.defects.values() if waived_at.get(was.number) == revision):
            tests = [test for number, test in standing if number == was.number]
            if (
                was.number in seen_since
                or _is_another(was, record.defects[was.number])
                or _is_worse(then, record, tests)
            ):
                lapsed.add(was.number)
    return lapsed


def _is_another(was: Defect, now: Defect) -> bool:
    worse = now.severity != was.severity and assumed_rank(now.severity) > SEVERITY_RANK[was.severity or "minor"]
    return worse or fold(now.title or "") != fold(was.title or "")


def _is_worse(then: "Record", now: "Record", tests: Collection[str]) -> bool:
    """Whether a value out of tolerance lies beyond all that these tests had of it then. New limits change nothing."""
    failed = [m for m in now.values.excursions if m.test in tests and math.isfinite(m.value)]
    old = {fold(characteristic.name): characteristic for characteristic in then.plan.characteristics}
    for m in (m for m in failed if fold(m.characteristic) in old):
        was, known = old[fold(m.characteristic)], now.values.known[m.characteristic]
        convert = convertible(was.unit, known.unit) or SAME
        for extent in then.values_of([m.test]).extents([was.name]):
            for sign, _ in m.limits(known).broken_by(m.value):
                excess = convert(extent.least) - m.value if sign in "≥>" else m.value - convert(extent.most)
                if excess > _ROUNDING * abs(m.value):
                    return True
    return False
