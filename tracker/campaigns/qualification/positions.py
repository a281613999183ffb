"""Where along a curve something was measured."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import pairwise

from tracker.campaigns.record import Record
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement

_NEAR = 0.05  # of a curve's length


def corners_cut(known: Characteristic, values: Iterable[Measurement]) -> set[float]:
    """The positions of its tolerance at which the straight line between two good points of a test is out of it."""
    curves = defaultdict(list)
    for m in values:
        if m.position is not None and not m.text:
            curves[m.test].append((m.position, m.value))
    lines = (line for points in curves.values() for line in pairwise(sorted(points)))
    return {
        at
        for (x0, y0), (x1, y1) in lines
        for at, *_ in known.profile or ()
        if x0 < at < x1 and known.tolerance(at).verdict(y0 + (y1 - y0) * (at - x0) / (x1 - x0)) == "fail"
    }


def positions_by_test(values: Iterable[Measurement]) -> list[list[float]]:
    """Each in order."""
    positions = defaultdict(list)
    for m in values:
        if m.position is not None:
            positions[m.test].append(m.position)
    return [sorted(some) for some in positions.values()]


def reach_where_it_failed(record: Record, name: str, failed: Collection[str], retests: Collection[str]) -> bool:
    """Between them, their curves run over each position at which it was out of tolerance."""
    out = [m for m in record.values.excursions if m.characteristic == name and m.test in failed]
    if not (placed := [(m.test, m.position) for m in out if m.position is not None]):
        return True
    spans = _spans(record, name)
    again = [spans[test] for test in retests if test in spans]

    def is_reached(test: str, at: float) -> bool:
        start, end = spans.get(test, (at, at))
        slack = _NEAR * (end - start)
        return any(first - slack <= at <= last + slack for first, last in again)

    return all(is_reached(test, at) for test, at in placed)


def judged_by_position(record: Record, known: Characteristic) -> set[str]:
    """The tests that have a value where its tolerance sets a limit."""
    ends = [point[0] for point in known.profile or ()]
    curves = (c for c in record.values.curves if c.characteristic == known.name)
    packed = {c.test for c in curves if c.first_position <= ends[-1] and ends[0] <= c.last_position}
    return packed | {m.test for m in record.values.single(known.name) if m.verdict(known)}


def _spans(record: Record, name: str) -> dict[str, tuple[float, float]]:
    spans = {}
    for test, pieces in record.values.pieces(name).items():
        ends = [end for curve in pieces.packed for end in (curve.first_position, curve.last_position)]
        if positions := [*ends, *(m.position for m in pieces.rows if m.position is not None)]:
            spans[test] = min(positions), max(positions)
    return spans
