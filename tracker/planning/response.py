"""The response to factors: y = a₀ + Σ aᵢxᵢ, and optionally + Σ aᵢⱼxᵢxⱼ and + Σ aᵢᵢxᵢ², by least squares."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtrc, stdtr, stdtrit

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate, checked_confidence
from tracker.domain.notes import Note
from tracker.domain.shown import Shown
from tracker.domain.text import listed

Array = NDArray[np.float64]
Product = tuple[int, ...]  # the factors that a term multiplies; none for the constant

_DEPENDENT = 1e-8  # of a column that runs from −1 to 1
_INFLATED = 10  # the customary limit of the variance inflation factor


@dataclass(frozen=True, slots=True)
class Term:
    name: str
    coefficient: Estimate  # in the units of the response and the factors; empty where it cannot be estimated
    effect: Estimate  # twice the coefficient with each factor scaled to run from −1 to 1
    p_value: float | None  # of the effect, two-sided
    aliased_with: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class LackOfFit:
    f: float
    degrees_of_freedom: tuple[int, int]  # of the lack of fit, and of the pure error
    p_value: float
    adequate: bool


@dataclass(frozen=True, slots=True)
class Regression(Shown):
    tests: int
    confidence: float
    terms: tuple[Term, ...]
    residual_sd: float | None
    degrees_of_freedom: int
    r_squared: float | None
    lack_of_fit: LackOfFit | None
    notes: tuple[Note, ...]


@dataclass(frozen=True, slots=True)
class _Fit:
    coded: Array
    root: Array  # times its transpose and the residual variance, the covariance of `coded`
    residuals: Array
    freedom: int
    sd: float | None

    def estimate(self, weights: Array, confidence: float) -> Estimate:
        value = float(weights @ self.coded)
        if self.sd is None:
            return Estimate(value)
        sd = self.sd * float(np.linalg.norm(weights @ self.root))
        margin = sd * float(stdtrit(self.freedom, confidence))
        return Estimate(value, value - margin, value + margin, sd)


@naming_wrong_types
def regression(
    factors: Mapping[str, Sequence[float]],
    response: Sequence[float],
    *,
    interactions: bool = False,
    squares: bool = False,
    confidence: float = DEFAULT_CONFIDENCE,
) -> Regression:
    """Each factor has one value for each value of the response."""
    confidence, (x, y) = checked_confidence(confidence), _arrays(factors, response)
    names, middle, half = list(factors), (x.max(0) + x.min(0)) / 2, np.ptp(x, axis=0) / 2
    half[half <= 1e-13 * np.abs(middle)] = np.inf  # a factor that never moved becomes a column of zeros
    scaled = (x - middle) / half
    products = [term for size in range(3 if interactions else 2) for term in combinations(range(len(names)), size)]
    products += [(factor, factor) for factor in range(len(names)) if squares]
    columns = {term: scaled[:, list(term)].prod(axis=1) for term in products}
    labels = {term: _label([names[i] for i in term]) for term in products}
    kept, aliases = _separate(columns)
    matrix = np.column_stack([columns[term] for term in kept])
    fit = _least_squares(matrix, y)
    terms = []
    for term in products:
        coefficient = effect = Estimate()
        if term in kept:
            coefficient = fit.estimate(_unscaling(term, kept, middle, half), confidence)
            effect = fit.estimate(2 * np.eye(len(kept))[kept.index(term)], confidence) if term else effect
        p_value = 2 * float(stdtr(fit.freedom, -abs(effect.value or 0) / effect.sd)) if effect.sd else None
        terms.append(Term(labels[term], coefficient, effect, p_value, tuple(labels[other] for other in aliases[term])))
    r_squared = 1 - float(fit.residuals @ fit.residuals / (len(y) * y.var())) if np.ptp(y) else None
    lack = _lack_of_fit(x, fit, confidence)
    inflation = (fit.root**2).sum(axis=1) * matrix.var(axis=0) * len(y)
    inflated = [labels[term] for term, factor in zip(kept, inflation, strict=True) if factor > _INFLATED]
    notes = (*_term_notes(terms, inflated), *_fit_notes(fit, lack))
    return Regression(len(y), confidence, tuple(terms), fit.sd, fit.freedom, r_squared, lack, notes)


def _label(names: Sequence[str]) -> str:
    return f"{names[0]}²" if len(set(names)) < len(names) else " × ".join(names) or "constant"


def _arrays(factors: Mapping[str, Sequence[float]], response: Sequence[float]) -> tuple[Array, Array]:
    if not factors or len(response) < 2 or any(len(values) != len(response) for values in factors.values()):
        raise InputError("A regression needs a factor, and two or more tests that each have every value.")
    x, y = np.array(list(factors.values()), dtype=float).T, np.array(response, dtype=float)
    if not ((np.abs(x) < 1e100).all() and (np.abs(y) < 1e100).all()):
        raise InputError("Every value in a regression must be a finite number.")
    return x, y


def _separate(columns: Mapping[Product, Array]) -> tuple[list[Product], dict[Product, list[Product]]]:
    """The terms that add something to those before them, and for each term those that it is tangled with."""
    kept: list[Product] = [()]
    aliases: dict[Product, list[Product]] = {term: [] for term in columns}
    for term, column in list(columns.items())[1:]:
        earlier = np.column_stack([columns[other] for other in kept])
        weights = np.linalg.lstsq(earlier, column, rcond=None)[0]
        if np.abs(column - earlier @ weights).max() <= _DEPENDENT:
            aliases[term] = [other for other, weight in zip(kept, weights, strict=True) if abs(weight) > _DEPENDENT]
            for other in aliases[term]:
                aliases[other].append(term)
        elif len(term) == 1 or all((factor,) in kept for factor in term):
            kept.append(term)
    return kept, aliases


def _least_squares(matrix: Array, y: Array) -> _Fit:
    root = np.linalg.pinv(matrix).astype(np.float64)
    coded = root @ (y - y.mean())
    residuals, freedom = y - y.mean() - matrix @ coded, len(y) - matrix.shape[1]
    coded[np.abs(coded) <= 1e-13 * np.ptp(y)] = 0
    coded[0] += y.mean()
    if np.abs(residuals).max() <= 1e-13 * np.abs(y).max():  # rounding is not scatter
        return _Fit(coded, root, np.zeros_like(y), freedom, None)
    return _Fit(coded, root, residuals, freedom, math.sqrt(residuals @ residuals / freedom) if freedom else None)


def _unscaling(term: Product, kept: Sequence[Product], middle: Array, half: Array) -> Array:
    """What each scaled term, multiplied out, gives to `term` in the factors' own units."""

    def given_by(other: Product) -> float:
        powers = {i: (other.count(i), term.count(i)) for i in {*other, *term}}
        if any(wanted > own for own, wanted in powers.values()):
            return 0.0
        return math.prod(math.comb(n, k) * (-middle[i]) ** (n - k) / half[i] ** n for i, (n, k) in powers.items())

    return np.array([given_by(other) for other in kept])


