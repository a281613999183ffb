"""Rows that are stated to have passed or survived, though another of their cells speaks against that."""

import re
from collections.abc import Iterator

from tracker.domain.controls import Option
from tracker.domain.notes import Advice
from tracker.domain.text import fold, listed
from tracker.formats.tables.headers import ATTRIBUTE, Column, key
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.table import Table
from tracker.formats.tables.verdict_columns import is_of_another_time
from tracker.formats.values.numbers import is_missing, looks_numeric
from tracker.formats.values.verdicts import asserts_harm, is_running, marks_survivors, says_no_failure, verdicts_in
from tracker.formats.values.words import YES_OR_NO, meaning

_HARM_FOUND = re.compile(
    r"(?:(?:any|visible|visual|number of|no of|water|dust|oil|red) )?"
    r"(?:crack(?:s|ing)?|leak(?:s|age|ing)?|damaged?|corrosion|rust|ingress|deformation|delamination|fractures?|"
    r"arcing|flashover|smoke|fire|errors?|faults?|fails|failures?|rejects|defects?|anomal(?:y|ies)|risse?|leckage|"
    r"undicht|beschädig\w+|fehler|fuite|fissures?|fugas?|grietas?|трещин[аы]|течь|повреждени[яе])"
    r"(?: (?:found|seen|observed|detected|present|visible|noted|count|ss|sample size|vorhanden|festgestellt))?"
    r"(?: y n| yes no)?"
)
_OF_A_DEFECT = re.compile(r"(?:defect|failure) (?:desc\w*|details?|text|summary)")
_COUNTS = re.compile(r"errors|fails|rejects|cracks|leaks|faults|failures|defects|count")
_ONE_OR_MORE = re.compile(r"[1-9]\d*(?: ?/ ?\d+)?")
_WHAT_WAS_SEEN = re.compile(r"visual|inspection|condition|appearance|observ|finding|remark|comment|bemerkung|befund")


def doubted_passes(table: Table, layout: Layout) -> list[tuple[str, str]]:
    """The faults of columns that must be mapped. A mere remark beside a stated pass gets a notice."""
    outcome = layout.fields.get("outcome") or layout.fields.get("defects")
    if outcome is None or layout.shape not in ("test log", "measurements"):
        return []
    rows = _clean_rows(table, layout, outcome)
    faults = dict(_flags_of_harm(table, layout, rows)) | dict(_unclear_verdicts(table, layout, rows))
    faults |= dict(_defects_described(table, layout, rows))
    survivors = _survivors(table, layout, outcome, rows)
    for column, harm in _harm_in_remarks(table, layout, rows):
        if of_survivors := [cell for cell in _cells_in(table, column, survivors) if cell in harm]:
            faults.setdefault(column, _of_a_survivor(column, of_survivors))
        else:
            table.notices.append(f'"{column.header}" says "{listed(harm, 3)}" of a test that did not fail. Check it.')
    return [(f'column "{column.header}"', cause) for column, cause in faults.items()]


def _clean_rows(table: Table, layout: Layout, outcome: Column) -> list[int]:
    """Those that passed or are running, with no failure or defect in any column that is understood."""
    cells = table.columns[outcome.index]
    said = verdicts_in(set(cells) - {""}, outcome.flag)
    good = {cell for cell in said if said[cell] == "pass" or is_running(cell)}
    good |= {"0"} if outcome.field == "defects" and not outcome.fraction else set()
    rows = [row for row, cell in enumerate(cells) if cell in good]
    for column in layout.verdicts:
        cells = table.columns[column.index]
        others = verdicts_in(set(cells) - {""}, column.flag)
        rows = [row for row in rows if others.get(cells[row]) != "fail"]
    for column in filter(None, map(layout.fields.get, ("defects", "defect", "defect_ids", "title"))):
        cells = table.columns[column.index]
        none = {cell for cell in set(cells) if cell == "0" or says_no_failure(cell)}
        rows = [row for row in rows if cells[row] in none]
    return rows


