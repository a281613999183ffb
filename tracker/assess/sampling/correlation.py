"""Nataf's model: the correlation of standard normals that gives the variables the stated one."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from tracker.assess.strength.distributions import Distribution
from tracker.domain.errors import InputError, suggestion

Floats = NDArray[np.float64]
Correlation = Mapping[tuple[str, str], float] | Sequence[Sequence[float]] | Floats
_ROUNDING = 1e-9


def normal_mixing(variables: Mapping[str, Distribution], correlation: Correlation | None) -> Floats | None:
    """The matrix that turns independent normals into the correlated ones. None where nothing is correlated."""
    if correlation is None:
        return None
    names = list(variables)
    stated = _checked(_from_pairs(names, correlation) if isinstance(correlation, Mapping) else correlation, len(names))
    pairs = [(i, j) for i, j in combinations(range(len(names)), 2) if stated[i, j]]
    if not pairs:
        return None
    normal = np.eye(len(names))
    for i, j in pairs:
        normal[i, j] = normal[j, i] = _normal_correlation(variables, names[i], names[j], stated[i, j])
    values, vectors = np.linalg.eigh(normal)
    if values[0] < -_ROUNDING:
        raise InputError("Variables with these distributions cannot have all these correlations at once.")
    return np.asarray((vectors * np.sqrt(values.clip(0))) @ vectors.T)


def _from_pairs(names: list[str], pairs: Mapping[tuple[str, str], float]) -> Floats:
    matrix = np.eye(len(names))
    for pair, value in pairs.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
            raise InputError(f"A correlation is between two different variables, not {pair!r}.")
        for name in pair:
            if name not in names:
                raise InputError(f'The correlation names the unknown variable "{name}".{suggestion(name, names)}')
        if pairs.get((pair[1], pair[0]), value) != value:
            raise InputError(f"The correlation of {pair[0]} and {pair[1]} is given twice.")
        i, j = map(names.index, pair)
        matrix[i, j] = matrix[j, i] = value
    return matrix


def _checked(rows: Sequence[Sequence[float]] | Floats, size: int) -> Floats:
    try:
        matrix = np.array(rows, dtype=np.float64)
    except (TypeError, ValueError):
        matrix = np.empty(0)
    if matrix.shape != (size, size):
        raise InputError(f"The correlation matrix should have {size} rows of {size} numbers, in the variables' order.")
    if not (abs(matrix) <= 1 + _ROUNDING).all():
        raise InputError("A correlation is a number from -1 to 1.")
    if abs(matrix - matrix.T).max() > _ROUNDING or abs(matrix.diagonal() - 1).max() > _ROUNDING:
        raise InputError("The correlation matrix should be symmetric, with ones on its diagonal.")
    if np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
        raise InputError("These correlations contradict one another: their matrix is not positive semidefinite.")
    return matrix


def _normal_correlation(variables: Mapping[str, Distribution], first: str, second: str, wanted: float) -> float:
    if not (variables[first].sd and variables[second].sd):
        raise InputError(f"{first} and {second} cannot be correlated, since one of them is a constant.")
    nodes, weights = np.polynomial.hermite_e.hermegauss(48)
    weights = weights / weights.sum()

    def standardised(name: str, u: Floats) -> Floats:
        # Moments by the same rule, so that its error cancels.
        at_nodes = variables[name].from_normal(nodes)
        mean = weights @ at_nodes
        return np.asarray((variables[name].from_normal(u) - mean) / math.sqrt(weights @ (at_nodes - mean) ** 2))

    def achieved(r: float) -> float:
        other = standardised(second, r * nodes[:, None] + math.sqrt(1 - r * r) * nodes)
        return float((weights * standardised(first, nodes)) @ other @ weights)

    least, most = achieved(-1), achieved(1)
    if not least - _ROUNDING <= wanted <= most + _ROUNDING:
        raise InputError(
            f"With their distributions, {first} and {second} can have a correlation from {least:.3f} to {most:.3f},"
            f" not {wanted:g}."
        )
    return float(brentq(lambda r: achieved(r) - min(max(wanted, least), most), -1, 1))
