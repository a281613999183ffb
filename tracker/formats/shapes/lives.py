"""A table of lives: each row is the age at which an article failed, or at which its testing ended or now stands."""

from collections import defaultdict
from dataclasses import replace

from tracker.domain.entries import Batch, Entry, Finding
from tracker.domain.text import fold
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.values.arguments import hours
from tracker.formats.values.verdicts import is_running, marks_survivors


def id_of_a_life(article: str) -> str:
    """Next week's table, under any name and in any order, then updates the same tests."""
    return f"life:{article}"


def failure_of(test: str, number: int, time: float, described: Finding) -> Finding:
    """One that nothing names is a defect of its own."""
    return replace(described, id=described.id or (None if described.title else f"{test}/{number}"), time=time)


def is_a_table_of_lives(sheet: Sheet) -> bool:
    outcome, counts = sheet["outcome"], ("trials", "defects", "cumulative_defects", "defect_ids", "entered", "time")
    if outcome is None or sheet.options.test or any(sheet[name] for name in counts):
        return False
    cells = set(sheet.table.columns[outcome.index])
    if outcome.flag in ("censored", "life") or marks_survivors(cells):
        return bool(sheet["duration"] or sheet["article"])
    of_units = not sheet["test"] and sheet["duration"] and (sheet["article"] or not sheet["date"])
    return bool(of_units and (outcome.flag == "failed" or any(map(is_running, cells))))


def read_lives(sheet: Sheet, rows: list[Entry]) -> Batch:
    """From its rows, read as those of any log. An article's rows become one test."""
    by_article: dict[str, list[Entry]] = defaultdict(list)
    for row in rows:
        by_article[fold(row.fields.get("article") or "")].append(row)
    named = not sheet["test"] and "" not in by_article and all(map(_is_one_history, by_article.values()))
    histories = [by_article[name] for name in sorted(by_article, key=lambda name: (len(name), name))] if named else []
    entries = [_as_one_test(sheet, history, named) for history in histories or ([row] for row in rows)]
    if any(len(history) > 1 for history in histories):
        sheet.table.notices.append("The rows of one article are its failures and its end, each at the article's age.")
    if sheet["duration"] and any(entry.fields.get("together") for entry in entries):
        sheet.table.reading.append(
            "a table of lives: each failure came at its row's age, and the articles ran side by side"
        )
    return Batch("test log", entries, by_place=not (sheet["test"] or named))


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
    entry = replace(last, id=test, fields=dict(last.fields), measurements=last.measurements.in_test(test))
    for row in rows[:-1]:
        entry.measurements.extend(row.measurements.at(_new_values(entry, row)).in_test(test))
    if not entry.measurements:
        entry.measurements = last.measurements
    if not entry.fields.get("duration"):
        return entry
    entry.findings = [finding for row in rows if row not in failed for finding in row.findings]
    for number, row in enumerate(failed, 1):
        described = row.findings or [Finding(title=_mode(row), place=row.place)]
        entry.findings += [failure_of(test, number, row.fields["duration"], finding) for finding in described]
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
