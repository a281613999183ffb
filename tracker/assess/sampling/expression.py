"""Arithmetic that a user wrote, checked against a list of operations and run on arrays. It is never given to Python."""

import ast
import math
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tracker.domain.errors import InputError, suggestion


def _unit_step(x: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(np.heaviside(x, 1.0))


_LONGEST = 10_000
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_OF_ONE: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("abs", "sqrt", "exp", "log", "log10", "sign", "floor", "ceil")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "radians", "degrees")},
    **{"ln": np.log, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "step": _unit_step},
}
_OF_TWO: dict[str, Callable[..., Any]] = {"atan2": np.arctan2, "pow": np.power}
_OF_MANY: dict[str, Callable[..., Any]] = {"min": np.minimum, "max": np.maximum, "hypot": np.hypot}
_FUNCTIONS = _OF_ONE | _OF_TWO | _OF_MANY
_ACTIONS: dict[str, Callable[..., Any]] = dict(_FUNCTIONS)
_ACTIONS |= {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "**": np.power}
_ACTIONS |= {"negative": np.negative, "positive": np.positive, "square": np.square}

Step = float | str | tuple[str, int]  # a number, a variable, or an action on so many values before it


@dataclass(frozen=True, slots=True)
class Expression:
    """Called with its variables by name. Where it is undefined it gives NaN, and where it overflows, infinity."""

    text: str
    steps: tuple[Step, ...]

    @property
    def names(self) -> frozenset[str]:
        """The variables that it uses."""
        return frozenset(step for step in self.steps if isinstance(step, str))

    def with_constants(self, constants: Mapping[str, float]) -> "Expression":
        steps = (float(constants[step]) if isinstance(step, str) and step in constants else step for step in self.steps)
        return Expression(self.text, tuple(steps))

    def __call__(self, /, **values: ArrayLike) -> NDArray[np.float64]:
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, tuple):
                    action, count = _ACTIONS[step[0]], step[1]
                    stack[-count:] = [action(stack[-1]) if count == 1 else reduce(action, stack[-count:])]
                else:
                    # Floats only: a power of whole numbers could take for ever, or wrap round.
                    stack.append(np.asarray(values[step], dtype=np.float64) if isinstance(step, str) else step)
        return np.asarray(stack[0], dtype=np.float64)


def parse_expression(text: str, variables: Collection[str], constants: Collection[str] = ()) -> Expression:
    """The constants stay in it by name, until `with_constants` gives their values."""
    if both := [name for name in variables if name in constants]:
        raise InputError(f'"{both[0]}" is both a variable and a constant. Rename one.')
    if len(text) > _LONGEST:
        raise InputError(f"The expression is longer than {_LONGEST} characters.")
    if "^" in text:
        raise InputError('The expression has "^". Write a power as x**2.')
    if stray := next((mark for mark in "#'\"\\" if mark in text), None):
        raise InputError(f"The expression has {stray}, which is not arithmetic.")
    meanings: dict[str, Step] = {name: name for name in (*constants, *variables)}
    # The parser folds look-alike letters, such as the two forms of mu, into one.
    known = {unicodedata.normalize("NFKC", name): meaning for name, meaning in meanings.items()}
    if len(known) < len(meanings):
        raise InputError("Two names differ only in look-alike letters. Rename one.")
    line = " ".join(text.replace("−", "-").split())
    try:
        tree = ast.parse(line, mode="eval").body
        return Expression(text, tuple(reversed(list(_steps_backwards(tree, {"pi": math.pi} | known)))))
    except SyntaxError as error:
        near = line[max((error.offset or 1) - 1, 0) :][:20] or line[-20:]
        raise InputError(f'The expression cannot be read near "{near}": {error.msg}.') from None
    except (RecursionError, MemoryError):
        raise InputError("The expression is nested too deeply.") from None


def _steps_backwards(tree: ast.expr, known: Mapping[str, Step]) -> Iterator[Step]:
    waiting = [tree]
    while waiting:
        step, operands = _step(waiting.pop(), known)
        waiting += operands
        yield step


def _step(node: ast.expr, known: Mapping[str, Step]) -> tuple[Step, list[ast.expr]]:
    match node:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            if not value < 1e300:
                raise InputError("The expression has a number that is too large.")
            return float(value), []
        case ast.Name(id=name):
            if name not in known:
                raise InputError(f'The expression has the unknown name "{name}".{suggestion(name, known)}')
            return known[name], []
        case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
            return ("negative" if isinstance(node.op, ast.USub) else "positive", 1), [node.operand]
        case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=2)):
            return ("square", 1), [node.left]
        case ast.BinOp() if type(node.op) in _OPERATORS:
            return (_OPERATORS[type(node.op)], 2), [node.left, node.right]
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            _check_call(name, len(node.args))
            return (name, len(node.args)), node.args
    raise InputError(
        f'"{ast.unparse(node)[:60]}" is not allowed in an expression, which may have numbers with a decimal point,'
        " names, + - * / **, brackets and functions such as sqrt, min and max."
    )


def _check_call(name: str, count: int) -> None:
    if name not in _FUNCTIONS:
        raise InputError(f'The expression has the unknown function "{name}".{suggestion(name, _FUNCTIONS)}')
    if not (count == 1 if name in _OF_ONE else count == 2 if name in _OF_TWO else count >= 2):
        wanted = "one value" if name in _OF_ONE else "two values" if name in _OF_TWO else "two values or more"
        raise InputError(f"{name}() takes {wanted}, not {count}.")
