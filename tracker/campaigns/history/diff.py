"""What changed between two revisions. A change that was undone between them is left to the audit trail."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from tracker.campaigns.coverage import coverage
from tracker.campaigns.growth import fits
from tracker.campaigns.history import audit
from tracker.campaigns.qualification import check
from tracker.campaigns.record import Record
from tracker.campaigns.views import status
from tracker.domain.errors import InputError
from tracker.domain.ledger import DefectResult
from tracker.domain.records import Measurement
from tracker.domain.text import counted, listed
from tracker.domain.verdicts import Check, Compliance


@dataclass(frozen=True, slots=True)
class Change:
    area: str  # tests, values, defects, plan, approvals, evidence or reports
    text: str


@dataclass(frozen=True, slots=True)
class Figures:
    revision: int
    tests: int
    failed: int
    defects: int
    open_defects: int
    measurements: int
    out_of_tolerance: int
    confidence: float
    reliability: float | None  # of the default growth curve
    reliability_lower: float | None
    coverage: float | None  # the programme's capped K_c
    concerns: int  # not yet accepted
    qualified: bool


@dataclass(frozen=True, slots=True)
class Verdicts:
    id: str
    before: Compliance | None  # None where the plan lacked the requirement
    after: Compliance | None


@dataclass(frozen=True, slots=True)
class Difference:
    campaign: str
    before: Figures
    after: Figures
    changes: tuple[Change, ...]
    requirements: tuple[Verdicts, ...]


def difference(old: Record, new: Record) -> Difference:
    if old.revision > new.revision:
        raise InputError(f"Revision {old.revision} is later than revision {new.revision}. Name the earlier one first.")
    areas = {
        "tests": _tests(old, new),
        "values": _values(old, new),
        "defects": _defects(old, new),
        "plan": _plan(old, new),
        "approvals": _since(old, audit.approval_events(new)),
        "evidence": _since(old, audit.evidence_events(new)),
        "reports": _since(old, audit.report_events(new)),
    }
    checks = check(old), check(new)
    before, after = ({result.id: result.verdict for result in found.requirements} for found in checks)
    return Difference(
        campaign=new.name,
        before=_figures(old, checks[0]),
        after=_figures(new, checks[1]),
        changes=tuple(Change(area, text) for area, texts in areas.items() for text in texts),
        requirements=tuple(Verdicts(name, before.get(name), after.get(name)) for name in after | before),
    )


def _figures(record: Record, verdicts: Check) -> Figures:
    counts, reliability = status(record), fits.fit(record).reliability
    return Figures(
        revision=record.revision,
        tests=counts.tests,
        failed=counts.failed,
        defects=counts.defects.found,
        open_defects=counts.defects.open,
        measurements=counts.measurements,
        out_of_tolerance=counts.out_of_tolerance,
        confidence=verdicts.confidence,
        reliability=reliability.value,
        reliability_lower=reliability.lower,
        coverage=coverage(record).programme.kc_capped,
        concerns=sum(concern.acceptance is None for concern in verdicts.concerns),
        qualified=verdicts.qualified,
    )


def _since(old: Record, events: audit.Changes) -> Iterator[str]:
    return (text for revision, text in sorted(events, key=lambda event: event[0]) if revision > old.revision)


def _tests(old: Record, new: Record) -> Iterator[str]:
    added = defaultdict(list)
    for test in new.ledger.tests:
        if test.id not in old.tests:
            added["voided" if test.voided else test.outcome].append(test.id)
    for outcome, ids in added.items():
        yield f"added {counted(len(ids), 'test')} ({outcome}): {listed(ids)}"
    earlier = {test.id: test for test in old.ledger.tests}
    for test in new.ledger.tests:
        was = earlier.get(test.id)
        if test.voided and not (was and was.voided):
            yield f"voided {test.id} ({test.outcome}): {test.void_reason}"
        if was is None:
            continue
        stored, now = old.tests[test.id], new.tests[test.id]
        if amended := audit.describe_change(replace(stored, void_reason=now.void_reason), now):
            yield f"amended {test.id}: {amended}"
        if was.outcome != test.outcome and stored.outcome == now.outcome and not test.voided:
            yield f"{test.id} now counts as {test.outcome}, not {was.outcome}"


def _values(old: Record, new: Record) -> Iterator[str]:
    """Only corrected values are read, since the others may be millions."""
    retired = (v for v in new.snapshot.retired_measurements() if v.added <= old.revision < (v.retired or 0))
    added = Counter(new.snapshot.measurement_counts())
    added.subtract(old.snapshot.measurement_counts())
    for test, name in dict.fromkeys((version.record.test, version.record.characteristic) for version in retired):
        before, after = (record.snapshot.all(Measurement, test=test, characteristic=name) for record in (old, new))
        added[test] -= len(after) - len(before)
        if repr(before) != repr(after):  # as text, NaN equals itself
            was, now = _readings(old, before), _readings(new, after)
            yield f"{name} in {test}: {was} → {now}" if was != now else f"{name} in {test}: values or limits corrected"
    if tests := [test.id for test in new.ledger.tests if added[test.id]]:
        yield f"added {counted(added.total(), 'value')} in {listed(tests)}"


def _readings(record: Record, values: list[Measurement]) -> str:
    if not values:
        return "none"
    unit = record.plan.characteristic(values[0].characteristic).unit
    return f"{listed([audit.shown(value.text or value.value) for value in values])} {unit or ''}".rstrip()


def _defects(old: Record, new: Record) -> Iterator[str]:
    before, after = _by_identity(old), _by_identity(new)
    for key, defect in after.items():
        label, was = _label(defect), before.get(key)
        if was is None:
            yield f"found {label}{f' in {defect.test}' if defect.test else ''}, now {defect.status}"
            continue
        if isinstance(key, int) and (edited := audit.describe_change(old.defects[key], new.defects[key])):
            yield f"edited {defect.id}: {edited}"
        if was.status != defect.status:
            yield f"{label}: {was.status} → {defect.status}"
        then, now = (Counter(seen.test for seen in state.sightings) for state in (was, defect))
        for verb, tests in (("seen", now - then), ("no longer seen", then - now)):
            if tests:
                yield f"{label} {verb} in {listed(list(tests))}"
    yield from (f"{_label(defect)} no longer counts" for key, defect in before.items() if key not in after)


def _by_identity(record: Record) -> dict[int | str, DefectResult]:
    numbers = {defect.id: number for number, defect in record.defects.items()}
    return {numbers.get(defect.id, defect.id): defect for defect in record.ledger.defects}


def _label(defect: DefectResult) -> str:
    return f'{defect.id} "{defect.title}"' if defect.title else defect.id


def _plan(old: Record, new: Record) -> Iterator[str]:
    if changed := audit.describe_change(old.plan.settings, new.plan.settings):
        yield f"settings: {changed}"
    for noun, key in (("component", "name"), ("characteristic", "name"), ("analog", "name"), ("requirement", "id")):
        before, after = ({getattr(item, key): item for item in getattr(r.plan, f"{noun}s")} for r in (old, new))
        yield from _items(noun, before, after)


def _items(noun: str, before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[str]:
    for verb, these, those in (("added", after, before), ("removed", before, after)):
        if names := [name for name in these if name not in those]:
            yield f"{verb} {counted(len(names), noun)}: {listed(names)}"
    for name, item in after.items():
        if before.get(name, item) != item:
            yield f"{noun} {name}: {audit.describe_change(before[name], item) or 'its study changed'}"
