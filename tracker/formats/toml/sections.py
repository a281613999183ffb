"""Reads a TOML file strictly: a key that nobody asks for is an error that suggests the nearest."""

import math
import re
import tomllib
from collections.abc import Callable, Collection
from typing import Any, NoReturn, TypeVar

from tracker.domain.errors import InputError, suggestion
from tracker.domain.text import storable
from tracker.formats.encoding import UnknownEncodingError
from tracker.formats.source import Source

T = TypeVar("T")


class Section:
    """One table of the file. Its `keys` are all that it may hold; None allows any."""

    def __init__(self, values: Any, place: str, keys: Collection[str] | None = None) -> None:
        self.place = place
        if not isinstance(values, dict):
            self.refuse("this should be a table of keys and values.")
        self.values: dict[str, Any] = values
        if keys is not None:
            self.allow(keys)

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def allow(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                self.refuse(f'the key "{key}" is unknown.{suggestion(key, keys)}')

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(cause, place=self.place)

    def checked(self, key: str, check: Callable[[Any], T]) -> T | None:
        """The value of `key` through a check of its own, whose refusal gains this place."""
        try:
            return check(self.values[key]) if key in self else None
        except InputError as error:
            self.refuse(error.within(key).message)

    def placed(self, make: Callable[[], T]) -> T:
        """What `make` gives, whose refusal gains this place."""
        try:
            return make()
        except InputError as error:
            if error.place:
                raise
            self.refuse(error.message)

    def whole(self, key: str, least: int, most: float = math.inf) -> int | None:
        value = self.number(key)
        if value is not None and not (value.is_integer() and least <= value <= most):
            span = f"from {least} up" if most == math.inf else f"from {least} to {most}"
            self.refuse(f"{key} is a whole number {span}; {value:g} is not.")
        return None if value is None else int(value)

    def needed(self, key: str, value: T | None) -> T:
        if value is None:
            self.refuse(f'the key "{key}" is needed.')
        return value

    def text(self, key: str, choices: Collection[str] = ()) -> str | None:
        value = self.checked(key, as_text) or None
        if value is not None and choices and value.lower() not in choices:
            self.refuse(f'{key} is one of {", ".join(choices)}; "{value}" is not.')
        return value.lower() if value and choices else value

    def number(self, key: str) -> float | None:
        return self.checked(key, as_number)

    def numbers(self, key: str) -> list[float] | None:
        return self.checked(key, lambda values: [as_number(value) for value in as_list(values)])

    def section(self, key: str, keys: Collection[str] | None = None) -> "Section":
        return Section(self.values.get(key, {}), f"{self.place}, [{key}]", keys)

    def sections(self, key: str, keys: Collection[str] | None = None) -> list["Section"]:
        items = self.values.get(key, [])
        if not isinstance(items, list):
            self.refuse(f"write each {key} under [[{key}]], with double brackets.")
        names = (item.get("name") or item.get("id") if isinstance(item, dict) else None for item in items)
        labels = (f'"{name}"' if name else f"number {number}" for number, name in enumerate(names, 1))
        return [Section(item, f"{self.place}, {key} {label}", keys) for item, label in zip(items, labels, strict=True)]


def utf8_text(source: Source) -> str:
    """A plan or a study is read with no options, so its encoding can be mended only in the file."""
    try:
        return source.text(way_out="save it as UTF-8")
    except UnknownEncodingError as error:
        raise InputError(f"{error.fault} Save it as UTF-8, and retype any character that then looks wrong.") from None


def read_toml(source: Source, keys: Collection[str] | None = None) -> Section:
    try:
        values = tomllib.loads(re.sub(r"\r\n?", "\n", utf8_text(source)).replace("\xa0", " "))
    except InputError as error:
        raise error.within(source.label) from None
    except tomllib.TOMLDecodeError as error:
        hint = " It has curly quotes, where TOML needs straight ones." if re.search("= *[“„«]", source.text()) else ""
        raise InputError(f"it is not valid TOML: {error}.{hint}", place=source.label) from None
    except RecursionError:
        raise InputError("it is nested too deeply.", place=source.label) from None
    return Section(values, source.label, keys)


def as_text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{value!r} should be a text in quotes.")
    return storable(str(value)).strip()


def as_number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300 or math.isnan(value):
        raise InputError(f"{value!r} should be a finite number, with no quotes and no unit.")
    return float(value)


def as_list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{value!r} should be a list in square brackets.")
    return value
