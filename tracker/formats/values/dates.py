"""Dates as people write them, to ISO text: a day, or a time with its offset."""

import calendar
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo

from tracker.domain.errors import InputError

DateLike = str | date | datetime
ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = (
    "january jan januar январь января янв", "february feb februar февраль февраля фев февр",
    "march mar märz mär март марта мар", "april apr апрель апреля апр", "may mai май мая",
    "june jun juni июнь июня июн", "july jul juli июль июля июл", "august aug август августа авг",
    "september sep sept сентябрь сентября сен сент", "october oct oktober okt октябрь октября окт",
    "november nov ноябрь ноября ноя нояб", "december dec dezember dez декабрь декабря дек",
)  # fmt: skip
_MONTH = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_CLOCK = re.compile(
    r"(?:^|[\sT,]+)(?:at\s+)?(?P<h>\d{1,2}):(?P<m>\d\d)(?::(?P<s>\d\d)(?:(?:[.,]|:(?=\d{3}\b))(?P<f>\d+))?)?"
    r"\s*(?P<half>[ap])?(?(half)\.?m\.?)\s*(?P<zone>Z|UTC|GMT)?(?P<offset>[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_ELAPSED = re.compile(
    r"(?:(?:(?P<d>\d{1,4})(?: ?d(?:ays?)?,? ?|[ .]))?(?P<h>\d{1,6}):|(?=\d+:\d\d[.,]))(?P<m>[0-5]?\d):(?P<s>[0-5]\d)"
    r"(?:(?:[.,]|:(?=\d{3}$))(?P<f>\d+))?"
)
_NUMERIC = re.compile(r"(\d{1,4}) ?([./-]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?")
_NOISE = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(?:st|nd|rd|th)\b|\bof\b|\s*(?:г|года)\.?$")
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?")  # a spreadsheet's count of days: 1954 to 2119
_SERIAL_ZERO = date(1899, 12, 30)
_YEARS = range(1900, 2200)


class AmbiguousDateError(InputError):
    """Its day and month could be either way round."""


def read_date(value: DateLike, zone: tzinfo, order: str | None = None) -> str:
    """A time with no zone is in `zone`. Midnight with no zone is how spreadsheets write a bare day."""
    try:
        moment = _parse(" ".join(value[:100].split()), order) if isinstance(value, str) else value
        if moment.year not in _YEARS:
            raise ValueError
    except InputError:
        raise
    except (ValueError, AttributeError, OverflowError):
        raise InputError(f'"{value}" is not a date. Write it like 2026-03-04 or 2026-03-04 14:30.') from None
    if not isinstance(moment, datetime):
        return moment.isoformat()
    if moment.tzinfo is None and moment.time() == time.min:
        return moment.date().isoformat()
    return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).isoformat()


def proven_orders(texts: Iterable[str]) -> set[str]:
    """The orders of day and month that some of these dates prove, as 25/03/2026 does."""
    found = set()
    for text in texts:
        if (match := _NUMERIC.match(text)) and len(match[1]) <= 2:
            first, second = int(match[1]), int(match[3])
            found |= {"dmy"} if second <= 12 < first else {"mdy"} if first <= 12 < second else set()
    return found


def may_begin_with_year(texts: Iterable[str]) -> bool:
    """Whether dates that read day first, such as 26-03-02, might as well have the year first.

    A column settles it where its first part moves more than its last, as days do. Dotted dates put the day first,
    unless their column speaks against that.
    """
    parts = [match for text in texts if (match := _NUMERIC.match(text)) and len(match[1]) <= 2]
    if not parts or not all(len(match[1]) == len(match[4]) == 2 and int(match[3]) <= 12 for match in parts):
        return False
    firsts, lasts = [int(match[1]) for match in parts], [int(match[4]) for match in parts]
    first_moves, last_moves = max(firsts) - min(firsts), max(lasts) - min(lasts)
    if min(firsts) > 12 and first_moves <= 1 < last_moves:
        return True
    if all(match[2] == "." for match in parts) or firsts == lasts:
        return False
    return max(firsts) > 12 and 1 <= min(lasts) <= max(lasts) <= 31 and first_moves <= last_moves


