"""A file's rows as they would be stored."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from tracker.campaigns.draft import Draft
from tracker.domain.entries import Batch, Entry
from tracker.domain.estimate import format_number
from tracker.domain.fields import LABELS
from tracker.domain.ledger import TestResult
from tracker.domain.text import counted, listed, spelt_out
from tracker.domain.tolerance import Tolerance

MOST_ROWS = 25
_FIRST_ROWS, _FIRST_VALUES = 5, 4
_USUAL_DIGITS, _TYPED_DIGITS, _ALL_DIGITS = 5, 7, 17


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
        rounded = _rounding(value.value, value.limits(known))
        limits = value.limits(known).worded(rounded).replace("\xa0", " ")
        amount = f"{value.text or rounded(value.value)} {known.unit or ''}".strip()
        values.append(f"{known.name} {amount}{at}{limits and f' ({limits})'}")
    if len(entry.measurements) > _FIRST_VALUES:
        values.append(f"{len(entry.measurements) - _FIRST_VALUES:,} more values")
    values += [f"out of tolerance in {listed(test.out_of_tolerance)}"] if test.out_of_tolerance else []
    values += [f"lacking {listed(test.lacks)}"] if test.lacks else []
    return Row(test.id, test.outcome, tuple(filter(None, facts)), tuple(values))


def _rounding(value: float, limits: Tolerance) -> Callable[[float], str]:
    """For a value and its limits alike: the fewest digits at which those that differ do not look the same."""
    numbers = sorted(filter(math.isfinite, {value, *(limit for _, limit in limits.conditions())}))
    enough = (n for n in range(_USUAL_DIGITS, _ALL_DIGITS) if _keeps_apart(numbers, n))
    digits = next(enough, _ALL_DIGITS)
    return lambda number: _in_digits(number, digits)


def _keeps_apart(rising: Sequence[float], digits: int) -> bool:
    shown = [float(_in_digits(number, digits)) for number in rising]
    return all(low < high for low, high in pairwise(shown))


def _in_digits(number: float, digits: int) -> str:
    """One that is short enough to have been typed stays whole."""
    typed = float(f"{number:.{_TYPED_DIGITS}g}") == number
    return format_number(number, digits=_ALL_DIGITS if typed else digits)
