"""A table of lives: each row is the age at which an article failed, or at which its testing ended or now stands."""

import math
import re
from collections import defaultdict
from dataclasses import replace

from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry, Finding, id_of_a_life
from tracker.domain.notes import Advice
from tracker.domain.text import fold
from tracker.domain.units import convertible
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.values.arguments import hours
from tracker.formats.values.verdicts import (
    is_age_at_failure,
    is_running,
    marks_survivors,
    says_no_failure,
    tells_of_failure,
    tells_of_harm,
)

_HARM_AT_AN_AGE = re.compile(r"(?:\w+ )?\w+ (?:at|after) \d")


def failure_of(test: str, number: int, time: float, described: Finding) -> Finding:
    """One that nothing names is a defect of its own."""
    return replace(described, id=described.id or (None if described.title else f"{test}/{number}"), time=time)


def is_a_table_of_lives(sheet: Sheet) -> bool:
    outcome, counts = sheet["outcome"], ("trials", "cumulative_defects", "defect_ids", "entered", "time")
    if outcome is None or sheet.options.test or any(sheet[name] for name in counts):
        return False
    cells = set(sheet.table.columns[outcome.index])
    if sheet["defects"]:  # each article's failures so far, beside its hours so far
        articles = sheet.table.columns[article.index] if (article := sheet["article"]) and not sheet["test"] else []
        return bool(sheet["duration"] and 0 < len(articles) == len(set(articles)) and any(map(is_running, cells)))
    if outcome.flag in ("censored", "life") or marks_survivors(cells):
        return bool(sheet["duration"] or sheet["article"])
    of_units = not sheet["test"] and (sheet["article"] or (sheet["duration"] and not sheet["date"]))
    if not sheet["duration"]:
        return bool(of_units and any(map(is_running, cells)))
    return bool(of_units and (outcome.flag == "failed" or any(map(is_running, cells))))


def read_lives(sheet: Sheet, rows: list[Entry]) -> Batch:
    """From its rows, read as those of any log. An article's rows become one test."""
    _refuse_a_total(sheet, rows)
    _take_times_of_failure(sheet, rows)
    _refuse_failures_in_notes(sheet, rows)
    by_article: dict[str, list[Entry]] = defaultdict(list)
    for row in rows:
        by_article[fold(row.fields.get("article") or "")].append(row)
    histories = [] if sheet["test"] or "" in by_article else list(map(_less_earlier_reports, by_article.values()))
    named = bool(histories) and all(map(_is_one_history, histories))
    entries = [_as_one_test(sheet, history, named) for history in (histories if named else ([row] for row in rows))]
    if len(entries) < len(rows):
        sheet.table.notices.append("The rows of one article are one test: each gives the age that it had then.")
    if sheet["duration"]:
        sheet.table.reading.append("a table of lives: each failure came at its row's age")
        if dates := sheet["date"]:
            notice = '"{header}" is taken for the day on which each test began. If it is not, use {keep}.'
            keep = Option("map", {f"attribute: {dates.header}": dates.header})
            sheet.table.notices.append(Advice(notice, header=dates.header, keep=keep))
    else:
        notice = "No column gives the hours. If one does, name it with {map}."
        sheet.table.notices.append(Advice(notice, map=Option("map", {"duration": "COLUMN"})))
    return Batch("test log", entries, by_place=not (sheet["test"] or named), of_ages=named and bool(sheet["duration"]))


def _refuse_a_total(sheet: Sheet, rows: list[Entry]) -> None:
    """Under any name: it has the hours of all the others, and a name that is unlike theirs."""
    ages = [row.fields.get("duration") or 0 for row in rows]
    numbered = [any(map(str.isdigit, row.fields.get("article") or "")) for row in rows]
    names = [len(row.fields.get("article") or "") for row in rows]
    for place in (0, len(rows) - 1) if sheet["article"] and sum(map(bool, ages)) > 2 else ():
        longest = names[place] > 2 * max(names[:place] + names[place + 1 :])
        unlike = not numbered[place] and (sum(numbered) == len(rows) - 1 or longest)
        if unlike and math.isclose(2 * ages[place], sum(ages), rel_tol=1e-3):
            cause = 'it has the hours of all the others. Name it "Total" if it is their sum, or else like the rest.'
            sheet.table.fault(place, sheet["article"], cause)


