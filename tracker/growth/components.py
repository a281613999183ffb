"""Growth by component: each one's own curve and fix rate, and the product's pooled effectiveness."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from tracker.domain.estimate import Estimate
from tracker.domain.notes import Caution, Note
from tracker.domain.shown import Shown
from tracker.domain.text import listed
from tracker.growth.fitting import fit
from tracker.growth.results import GrowthFit

_WORTH_OF_WHOLE = 5  # the whole's pace counts for as much as this many of a part's own defects


@dataclass(frozen=True, slots=True)
class Part:
    """One component's defects: how many each test revealed, and after how many tests each fixed one was fixed."""

    name: str | None
    counts: list[int]
    fixed_after: list[int]
    open: int = 0


@dataclass(frozen=True, slots=True)
class ComponentGrowth(Shown):
    name: str | None  # None for the defects that have no component
    found: int
    fixed: int
    open: int
    fix_rate: float
    status: str
    adequate: bool | None
    alpha: Estimate  # of its own curve, as are β and the reliability
    beta: Estimate
    remaining: Estimate  # its share of the whole's; none where its own curve sets no upper bound
    reliability: Estimate
    next_test: float  # its share of the new defects to expect there
    share: float | None = None  # of all components' `next_test`


@dataclass(frozen=True, slots=True)
class Components(Shown):
    components: tuple[ComponentGrowth, ...]  # the weakest first
    effectiveness: float | None  # the share of the defects present that one test gets fixed
    confidence: float
    notes: tuple[Note, ...]


def by_component(parts: Iterable[Part], confidence: float) -> Components:
    pairs = [(part, _growth(part, confidence)) for part in parts if sum(part.counts)]
    present = math.fsum(_present(part, row) for part, row in pairs)
    whole = fit(map(sum, zip(*(part.counts for part, _ in pairs), strict=True)), confidence, adequacy=False)
    risk = math.fsum(_weight(whole, row) for _, row in pairs)
    rows = [_as_part_of(whole, row, _weight(whole, row) / risk if risk else None) for _, row in pairs]
    rows.sort(key=lambda row: (-row.next_test, -row.open, -row.found))
    notes = []
    if unbounded := [row.name or "–" for row in rows if row.beta.value is None]:
        notes.append(
            Note(
                "No curve fits {names} yet, so only the defects found count, and the effectiveness may be too high.",
                names=listed(unbounded),
            )
        )
    if unknown := [row.name or "–" for row in rows if row.remaining.value is None]:
        notes.append(
            Note("The tests set no limit on the number of defects that remain in {names}.", names=listed(unknown))
        )
    if rejected := [row.name or "–" for row in rows if row.adequate is False]:
        notes.append(Caution("The data reject the growth curve of {names}.", names=listed(rejected)))
    effectiveness = sum(row.fixed for row in rows) / present if present > 0 else None
    return Components(tuple(rows), effectiveness, confidence, tuple(notes))


def _growth(part: Part, confidence: float) -> ComponentGrowth:
    curve, found, fixed = fit(part.counts, confidence), sum(part.counts), len(part.fixed_after)
    estimates = curve.alpha, curve.beta, curve.remaining, curve.reliability
    return ComponentGrowth(
        part.name, found, fixed, part.open, fixed / found, curve.status, curve.adequate, *estimates, _next_test(curve)
    )


def _next_test(curve: GrowthFit) -> float:
    """The new defects to expect there: by the curve, or else the mean so far."""
    if curve.remaining.value is None:
        return curve.defects / curve.tests
    return curve.remaining.value * -math.expm1(-(curve.alpha.value or 0))


def _weight(whole: GrowthFit, own: ComponentGrowth) -> float:
    """Its own next test, drawn towards the whole's pace: two early defects would else put a part at next to none."""
    if whole.remaining.value is None:
        return own.next_test
    at_common_pace = _next_test(whole) * own.found / whole.defects
    return (own.found * own.next_test + _WORTH_OF_WHOLE * at_common_pace) / (own.found + _WORTH_OF_WHOLE)


def _as_part_of(whole: GrowthFit, own: ComponentGrowth, share: float | None) -> ComponentGrowth:
    """A part has fewer defects to go by than the whole, so its own curve only says how the whole's are divided."""
    remaining = Estimate() if own.remaining.upper is None else own.remaining
    if whole.remaining.value is None or share is None:
        return replace(own, remaining=remaining, share=share)
    if remaining.value is not None:
        # The share is itself uncertain, so the only bound that carries over is that a part is within the whole.
        remaining = Estimate(share * whole.remaining.value, upper=whole.remaining.upper)
    return replace(own, remaining=remaining, next_test=share * _next_test(whole), share=share)


def _present(part: Part, row: ComponentGrowth) -> float:
    """Σ over the tests of the defects still in the component: β less those fixed before that test."""
    tests = len(part.counts)
    gone = np.sum(tests - np.clip(part.fixed_after, 0, tests))
    return float(tests * (row.found if row.beta.value is None else row.beta.value) - gone)
