"""The probability that a margin in random variables is below zero."""

import math
import pickle
from collections.abc import Callable, Mapping
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from itertools import combinations
from numbers import Integral
from typing import Any

import numpy as np

from tracker.assess.sampling.answer import LimitState, answer, failure_of
from tracker.assess.sampling.batches import Batches
from tracker.assess.sampling.bound import most_failure
from tracker.assess.sampling.correlation import Correlation, normal_mixing
from tracker.assess.sampling.expression import Expression, parse_expression
from tracker.assess.sampling.expression_units import in_its_units
from tracker.assess.sampling.space import Space, fastest
from tracker.assess.sampling.strategy import METHODS, Sampled, sample
from tracker.assess.signs import is_a_negative_load, sign_caution
from tracker.assess.strength.distributions import Distribution, distribution
from tracker.assess.strength.pivots import HIGHEST_CONFIDENCE
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError, suggestion
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence
from tracker.domain.notes import Caution, Note

_MOST_VARIABLES = 500
_KEEP_ABOVE_ZERO = {"*", "/", "+", "**", "pow", "square", "sqrt", "abs", "min", "max", "hypot"}
_A_RATIO = Caution(
    "The margin is a ratio from which nothing is subtracted, but only a margin below zero fails. "
    "For a safety factor, write strength / load - 1."
)


@naming_wrong_types
def limit_state(
    margin: str | Callable[..., Any],
    variables: Mapping[str, Distribution],
    *,
    constants: Mapping[str, float | Distribution] | None = None,
    correlation: Correlation | None = None,
    method: str = "auto",
    samples: int | None = None,
    seed: int = 0,
    confidence: float = DEFAULT_CONFIDENCE,
    executor: Executor | None = None,
) -> LimitState:
    """`margin` is an expression, or a function that takes the variables and constants by name, as arrays or numbers."""
    confidence = checked_confidence(confidence)
    if method not in METHODS:
        raise InputError(f'There is no sampling method "{method}".{suggestion(method, METHODS)}')
    seed = _whole("seed", seed, 0, 2**64)
    samples = None if samples is None else _whole("samples", samples, 100, 10**9)
    space, notes = _space(margin, dict(variables), constants or {}, correlation)
    if isinstance(executor, ProcessPoolExecutor):
        _check_portable(space)

    def sampled(laws: Space) -> Sampled:
        return sample(laws, Batches(seed, executor), method, samples)

    found, most = sampled(space), None
    if confidence <= HIGHEST_CONFIDENCE and any(space.variables[name].n for name in space.used):
        most = most_failure(space, found.design, confidence, lambda laws: failure_of(sampled(laws), confidence))
    return answer(space, found, seed, confidence, most, notes)


def _space(
    margin: str | Callable[..., Any],
    variables: dict[str, Distribution],
    constants: Mapping[str, float | Distribution],
    correlation: Correlation | None,
) -> tuple[Space, tuple[Note, ...]]:
    """With what there is to say of its units."""
    if not 0 < len(variables) <= _MOST_VARIABLES:
        raise InputError(f"A limit state needs from 1 to {_MOST_VARIABLES} variables, not {len(variables)}.")
    for name, law in variables.items():
        if not isinstance(law, Distribution):
            raise InputError(f'The variable "{name}" should be a distribution. A fixed number goes under constants.')
    if not any(law.sd for law in variables.values()):
        raise InputError("Every variable is a constant, so there is zero scatter to sample.")
    with_units = {name: law for name, law in constants.items() if isinstance(law, Distribution)}
    for name in (name for name, law in with_units.items() if law.sd):
        raise InputError(f'The constant "{name}" scatters, so it goes under variables.')
    numbers = {name: law.mean if isinstance(law, Distribution) else law for name, law in constants.items()}
    mixing, laws = normal_mixing(variables, correlation), variables | with_units
    if not isinstance(margin, str):
        _check_units(laws)
        return fastest(Space(partial(margin, **numbers), variables, mixing)), ()
    units = {name: law.unit for name, law in laws.items()}
    parsed = parse_expression(margin, variables, constants)
    means = {name: law.mean for name, law in variables.items()}
    checked = in_its_units(parsed, units, numbers, means=means)
    if not checked.expression.names:
        raise InputError("The margin uses none of the variables.")

    def turned(name: str) -> float:
        """The margin at the means, with that one's sign changed."""
        if name in variables:
            return _at(checked.expression, means | {name: -means[name]})
        return _at(in_its_units(parsed, units, numbers | {name: -numbers[name]}).expression, means)

    negative = (name for name, law in laws.items() if is_a_negative_load(name, law))
    signs = [sign_caution(name) for name in negative if turned(name) < _at(checked.expression, means)]
    ratio = [_A_RATIO] if _is_a_ratio(parsed, means | numbers) else []
    return Space(checked.expression, variables, mixing), (*signs, *ratio, *checked.notes)


def _is_a_ratio(margin: Expression, means: Mapping[str, float]) -> bool:
    """A safety factor of things that are above zero, with nothing taken from it."""
    actions = {step[0] for step in margin.steps if isinstance(step, tuple)}
    return "/" in actions and actions <= _KEEP_ABOVE_ZERO and all(means[name] > 0 for name in margin.names)


def _at(expression: Expression, values: Mapping[str, float]) -> float:
    with np.errstate(all="ignore"):
        return float(expression(**{name: np.float64(value) for name, value in values.items()}))


def _check_units(variables: dict[str, Distribution]) -> None:
    """A function takes bare numbers, so MPa beside kPa would give a wrong Q that looks right."""
    by_unit = {law.unit: name for name, law in variables.items() if law.unit}
    for (unit, first), (other, second) in combinations(by_unit.items(), 2):
        try:
            one = distribution("constant", value=1, unit=unit).to(other).mean
        except InputError:  # different quantities, such as a force and an area
            continue
        if not math.isclose(one, 1):
            raise InputError(f"The units do not agree: {first} is in {unit} and {second} in {other}. Use one for both.")


def _whole(name: str, value: float, least: int, most: int) -> int:
    number = isinstance(value, Integral | float) and not isinstance(value, bool)
    if not number or not least <= value <= most or value != int(value):
        raise InputError(f"{name} should be a whole number from {least} to {most:,}, not {value!r}.")
    return int(value)


def _check_portable(space: Space) -> None:
    try:
        pickle.dumps(space)
    except (pickle.PicklingError, AttributeError, TypeError):
        raise InputError(
            "The margin cannot be sent to another process. Define it at the top of a module, or use threads."
        ) from None
