"""A JUnit file counts as one test or as its cases, and never as both."""

from tracker.campaigns.draft import Draft
from tracker.domain.controls import Option
from tracker.domain.entries import Batch
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.text import listed


def refuse_other_reading(draft: Draft, batch: Batch, *, again: bool) -> None:
    other = batch.other_reading
    if other is None or (again and batch.by_place) or all(entry.id in draft.tests for entry in batch.entries):
        return
    own = {_less_file_name(entry.id) for entry in batch.entries}
    found = []
    for test in (test for test in draft.tests.values() if test.void_reason is None):
        # A whole file may be on record under an id that the user gave it.
        renamed = other.per == "file" and test.source_hash == draft.writer.stamp.source_hash
        key = _less_file_name(test.id)
        if test.id in other.ids or key in other.ids or (renamed and key not in own):
            found.append(test.id)
    if found:
        cause = "its results are on record as test {ids}, and would count twice. Keep to {per}, or void those first."
        raise InputError(Advice(cause, ids=listed(found, 3), per=Option("per", other.per)))


def _less_file_name(test: str) -> str:
    return ":".join(test.split(":")[-2:])
