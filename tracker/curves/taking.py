"""One number from a curve that runs straight between its points. The result is in the curve's own units."""

import math

import numpy as np

from tracker.curves.packing import Floats
from tracker.domain.bounds import Bound
from tracker.domain.notes import Note
from tracker.domain.plan import CROSSINGS, Characteristic
from tracker.domain.text import spelt_out

_ROUNDING = 1e-9  # of a curve's length, by which it may fall short of a window
_DROPOUT, _FLANK, _MOST_LOST = 20, 10, 0.05  # times the steps beside it; how many of those; the share of a window
_RETRACED = 1.5  # times its span that a curve may travel in small steps


def take(derived: Characteristic, positions: Floats, values: Floats) -> float | Bound | Note:
    """A bound where a level is never reached, and a note where there is no value. Points come as they were entered."""
    start, end = float(positions.min()), float(positions.max())
    low, high = (derived.at, derived.at) if derived.at is not None else derived.over or (start, end)
    slack = _ROUNDING * (end - start)
    if start == end:
        return Note("its curve has only one position")
    if low < start - slack or high > end + slack:
        ends = {"start": spelt_out(start), "end": spelt_out(end), "low": spelt_out(low), "high": spelt_out(high)}
        if low == high:
            return Note("its curve runs from {start} to {end}, and does not reach {low}", **ends)
        return Note("its curve runs from {start} to {end}, and does not span {low} to {high}", **ends)
    if (np.diff(positions) < 0).any():
        if retraces(positions) and (derived.take not in ("max", "min") or derived.over):
            return Note("its curve passes the same positions more than once")
        way = -1 if (np.diff(positions) <= 0).all() else 1
        order = np.argsort(positions[::way], kind="stable")
        positions, values = positions[::way][order], values[::way][order]
    if hole := _dropout(positions, low, high):
        return Note("its curve has no readings from {start} to {end}", start=spelt_out(hole[0]), end=spelt_out(hole[1]))
    with np.errstate(all="ignore"):
        x, y = _window(positions, values, min(max(low, start), end), max(min(high, end), start))
        if derived.take == "at" and np.ptp(y) > 0:
            return Note("its curve has more than one value at {low}", low=spelt_out(low))
        if derived.take not in CROSSINGS:
            return _of_values(derived, x, y)
        level = derived.level or 0.0
        found = _reaching(x, y, level)
        if derived.take != "reaches":
            return _started_beyond(derived.take == "rises", float(x[0]), float(y[0]), level) or found
        if isinstance(found, Bound) and derived.upper is None:
            return _reached_too_soon(positions, values, float(x[0]), level) or _undirected(derived, level) or found
        return found


def peak_seen(derived: Characteristic, positions: Floats, values: Floats) -> Bound | None:
    """What a `max` or a `min` is at the least, from the points that do lie in its window."""
    low, high = derived.over or (-math.inf, math.inf)
    seen = values[(low <= positions) & (positions <= high) & np.isfinite(values)]
    if derived.take not in ("max", "min") or not len(seen):
        return None
    return Bound("≥", float(seen.max())) if derived.take == "max" else Bound("≤", float(seen.min()))


def _dropout(x: Floats, low: float, high: float) -> tuple[float, float] | None:
    """The longest stretch in which a logger missed its readings, where such stretches take up much of the window."""
    steps = np.diff(x)
    long = np.flatnonzero((steps > _DROPOUT * np.median(steps)) & (x[:-1] < high) & (x[1:] > low))
    long = long[(long >= _FLANK) & (long < len(steps) - _FLANK)]
    around = np.arange(1, _FLANK + 1)
    beside = np.maximum(*(np.median(steps[long[:, None] + side * around], axis=1) for side in (-1, 1)))
    holes = long[(beside > 0) & (steps[long] > _DROPOUT * beside)]
    lost = np.minimum(x[holes + 1], high) - np.maximum(x[holes], low)
    if not len(holes) or lost.sum() < _MOST_LOST * (high - low):
        return None
    longest = holes[lost.argmax()]
    return float(x[longest]), float(x[longest + 1])


