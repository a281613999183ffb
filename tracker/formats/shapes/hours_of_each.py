"""A table of failures, each with the article that failed and with every article's hours at that moment."""

import re
from dataclasses import replace

from tracker.domain.controls import Option
from tracker.domain.entries import LAST_HOURS, Batch, Entry, id_of_a_life
from tracker.domain.errors import InputError
from tracker.domain.fields import DEFECT_FIELDS
from tracker.domain.notes import Advice
from tracker.domain.text import fold, words_of
from tracker.formats.shapes.lives import failure_of
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.tables.columns import mostly_numeric
from tracker.formats.tables.headers import Column, Vocabulary
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.table import Table
from tracker.formats.values.arguments import hours
from tracker.formats.values.numbers import is_missing, looks_numeric

_ARTICLE = r"(?:article|unit|system|item|prototype|serial|sn|specimen|machine|изделие|образец)"
_WHICH_FAILED = re.compile(rf"(?:failed |failing |отказавш\w+ )?{_ARTICLE}(?: id| no)?(?: failed| that failed)?")
_AROUND_A_NAME = re.compile(rf"{_ARTICLE}|hours?|hrs?|h|time|age|cumulative|operating|run|of|on|наработка")
_END = ("end", "end of test", "stop", "none")
_OF_A_DEFECT = ("defect", "status", *(field.header for field in DEFECT_FIELDS))


def layout_of_hours(table: Table, vocabulary: Vocabulary) -> Layout | None:
    """Its `measurements` are the columns of hours, each named for its article. None for any other table."""
    columns = [vocabulary.column(index, header) for index, header in enumerate(table.headers)]
    which = next((c for c in columns if _WHICH_FAILED.fullmatch(" ".join(words_of(c.name)))), None)
    if (
        which is None
        or vocabulary.test
        or len(columns) < 3
        or any(c.field in ("outcome", "test") for c in columns if c.rank <= 0)
    ):
        return None
    named = (
        replace(c, name=_name_in(c.name)) for c in columns if c != which and fold(c.name) not in vocabulary.planned
    )
    numeric = [c for c in named if c.name and mostly_numeric(list(filter(None, table.columns[c.index][:50])))]
    if len(numeric) < 2:
        return None
    failed = {_name_in(cell) for cell in set(table.columns[which.index]) if not _is_the_end(cell)}
    found = [column for column in numeric if column.name in failed]
    forms = {_form(column) for column in found}
    # An article that never failed is known by a header like those of the others.
    each = [column for column in numeric if _form(column) in forms and (column in found or _form(column))]
    if not failed or len({column.name for column in each}) != len(each) or len(each) < 2:
        return None
    rest = [column for column in columns if column != which and all(column.index != other.index for other in each)]
    fields = {column.field: column for column in reversed(rest) if column.field in _OF_A_DEFECT and column.field}
    return Layout("defect list", {"article": which, **fields}, each, [c for c in rest if c not in fields.values()])


def read_hours_of_each(sheet: Sheet) -> Batch:
    table, which, columns = sheet.table, sheet.layout.fields["article"], sheet.layout.measurements
    cells, ages = table.columns[which.index], {column.name: table.hours(column) for column in columns}
    for row, cell in enumerate(cells):
        for column in columns:
            table.fault_if_blank(row, column, "the hours are missing. Write 0 for an article that had not begun.")
        if not _is_the_end(cell) and _name_in(cell) not in ages:
            table.fault(row, which, f'no column has the hours of "{cell}".')
    table.raise_faults()
    totals = [float(f"{sum(age or 0 for age in row):.12g}") for row in zip(*ages.values(), strict=True)]
    order = sorted(range(len(totals)), key=totals.__getitem__)
    entries = [_article(sheet, column, ages[column.name], totals, order) for column in columns]
    table.raise_faults()
    return Batch(
        "test log", [*entries, *_hours_after(sheet, totals[order[-1]], _is_the_end(cells[order[-1]]))], of_ages=True
    )


def _article(sheet: Sheet, column: Column, ages: list[float | None], totals: list[float], order: list[int]) -> Entry:
    table, described, reached = sheet.table, sheet.findings([None] * len(ages)), 0.0
    for row in order:
        if (ages[row] or 0) < reached:
            table.fault(row, column, f"an article's hours cannot fall, and it had {reached:g} at an earlier failure.")
        reached = max(reached, ages[row] or 0)
    cells = table.columns[sheet.layout.fields["article"].index]
    own = [row for row in order if not _is_the_end(cells[row]) and _name_in(cells[row]) == column.name]
    article = cells[own[0]] if own and not looks_numeric(cells[own[0]]) else column.name.upper()
    test = id_of_a_life(article)
    fields = {"article": article, "duration": reached, "together": sheet.stem, "outcome": "fail" if own else "pass"}
    fields["shared_hours"] = tuple((ages[row] or 0.0, totals[row]) for row in own) or None
    findings = [failure_of(test, number, ages[row] or 0.0, described[row]) for number, row in enumerate(own, 1)]
    return Entry(test, fields, findings=findings, place=table.place(own[0] if own else order[-1]), not_run=not reached)


def _hours_after(sheet: Sheet, total: float, ended: bool) -> list[Entry]:
    """Those that `duration` adds are on no one article, and show no success of their own."""
    given = hours(sheet.options.duration)
    if given is None and not ended:
        notice = (
            "Taken to have ended at its last failure, after {total:g} hours in all. If it ran on, add a row of the "
            "hours at its end that names no article, or give their sum with {duration}."
        )
        sheet.table.notices.append(Advice(notice, total=total, duration=Option("duration")))
    if given is not None and given < total:
        cause = "its articles have {total:g} hours in all, and {duration} has only {given:g}."
        raise InputError(Advice(cause, total=total, given=given, duration=Option("duration")))
    if given is None or given == total:
        return []
    fields = {
        "duration": float(f"{given - total:.12g}"),
        "outcome": "running",
        "notes": "The hours after the last row.",
    }
    return [Entry(LAST_HOURS, fields, place=sheet.table.place(len(sheet.table.rows) - 1))]


def _name_in(text: str) -> str:
    """`1` of `hours_1`, and `a` of `Unit A`."""
    return " ".join(word for word in _parts(text) if not _AROUND_A_NAME.fullmatch(word))


def _form(column: Column) -> tuple[str, ...]:
    around = (word for word in _parts(column.header) if _AROUND_A_NAME.fullmatch(word))
    return (*around, *re.findall(r"^\D+(?=\d+$)", column.name))


def _parts(text: str) -> list[str]:
    """A spreadsheet may write article 1 as 1.0."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"^(\d+)[.,]0+$", r"\1", fold(text)))


def _is_the_end(cell: str) -> bool:
    return is_missing(cell) or fold(cell) in _END
