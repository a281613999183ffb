"""Columns that mean nothing as yet, and could carry bad news. Each stops the import until it is mapped."""

import re
from collections.abc import Iterator
from contextlib import suppress

from tracker.domain.controls import Option
from tracker.domain.near_misses import is_another_reading, mentions
from tracker.domain.notes import Advice, joined
from tracker.domain.plan import Characteristic
from tracker.domain.text import fold, listed, words_of
from tracker.domain.units import convertible
from tracker.formats.tables.columns import mostly_numeric
from tracker.formats.tables.defect_columns import JUDGING
from tracker.formats.tables.doubted_passes import doubted_passes
from tracker.formats.tables.headers import ATTRIBUTE, Column, Vocabulary
from tracker.formats.tables.layout import Layout
from tracker.formats.tables.misspelt_headers import misspelt_headers
from tracker.formats.tables.table import Table
from tracker.formats.values.limits import written_band
from tracker.formats.values.numbers import is_missing, looks_numeric
from tracker.formats.values.verdicts import (
    asserts_harm,
    is_age_at_failure,
    is_running,
    marks_survivors,
    says_no_failure,
    tells_of_failure,
    tells_of_harm,
)
from tracker.formats.values.words import YES_OR_NO, meaning

_OF_FAILURE = re.compile(
    r"fail(?:ure|ures|ed)?|errors?|faults?|defects?|nonconform\w+|anomal(?:y|ies)|problems?|observations?|findings?|"
    r"damage|issues|ncrs?|incidents?|breakdowns?|malfunctions?|stoppages?|outages?|trips|repairs?|discrepanc\w+|"
    r"befund|bin|fehler\w*|ausf[aä]lle?|störung\w*|pannes?|отказ\w*|неисправн\w+|полом\w+|замечани\w+"
)
_ALARMS = re.compile(r"(?:fault|alarm|error|trip|störung|авария)s?(?: (?:code|text|message|state|status))?")
_AN_ALARM = re.compile(r"\b(?:fault|alarm|error|trip|tripped|e-?stop|emergency stop|over-?temp\w*|störung|авария)\b")
_NO_ALARM = re.compile(r"(?:no|kein\w*|нет)\b.*|.*\b(?:off|normal|clear|inactive|test|check|enabled|armed)|[-0l ]+")
_MANY_COLUMNS, _SAMPLE = 15, 200
_FEW, _SHORT = 8, 30  # distinct cells; characters
_DESCRIPTIVE = re.compile(
    r"material|werkstoff|alloy|supplier|vendor|manufacturer|customer|project|product|model|rig|bench|stand|station|"
    r"fixture|machine|lab|laboratory|site|location|room|shift|batch|lot|heat|group|type|form|shape|geometry|"
    r"orientation|direction|colou?r|fluid|medium|method|process|treatment|standard|reference|engineer|inspector|by|"
    r"firmware|software|revision|rev|материал|поставщик|стенд|партия|смена|группа"
)
_A_REPEAT = re.compile(r"(.+?) ?(?:\d{1,2}|age| again| repeat| retest| rate| final| (?:after|before|post|pre)\b.*)")


def judges_itself(table: Table, layout: Layout) -> bool:
    return bool(layout.fields.keys() & {*JUDGING, "defect", "title"} or layout.limits or table.limit_rows)


def unexplained_columns(table: Table, layout: Layout, vocabulary: Vocabulary) -> list[tuple[str, str]]:
    """Where a file has no outcome or limits of its own, the columns left over that could hold them."""
    faults = _repeats_out_of_tolerance(table, layout, vocabulary) if layout.shape == "test log" else []
    faults += _failures_of_survivors(table, layout) if layout.shape == "test log" else []
    faults += [fault for fault in doubted_passes(table, layout) if fault[0] not in dict(faults)]
    faults += [fault for fault in misspelt_headers(table, layout) if fault[0] not in dict(faults)]
    if layout.fields.keys() & {*JUDGING, "defect", "title"} or layout.shape == "defect list":
        return faults
    faults += _limits_left_over(table, layout)
    if _is_a_data_set(layout):
        return faults
    faults += _harm_in_words(table, layout)
    limited = judges_itself(table, layout)
    if not (limited or faults):
        _tell_of_remarks(table, layout)
    faults += [] if limited else _margins_under_zero(table, layout, vocabulary)
    left_over = (
        [c for c in layout.measurements if c.limit]
        if layout.shape == "curves"
        else [*layout.attributes, *layout.measurements]
    )
    for column in (column for column in left_over if column.rank >= 0):
        cells = [cell for cell in table.columns[column.index] if not is_missing(cell)]
        meanings = _other_meanings if column in layout.measurements else _likely_meanings
        asked = cells and (not limited or _is_beyond_limits(column, cells, table, layout))
        targets = list(meanings(column, cells, table, layout, vocabulary)) if asked else []
        if targets and f'column "{column.header}"' not in dict(faults):
            maps = [Advice("{map} {if_it}", map=Option("map", {to: column.header}), if_it=why) for to, why in targets]
            keep = Option("map", {f"{ATTRIBUTE} {column.header}": column.header})
            cause = Advice(
                "it holds {cells}, which may be bad news, and the file has no {judge}. "
                "Use {maps}; or {keep} if it only describes the test.",
                judge="outcome" if limited else "outcome or limits",
                cells=listed(list(dict.fromkeys(cells)), 4),
                maps=joined(maps, "; "),
                keep=keep,
            )
            faults.append((f'column "{column.header}"', cause))
    return faults


