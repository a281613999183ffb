"""Results that were in tolerance, held a study back, and were then voided or corrected."""

from collections import defaultdict
from collections.abc import Iterator

from tracker.campaigns.digests import Fact
from tracker.campaigns.history.changes import by_revision
from tracker.campaigns.qualification.judging import judge
from tracker.campaigns.qualification.reading import as_recorded
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import reads_the_record, tests_taken
from tracker.campaigns.record import Record
from tracker.domain.notes import Note
from tracker.domain.plan import Requirement
from tracker.domain.records import Test


def results_taken_from_studies(record: Record) -> Iterator[tuple[str, News]]:
    """Each with its test."""
    if not any(reads_the_record(requirement) for requirement in record.plan.requirements):
        return
    for revision, tests in sorted(_corrections(record).items(), reverse=True):
        before, after = record.at(revision - 1), record.at(revision)
        studies = (r for r in before.plan.requirements if reads_the_record(r) and r in after.plan.requirements)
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
    """By revision, the tests that were amended or voided, or lost a value. To update a running one corrects nothing."""
    corrected = defaultdict(set)
    for revision, change in by_revision(record, Test):
        ran_on = change.before and change.after and change.before.outcome == "running" and not change.after.void_reason
        if change.fields() and not ran_on:
            corrected[revision].add(change.name)
    for version in record.values.retired():
        test, revision = version.record.test, version.retired or 0
        if not _was_running(record, test, revision):
            corrected[revision].add(test)
    return corrected


def _was_running(record: Record, test: str, revision: int) -> bool:
    versions = (v for v in record.test_versions if v.record.outcome == "running" and v.record.id == test)
    return any(v.added < revision <= (v.retired or revision) for v in versions)


def _improved(before: Record, after: Record, requirement: Requirement) -> bool:
    """By more than a change of unit would."""
    was, became = (judge(as_recorded(record, requirement)) for record in (before, after))
    if was.verdict == "met" or was.reliability.value is None:
        return False
    return became.verdict == "met" or 1 - (became.reliability.value or 0) < (1 - was.reliability.value) * (1 - 1e-6)
