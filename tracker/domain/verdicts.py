"""The verification matrix: each requirement's verdict, and all else that stands between a campaign and its sign-off."""

from dataclasses import dataclass, field
from typing import Literal

from tracker.domain.estimate import Estimate
from tracker.domain.notes import Note
from tracker.domain.shown import Shown
from tracker.domain.tolerance import Tolerance

Compliance = Literal["met", "not-met", "not-shown", "waived"]
Kind = Literal["characteristic", "growth", "demonstration", "mtbf", "coverage", "open-defects", "study", "manual"]
BY_SUCCESSES: tuple[Kind, ...] = ("growth", "demonstration", "mtbf")  # every success earns, and every failure costs


@dataclass(frozen=True, slots=True)
class Signature:
    approver: str
    reason: str
    time: str  # ISO, UTC
    reference: str | None = None


@dataclass(frozen=True, slots=True)
class Judgement:
    """What the evidence says of one requirement."""

    verdict: Compliance
    evidence: tuple[Note, ...]
    to_close: tuple[Note, ...] = ()
    notes: tuple[Note, ...] = ()
    reliability: Estimate = field(default_factory=Estimate)
    mtbf: Estimate = field(default_factory=Estimate)
    values: int = 0  # of a characteristic that is met


@dataclass(frozen=True, slots=True)
class Margin:
    """How near a requirement came to its limit. For a reliability or an MTBF, the worst figure is the lower bound."""

    limits: Tolerance | None = None
    worst: float | None = None
    margin: float | None = None  # negative beyond the limit
    unit: str | None = None
    tests: int | None = None
    # Only a measured value has these.
    text: str | None = None  # where it is no number
    test: str | None = None
    position: float | None = None
    position_unit: str | None = None
    limit: float | None = None  # the one that the margin is taken from


@dataclass(frozen=True, slots=True, kw_only=True)
class RequirementResult(Shown):
    id: str
    text: str
    kind: Kind
    method: str  # the plan's, or else test, analysis or review, as its kind implies
    stage: str | None
    verdict: Compliance
    reason: str  # `evidence` and `to_close` as one text
    evidence: tuple[Note, ...]  # what was found
    to_close: tuple[Note, ...]  # what would close it; nothing where it is met or waived
    notes: tuple[Note, ...]  # caveats that hold even where it is met
    reliability: Estimate  # the figures that it was judged on, where it is about reliability
    waiver: Signature | None
    close_out: Signature | None
    files: tuple[str, ...]  # the names of its evidence files
    waiver_lapsed: bool = False
    mtbf: Estimate = field(default_factory=Estimate)  # in hours, where it asks for one
    planned: tuple[str, ...] = ()  # the ids of the planned tests that serve it

    _brief = "id text verdict reason"


@dataclass(frozen=True, slots=True)
class Concern(Shown):
    """Bad news that a correction took out of the figures, or a doubt. Qualification waits until someone accepts it."""

    id: str  # such as test:T3, defect:D2, limit:leak, requirement:R2 or doubt:R2
    findings: tuple[Note, ...]
    acceptance: Signature | None
    to_close: tuple[Note, ...] = ()  # for a doubt: the testing that would meet the requirement in spite of it


@dataclass(frozen=True, slots=True, kw_only=True)
class Check(Shown):
    campaign: str
    revision: int
    qualified: bool
    configuration: str | None
    confidence: float
    requirements: tuple[RequirementResult, ...]
    concerns: tuple[Concern, ...]
    notes: tuple[Note, ...]

    _brief = "campaign qualified revision configuration requirements concerns"
