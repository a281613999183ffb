"""Sampled channels into their one row each, and out again. numpy is loaded only where there is one."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, replace
from math import isclose
from typing import TYPE_CHECKING, Any

from tracker.domain.controls import Command
from tracker.domain.entries import Measurements, places_of
from tracker.domain.errors import StoreError
from tracker.domain.notes import Advice
from tracker.domain.records import PackedCurve
from tracker.domain.signoff import Content
from tracker.store.snapshot import Snapshot
from tracker.store.stored_values import TOTAL_UNIT

if TYPE_CHECKING:
    from tracker.curves.packing import Floats

FEWEST_POINTS = 50  # a shorter curve takes less room as rows
_OF_A_SAMPLE = {"test", "characteristic", "unit", "position", "value", "entered"}


class Channel:
    """One characteristic's samples in one test, on their way in."""

    def __init__(self, samples: Mapping[str, Sequence[Any]]) -> None:
        import numpy as np

        self.test, self.name, self.unit = (samples.get(name, [None])[0] for name in ("test", "characteristic", "unit"))
        self.positions, self.values = (np.array(samples[name], dtype=float) for name in ("position", "value"))
        entered = samples.get("entered", ())
        self.entered = np.array(entered, dtype=float) if entered.count(None) < len(entered) else None

    def packed(self, contents: dict[str, bytes]) -> PackedCurve:
        """Its arrays are put in `contents`, by their hashes."""
        from tracker.curves.packing import pack

        def keep(numbers: "Floats") -> str:
            data = pack(numbers)
            contents[digest := hashlib.sha256(data).hexdigest()] = data
            return digest

        curve = PackedCurve(self.test, self.name, 0, 0, 0, 0, keep(self.positions), keep(self.values), unit=self.unit)
        entered = None if self.entered is None else keep(self.entered)
        return _described(replace(curve, entered_hash=entered), self.positions, self.values)


def channels_in(given: Measurements) -> tuple[list[Channel], Measurements]:
    """Those that can be packed, and the other values. A point that has a limit, a verdict or a text needs a row."""
    if "position" not in given.columns or len(given) < FEWEST_POINTS:
        return [], given
    channels, others = [], list[int]()
    for rows in places_of(given.columns["characteristic"]).values():
        if len(rows) >= FEWEST_POINTS and _are_samples(samples := given.at(rows).columns):
            channels.append(Channel(samples))
        else:
            others += rows
    return channels, given.at(sorted(others)) if channels else given


def _are_samples(columns: Mapping[str, list[Any]]) -> bool:
    size = len(columns["value"])
    alike = all(cells.count(cells[0]) == size for name, cells in columns.items() if name in ("test", "unit"))
    bare = all(cells.count(None) == size for name, cells in columns.items() if name not in _OF_A_SAMPLE)
    try:
        return alike and bare and sum(columns["position"]) is not None  # far quicker than a search for None
    except TypeError:
        return False


def _described(curve: PackedCurve, positions: "Floats", values: "Floats") -> PackedCurve:
    import numpy as np

    finite = values[np.isfinite(values)]
    described: dict[str, Any] = {
        "points": len(values),
        "finite": len(finite),
        "least": None,
        "most": None,
        "mean": None,
    }
    if len(finite):
        least, most, mean = float(finite.min()), float(finite.max()), float((finite / TOTAL_UNIT).mean()) * TOTAL_UNIT
        described |= {"least": least, "most": most, "mean": min(max(mean, least), most)}
    return replace(curve, first_position=float(positions.min()), last_position=float(positions.max()), **described)


def unpacked(snapshot: Snapshot, curve: PackedCurve, digest: str) -> "Floats":
    """One of its arrays."""
    from tracker.curves.packing import unpack

    for content in snapshot.all(Content, hash=digest):
        if isinstance(content.data, bytes) and hashlib.sha256(content.data).hexdigest() == digest:
            try:
                return unpack(content.data, curve.points)
            except ValueError:
                break
    text = (
        "The curve of {name} in test {test} is missing or does not match its hash. Run {verify}, and restore a backup."
    )
    cause = Advice(text, name=curve.characteristic, test=curve.test, verify=Command("db verify"))
    raise StoreError(cause, public=cause)


def are_on_record(snapshot: Snapshot, curves: Sequence[PackedCurve], given: Measurements) -> bool:
    """Whether all of `given` are among these curves of one test."""
    import numpy as np

    def is_same(channel: Channel, curve: PackedCurve) -> bool:
        pairs = (channel.positions, curve.positions_hash), (channel.values, curve.values_hash)
        return (channel.name, len(channel.values)) == (curve.characteristic, curve.points) and all(
            np.array_equal(numbers, unpacked(snapshot, curve, digest), equal_nan=True) for numbers, digest in pairs
        )

    if not {curve.characteristic for curve in curves}.issuperset(given.columns["characteristic"]):
        return False
    channels, others = channels_in(given)
    return not others and all(any(is_same(channel, curve) for curve in curves) for channel in channels)


def misdescribed(curves: Sequence[PackedCurve], contents: Mapping[str, bytes]) -> Iterator[PackedCurve]:
    """Those whose row does not say what their arrays do. Readers go by the row, so one from a file is checked."""
    return (curve for curve in curves if not _is_true(curve, contents))


def _is_true(curve: PackedCurve, contents: Mapping[str, bytes]) -> bool:
    import numpy as np

    from tracker.curves.packing import unpack

    digests = [curve.positions_hash, curve.values_hash, *filter(None, [curve.entered_hash])]
    if any(hashlib.sha256(contents[digest]).hexdigest() != digest for digest in digests):
        return False
    try:
        positions, values, *_ = (unpack(contents[digest], curve.points) for digest in digests)
    except ValueError:
        return False
    true = _described(curve, positions, values)
    size = max(abs(true.least or 0), abs(true.most or 0))
    same_mean = isclose(true.mean or 0, curve.mean or 0, abs_tol=1e-9 * size)  # a sum's last digits vary by machine
    return (
        bool(np.isfinite(positions).all()) and same_mean and astuple(replace(true, mean=curve.mean)) == astuple(curve)
    )
