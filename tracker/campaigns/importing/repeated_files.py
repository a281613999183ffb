"""Rows that have no ids, and came in before under another file's name."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import PurePath

from tracker.campaigns.draft import Draft
from tracker.campaigns.importing.comparison import digest
from tracker.campaigns.logbook.nearby import MANY
from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.records import Test
from tracker.domain.text import counted, listed
from tracker.store import finding_tests

_MANY_VALUES = 50_000  # for these, a digest takes longer than reading every test


def without_copies(draft: Draft, batch: Batch) -> list[Entry]:
    """Leaves out the rows that repeat other files from the first row on, and in any order those that are distinct."""
    entries = batch.entries
    if not entries:
        return entries
    files: dict[str, list[str]] = defaultdict(list)
    for test in sorted(_may_be_copied(draft, batch), key=lambda test: test.entry):
        if test.origin and test.id.startswith(f"{PurePath(test.source or '').stem}:"):
            files[test.id.rpartition(":")[0]].append(test.origin)
    own = files.pop(entries[0].id.rpartition(":")[0], None)
    if not files and batch.shape != "defect list":
        return entries
    # Rows of this very file are on record from some place on, so only those before it can be copies.
    rows = [digest(entry, batch) for entry in entries if own is None or entry.id not in draft.tests]
    leading, sources = (0, []) if entries[0].id in draft.tests else _leading_copies(rows, files)
    kept = _without_distinct_copies(draft, batch, entries[leading:], files, sources, Counter(rows[:leading]))
    if skipped := len(entries) - len(kept):
        draft.notify(
            Advice(
                "Skipped {skipped} already imported from {sources}. If they were really run again, use {again}.",
                skipped=counted(skipped, "test"),
                sources=listed(sources),
                again=Option("again", True),
            )
        )
    elif batch.shape == "defect list" and entries[0].id not in draft.tests:
        _refuse_a_longer_copy(draft, entries[0])
    return kept


def _may_be_copied(draft: Draft, batch: Batch) -> Iterable[Test]:
    if len(batch.entries) > MANY or sum(len(entry.measurements) for entry in batch.entries) > _MANY_VALUES:
        return draft.tests.values()
    rows = (digest(entry, batch) for entry in batch.entries)
    return finding_tests.from_files_with(draft.snapshot, rows, draft.writer.stamp.source)


def _leading_copies(rows: list[str], files: dict[str, list[str]]) -> tuple[int, list[str]]:
    """How many, and from which files. A log that grew under new names is on record in pieces."""
    skipped, sources = 0, []
    for name, stored in files.items():
        size = min(len(stored), len(rows) - skipped)
        if size and stored[:size] == rows[skipped : skipped + size]:
            skipped += size
            sources.append(name)
    return skipped, sources


def _without_distinct_copies(
    draft: Draft,
    batch: Batch,
    entries: list[Entry],
    files: dict[str, list[str]],
    sources: list[str],
    used: Counter[str],
) -> list[Entry]:
    """A row with a time of day, or with two of a date, an article and values, is the same test wherever it stands."""
    spare = Counter(row for stored in files.values() for row in stored) - used
    home = {row: name for name, stored in files.items() for row in stored}
    kept = []
    for entry in entries:
        date = entry.fields.get("date") or ""
        distinct = "T" in date or sum(map(bool, (date, entry.fields.get("article"), entry.measurements))) > 1
        row = digest(entry, batch) if spare and distinct and entry.id not in draft.tests else ""
        if spare[row] <= 0:
            kept.append(entry)
            continue
        spare[row] -= 1
        if home[row] not in sources:
            sources.append(home[row])
    return kept


def _refuse_a_longer_copy(draft: Draft, entry: Entry) -> None:
    times = sorted(finding.time or 0 for finding in entry.findings)
    for test, sightings in list(draft.sightings.items()):
        stored = sorted(sighting.time for sighting in sightings if sighting.time)
        if len(stored) > 1 and stored[: len(times)] == times[: len(stored)]:
            raise InputError(
                Advice(
                    "its failures have the times of those in test {test}. "
                    "To add to that test, use {option}; if this is "
                    "another, use {again}.",
                    test=test,
                    option=Option("test", test),
                    again=Option("again", True),
                )
            )
