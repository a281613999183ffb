"""What a growth fit answers. Nothing here needs numpy."""

import math
from dataclasses import dataclass, field
from typing import Literal

from tracker.domain.estimate import Estimate
from tracker.domain.notes import Note
from tracker.domain.shown import Shown

Status = Literal["ok", "no-defects", "too-few-tests", "saturated", "no-growth", "no-convergence"]
METHODS = ("mle", "lsq")
FEWEST_TESTS = 3
SIGNIFICANCE = 0.05

_UNDEFINED = Estimate()


@dataclass(frozen=True, slots=True, kw_only=True)
class Adequacy:
    """How far the data lie from the curve, and how often campaigns simulated from the curve lay as far."""

    test: Literal["chi-square", "cramer-von-mises"]
    statistic: float
    p_value: float  # never under 1/(samples + 1)
    samples: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Trend:
    """The Laplace test against a steady rate. The statistic is normal, and negative where events get rarer."""

    statistic: float
    p_value: float  # two-sided
    direction: Literal["growth", "none", "decay"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Backtest:
    """How often what came next was worse than the lower bound of the fit so far allowed."""

    checks: int
    broken: int
    allowed: float  # the breaks that a product exactly at its bound would average, at most
    held: bool  # False where chance does not explain the excess


@dataclass(frozen=True, slots=True, kw_only=True)
class GrowthFit(Shown):
    """A fitted model. `reliability` is the chance, if the curve holds, of nothing new in the next test.

    Each model fills the estimates that it has, and leaves the rest undefined.
    """

    model: str = "exponential"
    method: str
    status: Status
    axis: str = "test"  # or "time", or "stage"
    tests: int
    defects: int
    confidence: float
    explanation: Note
    notes: tuple[Note, ...] = ()
    alpha: Estimate = _UNDEFINED
    beta: Estimate = _UNDEFINED
    remaining: Estimate = _UNDEFINED
    reliability: Estimate = _UNDEFINED
    initial_reliability: Estimate = _UNDEFINED
    observed_effectiveness: float | None = None
    shape: Estimate = _UNDEFINED
    scale: Estimate = _UNDEFINED
    mtbf: Estimate = _UNDEFINED  # now, in the units of the axis
    parameters: dict[str, Estimate] = field(default_factory=dict)  # those of one model alone
    log_likelihood: float | None = None  # in full, with its constants
    aic: float | None = None
    adequate: bool | None = None  # None where the data are too few to tell
    adequacy: Adequacy | None = None
    trend: Trend | None = None
    backtest: Backtest | None = None
    open_defects: int | None = None  # known only for a campaign, as are the repeat sightings
    repeats: int | None = None
    present: Estimate = _UNDEFINED  # the adaptive figure, which leans on no one curve; on the test axis only
    rough: tuple[str, ...] = ()  # the figures whose bounds are known to hold less often than `confidence`

    _brief = "model status tests defects present reliability mtbf"


@dataclass(frozen=True, slots=True, kw_only=True)
class CurveFit(Shown):
    """The least-squares curve y = β(1 − e^(−αx))."""

    status: Status
    points: int
    confidence: float
    explanation: Note
    notes: tuple[Note, ...] = ()
    alpha: Estimate = _UNDEFINED
    beta: Estimate = _UNDEFINED
    residual_sd: float | None = None

    _brief = "status points alpha beta"


@dataclass(frozen=True, slots=True, kw_only=True)
class Ranked(Shown):
    """A model's line in a comparison. AIC compares it only with the models of its `group`."""

    model: str
    status: Status
    aic: float | None
    delta_aic: float | None  # above the best of its group
    adequate: bool | None
    p_value: float | None
    reliability: Estimate
    mtbf: Estimate
    remaining: Estimate
    group: str
    notes: tuple[Note, ...] = ()

    _brief = "model status delta_aic adequate reliability mtbf"


def finite(number: float) -> float | None:
    return number if math.isfinite(number) else None


def short_of_certain(reliability: float) -> float:
    """No campaign shows a reliability of 1, even where the nearest float is 1."""
    return min(reliability, math.nextafter(1.0, 0.0))
