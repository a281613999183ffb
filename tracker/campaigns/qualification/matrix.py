"""Joins what the evidence says of each requirement with what people have approved."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from tracker.campaigns import digests
from tracker.campaigns.programme.progress import programme, serving
from tracker.campaigns.qualification import figures
from tracker.campaigns.qualification.concerns import bad_news
from tracker.campaigns.qualification.judging_twice import Judged, judge_twice
from tracker.campaigns.qualification.margins import margin_of
from tracker.campaigns.qualification.reading import as_recorded, kind_of
from tracker.campaigns.qualification.signatures import News, Signatures, basis_of
from tracker.campaigns.qualification.waivers import standing_waiver
from tracker.campaigns.record import Record
from tracker.campaigns.views import status_notes
from tracker.domain.notes import Note
from tracker.domain.plan import Requirement
from tracker.domain.signoff import Evidence
from tracker.domain.text import fold, listed
from tracker.domain.verdicts import BY_SUCCESSES, Check, Concern, Judgement, Kind, RequirementResult

_USUAL_METHOD = {"study": "analysis", "manual": "review"}
_Concerns = dict[str, tuple[Sequence[News], tuple[Note, ...]]]  # by id: the findings, and what would clear them


def check(record: Record) -> Check:
    signatures = Signatures(record)
    judged = [_judged(record, requirement) for requirement in record.plan.requirements]
    results = tuple(result for result, _ in judged)
    concerns = tuple(
        Concern(
            name, tuple(item.note for item in news), signatures.standing("acceptance", name, basis_of(news)), to_clear
        )
        for name, (news, to_clear) in _concerns(record, judged).items()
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


def with_doubts_to_clear(record: Record, kinds: Collection[Kind]) -> list[RequirementResult]:
    """The requirements of these kinds. One that waits on a doubt has the testing that would clear it still to do."""
    judged = [_judged(record, r) for r in record.plan.requirements if kind_of(r) in kinds]
    waiting = {
        name: to_clear
        for name, (news, to_clear) in _doubts(record, judged).items()
        if not Signatures(record).standing("acceptance", name, basis_of(news))
    }
    return [replace(result, to_close=result.to_close or waiting.get(f"doubt:{result.id}", ())) for result, _ in judged]


def news_by_concern(record: Record) -> dict[str, Sequence[News]]:
    judged = [_judged(record, requirement) for requirement in record.plan.requirements]
    return {name: news for name, (news, _) in _concerns(record, judged).items()}


def _concerns(record: Record, judged: Iterable[tuple[RequirementResult, Judged]]) -> _Concerns:
    return {**{name: (news, ()) for name, news in bad_news(record).items()}, **_doubts(record, judged)}


def _doubts(record: Record, judged: Iterable[tuple[RequirementResult, Judged]]) -> _Concerns:
    """Whoever waives a requirement owns its doubts too. An acceptance holds for the requirement as it stands."""
    concerns: _Concerns = {}
    for result, found in judged:
        if found.doubts and not result.waiver:
            heading = Note("Requirement {id} is met as recorded, but not beyond doubt.", id=result.id)
            terms = News(digests.of_waiver(record.plan.requirement(result.id)), heading)
            concerns[f"doubt:{result.id}"] = (terms, *found.doubts), found.to_clear
    return concerns


def _notes(record: Record) -> tuple[Note, ...]:
    notes, ledger = [], record.ledger
    if not record.plan.requirements:
        notes.append(Note("The plan has no requirements, so there is nothing to qualify against."))
    if ledger.configuration is None and any(test.configuration for test in ledger.counted):
        notes.append(
            Note("The latest test names no configuration, so only tests that name none count as the current one.")
        )
    current = fold(ledger.configuration or "")
    if current and (newest := list(ledger.configurations_in_order)[-1]) != current:
        name = next(test.configuration for test in ledger.tests if fold(test.configuration or "") == newest)
        notes.append(
            Note(
                'The verdicts are on configuration "{current}", that of the latest test, and not on the newer '
                '"{name}".',
                current=ledger.configuration,
                name=name,
            )
        )
    counts_them = any(kind_of(r) in ("open-defects", *BY_SUCCESSES) for r in record.plan.requirements)
    if (
        record.plan.requirements
        and not counts_them
        and (ids := [d.id for d in ledger.defects if d.status == "open" and d.counted])
    ):
        notes.append(
            Note("No requirement counts open defects, so the verdict takes no account of {ids}.", ids=listed(ids))
        )
    if aborted := [test.id for test in ledger.tests if test.outcome == "aborted" and not test.voided]:
        notes.append(Note("An aborted test shows nothing, so the verdicts leave out {ids}.", ids=listed(aborted)))
    if running := [test.id for test in ledger.running]:
        notes.append(Note("A test that is still running counts only by its hours so far: {ids}.", ids=listed(running)))
    if left := [line.id for line in programme(record) if line.remaining]:
        notes.append(Note("The programme of tests is not complete: runs of {ids} remain.", ids=listed(left)))
    return *notes, *status_notes(record)


def _judged(record: Record, requirement: Requirement) -> tuple[RequirementResult, Judged]:
    judged = judge_twice(record, requirement)
    return _result(record, requirement, judged.judgement), judged


def _worst_value(record: Record, requirement: Requirement, found: Judgement) -> Note:
    """Found here, and not in `judge`, which runs again for every doubt."""
    reading = as_recorded(record, requirement)
    worst, known = margin_of(reading, found), record.plan.characteristic(requirement.characteristic or "")
    if not known.profile:  # a packed curve keeps no positions for its extremes, and must read as its rows would
        worst = replace(worst, position=None)
    if found.verdict == "met":
        return figures.of_values(worst, found.values, known, reading.configuration)
    return figures.of_worst_value(worst)


def _result(record: Record, requirement: Requirement, found: Judgement) -> RequirementResult:
    kind, signatures, waiver = kind_of(requirement), Signatures(record), standing_waiver(record, requirement)
    files = tuple(file.name for file in record.snapshot.all(Evidence, subject="requirement", key=requirement.id))
    verdict, evidence, to_close, notes = found.verdict, found.evidence, found.to_close, found.notes
    if kind == "characteristic" and verdict in ("met", "not-met"):
        evidence = (*evidence, _worst_value(record, requirement, found))
    if waiver and verdict != "met":
        waived = Note("Waived by {name}: {reason}", name=waiver.approver, reason=waiver.reason)
        verdict, evidence, to_close = "waived", (*evidence, waived), ()
    elif not waiver and signatures.given("waiver", requirement.id):
        lapsed = Note("An earlier waiver lapsed: the requirement changed, or the evidence against it grew.")
        notes = (*notes, lapsed)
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
        mtbf=found.mtbf,
        waiver=waiver,
        close_out=signatures.close_out(requirement, record.ledger.configuration) if kind == "manual" else None,
        files=files,
        planned=serving(record.plan, requirement),
        waiver_lapsed=waiver is None and signatures.given("waiver", requirement.id) is not None,
    )
