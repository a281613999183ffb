"""The rules by which a column's cells and its neighbours settle what it means, in the order in which they apply."""

import re
from collections.abc import Callable

from tracker.domain.controls import Option
from tracker.domain.notes import Advice
from tracker.domain.text import fold, words_of
from tracker.domain.units import is_unit
from tracker.formats.tables import (
    date_columns,
    defect_columns,
    expected_columns,
    groups,
    limit_columns,
    verdict_columns,
)
from tracker.formats.tables.columns import Columns
from tracker.formats.tables.header_units import name_and_unit
from tracker.formats.tables.headers import ACTUAL, Column, key
from tracker.formats.values.dates import has_clock, is_clock, is_day
from tracker.formats.values.numbers import is_missing, looks_numeric
from tracker.formats.values.verdicts import marks_survivors, verdicts_in
from tracker.formats.values.words import YES_OR_NO, meaning

_ONLY_A_STEP = {"step", "schritt", "prüfschritt", "étape", "paso", "шаг"}
_OR_A_CHECK = re.compile(
    r"(?:test |check )?(?:check|checkpoint|item|inspection|criterion|operation|"
    r"prüfpunkt|проверка|операция|пункт)(?: name)?"
)
_STEP = {"step", "name", "item", "feature", "check", "parameter", "description", "merkmal", "prüfschritt", "шаг"}
_STEP |= {"параметра", "показатель", "показателя", "测试项目", "检验项目", "項目"}
_TESTED = re.compile(r"(?:(?:qty|quantity|units|number|no|n|total) )?(?:tested|inspected)|испытано")
_OF_UNITS = re.compile(r"\b(?:units|unit of|eng\w*\.? unit|uom|egu|einh|unité|unidad|размерн|ед\b)")
_CUMULATIVE = re.compile(r"cum|running|total|end|накоп|нараст")
_ISSUE_KEY = r"(?:[^\W\d_][\w.]*[-_# ]?|#)\d+"
_ISSUE_KEYS = re.compile(rf"{_ISSUE_KEY}(?:[,; ]+{_ISSUE_KEY})*")


def _entered_by_an_export(columns: Columns) -> None:
    if (entered := columns.unmapped("entered")) and not all(cell.endswith("+00:00") for cell in columns.of(entered)):
        columns.give(entered, None)


def _units_of_mapped_headers(columns: Columns) -> None:
    """`P_burst_kPa` is still in kPa when it is mapped to a characteristic in bar."""
    for column in (c for c in list(columns.all) if c.rank < 0 and c.unit is None):
        known = columns.vocabulary.characteristic(column.name) if column.measured else None
        like = known.unit if known else "h" if column.field in ("duration", "time") else None
        if like or (column.field in ("value", "lower", "upper") and not columns.has("unit")):
            columns.give(column, column.field, rank=-1, unit=name_and_unit(column.header, like)[1])


def _counts_of_trials(columns: Columns) -> None:
    for column in columns.spare():
        if (
            _TESTED.fullmatch(key(column.name))
            and all(map(str.isdecimal, columns.of(column)))
            and columns.is_full(column)
        ):
            columns.give(column, "trials")


def _counts_of_successes(columns: Columns) -> None:
    outcome = columns.unmapped("outcome")
    if outcome and columns.has("trials") and columns.of(outcome) and all(map(str.isdecimal, columns.of(outcome))):
        columns.give(outcome, "successes")


def _value_of_a_step(columns: Columns) -> None:
    """A station's table has a row for each step: its name, a number under any header, and its limits."""
    limited = any(column.limit and not column.limit.subject for column in columns.all)
    if columns.has("value"):
        return
    if (name := columns.unmapped("characteristic")) and limited and columns.is_numeric(name):
        columns.give(name, "value")
    elif (outcome := columns.unmapped("outcome")) and _holds_readings(columns, outcome, limited):
        if limited or columns.has("characteristic", "unit"):
            columns.give(outcome, "value")
    elif limited or (columns.has("characteristic") and columns.has("unit")):
        loose = [
            c for c in columns.all if c.field is None and c.limit is None and c.rank >= 0 and columns.is_numeric(c)
        ]
        named = [column for column in loose if ACTUAL & {*words_of(column.name)}]
        found = named or (loose if columns.has("characteristic") and not any(c.measured for c in loose) else [])
        if len(found) == 1 and (columns.has("characteristic") or not found[0].measured):
            columns.give(found[0], "value")


