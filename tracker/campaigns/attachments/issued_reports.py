"""Reports that were handed out, kept byte for byte."""

from tracker.campaigns.attachments.blobs import bare_name, checked_content, keep
from tracker.campaigns.draft import Draft
from tracker.campaigns.record import Record
from tracker.domain.controls import Command
from tracker.domain.errors import NotFoundError
from tracker.domain.notes import Advice
from tracker.domain.signoff import IssuedReport


def issue_report(
    draft: Draft, *, kind: str, revision: int, name: str, language: str, data: bytes, qualified: bool | None
) -> IssuedReport:
    """`revision` is the one that the report shows. The issue itself is a later one."""
    from importlib.metadata import version

    report = IssuedReport(
        number=max((earlier.number for earlier in issued_reports(draft)), default=0) + 1,
        kind=kind,
        revision=revision,
        name=bare_name(name),
        language=language,
        version=version("campaign-tracker"),
        hash=keep(draft, data),
        size=len(data),
        time=draft.writer.stamp.time,
        qualified=qualified,
    )
    draft.writer.add(report)
    return report


def issued_reports(record: Record) -> list[IssuedReport]:
    return record.snapshot.all(IssuedReport)


def fetch(record: Record, number: int) -> bytes:
    for report in issued_reports(record):
        if report.number == number:
            return checked_content(record, report.hash, report.name)
    raise NotFoundError(
        Advice(
            'Campaign "{name}" has no issued report {number}. {list} shows them.',
            name=record.name,
            number=number,
            list=Command("report list"),
        )
    )
