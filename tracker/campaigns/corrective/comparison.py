"""Two configurations side by side."""

import math
from collections import Counter
from dataclasses import dataclass
from statistics import fmean, stdev

from tracker.campaigns.corrective.configurations import Build, configurations
from tracker.campaigns.record import Record
from tracker.domain.errors import InputError, NotFoundError, suggestion
from tracker.domain.estimate import Estimate, checked_confidence
from tracker.domain.ledger import TestResult
from tracker.domain.near_misses import is_near_miss
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement
from tracker.domain.shown import Shown
from tracker.domain.text import fold, listed
from tracker.planning.differences import shift_of_mean, shift_of_rate


@dataclass(frozen=True, slots=True)
class Sample:
    n: int
    mean: float | None
    sd: float | None
    out_of_tolerance: int


@dataclass(frozen=True, slots=True)
class Shift:
    name: str
    unit: str | None
    factor: bool  # applied, so a shift is one in how the two were tested
    a: Sample
    b: Sample
    difference: Estimate  # the mean on B less that on A
    notes: tuple[Note, ...]

    @property
    def direction(self) -> str:
        return direction_of(self.difference)


@dataclass(frozen=True, slots=True)
class Comparison(Shown):
    a: Build
    b: Build
    confidence: float
    success_difference: Estimate  # the rate on B less that on A
    characteristics: tuple[Shift, ...]
    notes: tuple[Note, ...]

    @property
    def direction(self) -> str:
        return direction_of(self.success_difference)


def direction_of(difference: Estimate) -> str:
    """What its bounds show of B against A."""
    if difference.lower is None or difference.upper is None:
        return "cannot tell"
    return "higher" if difference.lower > 0 else "lower" if difference.upper < 0 else "no clear change"


def compare(record: Record, a: str, b: str, confidence: float | None = None) -> Comparison:
    level = record.plan.settings.confidence if confidence is None else checked_confidence(confidence)
    builds = configurations(record, level)
    one, other = (_named(builds, name) for name in (a, b))
    if one is other:
        raise InputError(f'Both are the configuration "{one.name}". Name two.')
    sides = [
        {test.id: test for test in record.ledger.counted if fold(test.configuration or "") == fold(build.name)}
        for build in (one, other)
    ]
    shifts = (_shift(record, known, sides, level) for known in record.plan.characteristics)
    counts = (one.successes, one.tests), (other.successes, other.tests)
    return Comparison(
        a=one,
        b=other,
        confidence=level,
        success_difference=shift_of_rate(*counts, level) if one.tests and other.tests else Estimate(),
        characteristics=tuple(shift for shift in shifts if shift.a.n or shift.b.n or shift.notes),
        notes=tuple(_notes(record, builds, (one, other), sides)),
    )


def _named(builds: list[Build], name: str) -> Build:
    for build in builds:
        if fold(build.name) == fold(name):
            return build
    raise NotFoundError(f'There is no configuration "{name}".{suggestion(name, (build.name for build in builds))}')


def _shift(record: Record, known: Characteristic, sides: list[dict[str, TestResult]], confidence: float) -> Shift:
    values = record.values.single(known.name)
    single = [[m for m in values if m.test in tests and m.position is None] for tests in sides]
    curved = {c.test for c in record.values.curves if c.characteristic == known.name}
    curved |= {m.test for m in values if m.position is not None}
    a, b = (_sample(known, some) for some in single)
    notes = []
    if any(not curved.isdisjoint(tests) for tests in sides):
        notes.append(Note("Its curves are not compared. Derive a number from them, such as the peak."))
    if inexact := list(dict.fromkeys(m.test for some in single for m in some if not math.isfinite(m.value))):
        notes.append(Note("It has no mean, since a reading is no plain number in {ids}.", ids=listed(inexact)))
    if a.mean is None or b.mean is None:
        return Shift(known.name, known.unit, known.factor, a, b, Estimate(), tuple(notes))
    difference = shift_of_mean([m.value for m in single[0]], [m.value for m in single[1]], confidence)
    if any(len({m.test for m in some}) < len(some) for some in single):
        notes.append(Note("A test has several values, and each is taken as a specimen of its own."))
    return Shift(known.name, known.unit, known.factor, a, b, difference, tuple(notes))


def _sample(known: Characteristic, values: list[Measurement]) -> Sample:
    numbers = [m.value for m in values] if all(math.isfinite(m.value) for m in values) else []
    return Sample(
        n=len(values),
        mean=fmean(numbers) if numbers else None,
        sd=stdev(numbers) if len(numbers) > 1 else None,
        out_of_tolerance=sum(m.verdict(known) == "fail" for m in values),
    )


def _notes(
    record: Record, builds: list[Build], pair: tuple[Build, Build], sides: list[dict[str, TestResult]]
) -> list[Note]:
    notes = []
    if unnamed := [test.id for test in record.ledger.counted if not test.configuration]:
        notes.append(Note("The comparison leaves out {ids}, where no configuration is named.", ids=listed(unnamed)))
    if alike := [b.name for b in builds if b not in pair and any(is_near_miss(b.name, own.name) for own in pair)]:
        notes.append(
            Note(
                "The comparison leaves out what was tested as {names}, though that is nearly the same name.",
                names=listed(alike),
            )
        )
    stages, kinds = (
        [{fold(getattr(t, label) or "") for t in tests.values()} for tests in sides] for label in ("stage", "kind")
    )
    if all(sides) and (stages[0] != stages[1] or kinds[0] != kinds[1]):
        notes.append(
            Note(
                "The two configurations went through different stages or kinds of test, which may explain a difference."
            )
        )
    uses = (Counter(fold(test.article) for test in tests.values() if test.article) for tests in sides)
    if any(max(count.values(), default=0) > 1 for count in uses):
        notes.append(
            Note(
                "Some articles were tested more than once. The bounds hold for these articles, "
                "and not for others built alike."
            )
        )
    return notes
