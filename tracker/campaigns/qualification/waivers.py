"""A requirement's waiver covers the evidence against it that its approver saw, and nothing worse."""

import math
from collections.abc import Callable, Collection

from tracker.campaigns import digests
from tracker.campaigns.coverage import coverage
from tracker.campaigns.endurance.mtbf import Exposure
from tracker.campaigns.qualification.judging import counted_open_defects
from tracker.campaigns.qualification.reading import Reading, as_recorded
from tracker.campaigns.qualification.signatures import Signatures
from tracker.campaigns.qualification.studies import assessed, reads_the_record, studies_lives
from tracker.campaigns.record import Record
from tracker.domain.errors import InputError
from tracker.domain.plan import Requirement
from tracker.domain.records import assumed_rank
from tracker.domain.verdicts import Kind, Signature

Against = dict[tuple[object, ...], float]  # each kind of bad evidence, with how bad its worst is


def standing_waiver(record: Record, requirement: Requirement) -> Signature | None:
    signatures = Signatures(record)
    waiver = signatures.standing("waiver", requirement.id, digests.of_waiver(requirement))
    if waiver is None:
        return None
    then = as_recorded(record.at(signatures.revision("waiver", requirement.id)), requirement)
    return None if has_worsened(then, as_recorded(record, requirement)) else waiver


def has_worsened(then: Reading, now: Reading) -> bool:
    if then.record.revision == now.record.revision:
        return False
    if now.kind == "characteristic":
        behind_it = then.mended("fixed", "verified") - then.on_configuration
        seen, found = _excursions(then, behind_it), _excursions(now, behind_it)
    else:
        seen, found = _AGAINST[now.kind](then), _AGAINST[now.kind](now)
    return any(kind not in seen or badness > seen[kind] * (1 + 1e-9) for kind, badness in found.items())


def _excursions(reading: Reading, excused: Collection[str]) -> Against:
    """How far and how often each limit was broken. A value that failed otherwise is a kind of its own."""
    if not any(c.name == reading.requirement.characteristic for c in reading.record.plan.characteristics):
        return {}
    characteristic = reading.record.plan.characteristic(reading.requirement.characteristic or "")
    tests = {test.id for test in reading.trials if test.id not in excused}
    found: Against = {}
    for value in (
        m for m in reading.record.values.excursions if m.characteristic == characteristic.name and m.test in tests
    ):
        limits = value.limits(characteristic)
        broken = [
            (sign, abs(value.value - limit))
            for sign, limit in limits.broken_by(value.value)
            if math.isfinite(value.value)
        ]
        for sign, excess in broken or [(str(value.bound(characteristic) or "otherwise"), 0.0)]:
            found[sign,] = max(excess, found.get((sign,), 0))
    if out := [test for test in reading.trials if test.id in tests and characteristic.name in test.out_of_tolerance]:
        found["share",] = len(out) / len(tests & reading.record.values.tests_measured([characteristic.name]))
    return found


def _failures(reading: Reading) -> Against:
    """Another defect or characteristic is another kind. More of the same is worse where failures get more common."""
    ledger, trials = reading.record.ledger, reading.trials
    found: Against = {("defect", defect.id): 0.0 for defect in ledger.defects}
    found |= {("value", name): 0.0 for test in trials for name in test.out_of_tolerance}
    if failures := sum(test.events > 0 for test in trials):
        found["share",] = failures / len(trials)
    found["few successes",] = 1 / (1 + sum(test.success for test in reading.current))  # as on a new configuration
    return found


def _failure_rate(reading: Reading) -> Against:
    """Likewise by the hour."""
    found = {kind: badness for kind, badness in _failures(reading).items() if kind[0] in ("defect", "value")}
    whole, current = (Exposure.of(reading.with_hours(current=only)) for only in (False, True))
    if whole.failures:
        found["rate",] = whole.failures / (whole.hours or 1e-9)
    return found | {("few hours",): 1 / (1 + current.hours)}


def _open_defects(reading: Reading) -> Against:
    return {("defect", defect.id): assumed_rank(defect.severity) for defect in counted_open_defects(reading)}


def _shortfalls(reading: Reading) -> Against:
    levels = coverage(reading.record, [test for test in reading.scoped if test.success]).characteristics
    return {(c.name,): 1 - (c.ratio or 0) for c in levels if c.required is not None and (c.ratio or 0) < 1}


def _study(reading: Reading) -> Against:
    if not reads_the_record(reading.requirement):
        return {}
    result, found = assessed(reading), dict[str, float]()
    if not isinstance(result, InputError):
        value = result.reliability.value
        if value is not None and value < (reading.requirement.reliability or 0):
            found["short"] = 1 - value
        if studies_lives(reading.requirement):  # a failure is evidence against it, even while too few are there to fit
            found["failures"] = sum(test.events for test in reading.scoped)
        if not result.sound:
            found["unsound"] = 0.0
    return {(kind,): badness for kind, badness in found.items()}


_AGAINST: dict[Kind, Callable[[Reading], Against]] = {
    "growth": _failures,
    "demonstration": _failures,
    "mtbf": _failure_rate,
    "open-defects": _open_defects,
    "coverage": _shortfalls,
    "study": _study,
    "manual": lambda _: {},
}
