"""Compares variants of a test programme on the ground that they would cover, their duration and their cost."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from tracker.campaigns.coverage import scored_level
from tracker.coverage import share
from tracker.domain.levels import level_reached
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic
from tracker.domain.shown import Shown
from tracker.domain.text import listed
from tracker.formats.toml.variants import PlannedStage, Variants


@dataclass(frozen=True, slots=True)
class Variant:
    name: str
    kc: float | None
    kc_capped: float | None
    units: float  # Σ K_xap
    duration: float | None
    cost: float | None
    missing: tuple[str, ...]
    short: tuple[str, ...]
    beaten_by: tuple[str, ...] = ()
    units_capped: float = 0.0  # Σ K_xap, each only up to its required level


@dataclass(frozen=True, slots=True)
class VariantComparison(Shown):
    variants: tuple[Variant, ...]
    notes: tuple[Note, ...]


def compare_variants(stated: Variants) -> VariantComparison:
    scored = [_scored(name, stages, stated.characteristics) for name, stages in stated.stages.items()]
    variants = tuple(replace(v, beaten_by=tuple(other.name for other in scored if _beats(other, v))) for v in scored)
    notes = list(share(scored_level(c, None) for c in stated.characteristics).notes)
    if stated.replaced:
        notes.append(Note("Taken from the file, not the campaign's plan: {names}.", names=listed(stated.replaced)))
    return VariantComparison(variants, tuple(notes))


def _scored(name: str, stages: Sequence[PlannedStage], characteristics: Sequence[Characteristic]) -> Variant:
    levels = [
        scored_level(c, _reached(c, [value for stage in stages for value in stage.levels.get(c.name, ())]))
        for c in characteristics
    ]
    covered, units = share(levels), math.fsum(level.k or 0 for level in levels)
    duration, cost = _total(stage.duration for stage in stages), _total(stage.cost for stage in stages)
    capped = math.fsum(
        min(level.k or 0, math.inf if level.k_required is None else level.k_required) for level in levels
    )
    return Variant(
        name, covered.kc, covered.kc_capped, units, duration, cost, covered.missing, covered.short, (), capped
    )


def _reached(characteristic: Characteristic, values: Sequence[float]) -> float | None:
    """In decimal, so that a level planned exactly as required does not fall short of it."""
    if not values:
        return None
    mean = sum(Decimal(repr(value)) for value in values) / Decimal(len(values))
    return level_reached(characteristic, min(values), max(values), float(mean))


def _total(amounts: Iterable[float | None]) -> float | None:
    stated = [Decimal(repr(amount)) for amount in amounts if amount is not None]
    return float(sum(stated)) if stated else None


def _beats(one: Variant, other: Variant) -> bool:
    """No worse on any count, and better on one. Going beyond what is required earns nothing."""
    merits = ((v.kc_capped or 0, v.units_capped, -(v.duration or 0), -(v.cost or 0)) for v in (one, other))
    leads = [a > b for a, b in zip(*merits, strict=True) if not math.isclose(a, b, rel_tol=1e-12)]
    return bool(leads) and all(leads)
