"""Shows a function's `**keywords` as parameters of their own, to typer and to `help`."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])


def spelling_out(annotations: Mapping[str, Any]) -> Callable[[F], F]:
    """Each is optional, and stands before the function's own keyword-only parameters."""

    def decorate(function: F) -> F:
        signature, only = inspect.signature(function), inspect.Parameter.KEYWORD_ONLY
        own = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
        added = [inspect.Parameter(name, only, default=None, annotation=kind) for name, kind in annotations.items()]
        parameters = [*(p for p in own if p.kind is not only), *added, *(p for p in own if p.kind is only)]
        function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        function.__annotations__ = {p.name: p.annotation for p in parameters if p.annotation is not p.empty}
        return function

    return decorate
