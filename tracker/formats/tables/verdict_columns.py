"""Rules that find the columns which say whether a test passed, under any header."""

import re

from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.text import fold, listed, words_of
from tracker.domain.units import convertible, is_unit
from tracker.formats.tables.columns import BY_CONTENT, Columns
from tracker.formats.tables.defect_columns import JUDGING, is_failure_times
from tracker.formats.tables.headers import Column, key
from tracker.formats.values.numbers import is_missing
from tracker.formats.values.verdicts import Flag, is_running, marks_survivors, tells_of_run_outs, verdicts_in
from tracker.formats.values.words import OUTCOMES, STATES, meaning

_FLAGS: dict[Flag, str] = {
    "censored": r"(?:right )?censor(?:ed|ing)?|cens|suspended|suspension|survived|run ?out|[fs] (?:or )?[fs]|"
    r"state f or s|zensiert|durchläufer|цензурирован\w*",
    "failed": r"(?:\w+ )?(?:failed|broke|broken|fractured|ruptured|leaked|cracked|rejected|defective|faulty|scrapped)|"
    r"fail|fails|failure|fault|reject|scrap|ng|nok|nio|out of (?:spec|tol|tolerance)|oos|oot|nonconforming|"
    r"ausfall|ausgefallen|defekt|fehlerhaft|bruch|échec|défaillance|fallo|falla|отказ|отказал|брак|разрушен\w*|不良|不合格",
    "passed": r"(?:\w+ )?(?:passed|pass|ok|accepted|conforms)|(?:in|within) (?:spec|tol|tolerance|limits)",
}
_FILLERS = {"is", "has", "did", "was", "flag", "indicator", "test", "unit", "y", "n", "yes", "no", "1", "0"}
_AMOUNTS = {"qty", "quantity", "count", "number", "units", "total", "parts", "pcs"}
UNITS_IN_A_ROW = re.compile(r"count|n|qty|quantity|freq|frequency|number in state|anzahl|количество")
_NEGATIONS = {"not", "no", "non", "never", "nicht", "не", "без"}
_EXPECTED = {"expected", "expect", "predicted", "previous", "erwartet", "soll", "ожидаемый"}
_NEVER_VERDICTS = ("test", "unit", "characteristic", "value", "exclusive", "outside", "text", "unsupported", "outcome")
_AGE_AT_FAILURE = re.compile(
    r"(?:(?:no|number) of )?(?:(?P<time>time|hours|hrs|наработка)|age|life|minutes|days|cycles|reversals|"
    r"revolutions|revs|starts|operations|actuations|km|miles|mileage|distance|(?:число )?циклов|циклы) "
    r"(?:(?:to|at|until|before) (?:fail|failure|fracture|rupture|breakdown)|до (?:отказа|разрушения))|"
    r"ttf|bruchlastspielzahl"
)
_AN_ARTICLE = ("system", "prototype", "sample", "item", "unit id", "unit no", "unit number", "prüfling")
_ITS_HOURS = re.compile(
    r"age|hour meter|run ?time|laufzeit|betriebsstunden|heures|horas|"
    r"(?:(?:run|running|operating|test|total|cumulative|accumulated) )*"
    r"(?:hours|hrs|time)(?: run| so far| to date| on test)?"
)
_ITS_DAYS = re.compile(
    r"(?:(?:age|run|running|operating|test|total) (?:in )?)?(?:days|tage|сутки)(?: run| on test| in service)?"
)
_SO_FAR = re.compile(r"(?: run| so far| to date| on test)$")
_ITS_START = ("start date", "date started", "started on", "дата начала")
_MOST_WORDS = 200


def refuse_rivals(columns: Columns) -> None:
    """Of `result (expected)` and `result (actual)`, the first is no likelier than the second."""
    for likeliest in filter(None, (columns["outcome"], columns["defects"])):
        rivals = [c.header for c in columns.all if (c.field, c.rank) == (likeliest.field, likeliest.rank)]
        if len(rivals) > 1 and all("(" in header for header in rivals):
            raise InputError(
                Advice(
                    "its {name} may be in any of {rivals}. Say which with {map}.",
                    name=likeliest.field,
                    rivals=listed(rivals),
                    map=Option("map", {likeliest.field: "COLUMN"}),
                )
            )


def is_of_another_time(name: str) -> bool:
    return not _EXPECTED.isdisjoint(words_of(name))


