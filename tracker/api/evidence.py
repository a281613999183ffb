"""A campaign's evidence files."""

from pathlib import Path

from tracker.api.session import Handle
from tracker.campaigns.attachments import evidence
from tracker.campaigns.attachments.evidence import EvidenceFile
from tracker.campaigns.record import AsOf
from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.signoff import Subject
from tracker.formats.output import PathLike, checked_output, write_atomically
from tracker.formats.source import FileLike, Source
from tracker.formats.values.arguments import required_reason


class EvidenceFiles(Handle):
    def add_evidence(
        self,
        *files: FileLike | Source,
        test: str | None = None,
        defect: str | None = None,
        requirement: str | None = None,
        note: str | None = None,
    ) -> list[EvidenceFile]:
        """Attaches files to one test, defect or requirement: all of them in one revision, or none."""
        named: dict[Subject, str | None] = {"test": test, "defect": defect, "requirement": requirement}
        subjects = [(subject, reference) for subject, reference in named.items() if reference is not None]
        if len(subjects) != 1 or not files:
            raise InputError(
                Advice(
                    "Name the files, and what they are evidence of: one of {test}, {defect} or {requirement}.",
                    test=Option("test"),
                    defect=Option("defect"),
                    requirement=Option("requirement"),
                )
            )
        sources = [file if isinstance(file, Source) else Source.read(file) for file in files]
        with self._writing("evidence add") as draft:
            return [evidence.attach(draft, source, *subjects[0], note) for source in sources]

    def evidence(self, *, as_of: AsOf = None) -> list[EvidenceFile]:
        with self._reading(as_of) as record:
            return evidence.evidence_list(record)

    def fetch_evidence(self, number: int, output: PathLike | None = None, *, as_of: AsOf = None) -> bytes:
        """The file's bytes, checked against its hash, and written to `output` where that is given."""
        with self._reading(as_of) as record:
            return delivered(evidence.fetch(record, number), output, self._session.store.backend.file)

    def remove_evidence(self, number: int, *, reason: str) -> EvidenceFile:
        """It stays in the history."""
        with self._writing("evidence remove", required_reason(reason)) as draft:
            return evidence.remove(draft, number)


def delivered(data: bytes, output: PathLike | None, database: Path | None) -> bytes:
    """Only the caller names the path, with any ending. A stored name is never used as one."""
    if output is not None:
        write_atomically(checked_output(output, [Path(output).suffix.lower()], database), data)
    return data
