"""Rows that have no ids, and came in before under another file's name."""

from collections import defaultdict
from pathlib import PurePath

from tracker.campaigns.draft import Draft
from tracker.campaigns.importing.comparison import digest
from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.text import counted, listed


def without_copies(draft: Draft, batch: Batch) -> list[Entry]:
    """Leaves out the rows that repeat other files from the first row on."""
    entries = batch.entries
    if not entries or entries[0].id in draft.tests:
        return entries
    files: dict[str, list[str | None]] = defaultdict(list)
    for test in sorted(draft.tests.values(), key=lambda test: test.entry):
        if test.origin and test.id.startswith(f"{PurePath(test.source or '').stem}:"):
            files[test.id.rpartition(":")[0]].append(test.origin)
    own = files.pop(entries[0].id.rpartition(":")[0], None)
    # Rows of this very file are on record from some place on, so only those before it can be copies.
    rows = [digest(entry, batch) for entry in entries if own is None or entry.id not in draft.tests]
    skipped, sources = 0, []
    for name, stored in files.items():  # a log that grew under new names is on record in pieces
        size = min(len(stored), len(rows) - skipped)
        if size and stored[:size] == rows[skipped : skipped + size]:
            skipped += size
            sources.append(name)
    if skipped:
        draft.notify(
            Advice(
                "Skipped {skipped} already imported from {sources}. If they were really run again, use {again}.",
                skipped=counted(skipped, "test"),
                sources=listed(sources),
                again=Option("again", True),
            )
        )
    elif batch.shape == "defect list":
        _refuse_a_longer_copy(draft, entries[0])
    return entries[skipped:]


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
