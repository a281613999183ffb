"""What a study of life answers."""

from dataclasses import dataclass, field

from tracker.assess.results import Alternative, Assessment
from tracker.domain.estimate import Estimate


@dataclass(frozen=True, slots=True)
class Candidate:
    """One distribution fitted to the same lives."""

    distribution: str
    log_likelihood: float
    aic: float
    b10: float | None


@dataclass(frozen=True, slots=True)
class SnCurve:
    """The median life is c · stress^(−k)."""

    c: float
    k: float
    scatter: float  # the standard deviation of the logarithm of the stress that gives one life
    stress_unit: str | None
    stress_name: str | None = field(default=None, metadata={"json": False})


@dataclass(frozen=True, slots=True, kw_only=True)
class PlainBounds(Alternative):
    b10: Estimate


@dataclass(frozen=True, slots=True, kw_only=True)
class Life(Assessment):
    """With a stress, its figures are for the stress in use."""

    distribution: str
    failures: int
    suspensions: int
    at: float | None  # the age of its reliability
    unit: str | None  # of age
    shape: Estimate = field(default_factory=Estimate)  # these two for the Weibull and the exponential
    scale: Estimate = field(default_factory=Estimate)
    mu: Estimate = field(default_factory=Estimate)  # these two for the lognormal
    sigma: Estimate = field(default_factory=Estimate)
    b10: Estimate = field(default_factory=Estimate)
    median: Estimate = field(default_factory=Estimate)
    activation_energy: Estimate = field(default_factory=Estimate)  # eV
    exponent: Estimate = field(default_factory=Estimate)  # life goes as the stress to minus this power
    sn: SnCurve | None = None
    log_likelihood: float | None = None
    comparison: tuple[Candidate, ...] = ()  # the best first

    _brief = "kind distribution failures suspensions b10 reliability sound"