def _is_beyond_limits(column: Column, cells: list[str], table: Table, layout: Layout) -> bool:
    """A file's limits say nothing of an error code, of damage, or of a value that they are not for."""
    if column.limit and column.limit.role == "band" and not column.limit.subject:
        stated = {index for row in table.limit_rows for index, cell in enumerate(row.cells) if cell} | {*layout.limits}
        beside = {c.index for c in layout.values if abs(c.index - column.index) == 1 and c.unit == column.unit}
        return all(map(looks_numeric, cells)) and bool(beside - stated)
    news = {cell for cell in cells if not says_no_failure(cell) and meaning(cell, YES_OR_NO) != "no"}
    coded = "code" in words_of(column.name) or not all(map(looks_numeric, news))
    return (
        column in layout.attributes
        and bool(news)
        and ((speaks_of_failure(column) and coded) or any(map(asserts_harm, news)))
    )


def _limits_left_over(table: Table, layout: Layout) -> list[tuple[str, str]]:
    """Cells such as `≤5` and `16 ±0.02`, under any header, beside values that the file gives no limits."""
    faults: list[tuple[str, str]] = []
    for column in (c for c in layout.attributes if c.rank >= 0 and not (layout.limits or table.limit_rows)):
        cells = {cell for cell in table.columns[column.index][:_SAMPLE] if not is_missing(cell)}
        bands = [band for band in map(written_band, cells) if band]
        plain = any(band.keys() & {"sign", "both"} and band.get("sign") not in ("<", ">") for band in bands)
        if plain and 2 * len(bands) > len(cells) and any(abs(c.index - column.index) <= 2 for c in layout.values):
            cause = Advice(
                "it reads like limits, and the file has no outcome. Use {limits} if it gives them, or {keep} if not.",
                limits=Option("map", {"tolerance": column.header}),
                keep=Option("map", {f"{ATTRIBUTE} {column.header}": column.header}),
            )
            faults.append((f'column "{column.header}"', cause))
    return faults


def _harm_in_words(table: Table, layout: Layout) -> list[tuple[str, str]]:
    """In the notes of only some rows, or as a logger's state."""
    faults: list[tuple[str, str]] = []
    notes = layout.fields.get("notes")
    states = [c for c in layout.attributes if layout.shape == "curves" and c not in layout.verdicts]
    for column in (c for c in (notes, *states) if c and c.rank >= 0):
        cells = set(table.columns[column.index])
        harm = {cell for cell in cells if asserts_harm(cell) or _is_an_alarm(cell, column, layout)}
        unheeded = {cell for cell in harm if layout.shape != "test log" or not tells_of_failure(cell)}
        if unheeded and harm != cells:
            cause = Advice(
                "it says {harm}, which may be bad news, and the file has no outcome. Give it a column of outcomes; "
                "or use {failed} if each row with an entry failed, or {keep} if none did.",
                harm=listed(sorted(unheeded), 3),
                failed=Option("map", {"failed": column.header}),
                keep=Option("map", {"notes" if column is notes else f"{ATTRIBUTE} {column.header}": column.header}),
            )
            faults.append((f'column "{column.header}"', cause))
    return faults


def _tell_of_remarks(table: Table, layout: Layout) -> None:
    """No list of words knows all bad news, so those that were not understood are shown."""
    notes = layout.fields.get("notes")
    if notes is None or notes.rank < 0 or layout.shape != "test log":
        return
    cells = dict.fromkeys(table.columns[notes.index])
    if unread := [f'"{cell[:60]}"' for cell in cells if not (says_no_failure(cell) or tells_of_failure(cell))]:
        table.notices.append(f"The file has no outcome, and these remarks fail no test: {listed(unread)}. Check them.")


