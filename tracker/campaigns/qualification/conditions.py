"""Whether retests were easier than the test that failed, in a condition of which the plan requires no level."""

from statistics import median

from tracker.campaigns.record import Record
from tracker.domain.ledger import TestResult
from tracker.domain.plan import Characteristic
from tracker.domain.units import to_kelvin
from tracker.store.stored_values import Extent

_SAME = 0.1  # of a level
_SAME_KELVINS = 10.0


def conditions(record: Record) -> list[Characteristic]:
    """The factors, and any count of cycles."""
    return [c for c in record.plan.characteristics if c.required is None and (c.factor or c.counts_cycles)]


def were_easier(record: Record, failed: str, retests: list[TestResult]) -> bool:
    """In one factor, or in their cycles, some state a level, and they all fall short."""
    ids = {test.id for test in retests}
    for known in conditions(record):
        stated = record.extents_of(known.name)
        again = [extent for extent in stated if extent.test in ids]
        if again and any(_fall_short(known, stated, extent, again) for extent in stated if extent.test == failed):
            return True
    return False


def _fall_short(known: Characteristic, stated: list[Extent], failure: Extent, again: list[Extent]) -> bool:
    """The harsher side of a factor is that on which the failure lay from the campaign's usual level."""
    if known.counts_cycles:
        return sum(e.most for e in again) < failure.most * (1 - _SAME)
    usual = median((e.least + e.most) / 2 for e in stated)
    kelvin = to_kelvin(known.unit)
    slack = _SAME_KELVINS / (kelvin(1) - kelvin(0)) if kelvin else _SAME * max(abs(failure.least), abs(failure.most))
    not_as_low = failure.least < usual and min(e.least for e in again) > failure.least + slack
    return not_as_low or (failure.most > usual and max(e.most for e in again) < failure.most - slack)
