"""Joins what the evidence says of each requirement with what people have approved."""

from tracker.campaigns.qualification.concerns import bad_news
from tracker.campaigns.qualification.judging import judge, kind_of
from tracker.campaigns.qualification.signatures import Signatures, basis_of
from tracker.campaigns.record import Record
from tracker.campaigns.views import status_notes
from tracker.domain.notes import Note
from tracker.domain.plan import Requirement
from tracker.domain.signoff import Evidence
from tracker.domain.verdicts import Check, Concern, RequirementResult

_USUAL_METHOD = {"study": "analysis", "manual": "review"}


def check(record: Record) -> Check:
    signatures = Signatures(record)
    files = record.snapshot.all(Evidence, subject="requirement")
    results = tuple(
        _result(record, requirement, signatures, tuple(file.name for file in files if file.key == requirement.id))
        for requirement in record.plan.requirements
    )
    concerns = tuple(
        Concern(name, tuple(item.note for item in news), signatures.standing("acceptance", name, basis_of(news)))
        for name, news in bad_news(record).items()
    )
    closed = all(result.verdict in ("met", "waived") for result in results)
    return Check(
        campaign=record.name,
        revision=record.revision,
        qualified=bool(results) and closed and all(concern.acceptance for concern in concerns),
        configuration=record.ledger.configuration,
        confidence=record.plan.settings.confidence,
        requirements=results,
        concerns=concerns,
        notes=_notes(record),
    )


def _notes(record: Record) -> tuple[Note, ...]:
    notes, ledger = [], record.ledger
    if not record.plan.requirements:
        notes.append(Note("The plan has no requirements, so there is nothing to qualify against."))
    if ledger.configuration is None and any(test.configuration for test in ledger.counted):
        notes.append(
            Note("The latest test names no configuration, so only tests that name none count as the current one.")
        )
    return *notes, *status_notes(ledger)


def _result(
    record: Record, requirement: Requirement, signatures: Signatures, files: tuple[str, ...]
) -> RequirementResult:
    found, kind = judge(record, requirement), kind_of(requirement)
    waiver = signatures.waiver(requirement)
    verdict, evidence, to_close, notes = found.verdict, found.evidence, found.to_close, found.notes
    if waiver and verdict != "met":
        waived = Note("Waived by {name}: {reason}", name=waiver.approver, reason=waiver.reason)
        verdict, evidence, to_close = "waived", (*evidence, waived), ()
    elif not waiver and signatures.given("waiver", requirement.id):
        notes = (*notes, Note("An earlier waiver lapsed when the requirement changed."))
    return RequirementResult(
        id=requirement.id,
        text=requirement.text,
        kind=kind,
        method=requirement.method or _USUAL_METHOD.get(kind, "test"),
        stage=requirement.stage,
        verdict=verdict,
        reason=" ".join((*evidence, *to_close)),
        evidence=evidence,
        to_close=to_close,
        notes=notes,
        reliability=found.reliability,
        waiver=waiver,
        close_out=signatures.close_out(requirement) if kind == "manual" else None,
        files=files,
    )