def _take_times_of_failure(sheet: Sheet, rows: list[Entry]) -> None:
    """A column such as `Failed at` overrules the row's hours. A survivor's `no failure` is no defect."""
    spare = (*sheet.layout.measurements, *sheet.layout.attributes)
    timed = next((column for column in spare if column.rank >= 0 and is_age_at_failure(column.name)), None)
    if timed and ("cycle" in fold(timed.header) or not convertible(timed.unit, "h")):
        timed = None
    if timed and sheet["duration"]:
        sheet.table.notices.append(f'"{timed.header}" gives the hours at which each unit failed.')
    for row, time in zip(rows, sheet.table.hours(timed if sheet["duration"] else None), strict=True):
        if row.fields.get("outcome") != "fail":
            row.findings = [
                finding for finding in row.findings if not says_no_failure(finding.id or finding.title or "")
            ]
        if time:
            described = row.findings or [Finding(title=_mode(row), place=row.place)]
            row.findings = [replace(finding, time=time) for finding in described]
            row.fields["duration"] = max(row.fields.get("duration") or 0, time)


def _refuse_failures_in_notes(sheet: Sheet, rows: list[Entry]) -> None:
    for place, row in enumerate(rows):
        notes, survived = row.fields.get("notes") or "", row.fields.get("outcome") in ("pass", "running")
        harmed = tells_of_harm(notes) and _HARM_AT_AN_AGE.match(notes) and not fold(notes).startswith(("no ", "not "))
        if survived and not (row.findings or row.defects) and (tells_of_failure(notes) or harmed):
            cause = "the notes tell of a failure, and the unit is marked as a survivor. Give the failure a row."
            sheet.table.fault(place, sheet["notes"], cause)


def _less_earlier_reports(rows: list[Entry]) -> list[Entry]:
    """Weekly reports may be stacked in one sheet: a running row gives way to a later one, and a failure comes again."""
    kept: list[Entry] = []
    for row in sorted(rows, key=lambda row: row.fields.get("date") or ""):
        kept = [*(earlier for earlier in kept if not _is_reported_again(earlier, row)), row]
    if len(kept) == len(rows):
        return rows
    first = min(row.fields.get("date") or "" for row in rows)
    return [replace(row, fields=row.fields | {"date": first}) if first else row for row in kept]


def _is_reported_again(earlier: Entry, later: Entry) -> bool:
    (was, then), (_, now) = ((row.fields.get("outcome"), row.fields.get("duration") or 0) for row in (earlier, later))
    if was == "running":
        return bool(then <= now)
    same = (then, was, _mode(earlier)) == (now, later.fields.get("outcome"), _mode(later))
    return was == "fail" and same and any(earlier.fields.get(n) != later.fields.get(n) for n in ("date", "attributes"))


def _is_one_history(rows: list[Entry]) -> bool:
    """Its ages end with any row that is no failure. Otherwise each row has hours of its own."""
    ages = [row.fields.get("duration") for row in rows]
    ends = [row.fields.get("duration") for row in rows if row.fields.get("outcome") != "fail"]
    alike = len({(row.fields.get("configuration"), row.fields.get("date")) for row in rows}) == 1
    return len(rows) == 1 or (alike and None not in ages and ends in ([], [max(age or 0 for age in ages)]))


def _as_one_test(sheet: Sheet, rows: list[Entry], named: bool) -> Entry:
    rows = sorted(rows, key=lambda row: (row.fields.get("duration") or 0, row.fields.get("outcome") != "fail"))
    last, failed = rows[-1], [row for row in rows if row.fields.get("outcome") == "fail"]
    test = id_of_a_life(last.fields["article"]) if named else last.id
    entry = replace(
        last,
        id=test,
        fields=dict(last.fields),
        measurements=last.measurements.at(range(len(last.measurements))).in_test(test),
    )
    for row in rows[:-1]:
        entry.measurements.extend(row.measurements.at(_new_values(entry, row)).in_test(test))
    if not entry.measurements:
        entry.measurements = last.measurements
    if not entry.fields.get("duration"):
        return entry
    seen = [
        (row, f)
        for row in rows
        for f in row.findings or ([Finding(title=_mode(row), place=row.place)] if row in failed else [])
    ]
    entry.findings = [
        failure_of(test, number, finding.time or row.fields["duration"], finding)
        if row in failed or finding.time
        else finding
        for number, (row, finding) in enumerate(seen, 1)
    ]
    if entry.defects is not None:
        entry.defects = max(entry.defects, len(entry.findings))
    if failed and entry.fields["outcome"] != "running":
        entry.fields["outcome"] = "fail"
    if len(rows) > 1 and last in failed and sheet.options.duration is not None:
        entry.fields["duration"] = max(entry.fields["duration"], hours(sheet.options.duration) or 0)
    if not entry.fields.get("date"):
        entry.fields["together"] = entry.fields.get("together") or sheet.stem
    return entry


def _new_values(entry: Entry, row: Entry) -> list[int]:
    """A stress that stands in each of an article's rows is one value."""
    held = {(m.characteristic, m.value, m.text) for m in entry.measurements}
    return [place for place, m in enumerate(row.measurements) if (m.characteristic, m.value, m.text) not in held]


def _mode(row: Entry) -> str | None:
    return next((text for name, text in row.fields.get("attributes", {}).items() if fold(name) == "mode"), None)
