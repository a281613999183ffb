"""K_xap of a level, and K_c as the share of the required ground."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.shown import Shown
from tracker.domain.text import listed

_NOTHING = 1e-12  # technical units, as two logarithms leave of zero


@dataclass(frozen=True, slots=True)
class Level:
    """How far the tests took one characteristic."""

    name: str
    unit: str | None
    basis: str
    level: float | None
    norm: float
    required: float | None
    k: float | None
    k_required: float | None
    ratio: float | None  # the plain share of the required level, which the logarithm flatters
    own_norm: bool = False  # the required level stands in for a norm against which it would score nothing


@dataclass(frozen=True, slots=True)
class Share(Shown):
    name: str | None
    kc: float | None
    kc_capped: float | None
    required_units: float
    missing: tuple[str, ...]  # required, but with no K_xap
    short: tuple[str, ...]  # measured, but not as far as required
    notes: tuple[Note, ...]


@naming_wrong_types
def k_xap(level: float | None, norm: float, *, lower_is_harsher: bool = False) -> float | None:
    """1 + log10(level/norm), or None where there is no level above zero."""
    if not 0 < norm < math.inf:
        raise InputError(f"A norm must be above zero; {norm:g} is not.")
    if level is None or not 0 < level < math.inf:
        return None
    decades = math.log10(level) - math.log10(norm)
    return 1 - decades if lower_is_harsher else 1 + decades


@naming_wrong_types
def level(
    name: str, reached: float | None, norm: float, required: float | None, basis: str = "max", unit: str | None = None
) -> Level:
    """A required level under zero is scored by its size, on its own side of zero."""
    sign = -1 if required is not None and required < 0 else 1
    inverted = basis == "min" and sign > 0

    def scored(x: float | None) -> float | None:
        return k_xap(None if x is None else sign * x, norm, lower_is_harsher=inverted)

    k_required = scored(required)
    if required and k_required is not None and k_required <= _NOTHING:  # it would cancel the others
        return replace(level(name, reached, abs(required), required, basis, unit), own_norm=True)
    k, ratio = scored(reached), None
    if k is not None and reached and required:
        ratio = required / reached if inverted else reached / required
    return Level(name, unit, basis, reached, norm, required, k, k_required, ratio)


@naming_wrong_types
def share(levels: Iterable[Level], name: str | None = None) -> Share:
    required = [(item, item.k_required) for item in levels if item.k_required is not None]
    units = math.fsum(k_required for _, k_required in required)
    terms = [(item.k, k_required) for item, k_required in required if item.k is not None]
    missing = tuple(item.name for item, _ in required if item.k is None)
    short = tuple(item.name for item, _ in required if item.ratio is not None and item.ratio < 1)
    if units <= 0:
        why = (
            Note("The required levels add up to no technical units, so there is no share. Choose smaller norms.")
            if required
            else Note("The plan requires no levels, so there is no share to compute.")
        )
        return Share(name, None, None, units, missing, short, (why,))
    kc = math.fsum(k for k, _ in terms) / units
    capped = math.fsum(sorted((0, k, k_required))[1] for k, k_required in terms) / units
    notes = []
    if own := [item.name for item, _ in required if item.own_norm]:
        why = Note(
            "The required level scores nothing against its norm, so it is its own norm: {names}.", names=listed(own)
        )
        notes.append(why)
    return Share(name, kc, capped, units, missing, short, tuple(notes))
