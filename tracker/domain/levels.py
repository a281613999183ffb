"""The level that some values reach, and which norms and required levels can be scored."""

from decimal import Decimal

from tracker.domain.plan import Characteristic
from tracker.domain.units import to_kelvin


def level_fault(unit: str | None, basis: str, norm: float | None, required: float | None) -> str | None:
    """K_xap takes a logarithm: of kelvins for a temperature, and of the size for any other level under zero."""
    if norm is None:
        return None if required is None else "a required level needs a norm, against which K_xap is taken."
    kelvin = None if basis == "range" else to_kelvin(unit)
    if required is not None and not kelvin and basis in ("min", "mean"):
        required = abs(required)
    for key, level in (("norm", norm), ("required", required)):
        if level is not None and (kelvin(level) if kelvin else level) <= 0:
            return f"{key} must be above {'absolute ' if kelvin else ''}zero, since K_xap takes its logarithm."
    return None


def level_reached(characteristic: Characteristic, least: float, most: float, mean: float) -> float:
    """Of a required interval, only the part that was spanned counts."""
    if characteristic.required_range:
        low, high = characteristic.required_range
        return max(width(max(least, low), min(most, high)), 0.0)
    return {"min": least, "max": most, "mean": mean, "range": width(least, most)}[characteristic.basis]


def width(least: float, most: float) -> float:
    """In decimal, so that a range run exactly as required does not fall short of it."""
    return float(Decimal(repr(most)) - Decimal(repr(least)))
