"""A study's quantities. Each is a plain number, or has its unit: "2 mm", or { value = 2, unit = "mm" }."""

import re
from collections.abc import Iterator
from typing import Any

from tracker.domain.errors import InputError
from tracker.domain.units import conversion
from tracker.formats.toml.sections import Section, as_list, as_number, as_text

_WITH_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(?![eE][-+]?\d)([^\d\s,.].*?|1/.+?)\s*")
_SHARES = {"%": 100, "ppm": 1_000_000}


def written(value: Any) -> tuple[float, str | None]:
    """Its number and its unit."""
    if isinstance(value, dict) and value.keys() == {"value", "unit"}:
        return as_number(value["value"]), as_text(value["unit"])
    if not isinstance(value, str):
        return as_number(value), None
    if not (match := _WITH_UNIT.fullmatch(value.replace("−", "-"))):
        raise InputError(f'"{value}" should be a number with no quotes, or a text with its unit, such as "10.5 MPa".')
    return as_number(float(match[1])), match[2]


def quantity(value: Any, unit: str | None, difference: bool = False) -> float:
    """In `unit`, which a plain number is taken to be in."""
    number, own = written(value)
    if own is not None and unit is None:
        raise InputError(f'{number:g} {own} has a unit, but the values have none. Give them one, as unit = "{own}".')
    convert = conversion(own, unit)
    return convert.difference(number) if difference else convert(number)


def one(section: Section, key: str, unit: str | None, difference: bool = False) -> float | None:
    return section.checked(key, lambda value: quantity(value, unit, difference))


def needed(section: Section, key: str, unit: str | None, difference: bool = False) -> float:
    return section.needed(key, one(section, key, unit, difference))


def several(section: Section, key: str, unit: str | None, difference: bool = False) -> list[float] | None:
    return section.checked(key, lambda values: [quantity(value, unit, difference) for value in as_list(values)])


def along(section: Section, key: str, unit: str | None, difference: bool = False) -> float | list[float] | None:
    """One quantity, or a list of them."""
    return (several if isinstance(section.values.get(key), list) else one)(section, key, unit, difference)


def share(section: Section, key: str) -> float | None:
    """A fraction, which may be written as "2 %"."""

    def read(value: Any) -> float:
        number, unit = written(value)
        if unit is not None and unit not in _SHARES:
            raise InputError(f'it is a fraction, such as 0.02 or "2 %", and is not in {unit}.')
        return number / _SHARES.get(unit or "", 1)

    return section.checked(key, read)


def units_in(section: Section, *keys: str) -> list[str]:
    """Those in which these keys are written, each once."""
    found = (unit for key in keys for unit in section.checked(key, lambda value: list(_units(value))) or ())
    return list(dict.fromkeys(filter(None, found)))


def unit_of(section: Section, *keys: str, stated: str = "unit") -> str | None:
    """The one that the section states, or else the first in which one of these keys is written."""
    return section.text(stated) or next(iter(units_in(section, *keys)), None)


def _units(value: Any) -> Iterator[str | None]:
    if isinstance(value, list):
        for item in value:
            yield from _units(item)
    else:
        yield written(value)[1]
