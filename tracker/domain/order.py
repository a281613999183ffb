"""The order in which tests were run."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta, tzinfo

from tracker.domain.records import Test

_AT_ONCE = timedelta(seconds=2)


def in_order(tests: Iterable[Test], zone: tzinfo) -> list[Test]:
    """By date, then by order of entry. An undated test stands at the time that it was entered."""
    latest: dict[date, float] = {}
    keyed = []
    for test in sorted(tests, key=lambda test: test.entry):
        day, moment = _when(test.date or f"{test.entered[:19]}+00:00", zone)  # to the second, as `log` dates it
        if moment is None:  # a bare day follows what was already entered for that day
            moment = latest.get(day, float("-inf"))
        latest[day] = max(moment, latest.get(day, moment))
        keyed.append(((day, moment, test.entry), test))
    return _numbered_by_id([test for _, test in sorted(keyed, key=lambda pair: pair[0])])


def day_of(moment: str, zone: tzinfo) -> date:
    return _when(moment, zone)[0]


def _when(text: str, zone: tzinfo) -> tuple[date, float | None]:
    if "T" not in text:
        return date.fromisoformat(text), None
    moment = datetime.fromisoformat(text)
    return moment.astimezone(zone).date(), moment.timestamp()


def _numbered_by_id(tests: list[Test]) -> list[Test]:
    """Undated tests with whole-number ids trade places, so that a sheet saved newest first still shows growth."""
    places = [place for place, test in enumerate(tests) if test.date is None and test.id.isdecimal()]
    for place, test in zip(places, sorted((tests[p] for p in places), key=lambda test: int(test.id)), strict=True):
        tests[place] = test
    return tests


def has_own_date(test: Test) -> bool:
    """One that is logged with none is dated at that moment."""
    if not test.date or "T" not in test.date:
        return bool(test.date)
    return abs(datetime.fromisoformat(test.date) - datetime.fromisoformat(test.entered)) > _AT_ONCE
