"""A test log: one row is a test, or a number of pass/fail trials."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, TypeVar

from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry, Finding, Measurements
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.order import in_order
from tracker.domain.records import SEVERITY_RANK, Test
from tracker.domain.text import fold
from tracker.formats import size_limits
from tracker.formats.shapes.lives import is_a_table_of_lives, read_lives
from tracker.formats.shapes.not_run import mark_those_not_run, mark_those_running
from tracker.formats.shapes.outcomes import failed_in, stated_in
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.tables.columns import BY_CONTENT
from tracker.formats.tables.headers import Column, key
from tracker.formats.values.dates import read_date
from tracker.formats.values.numbers import is_missing
from tracker.formats.values.verdicts import Said, is_running
from tracker.formats.values.words import SEVERITIES, meaning

N = TypeVar("N", int, float)
_LAST = "9000-01-01T00:00:00+00:00"  # undated rows sort after the dated ones


def read_test_log(sheet: Sheet) -> Batch:
    table = sheet.table
    ids = _ids(sheet)
    columns = sheet.test_columns()
    sheet.tell_of_time_unit()
    if outcome := sheet["outcome"]:
        columns["outcome"] = _outcomes(sheet, outcome)
    if sheet["fixed"]:
        columns["fixed"] = table.counts(sheet["fixed"])
    order = _run_order(sheet, ids, columns.get("date"))
    defects = table.counts(sheet["defects"])
    if running := sheet["cumulative_defects"]:
        if running.rank > 0 and "cum" not in fold(running.header) and not sheet["defects"]:
            table.notices.append(
                Advice(
                    '"{header}" is read as a running total. If it is not, use {map}.',
                    header=running.header,
                    map=Option("map", {"defects": "COLUMN"}),
                )
            )
        defects = _increments(sheet, "cumulative_defects", table.counts(sheet["cumulative_defects"]), defects, order)
    if sheet["time"]:
        durations = columns.get("duration") or [None] * len(ids)
        columns["duration"] = _increments(sheet, "time", table.hours(sheet["time"]), durations, order)
    elif sheet.options.duration is not None:
        given = columns.get("duration") or [None] * len(ids)
        columns["duration"] = [sheet.options.duration if hours is None else hours for hours in given]
    elif sheet["clock"] and (date := sheet["date"]) and date.rank == BY_CONTENT:
        columns.setdefault("duration", [None] * len(ids))  # so that an update clears hours once read from its clock
    entries = [
        Entry(test, {name: values[row] for name, values in columns.items()}, defects[row], place=table.place(row))
        for row, test in enumerate(ids)
    ]
    _add_measurements(sheet, entries)
    _add_details(sheet, entries)
    mark_those_running(sheet, entries)
    mark_those_not_run(sheet, entries)
    if is_a_table_of_lives(sheet):
        return read_lives(sheet, entries)
    totalled = {"defects": ("cumulative_defects", "defects"), "duration": ("time", "duration")}
    first = next((row for row in order if not entries[row].not_run), 0)
    opening = {name: entries[first] for name, (total, own) in totalled.items() if sheet[total] and not sheet[own]}
    trials = table.counts(sheet["trials"]) if sheet["trials"] else []
    if sum(filter(None, (*trials, *defects))) > size_limits.EXPANDED:
        raise InputError(f"its counts stand for more than the limit of {size_limits.EXPANDED:,} tests and defects.")
    if sheet["trials"]:
        entries, opening = _trials(sheet, entries, trials, order), {}
    elif sheet["successes"]:
        table.fault(0, sheet["successes"], "successes need a column of trials beside them.")
    batch = Batch("test log", entries, by_place=not (sheet["test"] or sheet.options.test), opening_totals=opening)
    if batch.by_place and sheet["article"] and sheet["outcome"] and not (sheet["trials"] or sheet["time"]):
        batch.as_lives = lambda: read_lives(sheet, entries)
    return batch


def _outcomes(sheet: Sheet, column: Column) -> list[Said | None]:
    """Of several verdicts, the worse stands."""
    said, failed = stated_in(sheet.table, column), failed_in(sheet.table, sheet.layout.verdicts)
    if column.rank >= BY_CONTENT:  # it is one check among several, and no overall verdict
        for row in failed_in(sheet.table, sheet.layout.verdicts, "not run"):
            said[row] = "not run" if said[row] == "pass" else said[row]
    if column.flag == "failed" and column.rank < 0:
        _heed_other_outcomes(sheet, said)
    return ["fail" if row in failed else verdict for row, verdict in enumerate(said)]


def _heed_other_outcomes(sheet: Sheet, said: list[Said | None]) -> None:
    """That a column of failures has none in a row says less than an outcome beside it does."""
    table, others = sheet.table, sheet.layout.verdicts
    for word in ("pass", "not run", "aborted"):
        for row in failed_in(table, others, word):
            if said[row] != "fail" and not any(is_running(table.columns[other.index][row]) for other in others):
                said[row] = word


def _ids(sheet: Sheet) -> list[str]:
    if sheet.options.test and len(sheet.table.rows) > 1:
        raise InputError(Advice("it is a log of several tests, so {test} does not apply.", test=Option("test")))
    given = [sheet.options.test] if sheet.options.test else sheet.table.texts(sheet["test"])
    ids = [test or f"{sheet.stem}:{place}" for place, test in enumerate(given, 1)]
    first: dict[str, int] = {}
    for row, test in enumerate(ids):
        if first.setdefault(fold(test), row) != row:
            cause = f'the id "{test}" is also in {sheet.table.place(first[fold(test)])}. Each test needs its own.'
            sheet.table.fault(row, sheet["test"], cause)
    return ids


def _run_order(sheet: Sheet, ids: list[str], dates: list[str | None] | None) -> list[int]:
    """The rows in the order in which their tests were run, which running totals follow."""
    if not (sheet["cumulative_defects"] or sheet["time"] or sheet["trials"]):
        return []
    tests = (Test(test, row, _LAST, dates[row] if dates else None) for row, test in enumerate(ids))
    return [test.entry for test in in_order(tests, sheet.plan.settings.zone)]


def _increments(
    sheet: Sheet, field: str, totals: list[N | None], stated: list[N | None], order: list[int]
) -> list[N | None]:
    """Each row's own part of a running total. Where the file gives both, they must agree."""
    parts, before = list(stated), Decimal(0)
    for place, row in enumerate(order):
        total, own = totals[row], stated[row]
        if total is None:
            before += Decimal(repr(own or 0))
            continue
        step, before = Decimal(repr(total)) - before, Decimal(repr(total))
        if step < 0:
            sheet.table.fault(row, sheet[field], _falls(sheet, field, -step))
        elif own is None:
            parts[row] = type(total)(step)
        elif field == "cumulative_defects" and step != own and (place or step < own):
            sheet.table.fault(row, sheet[field], f"the running total rises by {step}, but the row's count is {own}.")
    return parts