def _is_an_alarm(cell: str, column: Column, layout: Layout) -> bool:
    """Such a word; or in a logger's file, a phrase with one in it, or any entry under one."""
    text = fold(cell)
    if layout.shape != "curves":
        return bool(_AN_ALARM.fullmatch(text))
    if says_no_failure(cell) or meaning(cell, YES_OR_NO) == "no" or _NO_ALARM.fullmatch(text):
        return False
    return bool(_AN_ALARM.search(text) or _ALARMS.fullmatch(fold(column.name)))


def _repeats_out_of_tolerance(table: Table, layout: Layout, vocabulary: Vocabulary) -> list[tuple[str, str]]:
    """`leak 2` may be another reading of the plan's leak. That matters where it breaks the limits of that."""
    faults: list[tuple[str, str]] = []
    peaks = _limits_that_may_be_peaks(table, layout, vocabulary)
    for column in (c for c in (*layout.attributes, *layout.measurements, *peaks) if c.rank >= 0):
        known = None if fold(column.name) in vocabulary.planned else _perhaps_meant(column, layout, vocabulary)
        known = peaks.get(column, known)
        if known and (convert := convertible(column.unit, known.unit)):
            numbers = (x for x in map(_number, set(table.columns[column.index])) if x is not None)
            if any(known.tolerance().verdict(convert(x)) == "fail" for x in numbers):
                cause = Advice(
                    'it breaks the limits of "{name}". Use {same} if it is another reading of that, or {keep} if not.',
                    name=known.name,
                    same=Option("map", {known.name: column.header}),
                    keep=Option("map", {f"{ATTRIBUTE} {column.header}": column.header}),
                )
                faults.append((f'column "{column.header}"', cause))
    return faults


def _limits_that_may_be_peaks(table: Table, layout: Layout, vocabulary: Vocabulary) -> dict[Column, Characteristic]:
    """A `Max leak` that changes from row to row, beside a `leak` that the plan already limits."""
    return {
        column: known
        for value in layout.measurements
        if fold(value.name) in vocabulary.limited and (known := vocabulary.characteristic(value.name))
        for column in layout.limits.get(value.index, {}).values()
        if column.limit and column.limit.weak and len(set(table.columns[column.index]) - {""}) > 1
    }


def _perhaps_meant(column: Column, layout: Layout, vocabulary: Vocabulary) -> Characteristic | None:
    """The plan's, that it is named as a repeat of; or that it names, as `Leak max` does, and the file has no other."""
    if match := _A_REPEAT.fullmatch(" ".join(words_of(column.name))):
        return vocabulary.characteristic(match[1])
    present = {fold(other.name) for other in layout.measurements}
    named = [name for name in vocabulary.limited - present if mentions(column.name, name)]
    named += [name for name in vocabulary.limited if is_another_reading(column.name, name)]
    return vocabulary.characteristic(min(named)) if named else None


def _failures_of_survivors(table: Table, layout: Layout) -> list[tuple[str, str]]:
    """That a unit is still running, or was taken off the rig, does not say that nothing has gone wrong with it."""
    outcome = layout.fields.get("outcome")
    if outcome is None or layout.fields.keys() & {"defects", "cumulative_defects", "defect", "defect_ids", "title"}:
        return []
    said = table.columns[outcome.index]
    surviving = {cell for cell in set(said) if is_running(cell) or marks_survivors([cell])}
    faults: list[tuple[str, str]] = []
    for column in (c for c in layout.attributes if surviving and c.rank >= 0 and speaks_of_failure(c)):
        if is_age_at_failure(column.name) and "duration" in layout.fields:
            continue
        cells = {cell for cell, state in zip(table.columns[column.index], said, strict=True) if state in surviving}
        if any(cell.isdecimal() and int(cell) for cell in cells):
            cause = Advice(
                "it may count the failures of units that ran on. Use {counts} if it does, or {keep} if not.",
                counts=Option("map", {"defects": column.header}),
                keep=Option("map", {f"{ATTRIBUTE} {column.header}": column.header}),
            )
            faults.append((f'column "{column.header}"', cause))
    return faults


def _margins_under_zero(table: Table, layout: Layout, vocabulary: Vocabulary) -> list[tuple[str, str]]:
    faults: list[tuple[str, str]] = []
    for column in (c for c in layout.measurements if c.rank >= 0 and fold(c.name) not in vocabulary.planned):
        if "margin" in words_of(column.name) and any((_number(cell) or 0) < 0 for cell in table.columns[column.index]):
            cause = Advice(
                "it falls under zero, which may be bad news, and the file has no outcome or limits. Give it "
                "lower = 0 in the plan; or use {keep} if it is only to be recorded.",
                keep=Option("map", {f"{column.name} [{column.unit or ''}]": column.header}),
            )
            faults.append((f'column "{column.header}"', cause))
    return faults


