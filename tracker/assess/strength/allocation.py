"""A system's target of reliability, shared out among its parts."""

from collections.abc import Sequence
from typing import Literal

from tracker.assess.strength.system_parts import Part
from tracker.domain.errors import InputError
from tracker.domain.estimate import Estimate
from tracker.domain.notes import Note

Standing = Literal["met", "not-met", "not-shown"]


def shares_of(parts: Sequence[Part], target: float | None) -> list[float | None]:
    """The reliability that each must have, so that their product is `target`. A greater weight allows more failures."""
    weighted = [part.weight is not None for part in parts]
    if any(weighted) and (target is None or not all(weighted)):
        raise InputError("Weights share out a target. Give a target, and a weight to every part or to none.")
    if target is None:
        return [None] * len(parts)
    if not 0.5 <= target < 1:
        raise InputError(
            f"target is the reliability that the system must have, from 0.5 to under 1; {target:g} is not."
        )
    total = sum(part.count * (part.weight or 1) for part in parts)
    return [target ** ((part.weight or 1) / total) for part in parts]


def standing(reliability: Estimate, share: float | None, *, sound: bool) -> Standing | None:
    if share is None:
        return None
    if reliability.value is not None and reliability.value < share:
        return "not-met"
    return "met" if sound and (reliability.lower or 0) >= share else "not-shown"


def against_its_share(name: str, found: Standing) -> Note:
    return {
        "met": Note("{name}: shown", name=name),
        "not-met": Note("{name}: falls short", name=name),
        "not-shown": Note("{name}: not yet shown", name=name),
    }[found]
