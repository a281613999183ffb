"""A defect list: one row is a sighting, or with no test and no time a defect."""

import re
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate

from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry, Finding
from tracker.domain.notes import Advice
from tracker.domain.text import fold
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.tables.headers import BY_COMPANY
from tracker.formats.values.arguments import hours

_END = re.compile(
    r"(?:end|stop|eot|e|s|(?:end|termination) of (?:the )?(?:test|testing|observation|run)|suspended|suspension|"
    r"censored|no failure|terminated|test (?:end|ended|stop|stopped|complete|completed|finished|terminated)|"
    r"testende|versuchsende|ende|fin(?: d'essai)?|конец(?: испытани[йя])?|окончание(?: испытани[йя])?)\.?"
)


def read_defect_list(sheet: Sheet) -> Batch:
    timed = sheet["time"] or sheet["interval"]
    findings = [
        replace(finding, closed=closed) if closed else finding
        for finding, closed in zip(sheet.findings(_times(sheet)), sheet.dates(sheet["closed"]), strict=True)
    ]
    dates = sheet.dates(sheet["date"])
    if not (sheet["test"] or sheet.options.test or timed):
        return _with_no_tests(sheet, findings, dates)
    ends = {row: finding.time for row, finding in enumerate(findings) if _ends_the_test(sheet, row, finding)}
    continuous = sheet["test"] is None and sheet.options.test is None
    entries = []
    for test, rows in sheet.rows_by_test().items():
        seen = [_identified(findings[row], sheet, row) for row in rows if row not in ends]
        entry = Entry(test, findings=[f for f in seen if f.id or f.title], place=sheet.table.place(rows[0]))
        if attributes := sheet.attributes(rows):
            entry.fields["attributes"] = attributes
        if date := min(filter(None, (dates[row] for row in rows)), default=None):
            entry.fields["date"] = date
        end = max((ends[row] or 0 for row in rows if row in ends), default=None)
        if continuous or end:
            entry.fields["duration"] = _length(sheet, {row: findings[row] for row in rows}, end)
        entries.append(entry)
    sheet.tell_of_time_unit()
    return Batch("defect list", entries, by_place=continuous)


def _times(sheet: Sheet) -> list[float | None]:
    table, time = sheet.table, sheet["time"]
    if time is None and (column := sheet["interval"]):
        gaps = table.hours(column)
        totals = accumulate(Decimal(repr(gap or 0)) for gap in gaps)
        return [None if gap is None else float(total) for gap, total in zip(gaps, totals, strict=True)]
    times = table.hours(time)
    if time and time.rank >= 0 and not (sheet["defect"] or sheet["title"] or sheet["test"]):
        fall = next((row for row in range(1, len(times)) if (times[row] or 0) < (times[row - 1] or 0)), None)
        if fall is not None and times[fall] is not None:
            cause = Advice(
                "it is earlier than the row above. Use {totals} if these are times since the test began, "
                "or {gaps} if they are times between failures.",
                totals=Option("map", {"time": time.header}),
                gaps=Option("map", {"interval": time.header}),
            )
            table.fault(fall, time, cause)
    return times


def _ends_the_test(sheet: Sheet, row: int, finding: Finding) -> bool:
    """It has a time, and words such as `End of test` where a defect would be described."""
    if finding.time is None or finding.details.keys() - set(BY_COMPANY):
        return False
    said = [text for text in (finding.id, finding.title) if text and not text.isdecimal()]
    if said:  # a lone letter there is a failure mode's name
        return all(len(text) > 1 and _END.fullmatch(fold(text)) for text in said)
    return any(_END.fullmatch(fold(sheet.table.columns[c.index][row])) for c in sheet.layout.attributes)


def _with_no_tests(sheet: Sheet, findings: list[Finding], dates: list[str | None]) -> Batch:
    loose = []
    for row, finding in enumerate(findings):
        named = _identified(finding, sheet, row)
        if named.id or named.title:
            loose.append(replace(named, details={**named.details, "reported": dates[row]}))
    return Batch("defect list", [], unlinked=loose)


def _identified(finding: Finding, sheet: Sheet, row: int) -> Finding:
    """A row that says something of a defect, yet gives no id or title, is known by its place."""
    anonymous = not (finding.id or finding.title) and finding != Finding(place=finding.place)
    return replace(finding, id=f"{sheet.stem}:{row + 1}") if anonymous else finding


def _length(sheet: Sheet, findings: dict[int, Finding], end: float | None) -> float:
    """Of one continuous test: as the user gives it, or a row that ends it, or else its last failure."""
    given = hours(sheet.options.duration) if sheet["test"] is None else None
    duration, column = end if given is None else given, sheet["time"] or sheet["interval"]
    for row, finding in findings.items():
        sheet.table.fault_if_blank(row, column, "the time is missing.")
        if duration is not None and (finding.time or 0) > duration:
            cause = Advice(
                "this is after the end of the test, which {source} puts at {duration:g}.",
                duration=duration,
                source="another row" if given is None else Option("duration"),
            )
            sheet.table.fault(row, column, cause)
    if duration is None:
        duration = max(finding.time or 0 for finding in findings.values())
        sheet.table.notices.append(
            Advice(
                "Taken as one test that ended at its last failure, {duration:g}. See {duration_option}.",
                duration=duration,
                duration_option=Option("duration"),
            )
        )
    return duration
