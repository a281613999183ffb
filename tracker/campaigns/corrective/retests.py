"""The tests that can show a defect's fix to work."""

from tracker.campaigns.record import Record
from tracker.domain.ledger import TestResult


def after_the_fix(record: Record, number: int) -> list[TestResult]:
    """The counted tests that follow both the fix and the last sighting of a defect that is fixed or verified."""
    ledger = record.ledger
    defect = ledger.by_number[number]
    if defect.status not in ("fixed", "verified"):
        return []
    last_seen = ledger.place_of(defect.sightings[-1].test if defect.sightings else None)
    named = defect.steps[-1].test if defect.status == "verified" else None
    later = (test for test in ledger.tests[last_seen + 1 :] if test.number)
    return [test for test in later if test.id == named or ledger.any_follows_fix(number, [test.id])]


def retests(record: Record, reference: str) -> list[TestResult]:
    """Those of them that measured again what was out of tolerance, and cannot have failed in the same way."""
    ledger, number = record.ledger, record.defect(reference).number
    showing = [ledger.tests[ledger.place[seen.test]] for seen in ledger.by_number[number].sightings]
    # Where a test showed other defects too, what it had out of tolerance may be theirs.
    out = {name for test in showing for name in test.out_of_tolerance}
    own = {name for test in showing if test.defects + test.repeats == 1 for name in test.out_of_tolerance}
    measured = [record.values.tests_with_a_reading_of(name) for name in own]
    unfit = {*record.unsupported, *(defect.test for defect in ledger.defects if defect.unexplained)}
    return [
        test
        for test in after_the_fix(record, number)
        if test.id not in unfit and (own or out).isdisjoint(test.out_of_tolerance)
        if all(test.id in tests for tests in measured)
    ]
