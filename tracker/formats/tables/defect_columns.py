"""Rules for the columns of lists of defects and of failure times."""

import re

from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.fields import ACTION_FIELDS
from tracker.domain.notes import Advice
from tracker.domain.text import words_of
from tracker.formats.tables.columns import Columns
from tracker.formats.tables.headers import key
from tracker.formats.values.dates import is_day
from tracker.formats.values.verdicts import says_no_failure, verdicts_in
from tracker.formats.values.words import STATES, meaning

JUDGING = ("outcome", "defects", "cumulative_defects", "successes", "defect_ids")

_BY_FAILURE = {"ft": "time", "if": "interval"}
_BY_PERIOD = {"t": "time", "fc": "defects", "cfc": "cumulative_defects"}
_TIMES = re.compile(
    r"(?:cum(?:ulative)? )?(?:failure times?|times? of failures?|time to event)|times|моменты? отказ\w+"
)
_INTERVALS = re.compile(r"tbf|times? between failures?|inter ?(?:failure|arrival) times?|наработка между отказами")
_NUMBERED = re.compile(r"(?:failure|ausfall) (?:no|nr|num|number)|(?:no|номер) отказа")
_TOTAL_HOURS = re.compile(r"(?:cum|cumulative|accumulated|total) (?:test |operating )?(?:hours|hrs|time)")
_OWN_ID = re.compile(
    r"(?:issue |work item |bug |ticket |problem |anomaly |fault )key|key|"
    r"(?:issue|work item|bug|ticket|problem|anomaly|fault|defect|ncr|car|pr|fr|fracas)(?: id| no| number| nr)?"
)
_ANY_ID = ("id", "no", "nr", "номер", "no п п")
_RAISED = re.compile(
    r"(?:date )?(?:created|opened|raised|reported|found|detected|submitted|erstellt|создано?)(?: \w+)?|"
    r"date of failure|failure date"
)
_CLOSED = re.compile(r"(?:date )?(?:resolved|closed|fixed)(?: at| on| date)?|resolution date|дата устранения")
_COUNTED = re.compile(
    r"(?:(?:no|nr|num|number|count|qty|anzahl|число|количество|кол во) (?:of )?)?"
    r"(?:fault|failure|defect|breakdown|malfunction|stoppage|incident|anomal(?:y|ie)|ausf[aä]lle?|störung(?:en)?|"
    r"неисправност[ие]й?|полом(?:ки|ок))s?(?: count| qty)?"
)
_DESCRIBED = re.compile(
    r"(?:defect|fault|failure|problem|anomaly|nonconformance) (?:description|details?|summary|text|found|observed)|"
    r"description of (?:the )?(?:defect|fault|failure|problem|non ?conform\w+)|"
    r"(?:fehler|mangel|mängel)beschreibung|"
    r"описание (?:дефекта|отказа|неисправности)"
)
_CUSTOM = re.compile(r"(?i)custom field \((.*)\)")
_DESTRUCTIVE = re.compile(r"[kMG]?(?:N|Pa|J|V)\b.*|[kM]?N.?m+2?|k?si|psi|bar|k?lbf?|kips?|kgf.*|[кМГ]?(?:Н|Па|гс).*")


def failure_data(columns: Columns) -> None:
    """FT is also feet and T a temperature, so SFRAT's headers count only in each other's company."""
    by_key = {key(column.header): column for column in columns.spare()}
    for names, company in ((_BY_FAILURE, {"fn", *_BY_FAILURE}), (_BY_PERIOD, set(_BY_PERIOD))):
        if len(by_key.keys() & company) > 1:
            for name in by_key.keys() & names.keys():
                columns.give(by_key[name], names[name], rank=-1)
            for column in columns.all:  # the same times in another unit are no measurement
                if column.measured and key(column.name) in names:
                    columns.give(column, None, measured=False, rank=-1)
    for column in [c for c in columns.all if c.field is None and c.rank >= 0 and not columns.has(*JUDGING)]:
        for pattern, field in ((_TIMES, "time"), (_INTERVALS, "interval")):
            if pattern.fullmatch(key(column.name)):
                columns.give(column, field, measured=False)


