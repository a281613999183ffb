"""Which rows of a test log were not yet run, and which are still running."""

import re

from tracker.domain.entries import Entry, Measurements
from tracker.domain.text import fold, words_of
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.tables.left_over import speaks_of_failure
from tracker.formats.values.numbers import is_missing, looks_numeric
from tracker.formats.values.verdicts import is_only_ticked, is_running, tells_of_failure, tells_of_harm

_NOTHING_SAID = ("", "n/a", "na", "n.a.", "null", "н/д", "нет данных")
_SET_POINT = {"set", "setpoint", "setting", "target", "planned", "commanded", "soll", "sollwert", "уставка"}
# Beside a result, `pending` or `ready` may speak of the paperwork. These words cannot.
_STILL_TO_RUN = re.compile(
    r"planned|scheduled|queued|to ?do|untested|not ?(?:yet )?(?:run|tested|started|executed|done|performed)|geplant|"
    r"запланирован\w*|не проводил\w+"
)
_A_STATE = re.compile(r"(?:test |run |execution )?(?:status|state)|статус|состояние")
_A_COUNTER = re.compile(r"cycles?|hours|hrs|km|miles|meter|age|starts|zyklen|циклы|циклов|наработка")


def mark_those_running(sheet: Sheet, entries: list[Entry]) -> None:
    """One with nothing to show for it has not begun."""
    cells = sheet.table.columns[outcome.index] if (outcome := sheet["outcome"]) else ()
    running = {cell for cell in set(cells) if is_running(cell)}
    for entry, cell in zip(entries, cells, strict=True) if running else ():
        results = entry.measurements and not _has_only_set_points(sheet, entry)
        counted = entry.defects is not None and not entry.count_blank
        begun = entry.fields.get("duration") or entry.findings or counted or results or _has_an_age(entry)
        if cell in running and entry.fields["outcome"] == "not run" and begun:
            entry.fields["outcome"] = "running"


def _has_an_age(entry: Entry) -> bool:
    attributes = entry.fields.get("attributes", {}).items()
    return any(looks_numeric(text) and any(map(_A_COUNTER.fullmatch, words_of(name))) for name, text in attributes)


def mark_those_not_run(sheet: Sheet, entries: list[Entry]) -> None:
    """A row needs a reason to be a pass: a stated outcome, a stated count of no defects, or a value."""
    table, outcome = sheet.table, sheet["outcome"]
    counts = (sheet[name] for name in ("defects", "cumulative_defects", "defect", "defect_ids", "trials"))
    stated = [table.columns[column.index] for column in counts if column]
    causes = [column for column in sheet.layout.attributes if column.rank >= 0 and speaks_of_failure(column)]
    ticked = outcome and outcome.flag != "failed" and is_only_ticked(set(table.columns[outcome.index]))
    unrun = _rows_still_to_run(sheet)
    for row, (entry, exported) in enumerate(zip(entries, table.counts(sheet["unsupported"]), strict=True)):
        said = entry.fields.get("outcome")
        if row in unrun and said in (None, "pass") and not (entry.findings or entry.defects):
            said = "not run"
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
        elif said == "not run" or (
            said is None and not _is_counted(sheet, row, entry) and _has_only_set_points(sheet, entry)
        ):
            entry.fields["outcome"], entry.measurements, entry.not_run = None, Measurements(), True
        elif said is None and ticked and outcome and outcome.flag == "censored" and _has_a_life(entry):
            entry.fields["outcome"] = "fail"
        elif said is None and ticked and entry.measurements and outcome and any(table.columns[outcome.index]):
            table.fault(row, outcome, "other rows are ticked, and this one is not. Write pass or fail in it.")
        elif said is None and not evidence:
            entry.not_run = all(fold(cells[row]) in _NOTHING_SAID for cells in stated)
        if entry.not_run and said is None and outcome:
            if entry.fields.get("date") and tells_of_harm(notes or "") and not tells_of_failure(notes or ""):
                table.fault(
                    row, outcome, "it is blank, yet the notes may tell of a failure. Write pass, fail or planned in it."
                )
            for column in (c for c in causes if not is_missing(cell := table.columns[c.index][row]) and cell != "0"):
                table.fault(row, outcome, f'it is blank, yet "{column.header}" is filled in. Write pass or fail in it.')


def _rows_still_to_run(sheet: Sheet) -> set[int]:
    """By a column of states, whatever was filled in beside it beforehand."""
    states = [c for c in sheet.layout.attributes if c.rank >= 0 and _A_STATE.fullmatch(" ".join(words_of(c.name)))]
    cells = (pair for column in states for pair in enumerate(sheet.table.columns[column.index]))
    return {row for row, cell in cells if _STILL_TO_RUN.fullmatch(fold(cell))}


def _is_counted(sheet: Sheet, row: int, entry: Entry) -> bool:
    """A dash or a blank says that there were no defects, but not in a row that has yet to be given its date."""
    counts, dates = sheet["defects"], sheet["date"]
    if counts and dates and not entry.fields.get("date") and any(sheet.table.columns[dates.index]):
        return looks_numeric(sheet.table.columns[counts.index][row]) or bool(entry.defects)
    return entry.defects is not None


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
    undated = (dates := sheet["date"]) and not entry.fields.get("date") and any(sheet.table.columns[dates.index])
    if undated and (entry.blank or (outcome and any(sheet.table.columns[outcome.index]))):
        return True
    names = {value.characteristic for value in entry.measurements}
    factors = {name for name in names if (planned := sheet.units.planned(name)) and planned.factor}
    named = all(_SET_POINT & {*words_of(name)} for name in names - factors)
    return (named or bool(entry.blank)) if sheet["outcome"] else named and bool(entry.blank)


def _has_a_life(entry: Entry) -> bool:
    return bool(entry.measurements or entry.fields.get("duration") or entry.fields.get("attributes"))
