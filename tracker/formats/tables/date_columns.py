"""The rule that finds the tests' dates by their cells, under any header."""

import re

from tracker.domain.controls import Option
from tracker.domain.notes import Advice
from tracker.domain.text import words_of
from tracker.formats.tables.columns import Columns
from tracker.formats.tables.defect_columns import JUDGING
from tracker.formats.tables.headers import Column
from tracker.formats.tables.verdict_columns import is_a_life_test
from tracker.formats.values.dates import has_clock, is_day

_ANOTHER_DAY = re.compile(
    r"\b(?:due|plan|sched|target|next|last|expir|exp\b|valid|cal\b|calib|kalib|manuf|mfg|made|buil|prod|cast|receiv|"
    r"deliver|ship|creat|updat|modif|chang|approv|review|sign|report|issu|releas|fix|clos|resol|install|purchas|"
    r"version|firmware|software|rev|lot|batch|code|birth|deadline|retest|fail|geplant|termin|fällig|herstell|"
    r"fabri|fabbri|prev[iu]|prévu|caduc|scaden|venc|план|срок|изготов|выпуск|поверк|製造|生产)"
)
_OF_THE_RUN = re.compile(r"\b(?:test|run|exec|start|actual|perform|when|prüf)")
_NO_VERSION = re.compile(r"\d{4}|/|[^\W\d_]{3}")  # 1.2.10 is also written like a date


def dates_under_any_header(columns: Columns) -> None:
    """Of several columns of dates, only one that is named for the run."""
    if columns.has("date") or columns.vocabulary.test or is_a_life_test(columns):
        return
    judged = columns.has(*JUDGING, "trials", "value")
    if not judged and not any(column.measured for column in columns.all):
        return
    dated = [c for c in columns.spare() if _holds_dates(columns.of(c)) and not _ANOTHER_DAY.search(_words(c))]
    if not judged and not columns.has("test", "article"):  # time stamps there may be a logger's
        dated = [c for c in dated if not any(has_clock(cell.removesuffix("T00:00:00")) for cell in columns.of(c))]
    if len(dated) > 1:
        dated = [column for column in dated if _OF_THE_RUN.search(_words(column))]
    if len(dated) == 1:
        columns.give(dated[0], "date")
        keep = Option("map", {f"attribute: {dated[0].header}": dated[0].header})
        notice = '"{header}" is taken for the date of each test. If it is not, use {keep}.'
        columns.notices.append(Advice(notice, header=dated[0].header, keep=keep))


def _words(column: Column) -> str:
    return " ".join(words_of(column.name))


def _holds_dates(cells: list[str]) -> bool:
    return bool(cells) and all(_NO_VERSION.search(cell) and is_day(cell) for cell in dict.fromkeys(cells))
