"""What a campaign sets out to do."""

from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from typing import Any, Literal
from zoneinfo import ZoneInfo

from tracker.domain.errors import NotFoundError, suggestion
from tracker.domain.estimate import DEFAULT_CONFIDENCE
from tracker.domain.shown import Shown
from tracker.domain.text import fold
from tracker.domain.tolerance import Exclusive, ProfilePoint, Tolerance, band_at, tightest

Basis = Literal["max", "mean", "range", "min"]
Take = Literal["max", "min", "mean", "rms", "integral", "at", "reaches", "rises", "falls"]
CROSSINGS = ("reaches", "rises", "falls")  # the takes that give the position of a level
SIGNATORY_KEYS = ("role", "name", "position")
CYCLES = ("cycles", "циклы", "zyklen")


@dataclass(frozen=True, slots=True)
class Settings:
    title: str | None = None
    product: str | None = None
    description: str | None = None
    confidence: float = DEFAULT_CONFIDENCE
    documents: tuple[str, ...] = ()
    timezone: str | None = None
    date_order: str | None = None
    columns: dict[str, str] = field(default_factory=dict)  # a field, and the header it has in this campaign's files
    growth_plan: dict[str, Any] | None = None  # as stated; `domain.growth_plan` reads it
    # By a file's headers, the mapping that was last accepted for them. Imports set it, and plans leave it alone.
    mappings: dict[str, dict[str, str]] | None = field(default=None, metadata={"json": False})
    # These head the reports.
    organisation: str | None = None
    report_number: str | None = None
    progress_number: str | None = None  # where the progress report has one of its own
    report_issue: str | None = None
    logo: str | None = None  # its file's name
    logo_hash: str | None = field(default=None, metadata={"json": False})
    signatories: tuple[dict[str, str], ...] | None = None  # each with a role, and any name and position

    @property
    def zone(self) -> tzinfo:
        return ZoneInfo(self.timezone) if self.timezone else UTC


@dataclass(frozen=True, slots=True)
class Component:
    name: str
    parent: str | None = None


@dataclass(frozen=True, slots=True)
class Characteristic:
    name: str
    unit: str | None = None
    lower: float | None = None
    upper: float | None = None
    exclusive: Exclusive | None = None
    profile: tuple[ProfilePoint, ...] | None = None  # limits by position, in place of lower and upper
    position_unit: str | None = None
    norm: float | None = None
    norm_source: str | None = None
    required: float | None = None
    basis: Basis = "max"
    factor: bool = False  # applied, not observed
    required_range: tuple[float, float] | None = None  # an interval to span; `required` is then its width
    basis_stated: bool | None = field(default=None, metadata={"json": False})  # "max" was asked for, under zero
    # One that is derived is worked out from another's curve, and never stored.
    derived_from: str | None = None
    take: Take | None = None
    over: tuple[float, float] | None = None  # in that curve's position unit, as is `at`
    at: float | None = None
    level: float | None = None  # in that curve's unit

    def __post_init__(self) -> None:
        """−60 °C is not reached at +20 °C. It is settled here, since a stored plan may hold the default of "max"."""
        if self.basis == "max" and (self.required or 0) < 0 and not self.basis_stated:
            object.__setattr__(self, "basis", "min")

    @property
    def has_limits(self) -> bool:
        return any(limit is not None for limit in (self.lower, self.upper, self.profile))

    @property
    def counts_cycles(self) -> bool:
        """Those that a test ran."""
        return not self.has_limits and not {fold(self.name), fold(self.unit or "")}.isdisjoint(CYCLES)

    @property
    def is_only_a_name(self) -> bool:
        """Nothing judges or scores its values."""
        return not self.has_limits and self.norm is None and self.required is None

    def allows(self, least: float | None, most: float | None) -> bool:
        """Whether every value between these is in tolerance, at any position."""
        limits = (
            Tolerance(*tightest([point[1:] for point in self.profile]), self.exclusive)
            if self.profile
            else self.tolerance()
        )
        return all(end is not None and limits.verdict(end) != "fail" for end in (least, most))

    def tolerance(self, position: float | None = None) -> Tolerance:
        if self.profile and position is not None:
            return Tolerance(*band_at(self.profile, position), self.exclusive)
        return Tolerance(self.lower, self.upper, self.exclusive)