def _falls(sheet: Sheet, field: str, by: Decimal) -> str:
    own = Option("map", {"duration" if field == "time" else "defects": sheet.layout.fields[field].header})
    return Advice(
        "a running total cannot fall, but this falls by {by}. If it is each row's own, use {own}.", by=str(by), own=own
    )


def _utc(cell: str) -> str:
    return datetime.fromisoformat(read_date(cell, UTC)).isoformat(timespec="microseconds")


def _add_measurements(sheet: Sheet, entries: list[Entry]) -> None:
    columns, size = sheet.layout.measurements, len(entries)
    every = Measurements()
    for column in columns:
        every.extend(sheet.channel(column))
    for row, entry in enumerate(entries if columns else ()):
        given = every.at(range(row, len(every), size)).in_test(entry.id)
        values = given.columns["value"]
        entry.blank = tuple(column.name for column, value in zip(columns, values, strict=True) if value is None)
        entry.measurements = given.without_blanks()


def _add_details(sheet: Sheet, entries: list[Entry]) -> None:
    named = sheet["defect"] or sheet["title"]
    findings = sheet.findings([None] * len(entries)) if named else [Finding()] * len(entries)
    extras = zip(sheet.table.texts(sheet["defect_ids"]), sheet.table.read(sheet["entered"], _utc), strict=True)
    for row, (entry, finding, (known, entered)) in enumerate(zip(entries, findings, extras, strict=True)):
        entry.entered = entered
        entry.findings += [Finding(name, place=entry.place) for name in _defect_ids(sheet, known)]
        if sheet.layout.attributes:
            entry.fields["attributes"] = sheet.attributes([row])
            entry.of_its_defects = _of_counted_defects(sheet, row) if entry.defects else {}
        if finding.id and not sheet["title"] and " " in finding.id:  # a description, not an id
            finding = replace(finding, id=None, title=finding.id)
        if finding.id or finding.title:
            entry.findings.append(finding)
        if entry.defects is None and sheet["defects"] and not entry.findings and not sheet["trials"]:
            entry.defects, entry.count_blank = 0, True


def _of_counted_defects(sheet: Sheet, row: int) -> dict[str, str]:
    """A log that names no defects may still rate them."""
    cells = (sheet.table.columns[column.index][row] for column in sheet.layout.attributes if column.field == "severity")
    rated = (meaning(part, SEVERITIES) for cell in cells for part in re.split("[,;/]", cell))
    worst = max(filter(None, rated), key=SEVERITY_RANK.__getitem__, default=None)
    return {"severity": worst} if worst else {}


def _defect_ids(sheet: Sheet, cell: str | None) -> list[str]:
    """An export sets its ids apart with semicolons. An issue tracker's keys have no spaces or commas in them."""
    column = sheet["defect_ids"]
    if not cell or column is None:
        return []
    if key(column.name) == "defect ids":
        return [name.strip() for name in cell.split(";") if name]
    return [] if cell == "0" or is_missing(cell) else re.findall(r"[^,; ]+(?: \d+\b)?", cell)


def _trials(sheet: Sheet, rows: list[Entry], sizes: list[int | None], order: list[int]) -> list[Entry]:
    """Failures come last, and what was measured or fixed goes with the last trial."""
    table, entries = sheet.table, []
    counts = list(zip(rows, sizes, table.counts(sheet["successes"]), strict=True))
    for row in order:
        entry, trials, successes = counts[row]
        failures = entry.defects if successes is None or trials is None else trials - successes
        if trials is None or failures is None:
            table.fault(row, sheet["trials"], "a row of trials needs their number, and its failures or successes.")
        elif not 0 <= failures <= trials or entry.defects not in (None, failures):
            table.fault(row, sheet["trials"], f"the failures and successes do not fit {trials} trials.")
        elif not failures and entry.fields.get("outcome") == "fail":
            table.fault(row, sheet["outcome"], "it says that the row failed, but none of its trials did.")
        else:
            entries += [_trial(entry, number, trials, number > trials - failures) for number in range(1, trials + 1)]
    return entries


def _trial(row: Entry, number: int, trials: int, failed: bool) -> Entry:
    test, last = f"{row.id}.{number}", number == trials
    fields: dict[str, Any] = row.fields | {"outcome": "fail" if failed else "pass"}
    if fields.get("duration"):
        fields["duration"] /= trials
    if not last:
        fields.pop("fixed", None)
        return Entry(test, fields, int(failed), place=row.place)
    measurements = row.measurements.in_test(test)
    return Entry(test, fields, max(int(failed), len(row.findings)), row.findings, measurements, place=row.place)
