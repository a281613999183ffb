"""A user's margin as a function of independent standard normals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tracker.assess.sampling.correlation import Floats
from tracker.assess.sampling.expression import Expression
from tracker.assess.strength.distributions import Distribution
from tracker.domain.errors import InputError

_LARGEST = 1e150
UNDEFINED = -np.inf  # stands for NaN, so that every comparison counts it as a failure


@dataclass(frozen=True, slots=True)
class Space:
    """Points are columns: an array of them has a row for each variable."""

    function: Callable[..., Any]
    variables: Mapping[str, Distribution]
    mixing: Floats | None = None
    vectorised: bool = True

    @property
    def size(self) -> int:
        return len(self.variables)

    @property
    def used(self) -> list[str]:
        """The variables that the margin may depend on."""
        names = self.function.names if isinstance(self.function, Expression) else self.variables
        return [name for name in self.variables if name in names]

    def values(self, points: Floats) -> dict[str, Floats]:
        normals = points if self.mixing is None else self.mixing @ points
        return {name: law.from_normal(u) for (name, law), u in zip(self.variables.items(), normals, strict=True)}

    def margins(self, points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.margins_at(self.values(points))

    def margins_at(self, values: dict[str, Floats]) -> Floats:
        with np.errstate(all="ignore"):
            found = np.asarray(self.function(**values) if self.vectorised else self._one_by_one(values))
        if found.dtype.kind not in "fiu" or found.shape != next(iter(values.values())).shape:
            raise InputError("The margin should give one real number for each sample, below zero for a failure.")
        margins: Floats = np.clip(found.astype(np.float64, copy=False), -_LARGEST, _LARGEST)
        margins[np.isnan(margins)] = UNDEFINED
        return margins

    def _one_by_one(self, values: dict[str, Floats]) -> list[Any]:
        found = []
        for row in zip(*values.values(), strict=True):
            try:
                found.append(self.function(**dict(zip(values, row, strict=True))))
            except (ArithmeticError, ValueError):  # how the math module says NaN
                found.append(np.nan)
        return found


def fastest(space: Space) -> Space:
    """Gives the function whole arrays only if it then answers as it does one sample at a time."""
    points = np.random.default_rng(0).standard_normal((space.size, 16))
    slow = replace(space, vectorised=False)
    expected = slow.margins(points)
    try:
        return space if np.allclose(space.margins(points), expected, rtol=1e-9, atol=0) else slow
    except Exception:  # a function written for single numbers may fail on arrays in any way
        return slow
