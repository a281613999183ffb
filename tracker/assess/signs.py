"""Gauges give compression as a negative number, and a negative load is under every strength."""

from tracker.assess.strength.distributions import Distribution
from tracker.domain.notes import Caution
from tracker.domain.text import words_of
from tracker.domain.units import convertible

_OF_LOADS = ("N", "Pa", "N*m", "N/m")
_WORDS = {"load", "stress", "force", "moment", "torque", "pressure", "thrust"}


def is_a_negative_load(name: str, law: Distribution) -> bool:
    """By its unit, or with none by its name."""
    if not law.mean < -law.sd / 7:  # three deviations then reach a tenth further below zero than above
        return False
    return any(convertible(law.unit, unit) for unit in _OF_LOADS) if law.unit else bool(_WORDS & {*words_of(name)})


def sign_caution(name: str) -> Caution:
    return Caution(
        "{name} is negative, and counts in the part's favour for that. If it is compression or acts the other way, "
        "give its size.",
        name=name,
    )