def _holds_readings(columns: Columns, result: Column, limited: bool) -> bool:
    """Most of a certificate's results may be words such as `Conforms`."""
    some = limited and columns.has("characteristic") and any(map(looks_numeric, columns.of(result)))
    return some or columns.is_numeric(result)


def _unit_of_a_value(columns: Columns) -> None:
    """Units under any header. Where all are single letters, as rigs' names are, the header must speak of units too."""
    for column in columns.spare() if columns.has("value", "characteristic") and not columns.has("unit") else ():
        cells = {cell for cell in columns.of(column) if not is_missing(cell) and not looks_numeric(cell)}
        units = set(filter(is_unit, cells))
        if units and (_OF_UNITS.search(fold(column.name)) or (units == cells and max(map(len, units)) > 1)):
            columns.give(column, "unit")
            return


def _name_of_a_step(columns: Columns) -> None:
    if not columns.has("value") or columns.has("characteristic") or not columns.unmapped("value"):
        return
    texts = [c for c in (*columns.spare(), columns.unmapped("title")) if c and not columns.is_numeric(c)]
    named = [column for column in texts if _STEP & {*words_of(column.name)} and columns.is_full(column)]
    test, articles = columns.unmapped("test"), columns.of(columns["article"])
    if named:
        columns.give(named[0], "characteristic")
    elif test and len(set(articles)) < len(articles) and not columns.is_numeric(test):
        pairs = set(zip(columns.of(test), articles, strict=False))
        if len(pairs) > len(set(columns.of(test))) or not any(map(str.isdigit, "".join(columns.of(test)))):
            columns.give(test, "characteristic")
    elif test and not articles and not columns.is_numeric(test) and _is_a_certificate(columns):
        columns.give(test, "characteristic")


def _is_a_certificate(columns: Columns) -> bool:
    """Its `Test` names what was checked of one batch: some results are words such as `Complies`, or it is one test."""
    named = not any(cell[-1].isdigit() for cell in columns.of(columns["test"])[:1])
    limited = named and any(column.limit for column in columns.all)
    return limited and bool(columns.vocabulary.test or verdicts_in(columns.of(columns["value"])))


def _steps_with_no_values(columns: Columns) -> None:
    """`Serial, Step, Result`: an article's steps are one test, and each one's verdict is all that it gives."""
    outcome, owners = columns["outcome"], columns.of(columns["test"] or columns["article"])
    shared = len(set(owners)) < len(owners) or (columns.vocabulary.test and len(columns.of(outcome)) > 1)
    if not outcome or not shared or columns.has("value", "defects", "trials") or any(c.measured for c in columns.all):
        return
    full = [column for column in columns.spare() if columns.is_full(column)]
    steps = [c for c in full if _ONLY_A_STEP & {*words_of(c.name)}] or [
        c for c in full if _OR_A_CHECK.fullmatch(key(c.name)) and len(set(columns.of(c))) > 1
    ]
    steps = [c for c in columns.all if c.field == "characteristic" and c.rank < 0] or steps
    if steps:
        columns.give(min(steps, key=columns.is_numeric), "characteristic")
        columns.give(outcome, "outcome", rank=outcome.rank, also="value")


def _defects_by_count_or_by_key(columns: Columns) -> None:
    defect = columns.unmapped("defect")
    if defect and (ids := columns.of(defect)) and not columns.has("title", "class"):
        numbers = all(map(str.isdecimal, ids))
        counts = numbers and ("0" in ids or columns.has("outcome"))
        if counts or (not numbers and all(meaning(cell, YES_OR_NO) for cell in ids)):
            columns.give(defect, "defects")
    keys = [cell for cell in columns.of(columns["defects"]) if cell != "0"]
    if keys and all(map(_ISSUE_KEYS.fullmatch, keys)) and (defects := columns["defects"]):
        columns.give(defects, "defect_ids")


def _time_of_day(columns: Columns) -> None:
    if (time := columns.unmapped("time")) and (times := columns.of(time)) and all(map(has_clock, times)):
        if not all(map(is_clock, times)):
            columns.give(time, "date")
        elif columns.has("date"):
            columns.give(time, "clock")
        elif columns.has("outcome") and (day := _day_before(columns, time)):
            columns.give(day, "date")
            columns.give(time, "clock")


