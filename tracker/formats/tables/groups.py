"""Rows that stand for several units: `1/77`, a sample size with its rejects, and grouped lives."""

import re

from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.formats.tables.columns import Columns
from tracker.formats.tables.defect_columns import JUDGING
from tracker.formats.tables.headers import Column, key
from tracker.formats.tables.verdict_columns import UNITS_IN_A_ROW, is_a_life_test
from tracker.formats.values.numbers import FRACTION
from tracker.formats.values.verdicts import verdicts_in

_SIZE = r"ss|s s|sample size|samples|tested|qty|total|n"
_FAILED = re.compile(rf"(?:results? )?(?:no |qty )?(?:fails?|failed|failures?|rej|rejects?|defects)(?: (?:{_SIZE}))?")
_PASSED = re.compile(rf"(?:results? )?(?:no |qty )?(?:pass|passed|passes|successes)(?: (?:{_SIZE}))?")
_PLAINLY_UNITS = ("count", "qty", "quantity", "number in state", "anzahl", "количество")


def counts_out_of_trials(columns: Columns) -> None:
    """`1/77` is one failure in 77 trials, or one success. Only its header can say which."""
    found = [c for c in columns.all if columns.of(c) and all(map(FRACTION.fullmatch, columns.of(c)))]
    mapped = [column for column in found if column.rank < 0 and column.field in ("defects", "successes")]
    if columns.has("trials") or (not mapped and _is_judged(columns, found)):
        return
    counts = {c: c.field for c in mapped} or {c: field for c in found if c.rank >= 0 and (field := _counted_in(c))}
    if len(counts) == 1:
        ((column, field),) = counts.items()
        _refuse_further_counts(columns, column, found)
        columns.give(column, "trials", rank=column.rank, also=field, fraction=True, measured=False)
    elif unclear := [*counts, *(c for c in found if c.rank >= 0 and c.field == "outcome")]:
        raise InputError(
            Advice(
                '"{header}" holds counts such as {cell}. Use {failed} if those are failures out of trials, or '
                "{passed} if they are successes.",
                header=unclear[0].header,
                cell=columns.of(unclear[0])[0],
                failed=Option("map", {"defects": unclear[0].header}),
                passed=Option("map", {"successes": unclear[0].header}),
            )
        )


def _refuse_further_counts(columns: Columns, counted: Column, found: list[Column]) -> None:
    """Those out of as many trials. A condition such as 85/85 is written alike."""
    sizes = {cell.partition("/")[2] for cell in columns.of(counted)}
    for other in (column for column in found if column != counted and column.rank >= 0):
        if any(cell.partition("/")[2] in sizes for cell in columns.of(other)):
            cause = '"{header}" may count further failures. Add them to "{counted}"; or use {keep} if it does not.'
            keep = Option("map", {f"attribute: {other.header}": other.header})
            raise InputError(Advice(cause, header=other.header, counted=counted.header, keep=keep))


def _counted_in(column: Column) -> str | None:
    name = key(column.header)
    return "defects" if _FAILED.fullmatch(name) else "successes" if _PASSED.fullmatch(name) else None


def _is_judged(columns: Columns, but: list[Column]) -> bool:
    """By another column, which makes each row one test."""
    others = [column for column in columns.all if column not in but]
    return any(c.field in JUDGING or {"pass", "fail"} & {*verdicts_in(columns.of(c)[:20]).values()} for c in others)


def sample_size_and_rejects(columns: Columns) -> None:
    counts = [c for c in columns.spare() if columns.is_full(c) and all(map(str.isdecimal, columns.of(c)))]
    sizes = [column for column in counts if key(column.name) in ("sample size", "ss")]
    rejects = [column for column in counts if _counted_in(column) == "defects"]
    if len(sizes) == len(rejects) == 1 and not columns.has("trials") and not _is_judged(columns, []):
        columns.give(sizes[0], "trials")
        columns.give(rejects[0], "defects")


def grouped_lives(columns: Columns) -> None:
    """Life data may give one row to all the units that failed, or were stopped, at one age."""
    free = [c for c in columns.all if c.rank >= 0 and c.field in (None, "characteristic") and not c.measured]
    for column in free if is_a_life_test(columns) else ():
        cells = set(columns.of(column))
        if not (UNITS_IN_A_ROW.fullmatch(key(column.name)) and all(map(str.isdecimal, cells)) and cells - {"1"}):
            continue
        keep = Option("map", {f"attribute: {column.header}": column.header})
        only_ages = columns.has("duration", "time") and not columns.has("test", "article", "defects", "units")
        if key(column.name) not in _PLAINLY_UNITS or not only_ages or not columns.is_full(column):
            cause = (
                '"{header}" makes a row stand for several units, and a row is one test. Give each unit a row, '
                "or assess the file as it is in a life study. If it means something else, use {keep}."
            )
            raise InputError(Advice(cause, header=column.header, keep=keep))
        columns.give(column, "units")
        notice = 'Each row stands for as many units as its "{header}" says. If that means something else, use {keep}.'
        columns.notices.append(Advice(notice, header=column.header, keep=keep))
