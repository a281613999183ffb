"""Bad news does not vanish: finds in the history what corrections have taken out of the figures."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.excused_runs import excused_runs
from tracker.campaigns.qualification.history import History
from tracker.campaigns.qualification.loosening import loosened
from tracker.campaigns.qualification.removed_results import results_taken_from_studies
from tracker.campaigns.qualification.removed_strays import strays_taken_out
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.record import Record
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Note
from tracker.domain.records import SEVERITY_RANK, Defect, assumed_rank
from tracker.domain.text import listed


def bad_news(record: Record) -> dict[str, list[News]]:
    """By the id of its concern."""
    history, found = History(record), defaultdict(list)
    for test in record.ledger.tests:
        for news in _of_test(test, history):
            found[f"test:{test.id}"].append(news)
    for name, news in (*_of_defects(record), *loosened(record), *excused_runs(record)):
        found[name].append(news)
    for test_id, news in (*results_taken_from_studies(record), *strays_taken_out(record)):
        found.setdefault(f"test:{test_id}", [news])  # one that had failed is a concern already
    return dict(found)


def _of_test(test: TestResult, history: History) -> Iterator[News]:
    if test.voided:
        if history.ever_failed(test.id):
            note = Note("Test {id} failed, and was voided: {reason}", id=test.id, reason=test.void_reason)
            yield News(Fact.VOIDED, note)
        return
    yield from _of_outcome(test, history)
    if corrected := history.values_corrected.get(test.id):
        note = Note(
            "Test {id} was out of tolerance in {names}, and was corrected.", id=test.id, names=listed(corrected)
        )
        yield News(Fact.values_corrected(corrected), note)
    yield from _of_sightings(test, history)
    if revision := history.failures_moved.get(test.id):
        note = Note("Test {id} failed, and an amendment made it earlier or of another configuration.", id=test.id)
        yield News(Fact.failure_moved(revision), note)
    if left := history.failures_out_of_scope.get(test.id):
        note = Note(
            "Test {id} failed, and an amendment took it out of the scope of {ids}.", id=test.id, ids=listed(left)
        )
        yield News(Fact.left_scope(left), note)


def _of_outcome(test: TestResult, history: History) -> Iterator[News]:
    stated_when_failing = {version.outcome for version in history.failing_versions(test.id)}
    if test.outcome == "aborted" and test.out_of_tolerance:
        note = Note(
            "Test {id} was aborted, out of tolerance in {names}.", id=test.id, names=listed(test.out_of_tolerance)
        )
        yield News(Fact.aborted_out_of_tolerance(test.out_of_tolerance), note)
    if test.running and test.out_of_tolerance:
        note = Note(
            "Test {id} is still running, out of tolerance in {names}.", id=test.id, names=listed(test.out_of_tolerance)
        )
        yield News(Fact.aborted_out_of_tolerance(test.out_of_tolerance), note)
    if test.running and stated_when_failing & {"fail", None} and not test.events:
        yield News(Fact.AMENDED_TO_RUNNING, Note("Test {id} failed, and was amended to running.", id=test.id))
    if test.outcome == "pass" and stated_when_failing & {"fail", None}:
        yield News(Fact.AMENDED_TO_PASS, Note("Test {id} failed, and was amended to a pass.", id=test.id))
    if test.outcome == "aborted" and stated_when_failing - {"aborted"}:
        yield News(Fact.AMENDED_TO_ABORTED, Note("Test {id} failed, and was amended to aborted.", id=test.id))


def _of_sightings(test: TestResult, history: History) -> Iterator[News]:
    seen, most_seen = history.sighting_counts(test.id)
    if seen < most_seen:
        note = Note(
            "The defects seen in test {id} were cut from {before} to {now}.", id=test.id, before=most_seen, now=seen
        )
        yield News(Fact.defects_cut(most_seen, seen), note)
    elif lost := history.defects_lost(test.id):
        note = Note(
            "Test {id} no longer has the defects {ids}.", id=test.id, ids=listed([defect.id for defect in lost])
        )
        yield News(Fact.defects_lost(defect.number for defect in lost), note)


def _of_defects(record: Record) -> Iterator[tuple[str, News]]:
    worst: Counter[int] = Counter()
    for version in record.snapshot.versions(Defect):
        rank = SEVERITY_RANK.get(version.record.severity or "", 0)
        worst[version.record.number] = max(worst[version.record.number], rank)
    for number, defect in record.ledger.by_number.items():
        if not defect.counted:
            continue
        if defect.status == "waived" and not defect.steps[-1].approver:
            note = Note("Defect {id} is marked as waived, but nobody is named for that.", id=defect.id)
            yield f"defect:{defect.id}", News(Fact.WAIVED_BY_NOBODY, note)
        if defect.status == "open" and assumed_rank(defect.severity) < worst[number]:
            note = Note("The severity of the open defect {id} was lowered.", id=defect.id)
            yield f"defect:{defect.id}", News(Fact.severity_lowered(defect.severity), note)
