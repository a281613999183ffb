"""Dates as people write them, to ISO text: a day, or a time with its offset."""

import calendar
import re
from collections.abc import Iterable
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
    r"(?:^|[\sT,]+)(?:at\s+)?(?P<h>\d{1,2}):(?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,](?P<f>\d+))?)?\s*(?P<half>[ap])?(?(half)\.?m\.?)"
    r"\s*(?P<zone>Z|UTC|GMT)?(?P<offset>[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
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
    """Of 26-03-02 and 26-03-14, the part that stays the same is likelier to be the year."""
    parts = [match for text in texts if (match := _NUMERIC.match(text)) and len(match[1]) == len(match[4]) == 2]
    firsts, lasts = {int(match[1]) for match in parts}, {int(match[4]) for match in parts}
    return bool(parts) and min(firsts) > 12 and max(firsts) - min(firsts) <= 1 < max(lasts) - min(lasts)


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
