"""Results that were in tolerance, held a study back, and were then voided or corrected."""

from collections import defaultdict
from collections.abc import Iterator

from tracker.campaigns.digests import Fact
from tracker.campaigns.history.changes import by_revision
from tracker.campaigns.qualification.judging import judge
from tracker.campaigns.qualification.reading import as_recorded
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import characteristics_studied, tests_taken
from tracker.campaigns.record import Record
from tracker.domain.notes import Note
from tracker.domain.plan import Requirement
from tracker.domain.records import Test


def results_taken_from_studies(record: Record) -> Iterator[tuple[str, News]]:
    """Each with its test."""
    if not any(characteristics_studied(requirement) for requirement in record.plan.requirements):
        return
    for revision, tests in sorted(_corrections(record).items(), reverse=True):
        before, after = record.at(revision - 1), record.at(revision)
        studies = (r for r in before.plan.requirements if characteristics_studied(r) and r in after.plan.requirements)
        for requirement in studies:
            taken = tests & tests_taken(as_recorded(before, requirement))
            for test in sorted(taken) if taken and _improved(before, after, requirement) else ():
                note = Note(
                    "A result of test {id} held back the study of {requirement}, and was voided or corrected.",
                    id=test,
                    requirement=requirement.id,
                )
                yield test, News(Fact.result_removed(revision), note)


def _corrections(record: Record) -> dict[int, set[str]]:
    """By revision, the tests that were amended or voided, or lost a value."""
    corrected = defaultdict(set)
    for revision, change in by_revision(record, Test):
        if change.fields():
            corrected[revision].add(change.name)
    for version in record.values.retired():
        corrected[version.retired or 0].add(version.record.test)
    return corrected


def _improved(before: Record, after: Record, requirement: Requirement) -> bool:
    """By more than a change of unit would."""
    was, became = (judge(as_recorded(record, requirement)) for record in (before, after))
    if was.verdict == "met" or was.reliability.value is None:
        return False
    return became.verdict == "met" or 1 - (became.reliability.value or 0) < (1 - was.reliability.value) * (1 - 1e-6)
