"""Values and curves as people ask for them."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from tracker.campaigns.values.values import Pieces, Values
from tracker.domain.bounds import Bound
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement, PackedCurve
from tracker.domain.shown import Shown
from tracker.domain.text import counted
from tracker.domain.tolerance import Exclusive, Tolerance, Verdict

if TYPE_CHECKING:
    from tracker.curves.judging import Trace
    from tracker.curves.packing import Floats
else:
    Floats = Any  # numpy is loaded only where there is a curve

MOST_LISTED = 12  # points of a curve that a table shows one by one
_MOST_EXCURSIONS, _MOST_WORDED = 20, 3
Number = Callable[[float], str]


@dataclass(frozen=True, slots=True)
class MeasurementResult(Shown):
    test: str
    name: str
    value: float | None  # None for a text, a bound, NaN or an infinity, which `text` then gives
    unit: str | None
    lower: float | None
    upper: float | None
    verdict: Verdict | None
    position: float | None
    text: str | None
    exclusive: Exclusive | None
    outside: bool
    attempt: int | None
    superseded: bool
    recorded_verdict: Verdict | None
    entered_value: float | None
    entered_unit: str | None

    _brief = "test name position value text unit lower upper verdict"

    @property
    def limits(self) -> Tolerance:
        return Tolerance(self.lower, self.upper, self.exclusive, self.outside)

    @property
    def bound(self) -> Bound | None:
        """Where the reading is one such as <0.02."""
        return Bound.stored_as(self.text) if self.value is None else None


@dataclass(frozen=True, slots=True)
class CurveSummary(Shown):
    test: str
    name: str
    unit: str | None
    position_unit: str | None
    points: int
    start: float
    end: float
    least: float | None  # of the finite values
    least_at: float | None
    most: float | None
    most_at: float | None
    not_finite: int  # overloads, bounds and the like
    verdict: Verdict | None
    out_of_tolerance: int  # points
    times_out: int  # runs of such points
    excursions: tuple[tuple[float, float], ...]  # the first and last position of each of the first 20 runs

    _brief = "test name points least most unit verdict"

    def span(self, number: Number) -> str:
        return self._stretch(self.start, self.end, number)

    def extreme(self, which: str, number: Number) -> str:
        """Such as "903.5 at 1.2 s", for `least` or `most`."""
        value, at = getattr(self, which), getattr(self, f"{which}_at")
        return "" if value is None else f"{number(value)} at {self._stretch(at, at, number)}"

    def remarks(self, number: Number) -> str:
        """Where it left its tolerance, and what it has that is no number."""
        said = []
        if self.excursions:
            where = ", ".join(self._stretch(*run, number) for run in self.excursions[:_MOST_WORDED])
            more = f" and {self.times_out - _MOST_WORDED:,} more" if self.times_out > _MOST_WORDED else ""
            said.append(f"{counted(self.out_of_tolerance, 'point')} out, at {where}{more}")
        if self.not_finite:
            said.append(f"{counted(self.not_finite, 'point')} with no exact value")
        return "; ".join(said)

    def _stretch(self, start: float, end: float, number: Number) -> str:
        ends = number(start) if start == end else f"{number(start)} to {number(end)}"
        return f"{ends} {self.position_unit or ''}".strip()


@dataclass(frozen=True, slots=True)
class Curve(CurveSummary):
    """By rising position. It runs straight between its points."""

    positions: Floats = field(compare=False, repr=False)
    values: Floats = field(compare=False, repr=False)


def is_curve(pieces: Pieces) -> bool:
    return bool(pieces.packed) or len({m.position for m in pieces.rows} - {None}) > 1


def curve_of(test: str, known: Characteristic, trace: "Trace") -> Curve:
    summary, ordered = summary_of(test, known, trace), trace.in_order()
    said = {field.name: getattr(summary, field.name) for field in fields(summary)}
    return Curve(**said, positions=ordered.positions.copy(), values=ordered.values.copy())


def summary_of(test: str, known: Characteristic, trace: "Trace") -> CurveSummary:
    import numpy as np

    trace = trace.in_order()
    finite, runs = np.flatnonzero(np.isfinite(trace.values)), trace.excursions()
    extremes: dict[str, Any] = dict.fromkeys(("least", "least_at", "most", "most_at"))
    for name, find in (("least", np.argmin), ("most", np.argmax)) if len(finite) else ():
        place = finite[find(trace.values[finite])]
        extremes |= {name: float(trace.values[place]), f"{name}_at": float(trace.positions[place])}
    return CurveSummary(
        test=test,
        name=known.name,
        unit=known.unit,
        position_unit=known.position_unit,
        points=len(trace.values),
        start=float(trace.positions[0]),
        end=float(trace.positions[-1]),
        **extremes,
        not_finite=len(trace.values) - len(finite),
        verdict="fail" if runs else "pass" if trace.judged.any() else None,
        out_of_tolerance=int(trace.failed.sum()),
        times_out=len(runs),
        excursions=tuple(runs[:_MOST_EXCURSIONS]),
    )


def judged(values: Values, stored: Iterable[Measurement]) -> list[MeasurementResult]:
    return [_measurement_result(measurement, values.known[measurement.characteristic]) for measurement in stored]


def judged_points(values: Values, curves: Iterable[PackedCurve]) -> Iterator[MeasurementResult]:
    for curve in curves:
        yield from judged(values, values.points(curve))


def _measurement_result(measurement: Measurement, characteristic: Characteristic) -> MeasurementResult:
    limits = measurement.limits(characteristic)
    finite = math.isfinite(measurement.value)
    return MeasurementResult(
        test=measurement.test,
        name=characteristic.name,
        value=measurement.value if finite else None,
        unit=characteristic.unit,
        lower=limits.lower,
        upper=limits.upper,
        verdict=measurement.verdict(characteristic),
        position=measurement.position,
        text=measurement.text
        if finite
        else str(measurement.bound(characteristic) or measurement.text or measurement.value),
        exclusive=limits.exclusive,
        outside=bool(measurement.outside),
        attempt=measurement.attempt,
        superseded=bool(measurement.superseded),
        recorded_verdict=measurement.recorded,
        entered_value=measurement.entered,
        entered_unit=measurement.unit,
    )
