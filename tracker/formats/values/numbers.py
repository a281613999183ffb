"""Numbers as people write them. One that could mean two things is refused, never guessed."""

import math
import re
from collections.abc import Collection, Iterable

from tracker.domain.entries import MAX_COUNT
from tracker.domain.errors import InputError
from tracker.domain.units import is_unit

_GAP = " \u00a0\u202f\u2009'’"  # marks that can only separate thousands
_SIGN = r"[-+−–]?"
_EXPONENT = r"(?:[eEеЕ][-+−]?[0-9]+)?"
_DIGITS = rf"(?:[0-9]{{1,3}}(?:[{_GAP}][0-9]{{3}})+(?![0-9])(?:[.,][0-9]*)?|[.,]?[0-9][0-9.,]*)"
_QUANTITY = re.compile(
    rf"(?P<number>{_SIGN} ?(?:{_DIGITS}{_EXPONENT}|(?i:nan|inf(?:inity)?)\b|∞))"
    r"\s*(?P<unit>(?:[^\W\d_]|[°º%‰℃℉/]|1/).*)?"
)
_TWO_WAYS = re.compile(rf"{_SIGN} ?[1-9][0-9]{{0,2}}([.,])[0-9]{{3}}(?![0-9.,])")
_THREE_PLACES = {mark: re.compile(rf"[{mark}][0-9]{{3}}(?![0-9])") for mark in ".,"}
FRACTION = re.compile(r"([0-9]+) ?/ ?([0-9]+)")  # so many out of so many
_BARE = re.compile(r"[-+0-9.,eE ]*")
_MISSING = {"", "-", "--", "–", "—", "n/a", "na", "n.a.", "none", "null", "н/д", "нет данных"}
_GROUPED = {".": re.compile(r"[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}"), ",": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+")}
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．－", "0123456789.-")
_PLAIN = str.maketrans({"−": "-", "–": "-", "е": "e", "Е": "e", "E": "e", "∞": "inf"} | dict.fromkeys(_GAP))


class AmbiguousNumberError(InputError):
    pass


def read_quantity(text: str, decimal: str | None = None) -> tuple[float, str | None]:
    """A number, and the unit after it if any. `decimal` settles what 1,234 and 1.234 are."""
    match = _QUANTITY.fullmatch(text.strip() if text.isascii() else text.strip().translate(_FULL_WIDTH))
    if not match or re.match(r"[x×·*]\s*10|[eE][-+]?$|(?:to|до) \d", match["unit"] or ""):
        raise InputError(f'"{text}" is not a number.')
    return _number(match["number"], decimal), match["unit"]


def read_number(text: str, decimal: str | None = None) -> float:
    value, unit = read_quantity(text, decimal)
    if unit:
        raise InputError(f'"{text}" is not a plain number.')
    return value


def bare_numbers(cells: Collection[str], decimal: str | None) -> list[float] | None:
    """What `read_number` gives for each, at a stroke; or None where any needs a closer look."""
    text = " ".join(cells)
    mark = "," if "," in text else "."
    if not _BARE.fullmatch(text) or (mark == "," and "." in text):
        return None
    if mark != decimal and _THREE_PLACES[mark].search(text):
        return None
    try:
        numbers = list(map(float, cells if mark == "." else (cell.replace(",", ".") for cell in cells)))
    except ValueError:
        return None
    return numbers if math.isfinite(sum(numbers)) else None


def read_typed(text: str) -> tuple[float, str | None]:
    """On a command line a point is always a decimal point, but 1,234 may be either."""
    try:
        return read_quantity(text, None if "," in text else ".")
    except AmbiguousNumberError as error:
        raise InputError(f"{error} Write it with a decimal point and no thousands mark.") from None


def looks_numeric(text: str) -> bool:
    match = _QUANTITY.fullmatch(text[:100] if text.isascii() else text[:100].translate(_FULL_WIDTH))
    return bool(match and (not match["unit"] or is_unit(match["unit"])))


def is_missing(text: str) -> bool:
    """A blank, or one of the marks that people put for one."""
    return len(text) < 12 and text.casefold() in _MISSING


def doubtful_marks(cells: Collection[str]) -> set[str]:
    """The marks of the cells that could be read in two ways."""
    text = " ".join(cells)
    if not any(mark in text and pattern.search(text) for mark, pattern in _THREE_PLACES.items()):
        return set()
    return {match[1] for match in map(_TWO_WAYS.match, set(cells)) if match}


def whole_count(value: float, what: str) -> int:
    if not (0 <= value <= MAX_COUNT and value == int(value)):
        raise InputError(f"{what} is a whole number from 0 to {MAX_COUNT:,}; {value:g} is not.")
    return int(value)


def finite(value: float, what: str) -> float:
    if not math.isfinite(value):
        raise InputError(f"{what} must be a finite number, not {value}.")
    return value


def decimal_clues(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove."""
    clues: set[str] = set()
    for cell in cells:
        if "." in clues and "," not in cell and cell.count(".") < 2:  # it has nothing to add
            continue
        if (match := _QUANTITY.fullmatch(cell)) and (mark := _proven_mark(match["number"])):
            clues.add(mark)
    return clues


def _proven_mark(number: str) -> str | None:
    marks = [char for char in number if char in ".,"]
    if not marks or _TWO_WAYS.fullmatch(number):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else "." if marks[-1] == "," else ","


def _number(number: str, decimal: str | None) -> float:
    if decimal is None and _TWO_WAYS.fullmatch(number):
        small, large = number.replace(",", "."), re.sub("[.,]", "", number)
        raise AmbiguousNumberError(f"{number} may be {small} or {large}.")
    mark = _proven_mark(number) or decimal or "."
    plain = number.translate(_PLAIN)
    whole, _, fraction = plain.partition(mark)
    thousands = "," if mark == "." else "."
    if thousands in fraction or (thousands in whole and not _GROUPED[mark].fullmatch(whole.lstrip("+-"))):
        raise InputError(f'"{number}" is not a number.')
    value = float(whole.replace(thousands, "") + (f".{fraction}" if mark in plain else ""))
    if math.isinf(value) and "inf" not in plain.lower():
        raise InputError(f'"{number}" is too large a number.')
    return value