@dataclass(frozen=True, slots=True)
class Analog:
    name: str
    source: str = "service"
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Requirement:
    id: str
    text: str
    method: str | None = None
    stage: str | None = None
    characteristic: str | None = None
    reliability: float | None = None
    basis: str | None = None
    tests: int | None = None
    coverage: float | None = None
    open_defects: int | None = None
    severity: str | None = None
    study: str | None = None
    study_text: str | None = None
    study_files: dict[str, str] | None = None  # the text of each file that the study names
    test_kind: str | None = None
    category: str | None = None
    min_duration: float | None = None  # hours
    mtbf: float | None = None  # hours
    hours: float | None = None  # of testing for that MTBF, fixed in advance

    @property
    def labels(self) -> dict[str, str]:
        """Those that a test needs, to earn it credit."""
        stated = {"stage": self.stage, "kind": self.test_kind, "category": self.category}
        return {label: value for label, value in stated.items() if value}

    @property
    def scope(self) -> tuple[object, ...]:
        """The same for two requirements that select the same tests."""
        return *((label, fold(value)) for label, value in self.labels.items()), self.min_duration or None


@dataclass(frozen=True, slots=True)
class PlannedTest:
    id: str
    title: str | None = None
    count: int = 1  # of successes on the current configuration
    requirements: tuple[str, ...] = ()  # those that it serves
    measures: tuple[str, ...] = ()  # a run that lacks one of these characteristics is no success
    due: str | None = None  # ISO day
    owner: str | None = None
    stage: str | None = None
    kind: str | None = None
    category: str | None = None

    @property
    def labels(self) -> dict[str, str]:
        """Those that a run of it gets."""
        return {label: value for label in ("stage", "kind", "category") if (value := getattr(self, label))}


@dataclass(frozen=True, slots=True)
class Configuration:
    name: str
    changes: str | None = None  # from the one before


PLAN_KINDS = (Settings, Component, Characteristic, Analog, Requirement, PlannedTest, Configuration)


@dataclass(frozen=True, slots=True)
class Plan(Shown):
    name: str
    settings: Settings = field(default_factory=Settings)
    components: tuple[Component, ...] = ()
    characteristics: tuple[Characteristic, ...] = ()
    analogs: tuple[Analog, ...] = ()
    requirements: tuple[Requirement, ...] = ()
    planned: tuple[PlannedTest, ...] = ()
    configurations: tuple[Configuration, ...] = ()
    # Only a plan on its way in has this.
    logo_data: bytes | None = field(default=None, kw_only=True, compare=False, repr=False, metadata={"json": False})

    @property
    def goal(self) -> float | None:
        """The highest reliability that a requirement asks the tests to show."""
        return max((r.reliability for r in self.requirements if r.reliability and not r.study), default=None)

    def characteristic(self, name: str) -> Characteristic:
        for characteristic in sorted(self.characteristics, key=lambda c: c.name != name):
            if fold(characteristic.name) == fold(name):
                return characteristic
        hint = suggestion(name, (c.name for c in self.characteristics))
        raise NotFoundError(f'Campaign "{self.name}" has no characteristic "{name}".{hint}')

    def requirement(self, name: str) -> Requirement:
        for requirement in self.requirements:
            if fold(requirement.id) == fold(name):
                return requirement
        hint = suggestion(name, (requirement.id for requirement in self.requirements))
        raise NotFoundError(f'Campaign "{self.name}" has no requirement "{name}".{hint}')

    def planned_test(self, name: str) -> PlannedTest:
        for planned in self.planned:
            if fold(planned.id) == fold(name):
                return planned
        hint = suggestion(name, (planned.id for planned in self.planned))
        raise NotFoundError(f'Campaign "{self.name}" has no planned test "{name}".{hint}')

    def component_family(self, name: str) -> set[str]:
        """A component with all its parts."""
        family = {c.name for c in self.components if fold(c.name) == fold(name)}
        if not family:
            hint = suggestion(name, (c.name for c in self.components))
            raise NotFoundError(f'Campaign "{self.name}" has no component "{name}".{hint}')
        while parts := {c.name for c in self.components if c.parent in family} - family:
            family |= parts
        return family
