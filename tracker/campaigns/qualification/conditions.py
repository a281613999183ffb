"""Whether retests were easier than the test that failed, in a condition of which the plan requires no level."""

from statistics import median

from tracker.campaigns.record import Record
from tracker.domain.ledger import TestResult
from tracker.domain.plan import Characteristic
from tracker.domain.units import to_kelvin
from tracker.store.stored_values import Extent

SAME = 0.1  # of a level
_SAME_KELVINS = 10.0
_ROOM = 293.15  # K


def conditions(record: Record) -> list[Characteristic]:
    """The factors, and any count of cycles."""
    return [c for c in record.plan.characteristics if c.required is None and (c.factor or c.counts_cycles)]


def were_easier(record: Record, failed: str, retests: list[TestResult], *, any_load: bool = False) -> bool:
    """In one factor, or in their cycles, some state a level, and they all fall short.

    With `any_load`, so too in any value of the failed test that nothing judges, since it may have been applied.
    """
    compared = [*conditions(record), *(_unjudged(record, failed) if any_load else ())]
    return any(_were_easier_in(record, known, failed, {test.id for test in retests}) for known in compared)


def is_milder(record: Record, failed: str, retest: TestResult) -> bool:
    """It states a level of a factor, and falls short there."""
    return any(_were_easier_in(record, c, failed, {retest.id}) for c in conditions(record) if not c.counts_cycles)


def _unjudged(record: Record, test: str) -> list[Characteristic]:
    others = {c.name: c for c in record.plan.characteristics if c.required is None and c not in conditions(record)}
    rows = [m for m in record.values.rows(test=test) if m.characteristic in others]
    judged = {m.characteristic for m in rows if m.verdict(others[m.characteristic]) or m.position is not None}
    return [others[name] for name in {m.characteristic for m in rows} - judged]


def _were_easier_in(record: Record, known: Characteristic, failed: str, retests: set[str]) -> bool:
    stated = record.extents_of(known.name)
    again = [extent for extent in stated if extent.test in retests]
    return bool(again) and any(_fall_short(known, stated, e, again) for e in stated if e.test == failed)


def _fall_short(known: Characteristic, stated: list[Extent], failure: Extent, again: list[Extent]) -> bool:
    """The harsher side of a factor is that on which the failure lay from the campaign's usual level.

    For one at that level, and for what is no factor, it is the side away from rest: zero, or room temperature.
    """
    if known.counts_cycles:
        return sum(e.most for e in again) < failure.most * (1 - SAME)
    if kelvin := to_kelvin(known.unit):
        degree = kelvin(1) - kelvin(0)
        rest, slack = (_ROOM - kelvin(0)) / degree, _SAME_KELVINS / degree
    else:
        rest, slack = 0.0, SAME * max(abs(failure.least), abs(failure.most))
    mild = [rest]
    if known.factor:
        usual = median((e.least + e.most) / 2 for e in stated)
        mild = [usual, rest] if failure.least - slack <= usual <= failure.most + slack else [usual]
    not_as_low = failure.least < max(mild) and min(e.least for e in again) > failure.least + slack
    return not_as_low or (failure.most > min(mild) and max(e.most for e in again) < failure.most - slack)
