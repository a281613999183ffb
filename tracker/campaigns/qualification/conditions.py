"""Whether retests were easier than the test that failed."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from statistics import median

from tracker.campaigns.qualification.strays import own_levels, stray_levels, strays, widened
from tracker.campaigns.qualification.unplanned_loads import loads_in_attributes, under_other_names
from tracker.campaigns.record import Record
from tracker.domain.estimate import format_number
from tracker.domain.ledger import TestResult
from tracker.domain.plan import Characteristic
from tracker.domain.text import fold
from tracker.domain.units import to_kelvin
from tracker.store.stored_values import Extent

SAME = 0.1  # of a level
SAME_LEVEL = 0.05  # of one that the plan requires
_SAME_KELVINS = 10.0
_ROOM = 293.15  # K
_ROOM_KELVINS = 288.15, 308.15
_ROOM_HUMIDITY = 25.0, 75.0  # %
_HUMIDITY = re.compile(r"humid|\brh\b|feucht|влажн")


@dataclass(frozen=True, slots=True)
class Condition:
    """One in which a test failed. A retest goes down to `low` and up to `high`, to within `slack`."""

    known: Characteristic
    low: float | None
    high: float | None
    slack: float
    ambient: bool  # it was that of an ordinary room, so any such room will do
    own: dict[str, Extent]  # by test
    strays: dict[str, Extent]
    renamed: dict[str, Extent]  # what may be it, under quite another name

    def is_met_by(self, level: Extent) -> bool:
        if self.ambient and _is_ambient(self.known, level):
            return True
        as_low = self.low is None or level.least <= self.low + self.slack
        return as_low and (self.high is None or level.most >= self.high - self.slack)

    def stated_in(self, tests: Collection[str]) -> dict[str, Extent]:
        """A stray does not make up for a level that is stated under the right name."""
        stated = ({t: some[t] for t in tests if t in some} for some in (self.own, self.strays, self.renamed))
        return next(filter(None, stated), {})

    def __str__(self) -> str:
        ends = ((sign, end) for sign, end in (("≤", self.low), ("≥", self.high)) if end is not None)
        unit = "" if fold(self.known.unit or "") in ("", fold(self.known.name)) else f" {self.known.unit}"
        return ", ".join(f"{self.known.name} {sign} {format_number(end, digits=6)}{unit}" for sign, end in ends)


def factors_and_cycles(record: Record) -> list[Characteristic]:
    """Those of which the plan requires no level."""
    return [c for c in record.plan.characteristics if c.required is None and (c.factor or c.counts_cycles)]


def required_loads(record: Record, failed: str, out: Collection[str]) -> list[Condition]:
    """The required levels that it stated, but for any in `out`, whose value was itself the failure."""
    required = (c for c in record.plan.characteristics if c.required is not None and c.name not in out)
    return _conditions(record, failed, [c for c in required if c.required_range or c.basis in ("min", "max")])


def other_conditions(record: Record, failed: str, *, any_load: bool = False) -> list[Condition]:
    """Its factors and cycles. With `any_load`, also each quantity that nothing judges, since it may be a load."""
    return _conditions(record, failed, [*factors_and_cycles(record), *(_unjudged(record, failed) if any_load else ())])


def were_easier(conditions: list[Condition], retests: list[TestResult], beside: Collection[TestResult] = ()) -> bool:
    """No one retest meets together all the conditions that any states, or that any test `beside` them does.

    Cycles add up, over the retests that were no milder.
    """
    together, every = {test.id for test in retests}, {test.id for test in (*retests, *beside)}
    for condition in (c for c in conditions if not c.known.counts_cycles):
        stated = condition.stated_in(every)
        short = {test for test, level in stated.items() if not condition.is_met_by(level)}
        if stated:
            together = together - short if condition.ambient else together & (stated.keys() - short)
    as_harsh = {test.id for test in retests if not is_milder(conditions, test)}
    for condition in (c for c in conditions if c.known.counts_cycles):
        stated = condition.stated_in([test.id for test in retests])
        if stated and sum(e.most for e in stated.values() if e.test in as_harsh) < (condition.high or 0) * (1 - SAME):
            return True
    return bool(retests) and not together


def is_left_out(condition: Condition, retests: list[TestResult]) -> bool:
    """It is a factor, beyond that of an ordinary room, and no retest states it."""
    known = condition.known
    if not known.factor or known.counts_cycles or condition.ambient:
        return False
    return bool(retests) and not condition.stated_in([test.id for test in retests])


def is_milder(conditions: list[Condition], retest: TestResult) -> bool:
    """It states a level, and falls short there."""
    levels = (c for c in conditions if not c.known.counts_cycles)
    return any(not c.is_met_by(level) for c in levels for level in c.stated_in([retest.id]).values())


def levels_of(record: Record, known: Characteristic) -> dict[str, Extent]:
    """By test, the furthest that it may have gone."""
    levels = stray_levels(record, known)
    return levels | {test: widened(own, levels.get(test)) for test, own in own_levels(record, known).items()}


def _unjudged(record: Record, test: str) -> list[Characteristic]:
    planned = [*factors_and_cycles(record), *(c for c in record.plan.characteristics if c.required is not None)]
    others = {c.name: c for c in record.plan.characteristics if c not in planned}
    rows = [m for m in record.values.rows(test=test) if m.characteristic in others]
    judged = {m.characteristic for m in rows if m.verdict(others[m.characteristic]) or m.position is not None}
    taken = {s.name for known in planned for s in strays(record, known) if s.test == test and s.value is not None}
    values = [others[name] for name in sorted({m.characteristic for m in rows} - judged - taken)]
    noted = (c for c in loads_in_attributes(record, test) if all(fold(c.name) != fold(v.name) for v in values))
    return [*values, *(others.get(c.name, c) for c in noted)]


def _conditions(record: Record, failed: str, compared: list[Characteristic]) -> list[Condition]:
    found = []
    for known in compared:
        levels = levels_of(record, known)
        if failure := levels.get(failed):
            needed = _as_required(known, failure) if known.required is not None else _as_harsh(known, failure, levels)
            ambient = known.required is None and _is_ambient(known, failure)
            renamed = {} if known.counts_cycles else under_other_names(record, failed, known)
            stated = own_levels(record, known), stray_levels(record, known), renamed
            found.append(Condition(known, *needed, ambient, *stated))
    return [condition for condition in found if (condition.low, condition.high) != (None, None)]


def _as_required(known: Characteristic, failure: Extent) -> tuple[float | None, float | None, float]:
    """As far as the failure went, or as the plan requires."""
    low, high = known.required_range or (known.required or 0.0,) * 2
    slack = SAME_LEVEL * (high - low or abs(high))
    # In a range, the harsher side is the one on which the failure lay.
    if failure.least + failure.most < low + high if known.required_range else known.basis == "min":
        return max(failure.least, low), None, slack
    return None, min(failure.most, high), slack


def _as_harsh(
    known: Characteristic, failure: Extent, levels: dict[str, Extent]
) -> tuple[float | None, float | None, float]:
    """The harsher side of a factor is that on which the failure lay from the campaign's usual level.

    For one at that level, and for what is no factor, it is the side away from rest: zero, or room temperature.
    """
    if known.counts_cycles:
        return None, failure.most, 0.0
    if kelvin := to_kelvin(known.unit):
        degree = kelvin(1) - kelvin(0)
        rest, slack = (_ROOM - kelvin(0)) / degree, _SAME_KELVINS / degree
    else:
        rest, slack = 0.0, SAME * max(abs(failure.least), abs(failure.most))
    mild = [rest]
    if known.factor:
        usual = median((e.least + e.most) / 2 for e in levels.values())
        mild = [usual, rest] if failure.least - slack <= usual <= failure.most + slack else [usual]
    low, high = failure.least if failure.least < max(mild) else None, failure.most if failure.most > min(mild) else None
    return low, high, slack


def _is_ambient(known: Characteristic, level: Extent) -> bool:
    """As in an ordinary room. The scatter of the other tests cannot tell: a sweep has its extremes within it."""
    if kelvin := to_kelvin(known.unit):
        return _ROOM_KELVINS[0] <= kelvin(level.least) and kelvin(level.most) <= _ROOM_KELVINS[1]
    is_humidity = _HUMIDITY.search(fold(f"{known.name} {known.unit}")) and "%" in (known.unit or "%")
    return bool(is_humidity) and _ROOM_HUMIDITY[0] <= level.least and level.most <= _ROOM_HUMIDITY[1]