def _number(cell: str) -> float | None:
    with suppress(ValueError):
        return float(cell.replace(",", "."))
    return None


def speaks_of_failure(column: Column) -> bool:
    return names_failures(column.name)


def names_failures(name: str) -> bool:
    return any(map(_OF_FAILURE.fullmatch, words_of(name)))


def _is_a_data_set(layout: Layout) -> bool:
    """It describes its specimens at length, or the user has picked its readings out by hand."""
    return len(layout.attributes) >= _MANY_COLUMNS or ("value" in layout.fields and layout.fields["value"].rank < 0)


def _other_meanings(
    column: Column, cells: list[str], table: Table, layout: Layout, vocabulary: Vocabulary
) -> Iterator[tuple[str, str]]:
    """Of a column with a unit: `Required [N]`, or a `Failed at [h]` that only some rows have."""
    if fold(column.name) in vocabulary.planned:
        return
    others = {"", *("".join(words_of(other.name)) for other in layout.measurements)}
    if column.limit and column.limit.role == "band" and column.limit.subject in others and len(others) > 2:
        yield "upper", "if it is an upper limit"
        yield "lower", "if it is a lower one"
    elif len(cells) < len(table.rows) and speaks_of_failure(column):
        yield "failed", "if a row that has one failed"
    else:
        return
    yield f"{column.name} [{column.unit or ''}]", "if it was measured"


def _likely_meanings(
    column: Column, cells: list[str], table: Table, layout: Layout, vocabulary: Vocabulary
) -> Iterator[tuple[str, str]]:
    distinct = set(cells)
    of_failure = speaks_of_failure(column) and distinct != {"0"}
    where_it_broke = tells_of_harm(column.name) and not all(map(looks_numeric, distinct))
    told = len(cells) < len(table.rows) and (where_it_broke or any(map(tells_of_harm, distinct)))
    if told or (of_failure and not all(map(looks_numeric, distinct))):
        yield "failed", "if any entry but 0 or no is a failure"
        yield "defect", "if it names defects"
        return
    if any(map(_DESCRIPTIVE.fullmatch, words_of(column.name))) and not column.limit:
        return
    if not all(map(looks_numeric, distinct - {"0"})) and not mostly_numeric([cell for cell in cells if cell != "0"]):
        if _are_few_short_words(distinct, sparse=len(cells) < len(table.rows) or "0" in distinct):
            yield "outcome", "once its words are pass and fail"
            yield "failed", "if any entry but no is a failure"
            yield "passed", "if a yes is a pass"
            yield "defect", "if it names defects"
        return
    if (
        all(map(str.isdecimal, distinct))
        and len(distinct) <= _FEW
        and (distinct <= {"0", "1"} or "0" in distinct or (of_failure and "1" in distinct))
    ):
        yield "failed", "if any number but 0 is a failure"
        yield "passed", "if 1 is a pass"
        yield "defects", "if it counts defects"
    elif column.limit or _could_limit_a_value(column, cells, table, layout, vocabulary):
        yield "upper", "if it is an upper limit"
        yield "lower", "if it is a lower one"
        yield f"{column.header} [UNIT]", "if it was measured"
    elif planned := [name for name in vocabulary.limited if set(words_of(name)) <= set(words_of(column.name))]:
        yield min(planned), "if it is that characteristic, in the plan's unit"


def _are_few_short_words(distinct: set[str], *, sparse: bool) -> bool:
    """Codes with digits in every row are labels. In only some rows, they may be errors."""
    short = all(len(cell) <= _SHORT for cell in distinct)
    return len(distinct) <= _FEW and short and (sparse or not all(re.search(r"\d", cell) for cell in distinct))


def _could_limit_a_value(
    column: Column, cells: list[str], table: Table, layout: Layout, vocabulary: Vocabulary
) -> bool:
    """A limit stays the same for one characteristic, and stands near its value."""
    if names := layout.fields.get("characteristic"):
        unlimited = any(fold(name) not in vocabulary.limited for name in set(table.columns[names.index]))
        pairs = set(zip(table.columns[names.index], table.columns[column.index], strict=True))
        return unlimited and len(pairs) <= 2 * len(set(table.columns[names.index]))
    numeric = {c.index for c in layout.attributes if mostly_numeric(list(filter(None, table.columns[c.index][:50])))}
    near = [c for c in layout.values if abs(c.index - column.index) <= 2 and fold(c.name) not in vocabulary.limited]
    beside = any(abs(c.index - column.index) == 1 or (c.index + column.index) // 2 in numeric for c in near)
    return beside and len(set(cells)) <= max(1, len(cells) // 3)