def _survivors(table: Table, layout: Layout, outcome: Column, rows: list[int]) -> list[int]:
    """Of these rows, those that only say that a life has not ended, which is no verdict on the unit."""
    cells, timed = table.columns[outcome.index], "duration" in layout.fields
    if outcome.flag in ("censored", "life") or (outcome.flag == "failed" and timed):
        return rows
    marked = {c for c in set(cells) if (timed if is_running(c) else marks_survivors([c, "f"]))}
    return [row for row in rows if cells[row] in marked]


def _cells_in(table: Table, column: Column, rows: list[int]) -> list[str]:
    cells = table.columns[column.index]
    return [cell for cell in dict.fromkeys(cells[row] for row in rows) if not is_missing(cell)]


def _flags_of_harm(table: Table, layout: Layout, rows: list[int]) -> Iterator[tuple[Column, str]]:
    """`Cracks found` is yes, or `Error count` is 14."""
    for column in (c for c in layout.attributes if c.rank >= 0 and c not in layout.verdicts):
        if not _HARM_FOUND.fullmatch(name := key(column.header)):
            continue
        cells = _cells_in(table, column, rows)
        if _COUNTS.search(name):
            harm = [cell for cell in cells if _ONE_OR_MORE.fullmatch(cell)]
        else:  # under `Leak`, 1 is a reading unless all are 0 or 1
            harm = ["1"] if "1" in cells and set(table.columns[column.index]) <= {"", "0", "1"} else []
        harm += [cell for cell in cells if cell != "1" and (meaning(cell, YES_OR_NO) == "yes" or fold(cell) == "x")]
        if harm:
            yield column, _beside_a_pass(column, harm)


def _defects_described(table: Table, layout: Layout, rows: list[int]) -> Iterator[tuple[Column, str]]:
    """`Defect description` has an entry, and no column names a defect."""
    for column in (c for c in layout.attributes if c.rank >= 0 and _OF_A_DEFECT.fullmatch(key(c.header))):
        if told := [cell for cell in _cells_in(table, column, rows) if not says_no_failure(cell)]:
            yield column, _beside_a_pass(column, told)


def _unclear_verdicts(table: Table, layout: Layout, rows: list[int]) -> Iterator[tuple[Column, str]]:
    """`High`, in a second column of verdicts whose other cells say `OK`."""
    for column in (c for c in layout.verdicts if c.rank >= 0):
        said = verdicts_in(set(table.columns[column.index]) - {""}, column.flag)
        unclear = [cell for cell in _cells_in(table, column, rows) if cell not in said and not looks_numeric(cell)]
        if "pass" in said.values() and (unclear := [cell for cell in unclear if not says_no_failure(cell)]):
            yield column, _beside_a_pass(column, unclear)


def _beside_a_pass(column: Column, cells: list[str]) -> str:
    return Advice(
        "it holds {cells} beside a pass, which may be bad news. Use {failed} if that fails the test, or {keep} if not.",
        cells=listed(cells, 3),
        failed=Option("map", {"failed": column.header}),
        keep=Option("map", {f"{ATTRIBUTE} {column.header}": column.header}),
    )


def _harm_in_remarks(table: Table, layout: Layout, rows: list[int]) -> Iterator[tuple[Column, list[str]]]:
    seen = [c for c in layout.attributes if _WHAT_WAS_SEEN.search(fold(c.name)) and not is_of_another_time(c.name)]
    for column in (c for c in (layout.fields.get("notes"), *seen) if c and c.rank >= 0):
        if harm := list(filter(asserts_harm, _cells_in(table, column, _never_failed(table, layout, rows)))):
            yield column, harm


def _never_failed(table: Table, layout: Layout, rows: list[int]) -> list[int]:
    """A remark may look back on a failure that has its own row."""
    if (article := layout.fields.get("article")) is None:
        return rows
    names, clean = table.columns[article.index], set(rows)
    others = {name for row, name in enumerate(names) if row not in clean}
    return [row for row in rows if names[row] not in others]


def _of_a_survivor(column: Column, harm: list[str]) -> str:
    return Advice(
        'it says "{harm}" of a unit that is marked as a survivor. Mark that unit as failed, or use {keep} if it did '
        "not fail.",
        harm=listed(harm, 3),
        keep=Option("map", {"notes" if column.field == "notes" else f"{ATTRIBUTE} {column.header}": column.header}),
    )