def expectations(columns: Columns) -> None:
    """What was expected is not what happened."""
    for column in (c for c in list(columns.all) if c.field == "outcome" and c.rank >= 0):
        if is_of_another_time(column.name):
            columns.give(column, None)


def expected_rejections(columns: Columns) -> None:
    """Where a test expects `Reject` and a status judges it, that it got `Reject` is no failure."""
    verdicts = [column for column in columns.all if column.field == "outcome"]
    actual = [column for column in verdicts if column.rank >= 0 and "actual" in words_of(column.name)]
    expected = (column for column in columns.all if "expected" in words_of(column.name))
    if len(verdicts) > len(actual) == 1 and any(
        "fail" in verdicts_in(_distinct(columns, c)).values() for c in expected
    ):
        columns.give(actual[0], None, rank=actual[0].rank)


def run_outs_under_any_header(columns: Columns) -> None:
    """Where some specimens of a life test are marked as having run out, the others failed."""
    for column in () if columns.has(*JUDGING) else list(columns.all):
        cells = _distinct(columns, column) if column.rank >= 0 and column.field in (None, "notes") else set()
        if 0 < len(cells) <= _MOST_WORDS and tells_of_run_outs(cells):
            columns.give(column, "outcome", flag="censored", measured=False)
            return


def status_of_a_test(columns: Columns) -> None:
    """`status` is a defect's, unless it has a word that only a test's can be."""
    if not (status := columns.unmapped("status")):
        return
    cells = _distinct(columns, status)
    said = {cell for cell, verdict in verdicts_in(cells).items() if verdict != "not run"}
    of_defects = columns.has("defect", "severity", "title") and all(meaning(cell, STATES) for cell in said)
    on_test = any(map(is_running, cells)) and columns.has("article", "unit", "test") and not columns.vocabulary.test
    if (said or on_test) and not of_defects:
        columns.give(status, "outcome", rank=BY_CONTENT - 1)


def failure_flags(columns: Columns) -> None:
    """Yes and no, under a header such as `failed` or `censored`. Larger numbers there count the failures."""
    for column in list(columns.all):
        named = column.field == "outcome"
        if column.flag or column.measured or not (named or (column.rank >= 0 and column.field in (None, "defect"))):
            continue
        flag, cells = flag_named(column.name), _distinct(columns, column)
        if "esito" in words_of(column.name) and {"positivo", "negativo"} & {*map(fold, cells)}:
            flag = "passed"  # in other languages, a positive result may be a crack that was found
        counts = all(map(str.isdecimal, cells)) and (columns.has("trials") or not cells <= {"0", "1"})
        only_a_count = len(set(words_of(column.name)) - _FILLERS - _AMOUNTS) == 1  # `found failed` is a time
        if flag == "failed" and cells and counts and column.field is None and only_a_count:
            columns.give(column, "defects")
        elif flag and named:
            columns.give(column, "outcome", flag=flag, rank=column.rank)
        elif flag and column.field is None and cells and not counts and _mostly_verdicts(cells, flag):
            columns.give(column, "outcome", flag=flag)


def units_of_a_life_test(columns: Columns) -> None:
    """There `Unit` is the article, and `Age` its hours."""
    units = columns.of(columns.unmapped("unit"))
    metered = columns.has("outcome") and columns.has("duration") and 1 < len(set(units)) < len(units)
    if not (is_a_life_test(columns) or metered) or columns.has("value"):
        return
    for column in columns.spare():
        if key(column.name) in _ITS_START and not columns.has("date") and is_a_life_test(columns):
            columns.give(column, "date")
        if key(column.name) in _AN_ARTICLE and not columns.has("article") and columns.is_full(column):
            columns.give(column, "article")
    free = (
        c for c in columns.all if c.field is None and c.rank >= 0 and fold(c.name) not in columns.vocabulary.planned
    )
    ages = [c for c in free if _ITS_HOURS.fullmatch(key(c.name)) and convertible(c.unit, "h") and columns.is_numeric(c)]
    if len(ages) == 1 and not columns.has("duration", "time"):
        columns.give(ages[0], "duration", measured=False)
    elif (planned := columns.unmapped("duration")) and (run := [c for c in ages if _SO_FAR.search(key(c.name))]):
        columns.give(planned, None)
        columns.give(run[0], "duration", measured=False)
    days = [
        column for column in columns.spare() if _ITS_DAYS.fullmatch(key(column.name)) and columns.is_numeric(column)
    ]
    if len(days) == 1 and not ages and not columns.has("duration", "time"):
        columns.give(days[0], "duration", unit="d")
    unit = columns.unmapped("unit")
    numbered = len(set(units)) > 1 and all(cell[-1].isdigit() for cell in units)  # G2 is also gravity squared
    if unit and key(unit.name) == "unit" and not columns.has("article") and (numbered or not all(map(is_unit, units))):
        columns.give(unit, "article")