def checked_order(order: str | None) -> str | None:
    if order is not None and order.lower() not in ORDERS:
        raise InputError(f'A date order is dmy, mdy or ymd; "{order}" is none of them.')
    return order and order.lower()


def is_clock(text: str) -> bool:
    return bool(_CLOCK.match(text))


def has_clock(text: str) -> bool:
    return bool(_CLOCK.search(text[:100]))


def clock_hours(text: str) -> float | None:
    """A length of time written like 1:30 or 26:15:30.5."""
    match = re.fullmatch(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?", text)
    if match is None:
        return None
    return int(match[1]) + int(match[2]) / 60 + float((match[3] or "0").replace(",", ".")) / 3600


def clock_seconds(text: str) -> float | None:
    """A logger's time of day or elapsed time: 08:00:05:020, 8:00 PM, 130:00:00, 2d 06:00:00, or 01:30.5 in minutes."""
    if match := _ELAPSED.fullmatch(text):
        days, hours, minutes, seconds = (int(match[part] or 0) for part in "dhms")
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds + float(f"0.{match['f'] or 0}")
    if (length := clock_hours(text)) is not None:
        return round(length * 3600, 6)
    if (clock := _CLOCK.match(text)) and clock["half"]:
        with suppress(ValueError):
            at = _time(clock)
            return (at.hour * 60 + at.minute) * 60 + at.second + at.microsecond / 1e6
    return None


def is_day(text: str) -> bool:
    """Whether it is written like a date, with or without a time, in whichever order."""
    if _NUMERIC.match(text):
        return True
    try:
        return any(map(str.isalpha, text)) and bool(_parse(text[:100], None))
    except (ValueError, OverflowError):
        return False


def _parse(text: str, order: str | None) -> date | datetime:
    if _SERIAL.fullmatch(text):
        seconds = round(float(text.replace(",", ".")) * 86400)
        return datetime.combine(_SERIAL_ZERO, time.min) + timedelta(seconds=seconds)
    if re.fullmatch(r"\d{8}(T\d{4,6}Z?)?", text):
        return datetime.fromisoformat(text)
    clock = _CLOCK.search(text)
    day = _day(_NOISE.sub("", (text[: clock.start()] if clock else text).casefold()).strip(" ,"), order)
    return datetime.combine(day, _time(clock)) if clock else day


def _time(clock: re.Match[str]) -> time:
    hour = int(clock["h"])
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if clock["half"].lower() == "p" else 0)
    offset = clock["offset"] or ("Z" if clock["zone"] else "")
    return time.fromisoformat(f"{hour:02}:{clock['m']}:{clock['s'] or '00'}.{clock['f'] or '0'}{offset}")


def _day(text: str, order: str | None) -> date:
    if match := _NUMERIC.fullmatch(text):
        first, mark, second, third = match.groups()
        if len(first) == 4 or (order == "ymd" and len(third) <= 2):
            return date(_year(first), int(second), int(third))
        if order not in ("dmy", "mdy"):
            order = _evident_order(text, int(first), int(second), mark)
        day, month = (first, second) if order == "dmy" else (second, first)
        return date(_year(third), int(month), int(day))
    words = re.findall(r"[^\W\d_]+", text)
    numbers = re.findall(r"\d+", text)
    if len(words) != 1 or words[0] not in _MONTH or len(numbers) != 2:
        raise ValueError
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return date(_year(year), _MONTH[words[0]], int(day))


def _evident_order(text: str, first: int, second: int, mark: str) -> str:
    if mark == "." or first > 12 or first == second or not first * second:  # dotted dates put the day first
        return "dmy"
    if second > 12:
        return "mdy"
    one, other = f"{first} {calendar.month_name[second]}", f"{second} {calendar.month_name[first]}"
    raise AmbiguousDateError(f"{text} may be {one} or {other}. Write it like 2026-03-04.")


def _year(text: str) -> int:
    if len(text) == 2:
        return int(text) + (2000 if int(text) < 69 else 1900)
    return int(text)
