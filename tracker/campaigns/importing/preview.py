"""A file's rows as they would be stored."""

from collections.abc import Sequence
from dataclasses import dataclass

from tracker.campaigns.draft import Draft
from tracker.domain.entries import Batch, Entry
from tracker.domain.fields import LABELS
from tracker.domain.ledger import TestResult
from tracker.domain.text import counted, listed, spelt_out

MOST_ROWS = 25
_FIRST_ROWS, _FIRST_VALUES = 5, 4


@dataclass(frozen=True, slots=True)
class Row:
    id: str
    state: str | None  # a test's outcome, or a defect's status
    facts: tuple[str, ...]
    values: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.id}: {', '.join(filter(None, (self.state, *self.facts, *self.values)))}"


def first_rows(rows: Sequence[Row]) -> tuple[str, ...]:
    return tuple(map(str, rows[:_FIRST_ROWS]))


def rows_of(record: Draft, batch: Batch) -> tuple[Row, ...]:
    """The first of them, and as many again of the later tests that are no successes."""
    ledger = record.ledger
    tests = [(ledger.tests[ledger.place[entry.id]], entry) for entry in batch.entries if entry.id in record.tests]
    later = [(test, entry) for test, entry in tests[MOST_ROWS:] if not test.success]
    rows = [_as_stored(record, test, entry) for test, entry in (*tests[:MOST_ROWS], *later[:MOST_ROWS])]
    for finding in batch.unlinked[:MOST_ROWS]:
        defect = record.defect_with_id(finding.id) if finding.id else record.defect_with_title(finding.title or "")
        if defect:
            found = ledger.by_number[defect.number]
            rows.append(Row(found.id, found.status, tuple(filter(None, (found.severity, found.date, found.title)))))
    return tuple(rows)


def _as_stored(record: Draft, test: TestResult, entry: Entry) -> Row:
    facts = [test.date, *(f"{name} {getattr(test, name)}" for name in (*LABELS, "planned") if getattr(test, name))]
    facts += [f"{spelt_out(test.duration)} h"] if test.duration is not None else []
    facts += [counted(test.defects + test.repeats, "defect")] if test.defects or test.repeats else []
    values = []
    for value in entry.measurements.at(range(min(_FIRST_VALUES, len(entry.measurements)))):
        known = record.plan.characteristic(value.characteristic)
        at = "" if value.position is None else f" at {value.position:g} {known.position_unit or ''}".rstrip()
        limits = value.limits(known).worded("{:g}".format).replace("\xa0", " ")
        amount = f"{value.text or spelt_out(value.value)} {known.unit or ''}".strip()
        values.append(f"{known.name} {amount}{at}{limits and f' ({limits})'}")
    if len(entry.measurements) > _FIRST_VALUES:
        values.append(f"{len(entry.measurements) - _FIRST_VALUES:,} more values")
    values += [f"out of tolerance in {listed(test.out_of_tolerance)}"] if test.out_of_tolerance else []
    values += [f"lacking {listed(test.lacks)}"] if test.lacks else []
    return Row(test.id, test.outcome, tuple(filter(None, facts)), tuple(values))
