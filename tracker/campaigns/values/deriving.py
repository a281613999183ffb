"""A derived characteristic's value in one test, in its own unit."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING

from tracker.curves.judging import Trace
from tracker.curves.taking import peak_seen, take
from tracker.domain.bounds import Bound
from tracker.domain.derived import to_own_unit
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic

if TYPE_CHECKING:
    from tracker.campaigns.values.values import Pieces


def derive(
    derived: Sequence[Characteristic], source: Characteristic, pieces: "Pieces", trace: Callable[[], Trace]
) -> list[float | Bound | Note]:
    """A note says why there is none."""
    if not pieces.packed and all(m.position is None for m in pieces.rows):
        return [Note("the values of {name} have no positions", name=source.name)] * len(derived)
    trace = cache(trace)
    return [_value(characteristic, source, pieces, trace) for characteristic in derived]


def _value(
    derived: Characteristic, source: Characteristic, pieces: "Pieces", trace: Callable[[], Trace]
) -> float | Bound | Note:
    try:
        convert = to_own_unit(derived, source)
    except InputError:
        return Note(
            "its unit does not follow from those of {name} and its positions; state them in the plan", name=source.name
        )
    if derived.take in ("max", "min") and derived.over is None and not pieces.rows:
        ends = [curve.most if derived.take == "max" else curve.least for curve in pieces.packed]
        if all(curve.finite == curve.points for curve in pieces.packed):
            return convert((max if derived.take == "max" else min)(end for end in ends if end is not None))
    values = trace().values
    if derived.take == "rms" and convert.offset:  # of temperatures in its own scale
        return take(derived, trace().positions, values * float(convert.scale) + float(convert.offset))
    result = take(derived, trace().positions, values)
    if isinstance(result, Note):  # a motor that bursts does not pass because its curve ends early
        seen = peak_seen(derived, trace().positions, values)
        return seen.converted(convert) if seen and derived.tolerance().rules_out(seen.converted(convert)) else result
    return result.converted(convert) if isinstance(result, Bound) else convert(result)
