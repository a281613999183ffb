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
from tracker.domain.records import Test
from tracker.domain.text import fold, words_of
from tracker.formats import size_limits
from tracker.formats.shapes.lives import is_a_table_of_lives, read_lives
from tracker.formats.shapes.outcomes import failed_in, stated_in
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.tables.columns import BY_CONTENT
from tracker.formats.tables.headers import Column, key
from tracker.formats.tables.left_over import speaks_of_failure
from tracker.formats.values.dates import read_date
from tracker.formats.values.numbers import is_missing
from tracker.formats.values.verdicts import Said, is_only_ticked, is_running, tells_of_failure

N = TypeVar("N", int, float)
_NOTHING_SAID = ("", "n/a", "na", "n.a.", "null", "н/д", "нет данных")
_SET_POINT = {"set", "setpoint", "setting", "target", "planned", "commanded", "soll", "sollwert", "уставка"}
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
    entries = [
        Entry(test, {name: values[row] for name, values in columns.items()}, defects[row], place=table.place(row))
        for row, test in enumerate(ids)
    ]
    _add_measurements(sheet, entries)
    _add_details(sheet, entries)
    _mark_those_running(sheet, entries)
    _mark_those_not_run(sheet, entries)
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
    return Batch("test log", entries, by_place=not (sheet["test"] or sheet.options.test), opening_totals=opening)


def _outcomes(sheet: Sheet, column: Column) -> list[Said | None]:
    """Of several verdicts, the worse stands."""
    said, failed = stated_in(sheet.table, column), failed_in(sheet.table, sheet.layout.verdicts)
    if column.rank >= BY_CONTENT:  # it is one check among several, and no overall verdict
        for row in failed_in(sheet.table, sheet.layout.verdicts, "not run"):
            said[row] = "not run" if said[row] == "pass" else said[row]
    return ["fail" if row in failed else verdict for row, verdict in enumerate(said)]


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
        if finding.id and not sheet["title"] and " " in finding.id:  # a description, not an id
            finding = replace(finding, id=None, title=finding.id)
        if finding.id or finding.title:
            entry.findings.append(finding)
        if entry.defects is None and sheet["defects"] and not entry.findings and not sheet["trials"]:
            entry.defects, entry.count_blank = 0, True


def _defect_ids(sheet: Sheet, cell: str | None) -> list[str]:
    """An export sets its ids apart with semicolons. An issue tracker's keys have no spaces or commas in them."""
    column = sheet["defect_ids"]
    if not cell or column is None:
        return []
    if key(column.name) == "defect ids":
        return [name.strip() for name in cell.split(";") if name]
    return [] if cell == "0" or is_missing(cell) else re.findall(r"[^,; ]+(?: \d+\b)?", cell)


def _mark_those_running(sheet: Sheet, entries: list[Entry]) -> None:
    """One with nothing to show for it has not begun."""
    cells = sheet.table.columns[outcome.index] if (outcome := sheet["outcome"]) else ()
    running = {cell for cell in set(cells) if is_running(cell)}
    for entry, cell in zip(entries, cells, strict=True) if running else ():
        results = entry.measurements and not _has_only_set_points(sheet, entry)
        counted = entry.defects is not None and not entry.count_blank
        begun = entry.fields.get("duration") or entry.findings or counted or results
        if cell in running and entry.fields["outcome"] == "not run" and begun:
            entry.fields["outcome"] = "running"


def _mark_those_not_run(sheet: Sheet, entries: list[Entry]) -> None:
    """A row needs a reason to be a pass: a stated outcome, a stated count of no defects, or a value."""
    table, outcome = sheet.table, sheet["outcome"]
    counts = (sheet[name] for name in ("defects", "cumulative_defects", "defect", "defect_ids", "trials"))
    stated = [table.columns[column.index] for column in counts if column]
    causes = [column for column in sheet.layout.attributes if column.rank >= 0 and speaks_of_failure(column)]
    ticked = outcome and outcome.flag != "failed" and is_only_ticked(set(table.columns[outcome.index]))
    for row, (entry, exported) in enumerate(zip(entries, table.counts(sheet["unsupported"]), strict=True)):
        said = entry.fields.get("outcome")
        evidence = entry.findings or entry.measurements or entry.defects
        if said is None and (notes := entry.fields.get("notes")) and tells_of_failure(notes):
            if outcome:
                table.fault(row, outcome, "it is blank, yet the notes tell of a failure. Write pass or fail in it.")
            elif not stated:
                said = entry.fields["outcome"] = "fail"
                table.notices.append(f'The notes of {entry.place} say "{notes}", so that test failed.')
        if exported:  # it is on record as a pass for which nothing speaks, and stays so
            entry.fields["outcome"], entry.defects = None, entry.defects or None
        elif said == "not run" and _may_hold_bad_news(sheet, entry):
            entry.fields["outcome"] = "aborted"
        elif said == "not run" or (said is None and entry.defects is None and _has_only_set_points(sheet, entry)):
            entry.fields["outcome"], entry.measurements, entry.not_run = None, Measurements(), True
        elif said is None and ticked and outcome and outcome.flag == "censored" and _has_a_life(entry):
            entry.fields["outcome"] = "fail"
        elif said is None and ticked and entry.measurements and outcome and any(table.columns[outcome.index]):
            table.fault(row, outcome, "other rows are ticked, and this one is not. Write pass or fail in it.")
        elif said is None and not evidence:
            entry.not_run = all(fold(cells[row]) in _NOTHING_SAID for cells in stated)
        if entry.not_run and said is None and outcome:
            for column in (c for c in causes if not is_missing(cell := table.columns[c.index][row]) and cell != "0"):
                table.fault(row, outcome, f'it is blank, yet "{column.header}" is filled in. Write pass or fail in it.')


def _may_hold_bad_news(sheet: Sheet, entry: Entry) -> bool:
    planned = (sheet.units.planned(value.characteristic) for value in entry.measurements)
    judged = any(m.lower is not None or m.upper is not None for m in entry.measurements)
    return bool(entry.findings or entry.defects or judged or any(c and c.has_limits for c in planned))


def _has_only_set_points(sheet: Sheet, entry: Entry) -> bool:
    """They are filled in before the test is run. They are known by their names, or by the blanks beside them."""
    if not entry.measurements or _may_hold_bad_news(sheet, entry):
        return False
    if (outcome := sheet["outcome"]) and outcome.flag == "life":
        return True
    if outcome and (dates := sheet["date"]) and not entry.fields.get("date") and any(sheet.table.columns[dates.index]):
        return any(sheet.table.columns[outcome.index])
    names = {value.characteristic for value in entry.measurements}
    factors = {name for name in names if (planned := sheet.units.planned(name)) and planned.factor}
    named = all(_SET_POINT & {*words_of(name)} for name in names - factors)
    return (named or bool(entry.blank)) if sheet["outcome"] else named and bool(entry.blank)


def _has_a_life(entry: Entry) -> bool:
    return bool(entry.measurements or entry.fields.get("duration") or entry.fields.get("attributes"))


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