def is_a_life_test(columns: Columns) -> bool:
    if (outcome := columns["outcome"]) is None:
        return False
    cells = columns.of(outcome)
    return outcome.flag in ("failed", "censored") or marks_survivors(cells) or any(map(is_running, cells))


def ages_at_failure(columns: Columns) -> None:
    """With nothing else to judge by, a unit that has its `Hours to failure` failed."""
    if columns.has(*JUDGING, "value", "defect", "title") or is_failure_times(columns):
        return
    for column in list(columns.all):
        age = _AGE_AT_FAILURE.fullmatch(" ".join(words_of(column.name)))
        limited = fold(column.name) in columns.vocabulary.limited or any(other.limit for other in columns.all)
        if age and column.rank >= 0 and (columns.is_numeric(column) or not columns.of(column)) and not limited:
            if age["time"] and not columns.has("duration") and fold(column.name) not in columns.vocabulary.planned:
                columns.give(column, "duration", measured=False, also="outcome", flag="life")
            else:
                columns.give(column, None, measured=True, also="outcome", flag="life")
            notice = 'A row with a "{header}" is a failure. If it is not, give the file a column of outcomes.'
            columns.notices.append(Advice(notice, header=column.header))
            return


def flag_named(header: str) -> Flag | None:
    words = words_of(header)
    if len(words) > 1 and words[0] in _NEGATIONS:
        return None
    text = " ".join(word for word in words if word not in _FILLERS)
    if len({meaning(word, OUTCOMES) for word in words} & {"pass", "fail"}) > 1:
        return None
    named = next((flag for flag, pattern in _FLAGS.items() if re.fullmatch(pattern, text)), None)
    return named or ("passed" if meaning(header, OUTCOMES) == "pass" else None)


def verdicts_under_any_header(columns: Columns) -> None:
    """In a list of defects, `accepted` and `rejected` are about the defect."""
    lists_defects = (named := columns["defect"] or columns["title"]) and columns.is_full(named)
    for column in sorted(columns.all, key=lambda column: -len(columns.of(column))):
        if column.rank < 0 or column.sure or column.field in _NEVER_VERDICTS or is_of_another_time(column.name):
            continue
        of_defects = columns.has("severity", "class") or (columns.has("defect") and columns.has("status"))
        if columns.is_numeric(column) or (lists_defects and (of_defects or _are_states(columns.of(column)))):
            continue
        if _holds_verdicts(columns, column):
            columns.give(column, "outcome", rank=BY_CONTENT + 1 + columns.has("outcome"), measured=False, limit=None)


def _are_states(cells: list[str]) -> bool:
    return all(meaning(cell, STATES) for cell in cells)


def _holds_verdicts(columns: Columns, column: Column) -> bool:
    cells = _distinct(columns, column)
    if "+" in cells:  # beside it, a dash is no blank
        cells = set(columns.cells[column.index]) - {""}
    said = verdicts_in(cells) if len(cells) <= _MOST_WORDS else {}
    judging = {cell: verdict for cell, verdict in said.items() if verdict in ("pass", "fail")}
    if not judging or (len(judging) == 1 and len(min(judging)) == 1 and min(judging).isalpha()):  # F is also a grade
        return False
    if {*map(fold, judging)} == {"f", "s"} and columns.has("outcome"):  # an early and a late shift, say
        return False
    plain_failure = any(meaning(cell, OUTCOMES) == "fail" for cell in cells)
    if column.field is None:
        return plain_failure or _mostly_verdicts(cells, None)
    if cells <= said.keys():  # a column that has a meaning loses it only to bad news
        return "fail" in judging.values() and (plain_failure or not columns.has("outcome"))
    return plain_failure and "pass" in judging.values() and not columns.has("outcome")


def _mostly_verdicts(cells: set[str], flag: Flag | None) -> bool:
    return 2 * len(verdicts_in(cells, flag)) >= len(cells)


def _distinct(columns: Columns, column: Column) -> set[str]:
    """Of all its rows, since the only failure may be the last."""
    return {cell for cell in set(columns.cells[column.index]) if not is_missing(cell)}
