"""Dates that a workbook holds as bare counts of days, where it does not count from the usual day."""

import re
from datetime import date

from tracker.formats.tables.grid import Grid
from tracker.formats.tables.header_row import Header
from tracker.formats.tables.headers import Vocabulary

_DAY_COUNT = re.compile(r"([0-9]{5})(\.[0-9]+)?")


def days_to(first_day: date) -> int:
    return (first_day - date(1899, 12, 30)).days


DAYS_TO_1904 = days_to(date(1904, 1, 1))


def shift_day_counts(grid: Grid, header: Header, vocabulary: Vocabulary, days: int) -> None:
    dated = [index for index, name in enumerate(header.names) if vocabulary.field_of(name) in ("date", "entered")]
    for row in grid.rows[header.body :]:
        for index in dated:
            if index < len(row) and (count := _DAY_COUNT.fullmatch(row[index])):
                row[index] = f"{int(count[1]) + days}{count[2] or ''}"
