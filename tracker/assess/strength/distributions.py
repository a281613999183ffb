"""The laws of a strength or a load. Each is a location and a scale, of the value or of its logarithm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from tracker.assess.life import likelihood
from tracker.assess.life.fitting import Censored, Fit, fitted
from tracker.assess.strength import standard_laws
from tracker.assess.strength.standard_laws import Floats, StandardLaw
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError, suggestion
from tracker.domain.units import conversion

_STANDARD = {
    "normal": standard_laws.NORMAL,
    "lognormal": standard_laws.NORMAL,
    "weibull": standard_laws.SMALLEST,
    "gumbel": standard_laws.LARGEST,
    "uniform": standard_laws.UNIFORM,
    "exponential": standard_laws.LOG_EXPONENTIAL,
    "constant": standard_laws.NORMAL,
}
_CENSORED = {
    standard_laws.NORMAL: likelihood.NORMAL,
    **dict.fromkeys((standard_laws.SMALLEST, standard_laws.LOG_EXPONENTIAL), likelihood.SMALLEST),
}
_LOGARITHMIC = ("lognormal", "weibull", "exponential")
_MOMENTS = (("mean", "sd"), ("mean", "cv"))
PARAMETERS: dict[str, tuple[tuple[str, ...], ...]] = {  # the ways to state each law
    "normal": _MOMENTS,
    "lognormal": (("log_mean", "log_sd"), *_MOMENTS),
    "weibull": (("shape", "scale"), *_MOMENTS),
    "gumbel": (("location", "scale"), *_MOMENTS),
    "uniform": (("lower", "upper"), *_MOMENTS),
    "exponential": (("mean",), ("rate",), *_MOMENTS),
    "constant": (("value",),),
}


@dataclass(frozen=True, slots=True)
class Distribution:
    """Made by `distribution` or `fit_distribution`."""

    law: str
    location: float
    scale: float
    n: int | None = None  # the specimens that it was estimated from
    unit: str | None = None
    sample: tuple[float, ...] = field(default=(), repr=False)
    by_moments: bool = field(default=False, repr=False)  # stated by its mean and scatter
    shift: float = field(default=0.0, repr=False)  # where a change of temperature scale has moved a logarithm's zero
    survivors: tuple[float, ...] = field(default=(), repr=False)  # what others bore without breaking; among `n`

    @property
    def standard(self) -> StandardLaw:
        return _STANDARD[self.law]

    @property
    def logarithmic(self) -> bool:
        return self.law in _LOGARITHMIC

    @property
    def mean(self) -> float:
        if not self.logarithmic:
            return self.location + self.scale * self.standard.mean
        excess = self.scale**2 / 2 if self.law == "lognormal" else float(gammaln(1 + self.scale))
        return self.shift + math.exp(self.location + excess)

    @property
    def sd(self) -> float:
        if not self.logarithmic:
            return self.scale * self.standard.sd
        cv = math.sqrt(math.expm1(self.scale**2)) if self.law == "lognormal" else _weibull_cv(self.scale)
        return (self.mean - self.shift) * cv

    def from_normal(self, u: ArrayLike) -> Floats:
        """The value with the same probability below it as the standard normal `u`."""
        return self.unfolded(self.location + self.scale * self.standard.from_normal(np.asarray(u, dtype=np.float64)))

    def cdf(self, x: ArrayLike) -> Floats:
        return self.standard.cdf(self._reduced(x))

    def sf(self, x: ArrayLike) -> Floats:
        return self.standard.sf(self._reduced(x))

    def pdf(self, x: ArrayLike) -> Floats:
        if self.law == "constant":
            return np.where(np.asarray(x) == self.location, np.inf, 0.0)
        density = self.standard.pdf(self._reduced(x)) / self.scale
        if not self.logarithmic:
            return density
        above = np.asarray(x, dtype=np.float64) - self.shift
        return density / np.where(above > 0, above, 1.0)

    def folded(self, x: ArrayLike) -> Floats:
        """`x` on the axis along which the law has its location and scale."""
        values = np.asarray(x, dtype=np.float64)
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(values - self.shift, 0.0)) if self.logarithmic else values

    def unfolded(self, y: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(y) + self.shift if self.logarithmic else y

    def to(self, unit: str | None) -> "Distribution":
        """The same law in another unit. One with no unit is taken to be in it already."""
        if unit is None:
            return self
        convert = conversion(self.unit, unit)
        factor, offset = float(convert.scale), float(convert.offset)
        sample, survivors = (tuple(x * factor + offset for x in values) for values in (self.sample, self.survivors))
        same = replace(self, unit=unit, sample=sample, survivors=survivors)
        if self.logarithmic:
            return replace(same, location=self.location + math.log(factor), shift=convert(self.shift))
        return replace(same, location=convert(self.location), scale=self.scale * factor)

    def _reduced(self, x: ArrayLike) -> Floats:
        if self.law == "constant":
            return np.where(np.asarray(x) >= self.location, np.inf, -np.inf)
        return (self.folded(x) - self.location) / self.scale


@naming_wrong_types
def distribution(law: str, *, n: int | None = None, unit: str | None = None, **parameters: float) -> Distribution:
    """A law by its own parameters, or by `mean` with `sd` or `cv`. `n` is the sample that they came from."""
    law = _known(law)
    if not any(set(way) == set(parameters) for way in PARAMETERS[law]):
        ways = ", or ".join(" and ".join(way) for way in PARAMETERS[law])
        raise InputError(f"The {law} law takes {ways}; it was given {', '.join(parameters) or 'none'}.")
    for name, value in parameters.items():
        _check_parameter(law, name, value)
    if n is not None:
        _check_size(law, n)
    by_moments = "sd" in parameters or "cv" in parameters
    try:
        location, scale = _from_moments(law, parameters) if by_moments else _from_own(law, parameters)
    except OverflowError:
        location = scale = math.inf
    return _usable(Distribution(law, location, scale, None if n is None else int(n), unit, by_moments=by_moments))


@naming_wrong_types
def fit_distribution(
    law: str, values: Sequence[float] | Floats, *, unit: str | None = None, survivors: Sequence[float] | Floats = ()
) -> Distribution:
    """By maximum likelihood, but with the divisor n − 1 for a normal or lognormal law and unbiased uniform ends.

    `survivors` are the loads that other specimens bore without breaking. With any, it is by their likelihood too.
    """
    law, sample, borne = _known(law), np.asarray(values, dtype=np.float64), np.asarray(survivors, dtype=np.float64)
    if any(each.ndim != 1 or not np.isfinite(each).all() for each in (sample, borne)):
        raise InputError("A sample is a list of finite numbers.")
    if len(borne):
        return _with_survivors(Distribution(law, 0, 1, len(sample) + len(borne), unit, tuple(sample.tolist())), borne)
    _check_size(law, len(sample))
    if np.ptp(sample) <= 1e-13 * np.abs(sample).max():
        raise InputError("All the values are the same, so they show zero scatter. Measure more finely.")
    if law in _LOGARITHMIC and sample.min() <= 0:
        raise InputError(f"The {law} law has only values above zero, but the sample has {sample.min():g}.")
    location, scale = _STANDARD[law].fit(np.log(sample) if law in _LOGARITHMIC else sample)
    return _usable(Distribution(law, float(location), float(scale), len(sample), unit, tuple(sample.tolist())))


def censored_fit(law: Distribution) -> Fit:
    """Of its sample and its survivors."""
    if law.standard not in _CENSORED or law.law == "constant":
        raise InputError(f"Survivors go with a normal, lognormal, Weibull or exponential law, and not a {law.law} one.")
    if law.logarithmic and (least := min(*law.sample, *law.survivors, math.inf)) <= law.shift:
        raise InputError(f"The {law.law} law has only values above zero, but the sample has {least:g}.")
    y, known = law.folded([*law.sample, *law.survivors]), 1.0 if law.law == "exponential" else None
    most = np.where(np.arange(len(y)) < len(law.sample), y, np.inf)
    fit = fitted(Censored(y, most, np.ones(len(y))), _CENSORED[law.standard], known)
    if fit is None or fit.data.failures < fit.parameters:
        raise InputError(
            "Survivors alone show no scatter: at least two specimens must have broken, at different values. "
            "Break some, or count the passes in a demonstration."
        )
    return fit


def _with_survivors(law: Distribution, survivors: Floats) -> Distribution:
    fit = censored_fit(law := replace(law, survivors=tuple(survivors.tolist())))
    return _usable(replace(law, location=fit.location, scale=fit.scale))


def _known(law: str) -> str:
    if law.lower() not in PARAMETERS:
        raise InputError(f'There is no distribution "{law}".{suggestion(law, PARAMETERS)}')
    return law.lower()


def _check_size(law: str, n: float) -> None:
    if law == "constant":
        raise InputError("A constant has no scatter, so it takes no sample and no n.")
    if not float(n).is_integer():
        raise InputError(f"n is a whole number of specimens; {n:g} is not.")
    if n < 2:
        raise InputError(f"One specimen shows no scatter: at least 2 are needed, not {n:g}.")


def _check_parameter(law: str, name: str, value: float) -> None:
    if not math.isfinite(value):
        raise InputError(f"{name} should be a finite number.")
    if name in ("sd", "cv", "log_sd") and value == 0:
        raise InputError(f'{name} = 0 means zero scatter. For a fixed value use the distribution "constant".')
    positive = name in ("sd", "cv", "log_sd", "shape", "scale", "rate") or (name == "mean" and law in _LOGARITHMIC)
    if positive and value <= 0:
        raise InputError(f"The {name} of the {law} law must be above zero; {value:g} is not.")


def _usable(found: Distribution) -> Distribution:
    try:
        if math.isfinite(found.mean + found.sd**2) and (found.sd**2 > 0 or found.law == "constant"):
            return found
    except OverflowError:
        pass
    raise InputError(f"This {found.law} law is too wide or too narrow to compute with. Check its parameters.")


def _from_own(law: str, given: dict[str, float]) -> tuple[float, float]:
    match law:
        case "lognormal":
            return given["log_mean"], given["log_sd"]
        case "weibull":
            return math.log(given["scale"]), 1 / given["shape"]
        case "gumbel":
            return given["location"], given["scale"]
        case "exponential":
            return math.log(given["mean"]) if "mean" in given else -math.log(given["rate"]), 1.0
        case "uniform":
            if given["lower"] >= given["upper"]:
                raise InputError("The lower end of a uniform law must be under its upper end.")
            return given["lower"], given["upper"] - given["lower"]
    return given["value"], 0.0


def _from_moments(law: str, given: dict[str, float]) -> tuple[float, float]:
    mean = given["mean"]
    sd = given["sd"] if "sd" in given else given["cv"] * abs(mean)
    if sd == 0:
        raise InputError("A scatter relative to a mean of 0 is zero scatter. Give sd.")
    if law == "lognormal":
        variance = math.log1p((sd / mean) ** 2)
        return math.log(mean) - variance / 2, math.sqrt(variance)
    if law == "weibull":
        scale = _weibull_scale(sd / mean)
        return math.log(mean) - float(gammaln(1 + scale)), scale
    if law == "exponential":
        if not math.isclose(sd, mean):
            raise InputError("The sd of an exponential law equals its mean. Give the mean alone.")
        return math.log(mean), 1.0
    scale = sd / _STANDARD[law].sd
    return mean - scale * _STANDARD[law].mean, scale


def _weibull_cv(scale: float) -> float:
    """`scale` is 1/shape. The gamma functions cancel for a narrow law, where the series is used."""
    if scale < 1e-4:
        return scale * math.sqrt(math.pi**2 / 6 - 2 * 1.2020569 * scale)
    return math.sqrt(math.expm1(gammaln(1 + 2 * scale) - 2 * gammaln(1 + scale)))


def _weibull_scale(cv: float) -> float:
    low, high = 1e-30, 100.0
    if not _weibull_cv(low) < cv < _weibull_cv(high):
        raise OverflowError
    for _ in range(64):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if _weibull_cv(middle) < cv else (low, middle)
    return high