def retraces(positions: Floats) -> bool:
    """As two sweeps or a loop do. Points that were only entered out of order do not."""
    steps = np.diff(positions)
    if (steps <= 0).all():
        return False
    usual, span = float(np.median(abs(steps))), float(np.ptp(positions))
    return len(np.unique(positions)) < len(positions) or _RETRACED * span / len(steps) < usual < span / 10


def _window(x: Floats, y: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """The points inside it, with one more at each end that falls between two."""
    first, last = int(np.searchsorted(x, low, "left")), int(np.searchsorted(x, high, "right"))
    before = [] if x[first] == low else [_between(x, y, first, low)]
    after = [] if x[last - 1] == high else [_between(x, y, last, high)]
    return (
        np.concatenate([[low] * len(before), x[first:last], [high] * len(after)]),
        np.concatenate([before, y[first:last], after]),
    )


def _between(x: Floats, y: Floats, right: int, at: float) -> float:
    share = (at - x[right - 1]) / (x[right] - x[right - 1])
    return _tidied(y[right - 1] + share * (y[right] - y[right - 1]))


def _of_values(derived: Characteristic, x: Floats, y: Floats) -> float:
    left, right, steps, length = y[:-1], y[1:], np.diff(x), x[-1] - x[0]
    match derived.take:
        case "max" | "at":
            return float(y.max())
        case "min":  # an overload with no sign is stored as +inf, though it may have lain below
            return math.nan if np.isposinf(y).any() else float(y.min())
        case "rms":
            return _tidied(np.sqrt(np.sum(steps * (left * left + left * right + right * right)) / 3 / length))
    integral = np.sum(steps * (left + right)) / 2
    return _tidied(integral / length if derived.take == "mean" else integral)


def _reaching(x: Floats, y: Floats, level: float) -> float | Bound:
    """The first position at the level, from whichever side the curve starts on."""
    reached = ~(y > level) if y[0] > level else ~(y < level)  # a NaN ends the search too
    if not reached.any():
        return Bound(">", float(x[-1]))
    place = int(reached.argmax())
    if not np.isfinite(y[: place + 1]).all():
        return math.nan
    return _between(y, x, place, level) if place else float(x[0])


def _started_beyond(rises: bool, start: float, first: float, level: float) -> Note | None:
    """One that starts on the level was not seen to come to it either."""
    if not math.isfinite(first) or (first < level if rises else first > level):
        return None
    words = {"level": spelt_out(level), "start": spelt_out(start)}
    if rises:
        return Note("its curve is already at or above {level} at {start}, so its rise was not seen", **words)
    return Note("its curve is already at or below {level} at {start}, so its fall was not seen", **words)


def _undirected(derived: Characteristic, level: float) -> Note | None:
    """Neither side is sure to be the good one: a vessel never filled stays below, and one never evacuated above."""
    if derived.is_only_a_name:
        return None
    return Note(
        "its curve never crosses {level}, so it may have held or been beyond it all along. "
        'Say which way it goes, with take = "rises" or "falls"',
        level=spelt_out(level),
    )


def _reached_too_soon(x: Floats, y: Floats, low: float, level: float) -> Note | None:
    """A pressure that was lost before the window never reaches the level in it, and must not pass for one that held."""
    if low == x[0] or isinstance(_reaching(*_window(x, y, float(x[0]), low), level), Bound):
        return None
    return Note(
        "its curve crosses {level} before {low} and not after, so it may have held or been lost already. "
        "To require that it holds, take its min or max",
        level=spelt_out(level),
        low=spelt_out(low),
    )


def _tidied(number: float) -> float:
    """Binary rounding must not fail a result that lies exactly on its limit."""
    return float(f"{number:.13g}")
