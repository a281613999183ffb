"""What changed between two revisions. A change that was undone between them is left to the audit trail."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from tracker.campaigns.coverage import coverage
from tracker.campaigns.growth import fits
from tracker.campaigns.history import audit, changes
from tracker.campaigns.qualification import check
from tracker.campaigns.record import Record
from tracker.campaigns.values.values import Pieces
from tracker.campaigns.views import status
from tracker.domain.errors import InputError
from tracker.domain.estimate import Estimate
from tracker.domain.ledger import DefectResult
from tracker.domain.records import Defect, Test
from tracker.domain.shown import Shown
from tracker.domain.text import counted, listed, spelt_out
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
    present: Estimate  # the reliability now


@dataclass(frozen=True, slots=True)
class Verdicts:
    id: str
    before: Compliance | None  # None where the plan lacked the requirement
    after: Compliance | None


@dataclass(frozen=True, slots=True)
class Difference(Shown):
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
        "plan": changes.in_the_plan(old, new),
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
        present=counts.present,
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
    edits = {change.name: change for change in changes.since(old, new, Test)}
    for test in new.ledger.tests:
        was = earlier.get(test.id)
        if test.voided and not (was and was.voided):
            yield f"voided {test.id} ({test.outcome}): {test.void_reason}"
        if was is None:
            continue
        if test.id in edits and (amended := edits[test.id].describe(without="void_reason")):
            yield f"amended {test.id}: {amended}"
        if was.outcome != test.outcome and was.stated_outcome == test.stated_outcome and not test.voided:
            yield f"{test.id} now counts as {test.outcome}, not {was.outcome}"


def _values(old: Record, new: Record) -> Iterator[str]:
    added = Counter(new.values.counts())
    added.subtract(old.values.counts())
    for test, name in changes.values_corrected_since(old, new):
        before, after = (_on_record(record, test, name) for record in (old, new))
        added[test] -= after.size - before.size
        if repr(before) != repr(after):  # as text, NaN equals itself
            was, now = _readings(old, name, before), _readings(new, name, after)
            yield f"{name} in {test}: {was} → {now}" if was != now else f"{name} in {test}: values or limits corrected"
    if tests := [test.id for test in new.ledger.tests if added[test.id]]:
        yield f"added {counted(added.total(), 'value')} in {listed(tests)}"


def _on_record(record: Record, test: str, name: str) -> Pieces:
    return Pieces(
        record.values.rows(test=test, characteristic=name), record.values.packed(test=test, characteristic=name)
    )


def _readings(record: Record, name: str, pieces: Pieces) -> str:
    if not pieces.size:
        return "none"
    readings = [*(spelt_out(value.text or value.value) for value in pieces.rows), *map(str, pieces.packed)]
    return f"{listed(readings)} {record.plan.characteristic(name).unit or ''}".rstrip()


def _defects(old: Record, new: Record) -> Iterator[str]:
    edits = {change.after.id: change.describe() for change in changes.since(old, new, Defect) if change.after}
    for change in changes.defects_since(old, new):
        was, defect = change.before, change.after
        if was and defect:
            yield from _defect_changes(was, defect, edits.get(defect.id, ""))
        elif defect:
            yield f"found {_label(defect)}{f' in {defect.test}' if defect.test else ''}, now {defect.status}"
        elif was:
            yield f"{_label(was)} no longer counts"


def _defect_changes(was: DefectResult, defect: DefectResult, edited: str) -> Iterator[str]:
    if edited:
        yield f"edited {defect.id}: {edited}"
    if was.status != defect.status:
        yield f"{_label(defect)}: {was.status} → {defect.status}"
    then, now = (Counter(seen.test for seen in state.sightings) for state in (was, defect))
    for verb, tests in (("seen", now - then), ("no longer seen", then - now)):
        if tests:
            yield f"{_label(defect)} {verb} in {listed(list(tests))}"


def _label(defect: DefectResult) -> str:
    return f'{defect.id} "{defect.title}"' if defect.title else defect.id
