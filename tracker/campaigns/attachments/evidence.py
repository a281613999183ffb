"""Files that back up a test, a defect or a requirement."""

from collections.abc import Sequence
from dataclasses import dataclass

from tracker.campaigns.attachments.blobs import bare_name, checked_content, keep
from tracker.campaigns.draft import Draft
from tracker.campaigns.record import Record
from tracker.domain.controls import Command, Option
from tracker.domain.errors import InputError, NotFoundError
from tracker.domain.notes import Advice
from tracker.domain.records import Defect
from tracker.domain.shown import Shown
from tracker.domain.signoff import Evidence, Subject
from tracker.formats.source import Source
from tracker.formats.values.arguments import optional_text

LARGEST_FILE = 50 * 2**20


@dataclass(frozen=True, slots=True)
class EvidenceFile(Shown):
    number: int
    subject: Subject
    id: str  # the subject's, as people know it
    name: str
    hash: str
    size: int
    note: str | None


def attach(draft: Draft, source: Source, subject: Subject, reference: str, note: str | None = None) -> EvidenceFile:
    """Attaching the same file to the same subject again changes nothing, unless it brings a new note."""
    key, name, note = _key(draft, subject, reference), bare_name(source.name), optional_text(note)
    if not source.data:
        raise InputError(f"{name} is empty, so it is evidence of nothing. Check the file.")
    if len(source.data) > LARGEST_FILE:
        raise InputError(
            f"{name} is larger than the {LARGEST_FILE // 2**20} MB that an evidence file may have. "
            "Compress it, or attach a note that gives its place and its SHA-256."
        )
    same = draft.snapshot.all(Evidence, subject=subject, key=key, name=name, hash=source.hash)
    for file in described(draft, [evidence for evidence in same if note in (None, evidence.note)]):
        draft.notify(f"{name} is already attached to {subject} {file.id}, as evidence {file.number}.")
        return file
    number = max((version.record.number for version in draft.snapshot.versions(Evidence)), default=0) + 1
    evidence = Evidence(number, subject, key, name, keep(draft, source.data), len(source.data), note)
    draft.writer.add(evidence)
    return described(draft, [evidence])[0]


def evidence_list(record: Record) -> list[EvidenceFile]:
    return described(record, record.snapshot.all(Evidence))


def fetch(record: Record, number: int) -> bytes:
    evidence = _numbered(record, number)
    return checked_content(record, evidence.hash, evidence.name)


def remove(draft: Draft, number: int) -> EvidenceFile:
    """Its bytes stay, for readings of earlier revisions."""
    evidence = _numbered(draft, number)
    draft.writer.retire(Evidence, number=evidence.number)
    return described(draft, [evidence])[0]


def described(record: Record, files: Sequence[Evidence]) -> list[EvidenceFile]:
    """A defect that has been corrected away goes by its last id."""
    defects = record.snapshot.versions(Defect) if any(file.subject == "defect" for file in files) else []
    ids = {("defect", str(version.record.number)): version.record.id for version in defects}
    return [
        EvidenceFile(f.number, f.subject, ids.get((f.subject, f.key), f.key), f.name, f.hash, f.size, f.note)
        for f in files
    ]


def _key(record: Record, subject: Subject, reference: str) -> str:
    if subject == "defect":
        return str(record.defect(reference).number)
    return record.test(reference).id if subject == "test" else record.plan.requirement(str(reference)).id


def _numbered(record: Record, number: int) -> Evidence:
    for version in reversed(record.snapshot.versions(Evidence)):
        if version.record.number != number:
            continue
        if version.retired:
            raise NotFoundError(
                Advice(
                    "Evidence {number} was removed at revision {retired}. {fetch} still gives it.",
                    number=number,
                    retired=version.retired,
                    fetch=Command("evidence fetch", Option("as_of", version.retired - 1)),
                )
            )
        return version.record
    raise NotFoundError(
        Advice(
            'Campaign "{name}" has no evidence {number}. {list} shows the numbers.',
            name=record.name,
            number=number,
            list=Command("evidence list"),
        )
    )
