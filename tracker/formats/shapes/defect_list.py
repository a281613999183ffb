"""A defect list: one row is a sighting."""

from dataclasses import replace

from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry, Finding
from tracker.domain.notes import Advice
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.values.arguments import hours


def read_defect_list(sheet: Sheet) -> Batch:
    table = sheet.table
    findings = [
        _identified(finding, f"{sheet.stem}:{place}")
        for place, finding in enumerate(sheet.findings(table.hours(sheet["time"])), 1)
    ]
    continuous = sheet["test"] is None and sheet.options.test is None
    entries = []
    for test, rows in sheet.rows_by_test().items():
        seen = [findings[row] for row in rows if findings[row].id or findings[row].title]
        entries.append(Entry(test, findings=seen, place=table.place(rows[0])))
        if attributes := sheet.attributes(rows):
            entries[-1].fields["attributes"] = attributes
    sheet.tell_of_time_unit()
    if continuous:
        entries[0].fields["duration"] = _length_of_one_test(sheet, findings)
    return Batch("defect list", entries, by_place=continuous)


def _identified(finding: Finding, by_place: str) -> Finding:
    """A row that says something of a defect, yet gives no id or title, is known by its place."""
    anonymous = not (finding.id or finding.title) and finding != Finding(place=finding.place)
    return replace(finding, id=by_place) if anonymous else finding


def _length_of_one_test(sheet: Sheet, findings: list[Finding]) -> float:
    duration, column = hours(sheet.options.duration), sheet.layout.fields["time"]
    for row, finding in enumerate(findings):
        sheet.table.fault_if_blank(row, column, "the time is missing.")
        if duration is not None and (finding.time or 0) > duration:
            sheet.table.fault(
                row,
                column,
                Advice(
                    "this is after the end of the test, which {duration_option} puts at {duration:g}.",
                    duration=duration,
                    duration_option=Option("duration"),
                ),
            )
    if duration is None:
        duration = max(finding.time or 0 for finding in findings)
        sheet.table.notices.append(
            Advice(
                "Taken as one test that ended at its last failure, {duration:g}. See {duration_option}.",
                duration=duration,
                duration_option=Option("duration"),
            )
        )
    return duration
