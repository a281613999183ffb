"""Number formats that change a cell's meaning: a percentage, an id, a unit or a bound."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tracker.domain.units import is_unit

Shown = dict[tuple[int, int], str]  # by row and column, from 0

# They are refused as any error cell is.
TWO_UNITS, THOUSANDS = "#FORMAT WITH TWO UNITS!", "#FORMAT THAT DIVIDES BY 1000!"
_ID = re.compile(r"(?:[^\W\d_]+[- ]?)?0+(?:-0+)*")  # 00000, T-000 or 000-000
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|.')
_DIGITS = r"(?i:General)|[#0?,.]*[#0?]\.?(?:[eE][-+][#0]+)?(?: [#?]+/[#?\d]+)?"
_SECTION = re.compile(rf"(?P<before>[-+−±~≈Ø⌀ø∅<>=≤≥( ]*)(?:{_DIGITS})(?P<commas>,*)(?P<after>(?:[^\d#.,;].*)?)")
_PREFIXES = ("k", "K", "M", "G", "тыс.", "млн")


class _Section(NamedTuple):
    """What a format shows with positive numbers, negative ones or zero."""

    sign: str = ""  # of a bound
    unit: str = ""
    thousands: int = 0  # how often the number is divided by 1000 to be shown


def changes_meaning(number_format: str) -> bool:
    return _is_percent(number_format) or _is_id(number_format) or any(map(any, _sections(number_format)))


def as_formatted(value: float, number_format: str) -> str:
    sign = _bound_sign(value, number_format)
    if _is_percent(number_format):
        return f"{sign}{Decimal(repr(value)).scaleb(2):f}%"
    plain = str(int(value)) if value == int(value) else repr(value)
    # A section that shows zero as a dash, or thousands as kN, leaves the value in the unit of the others.
    sections = _sections(number_format)
    least = min(section.thousands for section in sections if section.unit or section is sections[0])
    units = {section.unit for section in sections if section.unit and section.thousands == least}
    if len(units) > 1:
        return TWO_UNITS
    if least:
        return f"{sign}{Decimal(plain).scaleb(-3 * least).normalize():f} {min(units)}" if units else THOUSANDS
    if units or not (plain.isdecimal() and _is_id(number_format)):
        return " ".join([sign + plain, *units])
    first, *rest = _literal(number_format).split("0")
    digits = plain.zfill(len(rest))
    spare = len(digits) - len(rest)
    return first + digits[:spare] + "".join(digit + text for digit, text in zip(digits[spare:], rest, strict=True))


def _literal(number_format: str) -> str:
    return re.sub(r'["\\]', "", number_format)


def _is_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def _is_id(number_format: str) -> bool:
    return number_format != "0" and bool(_ID.fullmatch(_literal(number_format)))


def _bound_sign(value: float, number_format: str) -> str:
    sections = _sections(number_format)
    place = 1 if value < 0 else 2 if value == 0 else 0
    return sections[place if place < len(sections) else 0].sign


@lru_cache(maxsize=1024)
def _sections(number_format: str) -> list[_Section]:
    tokens = _TOKEN.findall(number_format)
    shown = "".join("\n" if token == ";" else _shown(token) for token in tokens).split("\n")[:3]
    sections = [_section(section.strip()) for section in shown]
    # Conditions choose among the sections by rules of their own, and the cell holds the exact number all the same.
    conditional = any(re.match(r"\[[<>=]", token) for token in tokens)
    return [section._replace(sign="") for section in sections] if conditional else sections


def _shown(token: str) -> str:
    """Colours, conditions, padding and fills show nothing."""
    if len(token) == 1:
        return token
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    return token[1:-1] if token[0] == '"' else token[1] if token[0] == "\\" else ""


def _section(section: str) -> _Section:
    if not (match := _SECTION.fullmatch(section)):
        return _Section()
    sign, after = re.search("[<>]=?|[≤≥]", match["before"]), match["after"].strip()
    unit = after.replace(")", "", 1).strip() if "(" in match["before"] else after
    if match["commas"] and unit in _PREFIXES:  # 12.5k is the number that the cell holds
        return _Section(sign[0] if sign else "")
    return _Section(sign[0] if sign else "", unit if unit != "-" and is_unit(unit) else "", len(match["commas"]))
