"""The facts of a campaign, as they are stored. What follows from them is in `ledger`."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tracker.domain.bounds import Bound
from tracker.domain.errors import InputError
from tracker.domain.plan import Characteristic
from tracker.domain.text import spelt_out
from tracker.domain.tolerance import Exclusive, Tolerance, Verdict, worst
from tracker.domain.units import conversion

Outcome = Literal["pass", "fail", "aborted", "running"]
State = Literal["open", "fixed", "verified", "waived"]

UNFINISHED = ("aborted", "running")  # such a test has no number, and is neither a success nor a failure
SEVERITY_RANK = {"low": 1, "minor": 1, "medium": 2, "moderate": 2, "high": 3, "major": 3, "critical": 4}
IMPLIED = "implied"  # the origin of a test that a measurement or a defect named before any log did


def is_rated_major(severity: str | None) -> bool:
    """Or critical. One with no severity is not."""
    return SEVERITY_RANK.get(severity or "", 0) >= SEVERITY_RANK["major"]


def assumed_rank(severity: str | None) -> int:
    """A defect with no severity may be of any, and so counts as the worst."""
    return SEVERITY_RANK.get(severity or "", SEVERITY_RANK["critical"])


@dataclass(frozen=True, slots=True)
class Revision:
    number: int
    time: str  # ISO, UTC
    author: str
    action: str
    reason: str | None = None
    source: str | None = None  # the file that it came from
    source_hash: str | None = None
    hash: str | None = None  # of its rows and of the revision before it


@dataclass(frozen=True, slots=True)
class Test:
    id: str
    entry: int  # the order of entry, which a correction keeps
    entered: str  # ISO, UTC
    date: str | None = None  # ISO: a day, or a time with its offset
    stage: str | None = None
    kind: str | None = None
    category: str | None = None
    article: str | None = None
    configuration: str | None = None
    duration: float | None = None  # hours
    outcome: Outcome | None = None  # as stated; None leaves it to the evidence
    fixed: int | None = None
    operator: str | None = None
    notes: str | None = None
    attributes: dict[str, str] = field(default_factory=dict)
    void_reason: str | None = None
    source: str | None = None
    source_hash: str | None = None
    origin: str | None = None  # a digest of the row as imported, so that a later correction does not hide a re-import
    stated_clean: bool | None = None  # it was stated to have no defects, where nothing else speaks for its pass
    together: str | None = None  # tests with the same name here started at one moment
    # At each of its failures: its own hours, and those of all the tests that it ran together with.
    shared_hours: tuple[tuple[float, float], ...] | None = None
    planned: str | None = None  # the id of the planned test that it is a run of


class Measurement(NamedTuple):
    """A tuple, because a campaign may hold millions."""

    test: str
    characteristic: str
    value: float  # in the characteristic's unit once stored, as are the limits; NaN for a text or a bound
    unit: str | None = None  # as entered
    position: float | None = None
    lower: float | None = None  # the limits that came with it
    upper: float | None = None
    exclusive: Exclusive | None = None
    outside: bool | None = None
    recorded: Verdict | None = None  # its file's own verdict
    text: str | None = None  # a result that is not a number, or a bound such as <0.02
    attempt: int | None = None
    superseded: bool | None = None  # a later attempt decides
    entered: float | None = None  # the number as entered, where it was converted

    @property
    def own_limits(self) -> Tolerance:
        return Tolerance(self.lower, self.upper, self.exclusive, bool(self.outside))

    @property
    def stated_bound(self) -> Bound | None:
        """As its text has it, whatever the unit."""
        return Bound.stored_as(self.text) if self.text and math.isnan(self.value) else None

    def bound(self, characteristic: Characteristic) -> Bound | None:
        """In the characteristic's unit. A text with no `entered` was never converted, as in older databases."""
        bound = self.stated_bound
        if bound is None or self.entered is not None:
            return bound
        try:
            return bound.converted(conversion(self.unit, characteristic.unit))
        except InputError:
            return None

    def limits(self, characteristic: Characteristic) -> Tolerance:
        """The plan's and its own together. Its own stand for both where good values lie outside them."""
        planned = characteristic.tolerance(self.position)
        if self.lower is None and self.upper is None:
            return planned
        return self.own_limits if self.outside else planned.within(self.own_limits)

    def computed_verdict(self, characteristic: Characteristic) -> Verdict | None:
        reading = (self.bound(characteristic) or self.value) if self.text else self.value
        planned = characteristic.tolerance(self.position).verdict(reading)
        if self.lower is None and self.upper is None:
            return planned
        return worst((self.own_limits.verdict(reading), planned))

    def verdict(self, characteristic: Characteristic) -> Verdict | None:
        """The worst of the plan's tolerance, its own limits and its file's word."""
        return worst((self.computed_verdict(characteristic), self.recorded))

    def fails_unproven(self, characteristic: Characteristic) -> bool:
        """It is a bound that fails only because it cannot be told to pass."""
        bound = self.bound(characteristic)
        if bound is None or self.recorded == "fail" or self.computed_verdict(characteristic) != "fail":
            return False
        return not (self.own_limits.rules_out(bound) or characteristic.tolerance(self.position).rules_out(bound))


@dataclass(frozen=True, slots=True)
class PackedCurve:
    """A sampled channel. Its arrays are kept as `Content`, so that curves on the same positions share them."""

    test: str
    characteristic: str
    points: int
    finite: int  # how many of its values are
    first_position: float  # the least
    last_position: float
    positions_hash: str
    values_hash: str  # they are in the characteristic's unit
    least: float | None = None  # of the finite values
    most: float | None = None
    mean: float | None = None
    unit: str | None = None  # as entered
    entered_hash: str | None = None  # of the values as entered, where they were converted

    def __str__(self) -> str:
        return f"a curve of {self.points:,} points from {spelt_out(self.least)} to {spelt_out(self.most)}"


@dataclass(frozen=True, slots=True)
class Defect:
    number: int  # its identity; the id is only what people call it
    id: str
    title: str | None = None
    component: str | None = None
    severity: str | None = None
    fix_class: str | None = None  # A, BC or BD
    effectiveness: float | None = None
    origin: str | None = None
    reported: str | None = None  # ISO: the date that a list gave it, where it was seen in no test
    description: str | None = None
    cause: str | None = None
    action: str | None = None
    owner: str | None = None
    due: str | None = None  # ISO day, by which it is to be fixed
    link: str | None = None  # to another tracker


@dataclass(frozen=True, slots=True)
class Sighting:
    defect: int
    test: str
    time: float | None = None  # hours into the test


@dataclass(frozen=True, slots=True)
class Step:
    """A defect's move to another state."""

    defect: int
    order: int  # among that defect's steps
    state: State
    date: str | None = None  # as stated, or that of its test
    entered: str | None = None  # ISO, UTC; None where it came from a file
    after: str | None = None  # the last test run before it: a sighting in a later one undoes a fix
    test: str | None = None  # the test that it was logged with
    by_count: bool = False  # made by a test's `fixed` count
    note: str | None = None
    approver: str | None = None