def numbered_failures(columns: Columns) -> None:
    """1, 2, 3 under `Failure No` are three failures, and not six."""
    for column in (c for c in list(columns.all) if c.rank >= 0 and _NUMBERED.fullmatch(key(c.header))):
        cells = columns.of(column)
        if len(cells) < 2 or cells != [str(n + 1) for n in range(len(cells))] or columns.has("title", "outcome"):
            continue
        others = [c for c in columns.all if c is not column]
        for total in (c for c in others if c.rank >= 0 and _TOTAL_HOURS.fullmatch(key(c.name))):
            columns.give(total, "time", measured=False)
        if len(others) == 1 and columns.has("time", "interval"):
            columns.give(column, None, rank=-1)
        elif not columns.has("defect"):
            columns.give(column, "defect", rank=-1)


def is_failure_times(columns: Columns) -> bool:
    """A column of times that is named for failures, or that stands alone but for a count of its rows."""
    time = columns["time"] or columns["interval"]
    if time is None or columns.vocabulary.test or columns.has(*JUDGING, "value"):
        return False
    others = [column for column in columns.all if column.field not in ("time", "interval")]
    if any(column.measured for column in others):
        return False
    if columns.has("interval") or key(time.name) == "ft" or _TIMES.fullmatch(key(time.name)):
        return True
    return all(columns.of(column) == [str(n + 1) for n in range(len(columns.of(time)))] for column in others)


def issue_keys(columns: Columns) -> None:
    """An issue tracker's key is the defect's id. Of `Issue key` and `Issue id`, people use the first."""
    if columns.has("title") and not columns.has("defect", *JUDGING):
        keys = [c for c in columns.spare() if _OWN_ID.fullmatch(" ".join(words_of(c.name))) and columns.is_full(c)]
        if keys:
            columns.give(min(keys, key=columns.is_numeric), "defect")
        else:
            _issue_numbers(columns)


def _issue_numbers(columns: Columns) -> None:
    """People know a GitHub issue by its `number`, and not by the `id` beside it."""
    test = columns["test"]
    if columns.has("time") or columns.vocabulary.test or any(column.measured for column in columns.all):
        return
    if test and (test.rank < 0 or key(test.name) != "id"):
        return
    for column in (c for c in columns.spare() if key(c.name) in ("number", "iid") and columns.is_full(c)):
        if len(set(columns.of(column))) == len(columns.of(column)):
            columns.give(column, "defect")
            if test:
                columns.give(test, None, rank=-1)
            return


def modes_of_destruction(columns: Columns) -> None:
    """Where every specimen is loaded until it breaks, how it broke is no defect."""
    mode = columns.unmapped("defect")
    if not mode or key(mode.name) != "failure mode" or not columns.is_full(mode):
        return
    loaded = any(column.measured and _DESTRUCTIVE.fullmatch(column.unit or "") for column in columns.all)
    if loaded and not columns.has("title", "severity", "class", "status", "outcome", "defects"):
        columns.give(mode, None, rank=-1)
        notice = (
            'Every row has a "{header}", so these are taken as tests to destruction. If each is a defect, use {map}.'
        )
        columns.notices.append(Advice(notice, header=mode.header, map=Option("map", {"defect": mode.header})))


def own_ids(columns: Columns) -> None:
    """In a list of defects, a column headed only `ID` or `No` numbers the defects, and not their tests."""
    test, defect = columns.unmapped("test"), columns["defect"]
    if not test or key(test.name) not in _ANY_ID or columns.has(*JUDGING) or any(c.measured for c in columns.all):
        return
    ids, named = columns.of(test), defect or columns["title"]
    if is_failure_times(columns):
        columns.give(test, None, rank=-1)
    elif not named or not columns.is_full(named) or len(set(ids)) < len(ids):
        return
    elif defect is None:
        columns.give(test, "defect")
    elif columns.has("time"):
        columns.give(test, None, rank=-1)
    elif not columns.has("title") and any(" " in cell for cell in columns.of(defect)) and defect.rank >= 0:
        columns.give(defect, "title", rank=0)
        columns.give(test, "defect")
    else:
        raise InputError(
            Advice(
                '"{header}" may name the test, or only number the rows. Say which with {test} or {attribute}.',
                header=test.header,
                test=Option("map", {"test": test.header}),
                attribute=Option("map", {f"attribute: {test.header}": test.header}),
            )
        )


