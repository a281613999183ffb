"""The values of some tests, or of all, however they are stored. Derived ones are worked out here, on demand."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from functools import cached_property
from itertools import repeat
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from tracker.domain.bounds import Bound
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic, Plan
from tracker.domain.records import Measurement, PackedCurve
from tracker.domain.text import listed
from tracker.store import Snapshot
from tracker.store.packed import unpacked
from tracker.store.stored_values import TOTAL_UNIT, Extent, StoredValues, merged

if TYPE_CHECKING:
    from tracker.curves.judging import Trace
    from tracker.curves.packing import Floats

T = TypeVar("T")
Memo = dict[Hashable, Any]  # by the hashes of the curves, so that it holds at any revision


class Pieces(NamedTuple):
    """What one test has on record of one characteristic."""

    rows: list[Measurement]
    packed: list[PackedCurve]

    @property
    def size(self) -> int:
        return len(self.rows) + sum(curve.points for curve in self.packed)


class Gap(NamedTuple):
    """A curve that gives no value of a derived characteristic."""

    test: str
    characteristic: str
    why: Note

    @property
    def note(self) -> Note:
        return Note(
            "{name} has no value in test {test}: {why}.", name=self.characteristic, test=self.test, why=self.why
        )


def notes_on_gaps(gaps: Iterable[Gap]) -> list[Note]:
    """One for each characteristic."""
    by_name = defaultdict(list)
    for gap in gaps:
        by_name[gap.characteristic].append(gap)
    return [
        found[0].note
        if len(found) == 1
        else Note(
            "{name} has no value in tests {ids}. In the first, {why}.",
            name=name,
            ids=listed([gap.test for gap in found]),
            why=found[0].why,
        )
        for name, found in by_name.items()
    ]


class Values(StoredValues):
    def __init__(self, snapshot: Snapshot, plan: Plan, memo: Memo, tests: Collection[str] | None = None) -> None:
        super().__init__(snapshot, tests)
        self.known = {characteristic.name: characteristic for characteristic in plan.characteristics}
        self._memo = memo
        self._last_positions: tuple[str, Floats] | None = None

    @cached_property
    def curves(self) -> list[PackedCurve]:
        return self.packed()

    @cached_property
    def every_row(self) -> list[Measurement]:
        return self.rows()

    def stored(self, **equal: Any) -> list[Measurement]:
        """Every fact, with an object for each point."""
        return [*self.rows(**equal), *(point for curve in self.packed(**equal) for point in self.points(curve))]

    def single(self, name: str) -> list[Measurement]:
        """The deciding values of one characteristic, but for the points of packed curves."""
        rows = [m for m in self.rows(characteristic=name) if not m.superseded]
        return [*rows, *self.derived([name])]

    def derived(self, names: Collection[str] | None = None) -> list[Measurement]:
        return [found for found in self._taken(names) if isinstance(found, Measurement)]

    def gaps(self, names: Collection[str] | None = None) -> list[Gap]:
        return [found for found in self._taken(names) if isinstance(found, Gap)]

    def pieces(self, name: str) -> dict[str, Pieces]:
        """By test."""
        found: dict[str, Pieces] = defaultdict(lambda: Pieces([], []))
        for m in (m for m in self.rows(characteristic=name) if not m.superseded):
            found[m.test].rows.append(m)
        for curve in (curve for curve in self.curves if curve.characteristic == name):
            found[curve.test].packed.append(curve)
        return dict(found)

    def trace(self, pieces: Pieces) -> "Trace":
        """Of the points that have a position. There must be one."""
        from tracker.curves.judging import joined, trace_of_arrays, trace_of_points

        placed = [m for m in pieces.rows if m.position is not None]
        traces = [trace_of_points(self.known[placed[0].characteristic], placed)] if placed else []
        for curve in pieces.packed:
            values = unpacked(self.snapshot, curve, curve.values_hash)
            traces.append(trace_of_arrays(self.known[curve.characteristic], self.positions(curve), values))
        return joined(traces)

    def positions(self, curve: PackedCurve) -> "Floats":
        """The channels of one file share theirs, so the last are kept."""
        if self._last_positions is None or self._last_positions[0] != curve.positions_hash:
            self._last_positions = curve.positions_hash, unpacked(self.snapshot, curve, curve.positions_hash)
        return self._last_positions[1]

    def points(self, curve: PackedCurve) -> list[Measurement]:
        columns: dict[str, Any] = dict.fromkeys(Measurement._fields, repeat(None))
        columns |= {name: repeat(getattr(curve, name)) for name in ("test", "characteristic", "unit")}
        columns["position"] = self.positions(curve).tolist()
        columns["value"] = unpacked(self.snapshot, curve, curve.values_hash).tolist()
        if curve.entered_hash:
            entered = unpacked(self.snapshot, curve, curve.entered_hash).tolist()
            columns["entered"] = [number if number == number else None for number in entered]
        return list(map(Measurement._make, zip(*columns.values(), strict=False)))

    @cached_property
    def _suspects(self) -> list[Measurement]:
        """Among them are all the rows that fail or have no number."""
        return self.every_row if "every_row" in self.__dict__ else self.suspects()

    @cached_property
    def failed_attempts(self) -> list[Measurement]:
        """Those that were out of tolerance, until a later attempt took their place."""
        return [m for m in self._suspects if m.superseded and self._fails(m)]

    @cached_property
    def excursions(self) -> list[Measurement]:
        """The values that are out of tolerance. Of a packed curve, only its worst points."""
        return [*self._failed, *(point for curve in self.curves for point in self._judged(curve)[1])]

    @cached_property
    def out_of_tolerance(self) -> Counter[tuple[str, str]]:
        """How many values are, by test and characteristic."""
        counts = Counter((m.test, m.characteristic) for m in self._failed)
        for curve in self.curves:
            if failed := self._judged(curve)[0]:
                counts[curve.test, curve.characteristic] += failed
        return counts

    def names_out_of_tolerance(self) -> dict[str, tuple[str, ...]]:
        """By test."""
        names: dict[str, tuple[str, ...]] = {}
        for test, name in self.out_of_tolerance:
            names[test] = (*names.get(test, ()), name)
        return names

    def texts(self, names: Collection[str]) -> list[Measurement]:
        """The deciding values that are texts, bounds among them."""
        stored = (m for m in self._suspects if m.characteristic in names and not m.superseded)
        return [m for m in (*stored, *self.derived(names)) if m.text and m.value != m.value]

    def tests_measured(self, characteristics: Collection[str]) -> set[str]:
        return super().tests_measured(characteristics) | {m.test for m in self.derived(characteristics)}

    def tests_with_a_reading_of(self, name: str) -> set[str]:
        return self.tests_with_readings(characteristic=name) | {m.test for m in self.derived([name])}

    def extents(self, characteristics: Collection[str]) -> list[Extent]:
        finite = [m for m in self.derived(characteristics) if abs(m.value) < float("inf")]
        derived = [Extent(m.test, m.characteristic, m.value, m.value, m.value / TOTAL_UNIT, 1) for m in finite]
        stored = super().extents(characteristics)
        return merged([*stored, *derived]) if derived else stored

    @cached_property
    def _failed(self) -> list[Measurement]:
        limited = [name for name, characteristic in self.known.items() if characteristic.has_limits]
        return [m for m in (*self._suspects, *self.derived(limited)) if not m.superseded and self._fails(m)]

    def _fails(self, m: Measurement) -> bool:
        return m.verdict(self.known[m.characteristic]) == "fail"

    def _judged(self, curve: PackedCurve) -> tuple[int, list[Measurement]]:
        """How many of its points fail, and the worst. Its extremes mostly settle that none does."""
        known = self.known[curve.characteristic]
        if not known.has_limits or (curve.finite == curve.points and known.allows(curve.least, curve.most)):
            return 0, []

        def judge() -> tuple[int, list[tuple[float, float]]]:
            trace = self.trace(Pieces([], [curve]))
            worst = trace.worst_places()
            return int(trace.failed.sum()), list(
                zip(trace.positions[worst].tolist(), trace.values[worst].tolist(), strict=True)
            )

        failed, worst = self._remembered((curve.positions_hash, curve.values_hash, known), judge)
        return failed, [Measurement(curve.test, known.name, value, position=at) for at, value in worst]

    def _taken(self, names: Collection[str] | None) -> Iterator[Measurement | Gap]:
        sources = {c.derived_from: None for c in self.known.values() if names is None or c.name in names}
        for source in filter(None, sources):
            yield from (found for found in self._taken_from(source) if names is None or found.characteristic in names)

    @cached_property
    def _by_source(self) -> dict[str, list[Measurement | Gap]]:
        return {}

    def _taken_from(self, source: str) -> list[Measurement | Gap]:
        """All at once, so that each curve is unpacked once."""
        if source not in self._by_source:
            derived = tuple(c for c in self.known.values() if c.derived_from == source)
            self._by_source[source] = [
                _as_result(test, characteristic, result)
                for test, pieces in self.pieces(source).items()
                for characteristic, result in zip(derived, self._take(derived, self.known[source], pieces), strict=True)
            ]
        return self._by_source[source]

    def _take(
        self, derived: tuple[Characteristic, ...], source: Characteristic, pieces: Pieces
    ) -> list[float | Bound | Note]:
        from tracker.campaigns.values.deriving import derive

        def take() -> list[float | Bound | Note]:
            return derive(derived, source, pieces, lambda: self.trace(pieces))

        hashes = tuple((curve.positions_hash, curve.values_hash) for curve in pieces.packed)
        return take() if pieces.rows else self._remembered((hashes, source, derived), take)

    def _remembered(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._memo:
            self._memo[key] = work()
        found: T = self._memo[key]
        return found


def _as_result(test: str, derived: Characteristic, result: float | Bound | Note) -> Measurement | Gap:
    if isinstance(result, Note):
        return Gap(test, derived.name, result)
    if isinstance(result, Bound):
        return Measurement(test, derived.name, float("nan"), text=str(result))
    return Measurement(test, derived.name, result)
