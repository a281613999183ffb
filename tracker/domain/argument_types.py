"""Says which argument had the wrong type, where a public function fails on one.

The types are looked at only after a failure, so whatever works is never refused, and a call costs no more.
"""

import functools
import inspect
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from types import NoneType, UnionType
from typing import Any, ForwardRef, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from tracker.domain.errors import InputError, TrackerError, WrongTypeError

F = TypeVar("F", bound=Callable[..., Any])

# The first that a type belongs to gives its name, and the classes that may stand for it.
_KINDS: tuple[tuple[type, str, Any], ...] = (
    (NoneType, "", NoneType),
    (bool, "True or False", numbers.Integral),
    (int, "a whole number", numbers.Integral),
    (float, "a number", numbers.Number),
    (str, "a text", str),
    (os.PathLike, "a path", os.PathLike),
    (date, "a date", date),
    (Mapping, "a mapping", Mapping),
)


def naming_wrong_types(function: F) -> F:
    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except TrackerError as error:
            if type(error) is InputError and any(_faults(function, arguments, keywords)):
                raise WrongTypeError(error.cause, place=error.place, public=error.public) from None
            raise
        except Exception as error:
            for fault in _faults(function, arguments, keywords):
                raise WrongTypeError(f"{function.__name__}: {fault}") from error
            raise

    return call  # type: ignore[return-value]


def _faults(function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Iterable[str]:
    signature, home = inspect.signature(function), inspect.unwrap(function).__globals__
    try:
        given = signature.bind(*arguments, **keywords).arguments
    except TypeError:  # Python's own message says which is missing or unknown
        return
    for name, value in given.items():
        parameter = signature.parameters[name]
        hint = _evaluated(parameter.annotation, home)
        if parameter.kind is parameter.VAR_KEYWORD:
            hints = get_type_hints(get_args(hint)[0]) if "Unpack" in str(get_origin(hint)) else {}
            each = [(key, item, hints.get(key, Any)) for key, item in value.items()]
        else:
            each = [(name, item, hint) for item in (value if parameter.kind is parameter.VAR_POSITIONAL else [value])]
        for key, item, kind in each:
            if not _fits(item, kind):
                yield f"`{key}` must be {_worded(kind)}, not {_described(item)}."


def _evaluated(annotation: Any, home: dict[str, Any]) -> Any:
    """Any, for a type that is imported only for the type checker."""
    try:
        return get_type_hints(type("Holder", (), {"__annotations__": {"x": annotation}}), home)["x"]
    except NameError:
        return Any


def _fits(value: Any, hint: Any) -> bool:
    origin, parts = get_origin(hint) or hint, get_args(hint)
    if origin in (Union, UnionType):
        return any(_fits(value, part) for part in parts)
    if origin is Literal:
        return isinstance(value, type(parts[0]))
    if origin in (Any, inspect.Parameter.empty) or isinstance(origin, ForwardRef) or not isinstance(origin, type):
        return True
    for kind, _, allowed in _KINDS:
        if issubclass(origin, kind):
            return isinstance(value, allowed)
    if issubclass(origin, Iterable):
        if isinstance(value, str | bytes) or not isinstance(value, Iterable):
            return False
        alike = len(parts) == 1 and isinstance(value, list | tuple)
        return not alike or all(_fits(item, parts[0]) for item in value)
    return getattr(origin, "_is_protocol", False) or isinstance(value, origin)


def _worded(hint: Any) -> str:
    origin, parts = get_origin(hint) or hint, get_args(hint)
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(filter(None, map(_worded, parts))))
    if origin is Literal:
        return " or ".join(map(repr, parts))
    for kind, name, _ in _KINDS:
        if isinstance(origin, type) and issubclass(origin, kind):
            return name
    if isinstance(origin, type) and issubclass(origin, Iterable):
        each = _worded(parts[0]) if len(parts) == 1 else ""
        return f"a list with {each} in each place" if each else "a list"
    return "a function" if origin is Callable else f"of the type {getattr(origin, '__name__', origin)}"


def _described(value: Any) -> str:
    text = repr(value)
    short = len(text) <= 60 and "\n" not in text and not text.startswith("<")
    return text if short else f"of the type {type(value).__name__}"
