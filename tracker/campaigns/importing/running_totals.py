"""A running total that begins in one file and goes on in the next."""

from tracker.campaigns.draft import Draft
from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry
from tracker.domain.errors import FileError, InputError
from tracker.domain.notes import Advice

CHOICES = ("continue", "restart")


def checked_choice(totals: str | None) -> str | None:
    if totals not in (None, *CHOICES):
        raise InputError(
            Advice(
                '{totals_option} is continue or restart; "{totals}" is neither.',
                totals=totals,
                totals_option=Option("totals"),
            )
        )
    return totals


def carry_totals(draft: Draft, batch: Batch, entry: Entry, totals: str | None) -> None:
    """Takes the earlier tests' part out of a file's first running total, where the user says that it is in it."""
    for name in (name for name, first in batch.opening_totals.items() if first is entry):
        in_file = {other.id for other in batch.entries}
        own = draft.tests[entry.id].entry if entry.id in draft.tests else len(draft.tests) + 1
        earlier = [t for t in draft.tests.values() if t.entry < own and t.id not in in_file and not t.void_reason]
        if name == "defects":
            total, before = entry.defects, float(sum(len(draft.sightings[test.id]) for test in earlier))
        else:
            total, before = entry.fields.get(name), float(f"{sum(test.duration or 0 for test in earlier):.12g}")
        if not total or not before or totals == "restart" or (total < before and totals is None):
            continue
        if totals is None or total < before:
            cause = Advice(
                "the running total of {name} starts at {total:g}, and earlier tests have {before:g} on record. Say "
                "whether it includes them, with {continues} or {restarts}.",
                name=name,
                total=total,
                before=before,
                continues=Option("totals", "continue"),
                restarts=Option("totals", "restart"),
            )
            raise FileError([(entry.place, cause)])
        if name == "defects":
            entry.defects = int(total - before)
        else:
            entry.fields[name] = float(f"{total - before:.12g}")
