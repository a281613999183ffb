"""K_c as the likeness of the tests to what an analog meets in service."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tracker.coverage.share import k_xap
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.notes import Note
from tracker.domain.shown import Shown

Range = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Exposure:
    """One factor's range in the tests and in the analog's service; None where it was not applied there."""

    name: str
    tested: Range | None
    service: Range | None
    norm: float | None = None
    unit: str | None = None
    scale: float | None = None  # to a unit that all the factors share, where there is one


@dataclass(frozen=True, slots=True)
class FactorLikeness:
    name: str
    unit: str | None
    tested: Range | None
    service: Range | None
    ratio: float | None
    unreached: tuple[Range, ...]  # the parts of the analog's range beyond every test


@dataclass(frozen=True, slots=True)
class Likeness(Shown):
    name: str
    source: str
    kc: float | None
    kc_factors: float | None
    factors: tuple[FactorLikeness, ...]
    notes: tuple[Note, ...]


@naming_wrong_types
def likeness(name: str, exposures: Sequence[Exposure], source: str = "service") -> Likeness:
    notes = []
    kc = None
    if all(factor.scale is not None for factor in exposures):
        kc = _ratio(
            (_width(factor.tested) * (factor.scale or 0) for factor in exposures),
            (_width(factor.service) * (factor.scale or 0) for factor in exposures),
        )
    else:
        notes.append(Note("The factors do not share a dimension, so their ranges add up only as technical units."))
    normed = [(factor, factor.norm) for factor in exposures if factor.norm and factor.norm > 0]
    if unnormed := [factor.name for factor in exposures if not (factor.norm and factor.norm > 0)]:
        notes.append(Note("Left out of the technical units, for want of a norm: {names}.", names=", ".join(unnormed)))
    kc_factors = _ratio(
        (k_xap(_width(factor.tested), norm) or 0 for factor, norm in normed),
        (k_xap(_width(factor.service), norm) or 0 for factor, norm in normed),
    )
    if kc_factors is None and normed:
        notes.append(Note("The analog's ranges add up to no technical units. Choose smaller norms."))
    if extra := [factor.name for factor in exposures if factor.service is None]:
        notes.append(Note("Applied in tests only, which raises K_c: {names}.", names=", ".join(extra)))
    return Likeness(name, source, kc, kc_factors, tuple(map(_factor, exposures)), tuple(notes))


def _factor(factor: Exposure) -> FactorLikeness:
    ratio = _ratio([_width(factor.tested)], [_width(factor.service)])
    return FactorLikeness(factor.name, factor.unit, factor.tested, factor.service, ratio, _unreached(factor))


def _unreached(factor: Exposure) -> tuple[Range, ...]:
    if factor.service is None:
        return ()
    low, high = factor.service
    if factor.tested is None:
        return ((low, high),)
    below, above = (low, min(high, factor.tested[0])), (max(low, factor.tested[1]), high)
    return tuple(part for part in (below, above) if part[0] < part[1])


def _width(span: Range | None) -> float:
    return span[1] - span[0] if span else 0.0


def _ratio(above: Iterable[float], below: Iterable[float]) -> float | None:
    denominator = math.fsum(below)
    ratio = sum(above) / denominator if denominator > 0 else math.nan  # fsum would raise on an overflow
    return ratio if math.isfinite(ratio) else None
