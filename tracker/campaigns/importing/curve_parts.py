"""A curve that comes in several files. Each must continue it, and a corrected one replaces only its own part."""

from tracker.domain.plan import Plan
from tracker.domain.records import Measurement
from tracker.domain.units import convertible
from tracker.store.stored_values import StoredValues

Span = tuple[float, float]


def is_one_run(name: str, plan: Plan) -> bool:
    """Points among those on record are then another run's. A sweep of frequency may be filled in."""
    unit = plan.characteristic(name).position_unit
    return not unit or bool(convertible(unit, "s")) or any(c.derived_from == name for c in plan.characteristics)


def interleave(these: list[Measurement], those: list[Measurement]) -> bool:
    one, other = _span(these), _span(those)
    return bool(one and other and one[0] < other[1] and other[0] < one[1])


def parts_replaced(stored: StoredValues, new: list[Measurement]) -> set[int] | None:
    """The revisions whose points lie among `new`. None where no other part would be left."""
    if not (own := _span(new)):
        return None
    spans = stored.spans(new[0].characteristic)
    among = {added for added, (start, end) in spans.items() if start <= own[1] and own[0] <= end}
    return among if among and among != spans.keys() else None


def _span(points: list[Measurement]) -> Span | None:
    positions = [m.position for m in points if m.position is not None]
    return (min(positions), max(positions)) if positions else None
