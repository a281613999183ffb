"""A number with no unit takes that of the one beside it, and a slip there shows as a great margin."""

from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note

_LEAST_SLIP = 4  # N for lbf is the smallest of the usual ones, at 4.45


def doubted_margin(strength: float, load: float) -> list[Caution]:
    """For two means of which only one has a unit."""
    if not strength > _LEAST_SLIP * load > 0:
        return []
    note = Caution(
        "One side has no unit, and the strength is {ratio} times the load, as it would be if their units differed. "
        "Give both their units.",
        ratio=format_number(strength / load, digits=2),
    )
    return [note]


def rate_note(per: str) -> Note:
    return Note("sd_derivative has no unit, so it is taken to be per {unit}.", unit=per)
