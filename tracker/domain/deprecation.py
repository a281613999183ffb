"""The one way to retire a public name. It goes on working, and tells its user what to use instead."""

from collections.abc import Callable
from typing import Any, TypeVar

import typing_extensions

T = TypeVar("T", bound=Callable[..., Any])


def deprecated(name: str, *, instead: str) -> Callable[[T], T]:
    """For a function, method, class or command. A FutureWarning shows by default, so a command's user sees it."""
    message = f"{name} is deprecated, though it will go on working. Use {instead}."

    def mark(original: T) -> T:
        marked = typing_extensions.deprecated(message, category=FutureWarning)(original)
        marked.__doc__ = f"Deprecated: use {instead}."
        return marked

    return mark
