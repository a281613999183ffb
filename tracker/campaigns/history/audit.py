"""The audit trail: who changed what, when and why."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from tracker.campaigns.attachments.evidence import described
from tracker.campaigns.history.changes import by_revision, noun_of
from tracker.campaigns.record import Record
from tracker.domain.plan import PLAN_KINDS, Settings
from tracker.domain.records import Defect, Measurement, PackedCurve, Sighting, Step, Test
from tracker.domain.shown import Shown
from tracker.domain.signoff import Approval, Evidence, IssuedReport
from tracker.domain.text import counted, listed, spelt_out
from tracker.store.stored_values import StoredValues

_MOST_READ = 8  # corrections of one revision whose new values are looked up
Changes = Iterator[tuple[int, str]]  # a revision, and something that it did


@dataclass(frozen=True, slots=True)
class AuditEntry(Shown):
    revision: int
    time: str
    author: str
    action: str
    reason: str | None
    source: str | None
    source_hash: str | None
    changes: tuple[str, ...]
    hash: str | None

    _brief = "revision time author action reason changes"


def audit(record: Record) -> list[AuditEntry]:
    changes = defaultdict(list)
    sources = [
        *(_edits(record, kind) for kind in (*PLAN_KINDS, Test, Defect)),
        _measured(record),
        _defect_events(record),
    ]
    for source in (*sources, approval_events(record), evidence_events(record), report_events(record)):
        for revision, change in source:
            changes[revision].append(change)
    return [
        AuditEntry(
            r.number, r.time, r.author, r.action, r.reason, r.source, r.source_hash, tuple(changes[r.number]), r.hash
        )
        for r in record.snapshot.revisions()
    ]


def _edits(record: Record, kind: type[Any]) -> Changes:
    noun = noun_of(kind)
    added, removed = defaultdict(list), []
    for revision, change in by_revision(record, kind):
        if change.before is None:
            added[revision].append(change.name)
        elif change.after is None:
            removed.append((revision, f"removed {noun} {change.name}"))
        elif change.fields():
            yield revision, f"{f'{noun} {change.name}'.strip()}: {change.describe()}"
    for revision, names in added.items():
        yield (
            revision,
            "created the campaign" if kind is Settings else f"added {counted(len(names), noun)}: {listed(names)}",
        )
    yield from removed


def _measured(record: Record) -> Changes:
    gone = defaultdict(list)
    for version in record.values.retired():
        gone[version.retired or 0].append(version.record)
    for revision, values in gone.items():
        yield revision, f"retired {counted(_size(values), 'measurement')}: {_values(values)}"
    for revision, number in record.values.added().items():
        replaced = list(dict.fromkeys((old.test, old.characteristic) for old in gone.get(revision, ())))
        then, new = StoredValues(record.snapshot.at(revision)), list[Measurement | PackedCurve]()
        for test, name in replaced[:_MOST_READ]:
            new += [*then.rows(test=test, characteristic=name), *then.packed(test=test, characteristic=name)]
        yield revision, f"added {counted(number, 'measurement')}{f': {_values(new)}' if _size(new) == number else ''}"


def _size(values: list[Measurement | PackedCurve]) -> int:
    return sum(value.points if isinstance(value, PackedCurve) else 1 for value in values)


def _values(values: list[Measurement | PackedCurve]) -> str:
    def reading(value: Measurement | PackedCurve) -> object:
        return f"({value})" if isinstance(value, PackedCurve) else value.stated_bound or spelt_out(value.value)

    return listed([f"{value.characteristic} {reading(value)} in {value.test}" for value in values])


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
