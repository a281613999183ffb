"""A table of lives gives each article's age, so it must update the test that has those hours, and not add to it."""

from collections import defaultdict

from tracker.campaigns.draft import Draft
from tracker.campaigns.importing.earlier_reading import NO_TEST, earlier_imports
from tracker.domain.entries import LAST_HOURS, Batch, Entry, id_of_a_life
from tracker.domain.errors import FileError
from tracker.domain.records import Test
from tracker.domain.text import fold, listed, spelt_out


def meet_the_record(draft: Draft, batch: Batch) -> None:
    """Amends the batch."""
    if batch.as_lives and _ends_running_lives(draft, batch.entries):
        lives = batch.as_lives()
        batch.entries, batch.by_place, batch.of_ages = lives.entries, lives.by_place, lives.of_ages
    if not batch.of_ages:
        return
    others = _with_hours(draft)
    faults = [
        fault
        for entry in batch.entries
        if (fault := _place(draft, entry, others[fold(entry.fields.get("article") or "")]))
    ]
    if faults:
        raise FileError(faults)
    _take_off_last_hours(draft, batch)


def _ends_running_lives(draft: Draft, rows: list[Entry]) -> bool:
    """The last week's table has no survivor left to mark it as one of lives."""
    lives = (draft.test_with_id(id_of_a_life(name)) for name in {row.fields.get("article") or "" for row in rows[:200]})
    return any(test and test.outcome == "running" and not test.void_reason for test in lives)


def _with_hours(draft: Draft) -> dict[str, list[Test]]:
    """By article. Those that this very file gave when it was read another way are taken back."""
    own, found = draft.writer.stamp.source_hash if earlier_imports(draft) else None, defaultdict(list)
    for test in draft.tests.values():
        misread = (
            own and test.source_hash == own and not test.id.startswith(id_of_a_life("")) and test.outcome != "running"
        )
        if test.article and (test.duration or test.outcome == "running") and not test.void_reason and not misread:
            found[fold(test.article)].append(test)
    return found


def _place(draft: Draft, entry: Entry, on_record: list[Test]) -> tuple[str, str] | None:
    """An article's one test is the row's, if it is running or the table's hours are its own. Returns any fault."""
    own = draft.test_with_id(entry.id)
    if (
        own is None
        and len(on_record) == 1
        and (on_record[0].outcome == "running" or _says_the_same(entry, on_record[0]))
    ):
        own = on_record[0]
        entry.id, entry.measurements = own.id, entry.measurements.in_test(own.id)
    if own and own.date:  # a report's date is not the test's
        entry.fields.pop("date", None)
        entry.fields.pop("together", None)
    others = [test for test in on_record if not own or test.id != own.id]
    if not others or entry.not_run or (own and own.duration == entry.fields.get("duration")):
        return None
    hours = spelt_out(sum(test.duration or 0 for test in others))
    return entry.place, (
        f"this table gives the age of {entry.fields['article']}, which already has {hours} hours in "
        f"{listed([test.id for test in others])}. If its age includes those, amend that test or void it. "
        "If these are further hours, give the file a column of test ids."
    )


def _says_the_same(entry: Entry, test: Test) -> bool:
    return (test.duration, test.outcome) == (entry.fields.get("duration"), entry.fields.get("outcome"))


def _take_off_last_hours(draft: Draft, batch: Batch) -> None:
    """A later table has them on its articles."""
    rest = draft.test_with_id(LAST_HOURS)
    if rest is None or rest.void_reason or any(entry.id == LAST_HOURS for entry in batch.entries):
        return
    pairs = ((entry, draft.test_with_id(entry.id)) for entry in batch.entries if "shared_hours" in entry.fields)
    if any(test and (entry.fields["duration"] or 0) > (test.duration or 0) for entry, test in pairs):
        draft.change_test(rest, void_reason=NO_TEST)