def _day_before(columns: Columns, time: Column) -> Column | None:
    """Beside a day under any header, a bare `time` is no running total."""
    beside = (c for c in columns.spare() if c.index == time.index - 1 and key(time.header) in ("time", "время"))
    return next((c for c in beside if columns.of(c) and all(map(is_day, columns.of(c)))), None)


def _each_unit_s_own_time(columns: Columns) -> None:
    """In a log, `time` is a running total, unless each row is another article's test or life."""
    time, outcome = columns.unmapped("time"), columns["outcome"]
    if not time or not outcome or columns.has("duration", "value") or _CUMULATIVE.search(fold(time.header)):
        return
    if columns.vocabulary.test and outcome.rank < 0 and len(columns.of(time)) > 1:  # a logger's samples
        return
    articles = columns.of(columns["article"])
    one_each = len(set(articles)) == len(articles) > 0 and (time.rank > 0 or time.unit not in (None, "h"))
    lives = outcome.flag == "censored" or marks_survivors(columns.of(outcome))
    lives |= verdict_columns.is_a_life_test(columns) and not columns.has("test")
    if one_each or (lives and (len(set(articles)) == len(articles) or _ends_once_each(columns))):
        columns.give(time, "duration")
    elif key(time.name) != "time" or articles:
        notice = '"{header}" is read as a running total. If it is each test\'s own, use {map}.'
        columns.notices.append(Advice(notice, header=time.header, map=Option("map", {"duration": time.header})))


def _ends_once_each(columns: Columns) -> bool:
    """An article's history has a row for each failure, and at most one where its testing ended."""
    outcome, article = columns["outcome"], columns["article"]
    if not (outcome and article) or columns.has("test"):
        return False
    cells = columns.cells[outcome.index]
    said = verdicts_in(set(cells) - {""}, outcome.flag)
    ended = [name for name, cell in zip(columns.cells[article.index], cells, strict=True) if said.get(cell) != "fail"]
    return len(set(ended)) == len(ended)


def _elapsed_in_a_log(columns: Columns) -> None:
    if columns.has("outcome") and not columns.has("duration", "time", "value"):
        for column in columns.spare():
            if key(column.name) in ("elapsed", "elapsed time", "execution time", "run time", "runtime", "dauer"):
                columns.give(column, "duration")


def _units_in_the_cells(columns: Columns) -> None:
    """Where the table would otherwise have no result, `5 kN` is one under any header."""
    if columns.has(*defect_columns.JUDGING, "value", "defect", "title") or any(c.measured for c in columns.all):
        return
    for column in columns.spare():
        if columns.of(column) and all(
            looks_numeric(cell) and re.search(r"\d \D+$", cell) for cell in columns.of(column)
        ):
            columns.give(column, None, measured=True)


RULES: tuple[Callable[[Columns], None], ...] = (
    _units_of_mapped_headers,
    limit_columns.limits_in_an_unknown_unit,
    limit_columns.german_deviations,
    defect_columns.description_for_a_title,
    defect_columns.described_in_a_list,
    groups.counts_out_of_trials,
    groups.sample_size_and_rejects,
    verdict_columns.refuse_rivals,
    verdict_columns.expectations,
    _entered_by_an_export,
    defect_columns.failure_data,
    defect_columns.numbered_failures,
    verdict_columns.status_of_a_test,
    _counts_of_trials,
    _counts_of_successes,
    _unit_of_a_value,
    _value_of_a_step,
    defect_columns.counts_under_other_names,
    verdict_columns.failure_flags,
    verdict_columns.verdicts_under_any_header,
    verdict_columns.expected_rejections,
    verdict_columns.run_outs_under_any_header,
    verdict_columns.units_of_a_life_test,
    groups.grouped_lives,
    defect_columns.issue_keys,
    expected_columns.expected_limits,
    _name_of_a_step,
    _steps_with_no_values,
    _defects_by_count_or_by_key,
    _time_of_day,
    _each_unit_s_own_time,
    _elapsed_in_a_log,
    defect_columns.modes_of_destruction,
    defect_columns.described_in_a_log,
    defect_columns.own_ids,
    defect_columns.dates_and_resolutions,
    defect_columns.corrective_action,
    verdict_columns.ages_at_failure,
    _units_in_the_cells,
    expected_columns.refuse_unjudged_steps,
    date_columns.dates_under_any_header,
)
