"""Takes one file into the record: what comes before and after its batches are merged."""

from dataclasses import replace
from typing import Any

from tracker.campaigns.draft import Draft
from tracker.campaigns.importing.ages import meet_the_record
from tracker.campaigns.importing.comparison import stem_of
from tracker.campaigns.importing.earlier_reading import NO_TEST, mend_prefix_units, take_back, take_back_points
from tracker.campaigns.importing.merge import Policy, merge_batch
from tracker.campaigns.importing.preview import first_rows, rows_of
from tracker.campaigns.importing.result import ImportResult, outcomes_of
from tracker.domain.entries import Batch, Entry
from tracker.domain.errors import FileError
from tracker.domain.notes import joined
from tracker.domain.text import fold, listed


def import_batches(draft: Draft, batches: list[Batch], policy: Policy) -> ImportResult:
    """The sheets of one workbook go in together."""
    _refuse_unexplained_columns(draft, batches)
    for batch in batches:
        meet_the_record(draft, batch)
    left_out = _leave_out_those_not_run(draft, batches)
    taken_back = take_back(draft, batches, left_out, update=policy.update)
    taken_back += mend_prefix_units(draft, batches, update=policy.update)
    results = [merge_batch(draft, batch, policy) for batch in batches]
    if any(result.measurements for result in results):
        taken_back += take_back_points(draft, batches, update=policy.update)
    _remember_mappings(draft, batches)
    counts = ("added", "amended", "measurements")
    totals: dict[str, Any] = {name: sum(getattr(result, name) for result in results) for name in counts}
    entries = [entry for batch in batches for entry in batch.entries]
    limited = {characteristic.name for characteristic in draft.plan.characteristics if characteristic.has_limits}
    new = entries if totals["added"] == len(entries) else ()  # all their values were stored
    judged = {entry.id for entry in new if not limited.isdisjoint(entry.measurements.column("characteristic"))}
    totals |= outcomes_of(draft, (entry.id for entry in entries), judged)
    rows = rows_of(draft, batches[0]) if policy.dry_run else ()
    return replace(
        results[-1],
        shape=", ".join(result.shape for result in results),
        extended=results[0].extended,
        unchanged=results[0].unchanged,
        reading=tuple(line for result in results for line in result.reading),
        changes=(*taken_back, *(line for result in results for line in result.changes)),
        left_out=len(left_out),
        first_rows=first_rows(rows),
        rows=rows,
        columns=batches[0].columns,
        **totals,
    )


def _refuse_unexplained_columns(draft: Draft, batches: list[Batch]) -> None:
    """A file that is on record already brings nothing that they could hide."""
    faults = [fault for batch in batches for fault in batch.unexplained]
    before = draft.snapshot.at(draft.revision - 1)
    if faults and not before.revisions(source_hash=draft.writer.stamp.source_hash):
        raise FileError(faults)
    draft.notices += [joined(fault, ": ") for fault in faults]


def _leave_out_those_not_run(draft: Draft, batches: list[Batch]) -> list[Entry]:
    """Such a row still describes a test that has results in another sheet, or on record."""
    idle = [entry for batch in batches for entry in batch.entries if entry.not_run]
    if not idle:
        return []
    run = {fold(entry.id) for batch in batches for entry in batch.entries if not entry.not_run}
    run |= {fold(test.id) for test in draft.tests.values() if test.void_reason != NO_TEST}
    run -= {fold(test) for test in draft.unsupported if draft.tests[test].source and not _is_elsewhere(draft, test)}
    for batch in batches:
        batch.entries = [entry for entry in batch.entries if not entry.not_run or fold(entry.id) in run]
    left_out = [entry for entry in idle if fold(entry.id) not in run]
    if left_out:
        ids = listed([entry.id for entry in left_out])
        draft.notify(f"Left out as not yet run, having no outcome, count of defects or value: {ids}.")
    return left_out


def _is_elsewhere(draft: Draft, test: str) -> bool:
    return stem_of(draft.tests[test].source) != stem_of(draft.writer.stamp.source)


def _remember_mappings(draft: Draft, batches: list[Batch]) -> None:
    """Only with what they brought in, so that a file that comes again still adds nothing."""
    settings = draft.plan.settings
    mappings = (settings.mappings or {}) | dict(batch.mapping for batch in batches if batch.mapping)
    if draft.writer.changed and mappings != (settings.mappings or {}):
        draft.put_plan_item(replace(settings, mappings=mappings))
        draft.writer.flush()