def dates_and_resolutions(columns: Columns) -> None:
    """An issue tracker's other columns. Its `Time Spent` is people's, not the test's."""
    if columns.has(*JUDGING) or not columns.has("defect", "title"):
        return
    if (time := columns.unmapped("time")) and {"spent", "logged", "estimate", "tracking"} & {*words_of(time.name)}:
        columns.give(time, None)
    for column in columns.spare():
        name = " ".join(words_of(column.name)).removesuffix(" utc")
        dated = columns.of(column) and all(re.search(r"\d", cell) for cell in columns.of(column))
        if name in ("resolution", "state reason", "резолюция"):
            columns.give(column, "resolution")
        elif dated and not name.endswith((" by", " in")) and (_RAISED.fullmatch(name) or _CLOSED.fullmatch(name)):
            columns.give(column, "date" if _RAISED.fullmatch(name) else "closed")


def counts_under_other_names(columns: Columns) -> None:
    """Whole numbers under `Breakdowns` or `No. of faults`, beside an outcome. With none, the import asks."""
    if columns.has("outcome") and not columns.has("defects", "cumulative_defects", "defect", "value", "trials"):
        for column in (c for c in columns.spare() if _COUNTED.fullmatch(key(c.name))):
            if columns.of(column) and all(map(str.isdecimal, columns.of(column))):
                columns.give(column, "defects")
                return


def described_in_a_log(columns: Columns) -> None:
    """A text names a defect if its header says so, or if it is given just where a severity is."""
    if columns.has("defect", "defects", "cumulative_defects", "defect_ids", "value") or not columns.has("outcome"):
        return
    severity, title = columns["severity"], columns.unmapped("title")
    rated = [bool(cell) for cell in columns.cells[severity.index]] if severity else []
    for column in (c for c in (title, *columns.spare()) if c and columns.of(c) and not columns.is_numeric(c)):
        beside = not all(rated) and rated == [bool(cell) for cell in columns.cells[column.index]]
        if beside or _DESCRIBED.fullmatch(key(column.name)):
            columns.give(column, "title", rank=-1)
            return


def described_in_a_list(columns: Columns) -> None:
    """Where every row describes a defect and none has a verdict, it lists defects. To scrap a part is no verdict."""
    if columns.has("title", "value", *JUDGING) or any(column.measured for column in columns.all):
        return
    described = [c for c in columns.spare() if _DESCRIBED.fullmatch(key(c.name)) and columns.is_full(c)]
    if not described or any(map(says_no_failure, columns.cells[described[0].index])):
        return
    dispositions = [column for column in columns.spare() if key(column.name) == "disposition"]
    others = (c for c in columns.all if c not in (*described, *dispositions))
    cells = {cell for column in others for cell in columns.of(column) if not meaning(cell, STATES)}
    if columns.has("status", "severity") and {"pass", "fail"}.isdisjoint(verdicts_in(cells).values()):
        columns.give(described[0], "title", rank=0)
        for column in dispositions:
            columns.give(column, "action", rank=-1)


def description_for_a_title(columns: Columns) -> None:
    if (description := columns["description"]) and not columns.has("title"):
        columns.give(description, "title", rank=description.rank)


def corrective_action(columns: Columns) -> None:
    """In a list of defects. In a log, the same headers are about the test."""
    if columns.has(*JUDGING, "value") or any(c.measured for c in columns.all) or not columns.has("defect", "title"):
        return
    title = columns["title"]
    free = [c for c in columns.all if c.rank >= 0 and c is not title and c.field in (None, "title", "operator")]
    for field in (field for field in ACTION_FIELDS if not columns.has(field.name)):
        headers = [key(header) for header in (field.name, *field.headers.split("|"))]
        named = [c for c in free if key(_CUSTOM.sub(r"\1", c.name)) in headers]
        if named and (field.kind != "day" or any(map(_is_dated, columns.of(named[0])))):
            columns.give(named[0], field.name)


def _is_dated(cell: str) -> bool:
    return is_day(cell) or bool(re.fullmatch(r"\d{5}", cell))