def _lack_of_fit(x: Array, fit: _Fit, confidence: float) -> LackOfFit | None:
    setting = np.unique(x, axis=0, return_inverse=True)[1].ravel()
    means = (np.bincount(setting, fit.residuals) / np.bincount(setting))[setting]
    pure, lack = float(((fit.residuals - means) ** 2).sum()), float((means**2).sum())
    pure_freedom = len(x) - int(setting.max()) - 1
    lack_freedom = fit.freedom - pure_freedom
    if min(pure_freedom, lack_freedom) < 1 or pure <= 1e-20 * lack:
        return None
    f = (lack / lack_freedom) / (pure / pure_freedom)
    p_value = float(fdtrc(lack_freedom, pure_freedom, f))
    return LackOfFit(f, (lack_freedom, pure_freedom), p_value, p_value >= 1 - confidence)


def _term_notes(terms: Sequence[Term], inflated: Sequence[str]) -> list[Note]:
    dropped = [term for term in terms if term.coefficient.value is None]
    notes = [
        Note(
            "These tests cannot separate {term} from {others}, whose figures include whatever it does.",
            term=term.name,
            others=listed(term.aliased_with),
        )
        for term in dropped
        if term.aliased_with
    ]
    if unseen := [term.name for term in dropped if not term.aliased_with]:
        notes.append(Note("Not varied enough in these tests to be estimated: {names}.", names=listed(unseen)))
    if inflated:
        notes.append(Note("Varied almost in step, so hard to tell apart: {names}.", names=listed(inflated)))
    return notes


def _fit_notes(fit: _Fit, lack: LackOfFit | None) -> list[Note]:
    if fit.sd is None:
        return [Note("The equation passes through every test, so there is no scatter to give errors or lack of fit.")]
    if lack is None:
        return [Note("Lack of fit is untested: it needs repeats that scatter, and more settings than terms.")]
    if not lack.adequate:
        return [Note("The equation misses the tests by more than repeats scatter. Do not rely on it or its bounds.")]
    return []
