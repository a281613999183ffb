"""Each characteristic against its tolerance."""

import math
from collections import Counter
from dataclasses import dataclass

from tracker.assess.measured.capability import Capability, capability
from tracker.campaigns.record import Record
from tracker.campaigns.views import MeasurementResult, counted_values, measurements
from tracker.domain.bounds import Bound, extreme
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement
from tracker.domain.tolerance import Tolerance, Verdict, worst
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.values import draw_characteristic, is_curve

MOST_ROWS = 40
MOST_CHARTS = 8


@dataclass(frozen=True, slots=True)
class Row:
    characteristic: Characteristic
    tolerance: Tolerance | None  # None where it differs from value to value
    values: int
    least: float | None  # None too where it is known only as a bound
    most: float | None
    failures: int
    last_test: str | None
    last_verdict: Verdict | None
    capability: Capability | None  # on the current configuration, against a tolerance that is one band
    least_bound: Bound | None = None
    most_bound: Bound | None = None


@dataclass(frozen=True, slots=True)
class Chart:
    characteristic: Characteristic
    curve: bool
    source: str


@dataclass(frozen=True, slots=True)
class CharacteristicSummary:
    total: int
    rows: list[Row]  # those with a value out of tolerance first
    charts: list[Chart]
    ever_out: int
    still_out: list[str]  # in the last test that measured them
    unmeasured: list[str]


def characteristic_summary(record: Record, canvas: Canvas) -> CharacteristicSummary:
    """Values are read only where they are shown or have failed, since a campaign may hold millions."""
    planned = record.plan.characteristics
    numbers = {test.id: test.number or 0 for test in record.ledger.counted}
    out = Counter(measurement.characteristic for measurement in record.excursions if measurement.test in numbers)
    ranked = sorted(planned, key=lambda c: (c.name not in out, c.factor))
    hidden = [c.name for c in ranked[MOST_ROWS:] if c.name not in out]
    sound = {e.characteristic for e in record.snapshot.extents(hidden) if e.test in numbers} if hidden else set()
    current = {test.id for test in record.ledger.on_current_configuration()}
    rows = [_row(record, c, out[c.name], current) for c in ranked if c.name not in sound]
    rows.sort(key=lambda row: row.last_verdict != "fail")
    return CharacteristicSummary(
        total=len(planned),
        rows=rows[:MOST_ROWS],
        charts=[_chart(c, measurements(record, c.name), numbers, canvas) for c in _worth_a_chart(rows[:MOST_ROWS])],
        ever_out=len(out),
        still_out=[row.characteristic.name for row in rows if row.last_verdict == "fail"],
        unmeasured=[row.characteristic.name for row in rows if not row.values],
    )


def _row(record: Record, characteristic: Characteristic, failures: int, current: set[str]) -> Row:
    values = counted_values(record, characteristic.name)
    numbers = [value.value for value in values if math.isfinite(value.value)]
    bounds = [bound for value in values if value.text and (bound := value.bound(characteristic))]
    least, most = extreme(numbers, bounds, least=True), extreme(numbers, bounds, least=False)
    last = values[-1].test if values else None
    return Row(
        characteristic=characteristic,
        tolerance=_common_tolerance(characteristic, values),
        values=len(values),
        least=None if isinstance(least, Bound) else least,
        most=None if isinstance(most, Bound) else most,
        failures=failures,
        last_test=last,
        last_verdict=worst(value.verdict(characteristic) for value in values if value.test == last),
        capability=_capability(characteristic, [value for value in values if value.test in current]),
        least_bound=least if isinstance(least, Bound) else None,
        most_bound=most if isinstance(most, Bound) else None,
    )


def _capability(characteristic: Characteristic, values: list[Measurement]) -> Capability | None:
    limits = _common_tolerance(characteristic, values)
    numbers = [value.value for value in values if math.isfinite(value.value) and value.position is None]
    if characteristic.factor or limits is None or limits.outside or len(numbers) < len(values):
        return None
    found = capability(numbers, limits.lower, limits.upper, [value.test for value in values])
    return found if found.ppk is not None else None


def _common_tolerance(characteristic: Characteristic, values: list[Measurement]) -> Tolerance | None:
    if not values:
        return None if characteristic.profile else characteristic.tolerance()
    one_of_each = {(v.position, v.lower, v.upper, v.exclusive, v.outside): v for v in values}.values()
    applied = {value.limits(characteristic) for value in one_of_each}
    return applied.pop() if len(applied) == 1 else None


def _worth_a_chart(rows: list[Row]) -> list[Characteristic]:
    """Those with limits, or where there are none, those that are observed."""
    drawable = [row for row in rows if (row.least is not None or row.least_bound) and row.values > 1]
    limited = [row.characteristic for row in drawable if row.tolerance != Tolerance()]
    return (limited or [row.characteristic for row in drawable if not row.characteristic.factor])[:MOST_CHARTS]


def _chart(
    characteristic: Characteristic, values: list[MeasurementResult], numbers: dict[str, int], canvas: Canvas
) -> Chart:
    source = canvas.embedded((3.6, 2.2), draw_characteristic, characteristic, values, numbers)
    return Chart(characteristic, is_curve(values), source)
