"""What the evidence says of one requirement, before any waiver."""

from collections.abc import Callable

from tracker.campaigns.coverage import coverage
from tracker.campaigns.qualification import reliability, studies
from tracker.campaigns.qualification.signatures import Signatures
from tracker.campaigns.record import Record
from tracker.domain.estimate import format_number, format_reliability
from tracker.domain.ledger import Ledger
from tracker.domain.notes import Note
from tracker.domain.plan import Requirement
from tracker.domain.records import SEVERITY_RANK, Measurement, assumed_rank
from tracker.domain.signoff import Approval, Evidence
from tracker.domain.text import listed
from tracker.domain.verdicts import Judgement, Kind

_ROUNDING = 1e-12  # of a sum of logarithms


def kind_of(requirement: Requirement) -> Kind:
    if requirement.study:
        return "study"
    if requirement.reliability is not None:
        return "growth" if requirement.basis == "growth" else "demonstration"
    if requirement.characteristic is not None:
        return "characteristic"
    if requirement.coverage is not None:
        return "coverage"
    return "manual" if requirement.open_defects is None else "open-defects"


def judge(record: Record, requirement: Requirement) -> Judgement:
    return _JUDGES[kind_of(requirement)](record, requirement)


def _characteristic(record: Record, requirement: Requirement) -> Judgement:
    ledger, characteristic = record.ledger, record.plan.characteristic(requirement.characteristic or "")
    name, current = characteristic.name, {test.id for test in ledger.on_current_configuration()}
    out = [test.id for test in ledger.counted if name in test.out_of_tolerance]
    if here := [test for test in out if test in current]:
        found = Note("Out of tolerance on the current configuration, in tests {ids}.", ids=listed(here))
        return Judgement("not-met", (found,), (Note("Fix the cause, and measure it on the new configuration."),))
    mended = _mended_tests(ledger)
    if unmended := [test for test in out if test not in mended]:
        found = Note("Out of tolerance earlier, in tests {ids}, with no fix on record.", ids=listed(unmended))
        return Judgement(
            "not-met", (found,), (Note("Link a defect to each of those tests, and fix all that they have."),)
        )
    values = [
        m for m in record.snapshot.all(Measurement, characteristic=name) if m.test in current and not m.superseded
    ]
    judged = [measurement for measurement in values if measurement.verdict(characteristic)]
    if not values:
        found = Note("Not measured on the current configuration.")
        return Judgement("not-shown", (found,), (Note("Measure {name} in a test of it.", name=name),))
    if not judged:
        return Judgement(
            "not-shown", (Note("Its values have no limits."),), (Note("Give it a tolerance in the plan."),)
        )
    tests = len({measurement.test for measurement in judged})
    found = Note(
        "Values on the current configuration: {n}, all in tolerance. Tests: {tests}.", n=len(judged), tests=tests
    )
    notes = []
    if out:
        notes.append(Note("Out of tolerance earlier, in tests {ids}, whose defects are fixed.", ids=listed(out)))
    if len(judged) < len(values):
        notes.append(Note("Values with no limit, and so no verdict: {n}.", n=len(values) - len(judged)))
    return Judgement("met", (found,), notes=tuple(notes))


def _mended_tests(ledger: Ledger) -> set[str]:
    """Those that have defects, all of them fixed or verified."""
    sighted = {seen.test for defect in ledger.defects for seen in defect.sightings}
    unfixed = [defect for defect in ledger.defects if defect.status not in ("fixed", "verified")]
    return sighted - {seen.test for defect in unfixed for seen in defect.sightings}


def _coverage(record: Record, requirement: Requirement) -> Judgement:
    result = coverage(record, [test for test in record.ledger.counted if test.success])
    share, wanted = result.programme, requirement.coverage or 0.0
    if share.kc_capped is None:
        return Judgement("not-shown", share.notes, (Note("Give norms and required levels in the plan."),))
    ratios = [f"{c.name} ({format_reliability(c.ratio)})" for c in result.characteristics if c.name in share.short]
    gaps = []
    if ratios:
        gaps.append(Note("Short of the required level, with the share reached: {names}.", names=listed(ratios, 40)))
    if share.missing:
        gaps.append(Note("Not measured in a successful test: {names}.", names=listed(share.missing, 40)))
    score = format_reliability(min(share.kc_capped, 1)) if share.kc_capped > 0 else format_number(share.kc_capped)
    evidence = (Note("Coverage over the successful tests is {kc}.", kc=score), *gaps)
    # A required level under a tenth of its norm scores less than none, so the sum alone cannot show that all are met.
    if share.kc_capped >= wanted - _ROUNDING and not (wanted == 1 and gaps):
        return Judgement("met", evidence)
    return Judgement("not-shown", evidence, (Note("Reach those levels in tests that succeed."),))


def _open_defects(record: Record, requirement: Requirement) -> Judgement:
    least = SEVERITY_RANK.get(requirement.severity or "", 0)
    counted = [d for d in record.ledger.defects if d.status == "open" and assumed_rank(d.severity) >= least]
    if counted:
        found = Note("Open defects that count: {n} ({ids}).", n=len(counted), ids=listed([d.id for d in counted]))
    else:
        found = Note("No defect that counts is open.")
    excess = len(counted) - (requirement.open_defects or 0)
    if excess > 0:
        steps = [Note("Fix or waive {n} of them.", n=excess)]
        if requirement.severity and any(defect.severity is None for defect in counted):
            steps.append(Note("One with no severity counts until it is given a lower one."))
        return Judgement("not-met", (found,), tuple(steps))
    if not record.ledger.counted:
        return Judgement("not-shown", (Note("No test has been counted."),), (Note("Run a test."),))
    return Judgement("met", (found,))


def _manual(record: Record, requirement: Requirement) -> Judgement:
    signatures = Signatures(record)
    signed = signatures.close_out(requirement)
    signed_at = max(
        (v.added for v in record.snapshot.versions(Approval, decision="close-out", subject=requirement.id)), default=0
    )
    files, today = (
        snapshot.all(Evidence, subject="requirement", key=requirement.id)
        for snapshot in (record.snapshot.at(signed_at), record.snapshot)
    )
    if signed and all(file in today for file in files):  # the very files that the approver saw
        sources = listed([*filter(None, [signed.reference]), *(file.name for file in files)])
        found = Note(
            "Closed by {name} on {sources}: {reason}", name=signed.approver, sources=sources, reason=signed.reason
        )
        return Judgement("met", (found,))
    if signed:
        found = Note("The evidence of its close-out was removed.")
    elif signatures.given("close-out", requirement.id):
        found = Note("Its close-out lapsed when the requirement or the configuration changed.")
    else:
        found = Note("Nobody has closed it.")
    return Judgement("not-shown", (found,), (Note("A named person closes it with evidence."),))


_JUDGES: dict[Kind, Callable[[Record, Requirement], Judgement]] = {
    "characteristic": _characteristic,
    "growth": reliability.by_growth,
    "demonstration": reliability.by_demonstration,
    "coverage": _coverage,
    "open-defects": _open_defects,
    "study": studies.by_study,
    "manual": _manual,
}
