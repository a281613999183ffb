"""Prefixes that a unit's spelling leaves in doubt: the M of a unit typed in capitals, and the bare k of 4.7k."""

import math
import re
from decimal import Decimal
from functools import lru_cache

from tracker.domain.errors import InputError
from tracker.domain.unit_names import COUNTS, has_prefix, is_exact, meanings
from tracker.domain.units import SAME, Conversion, convertible, is_known, to_kelvin

_SYMBOL = re.compile(r"[^\W\d_]+")
_MILLI = {"M": "m", "М": "м"}
_OFTEN_MEGA = ("megawatt", "meganewton", "megajoule", "megaohm", "megavolt_ampere")
_A_PREFIX_APART = 2.5  # decades; minutes for seconds make less of a difference than a prefix does
_POWERS = {
    "p": -12, "п": -12, "n": -9, "н": -9, "u": -6, "µ": -6, "μ": -6, "мк": -6, "m": -3, "м": -3,
    "k": 3, "K": 3, "к": 3, "К": 3, "M": 6, "М": 6, "G": 9, "Г": 9,
}  # fmt: skip
_WRITTEN_BY_PREFIX = ("ohm", "volt", "ampere", "watt", "farad", "henry", "hertz", "siemens")
_LETTER_FOR_POINT = re.compile(r"[pnuµμmkKMGRкКМ][0-9]+")  # 4k7


@lru_cache(maxsize=1024)
def meant_unit(unit: str | None, target: str | None, *, capitals: bool = False) -> str | None:
    """`unit`, with milli for an M that means it. `target` is the plan's unit; `capitals` tells how it was typed."""
    if unit is None or not any(map(_is_doubtful, _SYMBOL.findall(unit))) or convertible(unit, target) == SAME:
        return unit
    # The MIN of ML/MIN shows that its letter case means nothing.
    capitals = capitals or (unit.isupper() and not all(map(is_exact, _SYMBOL.findall(unit))))
    return _SYMBOL.sub(lambda found: _meant_symbol(found, target, capitals), unit)


def _is_doubtful(symbol: str) -> bool:
    return symbol.isupper() and symbol[0] in _MILLI and is_exact(symbol) and meanings(symbol)[0].startswith("mega")


def _meant_symbol(found: re.Match[str], target: str | None, capitals: bool) -> str:
    symbol = found[0]
    if not _is_doubtful(symbol):
        return symbol
    often_mega = meanings(symbol)[0] in _OFTEN_MEGA
    if (often_mega and not (capitals and target)) or not (capitals or target):
        return symbol
    base, decades = _size_of_target(found, target)
    if decades is None and target:
        return symbol  # it measures something else, which its conversion will say
    milli = _MILLI[symbol[0]] + base
    if decades is not None and decades > _A_PREFIX_APART and (often_mega or not capitals):
        return symbol
    if decades is not None and decades < (_A_PREFIX_APART if capitals and not often_mega else -_A_PREFIX_APART):
        return milli
    raise InputError(
        f'the M of "{found.string}" may be milli or mega. Write {milli} for milli; '
        f"for mega, give the characteristic the unit {found.string} in the plan."
    )


def _size_of_target(found: re.Match[str], target: str | None) -> tuple[str, float | None]:
    """The symbol less its M, and by how many decades the plan's unit is the larger. MS may be of seconds or siemens."""
    before, after = found.string[: found.start()], found.string[found.end() :]
    for base in (found[0][1:], found[0][1:].lower()):
        if target and (way := convertible(before + base + after, target)):
            return base, math.log10(way.scale) * (1 if "/" in before else -1)
    return found[0][1:], None


def is_bare_prefix(unit: str | None) -> bool:
    """As the unit of a characteristic that began with a cell such as 4.7k."""
    return unit in _POWERS and not is_known(unit)


@lru_cache(maxsize=1024)
def prefix_scale(written: str, unit: str | None) -> Conversion | None:
    """What the k of 4.7k does to a number that is in `unit`. None where `written` is no bare prefix there."""
    if unit is None or convertible(written, unit):  # m under mm is metres
        return None
    if _LETTER_FOR_POINT.fullmatch(written):
        raise InputError(f'"{written}" may be a unit, or a prefix that stands for the point, as in 4k7. Write 4.7k.')
    if written not in _POWERS:
        return None
    if not _takes_prefix(unit, written):
        raise InputError(f'"{written}" may be a unit of its own, or a prefix to "{unit}". Write the whole unit.')
    return Conversion(Decimal(10) ** _POWERS[written])


def _takes_prefix(unit: str, prefix: str) -> bool:
    if unit.casefold() in COUNTS:
        return _POWERS[prefix] > 0
    if not is_known(unit) or to_kelvin(unit) or any(map(has_prefix, _SYMBOL.findall(unit)[:1])):
        return False
    # m, K and G are units too, and M may be metres or minutes. Only electrical values are written with them alone.
    also_a_unit = is_known(prefix) or prefix in _MILLI
    return not also_a_unit or any(convertible(unit, name) == SAME for name in _WRITTEN_BY_PREFIX)
