"""What every public method shares: it names an argument of the wrong type, and its lists show well in a notebook."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.shown import Results

C = TypeVar("C", bound=type)
_LISTS = ("tests", "factors")  # for which a column of a frame may stand


def public(kind: C) -> C:
    for name, method in inspect.getmembers(kind, inspect.isfunction):
        if not name.startswith("_"):
            setattr(kind, name, naming_wrong_types(_showing_lists(method)))
    return kind


def _showing_lists(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def call(*arguments: Any, **keywords: Any) -> Any:
        columns = {name: keywords[name].tolist() for name in _LISTS if getattr(keywords.get(name), "ndim", 0) == 1}
        result = method(*arguments, **keywords | columns)
        return Results(result) if type(result) is list else result

    return call
