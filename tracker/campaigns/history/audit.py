"""The audit trail: who changed what, when and why."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

from tracker.campaigns.attachments.evidence import described
from tracker.campaigns.record import Record
from tracker.domain.plan import Analog, Characteristic, Component, Requirement, Settings
from tracker.domain.records import Defect, Sighting, Step, Test
from tracker.domain.signoff import Approval, Evidence, IssuedReport
from tracker.domain.text import counted, listed

_KEYS = {Settings: None, Component: "name", Characteristic: "name", Analog: "name", Requirement: "id"}
_KEYS |= {Test: "id", Defect: "number"}
_UNSHOWN = ("origin", "source", "source_hash", "study_text", "study_files")

Changes = Iterator[tuple[int, str]]  # a revision, and something that it did


@dataclass(frozen=True, slots=True)
class AuditEntry:
    revision: int
    time: str
    author: str
    action: str
    reason: str | None
    source: str | None
    source_hash: str | None
    changes: tuple[str, ...]
    hash: str | None


def audit(record: Record) -> list[AuditEntry]:
    changes = defaultdict(list)
    sources = [*(_keyed(record, kind, key) for kind, key in _KEYS.items()), _measured(record), _defect_events(record)]
    for source in (*sources, approval_events(record), evidence_events(record), report_events(record)):
        for revision, change in source:
            changes[revision].append(change)
    return [
        AuditEntry(
            r.number, r.time, r.author, r.action, r.reason, r.source, r.source_hash, tuple(changes[r.number]), r.hash
        )
        for r in record.snapshot.revisions()
    ]


def _keyed(record: Record, kind: type, key: str | None) -> Changes:
    noun = kind.__name__.lower()
    versions: list[Any] = record.snapshot.versions(kind)
    retired = {(v.retired, key and getattr(v.record, key)): v.record for v in versions if v.retired}
    added = defaultdict(list)
    for version in versions:
        before = retired.pop((version.added, key and getattr(version.record, key)), None)
        if before is None:
            added[version.added].append(_name(version.record))
        elif differences := describe_change(before, version.record):
            yield version.added, f"{noun} {_name(before)}: {differences}".replace(" :", ":", 1)
    for revision, names in added.items():
        yield revision, f"added {counted(len(names), noun)}: {listed(names)}" if key else "created the campaign"
    for (revision, _), gone in retired.items():
        yield revision, f"removed {noun} {_name(gone)}"


def describe_change(before: Any, after: Any) -> str:
    pairs = ((f.name, getattr(before, f.name), getattr(after, f.name)) for f in fields(before))
    return "; ".join(
        f"{name.replace('_', ' ')} {shown(old)} → {shown(new)}"
        for name, old, new in pairs
        if old != new and name not in _UNSHOWN
    )


def shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return "none" if value is None or value == {} else f'"{value}"' if isinstance(value, str) else str(value)


def _name(item: Any) -> str:
    return str(getattr(item, "id", None) or getattr(item, "name", ""))


def _measured(record: Record) -> Changes:
    gone = defaultdict(list)
    for version in record.snapshot.retired_measurements():
        old = version.record
        gone[version.retired or 0].append(f"{old.characteristic} {shown(old.value)} in {old.test}")
    for revision, values in gone.items():
        yield revision, f"retired {counted(len(values), 'measurement')}: {listed(values)}"
    for revision, number in record.snapshot.measurements_added().items():
        yield revision, f"added {counted(number, 'measurement')}"


def _defect_events(record: Record) -> Changes:
    defects = record.snapshot.versions(Defect)
    ids = {version.record.number: version.record.id for version in defects}
    born = {version.record.number: version.added for version in reversed(defects)}
    events = defaultdict(list)
    for seen in record.snapshot.versions(Sighting):
        label = f"{ids.get(seen.record.defect)} in {seen.record.test}"
        if seen.added != born.get(seen.record.defect):
            events[seen.added, "seen"].append(label)
        if seen.retired:
            events[seen.retired, "no longer seen"].append(label)
    for step in record.snapshot.versions(Step):
        label = f"{ids.get(step.record.defect)}"
        events[step.added, "reopened" if step.record.state == "open" else step.record.state].append(label)
        if step.retired:
            events[step.retired, f"no longer {step.record.state}"].append(label)
    for (revision, verb), labels in events.items():
        yield revision, f"{verb}: {listed(labels)}"


def approval_events(record: Record) -> Changes:
    versions = record.snapshot.versions(Approval)
    given = {(version.added, version.record.decision, version.record.subject) for version in versions}
    for version in versions:
        approval = version.record
        what = f"{approval.decision} of {approval.subject} by {approval.approver}"
        reference = f" (reference: {approval.reference})" if approval.reference else ""
        yield version.added, f"{what}: {approval.reason}{reference}"
        if version.retired:
            renewed = (version.retired, approval.decision, approval.subject) in given
            yield version.retired, f"{'replaced' if renewed else 'withdrew'} the {what}"


def evidence_events(record: Record) -> Changes:
    versions = record.snapshot.versions(Evidence)
    for version, file in zip(versions, described(record, [version.record for version in versions]), strict=True):
        what, owner = f"evidence {file.number}, {file.name},", f"{file.subject} {file.id}"
        yield version.added, f"attached {what} to {owner} (SHA-256 {file.hash})"
        if version.retired:
            yield version.retired, f"removed {what} from {owner}"


def report_events(record: Record) -> Changes:
    for version in record.snapshot.versions(IssuedReport):
        report = version.record
        what = f"the {report.kind} report of revision {report.revision}"
        yield version.added, f"issued report {report.number}, {report.name}: {what} (SHA-256 {report.hash})"
