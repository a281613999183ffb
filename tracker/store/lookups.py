"""Columns by which rows are found. Each follows from its row's facts, is in no hash or export, and gives no verdict."""

import zlib
from collections.abc import Callable, Mapping
from datetime import date, datetime
from pathlib import PurePath
from typing import Any

from tracker.domain.near_misses import numbers_in
from tracker.domain.records import UNFINISHED
from tracker.domain.text import fold

Row = Mapping[str, Any]  # a column that is empty may be left out
Lookup = Callable[[Row], float | None]


def name_key(name: str | None) -> int | None:
    """The same in any letter case. It is a number, since an index takes no long text; so two names may share it."""
    return None if name is None else zlib.crc32(fold(name).encode(errors="replace"))


def label_key(label: str | None) -> int | None:
    """It lies among those of its near misses."""
    return near_keys(label).start + (name_key(label) or 0) if label else None


def near_keys(label: str) -> range:
    start = (name_key(numbers_in(label)) or 0) // 2 << 32
    return range(start, start + (1 << 32))


def source_key(file: str | None) -> int | None:
    return name_key(PurePath(file).stem) if file else None


def moment(test: Row) -> float | None:
    """Of one that has a time of day, or no date; as `in_order` takes it."""
    when = test.get("date") or f"{test['entered'][:19]}+00:00"
    return datetime.fromisoformat(when).timestamp() if "T" in when else None


def day(test: Row) -> int | None:
    """Of one whose date has no time of day."""
    return date.fromisoformat(test["date"]).toordinal() if test.get("date") and "T" not in test["date"] else None


def serial(test: Row) -> float | None:
    """Of one that is undated and has a number for its id, by which such tests trade places."""
    return float(test["id"]) if test.get("date") is None and test["id"].isdecimal() else None


OF_A_TEST: dict[str, Lookup] = {
    "id_key": lambda test: name_key(test["id"]),
    "source_key": lambda test: source_key(test.get("source")),
    "origin_key": lambda test: name_key(test.get("origin")),
    "configuration_key": lambda test: label_key(test.get("configuration")),
    "article_key": lambda test: label_key(test.get("article")),
    "uncounted": lambda test: 1 if test.get("void_reason") is not None or test.get("outcome") in UNFINISHED else None,
    "moment": moment,
    "day": day,
    "serial": serial,
}
OF_A_DEFECT: dict[str, Lookup] = {
    "id_key": OF_A_TEST["id_key"],
    "title_key": lambda defect: name_key(defect.get("title")),
}
